"""The `mip` method: fewest unplaced meetings, then fewest moved, then least cost, each by the integer model."""

import math
from collections.abc import Callable

import numpy as np

from solvers.mip.process import SolverProcess
from solvers.mip.task import Goal, Task
from solvers.prepared import Ints, Lists, Tables
from solvers.problem import NO_ROOM
from solvers.run import Run

MAX_CHOICES = 150_000
"""The most variables x in a model. Past this, HiGHS would fill the memory and not finish its first relaxation."""


def search(run: Run) -> None:
    run.offer(run.prepared.start)
    if run.is_over:
        return
    with SolverProcess(run.tables) as process:
        settle_counts(run, process, share=0.5)
        if not run.is_over:
            pursue(run, process, Goal.COST, run.clock.left)


def settle_counts(run: Run, process: SolverProcess, share: float) -> None:
    """Pursue the goals that come before cost, each for at most a share of the time that is left."""
    if not run.is_over and not run.places_most:
        pursue(run, process, Goal.UNPLACED, run.clock.left * share)
    if not run.is_over and not run.moves_fewest:
        pursue(run, process, Goal.MOVED, run.clock.left * share)


def pursue(
    run: Run,
    process: SolverProcess,
    goal: Goal,
    seconds: float,
    *,
    walking: bool = True,
    give_up: Callable[[], bool] = lambda: False,
) -> None:
    """Solve the whole problem for one goal, from the best allocation so far."""
    assert run.best is not None
    rank, start = run.best
    choices = None if count_choices(run.tables) <= MAX_CHOICES else _shortlists(run.tables, start)
    task = Task(goal, start, rank, seconds, run.options.seed, choices, walking, run.options.iterations)
    for news in process.solve(task, lambda: run.is_over or give_up()):
        if news.rooms is not None:
            run.offer(news.rooms)
        if news.floor is None or choices is not None:
            continue
        if goal == Goal.COST:
            run.prove_cost(rank.unplaced, rank.moved, news.floor)
        elif goal == Goal.MOVED:
            run.prove_moved(rank.unplaced, math.ceil(news.floor - 1e-4))
        else:
            run.prove_unplaced(math.ceil(news.floor - 1e-4))


def count_choices(tables: Tables) -> int:
    return int(np.isfinite(tables.seat_cost).sum(axis=1)[tables.kind].sum())


def _shortlists(tables: Tables, start: Ints) -> Lists:
    """Each meeting's present room and a few of its cheapest. A model of these proves nothing about the whole."""
    length = max(1, MAX_CHOICES // len(start) - 1)
    cheapest = []
    for costs in tables.seat_cost:
        rooms = np.argpartition(costs, min(length, len(costs) - 1))[:length]
        cheapest.append(set(rooms[np.isfinite(costs[rooms])].tolist()))
    return Lists.of(
        [sorted({room, *cheapest[kind]} - {NO_ROOM}) for kind, room in zip(tables.kind, start.tolist(), strict=True)]
    )
