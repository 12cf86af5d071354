"""A term's dates: which day a week and a weekday mean, and on which days no class meets."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from solvers.times import DAYS, WeeklyTime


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
    """Week 1 is the Monday-to-Sunday week that holds `starts_on`. An empty field means that the file is silent."""

    starts_on: date | None = None
    ends_on: date | None = None
    time_zone: str = ""
    holidays: tuple[Holiday, ...] = ()

    def week_of(self, day: date) -> int:
        if self.starts_on is None:
            raise ValueError("Weeks have dates only in a term that has a first day.")
        return ((day - self.starts_on).days + self.starts_on.weekday()) // 7 + 1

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
        """Whether a class's meeting is held. One of a single date keeps it on a day that follows another."""
        taught = self.weekday_taught(day)
        if taught is None or not self.is_in_term(day):
            return False
        is_once = time.weeks is not None and len(time.weeks) == 1
        return time.day == (day.weekday() if is_once else taught) and self._is_in_weeks(time, day)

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
        return time.weeks is None or self.starts_on is None or self.week_of(day) in time.weeks


def days_between(first: date, last: date, step: int = 1) -> Iterator[date]:
    """Both are included."""
    return (first + timedelta(days=days) for days in range(0, (last - first).days + 1, step))
