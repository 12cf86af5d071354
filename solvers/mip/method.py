"""The `mip` method: fewest unplaced meetings, then fewest moved, then least cost, each by the integer model."""

import math
from collections.abc import Callable

from solvers.mip.choices import choices_for, forced_moves
from solvers.mip.process import SolverProcess
from solvers.mip.task import Goal, Task
from solvers.run import Run

OVERRUN_SECONDS = 0.5
"""How long after its own time limit HiGHS is killed."""


def search(run: Run) -> None:
    run.offer(run.prepared.start)
    settle_counts(run, share=0.5)
    if not run.is_over:
        pursue(run, Goal.COST, run.clock.left)


def settle_counts(run: Run, share: float, *, whole_only: bool = False) -> None:
    """Pursue the goals that come before cost, each for at most a share of the time that is left."""
    if not run.is_over and not run.places_most:
        pursue(run, Goal.UNPLACED, run.clock.left * share, whole_only=whole_only)
    run.prove_moved(run.best_rank.unplaced, forced_moves(run.tables))
    if not run.is_over and not run.moves_fewest:
        pursue(run, Goal.MOVED, run.clock.left * share, whole_only=whole_only)


def pursue(
    run: Run,
    goal: Goal,
    seconds: float,
    *,
    walking: bool = True,
    whole_only: bool = False,
    give_up: Callable[[], bool] = bool,
) -> None:
    """Solve for one goal, from the best allocation so far. `whole_only` declines a problem too large to prove."""
    assert run.best is not None
    rank, start = run.best
    ends = run.clock.seconds + seconds + OVERRUN_SECONDS
    choices = choices_for(run.tables, goal, rank, start)
    if whole_only and not choices.is_whole:
        return
    task = Task(goal, start, rank, choices.rooms, seconds, run.options.seed, walking, run.options.iterations)
    with SolverProcess(run.tables, task) as process:
        for news in process.news(lambda: run.is_over or run.clock.seconds > ends or give_up()):
            if news.rooms is not None:
                run.offer(news.rooms)
            if news.floor is not None and choices.is_whole:
                _accept_floor(run, task, news.floor)


def _accept_floor(run: Run, task: Task, floor: float) -> None:
    if task.goal == Goal.COST:
        run.prove_cost(task.rank.unplaced, task.rank.moved, floor)
    elif task.goal == Goal.MOVED:
        run.prove_moved(task.rank.unplaced, math.ceil(floor - 1e-4))
    else:
        run.prove_unplaced(math.ceil(floor - 1e-4))
