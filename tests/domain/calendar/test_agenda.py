from datetime import date

import pytest

from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.clashes import clashes, refusing_double_bookings
from allocation.domain.data import deletion, rules
from allocation.domain.errors import Refused
from allocation.domain.locking import changing
from allocation.formats.calendar import Holiday
from solvers.policy.rule import Effect, OfficeRule
from tests import sample
from tests.domain.calendar.rows import book, change, in_the_way, places, set_holidays

MONDAY, TUESDAY, THURSDAY, FRIDAY = (date(2027, 3, day) for day in (8, 9, 11, 12))


def test_a_day_holds_the_classes_of_its_week_within_the_term(published):
    assert places(published, MONDAY) == [("CALC", "N1"), ("PHYS", "S1")]
    assert places(published, THURSDAY) == [("EVEN", "N1")]
    assert places(published, date(2027, 3, 1)) == places(published, date(2027, 4, 12)) == []


def test_holidays_take_effect_without_publishing(published):
    set_holidays(published, Holiday(MONDAY, MONDAY), Holiday(TUESDAY, TUESDAY, follows=0))
    assert places(published, MONDAY) == []
    assert places(published, TUESDAY) == [("CALC", "N1"), ("PHYS", "S1")]
    assert Agenda(published).calendar.dates_of(sample.MON_8)[:2] == [TUESDAY, date(2027, 3, 15)]


def test_the_latest_change_holds_and_only_on_its_dates(published):
    change(published, "CALC", date(2027, 3, 15), None, "Hall")
    change(published, "CALC", date(2027, 3, 22), date(2027, 3, 22), "")
    rooms = [dict(places(published, date(2027, 3, day)))["CALC"] for day in (8, 15, 22, 29)]
    assert rooms == ["N1", "Hall", "", "Hall"]


def test_combined_rooms_closures_and_approved_bookings_are_in_the_way(published):
    book(published, "N2", TUESDAY, 600, 660)
    book(published, "N1", TUESDAY, 600, 660, state="requested")
    assert in_the_way(published, "L2", TUESDAY, 900, 930) == ["PROG"]
    assert in_the_way(published, "Hall", FRIDAY, 800, 841) == [""]
    assert in_the_way(published, "N2", TUESDAY, 659, 700) == ["Defence"]
    assert in_the_way(published, "N2", TUESDAY, 660, 700) == in_the_way(published, "N1", TUESDAY, 600, 660) == []


def test_a_turnover_is_kept_before_and_after_a_booking(published, user):
    rules.add_rule(published, OfficeRule(Effect.TURNOVER, minutes=15), by=user)
    assert in_the_way(published, "N1", MONDAY, 604, 700) == in_the_way(published, "N1", MONDAY, 400, 476) == ["CALC"]
    assert in_the_way(published, "N1", MONDAY, 605, 700) == in_the_way(published, "N1", MONDAY, 400, 475) == []


def test_a_room_that_is_deleted_and_made_again_is_still_taken(published, user):
    book(published, "S1", TUESDAY, 600, 660)
    deletion.delete(sample.room(published, "S1"), by=user)
    assert [str(clash) for clash in clashes(Agenda(published))] == ["S1 is no longer in the list of rooms."]
    with changing(published):
        published.room_set.create(code="S1", capacity=45)
    assert in_the_way(published, "S1", MONDAY, 540, 600) == ["PHYS"]
    assert in_the_way(published, "S1", TUESDAY, 600, 610) == ["Defence"]


def test_a_closure_displaces_a_class_on_its_dates_only(published):
    published.datedclosure_set.create(room=sample.room(published, "L2"), first=MONDAY, last=FRIDAY)
    assert [(clash.use.title, clash.use.date) for clash in clashes(Agenda(published))] == [("PROG", TUESDAY)]


def test_a_holiday_cannot_be_removed_from_under_a_booking(published):
    set_holidays(published, Holiday(MONDAY, MONDAY))
    book(published, "N1", MONDAY, 480, 540)
    with pytest.raises(Refused, match="Defence: N1 is taken by CALC"), refusing_double_bookings(published):
        set_holidays(published)
    assert places(published, MONDAY) == [("Defence", "N1")]
