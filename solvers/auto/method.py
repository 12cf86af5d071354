"""Which search does what, and for how long."""

import os
from concurrent.futures import ThreadPoolExecutor

from solvers.auto.annealer import Annealer
from solvers.auto.budget import Budget
from solvers.auto.proving import prove
from solvers.auto.scales import Scales
from solvers.auto.schedules import PACK, REFINE, SHAPE, SOLIDIFY
from solvers.kernels.jit import new_dice
from solvers.kernels.layout import Costs, new_costs
from solvers.run import Run

MOST_SEARCHES = 16
MEMORY_FOR_SEARCHES = 1_000_000_000
PILOT_SHARE, PILOT_SWEEPS = 0.04, 2000
CHANGES_THAT_MATTER = 0.02
"""The share of the cost from which room changes get a stage of their own."""


def search(run: Run) -> None:
    rank, rooms = run.offer(run.prepared.start)
    if run.is_over:
        return
    scales, costs = Scales(run.tables), new_costs(run.tables)
    run.may_end_at(scales.least_cost)
    count = _search_count(run)

    def work(number: int) -> None:
        try:
            searcher = _Searcher(run, costs, scales, number)
            searcher.pilot(0.6 * scales.temperature(rank, rooms))
            if number == 0 and run.options.iterations is None:
                prove(run, has_own_core=count > 1)
            searcher.finish()
        except BaseException:
            run.clock.stop()
            raise

    with ThreadPoolExecutor(count, "search") as pool:
        list(pool.map(work, range(count)))


def _search_count(run: Run) -> int:
    """One for each core. A budget of iterations gets a single one, whose result cannot depend on timing."""
    if run.options.iterations is not None:
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    tables = run.tables
    memory = 16 * (len(tables.preference) + tables.moment_count) * len(tables.distance)
    return max(1, min(run.options.threads or cores, MOST_SEARCHES, MEMORY_FOR_SEARCHES // memory))


class _Searcher:
    """One thread's annealing. All threads build on the best allocation that any has found."""

    def __init__(self, run: Run, costs: Costs, scales: Scales, number: int) -> None:
        self.run, self.scales, self.budget = run, scales, Budget(run)
        self.annealer = Annealer(run, self.budget, costs, new_dice(run.options.seed, number))
        self.usual_changes = 0

    def pilot(self, scale: float) -> None:
        """A quick cooling: a good allocation to show early, and to measure the problem by."""
        share = PILOT_SHARE * min(1, PILOT_SWEEPS / max(self.budget.sweeps_in(PILOT_SHARE), 1))
        self.annealer.anneal(self.run.best_rooms, share, SHAPE, scale)
        self.usual_changes = self._changes()

    def finish(self) -> None:
        if self.run.is_over:
            return
        if self._packs_better():
            self._cool_packed()
        else:
            self._cool_afresh()

    def _changes(self) -> int:
        return self.scales.avoidable_changes(self.run.best_rooms)

    def _scale(self) -> float:
        assert self.run.best is not None
        return self.scales.temperature(*self.run.best)

    def _pack(self, share: float) -> None:
        self.annealer.anneal(self.run.best_rooms, share, PACK, self.run.tables.change_cost, lambda: not self._changes())

    def _packs_better(self) -> bool:
        """Whether rooms are so tight that annealing at the scale of a room change saves some."""
        run, change_cost = self.run, self.run.tables.change_cost
        if run.keeps_close or change_cost * PACK.cool < self._scale():
            return False
        if change_cost * self.usual_changes <= CHANGES_THAT_MATTER * run.best_rank.cost:
            return False
        if self._changes():
            self._pack(0.25 * self.budget.left)
        return self._changes() < self.usual_changes

    def _cool_packed(self) -> None:
        if self._changes():
            self._pack(0.75 * self.budget.left)
        for rounds_left in (3, 2, 1):
            self.annealer.anneal(self.run.best_rooms, self.budget.left / rounds_left, SOLIDIFY, self._scale())

    def _cool_afresh(self) -> None:
        for share in (0.1, 0.85):
            self.annealer.anneal(self.run.best_rooms, share * self.budget.left, SHAPE, self._scale())
        self.annealer.anneal(self.run.best_rooms, 1, REFINE, self._scale())
