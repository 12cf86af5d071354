"""The demo term's dates, holidays and bookings, which are counted from the week in which it is loaded."""

from dataclasses import replace
from datetime import date, timedelta

from allocation.domain.calendar import bookings
from allocation.domain.calendar.wanted import Wanted
from allocation.domain.locking import scheduling
from allocation.formats.calendar import Calendar, Holiday
from allocation.models import Booking, Term
from solvers.times import DAYS

_PRESENT_WEEK = 2


def under_way(calendar: Calendar, today: date) -> Calendar:
    """Moved by whole weeks, so that every class keeps its weekdays and week numbers."""
    assert calendar.starts_on and calendar.ends_on
    shift = timedelta(weeks=calendar.week_of(today) - _PRESENT_WEEK)
    moved = replace(calendar, starts_on=calendar.starts_on + shift, ends_on=calendar.ends_on + shift)
    holidays = (
        Holiday(_day(moved, 3, "fri"), _day(moved, 3, "fri"), "University day"),
        Holiday(_day(moved, 9, "mon"), _day(moved, 9, "sat"), "Mid-term break"),
    )
    return replace(moved, holidays=holidays)


def add_bookings(term: Term, calendar: Calendar) -> None:
    """All are still to come, in rooms that the first draft leaves free, so it can be published as it is."""
    keys = dict(term.room_set.values_list("code", "pk"))

    def book(
        title: str, contact: str, people: int, room: str, day: date, hour: int, until: date | None = None
    ) -> Booking:
        wanted = Wanted(
            title=title,
            contact=contact,
            people=people,
            rooms=frozenset({keys[room]}),
            date=day,
            until=until,
            start=hour * 60,
            end=(hour + 2) * 60,
        )
        return bookings.make(term, wanted, by=None)

    book("Research seminar", "Computing", 50, "A102", _day(calendar, 3, "tue"), 14, until=_day(calendar, 16, "tue"))
    book("Thesis defence", "Graduate office", 35, "C1", _day(calendar, 3, "wed"), 10)
    book("Careers talk", "Careers service", 110, "A101", _day(calendar, 3, "wed"), 14)
    book("Placement test", "Language centre", 60, "B11", _day(calendar, 4, "sat"), 9)
    asked = book("Film night", "Film society", 80, "A101", _day(calendar, 5, "thu"), 19)
    # Only a requester's booking waits, and the demo must make no account.
    with scheduling(term):
        Booking.objects.filter(pk=asked.pk).update(state=Booking.State.REQUESTED)


def _day(calendar: Calendar, week: int, weekday: str) -> date:
    return calendar.date_in(week, DAYS.index(weekday))
