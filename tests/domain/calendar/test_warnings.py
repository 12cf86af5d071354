"""What the office and its readers are told about holidays, firm bookings and closed rooms."""

from datetime import date

import pytest
from django.utils import translation
from django.utils.formats import date_format

from allocation.domain.calendar import bookings, settling, unsettled
from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.clashes import clashes
from allocation.domain.calendar.firm_advice import FirmAdvice
from allocation.domain.calendar.holiday_effects import meetings_lost
from allocation.domain.locking import changing
from allocation.domain.overview import findings_of
from allocation.domain.timetables.timetable import timetable_of
from allocation.formats.calendar import Holiday
from allocation.models.times import time_fields
from allocation.web.panel import panel_context
from solvers.problem import Class, Meeting, Problem
from solvers.times import WeeklyTime
from tests import sample
from tests.domain.calendar.rows import book, set_holidays
from tests.web.pages import submit, text, url

pytestmark = pytest.mark.usefixtures("set_day")

MONDAY, TUESDAY, NEXT_MONDAY = (date(2027, 3, day) for day in (8, 9, 15))


def on_mondays(*spans):
    return sample.CALENDAR.placed(WeeklyTime(0, 540, 660, None, spans))


def term_with(time, user):
    return sample.store(Problem(sample.PROBLEM.rooms, (Class("EXAM", 9, (Meeting(time),)),)), by=user)


def make_unavailable(term, code, time):
    with changing(term):
        sample.room(term, code).closures.create(**time_fields(time))


@pytest.mark.parametrize(
    ("time", "follows", "told"),
    [
        (on_mondays((MONDAY, MONDAY)), None, "never meets: holidays take 8 Mar 2027 (Feast)."),
        (WeeklyTime(0, 540, 660, frozenset({2})), None, "never meets"),
        (WeeklyTime(0, 540, 660, frozenset({2})), 1, "never meets"),
        (on_mondays((MONDAY, MONDAY), (date(2027, 3, 22),) * 2), None, "loses 8 Mar 2027 (Feast) to a holiday."),
        (on_mondays((MONDAY, MONDAY)), 1, None),
        (on_mondays((MONDAY, NEXT_MONDAY)), None, None),
        (sample.MON_9, None, None),
    ],
)
def test_the_checks_list_meetings_that_lose_their_dates(user, time, follows, told):
    set_holidays(term := term_with(time, user), Holiday(MONDAY, MONDAY, "Feast", follows))
    found = [one.message for one in findings_of(term) if one.kind == "lost_to_holiday"]
    assert [told in message for message in found] == ([True] if told else [])


def test_a_meeting_that_is_made_up_on_another_day_is_not_lost(user):
    term = term_with(WeeklyTime(0, 540, 660, frozenset({2})), user)
    set_holidays(term, Holiday(MONDAY, MONDAY), Holiday(TUESDAY, TUESDAY, follows=0))
    assert meetings_lost(term) == []


def test_the_holidays_page_says_what_a_holiday_takes_and_leaves(signed_in, user):
    term = term_with(on_mondays((MONDAY, MONDAY)), user)
    book(term, "Hall", MONDAY, 600, 660, until=NEXT_MONDAY)
    saved = submit(signed_in, url("holidays-add", term), first="2027-03-08", name="Feast")
    assert "1 meeting has lost a date" in text(saved, "body")
    later = signed_in.get(url("holidays", term))
    assert "EXAM (Monday 09:00–11:00) never meets" in text(later, "#lost")
    assert "Defence : 8 Mar 2027" in text(later, "#still-booked")


def test_a_firm_booking_is_named_where_it_keeps_a_class_out(term, user, signed_in):
    allocation = sample.allocate(term, sample.ROOMS | {"PHYS": [""]}, by=user)
    draft, key = timetable_of(allocation), sample.meeting(term, "PHYS").pk
    book(term, "S1", MONDAY, 600, 660, firm=True)
    book(term, "Hall", MONDAY, 660, 720, firm=True)
    panel = panel_context(draft, draft.snapshot.meeting_at[key], term)
    assert "although Hall fits and is free" in panel["stuck"].reason
    marks = {one.room.id: one.displaces for one, _moves in panel["best"] if one.way == "free"}
    assert marks == {"S1": ("Displaces a firm booking: Defence (8 Mar 2027)",), "Hall": ()}
    book(term, "Hall", NEXT_MONDAY, 600, 660, firm=True)
    (stuck,) = FirmAdvice(term, draft).unplaced()
    assert "Hall fits, but is kept clear for a firm booking: Defence (15 Mar 2027)." in stuck.reason
    assert "no longer firm" in stuck.remedy
    address = f"/api/v1/terms/{term.pk}/allocations/{allocation.pk}/"
    assert signed_in.get(f"{address}unplaced/").json()["results"][0]["reason"] == stuck.reason
    assert all(one["displaces"] for one in signed_in.get(f"{address}meetings/{key}/suggestions/").json()["suggestions"])


@pytest.mark.parametrize(
    ("time", "days"),
    [(WeeklyTime(0, 600, 720), [8, 15, 22, 29, 5]), (on_mondays((MONDAY, MONDAY)), [8]), (WeeklyTime(0, 660, 720), [])],
)
def test_a_published_class_in_a_room_made_unavailable_is_to_settle(allocation, published, user, time, days):
    make_unavailable(published, "S1", time)
    assert [clash.use.date.day for clash in clashes(Agenda(published))] == days
    assert clashes(Agenda(published, timetable_of(allocation))) == []
    settling.accept(published, None, by=user)
    assert clashes(Agenda(published)) == []


def test_the_count_to_settle_shows_and_follows_each_change(published, user, signed_in, monkeypatch):
    booking = book(published, "S1", MONDAY, 700, 720)
    assert unsettled.count_to_settle(published) == 0
    make_unavailable(published, "S1", WeeklyTime(0, 480, 720))
    assert "2 meetings or bookings cannot" in text(signed_in.get(url("term", published)), "#to-settle")
    assert "To settle 2" in text(signed_in.get(url("holidays", published)), "nav")
    checked = []
    monkeypatch.setattr(unsettled, "clashes", lambda agenda, days: checked.extend(days) or clashes(agenda, days))
    bookings.cancel(booking, by=user)
    assert (unsettled.count_to_settle(published), checked) == (1, [MONDAY])
    settling.accept(published, None, by=user)
    assert unsettled.count_to_settle(published) == 0


@pytest.mark.parametrize(("language", "written"), [("en", "Sat 9 Jan 2027"), ("pt-br", "Sáb 9 jan 2027")])
def test_dates_have_one_form(language, written):
    day = date(2027, 1, 9)
    with translation.override(language):
        assert f"{date_format(day, 'D')} {date_format(day)}" == written
