"""Kempe chains: classes in two rooms trade places, drawing in whatever is in the way, so that no clash arises."""

import numpy as np

from solvers.engine.prepared import Tables
from solvers.kernels.jit import at, inlined, listed, whole
from solvers.kernels.lanes import short_loops
from solvers.kernels.room_prices import Scratch, uses
from solvers.kernels.state import SearchState, meetings_of
from solvers.kernels.tie_prices import price_traded_ties

NO_PROFILE = -1
LONGEST_CHAIN = 60
"""In classes. A longer chain is slow to price and unlikely to be accepted."""


@inlined
def _enqueue(scratch: Scratch, klass: int, length: int) -> int:
    """Returns the new length. A class that is already queued is written past the end, which saves a branch."""
    scratch.queue[at(length)] = klass
    length += 1 - scratch.queued[at(klass)]
    scratch.queued[at(klass)] = 1
    return length


@inlined
def _enqueue_group(tables: Tables, state: SearchState, scratch: Scratch, profile: int, room: int, length: int) -> int:
    short_loops()
    for klass in listed(tables.classes, profile):
        if uses(tables, state, whole(klass), room):
            length = _enqueue(scratch, whole(klass), length)
    return length


@inlined
def _cross(
    tables: Tables, state: SearchState, scratch: Scratch, meeting: int, target: int, length: int
) -> tuple[np.float32, int]:
    """What the meeting's move costs by itself, and the queue's length with those in its way.

    The cost is infinite where the way holds a clash or a combined room, since the cell cannot then name them.
    """
    short_loops()
    costs, source = state.costs, state.rooms[at(meeting)]
    kind, home = at(tables.kind[at(meeting)]), tables.home[at(meeting)]
    change = costs.seat[kind, at(target)] - costs.seat[kind, at(source)]
    change += costs.moved * (np.float32(home == source) - np.float32(home == target))
    for moment in listed(tables.moments, meeting):
        there = at(moment), at(target)
        if state.load[there] > 1 or state.load[at(moment), at(source)] > 1:
            return np.float32(np.inf), length
        if state.load[there]:
            if state.rooms[at(state.holder[there])] != target:
                return np.float32(np.inf), length
            length = _enqueue(scratch, whole(tables.class_of[at(state.holder[there])]), length)
    return change, length


@inlined
def _settle_shifts(state: SearchState, scratch: Scratch, touched: int, here: int, there: int) -> np.float32:
    """What it costs the touched profiles to have `shift` more of their classes there and fewer here."""
    short_loops()
    change = np.float32(0)
    for index in range(touched):
        profile = at(scratch.touched[at(index)])
        shift, scratch.shift[profile] = scratch.shift[profile], 0
        at_here, at_there = state.visits[profile, at(here)], state.visits[profile, at(there)]
        adds_here = np.float32(at_here - shift > 0) - np.float32(at_here > 0)
        adds_there = np.float32(at_there + shift > 0) - np.float32(at_there > 0)
        price_here, price_there = state.profile_price[profile, at(here)], state.profile_price[profile, at(there)]
        change += adds_here * price_here + adds_there * price_there
        change += adds_here * adds_there * state.costs.distance[at(here), at(there)]
    return change


@inlined
def price_chain(
    tables: Tables, state: SearchState, scratch: Scratch, first: int, here: int, there: int, by_groups: bool
) -> tuple[int, np.float32]:
    """The chain from class `first` becomes the bundle. Returns its size and what the trade would cost.

    With `by_groups`, a class takes along all that its profiles have in the same room.
    """
    short_loops()
    size, touched, done, change = 0, 0, 0, np.float32(0)
    length = _enqueue(scratch, first, whole(0))
    while done < length and change < np.inf:
        klass = whole(scratch.queue[at(done)])
        done += 1
        is_here, is_there = False, False
        for meeting in meetings_of(tables, klass):
            room = state.rooms[at(meeting)]
            if room == here or room == there:  # noqa: SIM109  (a tuple would cost a loop)
                is_here, is_there = is_here | (room == here), is_there | (room == there)
                opposite = there if room == here else here
                share, length = _cross(tables, state, scratch, meeting, opposite, length)
                change += share
                scratch.bundle[at(size)] = meeting
                size += 1
        if length > LONGEST_CHAIN:
            change = np.float32(np.inf)
        side = here if is_here else there
        for profile in listed(tables.profiles, klass):
            if (
                by_groups
                and change < np.inf
                and not scratch.shift[at(profile)]
                and state.visits[at(profile), at(side)] > 1
            ):
                length = _enqueue_group(tables, state, scratch, whole(profile), side, length)
            scratch.touched[at(touched)] = profile
            touched += 1
            scratch.shift[at(profile)] += whole(is_here) - whole(is_there)
    for index in range(length):
        scratch.queued[at(scratch.queue[at(index)])] = 0
    if len(tables.ties.cost) and change < np.inf:
        change += price_traded_ties(tables.ties, state.rooms, scratch.ties, scratch.bundle, size, here, there)
    return size, change + _settle_shifts(state, scratch, touched, here, there)
