"""Weekly times: when a meeting happens or a room is unavailable."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from solvers.text import gettext as _

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
MINUTES_PER_DAY = 24 * 60

_PAPER_SLOT_STARTS = (450, 500, 550, 620, 670, 810, 860, 910, 980, 1030, 1080, 1140, 1190, 1260, 1310)
PAPER_SLOTS = tuple((start, start + 50) for start in _PAPER_SLOT_STARTS)
"""The 15 daily slots of the paper's Figure 1, as (start, end) in minutes from midnight."""


@dataclass(frozen=True, slots=True)
class WeeklyTime:
    """Half-open minutes of one day, 0 being Monday. `weeks` is None for every week."""

    day: int
    start: int
    end: int
    weeks: frozenset[int] | None = None

    def overlaps(self, other: "WeeklyTime") -> bool:
        if self.day != other.day or self.start >= other.end or other.start >= self.end:
            return False
        return self.shares_a_week(other)

    def shares_a_week(self, other: "WeeklyTime") -> bool:
        return self.weeks is None or other.weeks is None or not self.weeks.isdisjoint(other.weeks)

    def __str__(self) -> str:
        return f"{day_name(self.day)} {clock(self.start)}–{clock(self.end)}"


def clock(minutes: int) -> str:
    return f"{minutes // 60:02d}:{minutes % 60:02d}"


def day_name(day: int) -> str:
    return (_("Monday"), _("Tuesday"), _("Wednesday"), _("Thursday"), _("Friday"), _("Saturday"), _("Sunday"))[day]


def week_ranges(weeks: Iterable[int]) -> str:
    """Week numbers as people write them: `1-4, 7`."""
    runs = (list(run) for _key, run in groupby(enumerate(sorted(weeks)), lambda pair: pair[1] - pair[0]))
    return ", ".join(str(run[0][1]) if len(run) == 1 else f"{run[0][1]}-{run[-1][1]}" for run in runs)
