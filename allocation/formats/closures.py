"""A room that is closed on some dates, and the same thing said as unavailable times in some weeks."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, timedelta

from allocation.formats import limits
from allocation.formats.calendar import Calendar, days_between
from solvers.clock_face import span_shown
from solvers.times import MINUTES_PER_DAY, WeeklyTime

FEW_WEEKS = 4


@dataclass(frozen=True, slots=True, order=True)
class RoomClosure:
    """Closed between these minutes on each day from `first` to `last`, both included."""

    room: str
    first: date
    last: date
    start: int = 0
    end: int = MINUTES_PER_DAY
    reason: str = ""

    @property
    def hours(self) -> str:
        """Empty for whole days."""
        return hours_closed(self.start, self.end)


def hours_closed(start: int, end: int) -> str:
    return "" if (start, end) == (0, MINUTES_PER_DAY) else span_shown(start, end)


def is_brief(time: WeeklyTime, calendar: Calendar) -> bool:
    """Whether an unavailable time is rather a closure: not worth a class's room for the whole term."""
    if time.weeks is None or len(time.weeks) > FEW_WEEKS or not (days := _days_of(time, calendar)):
        return False
    if len(days) < len(time.days_given):
        return False  # A closure would be made of only those of its dates that the term has.
    every_week = WeeklyTime(time.day, time.start, time.end)
    return calendar.ends_on is None or 2 * len(days) < len(_days_of(every_week, calendar))


def is_long(closure: RoomClosure, calendar: Calendar) -> bool:
    """Whether it takes most of the term, so that classes had better not be given the room at all."""
    first, last = calendar.starts_on, calendar.ends_on
    if first is None or last is None:
        return False
    closed = min(closure.last, last) - max(closure.first, first)
    return closed > timedelta(weeks=FEW_WEEKS) and 2 * closed > last - first


def as_closures(room: str, times: Iterable[WeeklyTime], calendar: Calendar) -> list[RoomClosure]:
    """Days in a row with the same hours make one."""
    found: list[RoomClosure] = []
    for start, end, day in sorted({(time.start, time.end, day) for time in times for day in _days_of(time, calendar)}):
        if found and (found[-1].start, found[-1].end, found[-1].last) == (start, end, day - timedelta(1)):
            found[-1] = replace(found[-1], last=day)
        else:
            found.append(RoomClosure(room, day, day, start, end))
    return sorted(found)


def as_times(closure: RoomClosure, calendar: Calendar) -> list[WeeklyTime]:
    """Within the term. Without a first day nothing tells the weeks, so its weekdays are closed in all of them."""
    dates = ((closure.first, closure.last),)
    weekdays = sorted({day.weekday() for day in days_between(closure.first, closure.last)})
    times = (calendar.placed(WeeklyTime(day, closure.start, closure.end, None, dates)) for day in weekdays)
    return [time for time in times if time.weeks != frozenset()]


def _days_of(time: WeeklyTime, calendar: Calendar) -> list[date]:
    return [day for day in _term_days(calendar) if calendar.falls_on(time, day)]


def _term_days(calendar: Calendar) -> Iterable[date]:
    if calendar.starts_on is None:
        return ()
    latest = calendar.starts_on + timedelta(weeks=limits.LAST_WEEK - 1)
    return days_between(calendar.starts_on, min(calendar.ends_on or latest, latest))
