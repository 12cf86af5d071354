"""The integer model's part in `auto`: fewest unplaced and moved meetings, a floor for the cost, and often a proof."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import count

import numpy as np

from solvers.auto.relaxation import Regrets, Relaxation
from solvers.engine.prepared import Lists
from solvers.engine.run import Run
from solvers.mip.choices import MOST_CHOICES, choices_for, count_pairs
from solvers.mip.method import news_of, pursue, settle_counts
from solvers.mip.process import SolverFailed
from solvers.mip.task import Goal, Task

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
GAP_FOR_A_TRIAL, SMALL_MODEL = 0.1, 1500
"""Where the relaxation leaves a wider gap HiGHS does no better, unless the model has at most so many choices."""
FIRST_SHORTLIST, SHORTLIST_GROWTH = 8, 3
"""Choices for each class. Fewer seldom hold a better allocation, and each model costs a new process."""
PARTS_SHORTLIST = 35
"""Choices for each class. The last gains come from rooms that the prices do not favour."""
LEAST_SECONDS_FOR_PARTS = 2.5
"""Starting a process takes too much of any less."""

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


def prove_cost(run: Run, relaxation: Relaxation | None, *, is_guided: bool, has_own_core: bool) -> None:
    """Try HiGHS where it may raise the floor above the relaxation's."""
    rank, tables = run.best_rank, run.tables
    if run.is_over:
        return
    is_close = relaxation is None or is_guided or relaxation.floor >= (1 - GAP_FOR_A_TRIAL) * rank.cost
    if relaxation and is_close and not relaxation.unplaced:
        solve_shortlists(run, relaxation, has_own_core=has_own_core, gradually=is_guided)
    elif is_close or np.isfinite(tables.seat_cost).sum(axis=1)[tables.kind].sum() <= SMALL_MODEL:
        raise_floor(run, has_own_core=has_own_core)


@_dispensable()
def raise_floor(run: Run, *, has_own_core: bool) -> None:
    """Give HiGHS a trial on the whole model."""
    if run.is_over:
        return
    assert run.best is not None
    trial, choices = _Trial(run, has_own_core), choices_for(run.tables, Goal.COST, *run.best)
    if choices.is_whole and trial.is_enough_for(choices.rooms):
        pursue(run, Goal.COST, trial.longest, walking=_may_walk(run, choices.rooms), give_up=trial.is_hopeless)


@_dispensable()
def solve_shortlists(run: Run, guide: Relaxation, *, has_own_core: bool, gradually: bool) -> None:
    """Give HiGHS the choices that could lower the cost: at once, or first those that the prices favour most."""
    trial, regrets = _Trial(run, has_own_core), Regrets(guide)
    size = FIRST_SHORTLIST * len(run.tables.class_starts) if gradually else MOST_CHOICES
    while not (run.is_over or trial.is_over):
        rank, start = run.best_rank, run.best_rooms
        all_that_matters = rank.cost - regrets.floor
        is_nearly_whole = regrets.allowance_for(min(size * SHORTLIST_GROWTH, MOST_CHOICES)) >= all_that_matters
        allowance = all_that_matters if is_nearly_whole else regrets.allowance_for(size)
        shortlist, is_whole = regrets.shortlist(allowance, start), allowance == all_that_matters
        if size > MOST_CHOICES or not (gradually or trial.is_enough_for(shortlist.rooms)):
            return
        seconds = trial.longest if is_whole else trial.left
        task = Task(Goal.COST, start, rank, shortlist.rooms, seconds, run.options.seed, together=shortlist.together)
        task = replace(task, walking=_may_walk(run, shortlist.rooms), floor_first=not gradually)
        for news in news_of(run, task, trial.is_hopeless):
            if news.rooms is not None:
                run.offer(news.rooms)
            if news.floor is not None:
                run.prove_cost(0, 0, min(news.floor, shortlist.floor_outside))
        if is_whole:
            return
        size *= SHORTLIST_GROWTH


@_dispensable()
def solve_parts(run: Run, guide: Relaxation, seconds: float, seed: int) -> None:
    """Improve the best allocation part by part, and begin again from any better one that annealing finds."""
    ends, regrets, seeds = run.clock.seconds + seconds, Regrets(guide), count(seed)
    allowance = regrets.allowance_for(min(PARTS_SHORTLIST * len(run.tables.class_starts), MOST_CHOICES))
    while not run.is_over and (left := ends - run.clock.seconds) > 0:
        assert run.best is not None
        rank, start = run.best
        shortlist = regrets.shortlist(min(allowance, rank.cost - regrets.floor), start)
        task = Task(Goal.COST, start, rank, shortlist.rooms, left, next(seeds), together=shortlist.together)
        _follow_parts(run, replace(task, in_parts=True))


def _follow_parts(run: Run, task: Task) -> None:
    began, latest = run.clock.seconds, task.rank

    def is_overtaken() -> bool:
        spent = run.clock.seconds - began
        return run.best_rank < latest and min(spent, task.seconds - spent) > LEAST_SECONDS_FOR_PARTS

    for news in news_of(run, task, is_overtaken):
        if news.rooms is not None:
            latest = min(latest, run.offer(news.rooms)[0])


def _may_walk(run: Run, choices: Lists) -> bool:
    return count_pairs(run.tables, choices) <= MOST_PAIRS


class _Trial:
    """HiGHS keeps its core past the trial only while the floor is close enough for a proof to be in reach."""

    def __init__(self, run: Run, has_own_core: bool) -> None:
        self.run, self.seconds = run, TRIAL_SHARE * run.horizon
        self.ends = run.clock.seconds + self.seconds
        self.longest = run.horizon if has_own_core else MOST_TRIALS_ON_ONE_CORE * self.seconds

    @property
    def left(self) -> float:
        return self.ends - self.run.clock.seconds

    @property
    def is_over(self) -> bool:
        return self.left <= 0

    def is_enough_for(self, choices: Lists) -> bool:
        return len(choices.items) <= CHOICES_PER_SECOND * max(self.seconds, 1)

    def is_hopeless(self) -> bool:
        rank = self.run.best_rank
        return self.is_over and (self.run.bound(rank) or 0) < (1 - PROMISING_GAP) * rank.cost
