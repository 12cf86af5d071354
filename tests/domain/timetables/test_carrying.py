"""Changes by hand while, and after, a job solves from an allocation. tests/services has them with a real worker."""

import pytest

from allocation.domain.data import deletion
from allocation.domain.errors import Refused, Stale
from allocation.domain.jobs import lifecycle
from allocation.domain.timetables import allocations, carrying
from allocation.domain.timetables.timetable import timetable_of
from allocation.models import Job
from tests import sample
from tests.sample import ROOMS, current, rooms_of
from tests.web.pages import form_values, text, url


@pytest.fixture
def start(allocation, user):
    """Starts a job, and returns what ends it: as if the solver had made the given changes."""

    def start(base=allocation):
        job = lifecycle.start_job(base.term, lifecycle.JobRequest("Result", based_on=base), by=user)

        def end(**rooms):
            problem, best = timetable_of(base).problem, list(job.start)
            for code, room in rooms.items():
                best[problem.meetings_of[problem.class_index[code]][0]] = problem.room_index[room]
            lifecycle.end_job(job, Job.State.DONE, only_if={}, best=best, cost=0, unplaced=0)
            return Job.objects.get(pk=job.pk).allocation

        return end

    return start


def lacks(result, **options):
    gaps = carrying.lacking_in(result, **options)
    return [(one.label.split()[0], one.in_source, *one.reasons) for gap in gaps for one in gap.missing]


def test_swaps_pins_and_undos_are_carried_as_one_step_that_can_be_undone(allocation, start, move, undo):
    move(ODD="N2")
    end = start()
    undo()
    move(CALC="S1", PHYS="N1")
    move(SAT="N1", pin=True)
    move(CHEM=None)
    result = end(SAT="Hall", EVEN="N2")
    assert rooms_of(result) == rooms_of(allocation) | {"EVEN": ["N2"]}
    assert (timetable_of(result).broken, lacks(result), carrying.not_passed_on(allocation)) == ({}, [], [])
    undo(result)
    assert (rooms_of(result)["PHYS"], lacks(result)) == (["S1"], [])


def test_a_move_and_its_undo_leave_the_solvers_choice(start, move, undo):
    end = start()
    move(SAT="S1")
    undo()
    result = end(SAT="Hall")
    assert (rooms_of(result)["SAT"], lacks(result)) == (["Hall"], [])


def test_an_exception_made_in_a_copy_is_carried_and_stays_out_of_the_term(allocation, user, start, move):
    end = start(copy := allocations.duplicate(allocation, by=user))
    move(target=copy, PHYS="N2", exception="Agreed")
    result = end()
    assert (rooms_of(result)["PHYS"], timetable_of(result).broken) == (["N2"], {})
    assert sample.meeting(allocation.term, "PHYS").pinned_room is None


def test_what_cannot_be_carried_is_named_on_every_page_until_it_is_left_behind(
    term, allocation, start, move, signed_in
):
    end = start()
    move(PHYS="Hall", SAT="S1")
    result = end(CALC="Hall")
    assert rooms_of(result) == ROOMS | {"CALC": ["Hall", "N1"], "SAT": ["S1"]}
    pages = [
        url("job", term, result.job),
        url("publish", term),
        *(url("table", term, one) for one in (allocation, result)),
    ]
    for page in pages:
        assert (
            "PHYS (Monday 09:00–11:00) : Hall by hand, but S1 in “Result”. "
            "It cannot be carried over: Hall is taken by CALC" in text(signed_in.get(page), "[data-gap]")
        )
    assert "Moved SAT" in text(signed_in.get(pages[0]), "#carried")
    signed_in.post(url("carry", term, result), form_values(signed_in.get(pages[1]), "[data-gap] form") | {"leave": "1"})
    assert not any(text(signed_in.get(page), "[data-gap]") for page in pages)


def test_a_move_after_the_end_is_said_on_publish_whichever_is_offered(term, allocation, start, move, signed_in):
    result = start()(CALC="Hall")
    move(SAT="S1")
    offered = text(signed_in.get(url("publish", term)), "#draft")
    assert "Draft : Draft" in offered.replace("Draft:", "Draft :")
    assert "“Result” was solved from this allocation, and differs from it in the rooms of 2 meetings" in offered
    other = signed_in.get(url("publish", term), {"allocation": result.pk})
    assert "“Result” lacks 1 change made by hand in “Draft”" in text(other)
    signed_in.post(url("carry", term, result), form_values(other, "[data-gap] form"))
    assert (rooms_of(result)["SAT"], lacks(result)) == (["S1"], [])


def test_undoing_a_carried_move_in_the_source_is_news_again(start, move, undo):
    end = start()
    move(SAT="S1")
    result = end()
    undo()
    assert lacks(result) == [("SAT", "N1")]


def test_a_move_is_missed_down_a_line_of_results_and_copies(allocation, user, start, move):
    first = start()()
    second = start(first)()
    copy = allocations.duplicate(second, by=user)
    move(SAT="S1")
    assert lacks(second) == lacks(copy, copies_too=True) == [("SAT", "S1")]
    assert lacks(copy) == []
    deletion.delete(first, by=user)
    second.refresh_from_db()
    with pytest.raises(Stale):
        carrying.leave_behind(second, allocation, seen_version=1)
    carrying.carry_over(second, allocation, by=user, seen_version=current(second))
    assert rooms_of(second)["SAT"] == ["S1"]
    with pytest.raises(Refused, match="nothing"):
        carrying.carry_over(second, allocation, by=user, seen_version=current(second))


def test_a_moved_meeting_that_is_deleted_meanwhile_costs_no_result(term, user, start, move):
    end = start()
    move(SAT="S1", PHYS="Hall")
    deletion.delete(sample.room(term, "Hall"), by=user)
    deletion.delete(sample.meeting(term, "SAT").course_class, by=user)
    assert lacks(end()) == []
