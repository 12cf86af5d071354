from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from allocation.models.limits import TEXT_LENGTH
from allocation.models.terms import TermItem, label_of_kind


class RestorePoint(TermItem):
    """A term as it was just before something was done to `subject`. `kind` is a model's name, or empty."""

    class Reason(models.TextChoices):
        IMPORT = "import", _("Before importing")
        IDLE_IMPORT = "idle_import", _("Before an import that changed nothing")
        BULK_CHANGE = "bulk_change", _("Before changing")
        JOIN = "join", _("Before joining or separating")
        DELETION = "deletion", _("Before deleting")
        RESTORE = "restore", _("Before going back to")

    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    reason = models.CharField(max_length=20, choices=Reason)
    kind = models.CharField(max_length=40, blank=True)
    subject = models.CharField(max_length=TEXT_LENGTH, blank=True)
    # In the format of `domain.restoring.stored`.
    state = models.BinaryField()
    # The digests of the kept files in `state`, whose contents stay as long as this point does.
    files = models.JSONField(default=list)
    # The last key that each table had given out; see `models.keys`.
    last_keys = models.JSONField(default=dict)
    # These two gather from each point to the next, so the latest knows of allocations that are long gone:
    # which one each job and published version pointed to, and the highest version that any has had.
    links = models.JSONField(default=dict)
    highest_version = models.PositiveIntegerField(default=0)

    class Meta:
        verbose_name = _("restore point")
        ordering = ["-id"]

    def __str__(self) -> str:
        return " ".join(filter(None, [self.get_reason_display(), self.kind_label, self.subject]))

    @property
    def kind_label(self) -> str:
        return label_of_kind(self.kind)
