"""The meetings in which two timetables differ."""

from dataclasses import dataclass, field
from datetime import date
from operator import attrgetter

from allocation.domain.data.date_wording import when_in_brief, when_in_full
from allocation.domain.names import natural
from allocation.domain.timetables.timetable import Timetable
from allocation.formats.calendar import Calendar
from allocation.formats.patch import hour_of
from solvers.times import WeeklyTime


@dataclass(frozen=True)
class Booking:
    """`room` is empty for a meeting without one, as for one that is held `elsewhere`."""

    class_code: str
    class_name: str
    time: WeeklyTime
    room: str
    elsewhere: str = ""
    calendar: Calendar = field(default=Calendar(), compare=False)

    @property
    def days(self) -> list[date]:
        return self.calendar.days_of(self.time)

    @property
    def weeks(self) -> str:
        return when_in_brief(self.time, self.calendar)

    @property
    def dates(self) -> str:
        return when_in_full(self.time, self.calendar)

    @property
    def place(self) -> str:
        return self.room or self.elsewhere


@dataclass(frozen=True)
class Difference:
    """`before` is None for a meeting that only the second timetable has, and `after` for one only in the first."""

    meeting_key: int
    before: Booking | None
    after: Booking | None

    @property
    def latest(self) -> Booking:
        booking = self.after or self.before
        assert booking is not None
        return booking

    @property
    def is_retimed(self) -> bool:
        return bool(self.before and self.after and _is_retimed(self.before, self.after))


def _is_retimed(before: Booking, after: Booking) -> bool:
    """By its dates where both terms have them: the same weeks can mean other dates, and other weeks the same."""
    old, new = before.calendar, after.calendar
    if before.time == after.time and (old.starts_on, old.ends_on) == (new.starts_on, new.ends_on):
        return False
    if hour_of(before.time) != hour_of(after.time):
        return True
    if (days := before.days) and (others := after.days):
        return days != others
    return before.time.weeks != after.time.weeks


def _differ(before: Booking | None, after: Booking | None) -> bool:
    if before is None or after is None:
        return True
    facts = attrgetter("class_code", "class_name", "room", "elsewhere")
    return facts(before) != facts(after) or _is_retimed(before, after)


def differences(first: Timetable, second: Timetable) -> list[Difference]:
    before, after = _bookings(first), _bookings(second)
    found = [
        Difference(key, before.get(key), after.get(key))
        for key in before | after
        if _differ(before.get(key), after.get(key))
    ]
    return sorted(found, key=lambda one: (natural(one.latest.class_code), one.latest.time.day, one.latest.time.start))


def _bookings(timetable: Timetable) -> dict[int, Booking]:
    problem, calendar, found = timetable.problem, timetable.snapshot.record.calendar, {}
    for meeting in (*problem.to_place, *problem.held_elsewhere):
        klass, room, wanted = problem.owner(meeting), timetable.room_of(meeting), problem.meetings[meeting]
        booking = Booking(klass.codes, klass.name, wanted.time, room.id if room else "", wanted.elsewhere, calendar)
        found[timetable.snapshot.meeting_keys[meeting]] = booking
    return found
