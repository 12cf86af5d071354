"""Price every room at once for a bundle: some meetings that are in one room and would move together."""

from typing import NamedTuple

import numpy as np

from solvers.kernels.jit import at, below, inlined, listed, lowest_bit, whole
from solvers.kernels.lanes import WIDTH, Table, at_most, count_bits, every, load, new_table, short_loops, store
from solvers.kernels.layout import Layout, meetings_of
from solvers.prepared import Ints, Tables
from solvers.problem import NO_ROOM

ALL = -1


class Desk(NamedTuple):
    """Scratch space. `shift` and `queued` are all zero between moves."""

    prices: Table  # one row, by room
    bundle: Ints  # meetings
    rooms: Ints  # a short list of rooms, or of bits that stand for them
    shift: Ints  # by profile: its classes in the bundle
    touched: Ints  # the profiles with a shift
    queue: Ints  # classes
    queued: Ints  # by class


def new_desk(tables: Tables) -> Desk:
    meetings, rooms = len(tables.kind) + 1, len(tables.distance) + 1
    sizes = meetings, rooms, len(tables.preference), len(tables.profiles.items) + 1, meetings, meetings
    return Desk(new_table(1, rooms), *(np.zeros(size, np.int32) for size in sizes))


@inlined
def _add_row(desk: Desk, table: Table, row: int) -> None:
    short_loops()
    for first in range(0, desk.prices.shape[1], WIDTH):
        store(desk.prices, 0, first, load(desk.prices, 0, first) + load(table, row, first))


@inlined
def _price_meeting(tables: Tables, layout: Layout, desk: Desk, meeting: int, room: int, tolls: bool) -> np.float32:
    """Like the other pricing functions, it adds to every room's price and returns the price of staying."""
    short_loops()
    costs, kind, home = layout.costs, whole(tables.kind[at(meeting)]), tables.home[at(meeting)]
    _add_row(desk, costs.seat, kind)
    stay = costs.seat[at(kind), at(room)]
    if home != NO_ROOM:
        desk.prices[0, home] -= costs.moved
        stay -= costs.moved * np.float32(home == room)
    if not tolls:
        return stay
    for moment in listed(tables.moments, meeting):
        _add_row(desk, layout.toll, whole(moment))
        if costs.is_plain[at(room)]:
            stay += layout.weight[at(moment), at(room)] * np.float32(layout.load[at(moment), at(room)] - 1)
        elif room < len(tables.distance):
            for part in listed(tables.parts, room):
                stay += layout.weight[moment, part] * np.float32(layout.load[moment, part] - 1)
                for other in listed(tables.sharing, part):  # It would not be in its own way.
                    desk.prices[0, other] -= layout.weight[moment, part]
    return stay


@inlined
def _bar_siblings(tables: Tables, layout: Layout, desk: Desk, klass: int, meeting: int) -> None:
    """Keep a meeting away from one of its own class at the same time. That clash could never be moved off."""
    short_loops()
    for sibling in meetings_of(tables, klass):
        room = layout.rooms[at(sibling)]
        if sibling != meeting and room < len(tables.distance):
            for moment in listed(tables.moments, meeting):
                for other in listed(tables.moments, sibling):
                    if moment == other:
                        desk.prices[0, at(room)] = np.inf


@inlined
def _price_changes(tables: Tables, layout: Layout, desk: Desk, klass: int, room: int, only: int) -> np.float32:
    """A room is cheaper by one change if the rest of the class is in it, and so is having no room."""
    short_loops()
    nowhere, count, stays = len(tables.distance), 0, room == len(tables.distance)
    saving = np.float32(tables.change_cost)
    for meeting in meetings_of(tables, klass):
        other = layout.rooms[at(meeting)]
        if other == nowhere or (other == room and only in (ALL, meeting)):
            continue
        stays |= other == room
        is_new = True
        for index in range(count):
            is_new &= desk.rooms[at(index)] != other
        if is_new:
            desk.rooms[at(count)] = other
            count += 1
            desk.prices[0, at(other)] -= saving
    if not count:
        return np.float32(0)
    desk.prices[0, nowhere] -= saving
    return -saving * np.float32(stays)


@inlined
def _price_profile(layout: Layout, desk: Desk, profile: int, room: int, leaves: bool) -> np.float32:
    short_loops()
    for first in range(0, desk.prices.shape[1], WIDTH):
        pull = load(layout.pull, profile, first) - every(leaves) * load(layout.costs.distance, room, first)
        store(desk.prices, 0, first, load(desk.prices, 0, first) + pull * load(layout.unvisited, profile, first))
    return np.float32(leaves) * layout.pull[at(profile), at(room)]


@inlined
def _gather(
    tables: Tables, layout: Layout, desk: Desk, klass: int, room: int, only: int, tolls: bool, size: int
) -> tuple[int, np.float32, bool]:
    """Add a class's meetings in the room, or `only` one, to a bundle of `size`. Also says if the class leaves."""
    short_loops()
    stay, leaves, is_whole = np.float32(0), True, True
    for meeting in meetings_of(tables, klass):
        is_here = layout.rooms[at(meeting)] == room
        if is_here and only in (ALL, meeting):
            stay += _price_meeting(tables, layout, desk, meeting, room, tolls)
            if layout.costs.meets_itself[at(klass)]:
                _bar_siblings(tables, layout, desk, klass, meeting)
            desk.bundle[at(size)] = meeting
            size += 1
        else:
            is_whole = False
            leaves &= not is_here
    if not is_whole:
        stay += _price_changes(tables, layout, desk, klass, room, only)
    return size, stay, leaves


@inlined
def _clear(desk: Desk) -> None:
    short_loops()
    for first in range(0, desk.prices.shape[1], WIDTH):
        store(desk.prices, 0, first, every(0))


@inlined
def uses(tables: Tables, layout: Layout, klass: int, room: int) -> bool:
    short_loops()
    found = False
    for meeting in meetings_of(tables, klass):
        found |= layout.rooms[at(meeting)] == room
    return found


@inlined
def price_class(
    tables: Tables, layout: Layout, desk: Desk, klass: int, room: int, only: int, tolls: bool
) -> tuple[int, np.float32]:
    """The bundle is the class's meetings in the room, or `only` one. Returns its size and the price of staying."""
    short_loops()
    _clear(desk)
    size, stay, leaves = _gather(tables, layout, desk, klass, room, only, tolls, whole(0))
    for profile in listed(tables.profiles, klass):
        stay += _price_profile(layout, desk, whole(profile), room, leaves & (layout.visits[at(profile), at(room)] == 1))
    return size, stay


@inlined
def price_group(
    tables: Tables, layout: Layout, desk: Desk, group: int, room: int, tolls: bool
) -> tuple[int, np.float32]:
    """The bundle is all that the profile `group` has in the room."""
    short_loops()
    _clear(desk)
    size, stay, touched = whole(0), np.float32(0), 0
    for klass in listed(tables.classes, group):
        if uses(tables, layout, whole(klass), room):
            size, share, _leaves = _gather(tables, layout, desk, whole(klass), room, whole(ALL), tolls, size)
            stay += share
            for profile in listed(tables.profiles, klass):
                desk.touched[at(touched)] = profile
                touched += desk.shift[at(profile)] == 0
                desk.shift[at(profile)] += 1
    for index in range(touched):
        profile = whole(desk.touched[at(index)])
        leaves = layout.visits[at(profile), at(room)] == desk.shift[at(profile)]
        stay += _price_profile(layout, desk, profile, room, leaves)
        desk.shift[at(profile)] = 0
    return size, stay


@inlined
def choose(layout: Layout, desk: Desk, room: int, limit: np.float32) -> int:
    """Any other room priced at `limit` or less, each as likely as the next, or NO_ROOM."""
    short_loops()
    count = 0
    for block in range(desk.prices.shape[1] // WIDTH):
        bits = at_most(load(desk.prices, 0, block * WIDTH), every(limit))
        bits &= ~(whole(at(room) // at(WIDTH) == block) << (room & WIDTH - 1))
        desk.rooms[at(block)] = bits
        count += count_bits(bits)
    if not count:
        return NO_ROOM
    skip, block = below(layout.dice, count), 0
    while skip >= count_bits(desk.rooms[at(block)]):
        skip -= count_bits(desk.rooms[at(block)])
        block += 1
    bits = whole(desk.rooms[at(block)])
    for _skipped in range(skip):
        bits &= bits - 1
    return block * WIDTH + lowest_bit(bits)
