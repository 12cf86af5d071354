"""Drives the annealing kernel through a schedule."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solvers.auto.budget import Budget
from solvers.kernels.anneal import CLASS, MEETING, REWEIGH, Climate, Record, reweigh, sweep
from solvers.kernels.jit import Dice
from solvers.kernels.layout import CLASHES, COST, MOVED, UNPLACED, Costs, arrange, new_layout, recount_pulls
from solvers.kernels.pricing import new_desk
from solvers.kernels.tally import rank_of
from solvers.prepared import Ints, Rank
from solvers.problem import NO_ROOM
from solvers.run import Run

RECOUNT_SWEEPS = 100
BATCHES_PER_OFFER = 10


@dataclass(frozen=True, slots=True)
class Schedule:
    """One cooling. Temperatures are multiples of a scale that the problem gives, and weights of the temperature."""

    hot: float = 1
    cool: float = 0.13
    cold: float = 0.01
    main: float = 0.9
    end: float = 0.96
    least: float = 2.5
    first_weight: float = 4
    rise: float = 0.02
    quick: float = 60
    clashing: float = 0.02
    clashing_late: float = 0.003
    links: int = 4
    periods: tuple[int, ...] = (1, 8, 4, 4, 8, 1, 4)


class Annealer:
    def __init__(self, run: Run, budget: Budget, costs: Costs, dice: Dice) -> None:
        self.run, self.tables, self.budget = run, run.tables, budget
        self.layout, self.desk = new_layout(run.tables, costs, dice), new_desk(run.tables)
        self.record = Record(np.zeros_like(self.layout.rooms), np.full(3, np.inf), np.zeros(1, np.int64))
        self._next_class, self._recounted = 0, 0

    def rooms(self) -> Ints:
        """As they are now, clashes and all."""
        return np.where(self.layout.rooms < len(self.tables.distance), self.layout.rooms, NO_ROOM).astype(np.int32)

    def anneal(
        self, start: Ints, share: float, schedule: Schedule, scale: float, enough: Callable[[], bool] = bool
    ) -> tuple[Rank, Ints]:
        """Cool once from `start`, for a share of the budget or until `enough`. Returns the best on the way."""
        layout, record = self.layout, self.record
        arrange(self.tables, layout, start)
        record.totals[:] = np.inf
        if schedule.first_weight:
            layout.weight[:] = schedule.first_weight * schedule.hot * scale
        for number, (done, steps) in enumerate(self.budget.batches(share)):
            climate = self._climate(schedule, scale, done, self.budget.sweeps_in(share))
            if not number:
                reweigh(self.tables, layout, climate)
            self._sweep(climate, steps)
            if number % BATCHES_PER_OFFER == 0:
                if tuple(record.totals + (0, 0, 1e-6 * scale)) < self.run.best_rank:
                    self.run.offer(record.rooms)
                if enough():
                    break
        found = [self.run.offer(record.rooms)] if record.totals[COST] < np.inf else []
        if not found or tuple(layout.totals[:CLASHES]) < tuple(record.totals):
            found.append(self.run.offer(self.rooms()))
        return min(found, key=lambda pair: pair[0])

    def _climate(self, schedule: Schedule, scale: float, done: float, sweeps: float) -> Climate:
        logs = np.log([schedule.hot, schedule.cool, schedule.cold])
        temperature = scale * math.exp(np.interp(done, (0, schedule.main, 1), logs))
        rise = min(max(schedule.rise, schedule.quick / max(sweeps, 1)), 0.5)
        clashing = schedule.clashing * (schedule.clashing_late / schedule.clashing) ** done
        if done > schedule.end:
            rise, clashing = 2 * rise, 0
        periods = np.array(schedule.periods)
        if self.tables.change_cost < 10 * temperature:
            periods[MEETING] = periods[CLASS]
        if rise > 0.1:
            periods[REWEIGH] = 1
        factor = (1 + rise) ** periods[REWEIGH]
        numbers = temperature, schedule.least * temperature, factor, factor**-clashing
        return Climate(*map(np.float32, numbers), schedule.links, periods)

    def _sweep(self, climate: Climate, steps: int) -> None:
        sweep(self.tables, self.layout, self.desk, climate, self.record, self._next_class, steps)
        self._next_class = (self._next_class + steps) % self.budget.classes
        if self.record.sweeps[0] > self._recounted + RECOUNT_SWEEPS:
            self._recount()

    def _recount(self) -> None:
        recount_pulls(self.tables, self.layout)
        self.layout.totals[[UNPLACED, MOVED, COST]] = rank_of(self.tables, self.rooms())
        self._recounted = int(self.record.sweeps[0])

    def warm_up(self) -> None:
        """Call each kernel once."""
        climate = self._climate(Schedule(), 1, 0, 1)
        arrange(self.tables, self.layout, self.rooms())
        reweigh(self.tables, self.layout, climate)
        self._sweep(climate, 1)
        self._recount()
