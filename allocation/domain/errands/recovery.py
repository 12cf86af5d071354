"""Errands outlive their workers, as jobs do."""

from django.db.models import QuerySet
from django.db.models.functions import Now

from allocation.domain.jobs.recovery import silence_began
from allocation.models import Errand


def silent_errands() -> QuerySet[Errand]:
    return Errand.objects.filter(state=Errand.State.RUNNING, heard_at__lt=silence_began())


def recover_silent_errands() -> None:
    """For a worker whose `Witness` can judge."""
    silent_errands().update(state=Errand.State.QUEUED, claim=None, heard_at=Now())
