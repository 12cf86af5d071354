"""The week cut into moments, so that nobody needs a table of all pairs of meetings.

A moment is a maximal set of times that all run at one instant of one week. Two times overlap exactly when
they share a moment.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from solvers.times import WeeklyTime


def moments_of(times: Iterable[WeeklyTime]) -> list[list[WeeklyTime]]:
    """The moments among these times, day by day."""
    by_day: dict[int, list[WeeklyTime]] = defaultdict(list)
    for time in dict.fromkeys(times):
        by_day[time.day].append(time)
    found = []
    for _day, today in sorted(by_day.items()):
        today.sort(key=lambda time: (time.start, time.end))
        groups = {group for week in _distinct_weeks(today) for group in _sweep(today, week)}
        found += [[today[index] for index in group] for group in sorted(_maximal(groups))]
    return found


def moments_by_position(times: Sequence[WeeklyTime]) -> tuple[list[list[int]], int]:
    """For each of the times, the numbers of its moments; and how many moments there are."""
    moments = moments_of(times)
    of_time: dict[WeeklyTime, list[int]] = defaultdict(list)
    for number, moment in enumerate(moments):
        for time in moment:
            of_time[time].append(number)
    return [of_time[time] for time in times], len(moments)


def _distinct_weeks(times: Sequence[WeeklyTime]) -> set[tuple[int, ...]]:
    """The different selections of the times that some week holds."""
    always = [index for index, time in enumerate(times) if not time.weeks]
    by_week: dict[int, list[int]] = defaultdict(list)
    for index, time in enumerate(times):
        for week in time.weeks or ():
            by_week[week].append(index)
    return {tuple(sorted(always + some)) for some in by_week.values()} or {tuple(always)}


def _sweep(times: Sequence[WeeklyTime], week: Sequence[int]) -> Iterator[tuple[int, ...]]:
    running: list[int] = []
    first_end = 0
    for index in week:
        time = times[index]
        if running and first_end <= time.start:
            yield tuple(running)
            running = [other for other in running if times[other].end > time.start]
            first_end = min((times[other].end for other in running), default=0)
        first_end = min(first_end, time.end) if running else time.end
        running.append(index)
    yield tuple(running)


def _maximal(groups: Iterable[tuple[int, ...]]) -> Iterator[tuple[int, ...]]:
    holders: dict[int, int] = defaultdict(int)
    for number, group in enumerate(sorted(groups, key=len, reverse=True)):
        supersets = -1
        for member in group:
            supersets &= holders[member]
        if not supersets:
            for member in group:
                holders[member] |= 1 << number
            yield group
