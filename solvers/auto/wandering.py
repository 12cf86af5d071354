"""Which tight packing to shake next. Shaking the best one alone keeps leading back to it."""

from collections import Counter

from solvers.engine.prepared import Ints, Rank

LEEWAY, STALENESS = 0.01, 0.005
"""Shares of the cost: how much dearer the next packing may be, and what each visit adds to one."""


class Wander:
    """A walk among packings that tires of those it has seen. Their ranks stand for them."""

    def __init__(self, rank: Rank, rooms: Ints) -> None:
        self.rank, self.rooms = rank, rooms
        self._visits: Counter[Rank] = Counter()

    def consider(self, rank: Rank, rooms: Ints) -> None:
        self._visits.update({rank, self.rank})
        if self._weighed(rank) <= self._weighed(self.rank, 1 + LEEWAY):
            self.rank, self.rooms = rank, rooms

    def _weighed(self, rank: Rank, factor: float = 1) -> Rank:
        return rank._replace(cost=rank.cost * factor * (1 + STALENESS * self._visits[rank]))
