"""Which of a class's meetings became which, when their times have changed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from heapq import nlargest
from itertools import permutations
from math import perm
from operator import attrgetter

from solvers.times import WeeklyTime

Pairs = dict[int, int]
"""The old meeting for each new one."""

_DAY, _NEEDS, _ROOM, _WEEKS, _START, _LENGTH, _ORDER = 4.0, 3.0, 2.0, 2.0, 1.5, 1.0, 0.2
_CLEAR_LEAD = 2.5
_MOST_TRIED = 720
_MOST_OFFERED = 4
_MOST_COMPARED = 250_000


@dataclass(frozen=True, slots=True)
class Sketch:
    """What is known of a meeting. `needs` is None where the files do not say."""

    time: WeeklyTime
    needs: frozenset[str] | None = None
    room: str | None = None


Sketches = Mapping[int, Sketch]


def likeness(old: Sketch, new: Sketch) -> float:
    first, second = old.time, new.time
    score = _DAY * (first.day == second.day) + _LENGTH * (first.end - first.start == second.end - second.start)
    score += _START if first.start == second.start else -abs(first.start - second.start) / 1440
    if first.dates and second.dates:
        days, others = set(first.days_given), set(second.days_given)
        score += _WEEKS * len(days & others) / max(len(days | others), 1)
    elif first.weeks and second.weeks:
        score += _WEEKS * len(first.weeks & second.weeks) / len(first.weeks | second.weeks)
    elif first.weeks == second.weeks:
        score += _WEEKS
    if old.needs is not None and old.needs == new.needs:
        score += _NEEDS
    return score + _ROOM * (old.room is not None and old.room == new.room)


def at_same_times(old: Sketches, new: Sketches) -> Pairs:
    """Given alike, or else one as dates and the other as the weeks that those come to."""
    pairs = _with_equal(old, new, attrgetter("as_given"))
    if len(pairs) < min(len(old), len(new)):
        old, new = unpaired(old, new, pairs)
        pairs |= _with_equal({at: one for at, one in old.items() if not one.time.dates}, new, attrgetter("undated"))
    return pairs


def _with_equal(old: Sketches, new: Sketches, key: Callable[[WeeklyTime], WeeklyTime]) -> Pairs:
    waiting: dict[WeeklyTime, list[int]] = {}
    for index, sketch in old.items():
        waiting.setdefault(key(sketch.time), []).append(index)
    arriving: dict[WeeklyTime, list[int]] = {}
    for index, sketch in new.items():
        if (time := key(sketch.time)) in waiting:
            arriving.setdefault(time, []).append(index)
    pairs = {}
    for time, indices in arriving.items():
        if len(indices) == len(waiting[time]) == 1:
            pairs[indices[0]] = waiting[time][0]
        else:
            pairs |= pairings({one: old[one] for one in waiting[time]}, {one: new[one] for one in indices})[0]
    return pairs


def best_pairs(old: Sketches, new: Sketches) -> Pairs:
    pairs = at_same_times(old, new)
    return pairs | pairings(*unpaired(old, new, pairs))[0]


def unpaired(old: Sketches, new: Sketches, pairs: Pairs) -> tuple[Sketches, Sketches]:
    taken = set(pairs.values())
    return (
        {index: sketch for index, sketch in old.items() if index not in taken},
        {index: sketch for index, sketch in new.items() if index not in pairs},
    )


def pairings(old: Sketches, new: Sketches) -> list[Pairs]:
    """The likeliest way to pair as many as possible, judged as a whole, and then any that are nearly as likely."""
    olds, news = (sorted(side, key=lambda index: _in_week(side[index])) for side in (old, new))
    if not (olds and news) or len(olds) * len(news) > _MOST_COMPARED:
        return [dict(zip(news, olds, strict=False))]
    scores = {
        (second, first): likeness(old[first], new[second]) + _ORDER * (rank == other_rank)
        for rank, first in enumerate(olds)
        for other_rank, second in enumerate(news)
    }
    few, many = sorted((len(olds), len(news)))
    if perm(many, few) > _MOST_TRIED:
        ways = _greedy_and_its_swaps(scores)
    elif len(olds) >= len(news):
        ways = [dict(zip(news, chosen, strict=True)) for chosen in permutations(olds, few)]
    else:
        ways = [dict(zip(chosen, olds, strict=True)) for chosen in permutations(news, few)]

    def total(pairs: Pairs) -> float:
        return sum(map(scores.__getitem__, pairs.items()))

    best = nlargest(_MOST_OFFERED, ways, key=total)
    return [pairs for pairs in best if total(best[0]) - total(pairs) < _CLEAR_LEAD]


def _in_week(sketch: Sketch) -> tuple[int, int, int]:
    return sketch.time.day, sketch.time.start, min(sketch.time.weeks or [0])


def _greedy_and_its_swaps(scores: dict[tuple[int, int], float]) -> list[Pairs]:
    """For too many meetings to try every way. The swaps that cost least show whether there is any doubt."""
    pairs: Pairs = {}
    taken = set()
    for new, old in sorted(scores, key=scores.__getitem__, reverse=True):
        if new not in pairs and old not in taken:
            pairs[new] = old
            taken.add(old)

    def gain(swap: tuple[int, int]) -> float:
        one, other = swap
        before = scores[one, pairs[one]] + scores[other, pairs[other]]
        return scores[one, pairs[other]] + scores[other, pairs[one]] - before

    swaps = nlargest(_MOST_OFFERED, ((one, other) for one in pairs for other in pairs if one < other), key=gain)
    return [pairs, *(pairs | {one: pairs[other], other: pairs[one]} for one, other in swaps)]
