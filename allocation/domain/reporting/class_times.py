"""Which classes meet in prime time, and which off the standard patterns. Rooms play no part in either."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from allocation.domain.reporting.targets import Pattern, Targets, patterns_of
from allocation.domain.reporting.weeks import TeachingWeeks
from allocation.formats.records import SlotGrid, TermRecord
from allocation.formats.slot_fitting import share_on
from solvers.problem import Problem
from solvers.times import WeeklyTime

_GRID_FITS = 0.75
_COMMON_SHARE = 0.01
_FEWEST_IN_A_PATTERN = 3


class Source(Enum):
    LISTED = auto()
    SLOTS = auto()
    COMMONEST = auto()


@dataclass(frozen=True)
class Standard:
    source: Source
    patterns: tuple[Pattern, ...] = ()
    grid: SlotGrid = SlotGrid((), ())  # noqa: RUF009  (it is frozen)

    @cached_property
    def _times(self) -> set[tuple[int, int, int]]:
        return {(day, pattern.start, pattern.end) for pattern in self.patterns for day in pattern.days}

    def holds(self, time: WeeklyTime) -> bool:
        if self.source is Source.SLOTS:
            return time.day in self.grid.days and share_on(self.grid, [time]) == 1
        return (time.day, time.start, time.end) in self._times


def standard_of(record: TermRecord, targets: Targets) -> Standard:
    """The office's list; or the slots, if classes keep to them. No slots can hold patterns that differ by day."""
    if targets.patterns:
        return Standard(Source.LISTED, targets.patterns)
    problem, grid = record.problem, record.grid or SlotGrid((), ())
    if share_on(grid, [problem.meetings[meeting].time for meeting in problem.to_place]) < _GRID_FITS and (
        commonest := commonest_patterns(problem)
    ):
        return Standard(Source.COMMONEST, commonest)
    return Standard(Source.SLOTS, grid=grid)


def commonest_patterns(problem: Problem) -> tuple[Pattern, ...]:
    """The times that at least one class in a hundred has."""
    taught = _taught(problem)
    counts = Counter(one for times in taught.values() for one in {(time.day, time.start, time.end) for time in times})
    least = max(_COMMON_SHARE * len(taught), _FEWEST_IN_A_PATTERN)
    return tuple(patterns_of(time for time, count in counts.items() if count >= least))


@dataclass(frozen=True)
class ClassTimes:
    klass: int
    is_in_prime_time: bool
    off_pattern: list[Pattern]


def class_times(problem: Problem, prime: Pattern, standard: Standard, weeks: TeachingWeeks) -> list[ClassTimes]:
    """Of the classes that need a room, by their meetings that do."""
    found = []
    for klass, times in _taught(problem).items():
        inside = whole = 0.0
        for time in times:
            share = weeks.share(time.day, weeks.of(time))
            whole += share * (time.end - time.start)
            if time.day in prime.days:
                inside += share * max(min(time.end, prime.end) - max(time.start, prime.start), 0)
        off = patterns_of((time.day, time.start, time.end) for time in times if not standard.holds(time))
        found.append(ClassTimes(klass, inside > 0 and round(2 * inside - whole, 6) >= 0, off))
    return found


def _taught(problem: Problem) -> dict[int, list[WeeklyTime]]:
    found = defaultdict(list)
    for meeting in problem.to_place:
        found[problem.class_of[meeting]].append(problem.meetings[meeting].time)
    return found
