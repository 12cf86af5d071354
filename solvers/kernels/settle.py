"""Turn any list of rooms into an allocation that breaks no rule, and place greedily what it leaves out."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.engine.prepared import Floats, Ints, Tables
from solvers.kernels.jit import inlined, kernel, listed, whole
from solvers.kernels.tally import RoomList, collect_profile_rooms, collect_rooms, forget_rooms, new_room_list
from solvers.problem import NO_ROOM

NOBODY, SEVERAL = -1, -2
_SET_ASIDE = NO_ROOM - 1
"""In place of a room: the meeting has none, and is not to be given one."""
CLASSES_PER_CALL = 500
"""Between calls, placing can be given up."""
CHAIN_EFFORT = 20_000_000
"""How many rooms one settling may look at in search of chains, so that a hopeless term cannot hold it up."""
WALKING_EFFORT = 100_000
"""A profile's classes times the rooms. Past this its walks go unpriced here, as placing comes before pricing."""


class Diary(NamedTuple):
    rooms: Ints  # by meeting
    holder: Ints  # by moment and part: the meeting there, or NOBODY
    blocked: Ints  # by moment and room: the number of meetings in the way
    prices: Floats  # by room
    found: RoomList
    chain: Ints  # the meetings that a search for a chain has reached
    pushed_by: Ints  # by place in `chain`: the place of the meeting that takes its room
    pushed_from: Ints  # by place in `chain`: the room that is then taken


def hardest_first(tables: Tables) -> Ints:
    """Classes, those with the least choice of rooms first."""
    if not len(tables.kind):
        return np.zeros(0, np.int32)
    choice = np.isfinite(tables.seat_cost).sum(axis=1)[tables.kind]
    least = np.minimum.reduceat(choice, tables.class_starts[:-1])
    return np.lexsort((-np.diff(tables.class_starts), least)).astype(np.int32)


def settle(
    tables: Tables, order: Ints, wanted: Ints, first: NDArray[np.bool_] | None, give_up: Callable[[], bool]
) -> Ints:
    """Meetings marked `first` win a clash, and then classes earlier in `order`. `give_up` cuts placing short."""
    rooms = _settle(tables, _new_diary(tables), order, wanted, first, give_up)
    goes_first = tables.importances > 1
    if not (rooms[goes_first] == NO_ROOM).any():
        return rooms
    # Place those that go first as if they were alone, and let the others have what is left.
    alone = _settle(tables, _new_diary(tables), order, np.where(goes_first, rooms, NO_ROOM), None, give_up, goes_first)
    if (alone[goes_first] == NO_ROOM).sum() == (rooms[goes_first] == NO_ROOM).sum():
        return rooms
    return _settle(tables, _new_diary(tables), order, np.where(goes_first, alone, rooms), goes_first, give_up)


def _new_diary(tables: Tables) -> Diary:
    count = tables.room_count
    return Diary(
        rooms=np.full(len(tables.kind), NO_ROOM, np.int32),
        holder=np.full((tables.moment_count, count), NOBODY, np.int32),
        blocked=np.zeros((tables.moment_count, count), np.int32),
        prices=np.zeros(count),
        found=new_room_list(tables),
        chain=np.zeros(count + 1, np.int32),
        pushed_by=np.zeros(count + 1, np.int32),
        pushed_from=np.zeros(count + 1, np.int32),
    )


def _settle(
    tables: Tables,
    diary: Diary,
    order: Ints,
    wanted: Ints,
    first: NDArray[np.bool_] | None,
    give_up: Callable[[], bool],
    only: NDArray[np.bool_] | None = None,
) -> Ints:
    if only is not None:
        diary.rooms[~only] = _SET_ASIDE
    if first is not None:
        _keep_lawful(tables, diary, order, np.where(first, wanted, NO_ROOM))
    _keep_lawful(tables, diary, order, wanted)
    for done in range(0, len(order), CLASSES_PER_CALL):
        _place_classes(tables, diary, order[done : done + CLASSES_PER_CALL])
        if give_up():
            break
    else:
        _place_by_chains(tables, diary)
    return np.maximum(diary.rooms, NO_ROOM)


@inlined
def _book(tables: Tables, diary: Diary, meeting: int, room: int, change: int) -> None:
    """Make (+1) or cancel (-1) a booking."""
    diary.rooms[meeting] = room if change > 0 else NO_ROOM
    for moment in listed(tables.moments, meeting):
        for part in listed(tables.parts, room):
            diary.holder[moment, part] = meeting if change > 0 else NOBODY
        for other in listed(tables.sharing, room):
            diary.blocked[moment, other] += change


@inlined
def _in_the_way(tables: Tables, diary: Diary, meeting: int, room: int) -> int:
    """The one meeting in the way, NOBODY or SEVERAL."""
    blocker = NOBODY
    for moment in listed(tables.moments, meeting):
        for part in listed(tables.parts, room):
            holder = diary.holder[moment, part]
            if holder != NOBODY and holder != blocker:
                if blocker != NOBODY:
                    return SEVERAL
                blocker = holder
    return blocker


@kernel
def _keep_lawful(tables: Tables, diary: Diary, order: Ints, wanted: Ints) -> None:
    for klass in order:
        for meeting in range(tables.class_starts[klass], tables.class_starts[klass + 1]):
            room = wanted[meeting]
            fits = room != NO_ROOM and tables.seat_cost[tables.kind[meeting], room] < np.inf
            if fits and _in_the_way(tables, diary, meeting, room) == NOBODY:
                _book(tables, diary, meeting, room, 1)


@inlined
def _add_to_unseen_rooms(diary: Diary, costs: Floats) -> None:
    for room in range(len(costs)):
        diary.prices[room] += costs[room] * (1 - diary.found.seen[room])


@inlined
def _price_walking(tables: Tables, diary: Diary, profile: int) -> None:
    found, count = diary.found, whole(0)
    if len(listed(tables.classes, profile)) * len(diary.prices) <= WALKING_EFFORT:
        count = collect_profile_rooms(tables, diary.rooms, profile, found)
    for index in range(count):
        _add_to_unseen_rooms(diary, tables.distance[found.rooms[index]])
    _add_to_unseen_rooms(diary, tables.preference[profile])
    forget_rooms(found, count)


@inlined
def _cheapest_free_room(tables: Tables, diary: Diary, first: int, last: int) -> int:
    """For those of a class's meetings from `first` up to `last` that lack a room, all together."""
    prices, klass = diary.prices, whole(tables.class_of[first])
    count = collect_rooms(tables, diary.rooms, klass, diary.found, whole(0))
    for room in range(len(prices)):
        prices[room] = tables.change_cost * (1 - diary.found.seen[room])
    forget_rooms(diary.found, count)
    for profile in listed(tables.profiles, klass):
        _price_walking(tables, diary, whole(profile))
    for meeting in range(first, last):
        if diary.rooms[meeting] == NO_ROOM:
            costs = tables.seat_cost[tables.kind[meeting]]
            for moment in listed(tables.moments, meeting):
                blocked = diary.blocked[moment]
                for room in range(len(prices)):
                    prices[room] = np.inf if blocked[room] else prices[room]
            for room in range(len(prices)):
                prices[room] += costs[room]
    best, least = NO_ROOM, np.inf
    for room in range(len(prices)):
        if prices[room] < least:
            best, least = room, prices[room]
    return best


@kernel
def _place_classes(tables: Tables, diary: Diary, order: Ints) -> None:
    for klass in order:
        last = whole(tables.class_starts[klass + 1])
        shared = NO_ROOM
        for meeting in range(whole(tables.class_starts[klass]), last):
            if diary.rooms[meeting] != NO_ROOM:
                continue
            # A class's own meetings may overlap, so the room that they share has to be checked each time.
            if shared == NO_ROOM or _in_the_way(tables, diary, meeting, shared) != NOBODY:
                shared = _cheapest_free_room(tables, diary, meeting, last)
            room = shared if shared != NO_ROOM else _cheapest_free_room(tables, diary, meeting, meeting + 1)
            if room != NO_ROOM:
                _book(tables, diary, meeting, room, 1)


@inlined
def _push_along(tables: Tables, diary: Diary, place: int, room: int) -> None:
    while place >= 0:
        meeting = diary.chain[place]
        if diary.rooms[meeting] != NO_ROOM:
            _book(tables, diary, meeting, diary.rooms[meeting], -1)
        _book(tables, diary, meeting, room, 1)
        place, room = diary.pushed_by[place], diary.pushed_from[place]


@inlined
def _place_by_chain(tables: Tables, diary: Diary, meeting: int) -> int:
    """Find the shortest chain in which each meeting takes the next one's room, and the last a free one.

    No floor is entered twice, so the links cannot clash with each other. Returns the meetings tried.
    """
    entered = diary.found.seen
    diary.chain[0], diary.pushed_by[0] = meeting, -1
    place, length = 0, 1
    while place < length:
        mover = diary.chain[place]
        for room, cost in enumerate(tables.seat_cost[tables.kind[mover]]):
            if entered[room] or cost == np.inf:
                continue
            blocker = _in_the_way(tables, diary, mover, room)
            if blocker == NOBODY:
                _push_along(tables, diary, place, room)
                length = 0
                break
            if blocker != SEVERAL and not entered[diary.rooms[blocker]]:
                diary.chain[length], diary.pushed_by[length], diary.pushed_from[length] = blocker, place, room
                length += 1
                for other in listed(tables.sharing, room):
                    entered[other] = 1
        place += 1
    for room in range(len(entered)):
        entered[room] = 0
    return place


@kernel
def _place_by_chains(tables: Tables, diary: Diary) -> None:
    effort = 0
    for meeting in range(len(diary.rooms)):
        if diary.rooms[meeting] == NO_ROOM and effort < CHAIN_EFFORT:
            effort += _place_by_chain(tables, diary, meeting) * len(diary.prices)
