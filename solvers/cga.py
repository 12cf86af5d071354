"""The `cga` method: the paper's compact genetic algorithm."""

import numpy as np
from numpy.typing import NDArray

from solvers.engine.prepared import Ints, Lists, Tables
from solvers.engine.run import Pace, Run
from solvers.interface import CgaOptions, SamplingOrder
from solvers.kernels.compact_ga import Population, evolve
from solvers.kernels.jit import new_dice
from solvers.kernels.tally import new_room_list
from solvers.problem import NO_ROOM

STRAYS_PER_SAMPLE = 3
"""When there is an allocation to start from, about this many meetings of each early sample leave it."""
MOST_STRAY_CHANCE = 0.5
"""With only a few meetings, each still leans towards its room."""
BATCH_WORK = 5_000_000
"""Generations times meetings times rooms in a call. Longer calls delay a stop, and shorter ones repair more often."""


def search(run: Run) -> None:
    tables, start = run.tables, run.prepared.start
    has_start = bool((start != NO_ROOM).any())
    if has_start or run.is_huge:
        run.offer(start)
    if run.is_over:
        return
    population = new_population(tables, run.options.cga, run.options.seed)
    if has_start:
        _lean_towards(tables, population, run.best_rooms)
    left = run.options.iterations
    pace, converged = Pace(), False
    while not (converged or run.is_over or left == 0):
        generations = pace.steps() if left is None else min(left, _steady_batch(tables))
        before = population.best_fitness.copy()
        converged = evolve(tables, population, generations)
        if (population.best_fitness != before).any():
            run.offer(population.best_rooms)
        if left is not None:
            left -= generations


def _steady_batch(tables: Tables) -> int:
    """Generations per call that do not depend on the clock: which samples get repaired must repeat too."""
    return max(1, BATCH_WORK // (len(tables.kind) * tables.room_count))


def new_population(tables: Tables, options: CgaOptions, seed: int) -> Population:
    """Equation (1): every room that fits is equally likely."""
    fits = np.isfinite(tables.seat_cost)
    widths = fits.sum(axis=1)
    rooms = np.broadcast_to(np.arange(fits.shape[1], dtype=np.int32), fits.shape)[fits]
    width = widths[tables.kind]
    count = len(tables.kind)
    return Population(
        choices=Lists(np.cumsum([0, *widths], dtype=np.int32), rooms),
        row_starts=np.cumsum(width, dtype=np.int64) - width,
        chances=np.repeat((1 / width).astype(np.float32), width),
        step=1 / options.population,
        order=_sampling_order(tables, width, options.order),
        shuffle=options.order == SamplingOrder.RANDOM,
        picks=np.zeros((options.tournament, count), np.int32),
        rooms=np.zeros(count, np.int32),
        blocked=np.zeros((tables.moment_count, fits.shape[1]), np.uint8),
        wheel=np.zeros(fits.shape[1]),
        found=new_room_list(tables),
        best_rooms=np.full(count, NO_ROOM, np.int32),
        best_fitness=np.full(3, np.inf),
        dice=new_dice(seed),
    )


def _sampling_order(tables: Tables, width: NDArray[np.int64], order: SamplingOrder) -> Ints:
    keys: dict[SamplingOrder, NDArray[np.integer]] = {
        SamplingOrder.FEWEST_ROOMS: width,
        SamplingOrder.LARGEST: -tables.enrolled,
    }
    return np.argsort(keys.get(order, np.zeros(len(width))), kind="stable").astype(np.int32)


def _lean_towards(tables: Tables, population: Population, rooms: Ints) -> None:
    stray = min(MOST_STRAY_CHANCE, STRAYS_PER_SAMPLE / len(rooms))
    choices = population.choices
    for meeting in np.flatnonzero(rooms != NO_ROOM):
        kind = tables.kind[meeting]
        fitting = choices.items[choices.starts[kind] : choices.starts[kind + 1]]
        first = population.row_starts[meeting]
        row = population.chances[first : first + len(fitting)]
        row *= stray
        row[fitting.searchsorted(rooms[meeting])] += 1 - stray
