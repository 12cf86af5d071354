"""A term's dates: which day a week and a weekday mean, and on which days no class meets."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta

from allocation.formats import limits
from solvers.times import DAYS, Span, WeeklyTime, dates_for, weekdays_in

_SUNDAY = 6


@dataclass(frozen=True, slots=True)
class Holiday:
    """Both days are included. No class meets; or, with `follows`, that weekday's classes do (0 is Monday)."""

    first: date
    last: date
    name: str = ""
    follows: int | None = None

    @classmethod
    def from_json(cls, stored: dict[str, str]) -> "Holiday":
        """For what `as_json` wrote. Nothing is checked."""
        follows = DAYS.index(stored["follows"]) if stored.get("follows") else None
        return cls(date.fromisoformat(stored["from"]), date.fromisoformat(stored["to"]), stored["name"], follows)

    def as_json(self) -> dict[str, str]:
        follows = {} if self.follows is None else {"follows": DAYS[self.follows]}
        return {"from": self.first.isoformat(), "to": self.last.isoformat(), "name": self.name, **follows}


@dataclass(frozen=True, slots=True)
class Calendar:
    """Week 1 holds `starts_on`. Weeks begin on Monday, or on Sunday in a term that starts on one.

    An empty field means that the file is silent.
    """

    starts_on: date | None = None
    ends_on: date | None = None
    time_zone: str = ""
    holidays: tuple[Holiday, ...] = ()

    @property
    def start_of_week_one(self) -> date:
        if self.starts_on is None:
            raise ValueError("Weeks have dates only in a term that has a first day.")
        weekday = self.starts_on.weekday()
        return self.starts_on - timedelta(days=0 if weekday == _SUNDAY else weekday)

    def week_of(self, day: date) -> int:
        return (day - self.start_of_week_one).days // 7 + 1

    def date_in(self, week: int, weekday: int) -> date:
        first = self.start_of_week_one
        return first + timedelta(weeks=week - 1, days=(weekday - first.weekday()) % 7)

    def spans_of(self, time: WeeklyTime) -> tuple[Span, ...]:
        """Its dates, or else each run of its weeks from the first day to the last. Empty for every week."""
        if time.dates or not time.weeks:
            return time.dates
        firsts = sorted(week for week in time.weeks if week - 1 not in time.weeks)
        lasts = sorted(week for week in time.weeks if week + 1 not in time.weeks)
        origin = self.start_of_week_one
        return tuple(
            (origin + timedelta(weeks=first - 1), origin + timedelta(weeks=last, days=-1))
            for first, last in zip(firsts, lasts, strict=True)
        )

    def placed(self, time: WeeklyTime) -> WeeklyTime:
        """With the weeks in which its dates fall in this term. Without a first day, any week may be meant."""
        if not time.dates:
            return time
        if self.starts_on is None:
            return time.as_given
        days = self.days_of(time)
        if self.ends_on and any(first != last for first, last in time.dates):
            every_week = weekdays_in((self.starts_on, self.ends_on), time.day)
            if days and days == every_week:
                return time.as_given
        return replace(time, weeks=frozenset(week for week in map(self.week_of, days) if week <= limits.LAST_WEEK))

    def days_of(self, time: WeeklyTime) -> list[date]:
        """The term's days on which it falls, holidays or not. Empty if the term lacks a date that would tell."""
        if self.starts_on is None:
            return []
        if time.dates:
            days = time.days_given
        elif time.weeks is None:
            days = weekdays_in((self.starts_on, self.ends_on), time.day) if self.ends_on else []
        else:
            days = [self.date_in(week, time.day) for week in sorted(time.weeks)]
        return [day for day in days if self.is_in_term(day)]

    def within_term(self, time: WeeklyTime) -> tuple[Span, ...]:
        """What is left of its dates, once they are cut to the term's."""
        first, last = self.starts_on or date.min, self.ends_on or date.max
        return dates_for(time.day, ((max(one, first), min(other, last)) for one, other in time.dates))

    def is_in_term(self, day: date) -> bool:
        return (self.starts_on or date.min) <= day <= (self.ends_on or date.max)

    def holiday_on(self, day: date) -> Holiday | None:
        """A day off outranks a day that follows another."""
        found = [holiday for holiday in self.holidays if holiday.first <= day <= holiday.last]
        return min(found, key=lambda holiday: holiday.follows is not None, default=None)

    def weekday_taught(self, day: date) -> int | None:
        """Whose timetable holds on this day, or None on a day off."""
        holiday = self.holiday_on(day)
        return holiday.follows if holiday else day.weekday()

    def falls_on(self, time: WeeklyTime, day: date) -> bool:
        """By weekday and weeks alone, as a room's unavailable time does. Without a first day, any week may be meant."""
        return time.day == day.weekday() and self._is_in_weeks(time, day)

    def meets_on(self, time: WeeklyTime, day: date) -> bool:
        """Whether a class's meeting is held. A date that was given on its own stays, on a day that follows another."""
        taught = self.weekday_taught(day)
        if taught is None or not self.is_in_term(day):
            return False
        return (time.day == taught and self._is_in_weeks(time, day)) or (day, day) in time.dates

    def dates_of(self, time: WeeklyTime) -> list[date]:
        """When a class's meeting is held. Empty unless the term has both of its dates."""
        if self.starts_on is None or self.ends_on is None:
            return []
        own = self.starts_on + timedelta(days=(time.day - self.starts_on.weekday()) % 7)
        borrowed = (
            day for one in self.holidays if one.follows == time.day for day in days_between(one.first, one.last)
        )
        return [day for day in sorted({*days_between(own, self.ends_on, 7), *borrowed}) if self.meets_on(time, day)]

    def _is_in_weeks(self, time: WeeklyTime, day: date) -> bool:
        if time.dates:
            return any(first <= day <= last for first, last in time.dates)
        return time.weeks is None or self.starts_on is None or self.week_of(day) in time.weeks


def days_between(first: date, last: date, step: int = 1) -> Iterator[date]:
    """Both are included."""
    return (first + timedelta(days=days) for days in range(0, (last - first).days + 1, step))
