"""The paper's compact genetic algorithm: Algorithms 1 and 2, equations (1) and (2)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.engine.prepared import Floats, Ints, Lists, Tables
from solvers.kernels.jit import Dice, at, below, inlined, kernel, listed, room_count, uniform
from solvers.kernels.tally import RoomList, tally

CERTAIN = 1 - 1e-4
"""A probability that counts as 1, allowing for rounding."""


class Population(NamedTuple):
    """The probabilistic model MP, and the space to sample from it."""

    choices: Lists  # by kind: S^a, the rooms that fit
    row_starts: NDArray[np.int64]  # by meeting: where its row of `chances` begins
    chances: NDArray[np.float32]  # MP, over each meeting's choices
    step: float  # 1/n
    order: Ints  # the order in which meetings are sampled
    shuffle: bool
    picks: Ints  # by entrant of the tournament and meeting: a place among the meeting's choices
    rooms: Ints  # the latest sample
    blocked: NDArray[np.uint8]  # by moment and room
    wheel: Floats  # by choice: the roulette's running total
    found: RoomList
    best_rooms: Ints  # X*, which may hold clashes
    best_fitness: Floats  # its clashes, moved meetings and cost
    dice: Dice


@inlined
def _is_blocked(population: Population, moments: Ints, room: int) -> int:
    blocked = 0
    for moment in moments:
        blocked |= population.blocked[at(moment), at(room)]
    return blocked


@inlined
def _spin(population: Population, meeting: int, choices: Ints, moments: Ints) -> int:
    """Lines 4 to 9 of Algorithm 1: a roulette over the free rooms, or any room when none has a chance."""
    chances = population.chances[population.row_starts[meeting] :]
    total = 0.0
    for pick, room in enumerate(choices):
        total += chances[at(pick)] * (1 - _is_blocked(population, moments, room))
        population.wheel[at(pick)] = total
    if total <= 0:
        return below(population.dice, len(choices))
    ball, pick = uniform(population.dice) * total, 0
    for place in range(len(choices)):
        pick += population.wheel[place] < ball
    return pick


@inlined
def _sample(tables: Tables, population: Population, picks: Ints) -> int:
    """Algorithm 1. Returns the number of meetings that clash with an earlier one."""
    order, clashes = population.order, 0
    if population.shuffle:
        for place in range(1, len(order)):
            other = below(population.dice, place + 1)
            order[place], order[other] = order[other], order[place]
    for moment in range(tables.moment_count):
        for room in range(room_count(tables)):
            population.blocked[moment, room] = 0
    for meeting in order:
        choices, moments = listed(population.choices, tables.kind[meeting]), listed(tables.moments, meeting)
        picks[meeting] = _spin(population, meeting, choices, moments)
        room = population.rooms[meeting] = choices[picks[meeting]]
        clashes += _is_blocked(population, moments, room)
        for other in listed(tables.sharing, room):
            for moment in moments:
                population.blocked[at(moment), at(other)] = 1
    return clashes


@inlined
def _learn(population: Population, winner: Ints, loser: Ints) -> None:
    """Equation (2), moving no more than the loser's room has left, so that each row stays a distribution."""
    for meeting in range(len(winner)):
        if winner[meeting] != loser[meeting]:
            row = population.chances[population.row_starts[meeting] :]
            step = min(np.float32(population.step), row[loser[meeting]])
            row[winner[meeting]] += step
            row[loser[meeting]] -= step


@inlined
def _has_converged(population: Population, winner: Ints) -> bool:
    for meeting in range(len(winner)):
        if population.chances[population.row_starts[meeting] + winner[meeting]] < CERTAIN:
            return False
    return True


@kernel
def evolve(tables: Tables, population: Population, generations: int) -> bool:
    """Algorithm 2. Fitness puts clashes before all else, as a large M would. True once the model has converged."""
    best = population.best_fitness
    for _generation in range(generations):
        winner, winning = 0, (np.inf, np.inf, np.inf)
        for entrant in range(len(population.picks)):
            clashes = _sample(tables, population, population.picks[entrant])
            _unplaced, moved, cost = tally(tables, population.rooms, population.found)
            fitness = (float(clashes), float(moved), cost)
            if fitness < winning:
                winner, winning = entrant, fitness
            if fitness < (best[0], best[1], best[2]):
                best[0], best[1], best[2] = fitness
                for meeting, room in enumerate(population.rooms):
                    population.best_rooms[meeting] = room
        for entrant in range(len(population.picks)):
            if entrant != winner:
                _learn(population, population.picks[winner], population.picks[entrant])
        if _has_converged(population, population.picks[winner]):
            return True
    return False
