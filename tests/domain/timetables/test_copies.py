"""Trying something in a copy never damages the original, nor the other way round."""

import random
from contextlib import suppress

import pytest

from allocation.domain.data import catalog, deletion, joining
from allocation.domain.data.extraction import extract
from allocation.domain.data.terms import create_term
from allocation.domain.errors import Refused, Stale
from allocation.domain.importing.applying import apply_import
from allocation.domain.importing.planning import plan_import
from allocation.domain.jobs import lifecycle
from allocation.domain.jobs.job_result import out_of_date
from allocation.domain.jobs.job_runner import run_job
from allocation.domain.locking import changing
from allocation.domain.restoring import points
from allocation.domain.timetables import adopting, allocations, editing, history, publishing
from allocation.domain.timetables.timetable import timetable_of
from allocation.formats.reading import Source
from allocation.models import Job, Meeting
from tests.sample import current, meeting, room, rooms_of

AGREED = {"PHYS": ("N2", "Agreed")}


@pytest.fixture
def copy(allocation, user, move):
    move(PHYS="N2", exception="Agreed")
    return allocations.duplicate(allocation, by=user)


def pins_in(problem):
    pinned = ((index, one) for index, one in enumerate(problem.meetings) if one.pinned_room)
    return {problem.owner(index).id: (one.pinned_room, one.exception) for index, one in pinned}


def pins(allocation):
    return pins_in(timetable_of(allocation).problem)


def adopt(copy, user):
    return adopting.adopt_pins(copy, by=user, seen_version=current(copy))


def test_moving_a_pinned_meeting_in_a_copy_leaves_the_original_and_undo_brings_the_note_back(
    allocation, copy, move, undo
):
    version = current(allocation)
    change = move(target=copy, PHYS="Hall")
    assert (pins(copy), pins(allocation), current(allocation)) == ({"PHYS": ("Hall", "")}, AGREED, version)
    assert not timetable_of(allocation).broken
    assert "That ended the exception “Agreed”." in history.describe(change)
    undo(copy)
    assert (pins(copy), copy.own_pins.count()) == (AGREED, 0)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.usefixtures("terms_read_once")
def test_no_edit_in_one_changes_another(allocation, copy, user, move, seed):
    rng, everyone = random.Random(seed), [allocation, copy, allocations.duplicate(copy, by=user)]
    for _ in range(40):
        target = rng.choice(everyone)
        before = [(rooms_of(one), pins(one)) for one in everyone if one != target]
        with suppress(Refused):
            if replay := rng.choice([editing.undo, editing.redo, None, None, None]):
                replay(target, by=user, seen_version=current(target))
            else:
                how = rng.choice([{}, {"pin": True}, {"unpin": True}, {"exception": "Fine"}])
                to = rng.choice(["Hall", "N1", "N2", "S1", None])
                move(target=target, **how, **{rng.choice(["CALC", "PHYS", "ODD"]): to})
        assert [(rooms_of(one), pins(one)) for one in everyone if one != target] == before
        assert not timetable_of(target).broken


def test_a_solve_from_a_copy_obeys_and_keeps_its_pins_even_if_the_copy_is_deleted(term, copy, user, move):
    move(target=copy, PHYS="Hall")
    jobs = [lifecycle.start_job(term, lifecycle.JobRequest(time_limit=1, based_on=copy), by=user) for _ in range(2)]
    for job in jobs:
        run_job(job.pk)
        job = Job.objects.get(pk=job.pk)
        assert (rooms_of(job.allocation)["PHYS"], pins(job.allocation)) == (["Hall"], {"PHYS": ("Hall", "")})
        assert (job.allocation.has_own_pins, out_of_date(job), pins_in(extract(term).problem)) == (True, [], AGREED)
        if copy.pk:
            deletion.delete(copy, by=user)


def test_adopting_changes_the_terms_pins_spares_other_copies_and_can_be_restored(term, allocation, copy, user, move):
    other = allocations.duplicate(allocation, by=user)
    move(target=copy, PHYS=None)
    move(target=copy, CALC="Hall", pin=True)
    with pytest.raises(Stale):
        adopting.adopt_pins(copy, by=user, seen_version=1)
    changed = [(one.term_room, one.term_exception, one.own_room) for one in adopt(copy, user)]
    assert changed == [("", "", "Hall"), ("N2", "Agreed", "")]
    assert (pins(allocation), pins(other), copy.own_pins.count()) == ({"CALC": ("Hall", "")}, AGREED, 0)
    assert "Ended an exception PHYS, N2: Agreed" in map(str, term.datachange_set.all())
    points.restore(points.points_of(term).first(), by=user)
    assert (pins(allocation), pins(copy)) == (AGREED, {"CALC": ("Hall", "")})


def pin_in_the_form(term, code, user, **changes):
    first = meeting(term, code)
    draft = catalog.MeetingDraft(first.time, first.pk, **changes)
    catalog.save_class(first.course_class, by=user, profiles=(), instructors=(), meetings=[draft])


def test_a_pin_in_the_data_reaches_a_copy_and_adopting_makes_no_rival_of_it(term, copy, user, move):
    move(target=copy, CALC="Hall", pin=True)
    pin_in_the_form(term, "PHYS", user, pinned_room=room(term, "Hall").pk)
    assert pins(copy) == {"CALC": ("Hall", ""), "PHYS": ("Hall", "")}
    assert "Ended an exception PHYS, N2: Agreed" in map(str, term.datachange_set.all())
    with pytest.raises(Refused, match="Hall is taken by PHYS"):
        adopt(copy, user)


@pytest.mark.parametrize(("students", "note"), [(21, "Few come"), (23, "")])
def test_a_copys_exception_lapses_when_the_shortfall_grows(term, copy, move, students, note):
    move(target=copy, SAT="N2", exception="Few come")
    with changing(term):
        term.courseclass_set.filter(code="SAT").update(enrolled=students)
    assert (pins(copy), bool(timetable_of(copy).broken)) == ({**AGREED, "SAT": ("N2", note)}, not note)


def test_a_copys_pin_follows_a_rename_and_goes_with_its_room(term, copy, user, move):
    move(target=copy, SAT="S1", pin=True)
    with changing(term):
        term.room_set.filter(code="S1").update(code="S9")
    assert pins(copy)["SAT"] == ("S9", "")
    lost = f"Pins in copies that will be lost: SAT, {meeting(term, 'SAT')}: S9 ({copy})."
    for item in (room(term, "S9"), meeting(term, "SAT").course_class, copy):
        assert lost in map(str, deletion.uses_of(item))
    deletion.delete(room(term, "S9"), by=user)
    assert pins(copy) == AGREED


@pytest.mark.parametrize("how", ["forbidden_rooms", "elsewhere"])
def test_a_copys_pin_gives_way_to_data_that_rules_it_out(term, copy, user, move, how):
    move(target=copy, SAT="S1", pin=True)
    pin_in_the_form(term, "SAT", user, **{how: "Museum" if how == "elsewhere" else [room(term, "S1").pk]})
    published = publishing.publish(copy, by=user, seen_version=current(copy))
    assert pins_in(publishing.published_timetable(published).problem) == AGREED


def test_a_booking_takes_on_a_copys_pin(term, allocation, copy, user, move):
    with changing(term):
        Meeting.objects.filter(course_class__code__in=("ODD", "EVEN")).update(weeks=[1])
    move(target=copy, EVEN="Hall", pin=True)
    joining.join(meeting(term, "ODD").course_class, meeting(term, "EVEN").course_class, by=user)
    assert (sorted(pins(copy).values()), pins(allocation)) == ([("Hall", ""), ("N2", "Agreed")], AGREED)


def test_classes_that_a_copy_pins_apart_are_not_joined_unseen(term, copy, user, move):
    with changing(term):
        Meeting.objects.filter(course_class__code__in=("ODD", "EVEN")).update(weeks=[1])
    move(target=copy, EVEN="Hall", ODD="S1", pin=True)
    with pytest.raises(Refused, match=f"different rooms in “{copy}”"):
        joining.join(meeting(term, "ODD").course_class, meeting(term, "EVEN").course_class, by=user)


FILE = "Class,Students,Schedule,Cross list,Status,Room\nA1,9,Mon 8-9,{0},Active,R1\nB1,9,Mon 8-9,{0},{1},{2}\n"


@pytest.mark.parametrize(
    ("pinned", "changed", "after", "lost"),
    [
        ({"B1": "R3"}, ("X", "Active", "R1"), {"A1": ("R3", "")}, []),
        ({"A1": "R4", "B1": "R3"}, ("X", "Active", "R1"), {"A1": ("R4", "")}, ["R3"]),
        ({"B1": "R3"}, ("", "Cancelled", "R2"), {}, ["R3"]),
        ({"B1": "R3"}, ("", "Active", "Museum 17"), {}, ["R3"]),
    ],
)
def test_an_import_hands_a_copys_pin_to_the_booking_or_lists_it_as_lost(user, pinned, changed, after, lost):
    term, rooms = create_term("Autumn", by=user), Source("rooms.csv", b"Room,Seats\nR1,30\nR2,30\nR3,30\nR4,30\n")
    first, second = (Source("classes.csv", FILE.format(*row).encode()) for row in (("", "Active", "R2"), changed))
    copy = allocations.duplicate(apply_import(plan_import(term, [rooms, first]), by=user), by=user, name="Trial")
    seats = {meeting(term, code).pk: room(term, name).pk for code, name in pinned.items()}
    editing.move(copy, seats, by=user, seen_version=current(copy), pin=seats)
    plan = plan_import(term, [second])
    listed = [item for loss in plan.losses if loss.kind == "pins" for item in loss.items]
    assert listed == [f"B1, Monday 08:00–09:00: {name} (Trial)" for name in lost]
    apply_import(plan, by=user)
    assert (pins(copy), pins_in(extract(term).problem)) == (after, {})


def test_publishing_a_copy_freezes_its_pins_and_leaves_the_terms(allocation, copy, user, move):
    move(target=copy, PHYS="Hall")
    published = publishing.published_timetable(publishing.publish(copy, by=user, seen_version=current(copy)))
    assert (pins_in(published.problem), pins(allocation)) == ({"PHYS": ("Hall", "")}, AGREED)
