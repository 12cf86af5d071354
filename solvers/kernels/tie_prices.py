"""What ties add to the price of a bundle or a chain."""

from typing import NamedTuple

import numpy as np

from solvers.engine.prepared import Ints, Tables, Ties
from solvers.kernels.jit import at, called, inlined, listed, whole
from solvers.kernels.lanes import Table, out_of_the_way, short_loops
from solvers.kernels.ties import NO_PLACE, forget_places, note_place, place_of


class TieScratch(NamedTuple):
    """`moving` and `seen` are all zero between moves."""

    moving: Ints  # by meeting: it is in the bundle
    seen: Ints  # by place
    places: Ints  # those seen


def new_tie_scratch(tables: Tables) -> TieScratch:
    return TieScratch(np.zeros(len(tables.kind), np.int32), *np.zeros((2, tables.room_count), np.int32))


NO_TIE_SCRATCH = TieScratch(*np.zeros((3, 0), np.int32))


@inlined
def _mark(scratch: TieScratch, bundle: Ints, size: int, value: int) -> None:
    short_loops()
    for index in range(size):
        scratch.moving[at(bundle[at(index)])] = value


@inlined
def _leads(ties: Ties, scratch: TieScratch, tie: int, meeting: int) -> bool:
    """Whether it is the tie's first meeting in the bundle, so that each tie is priced once."""
    short_loops()
    for other in listed(ties.meetings, tie):
        if scratch.moving[at(other)]:
            return bool(other == meeting)
    return False


@inlined
def _price_tie(ties: Ties, rooms: Ints, scratch: TieScratch, prices: Table, tie: int, room: int) -> np.float32:
    """A room is cheaper by the tie's cost if the rest of the tie has its place, and so is having no room."""
    short_loops()
    count, saving = whole(0), np.float32(ties.cost[at(tie)])
    for other in listed(ties.meetings, tie):
        if not scratch.moving[at(other)]:
            count = note_place(scratch.seen, scratch.places, count, place_of(ties, tie, whole(rooms[at(other)])))
    if not count:
        return np.float32(0)
    here = place_of(ties, tie, room)
    stay = -saving if here == NO_PLACE or scratch.seen[at(here)] else np.float32(0)
    prices[0, len(ties.building)] -= saving
    for index in range(count):
        place = scratch.places[at(index)]
        if ties.by_building[at(tie)]:
            for inside in listed(ties.rooms_in, place):
                prices[0, at(inside)] -= saving
        else:
            prices[0, at(place)] -= saving
    forget_places(scratch.seen, scratch.places, count)
    return stay


@called
def price_ties(
    ties: Ties, rooms: Ints, scratch: TieScratch, prices: Table, bundle: Ints, size: int, room: int
) -> np.float32:
    """For a bundle in one room. It adds to every room's price and returns the price of staying."""
    out_of_the_way()
    short_loops()
    stay = np.float32(0)
    _mark(scratch, bundle, size, whole(1))
    for index in range(size):
        meeting = whole(bundle[at(index)])
        for tie in listed(ties.of_meeting, meeting):
            if _leads(ties, scratch, whole(tie), meeting):
                stay += _price_tie(ties, rooms, scratch, prices, whole(tie), room)
    _mark(scratch, bundle, size, whole(0))
    return stay


@inlined
def _places_gained(ties: Ties, rooms: Ints, scratch: TieScratch, tie: int, here: int, there: int) -> int:
    short_loops()
    gained = 0
    for sign in (-1, 1):  # Before the trade, then after it.
        count = whole(0)
        for meeting in listed(ties.meetings, tie):
            room = whole(rooms[at(meeting)])
            if sign > 0 and scratch.moving[at(meeting)]:
                room = there if room == here else here
            count = note_place(scratch.seen, scratch.places, count, place_of(ties, tie, room))
        forget_places(scratch.seen, scratch.places, count)
        gained += sign * count
    return gained


@called
def price_traded_ties(
    ties: Ties, rooms: Ints, scratch: TieScratch, bundle: Ints, size: int, here: int, there: int
) -> np.float32:
    """What it costs for the bundle's meetings in two rooms to trade them."""
    out_of_the_way()
    short_loops()
    change = np.float32(0)
    _mark(scratch, bundle, size, whole(1))
    for index in range(size):
        meeting = whole(bundle[at(index)])
        for tie in listed(ties.of_meeting, meeting):
            if _leads(ties, scratch, whole(tie), meeting):
                change += np.float32(ties.cost[at(tie)] * _places_gained(ties, rooms, scratch, whole(tie), here, there))
    _mark(scratch, bundle, size, whole(0))
    return change
