"""What a booking asks for, and what a stored one holds on each of its dates."""

import datetime
from collections import Counter
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from allocation.domain.calendar.rooms import KnownRooms
from allocation.formats.calendar import Calendar, days_between
from allocation.models import Booking
from allocation.models.terms import validate_year
from solvers.times import MINUTES_PER_DAY

MOST_ROOMS = 50
_LONGEST_REPEAT = datetime.timedelta(days=366)

Held = dict[datetime.date, dict[int, str]]
"""By date, in order: the rooms' codes by their keys."""


@dataclass(frozen=True, kw_only=True)
class When:
    """On `date` and then weekly `until`, but not on the `skipped` dates."""

    date: datetime.date
    start: int
    end: int
    until: datetime.date | None = None
    skipped: frozenset[datetime.date] = frozenset()

    @property
    def every_week(self) -> list[datetime.date]:
        return list(days_between(self.date, self.until or self.date, 7))

    def days_off(self, calendar: Calendar) -> list[datetime.date]:
        """The holidays that a repeat passes over. A single date is meant, holiday or not."""
        return [day for day in self.every_week if self.until and calendar.weekday_taught(day) is None]

    def dates(self, calendar: Calendar) -> list[datetime.date]:
        return sorted(set(self.every_week) - self.skipped - set(self.days_off(calendar)))

    def check(self) -> None:
        for name, day in (("date", self.date), ("until", self.until or self.date)):
            try:
                validate_year(day)
            except ValidationError as error:
                raise ValidationError({name: error}) from error
        if not 0 <= self.start < self.end <= MINUTES_PER_DAY:
            raise ValidationError({"end": _("The end must come after the start.")})
        if self.until and self.until < self.date:
            raise ValidationError({"until": _("The last day cannot come before the first.")})
        if self.until and self.until - self.date > _LONGEST_REPEAT:
            raise ValidationError({"until": _("A booking repeats for a year at most.")})


@dataclass(frozen=True, kw_only=True)
class Wanted(When):
    """`rooms` are keys."""

    title: str
    rooms: frozenset[int]
    contact: str = ""
    people: int = 0
    firm: bool = False


PLAIN_FIELDS = ("title", "contact", "people", "firm", "date", "until", "start", "end")


def held_by(booking: Booking, rooms: KnownRooms) -> Held:
    """Prefetch `booked` when there are many bookings."""
    held: Held = {}
    for row in booking.booked.all():
        key = rooms.key_now(row.room_key, row.room_code)
        held.setdefault(row.date, {})[key] = rooms.name(key, row.room_code)
    return held


def usual_rooms(held: Held, today: datetime.date) -> dict[int, str]:
    """Those of most of the dates to come, or else of those gone by. Single dates may have others."""
    dates = [day for day in held if day >= today] or list(held)
    counts = Counter(frozenset(held[day]) for day in dates)
    return max((held[day] for day in dates), key=lambda rooms: counts[frozenset(rooms)], default={})


def wanted_of(booking: Booking, held: Held, today: datetime.date) -> Wanted:
    skipped = frozenset(days_between(booking.date, booking.until or booking.date, 7)).difference(held)
    plain = {name: getattr(booking, name) for name in PLAIN_FIELDS}
    return Wanted(**plain, rooms=frozenset(usual_rooms(held, today)), skipped=skipped)


def list_dates(days: list[datetime.date]) -> str:
    """With semicolons, as a date may hold a comma."""
    return "; ".join(map(date_format, days))
