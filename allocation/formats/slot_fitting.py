"""A slot grid made from the times at which a term's classes meet."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from allocation.formats.records import SlotGrid
from solvers.clock_face import span_shown
from solvers.problem import Problem
from solvers.times import MINUTES_PER_DAY, WeeklyTime

Slot = tuple[int, int]

_RARE = 0.005
"""A day or a pair of times that fewer of the meetings have is no part of the pattern."""
_WORKING_WEEK = 5
_SHORTEST_SLOT = 45
_LONGEST_BREAK = 15


def times_taught(problem: Problem) -> list[WeeklyTime]:
    return [meeting.time for meeting in problem.meetings]


def share_on(grid: SlotGrid, times: Sequence[WeeklyTime]) -> float:
    """Of these times, those that start with a slot and end with one."""
    starts, ends = {start for start, _end in grid.slots}, {end for _start, end in grid.slots}
    return sum(time.start in starts and time.end in ends for time in times) / max(len(times), 1)


def fitted_grid(times: Sequence[WeeklyTime], held: SlotGrid) -> SlotGrid | None:
    """None without times. A few weekdays may be only part of the week, so they are added to those `held`."""
    if not times:
        return None
    least = _RARE * len(times)
    days = {day for day, count in Counter(time.day for time in times).items() if count >= least}
    counts = Counter((time.start, time.end) for time in times)
    usual = {slot: count for slot, count in counts.items() if count >= least} or counts
    slots = _with_long_meetings(_most_used(usual), usual)
    return SlotGrid(tuple(sorted(days if len(days) >= _WORKING_WEEK else days | {*held.days})), slots)


def _most_used(counts: dict[Slot, int]) -> tuple[Slot, ...]:
    """Slots cannot overlap, though a week's patterns do. These are the ones that together hold the most meetings."""
    slots = sorted(counts, key=lambda slot: slot[::-1])
    ends = [end for _start, end in slots]
    best: list[tuple[int, tuple[Slot, ...]]] = [(0, ())]
    for slot in slots:
        meetings, earlier = best[bisect_right(ends, slot[0])]
        best.append(max(best[-1], (meetings + counts[slot], (*earlier, slot)), key=lambda choice: choice[0]))
    return best[-1][1]


def _with_long_meetings(slots: tuple[Slot, ...], counts: dict[Slot, int]) -> tuple[Slot, ...]:
    """Where meetings run on past a slot and no other follows, as afternoon labs do, one more lasts until most end."""
    breaks = Counter(later[0] - earlier[1] for earlier, later in pairwise(slots))
    pause = next((minutes for minutes, _count in breaks.most_common() if minutes <= _LONGEST_BREAK), 0)
    found = list(slots)
    for (_start, free), (taken, _end) in pairwise((*slots, (MINUTES_PER_DAY, MINUTES_PER_DAY))):
        while True:
            ends: Counter[int] = Counter()
            for (start, end), count in counts.items():
                if start < free and free + pause + _SHORTEST_SLOT <= end <= taken:
                    ends[end] += count
            if not ends:
                break
            found.append((free + pause, max(sorted(ends), key=ends.__getitem__)))
            free = found[-1][1]
    return tuple(sorted(found))


def slots_in_words(slots: Sequence[Slot]) -> str:
    return ", ".join(span_shown(start, end) for start, end in slots)
