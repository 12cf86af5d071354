"""Starting and stopping solves, and saying how they stand."""

import logging
import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import partial
from itertools import count

from celery import current_app
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models.functions import Now
from django.utils.translation import gettext as _

from allocation.domain.calendar.firm import keeping_clear
from allocation.domain.data.extraction import extract
from allocation.domain.data.snapshot import Snapshot
from allocation.domain.errors import Refused
from allocation.domain.locking import locked
from allocation.domain.timetables.allocations import create_allocation, last_change
from allocation.domain.timetables.carrying import carry_over
from allocation.domain.timetables.pins import Pins, own_pins_of, pin_in
from allocation.domain.timetables.timetable import timetable_of
from allocation.domain.timetables.wishes import has_imported_rooms
from allocation.models import Allocation, Job, Term
from allocation.models.allocations import weight_fields
from solvers.cost import DEFAULT_WEIGHTS, Weights
from solvers.interface import CgaOptions
from solvers.problem import NO_ROOM
from solvers.scope import select_meetings

logger = logging.getLogger(__name__)

RUN_TASK = "allocation.run_job"
DEFAULT_TIME_LIMIT = 20
CEILING = 300
"""Seconds, for a job that ends by itself."""
MAX_TIME_LIMIT = 4 * 3600
MAX_POPULATION = 10**7
MAX_TOURNAMENT = 100
MAX_SEED = 2**31 - 1


@dataclass(frozen=True)
class JobRequest:
    """With `based_on`, `keep_close` repairs that allocation, and the three lists of names solve only a part of it.

    Without a `time_limit`, the automatic method goes on until it stops improving, and the others take the default.
    """

    name: str = ""
    method: str = Job.Method.AUTO
    weights: Weights = DEFAULT_WEIGHTS
    time_limit: float | None = DEFAULT_TIME_LIMIT
    seed: int = 0
    cga: CgaOptions = field(default_factory=CgaOptions)
    based_on: Allocation | None = None
    keep_close: bool = False
    classes: Sequence[str] = ()
    profiles: Sequence[str] = ()
    buildings: Sequence[str] = ()
    key: uuid.UUID = field(default_factory=uuid.uuid4)


def start_job(term: Term, request: JobRequest, *, by: User | None) -> Job:
    """Queue a solve of the term as it is now. Repeating a request's key returns the job that it made."""
    # Read first: a change that slips in between is then looked at again when the job ends.
    source_change = last_change(request.based_on) if request.based_on else 0
    timetable = timetable_of(request.based_on) if request.based_on else None
    snapshot = keeping_clear(term, timetable.snapshot if timetable else extract(term))
    if not snapshot.problem.rooms:
        raise Refused(_("This term has no rooms yet. Add or import them first."))
    if not snapshot.problem.to_place:
        raise Refused(_("No class needs a room yet. A class needs one when it has students and a meeting."))
    if request.keep_close and not timetable:
        raise Refused(_("Choose the allocation to update."))
    start = timetable.assignment if timetable else None
    movable, frozen = _part(snapshot, start, request), snapshot.freeze()
    until_settled = request.time_limit is None and request.method == Job.Method.AUTO
    usual_limit = CEILING if until_settled else DEFAULT_TIME_LIMIT
    with locked(term):
        if job := Job.objects.filter(term=term, request_key=request.key).first():
            return job
        job = Job.objects.create(
            term=term,
            name=request.name or _unused_name(term),
            created_by=by,
            request_key=request.key,
            method=request.method,
            time_limit=usual_limit if request.time_limit is None else request.time_limit,
            until_settled=until_settled,
            seed=request.seed,
            cga_options=asdict(request.cga),
            snapshot=frozen,
            based_on=request.based_on,
            has_own_pins=bool(request.based_on and request.based_on.has_own_pins),
            source_change=source_change,
            start=start,
            keep_close=request.keep_close,
            movable=movable,
            **weight_fields(request.weights),
        )
        transaction.on_commit(partial(wake_worker, job.pk))
    return job


def _unused_name(term: Term) -> str:
    taken = {*term.job_set.values_list("name", flat=True), *term.allocation_set.values_list("name", flat=True)}
    names = (_("Allocation %(number)s") % {"number": number} for number in count(term.job_set.count() + 1))
    return next(name for name in names if name not in taken)


def _part(snapshot: Snapshot, start: Sequence[int] | None, request: JobRequest) -> list[int] | None:
    if not (request.classes or request.profiles or request.buildings):
        return None
    if start is None:
        raise Refused(_("To solve only a part, choose the allocation that holds the rest."))
    try:
        chosen = select_meetings(
            snapshot.problem, start, classes=request.classes, profiles=request.profiles, buildings=request.buildings
        )
    except ValueError as error:
        raise Refused(str(error)) from error
    if not chosen:
        raise Refused(_("The part that you chose holds no meetings."))
    return sorted(chosen)


def wake_worker(job_key: int) -> None:
    """A lost message does no harm: idle workers look for jobs that are still waiting."""
    try:
        with current_app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            current_app.send_task(RUN_TASK, [job_key], connection=broker, retry=False)
    except Exception as error:  # Each transport has its own errors.
        logger.warning("Job %s waits, as the broker cannot be reached: %s", job_key, error)


def stop_job(job: Job) -> None:
    """End the job early, keeping its best result so far."""
    Job.objects.filter(pk=job.pk, state__in=(Job.State.QUEUED, Job.State.RUNNING)).update(stop_requested=True)
    end_job(job, Job.State.STOPPED, only_if={"state": Job.State.QUEUED})


def end_job(job: Job, state: Job.State, *, only_if: dict[str, object], **fields: object) -> bool:
    """Close the job and store its best result as an allocation, once, provided that it still matches `only_if`."""
    with locked(job.term):
        matching = Job.objects.filter(pk=job.pk, **only_if)
        if not matching.update(state=state, claim=None, finished_at=Now(), **fields):
            return False
        job = Job.objects.get(pk=job.pk)
        if job.best is not None:
            snapshot = Snapshot.thaw(job.snapshot)
            job.allocation = create_allocation(
                job.term,
                job.name,
                snapshot.by_key(job.best),
                by=job.created_by,
                origin=Allocation.Origin.SOLVED,
                weights=job.weights,
                wishes_digest=_wishes_applied(job, snapshot),
                own_pins=_own_pins(job, snapshot),
                source=job.based_on,
                source_change=job.source_change,
            )
            if job.based_on and last_change(job.based_on) > job.source_change:
                with suppress(Refused):  # Nothing could be carried, which the pages go on to say.
                    carry_over(job.allocation, job.based_on, by=job.created_by, seen_version=job.allocation.version)
            job.status = job.status or ("partial" if job.unplaced else "feasible")
            if job.start is not None:
                job.moved = sum(old not in (NO_ROOM, new) for old, new in zip(job.start, job.best, strict=True))
            job.save(update_fields=["allocation", "status", "moved"])
    logger.info("Job %s %s after %.1f s: cost %s, %s unplaced", job.pk, state, job.seconds, job.cost, job.unplaced)
    return True


def _own_pins(job: Job, snapshot: Snapshot) -> Pins | None:
    """The copy's as they are now, just as the term's would hold. If it has been deleted, those that the job obeyed."""
    if not job.has_own_pins:
        return None
    if job.based_on:
        return own_pins_of([job.based_on])[job.based_on.pk]
    return {key: pin_in(snapshot, key) for key in snapshot.meeting_keys}


def _wishes_applied(job: Job, snapshot: Snapshot) -> str:
    """An update, or a solve of a part, leaves most meetings where earlier wishes put them, if any ever did."""
    is_free = not job.keep_close and job.movable is None
    if is_free or (job.based_on and has_imported_rooms(job.based_on)):
        return snapshot.problem.policy.wishes_digest
    return job.based_on.wishes_digest if job.based_on else ""
