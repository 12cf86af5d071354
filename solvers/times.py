"""Weekly times: when a meeting happens or a room is unavailable."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby

from solvers.clock_face import span_shown
from solvers.text import gettext as _
from solvers.text import gettext_noop

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
MINUTES_PER_DAY = 24 * 60

_PAPER_SLOT_STARTS = (450, 500, 550, 620, 670, 810, 860, 910, 980, 1030, 1080, 1140, 1190, 1260, 1310)
PAPER_SLOTS = tuple((start, start + 50) for start in _PAPER_SLOT_STARTS)
"""The 15 daily slots of the paper's Figure 1, as (start, end) in minutes from midnight."""

Span = tuple[date, date]
"""A first and a last day, both included. A single date is both."""


@dataclass(frozen=True, slots=True)
class WeeklyTime:
    """Half-open minutes of one day, 0 being Monday. `weeks` is None for every week.

    A time that was given as `dates` keeps them, in order, and its `weeks` are worked out from them for the term's
    calendar. Solvers read only the weeks. They are empty for a closure or a rule whose dates are outside the term.
    """

    day: int
    start: int
    end: int
    weeks: frozenset[int] | None = None
    dates: tuple[Span, ...] = ()

    @property
    def days_given(self) -> list[date]:
        """The days of its weekday among its dates."""
        return [day for span in self.dates for day in weekdays_in(span, self.day)]

    @property
    def undated(self) -> "WeeklyTime":
        """Equal for times that are the same in one term, however they were given."""
        return WeeklyTime(self.day, self.start, self.end, self.weeks) if self.dates else self

    @property
    def as_given(self) -> "WeeklyTime":
        """Equal for times that were given alike, whatever the term's first day was."""
        return WeeklyTime(self.day, self.start, self.end, None, self.dates) if self.dates else self

    def overlaps(self, other: "WeeklyTime") -> bool:
        if self.day != other.day or self.start >= other.end or other.start >= self.end:
            return False
        return self.shares_a_week(other)

    def shares_a_week(self, other: "WeeklyTime") -> bool:
        if self.weeks is None:
            return other.weeks is None or bool(other.weeks)
        return bool(self.weeks) if other.weeks is None else not self.weeks.isdisjoint(other.weeks)

    def __str__(self) -> str:
        return f"{day_name(self.day)} {span_shown(self.start, self.end)}"


def clock(minutes: int) -> str:
    """For files, addresses and the API. Text for people takes its times from `clock_face`."""
    return f"{minutes // 60:02d}:{minutes % 60:02d}"


_DAY_NAMES = (
    *(gettext_noop("Monday"), gettext_noop("Tuesday"), gettext_noop("Wednesday"), gettext_noop("Thursday")),
    *(gettext_noop("Friday"), gettext_noop("Saturday"), gettext_noop("Sunday")),
)


def day_name(day: int) -> str:
    return _(_DAY_NAMES[day])


def week_ranges(weeks: Iterable[int]) -> str:
    """Week numbers as people write them: `1-4, 7`."""
    runs = (list(run) for _key, run in groupby(enumerate(sorted(weeks)), lambda pair: pair[1] - pair[0]))
    return ", ".join(str(run[0][1]) if len(run) == 1 else f"{run[0][1]}-{run[-1][1]}" for run in runs)


def weekdays_in(span: Span, weekday: int) -> list[date]:
    first, last = span
    offsets = range((weekday - first.weekday()) % 7, (last - first).days + 1, 7)
    return [first + timedelta(days=days) for days in offsets]


def dates_for(weekday: int, spans: Iterable[Span]) -> tuple[Span, ...]:
    """As a time holds them: those in which the weekday falls, in order, with overlaps made one."""
    found: list[Span] = []
    for first, last in sorted(spans):
        if (weekday - first.weekday()) % 7 > (last - first).days:
            continue
        if found and first <= found[-1][1]:
            found[-1] = found[-1][0], max(found[-1][1], last)
        else:
            found.append((first, last))
    return tuple(found)


def date_ranges(dates: Iterable[Span]) -> str:
    """As forms and spreadsheets read them back: `2027-03-01 – 2027-04-23, 2027-05-05`."""
    return ", ".join(str(first) if first == last else f"{first} – {last}" for first, last in dates)


def weeks_or_dates(time: WeeklyTime) -> str:
    """Whichever was given, as people write it. Empty for every week."""
    return date_ranges(time.dates) or week_ranges(time.weeks or ())
