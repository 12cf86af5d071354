"""The rank of a whole allocation, counted from nothing."""

from typing import NamedTuple

import numpy as np

from solvers.engine.prepared import Ints, Rank, Tables
from solvers.kernels.jit import inlined, kernel, listed, whole
from solvers.kernels.ties import cost_of_ties
from solvers.problem import NO_ROOM


class RoomList(NamedTuple):
    """Scratch space for collecting different rooms. `seen` is all zero between uses."""

    seen: Ints
    rooms: Ints


def new_room_list(tables: Tables) -> RoomList:
    return RoomList(*np.zeros((2, tables.room_count), np.int32))


def rank_of(tables: Tables, rooms: Ints) -> Rank:
    return Rank(*_tally(tables, rooms, new_room_list(tables)))


@inlined
def importance_of(tables: Tables, meeting: int) -> int:
    return whole(tables.importance[tables.kind[meeting]]) if len(tables.importance) else 1


@inlined
def collect_rooms(tables: Tables, rooms: Ints, klass: int, found: RoomList, count: int) -> int:
    """Add the class's rooms to the `count` found so far, and return the new count."""
    for meeting in range(tables.class_starts[klass], tables.class_starts[klass + 1]):
        room = rooms[meeting]
        if room > NO_ROOM and not found.seen[room]:
            found.seen[room] = 1
            found.rooms[count] = room
            count += 1
    return count


@inlined
def forget_rooms(found: RoomList, count: int) -> None:
    for index in range(count):
        found.seen[found.rooms[index]] = 0


@inlined
def collect_profile_rooms(tables: Tables, rooms: Ints, profile: int, found: RoomList) -> int:
    count = whole(0)
    for klass in listed(tables.classes, profile):
        count = collect_rooms(tables, rooms, whole(klass), found, count)
    return count


@inlined
def tally(tables: Tables, rooms: Ints, found: RoomList) -> tuple[int, int, float]:
    """Unplaced meetings, moved meetings and cost."""
    unplaced, moved, cost = 0, 0, 0.0
    for meeting, room in enumerate(rooms):
        moved += tables.home[meeting] != NO_ROOM and tables.home[meeting] != room
        if room == NO_ROOM:
            unplaced += importance_of(tables, meeting)
        else:
            cost += tables.seat_cost[tables.kind[meeting], room]
    for klass in range(len(tables.class_starts) - 1):
        count = collect_rooms(tables, rooms, klass, found, whole(0))
        cost += tables.change_cost * max(count - 1, 0)
        forget_rooms(found, count)
    for profile in range(len(tables.preference)):
        count = collect_profile_rooms(tables, rooms, profile, found)
        for index in range(count):
            room = found.rooms[index]
            cost += tables.preference[profile, room]
            for earlier in range(index):
                cost += tables.distance[room, found.rooms[earlier]]
        forget_rooms(found, count)
    return unplaced, moved, cost + cost_of_ties(tables.ties, rooms, found.seen, found.rooms)


@kernel
def _tally(tables: Tables, rooms: Ints, found: RoomList) -> tuple[int, int, float]:
    return tally(tables, rooms, found)
