import pytest
from django.core.exceptions import ValidationError

from allocation.domain.calendar import bookings, finding, queue
from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.cautions import Office, cautions
from allocation.domain.calendar.wanted import When, held_by
from allocation.domain.data import deletion, rules
from allocation.domain.errors import Refused, Stale
from allocation.domain.locking import changing
from allocation.domain.timetables import editing
from allocation.formats.calendar import Holiday
from solvers.policy.rule import Effect, OfficeRule
from tests import sample
from tests.booking import book, held, keys, march, member, set_holidays


def rehouse(booking, day, code):
    booking.booked.filter(date=march(day)).update(room_key=sample.room(booking.term, code).pk, room_code=code)


def test_a_repeat_skips_holidays_but_a_single_date_is_meant(bookable, user):
    set_holidays(bookable, Holiday(march(15), march(17)))
    assert held(book(bookable, user, "N1", until=march(24))) == ["9: N1", "23: N1"]
    assert held(book(bookable, user, "N1", day=15, start=480)) == ["15: N1"]


def test_a_clash_names_each_date_and_cause_and_saves_nothing(bookable, user):
    book(bookable, user, "L1", day=16, title="Talk")
    bookable.datedclosure_set.create(room=sample.room(bookable, "N1"), first=march(23), last=march(23), reason="Paint")
    with pytest.raises(bookings.Taken) as refusal:
        book(bookable, user, "N1", "L1/L2", until=march(30))
    assert refusal.value.reasons == (
        "L1 is booked for Talk on 16 Mar 2027, 10:00–11:00.",
        "N1 is closed on 23 Mar 2027, all day: Paint.",
    )
    assert (refusal.value.free_dates, bookable.booking_set.count()) == ([march(9), march(30)], 1)


@pytest.mark.parametrize(
    ("codes", "more", "message"),
    [
        (["L1", "L1/L2"], {}, "share their floor"),
        ([], {}, "Choose from 1"),
        (["N1"], {"end": 600}, "must come after"),
        (["N1"], {"until": march(8)}, "cannot come before"),
        (["N1"], {"until": march(9).replace(year=2029)}, "a year at most"),
        (["N1"], {"skipped": frozenset({march(10)})}, "not one of this booking"),
        (["N1"], {"skipped": frozenset({march(9)})}, "has been left out"),
        (["N1"], {"title": ""}, "cannot be blank"),
    ],
)
def test_what_makes_no_sense_is_refused(bookable, user, codes, more, message):
    with pytest.raises(ValidationError, match=message):
        book(bookable, user, *codes, **more)


def test_edits_keep_a_cancelled_date_and_a_date_with_its_own_room(bookable, user):
    booking = book(bookable, user, "N1", day=2, until=march(23))
    rehouse(booking, 9, "S1")
    bookings.cancel(booking, by=user, day=march(16))
    bookings.edit(booking, {"title": "Viva", "rooms": keys(bookable, "N1"), "end": 700, "until": march(30)}, by=user)
    assert held(booking) == ["2: N1", "9: S1", "23: N1", "30: N1"]
    bookings.edit(booking, {"rooms": keys(bookable, "N2")}, by=user)
    assert held(booking) == ["2: N2", "9: N2", "23: N2", "30: N2"]


def test_a_displaced_booking_can_be_renamed_but_not_lengthened(bookable, user):
    booking = book(bookable, user, "N1", until=march(16))
    bookable.datedclosure_set.create(room=sample.room(bookable, "N1"), first=march(9), last=march(9))
    set_holidays(bookable, Holiday(march(16), march(16)))
    bookings.edit(booking, {"title": "Viva"}, by=user)
    assert held(booking) == ["9: N1", "16: N1"]
    with pytest.raises(Refused, match="closed"):
        bookings.edit(booking, {"end": 700}, by=user)


def test_the_past_keeps_its_rooms(bookable, user, set_day):
    booking = book(bookable, user, "N1", until=march(23))
    set_day(16)
    bookings.edit(booking, {"rooms": keys(bookable, "S1")}, by=user)
    assert held(booking) == ["9: N1", "16: S1", "23: S1"]
    bookings.cancel(booking, by=user)
    assert (held(booking), booking.state) == (["9: N1"], "approved")


def test_cancelling_frees_the_room_and_a_stale_edit_is_refused(bookable, user):
    booking = book(bookable, user, "N1")
    bookings.edit(booking, {"title": "Viva"}, by=user, seen_version=1)
    with pytest.raises(Stale):
        bookings.cancel(booking, by=user, seen_version=1)
    bookings.cancel(booking, by=user, day=march(9))
    assert (booking.state, held(book(bookable, user, "N1"))) == ("cancelled", ["9: N1"])
    with pytest.raises(Refused, match="already been cancelled"):
        bookings.edit(booking, {"title": "Again"}, by=user)


def test_requests_compete_until_one_is_approved(bookable, user, asker):
    rules.add_rule(bookable, OfficeRule(Effect.TURNOVER, minutes=15), by=user)
    first = book(bookable, asker, "L1")
    second = book(bookable, asker, "L1/L2", start=670, end=700, people=45)
    book(bookable, asker, "L2")
    book(bookable, asker, "L1", start=715, end=730)

    def reviewed():
        return queue.review(Agenda(bookable), queue.waiting_in(bookable))

    assert [len(one.rivals) for one in reviewed()] == [1, 2, 1, 0]
    bookings.approve(first, by=user)
    assert "needs more time" in reviewed()[0].obstacles[0]
    assert [one.room.id for one in reviewed()[0].instead] == ["S1", "Hall"]
    with pytest.raises(Refused, match="needs more time"):
        bookings.approve(second, by=user)
    bookings.approve(second, by=user, rooms=keys(bookable, "S1"))
    assert (held(second), second.state) == (["9: S1"], "approved")
    with pytest.raises(Refused, match="already been approved"):
        bookings.decline(second, "No", by=user)


def test_approving_passes_over_a_new_holiday_and_refuses_a_deleted_room(bookable, user, asker):
    repeat, other = book(bookable, asker, "N1", until=march(23)), book(bookable, asker, "N2")
    set_holidays(bookable, Holiday(march(16), march(16)))
    deletion.delete(sample.room(bookable, "N2"), by=user)
    bookings.approve(repeat, by=user)
    assert held(repeat) == ["9: N1", "23: N1"]
    with pytest.raises(Refused, match="N2 is no longer"):
        bookings.approve(other, by=user)


def test_what_a_requester_may_not_do(bookable, user, asker, set_day):
    set_day(9)
    with pytest.raises(ValidationError, match="gone by"):
        book(bookable, asker, "N1", start=539)
    with pytest.raises(ValidationError, match="firm"):
        book(bookable, asker, "N1", firm=True)
    own = book(bookable, asker, "N1", start=540)
    with pytest.raises(ValidationError, match="gone by"):
        bookings.edit(own, {"date": march(2)}, by=asker)
    with pytest.raises(Refused, match="Only a scheduler"):
        bookings.approve(own, by=asker)
    with pytest.raises(Refused, match="Only a scheduler"):
        bookings.cancel(own, by=member(bookable, "other"))
    bookings.approve(own, by=user)
    with pytest.raises(Refused, match="approved as it is"):
        bookings.edit(own, {"end": 900}, by=asker)
    set_day(10)
    with pytest.raises(Refused, match="gone by"):
        bookings.cancel(own, by=asker)


def test_only_the_office_is_told_of_the_draft_and_the_rules(bookable, allocation, user):
    moves = {sample.meeting(bookable, "CALC").pk: sample.room(bookable, "Hall").pk}
    editing.move(allocation, moves, by=user, seen_version=sample.current(allocation))
    rules.add_rule(bookable, OfficeRule(Effect.RESERVE, {"id": ("PHYS",)}, {"id": ("N2",)}), by=user)
    booking = book(bookable, user, "Hall", "N2", "L1", day=8, start=480, people=200)
    agenda = Agenda(bookable)
    told = cautions(agenda, booking, rooms := held_by(booking, agenda.rooms), Office(agenda))
    assert told[0].startswith("The draft has CALC in Hall on 8 Mar 2027.")
    assert told[1].startswith("N2 is under a rule")
    anyone = ["Too few seats in Hall, N2, L1: 145, for 200 people.", "L1 is reserved for lab."]
    assert told[2:] == cautions(agenda, booking, rooms, None) == anyone


@pytest.mark.parametrize(
    ("people", "spacing", "offered"),
    [
        (90, 1, [["Hall"]]),
        (130, 1, [["Hall", "N1"]]),
        (143, 1, [["Hall", "S1"], ["Hall", "N1", "N2"]]),
        (60, 2, [["Hall", "N2"]]),
        (250, 1, [["Hall", "L1/L2", "N1", "N2", "S1"]]),
        (256, 1, []),
    ],
)
def test_an_exam_is_offered_the_fewest_nearby_rooms(bookable, people, spacing, offered):
    def offers():
        agenda = Agenda(bookable)
        free = finding.free_rooms(agenda, When(date=march(9), start=600, end=660), spacing=spacing)
        return [[one.room.id for one in offer.rooms] for offer in finding.exam_offers(agenda, free, people)]

    assert offers() == offered
    with changing(bookable):
        bookable.buildingdistance_set.all().delete()
        bookable.roomdistance_set.all().delete()
    assert offers() == offered
