"""The allocation that the annealer works on, with all that lets it price a move at a glance.

Meetings may clash here. Each cell (a moment and a part of a room) has a weight that a pair of meetings pays for
sharing it, which rises while they do and falls otherwise. An unplaced meeting is `nowhere`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.engine.prepared import Floats, Ints, Tables
from solvers.kernels.jit import Dice, at, inlined, kernel, listed, room_count, whole
from solvers.kernels.lanes import WIDTH, Table, every, load, new_table, short_loops, store
from solvers.kernels.tally import importance_of
from solvers.kernels.ties import change_in_ties
from solvers.problem import NO_ROOM

UNPLACED, MOVED, COST, CLASHES = range(4)

# These set what the search charges for moved and unplaced meetings. They are margins, not bounds: allocations are
# compared by rank, so a charge that is too low wastes steps, and one that is too high drowns costs in float32.
ROOMS_PER_PROFILE = 8
"""A guess at how many other rooms a profile walks to from a new one."""
MOVED_MARGIN = 3
"""A move must cost more than the few meetings that it makes way for can gain."""
UNPLACED_MARGIN, MOVES_TO_PLACE = 4, 2
"""Leaving a meeting out must cost several times more than its dearest room and the moves that would free it."""
FIRST_MARGIN = 3
"""A meeting that goes first may push out two others here. Beyond that, settling and the integer model see to it."""


_NO_TABLE = np.zeros((0, 0), np.float32)


class Costs(NamedTuple):
    """The tables' costs in lanes. Searches that run side by side share them."""

    seat: Table  # by kind and room
    distance: Table  # by room and room
    is_plain: NDArray[np.bool_]  # by room: it shares floor with no other
    meets_itself: NDArray[np.bool_]  # by class: two of its meetings overlap
    unplaced: np.float32  # what the search charges for a meeting without a room
    moved: np.float32  # and for one away from its home


class SearchState(NamedTuple):
    costs: Costs
    rooms: Ints  # by meeting
    load: Ints  # by cell: the meetings in it
    holder: Ints  # by cell: the sum of their numbers, which names a lone one
    weight: Table  # by cell
    clash_price: Table  # by moment and room: what a newcomer would pay for its clashes
    visits: Ints  # by profile and room: the profile's classes there
    unvisited: Table  # by profile and room: 1 or 0
    profile_price: Table  # by profile and room: its preference cost, plus the distances to the profile's rooms
    totals: Floats  # UNPLACED, MOVED, COST and CLASHES
    dice: Dice
    worth: Table = _NO_TABLE  # by cell: its price in the relaxation, which a clash's weight stays above


def new_costs(tables: Tables) -> Costs:
    count = tables.room_count
    seat = new_table(len(tables.seat_cost), count + 1, np.inf)
    seat[:, :count] = tables.seat_cost
    distance = new_table(count + 1, count + 1)
    distance[:count, :count] = tables.distance
    dearest = _dearest_meeting(tables, seat)
    moved = MOVED_MARGIN * dearest if (tables.home != NO_ROOM).any() else 0
    unplaced = UNPLACED_MARGIN * (dearest + MOVES_TO_PLACE * moved)
    seat[:, count] = unplaced
    seat[np.flatnonzero(tables.importance > 1), count] *= FIRST_MARGIN
    is_plain = np.append(np.diff(tables.sharing.starts) == 1, False)
    return Costs(seat, distance, is_plain, _meets_itself(tables), np.float32(unplaced), np.float32(moved))


def _dearest_meeting(tables: Tables, seat: Table) -> float:
    """The most that one meeting is likely to add to the cost, or 1 if nothing costs."""
    dearest_seat = seat[np.isfinite(seat)].max(initial=0)
    per_profile = tables.preference.max(initial=0) + ROOMS_PER_PROFILE * tables.distance.max()
    most_profiles = np.diff(tables.profiles.starts).max()
    dearest = float(tables.change_cost + dearest_seat + per_profile * most_profiles)
    if len(tables.ties.cost):
        owners = np.repeat(np.arange(len(tables.kind)), np.diff(tables.ties.of_meeting.starts))
        dearest += float(np.bincount(owners, tables.ties.cost[tables.ties.of_meeting.items]).max())
    return dearest if dearest != 0 else 1


def _meets_itself(tables: Tables) -> NDArray[np.bool_]:
    classes = np.repeat(tables.class_of.astype(np.int64), np.diff(tables.moments.starts))
    pairs, counts = np.unique(classes * tables.moment_count + tables.moments.items, return_counts=True)
    return np.isin(np.arange(len(tables.class_starts) - 1), pairs[counts > 1] // tables.moment_count)


def new_state(tables: Tables, costs: Costs, dice: Dice) -> SearchState:
    """With every meeting unplaced."""
    width = costs.seat.shape[1]
    cells, profiles = (tables.moment_count, width), (len(tables.preference), width)
    profile_price = new_table(*profiles)
    profile_price[:, : tables.room_count] = tables.preference
    return SearchState(
        costs=costs,
        rooms=np.full(len(tables.kind), tables.room_count, np.int32),
        load=np.zeros(cells, np.int32),
        holder=np.zeros(cells, np.int32),
        weight=new_table(*cells),
        clash_price=new_table(*cells),
        visits=np.zeros(profiles, np.int32),
        unvisited=new_table(*profiles, 1),
        profile_price=profile_price,
        totals=np.array([tables.importances.sum(), np.count_nonzero(tables.home != NO_ROOM), 0, 0], np.float64),
        dice=dice,
        worth=new_table(*cells),
    )


@inlined
def nowhere(tables: Tables) -> int:
    """The room of an unplaced meeting: one after the last, so that it is priced in a lane like any other."""
    return room_count(tables)


@inlined
def meetings_of(tables: Tables, klass: int) -> range:
    return range(whole(tables.class_starts[at(klass)]), whole(tables.class_starts[at(klass + 1)]))


@inlined
def sum_clash_prices(tables: Tables, state: SearchState, moment: int, room: int) -> None:
    """Set the clash price of a room that shares floor, from the cells of its parts."""
    short_loops()
    clash_price = np.float32(0)
    for part in listed(tables.parts, room):
        clash_price += state.weight[moment, part] * np.float32(state.load[moment, part])
    state.clash_price[moment, room] = clash_price


@inlined
def _book(tables: Tables, state: SearchState, meeting: int, room: int, change: int) -> None:
    short_loops()
    clashes = 0
    for moment in listed(tables.moments, meeting):
        for part in listed(tables.parts, room):
            cell = at(moment), at(part)
            before = state.load[cell]
            clashes += min(before, before + change)  # The others in the cell.
            state.load[cell] = before + change
            state.holder[cell] += change * meeting
            state.clash_price[cell] = state.weight[cell] * np.float32(before + change)
        if not state.costs.is_plain[at(room)]:
            for other in listed(tables.sharing, room):
                sum_clash_prices(tables, state, whole(moment), whole(other))
    state.totals[CLASHES] += change * clashes
    state.totals[COST] += change * tables.seat_cost[at(tables.kind[at(meeting)]), at(room)]


@inlined
def _visit(tables: Tables, state: SearchState, klass: int, room: int, change: int) -> None:
    """A class begins (+1) or ceases (-1) to use a room."""
    short_loops()
    for profile in listed(tables.profiles, klass):
        place = at(profile), at(room)
        state.visits[place] += change
        is_first_or_last = state.visits[place] == (1 if change > 0 else 0)
        if is_first_or_last:
            state.totals[COST] += change * state.profile_price[place]
            state.unvisited[place] = 1 if change < 0 else 0
            for first in range(0, state.profile_price.shape[1], WIDTH):
                walks = every(change) * load(state.costs.distance, room, first)
                store(state.profile_price, profile, first, load(state.profile_price, profile, first) + walks)


@inlined
def move(tables: Tables, state: SearchState, meeting: int, target: int) -> None:
    short_loops()
    source, klass = whole(state.rooms[at(meeting)]), whole(tables.class_of[at(meeting)])
    in_source, in_target, placed = 0, 0, 0
    for sibling in meetings_of(tables, klass):
        if sibling != meeting:
            room = state.rooms[at(sibling)]
            in_source += room == source
            in_target += room == target
            placed += room != nowhere(tables)
    if len(tables.ties.cost):
        state.totals[COST] += change_in_ties(tables.ties, state.rooms, meeting, source, target)
    state.rooms[at(meeting)] = target
    for change in (-1, 1):  # Leave the source, then enter the target.
        room, siblings_there = (source, in_source) if change < 0 else (target, in_target)
        if room == tables.home[at(meeting)]:
            state.totals[MOVED] -= change
        if room == nowhere(tables):
            state.totals[UNPLACED] += change * importance_of(tables, meeting)
            continue
        _book(tables, state, meeting, room, change)
        if not siblings_there:
            _visit(tables, state, klass, room, change)
            state.totals[COST] += change * tables.change_cost * (placed > 0)


@kernel
def arrange(tables: Tables, state: SearchState, rooms: Ints) -> None:
    for meeting, room in enumerate(rooms):
        target = nowhere(tables) if room == NO_ROOM else whole(room)
        if target != state.rooms[meeting]:
            move(tables, state, meeting, target)


@kernel
def recount_profile_prices(tables: Tables, state: SearchState) -> None:
    """Clear the rounding errors that adding and taking away distances leaves behind."""
    for profile in range(len(state.profile_price)):
        for room in range(room_count(tables)):
            state.profile_price[profile, room] = tables.preference[profile, room]
        for room in range(room_count(tables)):
            if state.visits[profile, room]:
                for first in range(0, state.profile_price.shape[1], WIDTH):
                    walks = load(state.costs.distance, room, first)
                    store(state.profile_price, profile, first, load(state.profile_price, profile, first) + walks)
