"""When a solve that may end by itself has done enough.

It searches in rounds, each twice as long as the last, since a longer cooling is what finds more.
"""

from collections.abc import Iterator

from solvers.auto.scales import Scales
from solvers.engine.prepared import Rank
from solvers.engine.run import Run

FIRST_ROUND_SECONDS, FIRST_ROUND_SWEEPS = 0.45, 2500
"""Whichever is longer. A shorter cooling says little about what a long one would find."""
NOTABLE_GAIN = 0.002
"""Of the cost. A round that gains less is idle."""
IDLE_ROUNDS, IDLE_ROUNDS_WHILE_CHANGING = 2, 4
"""In a row. A room change is saved all at once or not at all, so a search that might save one gets more."""


def rounds(run: Run, scales: Scales, seconds_per_sweep: float) -> Iterator[float]:
    """The seconds for each round. Resume it when that round is over."""
    seconds, idle = max(FIRST_ROUND_SECONDS, FIRST_ROUND_SWEEPS * seconds_per_sweep), 0
    while not run.is_over and idle < (IDLE_ROUNDS_WHILE_CHANGING if _may_save_more(run, scales) else IDLE_ROUNDS):
        before = run.best_rank
        # Time for one more would be left over, but not for a longer one.
        yield seconds if 2 * seconds < run.clock.left else run.clock.left
        idle = 0 if _is_notably_better(run.best_rank, before) else idle + 1
        seconds *= 2


def _is_notably_better(now: Rank, before: Rank) -> bool:
    return now._replace(cost=now.cost + NOTABLE_GAIN * abs(now.cost)) < before


def _may_save_more(run: Run, scales: Scales) -> bool:
    rank, rooms = run.best_rank, run.best_rooms
    if not run.places_most:
        return True
    seen = rank.cost - scales.unseen_cost(rank, rooms)
    return bool(scales.avoidable_changes(rooms)) and seen - (run.bound(rank) or 0) >= run.tables.change_cost > 0
