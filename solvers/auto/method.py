"""Shares the cores among the searches."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor

from solvers.auto.proving import prove_counts, raise_floor
from solvers.auto.scales import Scales
from solvers.auto.searcher import Searcher
from solvers.engine.run import Run
from solvers.kernels.state import new_costs

MOST_SEARCHES = 16
"""Searches differ only in their random numbers, so each further one adds less."""
MEMORY_FOR_SEARCHES = 1_000_000_000
BYTES_PER_ENTRY = 16
"""A `SearchState` has up to four tables of 4-byte numbers for each room and moment, and each room and profile."""


def search(run: Run) -> None:
    """Each core anneals. The first one also runs HiGHS, for as long as that looks worth it."""
    run.offer(run.prepared.start)
    if run.is_over:
        return
    scales, costs = Scales(run.tables), new_costs(run.tables)
    run.may_end_at(scales.least_cost)
    count, counts_settled = _search_count(run), threading.Event()

    def work(number: int) -> None:
        try:
            if run.is_over:
                return
            searcher = Searcher(run, costs, scales, number)
            searcher.pilot()
            if number == 0 and run.options.iterations is None:
                prove_counts(run)
                counts_settled.set()
                raise_floor(run, has_own_core=count > 1)
            # A long cooling would be wasted on an allocation that leaves out more meetings than it must.
            while number > 0 and not (run.is_over or run.places_most or counts_settled.is_set()):
                searcher.pilot()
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
    memory = BYTES_PER_ENTRY * (len(tables.preference) + tables.moment_count) * tables.room_count
    return max(1, min(run.options.threads or cores, MOST_SEARCHES, MEMORY_FOR_SEARCHES // memory))
