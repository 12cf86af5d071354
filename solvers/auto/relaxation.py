"""Drives the Lagrangian relaxation: a floor for any term, and prices that tell which rooms are worth a thought."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.engine.prepared import Floats, Ints, Lists, Tables
from solvers.kernels.relaxation import BLEND, FLOOR, PATIENCE, STEP, TRIES_LEFT, Market, haggle
from solvers.problem import NO_ROOM

FIRST_STEP, FIRST_BLEND = 1.0, 0.1
STALLED_STEP = 0.01
"""Times the blend. With a step this short, the search starts again with a longer one and half the blend."""
SETTLED_BLEND = 0.01
"""Below this, further rounds raise the floor by less than a hundredth of a percent."""
OVERSHOOT = 0.02
"""The steps aim a little above the best cost, or they would vanish as the floor nears it."""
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
    """For allocations that leave out at most `unplaced` meetings, counted by importance."""

    def __init__(self, tables: Tables, unplaced: int) -> None:
        self.tables, self.market = tables, _new_market(tables, unplaced)

    @property
    def floor(self) -> float:
        floor = float(self.market.totals[FLOOR])
        return floor - ROUNDING * (abs(floor) + float(self.market.best @ self.market.supply))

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
        return self.market.best[:-1].reshape(self.tables.moment_count, self.tables.room_count)


class Regrets:
    """By how much each choice would raise the floor of complete allocations, at the best prices found."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.tables = tables = relaxation.tables
        self.floor, market, starts = relaxation.floor, relaxation.market, tables.class_starts[:-1]
        by_moment = np.add.reduceat(relaxation.prices[:, tables.parts.items], tables.parts.starts[:-1], axis=1)
        prices = np.add.reduceat(by_moment[tables.moments.items], tables.moments.starts[:-1])
        sizes = np.diff(tables.class_starts)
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


def _shared_preference(tables: Tables) -> Floats:
    """By class and room. A profile pays once for a room, however many of its classes use it, so each bears a share."""
    preference = np.zeros((len(tables.class_starts) - 1, tables.room_count))
    for profile, penalties in enumerate(tables.preference):
        classes = tables.classes.at(profile)
        preference[classes] += penalties / len(classes)
    return preference


def _new_market(tables: Tables, unplaced: int) -> Market:
    starts, sizes = tables.class_starts[:-1], np.diff(tables.class_starts)
    preference = _shared_preference(tables)
    seats = tables.seat_cost[tables.kind]
    together = np.add.reduceat(seats, starts) + preference
    ends = tables.moments.starts[tables.class_starts].tolist()
    moments = [tuple(sorted(tables.moments.items[first:last].tolist())) for first, last in pairwise(ends)]
    together[[len(set(own)) < len(own) for own in moments]] = np.inf  # Two of its meetings overlap.
    patterns = {own: number for number, own in enumerate(dict.fromkeys(moments))}
    least_apart = np.add.reduceat(seats.min(axis=1), starts) + preference.min(axis=1) + tables.change_cost
    supply = np.ones(tables.moment_count * tables.room_count + 1)
    supply[-1] = unplaced
    return Market(
        together=together,
        by_cost=np.argsort(together, axis=1, kind="stable").astype(np.int32),
        pattern=np.array([patterns[own] for own in moments], np.int32),
        moments=Lists.of(list(patterns)),
        preference=preference,
        least_apart=np.full(len(starts), -np.inf) if unplaced else np.where(sizes > 1, least_apart, np.inf),
        supply=supply,
        best=np.zeros_like(supply),
        tried=np.zeros_like(supply),
        excess=np.zeros_like(supply),
        usual_excess=np.zeros_like(supply),
        room_price=np.zeros((tables.moment_count, tables.room_count)),
        pattern_price=np.zeros((len(patterns), tables.room_count)),
        row=np.zeros(tables.room_count),
        rooms=np.zeros(len(tables.kind), np.int32),
        totals=np.array([-np.inf, FIRST_STEP, FIRST_BLEND, 0]),
    )
