import uuid

from django.db import models
from django.db.models import Q
from django.utils import timezone


class Errand(models.Model):
    """A browser's request that takes long, such as a large import, and the answer that a worker made to it.

    It has no foreign keys, since on SQLite it is in another file: see `paas_site.side_database`.
    """

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        SHOWN = "shown"
        FAILED = "failed"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    term_key = models.BigIntegerField()
    user_key = models.BigIntegerField()
    title = models.TextField()
    digest = models.CharField(max_length=64)
    # JSON as text, as in `Upload`.
    request = models.TextField()
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    claim = models.UUIDField(null=True)
    runs = models.PositiveIntegerField(default=0)
    created_at = models.DateTimeField(auto_now_add=True)
    heard_at = models.DateTimeField()
    stage = models.TextField(default="")
    share = models.FloatField(null=True)
    failure = models.TextField(default="")
    answer = models.TextField(default="")
    content = models.BinaryField(default=b"")
    is_seen = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                name="errand_under_way_once", fields=["digest"], condition=Q(state__in=["queued", "running"])
            )
        ]

    def __str__(self) -> str:
        return self.title

    @property
    def is_active(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)

    @property
    def seconds(self) -> int:
        return max(int((timezone.now() - self.created_at).total_seconds()), 0)
