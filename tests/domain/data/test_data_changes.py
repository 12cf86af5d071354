"""Joining and deleting, and what an allocation shows once its data has changed."""

from datetime import date

import pytest

from allocation import models
from allocation.domain.data import catalog, deletion, joining
from allocation.domain.data.extraction import extract
from allocation.domain.data.snapshot_diff import drift
from allocation.domain.errors import Refused
from allocation.domain.locking import changing
from allocation.domain.overview import findings_of
from allocation.domain.timetables.grid import Card
from allocation.domain.timetables.timetable import timetable_of
from tests import sample


def add_class(term, user, code, enrolled, *drafts):
    klass = models.CourseClass(term=term, code=code, enrolled=enrolled)
    catalog.save_class(klass, by=user, profiles=(), instructors=["instructor 1", "Instructor 9"], meetings=drafts)
    return klass


def test_changed_data_marks_exactly_the_broken_and_the_new(allocation, term, user):
    before = extract(term)
    physics = term.courseclass_set.get(code="PHYS")
    physics.enrolled = 46
    catalog.save_class(physics, by=user, profiles=(), instructors=(), meetings=None)
    add_class(term, user, "LATE", 10, catalog.MeetingDraft(sample.TUE_14))
    deletion.delete(sample.room(term, "N2"), by=user)
    timetable = timetable_of(allocation)
    assert [Card(timetable, one).problems for one in timetable.broken] == [["S1 seats 45 and the class has 46."]]
    assert [Card(timetable, one).code for one in timetable.new] == ["LATE"]
    assert drift(before, extract(term)) == ["Rooms deleted: N2.", "Classes added: LATE.", "Classes changed: PHYS."]


def test_instructors_are_matched_ignoring_case_and_added_when_new(term, user):
    assert [one.name for one in add_class(term, user, "X", 1).instructors.all()] == ["Instructor 1", "Instructor 9"]


def test_joined_classes_are_one_booking_with_their_summed_enrolment(allocation, term, user):
    physics, hall = term.courseclass_set.get(code="PHYS"), sample.room(term, "Hall")
    twin = add_class(term, user, "PHYS-G", 12, catalog.MeetingDraft(sample.MON_9, forbidden_rooms=[hall.pk]))
    assert joining.candidates(physics) == [twin]
    joining.join(physics, twin, by=user)
    timetable = timetable_of(allocation)
    booking = timetable.problem.classes[timetable.problem.class_index["PHYS"]]
    assert (booking.enrolled, [member.id for member in booking.members]) == (42, ["PHYS", "PHYS-G"])
    assert booking.meetings[0].forbidden_rooms == {"Hall"}
    assert not timetable.score.unplaced


def test_a_separated_class_keeps_the_bookings_times_and_needs_a_room(allocation, term, user):
    physics = term.courseclass_set.get(code="PHYS")
    twin = add_class(term, user, "PHYS-G", 12, catalog.MeetingDraft(sample.MON_9))
    joining.join(physics, twin, by=user)
    moved = catalog.MeetingDraft(sample.TUE_14, sample.meeting(term, "PHYS").pk)
    catalog.save_class(physics, by=user, profiles=(), instructors=(), meetings=[moved])
    joining.separate(twin, by=user)
    timetable = timetable_of(allocation)
    assert [timetable.problem.label(one) for one in timetable.new] == ["PHYS-G (Tuesday 14:20–16:00)"]


def test_classes_at_other_times_are_not_joined(term, user):
    odd, even = (term.courseclass_set.get(code=code) for code in ("ODD", "EVEN"))
    assert joining.candidates(odd) == []
    with pytest.raises(Refused, match="same times"):
        joining.join(odd, even, by=user)


@pytest.mark.parametrize(
    ("model", "lookup", "user_of_it"),
    [
        (models.Building, {"name": "North"}, "Rooms in this building: Hall, N1, N2."),
        (models.Resource, {"name": "lab"}, "Classes that need it: CHEM, PROG."),
        (models.Room, {"code": "L1"}, "Combined rooms that it is a part of: L1/L2."),
    ],
)
def test_something_in_use_is_kept_and_says_what_uses_it(term, user, model, lookup, user_of_it):
    with pytest.raises(Refused) as refusal:
        deletion.delete(model.objects.get(**lookup), by=user)
    assert user_of_it in refusal.value.reasons
    assert model.objects.filter(**lookup).exists()


def test_deleting_a_room_sends_its_meetings_to_the_tray(allocation, term, user):
    room = sample.room(term, "S1")
    assert [use.users for use in deletion.uses_of(room)] == [["Draft"], ["Year 1"]]
    deletion.delete(room, by=user)
    assert sample.rooms_of(allocation) == {**sample.ROOMS, "PHYS": [""]}
    assert len(timetable_of(allocation).new) == 1


def test_distances_that_are_missing_are_found(term, user):
    assert findings_of(term) == []
    annex = models.Building.objects.create(term=term, name="Annex")
    for code, building in (("X1", annex), ("X2", None)):
        room = models.Room(term=term, code=code, capacity=9, building=building)
        catalog.save_room(room, by=user, resources=(), reserved_for=(), parts=(), unavailable=())
    between_buildings, without_building = findings_of(term)
    assert "North – Annex, South – Annex" in between_buildings.message
    assert "X2" in without_building.message


def test_data_that_could_not_be_read_back_is_never_frozen(term, user):
    with changing(term):
        models.Term.objects.update(starts_on=date(27, 3, 1))
    with pytest.raises(Refused, match="0027"):
        extract(term).freeze()
