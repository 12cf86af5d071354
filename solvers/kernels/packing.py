"""Tabu search for a way to keep every class in one room when rooms are nearly full.

That is graph colouring, at which looking only at the classes that clash does better than annealing them all.
A unit is a class, or as much of it as one room can hold.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.engine.prepared import Ints, Lists, Tables
from solvers.kernels.jit import Dice, at, below, inlined, kernel, listed, lowest_bit, whole
from solvers.kernels.lanes import WIDTH, Table, at_most, every, least, lesser, load, short_loops, store

NOISE_LENGTH = 4096
"""Noise is read from a random place in one row, which is cheaper than a draw for each room."""
TENURE = 10
"""A unit may not go back for up to this many steps, plus some for each unit that clashes."""
EXTRA_TENURE, PER_CLASHING_UNITS = 3, 5
"""With TENURE, the usual rule in tabu search for graph colouring. Shorter bars go in circles; longer ones stall."""
BARRED_PRICE = 100
"""In clashes, for each step that a bar has left. Pricing a bar out of reach saves a branch for each room."""
NOBODY = -1
CLASHES, FEWEST, SUSPECTS = range(3)


class Packing(NamedTuple):
    moments: Lists  # by unit
    bias: Table  # by unit and room: a fraction of a clash for a poor fit, infinite for no fit
    noise: Table  # one long row of random fractions, to break ties
    barred: Table  # by unit and room: the step until which it may not go there
    rooms: Ints  # by unit
    blocked: Table  # by moment and room: the units in the way
    holder: Ints  # by moment and room: the sum of their numbers, which names a lone one
    suspects: Ints  # the units that may be in a clash
    is_suspect: Ints  # by unit
    prices: Table  # two rows by room: the best unit's so far, and the one being priced
    best_rooms: Ints
    counts: NDArray[np.int64]  # CLASHES now, the FEWEST so far, and the number of SUSPECTS
    dice: Dice


@inlined
def _suspect(packing: Packing, unit: int) -> None:
    packing.suspects[at(packing.counts[SUSPECTS])] = unit
    packing.counts[SUSPECTS] += 1 - packing.is_suspect[at(unit)]
    packing.is_suspect[at(unit)] = 1


@inlined
def _book(tables: Tables, packing: Packing, unit: int, room: int, change: int) -> None:
    short_loops()
    for moment in listed(packing.moments, unit):
        itself = 1 if change < 0 else 0
        others = whole(packing.blocked[at(moment), at(room)]) - itself
        packing.counts[CLASHES] += change * others
        if change > 0 and others:
            _suspect(packing, unit)
            if others == 1:
                _suspect(packing, whole(packing.holder[at(moment), at(room)]))
        for other in listed(tables.sharing, room):
            packing.blocked[at(moment), at(other)] += np.float32(change)
            packing.holder[at(moment), at(other)] += change * unit


@kernel
def book_all(tables: Tables, packing: Packing) -> None:
    for unit, room in enumerate(packing.rooms):
        _book(tables, packing, unit, whole(room), whole(1))
    packing.counts[FEWEST] = packing.counts[CLASHES]


@inlined
def _price(packing: Packing, unit: int, row: int, step: int) -> np.float32:
    """Fill a row of prices, and return the lowest."""
    short_loops()
    lowest, noise = every(np.inf), below(packing.dice, whole(NOISE_LENGTH))
    for first in range(0, packing.bias.shape[1], WIDTH):
        prices = load(packing.bias, unit, first) + load(packing.noise, 0, noise + first)
        minus_steps_barred = lesser(every(step) - load(packing.barred, unit, first), every(0))
        prices = prices - every(BARRED_PRICE) * minus_steps_barred
        for moment in listed(packing.moments, unit):
            prices = prices + load(packing.blocked, moment, first)
        store(packing.prices, row, first, prices)
        lowest = lesser(lowest, prices)
    return least(lowest)


@inlined
def _clashes_of(packing: Packing, unit: int) -> np.float32:
    short_loops()
    room, clashes = at(packing.rooms[at(unit)]), np.float32(0)
    for moment in listed(packing.moments, unit):
        clashes += packing.blocked[at(moment), room] - np.float32(1)
    return clashes


@inlined
def _room_priced(packing: Packing, row: int, price: np.float32) -> int:
    short_loops()
    room = 0
    for first in range(0, packing.bias.shape[1], WIDTH):
        bits = at_most(load(packing.prices, row, first), every(price))
        room = first + lowest_bit(bits) if bits else room
    return room


@inlined
def _best_move(packing: Packing, step: int) -> tuple[int, int]:
    short_loops()
    best, row, kept = NOBODY, whole(0), 0
    best_change, best_price = np.float32(np.inf), np.float32(0)
    for index in range(packing.counts[SUSPECTS]):
        unit = whole(packing.suspects[at(index)])
        clashes = _clashes_of(packing, unit)
        packing.is_suspect[at(unit)] = clashes > 0
        if clashes > 0:
            packing.suspects[at(kept)] = unit
            kept += 1
            price = _price(packing, unit, row, step)
            change = price - clashes - packing.bias[at(unit), at(packing.rooms[at(unit)])]
            if change < best_change:
                best, best_change, best_price = unit, change, price
                row = 1 - row  # Keep these prices, and write the next unit's in the other row.
    packing.counts[SUSPECTS] = kept
    return best, _room_priced(packing, 1 - row, best_price)


@kernel
def unclash(tables: Tables, packing: Packing, first_step: int, steps: int) -> None:
    short_loops()
    for step in range(first_step, first_step + steps):
        if not packing.counts[CLASHES]:
            return
        unit, target = _best_move(packing, step)
        if unit == NOBODY:
            continue
        source = whole(packing.rooms[at(unit)])
        packing.rooms[at(unit)] = target
        packing.barred[at(unit), at(target)] = np.inf
        tenure = 1 + below(packing.dice, whole(TENURE))
        tenure += packing.counts[SUSPECTS] * EXTRA_TENURE // PER_CLASHING_UNITS
        packing.barred[at(unit), at(source)] = step + tenure
        _book(tables, packing, unit, source, whole(-1))
        _book(tables, packing, unit, target, whole(1))
        if packing.counts[CLASHES] < packing.counts[FEWEST]:
            packing.counts[FEWEST] = packing.counts[CLASHES]
            for other, room in enumerate(packing.rooms):
                packing.best_rooms[other] = room
