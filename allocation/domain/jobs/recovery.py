"""Jobs outlive their workers: a lost run goes back in the queue with its best result, a few times at most."""

import logging
import time
from datetime import timedelta

from django.conf import settings
from django.db.models import Expression
from django.db.models.functions import Now

from allocation.domain.jobs.lifecycle import end_job, wake_worker
from allocation.models import Job

logger = logging.getLogger(__name__)

MAX_RUNS = 3


def silence_began() -> Expression:
    """By the database's clock, which is the only one that all machines share."""
    return Now() - timedelta(seconds=settings.SILENCE_SECONDS)


class Witness:
    """Nobody is heard while the database is away. So only a worker heard throughout may call another silent."""

    def __init__(self) -> None:
        self._since = self._last = 0.0

    def note_contact(self) -> None:
        # The wall clock, as the monotonic one stands still while a laptop sleeps.
        now = time.time()
        if abs(now - self._last) > settings.SILENCE_SECONDS / 2:
            self._since = now
        self._last = now

    @property
    def can_judge(self) -> bool:
        return self._last - self._since >= settings.SILENCE_SECONDS


def recover_silent_jobs() -> None:
    silent = Job.objects.filter(state=Job.State.RUNNING, heard_at__lt=silence_began())
    for job in silent.select_related("term").defer("snapshot"):
        record_loss(job, Job.Failure.WORKER_LOST, "")


def record_loss(job: Job, failure: Job.Failure, detail: str, **progress: object) -> None:
    """Does nothing if the run that `job` was read from has already been replaced."""
    that_run: dict[str, object] = {"claim": job.claim, "state": Job.State.RUNNING}
    fields = {**progress, "losses": job.losses + 1}
    if end_job(job, Job.State.STOPPED, only_if={**that_run, "stop_requested": True}, **progress):
        return
    if job.losses + 1 >= MAX_RUNS:
        end_job(job, Job.State.FAILED, only_if=that_run, failure=failure, failure_detail=detail, **fields)
    elif Job.objects.filter(pk=job.pk, **that_run).update(state=Job.State.QUEUED, claim=None, **fields):
        logger.warning("Job %s goes back in the queue: %s %s", job.pk, failure.value, detail)
        wake_worker(job.pk)


def resend_oldest_waiting() -> None:
    """For an idle worker: had the broker kept that job's message, the worker would not be idle."""
    if oldest := Job.objects.filter(state=Job.State.QUEUED).order_by("id").values_list("id", flat=True).first():
        wake_worker(oldest)
