"""Which tight packing to shake next. Shaking the best one alone keeps leading back to it."""

from collections import Counter

from solvers.engine.prepared import Ints, Rank

LEEWAY, STALENESS = 0.01, 0.005
"""Shares of the cost: how much dearer the next packing may be, and what each visit adds to one."""
MOST_REPEATS = 15
"""After so many known packings in a row, shaking leads nowhere new from here."""


class Wander:
    """A walk among packings that tires of those it has seen. Their ranks stand for them."""

    def __init__(self, rank: Rank, rooms: Ints) -> None:
        self.rank, self.rooms = rank, rooms
        self._visits: Counter[Rank] = Counter()
        self._repeats = 0

    @property
    def is_stuck(self) -> bool:
        return self._repeats >= MOST_REPEATS

    def consider(self, rank: Rank, rooms: Ints) -> None:
        """When it is stuck, it takes any packing."""
        was_stuck = self.is_stuck
        self._repeats = self._repeats + 1 if self._visits[rank] and not was_stuck else 0
        self._visits.update({rank, self.rank})
        if was_stuck or self._weighed(rank) <= self._weighed(self.rank, 1 + LEEWAY):
            self.rank, self.rooms = rank, rooms

    def _weighed(self, rank: Rank, factor: float = 1) -> Rank:
        return rank._replace(cost=rank.cost * factor * (1 + STALENESS * self._visits[rank]))
