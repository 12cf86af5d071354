"""Price every room at once for a bundle: some meetings that are in one room and would move together."""

from typing import NamedTuple

import numpy as np

from solvers.engine.prepared import Ints, Tables
from solvers.kernels.jit import at, below, inlined, listed, lowest_bit, whole
from solvers.kernels.lanes import WIDTH, Table, at_most, count_bits, every, load, new_table, short_loops, store
from solvers.kernels.state import SearchState, meetings_of, nowhere
from solvers.kernels.tie_prices import NO_TIE_SCRATCH, TieScratch, new_tie_scratch, price_ties
from solvers.problem import NO_ROOM

ALL = -1
"""For `only`: every meeting that the class has in the room."""


class Scratch(NamedTuple):
    """What a step works in, since kernels allocate nothing. `shift` and `queued` are all zero between moves."""

    prices: Table  # one row, by room
    bundle: Ints  # meetings
    rooms: Ints  # a short list of rooms, or of bits that stand for them
    shift: Ints  # by profile: its classes in the bundle
    touched: Ints  # the profiles with a shift
    queue: Ints  # classes
    queued: Ints  # by class
    ties: TieScratch = NO_TIE_SCRATCH


def new_scratch(tables: Tables) -> Scratch:
    meetings, rooms = len(tables.kind) + 1, tables.room_count + 1
    return Scratch(
        prices=new_table(1, rooms),
        bundle=np.zeros(meetings, np.int32),
        rooms=np.zeros(rooms, np.int32),
        shift=np.zeros(len(tables.preference), np.int32),
        touched=np.zeros(len(tables.profiles.items) + 1, np.int32),
        queue=np.zeros(meetings, np.int32),
        queued=np.zeros(meetings, np.int32),
        ties=new_tie_scratch(tables),
    )


@inlined
def _add_row(scratch: Scratch, table: Table, row: int) -> None:
    short_loops()
    for first in range(0, scratch.prices.shape[1], WIDTH):
        store(scratch.prices, 0, first, load(scratch.prices, 0, first) + load(table, row, first))


@inlined
def _price_meeting(
    tables: Tables, state: SearchState, scratch: Scratch, meeting: int, room: int, with_clashes: bool
) -> np.float32:
    """Like the other pricing functions, it adds to every room's price and returns the price of staying."""
    short_loops()
    costs, kind, home = state.costs, whole(tables.kind[at(meeting)]), tables.home[at(meeting)]
    _add_row(scratch, costs.seat, kind)
    stay = costs.seat[at(kind), at(room)]
    if home != NO_ROOM:
        scratch.prices[0, home] -= costs.moved
        stay -= costs.moved * np.float32(home == room)
    if not with_clashes:
        return stay
    for moment in listed(tables.moments, meeting):
        _add_row(scratch, state.clash_price, whole(moment))
        if costs.is_plain[at(room)]:
            stay += state.weight[at(moment), at(room)] * np.float32(state.load[at(moment), at(room)] - 1)
        elif room < nowhere(tables):
            for part in listed(tables.parts, room):
                stay += state.weight[moment, part] * np.float32(state.load[moment, part] - 1)
                for other in listed(tables.sharing, part):  # It would not be in its own way.
                    scratch.prices[0, other] -= state.weight[moment, part]
    return stay


@inlined
def _bar_siblings(tables: Tables, state: SearchState, scratch: Scratch, klass: int, meeting: int) -> None:
    """Keep a meeting away from one of its own class at the same time. That clash could never be moved off."""
    short_loops()
    for sibling in meetings_of(tables, klass):
        room = state.rooms[at(sibling)]
        if sibling != meeting and room < nowhere(tables):
            for moment in listed(tables.moments, meeting):
                for other in listed(tables.moments, sibling):
                    if moment == other:
                        scratch.prices[0, at(room)] = np.inf


@inlined
def _price_changes(
    tables: Tables, state: SearchState, scratch: Scratch, klass: int, room: int, only: int
) -> np.float32:
    """A room is cheaper by one change if the rest of the class is in it, and so is having no room."""
    short_loops()
    count = 0
    stays = room == nowhere(tables)
    saving = np.float32(tables.change_cost)
    for meeting in meetings_of(tables, klass):
        other = state.rooms[at(meeting)]
        if other == nowhere(tables) or (other == room and only in (ALL, meeting)):
            continue
        stays |= other == room
        is_new = True
        for index in range(count):
            is_new &= scratch.rooms[at(index)] != other
        if is_new:
            scratch.rooms[at(count)] = other
            count += 1
            scratch.prices[0, at(other)] -= saving
    if not count:
        return np.float32(0)
    scratch.prices[0, nowhere(tables)] -= saving
    return -saving * np.float32(stays)


@inlined
def _price_profile(state: SearchState, scratch: Scratch, profile: int, room: int, leaves: bool) -> np.float32:
    """Only rooms new to the profile cost it anything. If it `leaves` this room, it no longer walks here."""
    short_loops()
    for first in range(0, scratch.prices.shape[1], WIDTH):
        walks_saved = every(leaves) * load(state.costs.distance, room, first)
        price = load(state.profile_price, profile, first) - walks_saved
        added = price * load(state.unvisited, profile, first)
        store(scratch.prices, 0, first, load(scratch.prices, 0, first) + added)
    return np.float32(leaves) * state.profile_price[at(profile), at(room)]


@inlined
def _gather(
    tables: Tables,
    state: SearchState,
    scratch: Scratch,
    klass: int,
    room: int,
    only: int,
    with_clashes: bool,
    size: int,
) -> tuple[int, np.float32, bool]:
    """Add a class's meetings in the room, or `only` one, to a bundle of `size`. Also says if the class leaves."""
    short_loops()
    stay, leaves, is_whole = np.float32(0), True, True
    for meeting in meetings_of(tables, klass):
        is_here = state.rooms[at(meeting)] == room
        if is_here and only in (ALL, meeting):
            stay += _price_meeting(tables, state, scratch, meeting, room, with_clashes)
            if state.costs.meets_itself[at(klass)]:
                _bar_siblings(tables, state, scratch, klass, meeting)
            scratch.bundle[at(size)] = meeting
            size += 1
        else:
            is_whole = False
            leaves &= not is_here
    if not is_whole:
        stay += _price_changes(tables, state, scratch, klass, room, only)
    return size, stay, leaves


@inlined
def _price_ties(tables: Tables, state: SearchState, scratch: Scratch, size: int, room: int) -> np.float32:
    if not len(tables.ties.cost):
        return np.float32(0)
    return price_ties(tables.ties, state.rooms, scratch.ties, scratch.prices, scratch.bundle, size, room)


@inlined
def _clear(scratch: Scratch) -> None:
    short_loops()
    for first in range(0, scratch.prices.shape[1], WIDTH):
        store(scratch.prices, 0, first, every(0))


@inlined
def uses(tables: Tables, state: SearchState, klass: int, room: int) -> bool:
    short_loops()
    found = False
    for meeting in meetings_of(tables, klass):
        found |= state.rooms[at(meeting)] == room
    return found


@inlined
def price_class(
    tables: Tables, state: SearchState, scratch: Scratch, klass: int, room: int, only: int, with_clashes: bool
) -> tuple[int, np.float32]:
    """The bundle is the class's meetings in the room, or `only` one. Returns its size and the price of staying."""
    short_loops()
    _clear(scratch)
    size, stay, leaves = _gather(tables, state, scratch, klass, room, only, with_clashes, whole(0))
    for profile in listed(tables.profiles, klass):
        is_alone = state.visits[at(profile), at(room)] == 1
        stay += _price_profile(state, scratch, whole(profile), room, leaves & is_alone)
    return size, stay + _price_ties(tables, state, scratch, size, room)


@inlined
def price_group(
    tables: Tables, state: SearchState, scratch: Scratch, group: int, room: int, with_clashes: bool
) -> tuple[int, np.float32]:
    """The bundle is all that the profile `group` has in the room."""
    short_loops()
    _clear(scratch)
    size, stay, touched = whole(0), np.float32(0), 0
    for klass in listed(tables.classes, group):
        if uses(tables, state, whole(klass), room):
            size, share, _leaves = _gather(tables, state, scratch, whole(klass), room, whole(ALL), with_clashes, size)
            stay += share
            for profile in listed(tables.profiles, klass):
                scratch.touched[at(touched)] = profile
                touched += scratch.shift[at(profile)] == 0
                scratch.shift[at(profile)] += 1
    for index in range(touched):
        profile = whole(scratch.touched[at(index)])
        leaves = state.visits[at(profile), at(room)] == scratch.shift[at(profile)]
        stay += _price_profile(state, scratch, profile, room, leaves)
        scratch.shift[at(profile)] = 0
    return size, stay + _price_ties(tables, state, scratch, size, room)


@inlined
def choose(state: SearchState, scratch: Scratch, room: int, limit: np.float32) -> int:
    """Any other room priced at `limit` or less, each as likely as the next, or NO_ROOM."""
    short_loops()
    own_block, own_lane = at(room) // at(WIDTH), room % WIDTH
    count = 0
    for block in range(scratch.prices.shape[1] // WIDTH):
        bits = at_most(load(scratch.prices, 0, block * WIDTH), every(limit))
        is_own_block = whole(own_block == block)
        bits &= ~(is_own_block << own_lane)
        scratch.rooms[at(block)] = bits
        count += count_bits(bits)
    if not count:
        return NO_ROOM
    skip, block = below(state.dice, count), 0
    while skip >= count_bits(scratch.rooms[at(block)]):
        skip -= count_bits(scratch.rooms[at(block)])
        block += 1
    bits = whole(scratch.rooms[at(block)])
    for _skipped in range(skip):
        bits &= bits - 1  # Drops the lowest bit.
    return block * WIDTH + lowest_bit(bits)
