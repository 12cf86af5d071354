"""Ties: meetings that should share a place, and pay for each further place that they use.

A place is a room, or a building that its first room stands for. Nothing is kept up to date for ties: most are
pairs, so looking at the members is as quick as a table would be.
"""

from solvers.engine.prepared import Ints, Ties
from solvers.kernels.jit import at, called, inlined, listed, whole
from solvers.kernels.lanes import out_of_the_way, short_loops

NO_PLACE = -1


@inlined
def place_of(ties: Ties, tie: int, room: int) -> int:
    if room < 0 or room >= len(ties.building):  # Unplaced, as either the tally or the annealer spells it.
        return NO_PLACE
    return whole(ties.building[at(room)]) if ties.by_building[at(tie)] else whole(room)


@inlined
def note_place(seen: Ints, places: Ints, count: int, place: int) -> int:
    """Add a place to the `count` different ones so far, and return the new count."""
    if place == NO_PLACE or seen[at(place)]:
        return count
    seen[at(place)] = 1
    places[at(count)] = place
    return count + 1


@inlined
def forget_places(seen: Ints, places: Ints, count: int) -> None:
    short_loops()
    for index in range(count):
        seen[at(places[at(index)])] = 0


@inlined
def cost_of_ties(ties: Ties, rooms: Ints, seen: Ints, places: Ints) -> float:
    cost = 0.0
    for tie in range(len(ties.cost)):
        count = whole(0)
        for meeting in listed(ties.meetings, tie):
            count = note_place(seen, places, count, place_of(ties, tie, whole(rooms[at(meeting)])))
        cost += ties.cost[tie] * max(count - 1, 0)
        forget_places(seen, places, count)
    return cost


@called
def change_in_ties(ties: Ties, rooms: Ints, meeting: int, source: int, target: int) -> float:
    """What it costs to move one meeting."""
    out_of_the_way()
    short_loops()
    change = 0.0
    for tie in listed(ties.of_meeting, meeting):
        left, entered = place_of(ties, whole(tie), source), place_of(ties, whole(tie), target)
        has_company, was_apart, is_apart = False, left != NO_PLACE, entered != NO_PLACE
        for other in listed(ties.meetings, tie):
            place = place_of(ties, whole(tie), whole(rooms[at(other)]))
            if other != meeting and place != NO_PLACE:
                has_company = True
                was_apart &= place != left
                is_apart &= place != entered
        if has_company:
            change += ties.cost[at(tie)] * (whole(is_apart) - whole(was_apart))
    return change
