"""What an allocation tells about the problem: how hot to anneal, and whether rooms are tight."""

import numpy as np

from solvers.engine.prepared import Ints, Rank, Tables
from solvers.problem import NO_ROOM


class Scales:
    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self._cheapest = tables.seat_cost.min(axis=1)[tables.kind]
        fits = np.packbits(np.isfinite(tables.seat_cost), axis=1)
        common = np.bitwise_and.reduceat(fits[tables.kind], tables.class_starts[:-1])
        self._forced_changes = int(np.count_nonzero(~common.any(axis=1)))
        self.least_cost = float(self._cheapest.sum()) + tables.change_cost * self._forced_changes

    def changes(self, rooms: Ints) -> int:
        placed = rooms != NO_ROOM
        classes = self.tables.class_of[placed].astype(np.int64)
        return len(np.unique(classes * len(self.tables.distance) + rooms[placed])) - len(np.unique(classes))

    def avoidable_changes(self, rooms: Ints) -> int:
        """Room changes, less one for each class whose meetings have no room in common."""
        return max(self.changes(rooms) - self._forced_changes, 0)

    def temperature(self, rank: Rank, rooms: Ints) -> float:
        """The cost that a class typically bears because of the others. Allocations take shape just below it.

        Room changes and other rare, large costs are left out: the weights on clashes deal with those.
        """
        tables, placed = self.tables, rooms != NO_ROOM
        seats = tables.seat_cost[tables.kind[placed], rooms[placed]]
        regrets = seats - self._cheapest[placed]
        usual = np.minimum(regrets, 4 * np.quantile(regrets, 0.75)).sum() if len(regrets) else 0
        profiles = rank.cost - seats.sum() - tables.change_cost * self.changes(rooms)
        classes = len(tables.class_starts) - 1
        for borne in (usual + profiles, regrets.sum(), tables.change_cost * classes / 50):
            if borne > 1e-9 * abs(rank.cost):
                typical = float(borne) / classes
                # Any hotter and classes would split at random, which is slow to undo.
                return min(typical, tables.change_cost / 25) if tables.change_cost > 5 * typical else typical
        return 1
