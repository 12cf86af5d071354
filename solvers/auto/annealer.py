"""Drives the annealing kernel through a schedule."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from solvers.auto.budget import BATCHES_PER_LOOK, Budget
from solvers.auto.schedules import SHAPE, Scale, Schedule
from solvers.engine.contested import crux_of
from solvers.engine.prepared import Floats, Ints, Rank
from solvers.engine.run import Run, never
from solvers.kernels.jit import Dice
from solvers.kernels.room_prices import new_scratch
from solvers.kernels.state import CLASHES, COST, MOVED, UNPLACED, Costs, arrange, new_state, recount_profile_prices
from solvers.kernels.sweeps import HEAVIEST_CLASH, Parameters, Record, reweigh, sweep
from solvers.kernels.tally import rank_of
from solvers.problem import NO_ROOM

RECOUNT_SWEEPS = 100
"""Running totals in float32 drift, so they are counted afresh this often."""
FASTEST_RISE = 0.5
"""The most that a weight grows at once. Any faster and it would leap past the price that just clears its clash."""
LEAST_GAIN = 1e-6
"""Of the temperature scale. A record that gains less is rounding, and not worth settling."""
CONTESTED_CLASH = 0.9
"""In unplaced meetings: a clash's first weight where rooms are short. Just under 1, a meeting may still push in."""
SQUEEZED_CLASH = 2
"""In unplaced meetings: the least weight after the squeeze. Over 1, leaving a meeting out beats any clash."""
MELTED = 0.3
"""The share of a cooling after which its record owes nothing to its start."""
SPLITTING_REACH = 10
"""When a room change costs under so many temperatures, splits may pay, so lone meetings step as often as classes."""


class Annealer:
    def __init__(self, run: Run, budget: Budget, costs: Costs, dice: Dice) -> None:
        self.run, self.tables, self.budget = run, run.tables, budget
        self.state, self.scratch = new_state(run.tables, costs, dice), new_scratch(run.tables)
        self.record = Record(np.zeros_like(self.state.rooms), np.full(3, np.inf), np.zeros(1, np.int64))
        self._next_class, self._recounted = 0, 0
        self._early_result: Rank | None = None

    def rooms(self) -> Ints:
        """As they are now, clashes and all."""
        return np.where(self.state.rooms < self.tables.room_count, self.state.rooms, NO_ROOM).astype(np.int32)

    @property
    def result(self) -> Rank | None:
        """The best that the last cooling passed through without a clash."""
        unplaced, moved, cost = self.record.totals.tolist()
        return Rank(int(unplaced), int(moved), cost) if cost < math.inf else None

    @property
    def fresh_result(self) -> Rank | None:
        """The same, unless it is only the start, as in full rooms where the first sweep changes nothing."""
        return None if self.result == self._early_result else self.result

    def value_cells(self, prices: Floats | float) -> None:
        """With a clash priced just above what its cell is worth, classes pass each other at a far lower temperature."""
        self.state.worth[:, : self.tables.room_count] = prices

    def anneal(
        self, start: Ints, share: float, schedule: Schedule, scale: float, enough: Callable[[], bool] = never
    ) -> None:
        """Cool once, for a share of the budget or until `enough`. The run is offered the best on the way."""
        state, record = self.state, self.record
        arrange(self.tables, state, start)
        if self.run.is_over:
            return
        record.totals[:], self._early_result = np.inf, None
        state.weight[:] = state.worth + schedule.first_weight * schedule.temperatures[0] * scale
        # Where there are too few rooms a clash has nowhere to go, so it is dear there from the start.
        crux = crux_of(self.tables, start)
        short = self._cells_of(crux) if crux.any() and schedule.scale == Scale.CLASS_COST else None
        is_held = self.run.places_most or not schedule.seeks_rooms
        for number, (done, steps) in enumerate(self.budget.batches(share)):
            parameters = self._parameters(schedule, scale, done, self.budget.sweeps_in(share))
            if number % BATCHES_PER_LOOK == 0:
                unplaced, moved, cost = record.totals
                if (unplaced, moved, cost + LEAST_GAIN * scale) < self.run.best_rank:
                    self.run.offer(record.rooms)
                if enough():
                    break
                if short is not None and (is_held or number == 0):
                    state.weight[short] = state.costs.unplaced * (HEAVIEST_CLASH if is_held else CONTESTED_CLASH)
                reweigh(self.tables, state, parameters)
            self._sweep(parameters, steps)
            if done < MELTED:
                self._early_result = self.result
        self._hand_in(start, crux)

    def _hand_in(self, start: Ints, crux: NDArray[np.bool_]) -> None:
        state, record = self.state, self.record
        found = [record.rooms] if record.totals[COST] < np.inf else []
        if tuple(state.totals[:CLASHES]) < tuple(record.totals):
            found.append(self.rooms())
        for rooms in found:
            rank, rooms = self.run.offer(rooms)
            if rank.unplaced > self.run.best_rank.unplaced and not self.run.is_over:
                # Go back to the start where rooms are contested, and keep what was gained elsewhere.
                undone = crux | crux_of(self.tables, rooms)
                self.run.offer(np.where(undone, start, rooms), first=undone)

    def _cells_of(self, meetings: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The cells that these meetings could take."""
        tables = self.tables
        cells: NDArray[np.bool_] = np.zeros(self.state.weight.shape, bool)
        fits = np.isfinite(tables.seat_cost)
        owners = np.repeat(np.arange(len(meetings)), np.diff(tables.moments.starts))
        chosen = meetings[owners]
        moments, kinds = tables.moments.items[chosen], tables.kind[owners[chosen]]
        for moment in np.unique(moments):
            cells[moment, : fits.shape[1]] = fits[np.unique(kinds[moments == moment])].any(axis=0)
        return cells

    def _parameters(self, schedule: Schedule, scale: float, done: float, sweeps: float) -> Parameters:
        temperature = scale * math.exp(np.interp(done, (0, schedule.turn, 1), np.log(schedule.temperatures)))
        least = schedule.least_weight * temperature
        squeezed = SQUEEZED_CLASH * float(self.state.costs.unplaced)
        squeeze_done = float(np.interp(done, schedule.squeeze, (0, 1)))
        least *= (squeezed / least) ** squeeze_done
        rise = min(max(schedule.rise, schedule.rises / max(sweeps, 1)), FASTEST_RISE)
        early, late = schedule.clashing
        clashing = early * (late / early) ** done if done < schedule.ratchet else 0
        periods = schedule.periods
        if self.tables.change_cost < SPLITTING_REACH * temperature:
            periods = periods._replace(meeting=periods.whole_class)
        if rise * periods.reweigh > FASTEST_RISE:
            periods = periods._replace(reweigh=1)
        factor = (1 + rise) ** periods.reweigh
        return Parameters(
            temperature=np.float32(temperature),
            least_weight=np.float32(least),
            rise=np.float32(factor),
            fall=np.float32(factor**-clashing),
            links=schedule.links,
            periods=np.array(periods, np.int64),
        )

    def _sweep(self, parameters: Parameters, steps: int) -> None:
        sweep(self.tables, self.state, self.scratch, parameters, self.record, self._next_class, steps)
        self._next_class = (self._next_class + steps) % self.budget.classes
        if self.record.sweeps[0] > self._recounted + RECOUNT_SWEEPS:
            self._recount()

    def _recount(self) -> None:
        recount_profile_prices(self.tables, self.state)
        self.state.totals[[UNPLACED, MOVED, COST]] = rank_of(self.tables, self.rooms())
        self._recounted = int(self.record.sweeps[0])

    def warm_up(self) -> None:
        """Call each kernel once."""
        parameters = self._parameters(SHAPE, 1, 0, 1)
        arrange(self.tables, self.state, self.rooms())
        reweigh(self.tables, self.state, parameters)
        self._sweep(parameters, 1)
        self._recount()
