"""Jobs, with the real solver process. Workers and brokers are tested in tests/services."""

import uuid
from dataclasses import replace
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.db.models.functions import Now

from allocation.domain.data import catalog, deletion
from allocation.domain.errors import Refused
from allocation.domain.jobs import job_runner, recovery, workers
from allocation.domain.jobs import lifecycle as jobs
from allocation.domain.jobs.job_result import outcome_of
from allocation.domain.jobs.job_runner import run_job
from allocation.domain.timetables import editing
from allocation.domain.timetables.timetable import timetable_of
from allocation.models import Job
from solvers.cost import Weights
from tests import sample


@pytest.fixture
def queue(term, user):
    return lambda **options: jobs.start_job(term, jobs.JobRequest(**{"time_limit": 1, **options}), by=user)


def ran(job):
    run_job(job.pk)
    return Job.objects.get(pk=job.pk)


def test_a_job_delivered_twice_makes_one_allocation_with_its_weights(queue, term):
    weights = Weights(crowding=50, comfort_percent=90)
    job = ran(ran(queue(weights=weights)))
    timetable = timetable_of(term.allocation_set.get())
    assert (job.state, job.unplaced, job.allocation.weights) == ("done", 0, weights)
    assert (timetable.score.cost, timetable.broken, job.trace[-1][1]) == (job.cost, {}, job.cost)


def test_without_a_time_limit_only_the_automatic_method_ends_by_itself(queue):
    job, other = ran(queue(time_limit=None)), queue(time_limit=None, method="cga")
    assert (job.state, job.until_settled, job.time_limit, job.unplaced) == ("done", True, jobs.CEILING, 0)
    assert (other.until_settled, other.time_limit) == (False, jobs.DEFAULT_TIME_LIMIT)


@pytest.mark.parametrize(("bound", "said"), [(9991, "at most 0.1% less"), (9601, "at most 4% less"), (9000, None)])
def test_the_page_tells_only_a_gap_that_informs(queue, signed_in, term, bound, said):
    job = queue()
    Job.objects.update(cost=10_000, bound=bound, unplaced=0, trace=[[1, 10_000, bound]])
    page = signed_in.get(f"/terms/{term.pk}/jobs/{job.pk}/").text
    assert said in page if said else "at most" not in page and "can cost under" not in page


@pytest.mark.parametrize(
    ("limit", "seconds", "said"),
    [(None, 3, "ended by itself"), (None, jobs.CEILING, "still improving"), (1, 1.1, "used all the time")],
)
def test_the_page_tells_why_a_job_ended(queue, signed_in, term, limit, seconds, said):
    job = queue(time_limit=limit)
    Job.objects.update(state="done", status="feasible", seconds=seconds)
    assert said in signed_in.get(f"/terms/{term.pk}/jobs/{job.pk}/").text


@pytest.mark.parametrize(("scope", "is_whole"), [({}, True), ({"keep_close": True}, False), ({"movable": [0]}, False)])
def test_only_a_whole_solve_is_said_to_beat_every_allocation(queue, signed_in, term, scope, is_whole):
    job = queue()
    Job.objects.update(state="done", status="optimal", cost=5, bound=5, unplaced=0, **scope)
    page = signed_in.get(f"/terms/{term.pk}/jobs/{job.pk}/").text
    assert ("no allocation costs less" in page, "may cost less" in page) == (is_whole, not is_whole)


def test_the_same_request_twice_is_one_job(queue):
    key = uuid.uuid4()
    assert queue(key=key) == queue(key=key)


def test_pins_and_exceptions_survive_a_solve(queue, allocation, term, user):
    editing.move(
        allocation,
        {sample.meeting(term, "PHYS").pk: sample.room(term, "N2").pk},
        by=user,
        seen_version=1,
        exception="OK",
    )
    assert sample.rooms_of(ran(queue()).allocation)["PHYS"] == ["N2"]


def test_a_repair_moves_only_what_it_must(queue, term, user):
    wasteful = {**sample.ROOMS, "SAT": ["Hall"], "PHYS": ["N2"]}
    job = ran(queue(based_on=sample.allocate(term, wasteful, by=user), keep_close=True))
    assert (sample.rooms_of(job.allocation), job.moved) == ({**wasteful, "PHYS": ["S1"]}, 1)


def test_solving_a_part_leaves_the_rest(queue, term, user):
    wasteful = {**sample.ROOMS, "SAT": ["Hall"], "ODD": ["Hall"]}
    job = ran(queue(based_on=sample.allocate(term, wasteful, by=user), classes=["SAT"]))
    assert sample.rooms_of(job.allocation) == {**wasteful, "SAT": ["N1"]}


def test_a_job_solves_its_snapshot_and_says_what_is_out_of_date(queue, term, user):
    job = queue()
    deletion.delete(term.courseclass_set.get(code="SAT"), by=user)
    deletion.delete(sample.room(term, "S1"), by=user)
    job = ran(job)
    assert (job.state, outcome_of(job).placed) == ("done", 8)
    assert outcome_of(job).out_of_date[:2] == ["Rooms deleted: S1.", "Classes deleted or joined to another: SAT."]
    assert sample.rooms_of(job.allocation)["PHYS"] == [""]


def test_what_cannot_be_placed_is_listed_with_a_reason(queue, term, user):
    physics = term.courseclass_set.get(code="PHYS")
    physics.enrolled = 130
    catalog.save_class(physics, by=user, profiles=(), instructors=(), meetings=None)
    job = ran(queue())
    ((label, reason, remedy),) = outcome_of(job).unplaced
    assert (job.status, label) == ("partial", "PHYS (Monday 09:00–11:00)")
    assert "130" in reason
    assert remedy


def test_a_solver_error_fails_the_job_with_its_reason(queue):
    job = queue(method="cga")
    Job.objects.filter(pk=job.pk).update(cga_options={**job.cga_options, "tournament": 0})
    job = ran(job)
    assert (job.state, job.failure, job.allocation) == ("failed", "error", None)
    assert "tournament" in job.failure_detail.lower()


def test_a_job_stopped_while_waiting_never_runs(queue):
    jobs.stop_job(job := queue())
    assert (ran(job).state, ran(job).allocation) == ("stopped", None)


def test_a_silent_job_is_retried_a_few_times_and_then_keeps_its_best(queue, allocation):
    job, states = queue(), []
    for _ in range(recovery.MAX_RUNS):
        Job.objects.update(
            state="running",
            claim=uuid.uuid4(),
            heard_at=Now() - timedelta(seconds=31),
            best=timetable_of(allocation).assignment,
        )
        recovery.recover_silent_jobs()
        job.refresh_from_db()
        states.append(job.state)
    assert (states, job.failure) == (["queued", "queued", "failed"], "worker_lost")
    assert sample.rooms_of(job.allocation) == sample.ROOMS


def test_a_job_that_is_heard_from_is_left_alone(queue):
    queue()
    Job.objects.update(state="running", heard_at=Now() - timedelta(seconds=5))
    recovery.recover_silent_jobs()
    assert Job.objects.get().state == "running"


@pytest.mark.parametrize(
    ("heard_at", "state"),
    [
        (range(0, 36, 3), "queued"),
        (range(0, 27, 3), "running"),
        ([*range(0, 27, 3), *range(70, 97, 3)], "running"),
        ([*range(0, 27, 3), *range(70, 106, 3)], "queued"),
    ],
    ids=["in touch", "just started", "after an outage", "long after an outage"],
)
def test_only_a_worker_that_was_heard_throughout_calls_another_silent(queue, monkeypatch, heard_at, state):
    queue()
    Job.objects.update(state="running", heard_at=Now() - timedelta(seconds=100))
    times = [1e9 + second for second in heard_at]
    monkeypatch.setattr(recovery, "time", SimpleNamespace(time=lambda: times.pop(0)))
    monkeypatch.setattr(job_runner.shutting_down, "wait", lambda _seconds: not times)
    workers.keep_watch()
    assert Job.objects.get().state == state


def test_a_waiting_job_says_that_no_worker_is_alive(queue):
    assert workers.waiting_reason(queue()).startswith("No worker is running")


@pytest.mark.parametrize(
    ("missing", "reason"), [({"rooms": (), "distances": None}, "no rooms"), ({}, "No class needs a room")]
)
def test_an_empty_term_is_not_solved(user, missing, reason):
    term = sample.store(replace(sample.PROBLEM, classes=(), profiles=(), **missing), by=user)
    with pytest.raises(Refused, match=reason):
        jobs.start_job(term, jobs.JobRequest(), by=user)
