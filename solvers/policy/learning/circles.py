"""The usual places of a department, course or instructor, as at most two wishes: the favourites, and a wider circle.

The wider circle holds the favourites too, so one room can meet both. A place then saves a meeting a cost in proportion
to how likely the office was to choose it, and the cheapest allocation is the one expected to agree with it most.
"""

from collections.abc import Sequence
from itertools import accumulate, combinations, pairwise

from solvers.policy.learning.history import History, Use, classes_in, meetings_in
from solvers.policy.rule import Effect, OfficeRule, Selector


def circles(history: History, classes: Selector, uses: Sequence[Use], key: str) -> list[tuple[OfficeRule, float]]:
    """Each wish, without its cost, and how much larger a share of the classes each of its places had than the next."""
    counts, everywhere = history.counts(uses, key), len(history.places(key))
    total = classes_in(uses)
    shares = [count / total for _place, count in counts]
    found = []
    for end, gain in _steps(shares, everywhere):
        places = tuple(place for place, _count in counts[:end])
        evidence = meetings_in(uses, history.rooms_at(key, places))
        found.append((OfficeRule(Effect.USE, classes, {key: places}, evidence=evidence), gain))
    return found


def _steps(shares: list[float], everywhere: int) -> list[tuple[int, float]]:
    """Where to step down, and how far, to lie closest to the falling shares by least squares."""
    sums = [0, *accumulate(shares)]
    ends = [
        end for end, (one, after) in enumerate(pairwise([*shares, 0]), 1) if one > after + 1e-9 and end < everywhere
    ]

    if not ends:
        return []

    def levels(cuts: tuple[int, ...]) -> list[tuple[int, float]]:
        spans = pairwise((0, *cuts, everywhere))
        return [(end - start, (sums[min(end, len(shares))] - sums[start]) / (end - start)) for start, end in spans]

    def closeness(cuts: tuple[int, ...]) -> float:
        return sum(width * height**2 for width, height in levels(cuts))

    cuts = max(combinations(ends, min(len(ends), 2)), key=closeness)
    falls = [higher - lower for (_width, higher), (_next, lower) in pairwise(levels(cuts))]
    return list(zip(cuts, falls, strict=True))
