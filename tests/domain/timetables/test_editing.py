import pytest

from allocation.domain.data import catalog, deletion
from allocation.domain.errors import Refused, Stale
from allocation.domain.locking import changing
from allocation.domain.timetables import editing, history
from allocation.domain.timetables.timetable import timetable_of
from tests import sample
from tests.sample import ROOMS, meeting, room, rooms_of


def test_a_move_is_made_and_recorded(allocation, move, user):
    change = move(CALC="Hall")
    assert rooms_of(allocation) == {**ROOMS, "CALC": ["Hall", "N1"]}
    assert (change.by, history.describe(change)) == (user, "Moved CALC (Monday 08:10–09:50) from N1 to Hall.")


def test_a_whole_class_moves_together(allocation, term, user):
    rooms = editing.whole_class(allocation, meeting(term, "CALC", 2).pk, room(term, "Hall").pk)
    editing.move(allocation, rooms, by=user, seen_version=1)
    assert rooms_of(allocation)["CALC"] == ["Hall", "Hall"]


@pytest.mark.parametrize(
    ("rooms", "reason"),
    [
        ({"PHYS": "N1"}, r"N1 is taken by CALC \(Monday 08:10–09:50\)"),
        ({"CALC": "N2"}, "N2 seats 20 and the class has 38"),
        ({"CHEM": "S1"}, "S1 lacks lab"),
        ({"ODD": "L1"}, "L1 is reserved for meetings that need lab"),
        ({"CHEM": "L2"}, "L2 is forbidden"),
        ({"CALC": "Hall", "PHYS": "Hall"}, "Hall is taken by CALC"),
        ({"THESIS": "N1"}, "has no students"),
        ({"CALC": "N1"}, "would change nothing"),
    ],
)
def test_a_bad_move_is_refused_with_its_reason(allocation, move, rooms, reason):
    with pytest.raises(Refused, match=reason):
        move(**rooms)
    assert rooms_of(allocation) == ROOMS
    assert not allocation.changes.exists()


def test_half_of_a_booked_combined_lab_is_refused(term, user, move):
    chem = meeting(term, "CHEM").course_class
    draft = catalog.MeetingDraft(sample.TUE_14, meeting(term, "CHEM").pk, [term.resource_set.get().pk])
    catalog.save_class(chem, by=user, profiles=(), instructors=(), meetings=[draft])
    with pytest.raises(Refused, match="L2 is taken by PROG"):
        move(CHEM="L2")


def test_meetings_in_alternate_weeks_share_a_room(allocation, move):
    move(ODD="N2")
    move(EVEN="N2")
    assert not timetable_of(allocation).broken


def test_a_swap_is_one_change(allocation, move, undo):
    move(CALC="S1", PHYS="N1")
    assert (rooms_of(allocation)["CALC"][0], rooms_of(allocation)["PHYS"]) == ("S1", ["N1"])
    undo()
    assert rooms_of(allocation) == ROOMS


def test_a_pin_goes_along_and_is_dropped_in_the_tray(term, move):
    move(PHYS="S1", pin=True)
    move(PHYS="Hall")
    assert meeting(term, "PHYS").pinned_room.code == "Hall"
    move(PHYS=None)
    assert meeting(term, "PHYS").pinned_room is None


def test_an_exception_pins_and_breaks_no_rule_until_unpinned(allocation, term, move):
    move(PHYS="N2", exception="Half attend online")
    assert (meeting(term, "PHYS").pinned_room.code, meeting(term, "PHYS").exception) == ("N2", "Half attend online")
    assert not timetable_of(allocation).broken
    move(PHYS="N2", unpin=True)
    assert len(timetable_of(allocation).broken) == 1


def test_an_exception_does_not_follow_to_another_room(term, move):
    move(PHYS="N2", exception="For now")
    move(PHYS="Hall")
    assert meeting(term, "PHYS").exception == ""


@pytest.mark.parametrize("rooms", [{"PHYS": "N1"}, {"CHEM": "N1"}, {"CHEM": "L2"}, {"PHYS": "L1"}])
def test_no_note_excuses_a_double_booking_or_a_barred_room(move, rooms):
    with pytest.raises(Refused):
        move(exception="Please", **rooms)


def test_a_stale_change_overwrites_nothing(allocation, term, user, move):
    move(CALC="Hall")
    with pytest.raises(Stale):
        editing.move(allocation, {meeting(term, "CALC").pk: None}, by=user, seen_version=1)
    assert rooms_of(allocation)["CALC"][0] == "Hall"


def test_a_change_of_data_makes_the_page_stale_too(allocation, term, user):
    deletion.delete(room(term, "N2"), by=user)
    with pytest.raises(Stale):
        editing.move(allocation, {meeting(term, "CALC").pk: None}, by=user, seen_version=1)


def test_a_pin_removed_in_another_allocation_stays_in_the_terms_history(allocation, term, user, move):
    move(PHYS="N2", exception="Agreed")
    move(target=sample.allocate(allocation.term, ROOMS, by=user), PHYS=None)
    assert str(term.datachange_set.first()) == "Removed a pin PHYS, N2: Agreed"


@pytest.mark.parametrize(
    ("students", "seats", "holds"), [(25, 20, True), (31, 20, False), (30, 19, False), (31, 21, True)]
)
def test_an_exception_lapses_when_the_shortfall_grows(allocation, term, user, move, students, seats, holds):
    move(PHYS="N2", exception="Agreed")
    with changing(term):
        term.courseclass_set.filter(code="PHYS").update(enrolled=students)
        term.room_set.filter(code="N2").update(capacity=seats)
    assert (meeting(term, "PHYS").pinned_room.code, not timetable_of(allocation).broken) == ("N2", holds)


def test_undo_makes_no_rival_pins(allocation, user, move, undo):
    other = sample.allocate(allocation.term, ROOMS, by=user)
    move(CALC="Hall", pin=True)
    move(CALC="Hall", unpin=True)
    move(target=other, PHYS="Hall", pin=True)
    with pytest.raises(Refused, match="Hall is taken by PHYS"):
        undo()


def test_a_pin_in_one_allocation_holds_its_room_in_another(allocation, user, move):
    other = sample.allocate(allocation.term, ROOMS, by=user)
    move(CALC="Hall", pin=True)
    with pytest.raises(Refused, match="Hall is taken by CALC"):
        move(target=other, PHYS="Hall", pin=True)


def test_undo_and_redo_walk_the_history(allocation, term, move, undo, redo):
    move(CALC="Hall", pin=True)
    move(PHYS="N1")
    edited = rooms_of(allocation)
    undo(), undo()
    assert (rooms_of(allocation), meeting(term, "CALC").pinned_room) == (ROOMS, None)
    with pytest.raises(Refused, match="nothing to undo"):
        undo()
    redo(), redo()
    assert (rooms_of(allocation), meeting(term, "CALC").pinned_room.code) == (edited, "Hall")
    assert [change.kind for change in allocation.changes.order_by("id")] == ["edit"] * 2 + ["undo"] * 2 + ["redo"] * 2


def test_a_new_edit_ends_redo(move, undo, redo):
    move(CALC="Hall")
    undo()
    move(SAT="S1")
    with pytest.raises(Refused, match="nothing to redo"):
        redo()


def test_a_step_that_cannot_be_undone_is_skipped(allocation, term, user, move, undo):
    move(SAT="Hall")
    move(PHYS="Hall")
    deletion.delete(room(term, "S1"), by=user)
    with pytest.raises(Refused, match="skipped"):
        undo()
    undo()
    assert (rooms_of(allocation)["SAT"], rooms_of(allocation)["PHYS"]) == (["N1"], ["Hall"])


def test_undo_makes_no_new_double_booking(allocation, term, user, move, undo):
    move(CALC="Hall")
    draft = catalog.MeetingDraft(sample.MON_8, meeting(term, "SAT").pk)
    catalog.save_class(meeting(term, "SAT").course_class, by=user, profiles=(), instructors=(), meetings=[draft])
    with pytest.raises(Refused, match="N1 is taken by SAT"):
        undo()
    assert not timetable_of(allocation).broken


def test_undo_returns_to_a_clash_that_the_office_had(term, user, move, undo):
    office = sample.allocate(term, {**ROOMS, "PHYS": ["N1"]}, by=user)
    move(target=office, PHYS="S1")
    undo(office)
    assert len(timetable_of(office).broken) == 2
