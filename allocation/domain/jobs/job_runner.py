"""Running one job in a worker: claim it, watch the solver, save its progress and store the result."""

import logging
import signal
import threading
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection
from django.db.models.functions import Now

from allocation.domain.data.snapshot import Snapshot
from allocation.domain.errors import Stale
from allocation.domain.jobs.lifecycle import end_job, wake_worker
from allocation.domain.jobs.recovery import record_loss
from allocation.domain.jobs.solver_child import Fault, Task
from allocation.domain.jobs.solver_process import Ended, SolverProcess
from allocation.models import Job
from solvers.interface import CgaOptions, Method, Options, Phase, Progress, Result, SamplingOrder

logger = logging.getLogger(__name__)

SAVE_EVERY = 0.5
# How long a solver may ignore a stop request, or run past its time, before it is ended and its best is kept.
STOP_GRACE = 5
OVERRUN_GRACE = 60
DATABASE_PATIENCE = 600
TRACE_POINTS = 400

shutting_down = threading.Event()
busy = threading.Event()


def run_job(job_key: int) -> None:
    """Safe to call twice for one job, even at once: one conditional UPDATE decides who runs it."""
    claim = uuid.uuid4()
    waiting = Job.objects.filter(pk=job_key, state=Job.State.QUEUED)
    if shutting_down.is_set() or not waiting.update(state=Job.State.RUNNING, claim=claim, heard_at=Now()):
        return
    busy.set()
    try:
        # The job or its whole term may be deleted at any moment.
        with suppress(Job.DoesNotExist, Stale):
            _Run(Job.objects.select_related("term").get(pk=job_key, claim=claim)).carry_out()
    finally:
        busy.clear()


def _task(job: Job) -> Task:
    options = Options(
        time_limit=max(job.time_limit - job.seconds, min(job.time_limit, 1)),
        until_settled=job.until_settled,
        seed=job.seed,
        threads=settings.SOLVER_THREADS,
        start=job.start if job.best is None else job.best,
        keep_close_to=job.start if job.keep_close else None,
        movable=None if job.movable is None else frozenset(job.movable),
        cga=CgaOptions(**job.cga_options),
    )
    options = replace(options, cga=replace(options.cga, order=SamplingOrder(options.cga.order)))
    return Task(
        Snapshot.thaw(job.snapshot).problem, job.weights, Method(job.method), options, settings.SOLVER_MEMORY_MB
    )


class _Run:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._ours: dict[str, object] = {"claim": job.claim}
        self._unsaved: dict[str, Any] = {}
        self._best = job.best
        self._trace = job.trace
        self._phase: Phase | None = None
        self._stop_seen_at: float | None = None

    def carry_out(self) -> None:
        try:
            task = _task(self._job)
            solver = SolverProcess(task)
        except Exception as error:  # Whatever it is, the job must not be left running.
            logger.exception("Job %s could not start", self._job.pk)
            self._end(Job.State.FAILED, failure=Job.Failure.ERROR, failure_detail=f"{type(error).__name__}: {error}")
            return
        logger.info("Job %s runs %s in process %s", self._job.pk, self._job.method, solver.pid)
        with solver:
            self._watch(solver, allowed=1.2 * task.options.time_limit + OVERRUN_GRACE)

    def _watch(self, solver: SolverProcess, allowed: float) -> None:
        started = saved_at = time.monotonic()
        while True:
            message = solver.receive(SAVE_EVERY / 2)
            now = time.monotonic()
            if isinstance(message, Progress):
                self._note(message)
            elif message is not None:
                self._conclude(message, solver)
                return
            if self._phase is Phase.COMPILING:
                started = now
            if shutting_down.is_set():
                self._hand_back()
                return
            if now - saved_at >= SAVE_EVERY:
                saved_at = now
                if not self._keep_in_touch(solver):
                    return
            if self._stop_seen_at and now > self._stop_seen_at + STOP_GRACE:
                self._end(Job.State.STOPPED)
                return
            if now > started + allowed:
                self._lose(Job.Failure.CRASHED, "no answer")
                return

    def _note(self, progress: Progress) -> None:
        self._phase = progress.phase
        seconds = self._job.seconds + (0 if progress.phase is Phase.COMPILING else progress.seconds)
        self._unsaved |= {"phase": progress.phase.value, "seconds": seconds}
        if progress.assignment is None:
            return
        self._unsaved |= {"cost": progress.cost, "unplaced": progress.unplaced, "bound": progress.bound}
        if (best := [int(room) for room in progress.assignment]) != self._best:
            self._best = self._unsaved["best"] = best
        if not self._trace or self._trace[-1][1:] != [progress.cost, progress.bound]:
            kept = self._trace if len(self._trace) < TRACE_POINTS else self._trace[::2]
            self._trace = self._unsaved["trace"] = [*kept, [round(seconds, 2), progress.cost, progress.bound]]

    def _keep_in_touch(self, solver: SolverProcess) -> bool:
        """Save progress and look for a stop request. False once the job is no longer ours."""
        job = Job.objects.filter(pk=self._job.pk, **self._ours)
        try:
            if not job.update(heard_at=Now(), **self._unsaved):
                return False
            self._unsaved = {}
            if self._stop_seen_at is None and job.filter(stop_requested=True).exists():
                self._stop_seen_at = time.monotonic()
                solver.ask_to_stop()
        except (OperationalError, InterfaceError) as error:
            logger.warning("Job %s goes on without the database: %s", self._job.pk, error)
            connection.close()
        return True

    def _conclude(self, message: Result | Fault | Ended, solver: SolverProcess) -> None:
        if isinstance(message, Result):
            score = message.score
            self._note(
                Progress(
                    message.seconds, Phase.SEARCHING, score.cost, len(score.unplaced), message.bound, message.assignment
                )
            )
            self._end(Job.State.STOPPED if self._stop_seen_at else Job.State.DONE, status=message.status.value)
        elif isinstance(message, Fault):
            failure = Job.Failure.OUT_OF_MEMORY if message.out_of_memory else Job.Failure.ERROR
            self._end(Job.State.FAILED, failure=failure, failure_detail=message.detail)
        else:
            code = solver.exit_code()
            # SIGKILL is how the kernel ends a process when memory runs out.
            failure = Job.Failure.OUT_OF_MEMORY if code == -signal.SIGKILL else Job.Failure.CRASHED
            self._lose(failure, f"signal {-code}" if code < 0 else f"exit status {code}")

    def _end(self, state: Job.State, **fields: object) -> None:
        _persist(partial(end_job, self._job, state, only_if=self._ours, **self._unsaved, **fields))

    def _lose(self, failure: Job.Failure, detail: str) -> None:
        _persist(partial(record_loss, self._job, failure, detail, **self._unsaved))

    def _hand_back(self) -> None:
        job = Job.objects.filter(pk=self._job.pk, **self._ours)
        job.update(state=Job.State.QUEUED, claim=None, **self._unsaved)
        logger.info("Job %s goes back in the queue, as this worker is stopping", self._job.pk)
        wake_worker(self._job.pk)


def _persist(write: Callable[[], object]) -> None:
    """A finished solve is worth waiting for the database to come back."""
    give_up_at = time.monotonic() + DATABASE_PATIENCE
    while True:
        try:
            write()
        except (OperationalError, InterfaceError):
            connection.close()
            if time.monotonic() > give_up_at or shutting_down.wait(1):
                raise
        else:
            return
