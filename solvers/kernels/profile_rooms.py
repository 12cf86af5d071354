"""A profile's part in the relaxation: the set of rooms that costs it least, when it is paid for each that it uses.

Rooms far apart cost more together than alone, so this takes a branch and bound. Few rooms are ever worth having.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.engine.prepared import Floats, Ints, Tables
from solvers.kernels.jit import at, inlined, whole


class Choosing(NamedTuple):
    """All but the first three are scratch. At depth n, n rooms are taken, and the candidates are sorted by cost."""

    twin: Ints  # by room: the first room that is as far from every other
    nearest: float  # the least distance between two rooms
    branches: NDArray[np.int64]  # one number: how many more may be tried
    own_cost: Floats  # by room: its penalty, less what it pays
    taken: Ints  # by depth
    cost: Floats  # by depth: of the rooms taken
    length: Ints  # by depth: of the list of candidates
    candidates: Ints  # by depth and place in the list
    added: Floats  # the same: what the candidate would add, which is below 0


def new_choosing(tables: Tables, most_rooms: int) -> Choosing:
    rooms, distance = tables.room_count, tables.distance
    depths = min(most_rooms, rooms) + 1
    return Choosing(
        twin=_twins(distance),
        nearest=float(distance[~np.eye(rooms, dtype=bool)].min()) if rooms > 1 else 0.0,
        branches=np.zeros(1, np.int64),
        own_cost=np.zeros(rooms),
        taken=np.zeros(depths, np.int32),
        cost=np.zeros(depths),
        length=np.zeros(depths, np.int32),
        candidates=np.zeros((depths, rooms), np.int32),
        added=np.zeros((depths, rooms)),
    )


def _twins(distance: Floats) -> Ints:
    twin, totals = np.arange(len(distance), dtype=np.int32), distance.sum(axis=1)
    for room in range(len(distance)):
        firsts = np.flatnonzero((twin[:room] == np.arange(room)) & np.isclose(totals[:room], totals[room]))
        differs = distance[firsts] != distance[room]
        differs[:, room] = differs[np.arange(len(firsts)), firsts] = False
        twin[room] = firsts[~differs.any(axis=1)].min(initial=room)
    return twin


@inlined
def _list_candidate(choosing: Choosing, depth: int, room: int, added: float) -> None:
    if added >= 0:
        return
    rooms, costs, place = choosing.candidates[depth], choosing.added[depth], whole(choosing.length[depth])
    while place and costs[at(place - 1)] > added:
        rooms[at(place)], costs[at(place)] = rooms[at(place - 1)], costs[at(place - 1)]
        place -= 1
    rooms[at(place)], costs[at(place)] = room, added
    choosing.length[depth] += 1


@inlined
def _least_below(choosing: Choosing, depth: int) -> float:
    """As if the candidates were all next to each other."""
    least: float = choosing.cost[depth]
    for place in range(choosing.length[depth]):
        added = choosing.added[depth, place] + place * choosing.nearest
        if added >= 0:
            break
        least += added
    return least


@inlined
def _take_first(tables: Tables, choosing: Choosing, depth: int) -> None:
    """Fill the next depth. What is left at this one is the branch without that room or its dearer twins."""
    rooms, costs = choosing.candidates[depth], choosing.added[depth]
    room, left = at(rooms[0]), 0
    choosing.taken[depth], choosing.cost[depth + 1] = room, choosing.cost[depth] + costs[0]
    choosing.length[depth + 1] = 0
    for place in range(1, choosing.length[depth]):
        other, added = whole(rooms[at(place)]), costs[at(place)]
        _list_candidate(choosing, depth + 1, other, added + tables.distance[room, at(other)])
        if choosing.twin[at(other)] != choosing.twin[room]:
            rooms[at(left)], costs[at(left)] = other, added
            left += 1
    choosing.length[depth] = left


@inlined
def _cost_of(tables: Tables, choosing: Choosing, used: NDArray[np.bool_]) -> float:
    cost, count = 0.0, 0
    for room in range(len(used)):
        if used[room]:
            cost += choosing.own_cost[room]
            for depth in range(count):
                cost += tables.distance[room, at(choosing.taken[depth])]
            choosing.taken[count] = room
            count += 1
    return cost


@inlined
def choose_rooms(tables: Tables, choosing: Choosing, used: NDArray[np.bool_]) -> float:
    """Improve `used`, and return a floor for any set's cost. That is its own, unless the branches have run out."""
    least, unexplored, depth = _cost_of(tables, choosing, used), np.inf, whole(0)
    choosing.cost[0], choosing.length[0] = 0, 0
    for room in range(len(used)):
        _list_candidate(choosing, depth, room, choosing.own_cost[room])
    while depth >= 0:
        if choosing.cost[depth] < least:
            least = choosing.cost[depth]
            for room in range(len(used)):
                used[room] = False
            for above in range(depth):
                used[at(choosing.taken[above])] = True
        below = _least_below(choosing, depth)
        if below >= least or depth == len(choosing.cost) - 1:
            depth -= 1
        elif choosing.branches[0] <= 0:
            unexplored, depth = min(unexplored, below), depth - 1
        else:
            choosing.branches[0] -= 1
            _take_first(tables, choosing, depth)
            depth += 1
    return min(least, unexplored)
