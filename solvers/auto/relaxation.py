"""Drives the Lagrangian relaxation: a floor for any term, and prices that tell which rooms are worth a thought."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.auto.markets import new_market
from solvers.engine.prepared import Floats, Ints, Lists, Tables
from solvers.kernels.relaxation import BLEND, FLOOR, PATIENCE, STEP, TRIES_LEFT, haggle
from solvers.problem import NO_ROOM

STALLED_STEP = 0.01
"""Times the blend. With a step this short, the search starts again with a longer one and half the blend."""
SETTLED_BLEND = 0.01
"""Below this, further rounds raise the floor by less than a hundredth of a percent."""
OVERSHOOT = 0.02
"""The steps aim a little above the best cost, or they would vanish as the floor nears it."""
RUNAWAY = 1e9
"""In usual prices for each meeting: a floor that no allocation's cost comes near."""
ROUNDING = 1e-11
"""Of all that is added up for a floor: more than floats can lose."""


class Shortlist(NamedTuple):
    """Some rooms for each meeting, and by class whether its meetings keep together.

    Any allocation that it does not hold costs at least `floor_outside`.
    """

    rooms: Lists
    together: NDArray[np.bool_]
    floor_outside: float


class Relaxation:
    """For allocations that leave out at most `unplaced` meetings, counted by importance.

    `cost` is about that of a good allocation. With `links`, it sees the profiles' costs, and is slower.
    """

    def __init__(self, tables: Tables, unplaced: int, cost: float, links: list[list[list[int]]] | None = None) -> None:
        self.tables, self.unplaced = tables, unplaced
        self.market = new_market(tables, unplaced, cost, links or [])

    def take_prices(self, other: "Relaxation") -> None:
        """Begin where one without links has ended, with each profile's penalties spread over its links."""
        market = self.market
        lines = market.tried[:-1].reshape(market.room_price.shape)
        lines[: self.tables.moment_count], market.tried[-1] = other.prices, other.market.best[-1]
        for profile, (first, last) in enumerate(pairwise(market.link_starts.tolist())):
            lines[first:last] = self.tables.preference[profile] / max(last - first, 1)

    @property
    def floor(self) -> float:
        if self.has_run_away:
            return -np.inf
        floor, best = float(self.market.totals[FLOOR]), self.market.best
        return floor - ROUNDING * (abs(floor) + float(best @ np.maximum(self.market.supply, 1)))

    @property
    def has_run_away(self) -> bool:
        """When more meetings must be left out than it allows, prices rise without end, and mean nothing."""
        return not abs(self.market.totals[FLOOR]) < RUNAWAY * self.market.usual_price * len(self.tables.kind)

    @property
    def is_settled(self) -> bool:
        return bool(self.market.totals[BLEND] < SETTLED_BLEND)

    def improve(self, cost: float, rounds: int) -> None:
        totals = self.market.totals
        target = max(cost, float(totals[FLOOR]))
        haggle(self.tables, self.market, target + OVERSHOOT * (abs(target) or self.tables.change_cost), rounds)
        if totals[STEP] < STALLED_STEP * totals[BLEND]:
            totals[STEP], totals[BLEND], totals[TRIES_LEFT] = totals[BLEND], totals[BLEND] / 2, PATIENCE

    @property
    def prices(self) -> Floats:
        """By moment and part."""
        return self._by_line[: self.tables.moment_count]

    @property
    def meeting_prices(self) -> Floats:
        """By meeting and room."""
        parts, lines, by_line = self.tables.parts, self.market.lines, self._by_line.copy()
        by_line[: self.tables.moment_count] = np.add.reduceat(self.prices[:, parts.items], parts.starts[:-1], axis=1)
        return np.add.reduceat(by_line[lines.items], lines.starts[:-1])

    @property
    def rooms(self) -> Ints:
        """Each class whole in its cheapest room, prices included, or NO_ROOM if none holds it. They may clash."""
        tables = self.tables
        together = self.market.together + np.add.reduceat(self.meeting_prices, tables.class_starts[:-1])
        rooms = np.where(np.isfinite(together).any(axis=1), together.argmin(axis=1), NO_ROOM)
        return rooms[tables.class_of].astype(np.int32)

    @property
    def _by_line(self) -> Floats:
        return self.market.best[:-1].reshape(self.market.room_price.shape)


class Regrets:
    """By how much each choice would raise the floor of complete allocations, at the best prices found."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.tables = tables = relaxation.tables
        self.floor, market, starts = relaxation.floor, relaxation.market, tables.class_starts[:-1]
        prices, sizes = relaxation.meeting_prices, np.diff(tables.class_starts)
        alone = tables.seat_cost[tables.kind] + prices + (market.preference / sizes[:, None])[tables.class_of]
        least = alone.min(axis=1)
        together = market.together + np.add.reduceat(prices, starts)
        apart = np.where(sizes > 1, np.add.reduceat(least, starts) + tables.change_cost, np.inf)
        best = np.minimum(together.min(axis=1), apart)
        self.together: Floats = together - best[:, None]  # by class and room
        self.apart: Floats = alone + ((apart - best)[tables.class_of] - least)[:, None]  # by meeting and room

    def allowance_for(self, choices: int) -> float:
        """The regret within which there are about so many choices."""
        regrets = np.concatenate([self.together[np.isfinite(self.together)], self.apart[np.isfinite(self.apart)]])
        return float(np.partition(regrets, choices)[choices]) if choices < len(regrets) else np.inf

    def shortlist(self, allowance: float, start: Ints) -> Shortlist:
        """The choices whose regret is within the allowance, and those of `start`, which places every meeting."""
        tables, starts = self.tables, self.tables.class_starts[:-1]
        assert NO_ROOM not in start
        together = (self.together <= allowance) & np.isfinite(self.together)
        apart = (self.apart <= allowance) & np.isfinite(self.apart)
        changing = np.minimum.reduceat(start, starts) != np.maximum.reduceat(start, starts)
        changing |= np.logical_or.reduceat(apart.any(axis=1), starts)
        chosen = together[tables.class_of] | apart
        chosen[np.arange(len(start)), start] = True
        outside = min(self.together[~together].min(initial=np.inf), self.apart[~apart].min(initial=np.inf))
        return Shortlist(Lists.of([np.flatnonzero(row).tolist() for row in chosen]), ~changing, self.floor + outside)
