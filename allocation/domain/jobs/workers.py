"""Which workers are alive, whether the broker is, and what that means for a waiting job."""

import logging
import os
import socket
from contextlib import suppress
from datetime import timedelta

from celery import current_app
from django.conf import settings
from django.db import Error, connection
from django.db.models.functions import Now
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from allocation.domain.errands.recovery import recover_silent_errands
from allocation.domain.errors import Stale
from allocation.domain.jobs import job_runner
from allocation.domain.jobs.recovery import Witness, recover_silent_jobs, resend_oldest_waiting, silence_began
from allocation.domain.restoring.deleted_terms import purge_expired
from allocation.models import Job, Worker

logger = logging.getLogger(__name__)


def keep_watch() -> None:
    """Runs in a thread of each worker until it stops: report in, and look after lost jobs, errands and messages."""
    name = f"{socket.gethostname()}:{os.getpid()}"
    witness = Witness()
    while True:
        try:
            if not Worker.objects.filter(name=name).update(heard_at=Now()):
                Worker.objects.filter(heard_at__lt=Now() - timedelta(days=1)).delete()
                Worker.objects.create(name=name, heard_at=Now())
            witness.note_contact()
            if witness.can_judge:
                recover_silent_jobs()
                recover_silent_errands()
            if not job_runner.busy.is_set():
                resend_oldest_waiting()
                purge_expired()
        except (Error, Stale) as error:
            logger.warning("The worker could not report in: %s", error)
            connection.close()
        if job_runner.shutting_down.wait(min(3, settings.SILENCE_SECONDS / 4)):
            break
    with suppress(Error):
        Worker.objects.filter(name=name).delete()


def living_workers(*, on_this_machine: bool = False) -> int:
    machine = f"{socket.gethostname()}:" if on_this_machine else ""
    return Worker.objects.filter(heard_at__gte=silence_began(), name__startswith=machine).count()


def broker_is_up() -> bool:
    try:
        with current_app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
    except Exception:  # Each transport has its own errors.
        return False
    return True


def waiting_reason(job: Job) -> str:
    """Why a job has not started, or nothing if it has."""
    if job.state != Job.State.QUEUED:
        return ""
    if not broker_is_up():
        return _("The job queue cannot be reached. This job is safe, and will start when the queue is back.")
    if not living_workers():
        return _("No worker is running. This job is safe, and will start when one is. Tell whoever looks after PAAS.")
    if ahead := Job.objects.filter(state__in=(Job.State.QUEUED, Job.State.RUNNING), pk__lt=job.pk).count():
        return ngettext("Waiting behind %(count)s other job.", "Waiting behind %(count)s other jobs.", ahead) % {
            "count": ahead
        }
    return _("Waiting for a worker to pick it up.")
