"""The integer model's part in `auto`: fewest unplaced and moved meetings, a floor for the cost, and often a proof."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from solvers.engine.run import Run
from solvers.mip.choices import choices_for, count_pairs
from solvers.mip.method import pursue, settle_counts
from solvers.mip.process import SolverFailed
from solvers.mip.task import Goal

MOST_PAIRS = 40_000
"""With more pairs of rooms in profiles, the distance term slows HiGHS down far more than it raises the floor."""
CHOICES_PER_SECOND = 5000
"""About the size of model that HiGHS gets a floor from, for each second that it is given."""
TRIAL_SHARE = 0.3
"""Of the time left. A longer trial proves more terms, and takes a core from annealing on those that it cannot."""
PROMISING_GAP = 0.05
"""A wider gap after the trial is unlikely to close in the time."""
MOST_TRIALS_ON_ONE_CORE = 1.5
"""Nothing anneals while HiGHS has the only core, so even a promising proof gets no more than this many trials' time."""

logger = logging.getLogger(__name__)


@contextmanager
def _dispensable() -> Iterator[None]:
    try:
        yield
    except (SolverFailed, OSError):
        logger.warning("HiGHS failed, so the search goes on without it.", exc_info=True)


@_dispensable()
def prove_counts(run: Run) -> None:
    settle_counts(run, share=TRIAL_SHARE, whole_only=True)


@_dispensable()
def raise_floor(run: Run, *, has_own_core: bool) -> None:
    """Give HiGHS a trial. It keeps its core only while the floor is close enough for a proof to be in reach."""
    if run.is_over:
        return
    trial = TRIAL_SHARE * run.clock.left
    trial_ends = run.clock.seconds + trial
    assert run.best is not None
    choices = choices_for(run.tables, Goal.COST, *run.best)
    if not choices.is_whole or len(choices.rooms.items) > CHOICES_PER_SECOND * max(trial, 1):
        return
    walking = count_pairs(run.tables, choices.rooms) <= MOST_PAIRS

    def is_hopeless() -> bool:
        if run.clock.seconds < trial_ends:
            return False
        rank = run.best_rank
        bound = run.bound(rank)
        return bound is None or bound < (1 - PROMISING_GAP) * rank.cost

    seconds = run.clock.left if has_own_core else MOST_TRIALS_ON_ONE_CORE * trial
    pursue(run, Goal.COST, seconds, walking=walking, give_up=is_hopeless)
