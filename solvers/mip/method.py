"""The `mip` method: fewest unplaced meetings, then fewest moved, then least cost, each by the integer model."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from solvers.engine.contested import crux_of
from solvers.engine.run import Run, never
from solvers.mip.choices import choices_among, choices_for, forced_moves
from solvers.mip.process import SolverProcess
from solvers.mip.task import Goal, News, Task

OVERRUN_SECONDS = 0.5
"""How long after its own time limit HiGHS is killed."""
COUNT_SHARE = 0.5
"""Of the time left, the most for each goal that comes before cost, so that a hard one cannot starve the next."""
COUNT_TOLERANCE = 1e-4
"""A floor that HiGHS's rounding puts just above a whole number must not count as the next one."""


def search(run: Run) -> None:
    run.offer(run.prepared.start)
    settle_counts(run, share=COUNT_SHARE)
    if not run.is_over:
        pursue(run, Goal.COST, run.clock.left)


def settle_counts(run: Run, share: float, *, whole_only: bool = False) -> None:
    """Pursue the goals that come before cost, each for at most a share of the time that is left."""
    _place_most(run, ends=run.clock.seconds + run.clock.left * share)
    run.prove_moved(run.best_rank.unplaced, forced_moves(run.tables))
    if not run.is_over and not run.moves_fewest:
        pursue(run, Goal.MOVED, run.clock.left * share, whole_only=whole_only)


def _place_most(run: Run, ends: float) -> None:
    """Solve for the crux alone, which gives a true floor. If the others cannot then make way, the crux grows."""
    crux, latest = np.zeros(len(run.tables.kind), bool), run.best_rooms
    while not (run.is_over or run.places_most or run.clock.seconds >= ends):
        assert run.best is not None
        rank, start = run.best
        grown = crux | crux_of(run.tables, start) | crux_of(run.tables, latest)
        if (grown == crux).all():
            if crux.all():
                return
            grown[:] = True
        crux = grown
        if (choices := choices_among(run.tables, crux)) is None:
            return
        seconds = ends - run.clock.seconds
        task = Task(Goal.UNPLACED, start, rank, choices, seconds, run.options.seed, nodes=run.options.iterations)
        for news in news_of(run, task):
            if news.rooms is not None:
                _rank, latest = run.offer(np.where(crux, news.rooms, start), first=crux)
            if news.floor is not None:  # The reward for staying only lowers it, and by half at most.
                run.prove_unplaced(_as_count(news.floor))


def pursue(
    run: Run,
    goal: Goal,
    seconds: float,
    *,
    walking: bool = True,
    whole_only: bool = False,
    give_up: Callable[[], bool] = never,
) -> None:
    """Lower the moves or the cost of the best allocation so far. `whole_only` declines a problem too large to prove."""
    assert run.best is not None
    rank, start = run.best
    choices = choices_for(run.tables, goal, rank, start)
    if whole_only and not choices.is_whole:
        return
    task = Task(goal, start, rank, choices.rooms, seconds, run.options.seed, walking, run.options.iterations)
    for news in news_of(run, task, give_up):
        if news.rooms is not None:
            run.offer(news.rooms)
        if news.floor is None or not choices.is_whole:
            continue
        if goal == Goal.COST:
            run.prove_cost(rank.unplaced, rank.moved, news.floor)
        else:
            run.prove_moved(rank.unplaced, _as_count(news.floor))


def news_of(run: Run, task: Task, give_up: Callable[[], bool] = never) -> Iterator[News]:
    ends = run.clock.seconds + task.seconds + OVERRUN_SECONDS
    with SolverProcess(run.tables, task) as process:
        yield from process.news(lambda: run.is_over or run.clock.seconds > ends or give_up())


def _as_count(floor: float) -> int:
    return math.ceil(floor - COUNT_TOLERANCE)
