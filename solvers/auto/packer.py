"""Drives the tabu search that keeps classes in one room."""

from collections.abc import Callable, Iterator

import numpy as np

from solvers.auto.budget import BATCHES_PER_LOOK, Budget
from solvers.engine.prepared import Floats, Ints, Lists, Tables
from solvers.kernels.jit import Dice
from solvers.kernels.lanes import new_table
from solvers.kernels.packing import FEWEST, NOISE_LENGTH, Packing, book_all, unclash
from solvers.problem import NO_ROOM

BIAS = 0.3
"""In clashes: what a class pays for a poorly fitting room. It keeps the large rooms for those that need them."""
USUAL_QUANTILE, WORST_FIT = 0.75, 1.5
"""A poor fit is measured against the usual regret, and capped so that BIAS times it stays under half a clash."""
NOISE = 0.5
"""In clashes. It breaks ties, and even with the bias it cannot outweigh a whole clash."""
PRICED_BIAS, WORST_PRICED_FIT = 0.8, 3
"""In clashes, for each usual cost of a class, and at most. Prices know which rooms are scarce, so they may say more."""
LAST_STEP = 2**23
"""Steps are compared as float32, which counts exactly only so far."""


class Packer:
    """Packs the meetings that have a room in `start`."""

    def __init__(self, tables: Tables, start: Ints, dice: Dice) -> None:
        self.tables, self.meetings = tables, len(start)
        self.units = list(_units(tables, start))
        self.packing = _new_packing(tables, self.units, start, dice)
        book_all(tables, self.packing)
        self._step = 1

    def follow(self, prices: Floats, usual_cost: float) -> None:
        """Judge rooms with the relaxation's prices, by meeting and room. That packs sooner, and at a lower cost."""
        costs = self.tables.seat_cost[self.tables.kind] + prices
        for unit, bias in zip(self.units, self.packing.bias[:, : self.tables.room_count], strict=True):
            own = costs[unit].sum(axis=0)
            capped = np.minimum(PRICED_BIAS * (own - own.min()) / usual_cost, WORST_PRICED_FIT)
            bias[:] = np.where(np.isfinite(own), capped, np.inf)

    @property
    def clashes(self) -> int:
        """The fewest so far."""
        return int(self.packing.counts[FEWEST])

    def take(self, steps: int) -> None:
        if self._step > LAST_STEP:
            self.packing.barred[:] -= self._step
            self._step = 0
        unclash(self.tables, self.packing, self._step, steps)
        self._step += steps

    def pack(self, budget: Budget, share: float, enough: Callable[[], bool]) -> Ints:
        """The rooms with the fewest clashes, after a share of the budget or as soon as there are none."""
        for number, (_done, steps) in enumerate(budget.batches(share)):
            self.take(steps)
            if not self.clashes or (number % BATCHES_PER_LOOK == 0 and enough()):
                break
        rooms = np.full(self.meetings, NO_ROOM, np.int32)
        for unit, room in zip(self.units, self.packing.best_rooms, strict=True):
            rooms[unit] = room
        return rooms


def _units(tables: Tables, start: Ints) -> Iterator[list[int]]:
    """Each class's meetings, parted only where they overlap or no one room fits them all."""
    fits = np.isfinite(tables.seat_cost)
    for first, last in zip(tables.class_starts[:-1], tables.class_starts[1:], strict=True):
        units: list[tuple[list[int], np.ndarray, set[int]]] = []
        for meeting in range(first, last):
            if start[meeting] == NO_ROOM:
                continue
            rooms, moments = fits[tables.kind[meeting]], tables.moments.at(meeting)
            for members, common, busy in units:
                if busy.isdisjoint(moments) and (common & rooms).any():
                    members.append(meeting)
                    common &= rooms
                    busy.update(moments)
                    break
            else:
                units.append(([meeting], rooms.copy(), set(moments)))
        yield from (members for members, _common, _busy in units)


def _new_packing(tables: Tables, units: list[list[int]], start: Ints, dice: Dice) -> Packing:
    count = tables.room_count
    regret = tables.seat_cost - tables.seat_cost.min(axis=1, keepdims=True)
    fits = np.isfinite(regret)
    usual_regret = np.quantile(regret[fits], USUAL_QUANTILE) or 1
    waste = np.where(fits, np.minimum(regret / usual_regret, WORST_FIT), np.inf)
    bias, barred = new_table(len(units), count, np.inf), new_table(len(units), count)
    rooms = np.zeros(len(units), np.int32)
    for number, unit in enumerate(units):
        bias[number, :count] = BIAS * waste[tables.kind[unit]].mean(axis=0)
        fitting_starts = [room for room in start[unit] if bias[number, room] < np.inf]
        rooms[number] = fitting_starts[0] if fitting_starts else bias[number].argmin()
    barred[np.arange(len(units)), rooms] = np.inf
    noise = new_table(1, NOISE_LENGTH + bias.shape[1])
    noise[:] = NOISE * np.random.default_rng(dice).random(noise.shape)
    return Packing(
        moments=Lists.of([[moment for meeting in unit for moment in tables.moments.at(meeting)] for unit in units]),
        bias=bias,
        noise=noise,
        barred=barred,
        rooms=rooms,
        blocked=new_table(tables.moment_count, count),
        holder=np.zeros((tables.moment_count, count), np.int32),
        suspects=np.zeros(len(units) + 1, np.int32),
        is_suspect=np.zeros(len(units), np.int32),
        prices=new_table(2, count),
        best_rooms=rooms.copy(),
        counts=np.zeros(3, np.int64),
        dice=dice,
    )
