import threading
from typing import Any

from celery import shared_task, signals

from allocation.domain.errands.minding import mind_errands
from allocation.domain.jobs import job_runner, lifecycle, workers

_watch = threading.Thread(target=workers.keep_watch, name="watch", daemon=True)
_errands = threading.Thread(target=mind_errands, args=["paas_site.errand_child"], name="errands", daemon=True)


@shared_task(name=lifecycle.RUN_TASK)
def run_job(job_key: int) -> None:
    job_runner.run_job(job_key)


@signals.worker_init.connect
def start_watch(**_: Any) -> None:
    _watch.start()
    _errands.start()


@signals.worker_shutting_down.connect
def hand_back_job(**_: Any) -> None:
    job_runner.shutting_down.set()


@signals.worker_shutdown.connect
def finish_watch(**_: Any) -> None:
    job_runner.shutting_down.set()
    _watch.join(timeout=5)
    _errands.join(timeout=2)
