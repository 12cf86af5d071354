"""A slot grid made from the times at which a term's classes meet."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence

from allocation.formats.records import SlotGrid
from solvers.problem import Problem
from solvers.times import WeeklyTime, clock

Slot = tuple[int, int]

_RARE = 0.005
"""A day or a pair of times that fewer of the meetings have is no part of the pattern."""
_WORKING_WEEK = 5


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
    return SlotGrid(tuple(sorted(days if len(days) >= _WORKING_WEEK else days | {*held.days})), _most_used(usual))


def _most_used(counts: dict[Slot, int]) -> tuple[Slot, ...]:
    """Slots cannot overlap, though a week's patterns do. These are the ones that together hold the most meetings."""
    slots = sorted(counts, key=lambda slot: slot[::-1])
    ends = [end for _start, end in slots]
    best: list[tuple[int, tuple[Slot, ...]]] = [(0, ())]
    for slot in slots:
        meetings, earlier = best[bisect_right(ends, slot[0])]
        best.append(max(best[-1], (meetings + counts[slot], (*earlier, slot)), key=lambda choice: choice[0]))
    return best[-1][1]


def slots_in_words(slots: Sequence[Slot]) -> str:
    return ", ".join(f"{clock(start)}–{clock(end)}" for start, end in slots)
