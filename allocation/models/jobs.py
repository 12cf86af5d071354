import math
import uuid

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from allocation.models.allocations import Allocation, Weighted
from allocation.models.limits import CODE_LENGTH
from allocation.models.terms import TermItem

INFORMATIVE_GAP_PERCENT = 5
"""A floor further below the cost says more about what could be proven in the time than about the allocation."""


class Job(TermItem, Weighted):
    """One solve. This row is the truth about it; the broker only wakes a worker."""

    class Method(models.TextChoices):
        AUTO = "auto", _("Automatic")
        MIP = "mip", _("Integer model")
        CGA = "cga", _("Compact genetic algorithm")

    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Finished")
        STOPPED = "stopped", _("Stopped")
        FAILED = "failed", _("Failed")

    class Failure(models.TextChoices):
        WORKER_LOST = "worker_lost", _("The worker went silent each time it ran this job.")
        OUT_OF_MEMORY = "out_of_memory", _("The solver ran out of memory. Try the automatic method, or solve a part.")
        CRASHED = "crashed", _("The solver process ended unexpectedly.")
        ERROR = "error", _("The solver met an error.")

    name = models.CharField(_("name"), max_length=CODE_LENGTH)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    # The same request sent twice, as by a double click, makes one job.
    request_key = models.UUIDField(default=uuid.uuid4)

    method = models.CharField(_("method"), max_length=10, choices=Method, default=Method.AUTO)
    time_limit = models.FloatField(_("time limit"))
    # The limit is then only a ceiling.
    until_settled = models.BooleanField(default=False)
    seed = models.PositiveIntegerField(_("seed"), default=0)
    cga_options = models.JSONField(default=dict)
    snapshot = models.BinaryField()
    based_on = models.ForeignKey(Allocation, models.SET_NULL, null=True, related_name="+")
    # As in `Allocation`, for the result.
    has_own_pins = models.BooleanField(default=False)
    source_change = models.PositiveBigIntegerField(default=0)
    # These three, like `best`, are in the snapshot's order of meetings and rooms.
    start = models.JSONField(null=True)
    keep_close = models.BooleanField(default=False)
    movable = models.JSONField(null=True)

    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    stop_requested = models.BooleanField(default=False)
    # Set by the run that claims the job; a run whose claim has been replaced may write nothing more.
    claim = models.UUIDField(null=True)
    losses = models.PositiveSmallIntegerField(default=0)
    heard_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    phase = models.CharField(max_length=20, blank=True)
    seconds = models.FloatField(default=0)
    cost = models.FloatField(null=True)
    unplaced = models.PositiveIntegerField(null=True)
    bound = models.FloatField(null=True)
    moved = models.PositiveIntegerField(null=True)
    best = models.JSONField(null=True)
    # [seconds, cost, bound] each time one of the two changed.
    trace = models.JSONField(default=list)

    status = models.CharField(max_length=10, blank=True)
    failure = models.CharField(max_length=20, choices=Failure, blank=True)
    failure_detail = models.TextField(blank=True)
    allocation = models.OneToOneField(Allocation, models.SET_NULL, null=True, related_name="job")

    class Meta:
        verbose_name = _("job")
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(name="one_job_per_request", fields=["term", "request_key"])]

    def __str__(self) -> str:
        return self.name

    @property
    def is_active(self) -> bool:
        return self.state in (self.State.QUEUED, self.State.RUNNING)

    @property
    def gap_percent(self) -> float | None:
        if self.cost is None or self.bound is None:
            return None
        return 100 * max(self.cost - self.bound, 0) / self.cost if self.cost > 0 else 0

    @property
    def has_informative_gap(self) -> bool:
        return self.gap_percent is not None and self.gap_percent <= INFORMATIVE_GAP_PERCENT

    @property
    def gap_at_most(self) -> float:
        """The percentage rounded up to a tenth, so that it never claims too much."""
        return math.ceil(10 * (self.gap_percent or 0)) / 10


class Worker(models.Model):
    name = models.CharField(max_length=300, unique=True)
    heard_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name
