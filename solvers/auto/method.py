"""Shares the cores among the searches, the relaxation and the integer model."""

import threading
from concurrent.futures import ThreadPoolExecutor

from solvers.auto.guiding import (
    FLOOR_SHARE,
    GUIDING_SHARE,
    LINKED_SHARE,
    LINKED_SHARE_ON_ONE_CORE,
    can_relax,
    prices_can_guide,
    relax,
    relax_with_links,
)
from solvers.auto.patience import Patience
from solvers.auto.proving import prove_cost, prove_counts
from solvers.auto.scales import Scales
from solvers.auto.searcher import Searcher
from solvers.engine.cores import usable_cores
from solvers.engine.run import Run
from solvers.kernels.state import new_costs

MOST_SEARCHES = 16
"""Searches differ only in their random numbers, so each further one adds less."""
MEMORY_FOR_SEARCHES = 1_000_000_000
BYTES_PER_ENTRY = 20
"""A `SearchState` has up to five tables of 4-byte numbers for each room and moment, and each room and profile."""


def search(run: Run) -> None:
    """Each core anneals. The last one first looks for prices, and the first raises the floor while it can."""
    run.offer(run.prepared.start)
    if run.is_over:
        return
    team = _Team(run)
    run.may_end_at(team.scales.least_cost)
    with ThreadPoolExecutor(team.count, "search") as pool:
        list(pool.map(team.work, range(team.count)))


class _Team:
    def __init__(self, run: Run) -> None:
        self.run, self.count = run, _search_count(run)
        self.scales, self.costs = Scales(run.tables), new_costs(run.tables)
        self.patience = Patience(run)
        self.counts_settled, self.prices_sought = threading.Event(), threading.Event()

    def work(self, number: int) -> None:
        try:
            if not self.run.is_over:
                self._work(Searcher(self.run, self.costs, self.scales, number, self.patience), number)
        except BaseException:
            self.run.clock.stop()
            raise

    def _work(self, searcher: Searcher, number: int) -> None:
        run, is_last = self.run, number == self.count - 1
        searcher.pilot()
        if number == 0 and run.options.iterations is None:
            prove_counts(run)
            self.counts_settled.set()
        if is_last:
            self._seek_prices()
            self.prices_sought.set()
        # A long cooling would be wasted without its prices, or on an allocation that leaves out more than it must.
        while not (run.is_over or self._is_ready(number)):
            searcher.pilot(enough=lambda: self._is_ready(number))
        if run.best_rank.unplaced:
            self.scales.guide = None
        if number == 0 and run.options.iterations is None and not run.is_over:
            self._prove(searcher)
        if not run.options.until_settled or run.options.iterations is not None:
            searcher.finish()
            return
        searcher.finish_in_rounds()
        if is_last:
            run.clock.stop()

    def _seek_prices(self) -> None:
        run, scales = self.run, self.scales
        can_guide = prices_can_guide(run, scales)
        if can_guide or (can_relax(run) and not run.best_rank.unplaced):
            relaxation = relax(run, scales, 0, GUIDING_SHARE if can_guide else FLOOR_SHARE)
            if not relaxation.has_run_away:
                scales.priced, scales.guide = relaxation, relaxation if can_guide else None

    def _is_ready(self, number: int) -> bool:
        has_counts = number == 0 or self.run.places_most or self.counts_settled.is_set()
        return has_counts and (self.prices_sought.is_set() or not can_relax(self.run))

    def _prove(self, searcher: Searcher) -> None:
        run, scales, has_own_core = self.run, self.scales, self.count > 1
        relaxation = None
        if can_relax(run):
            unplaced = run.best_rank.unplaced
            plain = (not unplaced and scales.priced) or relax(run, scales, unplaced, FLOOR_SHARE)
            share = LINKED_SHARE if has_own_core else LINKED_SHARE_ON_ONE_CORE
            if not plain.has_run_away:
                relaxation = relax_with_links(run, scales, plain, share)
                searcher.outline = None if relaxation is plain or unplaced else relaxation
        prove_cost(run, relaxation, is_guided=scales.guide is not None, has_own_core=has_own_core)


def _search_count(run: Run) -> int:
    """One for each core. A budget of iterations gets a single one, whose result cannot depend on timing."""
    if run.options.iterations is not None:
        return 1
    tables = run.tables
    memory = BYTES_PER_ENTRY * (len(tables.preference) + tables.moment_count) * tables.room_count
    return max(1, min(run.options.threads or usable_cores(), MOST_SEARCHES, MEMORY_FOR_SEARCHES // memory))
