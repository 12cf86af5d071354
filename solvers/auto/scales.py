"""What an allocation tells about the problem: how hot to anneal, and whether rooms are tight."""

import numpy as np

from solvers.auto.relaxation import Relaxation
from solvers.engine.prepared import Ints, Rank, Tables
from solvers.problem import NO_ROOM

USUAL_QUANTILE, OUTLIER_FACTOR = 0.75, 4
"""A regret counts for at most so many times the usual one, or a few meetings in dear rooms would set the heat."""
CHANGE_OVER_FALLBACK = 50
"""When nothing else costs, a class is taken to bear this fraction of a room change: half the limit below."""
CHANGES_DOMINATE, CHANGE_OVER_HOTTEST = 5, 25
"""Where a room change costs over 5 times what a class bears, the temperature stays under a 25th of it.

Any hotter and classes would split at random, which is slow to undo. Both are tuned.
"""
ROUNDING = 1e-9
"""A share of the cost that is only what subtracting floats leaves behind."""
GUIDED_HEAT, MOST_COOLING = 3, 100
"""With prices to guide it, the search needs only so many times each class's share of the gap to the floor.

That may be up to MOST_COOLING times colder than without. Any colder and it could not cross the smallest costs.
"""


class Scales:
    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.priced: Relaxation | None = None
        self.guide: Relaxation | None = None  # The same, where it sees nearly all of the cost.
        self.packable: Ints | None = None  # An allocation that tabu search rids of nearly all its room changes.
        self._cheapest = tables.seat_cost.min(axis=1)[tables.kind]
        fits = np.packbits(np.isfinite(tables.seat_cost), axis=1)
        common = np.bitwise_and.reduceat(fits[tables.kind], tables.class_starts[:-1])
        self._forced_changes = int(np.count_nonzero(~common.any(axis=1)))
        self.least_cost = float(self._cheapest.sum()) + tables.change_cost * self._forced_changes

    def changes(self, rooms: Ints) -> int:
        placed = rooms != NO_ROOM
        classes = self.tables.class_of[placed].astype(np.int64)
        class_room_pairs = np.unique(classes * self.tables.room_count + rooms[placed])
        return len(class_room_pairs) - len(np.unique(classes))

    def avoidable_changes(self, rooms: Ints) -> int:
        """Room changes, less one for each class whose meetings have no room in common."""
        return max(self.changes(rooms) - self._forced_changes, 0)

    def without_changes(self, rank: Rank, rooms: Ints) -> float:
        """The cost, less the room changes that a better allocation might save."""
        return rank.cost - self.tables.change_cost * self.avoidable_changes(rooms)

    def unseen_cost(self, rank: Rank, rooms: Ints) -> float:
        """What the relaxation leaves out: distances, ties, and penalties that several classes share."""
        tables, placed = self.tables, rooms != NO_ROOM
        seen = tables.seat_cost[tables.kind[placed], rooms[placed]].sum() + tables.change_cost * self.changes(rooms)
        for profile in np.flatnonzero(np.diff(tables.classes.starts) == 1):
            klass = tables.classes.items[tables.classes.starts[profile]]
            own = rooms[tables.class_starts[klass] : tables.class_starts[klass + 1]].tolist()
            seen += sum(tables.preference[profile, room] for room in set(own) - {NO_ROOM})
        return rank.cost - float(seen)

    def temperature(self, rank: Rank, rooms: Ints) -> float:
        usual = self._usual_temperature(rank, rooms)
        if (guide := self.guide) is None:
            return usual
        gap = (self.without_changes(rank, rooms) - guide.floor) / (len(self.tables.class_starts) - 1)
        return usual if gap < 0 else min(usual, max(GUIDED_HEAT * gap, usual / MOST_COOLING))

    def _usual_temperature(self, rank: Rank, rooms: Ints) -> float:
        """The cost that a class typically bears because of the others. Allocations take shape just below it.

        Room changes and other rare, large costs are left out: the weights on clashes deal with those.
        """
        tables, placed = self.tables, rooms != NO_ROOM
        seats = tables.seat_cost[tables.kind[placed], rooms[placed]]
        regrets = seats - self._cheapest[placed]  # What each meeting pays over its cheapest room.
        usual = 0
        if len(regrets):
            usual = np.minimum(regrets, OUTLIER_FACTOR * np.quantile(regrets, USUAL_QUANTILE)).sum()
        profiles = rank.cost - seats.sum() - tables.change_cost * self.changes(rooms)
        classes = len(tables.class_starts) - 1
        for borne in (usual + profiles, regrets.sum(), tables.change_cost * classes / CHANGE_OVER_FALLBACK):
            if borne > ROUNDING * abs(rank.cost):
                typical = float(borne) / classes
                if tables.change_cost > CHANGES_DOMINATE * typical:
                    return min(typical, tables.change_cost / CHANGE_OVER_HOTTEST)
                return typical
        return 1
