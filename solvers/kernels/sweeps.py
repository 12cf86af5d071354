"""Simulated annealing by sweeps over the classes.

A step draws how much worse it will accept, and goes to any room within that allowance (slice sampling). That has
the same equilibrium as Metropolis steps, and tries all rooms for the price of one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.engine.prepared import Floats, Ints, Tables
from solvers.kernels.jit import at, below, inlined, kernel, listed, room_count, whole
from solvers.kernels.kempe_chains import NO_PROFILE, price_chain
from solvers.kernels.lanes import short_loops
from solvers.kernels.room_prices import ALL, Scratch, choose, price_class, price_group
from solvers.kernels.state import (
    CLASHES,
    COST,
    MOVED,
    UNPLACED,
    SearchState,
    meetings_of,
    move,
    nowhere,
    sum_clash_prices,
)
from solvers.problem import NO_ROOM

CLASS, MEETING, GROUP, CLASS_CHAIN, GROUP_CHAIN, EXCHANGE, REWEIGH = range(7)
"""What a sweep may do. `Parameters.periods` says how often."""

NOBODY = -1
_DRAWS = 4096
_EXPONENTIAL = -np.log((np.arange(_DRAWS, dtype=np.float32) + 0.5) / _DRAWS)
"""Evenly spaced quantiles of the exponential distribution, which spare each step a logarithm."""
CHAIN_REACH = np.float32(4)
"""A chain is tried towards rooms this many allowances dearer, since the classes that come back may gain."""
HEAVIEST_CLASH = 4
"""In unplaced meetings. Over 1 a clash is already not worth having, and a weight without a cap would overflow."""


class Parameters(NamedTuple):
    """What the schedule asks for during one batch of steps."""

    temperature: np.float32
    least_weight: np.float32
    rise: np.float32  # the factor for the weight of a cell that holds a clash
    fall: np.float32  # and for the others
    links: int  # the most steps in one turn
    periods: NDArray[np.int64]  # by kind of step: it is taken in every so many sweeps


class Record(NamedTuple):
    """The best allocation without clashes that the sweeps have passed through."""

    rooms: Ints
    totals: Floats  # UNPLACED, MOVED and COST
    sweeps: NDArray[np.int64]  # one number: how many there have been


@inlined
def _allowance(state: SearchState, parameters: Parameters) -> np.float32:
    return parameters.temperature * _EXPONENTIAL[at(below(state.dice, whole(_DRAWS)))]


@inlined
def _pick_group(tables: Tables, state: SearchState, klass: int, room: int) -> int:
    """One of the class's profiles that has company in the room. A large group is picked no more often than a pair."""
    profiles = listed(tables.profiles, klass)
    if not len(profiles):
        return NO_PROFILE
    profile = whole(profiles[at(below(state.dice, len(profiles)))])
    classes = whole(state.visits[at(profile), at(room)])
    return profile if classes > 1 and below(state.dice, classes) < 2 else NO_PROFILE


@inlined
def _clashes(tables: Tables, state: SearchState, scratch: Scratch, size: int, room: int) -> bool:
    short_loops()
    found = False
    for index in range(size):
        for moment in listed(tables.moments, scratch.bundle[at(index)]):
            for part in listed(tables.parts, room):
                found |= state.load[at(moment), at(part)] > 1
    return found


@inlined
def _step(tables: Tables, state: SearchState, scratch: Scratch, parameters: Parameters, kind: int, meeting: int) -> int:
    """Try to move the meeting, with whatever the kind of step takes along. Returns how many meetings moved."""
    short_loops()
    klass = whole(tables.class_of[at(meeting)])
    room, is_chain = whole(state.rooms[at(meeting)]), kind >= CLASS_CHAIN
    if is_chain and not _can_trade(tables, room):
        return 0
    if room == nowhere(tables) and state.costs.meets_itself[at(klass)] and kind == CLASS:
        kind = MEETING
    if kind == GROUP or kind == GROUP_CHAIN:  # noqa: SIM109
        group = _pick_group(tables, state, klass, room)
        if group == NO_PROFILE:
            return 0
        size, stay = price_group(tables, state, scratch, group, room, not is_chain)
    else:
        size, stay = price_class(tables, state, scratch, klass, room, meeting if kind == MEETING else ALL, not is_chain)
    reach = CHAIN_REACH if is_chain else np.float32(1)
    target = choose(state, scratch, room, stay + _allowance(state, parameters) * reach)
    # A group's price takes its clashes to stay behind, which is untrue of those within the group.
    if target == NO_ROOM or (kind == GROUP and _clashes(tables, state, scratch, size, room)):
        return 0
    if is_chain:
        if not _can_trade(tables, target):
            return 0
        size, change = price_chain(tables, state, scratch, klass, room, target, kind == GROUP_CHAIN)
        if not change <= _allowance(state, parameters):  # Unlike `>`, this also refuses NaN.
            return 0
    for index in range(size):
        mover = whole(scratch.bundle[at(index)])
        opposite = target if state.rooms[at(mover)] == room else room  # A chain moves meetings both ways.
        move(tables, state, mover, opposite)
    return size


@inlined
def _displaced(tables: Tables, state: SearchState, scratch: Scratch, size: int) -> int:
    """A meeting that the bundle has moved in on, or NOBODY."""
    short_loops()
    other = NOBODY
    for index in range(size):
        meeting = scratch.bundle[at(index)]
        room = at(state.rooms[at(meeting)])
        for moment in listed(tables.moments, meeting):
            if state.load[at(moment), room] == 2:
                other = whole(state.holder[at(moment), room] - meeting)
    return other


@inlined
def _turn(tables: Tables, state: SearchState, scratch: Scratch, parameters: Parameters, kind: int, klass: int) -> None:
    """A class's step, and then at once those of the classes that it displaces, one after the other."""
    short_loops()
    first = whole(tables.class_starts[at(klass)])
    count = tables.class_starts[at(klass + 1)] - first
    if kind == MEETING and count == 1:
        return
    meeting = first + below(state.dice, count)
    for _link in range(parameters.links):
        size = _step(tables, state, scratch, parameters, kind, meeting)
        if not state.totals[CLASHES]:
            break
        meeting = _displaced(tables, state, scratch, size)
        if meeting == NOBODY:
            break
        kind = CLASS


@inlined
def _can_trade(tables: Tables, room: int) -> bool:
    """Chains run between real rooms that are not combined."""
    return room < nowhere(tables) and tables.parts.items[at(tables.parts.starts[at(room)])] == room


@inlined
def _cost_with_moves(state: SearchState) -> float:
    cost: float = state.totals[COST] + state.costs.moved * state.totals[MOVED]
    return cost


@inlined
def _replace(tables: Tables, state: SearchState, leaving: int, entering: int, room: int) -> None:
    short_loops()
    for meeting, target in ((leaving, nowhere(tables)), (entering, room)):  # A loop compiles `move` only once.
        move(tables, state, meeting, target)


@kernel
def _exchange(tables: Tables, state: SearchState, parameters: Parameters, meeting: int) -> None:
    """Try leaving out another meeting instead of this one."""
    short_loops()
    room = below(state.dice, room_count(tables))
    if tables.seat_cost[tables.kind[meeting], room] == np.inf:
        return
    cell = listed(tables.moments, meeting)[0], listed(tables.parts, room)[0]
    if state.load[cell] != 1:
        return
    other = whole(state.holder[cell])
    vacated = whole(state.rooms[other])
    clashes, unplaced, cost = state.totals[CLASHES], state.totals[UNPLACED], _cost_with_moves(state)
    _replace(tables, state, other, meeting, room)
    if state.totals[CLASHES] > clashes or state.totals[UNPLACED] > unplaced:
        is_worse = True
    elif state.totals[UNPLACED] < unplaced:  # This one goes first, and the other does not.
        is_worse = False
    else:
        is_worse = bool(_cost_with_moves(state) > cost + _allowance(state, parameters))
    if is_worse:
        _replace(tables, state, meeting, other, vacated)


@kernel
def reweigh(tables: Tables, state: SearchState, parameters: Parameters) -> None:
    """Raise the weights of the cells that hold a clash, lower the others, and bring clash prices up to date."""
    heaviest = HEAVIEST_CLASH * state.costs.unplaced
    for moment in range(tables.moment_count):
        weights, loads, prices = state.weight[moment], state.load[moment], state.clash_price[moment]
        for room in range(len(weights)):
            worth = state.worth[moment, room] if len(state.worth) else np.float32(0)
            excess = (weights[room] - worth) * (parameters.rise if loads[room] > 1 else parameters.fall)
            weights[room] = min(worth + max(excess, parameters.least_weight), np.float32(heaviest))
            prices[room] = weights[room] * np.float32(loads[room])
    for room in range(room_count(tables)):
        if not state.costs.is_plain[room]:
            for moment in range(tables.moment_count):
                sum_clash_prices(tables, state, moment, room)


@inlined
def _note(tables: Tables, state: SearchState, record: Record) -> None:
    now, best = state.totals, record.totals
    if not now[CLASHES] and (now[UNPLACED], now[MOVED], now[COST]) < (best[UNPLACED], best[MOVED], best[COST]):
        best[UNPLACED], best[MOVED], best[COST] = now[UNPLACED], now[MOVED], now[COST]
        for meeting, room in enumerate(state.rooms):
            record.rooms[meeting] = room if room < nowhere(tables) else NO_ROOM


@kernel
def sweep(
    tables: Tables, state: SearchState, scratch: Scratch, parameters: Parameters, record: Record, first: int, steps: int
) -> None:
    """Go on from class `first` for so many classes."""
    short_loops()
    classes = len(tables.class_starts) - 1
    while steps:
        last = min(first + steps, classes)
        for kind in range(EXCHANGE):
            if (record.sweeps[0] + kind) % parameters.periods[kind] == 0:
                for klass in range(first, last):
                    _turn(tables, state, scratch, parameters, kind, klass)
        if state.totals[UNPLACED] and record.sweeps[0] % parameters.periods[EXCHANGE] == 0:
            for klass in range(first, last):
                for meeting in meetings_of(tables, klass):
                    if state.rooms[meeting] == nowhere(tables):
                        _exchange(tables, state, parameters, meeting)
        steps -= last - first
        first = last % classes
        if first == 0:
            _note(tables, state, record)
            record.sweeps[0] += 1
            if record.sweeps[0] % parameters.periods[REWEIGH] == 0:
                reweigh(tables, state, parameters)
