"""A floor for the cost. Rooms may be double-booked, but each cell has a price, and each class takes its cheapest way.

Whatever the prices, what the classes pay less the sum of all prices is at most the cost of any lawful allocation.
The volume algorithm (Barahona and Anbil) looks for the prices at which that is highest. Ties are left out, and a class
that changes room pays for one change only.

A *link* is some meetings of a profile that run at once. They pay its price for a room to the profile, which chooses the
rooms that it uses by itself. A profile without links has no distances, and its classes share its penalties.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.engine.prepared import Floats, Ints, Lists, Tables
from solvers.kernels.jit import at, inlined, kernel, listed, room_count, whole
from solvers.kernels.profile_rooms import Choosing, choose_rooms
from solvers.kernels.tally import importance_of

FLOOR, STEP, BLEND, TRIES_LEFT = range(4)
PATIENCE = 20
"""After so many prices in a row that bring no gain, the step shrinks. Until the first gain, it does so at once."""
SHRINK, GROW, LONGEST_STEP = 0.66, 1.1, 2.0
STEEPEST_RISE, LEAST_GAIN = 100.0, 1e-9
"""Without these, a price that makes no difference could leap so high that rounding passes for a gain."""
BRANCHES_PER_ROUND = 200_000
"""For all profiles together. A kernel cannot be interrupted, so this bounds how late a stop is seen."""


class Market(NamedTuple):
    """Prices are at `line * rooms + room`, a line being a moment or a link. The last is for leaving a meeting out."""

    together: Floats  # by class and room: the cost of having all its meetings there
    by_cost: Ints  # by class: the rooms in the order of that cost
    pattern: Ints  # by class: those of one pattern have the same lines
    pattern_lines: Lists  # by pattern
    lines: Lists  # by meeting
    link_starts: Ints  # profile p has the lines from link_starts[p] up to link_starts[p + 1]
    used: NDArray[np.bool_]  # by profile and room
    choosing: Choosing
    preference: Floats  # by class and room: its share of its profiles' penalties
    least_apart: Floats  # by class: what changing room costs it at the least, before prices
    supply: Floats  # by price: 1 for a cell, 0 for a link, and for the last the meetings that may be left out
    usual_price: float  # a price moves in proportion to itself plus this, so that a few can rise far
    best: Floats  # the prices of the highest floor so far
    tried: Floats
    excess: Floats  # by price: demand less supply, at the prices tried
    usual_excess: Floats  # its running mean, which is the direction to move in
    room_price: Floats  # by line and room, at the prices tried
    pattern_price: Floats  # by pattern and room
    row: Floats  # scratch, by room
    rooms: Ints  # scratch, by meeting
    totals: Floats  # by FLOOR, STEP, BLEND and TRIES_LEFT


@inlined
def _price_rooms(tables: Tables, market: Market) -> None:
    count = room_count(tables)
    for line in range(len(market.room_price)):
        for room in range(count):
            market.room_price[line, room] = market.tried[at(line * count + room)]
    for room in range(count):
        if listed(tables.parts, room)[0] != room:
            for moment in range(tables.moment_count):
                market.room_price[moment, room] = 0
                for part in listed(tables.parts, room):
                    market.room_price[moment, room] += market.tried[moment * count + part]
    for pattern in range(len(market.pattern_price)):
        prices = market.pattern_price[pattern]
        for room in range(count):
            prices[room] = 0
        _add_prices(market, listed(market.pattern_lines, pattern), prices)


@inlined
def _add_prices(market: Market, lines: Ints, row: Floats) -> None:
    for line in lines:
        prices = market.room_price[at(line)]
        for room in range(len(row)):
            row[room] += prices[room]


@inlined
def _price_together(market: Market, klass: int) -> tuple[int, float]:
    """No price is negative, so the rooms that cost more without theirs need no look."""
    costs, prices = market.together[klass], market.pattern_price[at(market.pattern[klass])]
    found, least = whole(0), np.inf
    for room in market.by_cost[klass]:
        if costs[at(room)] >= least:
            break
        if costs[at(room)] + prices[at(room)] < least:
            found, least = whole(room), costs[at(room)] + prices[at(room)]
    return found, least


@inlined
def _price_one_by_one(tables: Tables, market: Market, klass: int) -> float:
    """Each meeting in its own cheapest room, or left out. The rooms are noted."""
    first, last = tables.class_starts[klass], tables.class_starts[klass + 1]
    total, share = 0.0, 1 / (last - first)
    least_loss, loser = np.inf, whole(-1)
    for meeting in range(first, last):
        kind = at(tables.kind[meeting])
        for room in range(room_count(tables)):
            market.row[room] = tables.seat_cost[kind, room] + share * market.preference[klass, room]
        _add_prices(market, listed(market.lines, meeting), market.row)
        room = whole(0)
        for other in range(room_count(tables)):
            room = other if market.row[other] < market.row[room] else room
        total += market.row[room]
        market.rooms[meeting] = room
        if market.supply[-1]:
            loss = market.tried[-1] * importance_of(tables, meeting) - market.row[room]
            if loss < 0:
                total, market.rooms[meeting] = total + loss, -1
            if loss < least_loss:
                least_loss, loser = loss, meeting
    # With a meeting left out, the others may well share a room.
    if least_loss < tables.change_cost:
        market.rooms[loser] = -1
        return total + max(least_loss, 0)
    return total + tables.change_cost


@inlined
def _demand(tables: Tables, market: Market, meeting: int, room: int) -> None:
    if room < 0:
        market.excess[-1] += importance_of(tables, meeting)
        return
    for line in listed(market.lines, meeting):
        if line >= tables.moment_count:
            market.excess[line * room_count(tables) + room] += 1
        else:
            for part in listed(tables.parts, room):
                market.excess[line * room_count(tables) + part] += 1


@inlined
def _price_profile(tables: Tables, market: Market, profile: int) -> float:
    count, own_cost, used = room_count(tables), market.choosing.own_cost, market.used[profile]
    first, last = market.link_starts[profile], market.link_starts[profile + 1]
    for room in range(count):
        own_cost[room] = tables.preference[profile, room]
    for line in range(first, last):
        for room in range(count):
            own_cost[room] -= market.room_price[at(line), room]
    cost = choose_rooms(tables, market.choosing, used)
    for line in range(first, last):
        for room in range(count):
            market.excess[at(line * count + room)] -= used[room]
    return cost


@inlined
def _floor_at_tried(tables: Tables, market: Market) -> float:
    floor = 0.0
    for cell in range(len(market.tried)):
        floor -= market.tried[cell] * market.supply[cell]
        market.excess[cell] = -market.supply[cell]
    _price_rooms(tables, market)
    market.choosing.branches[0] = BRANCHES_PER_ROUND
    for profile in range(len(market.used)):
        if market.link_starts[profile] < market.link_starts[profile + 1]:
            floor += _price_profile(tables, market, profile)
    for klass in range(len(market.together)):
        room, together = _price_together(market, klass)
        apart = np.inf
        if together > market.least_apart[klass]:
            apart = _price_one_by_one(tables, market, klass)
        floor += min(together, apart)
        for meeting in range(tables.class_starts[klass], tables.class_starts[klass + 1]):
            _demand(tables, market, meeting, whole(market.rooms[meeting]) if apart < together else room)
    return floor


@inlined
def _reach(market: Market, cell: int) -> float:
    reach: float = market.usual_price + market.best[cell]
    return reach


@inlined
def _try_next_prices(market: Market, target: float) -> None:
    length = 0.0
    for cell in range(len(market.best)):
        excess = market.usual_excess[cell]
        length += _reach(market, cell) * excess * excess if excess > 0 or market.best[cell] > 0 else 0.0
    step = market.totals[STEP] * (target - market.totals[FLOOR]) / length if length > 0 else 0.0
    for cell in range(len(market.best)):
        rise = _reach(market, cell) * min(step * market.usual_excess[cell], STEEPEST_RISE)
        market.tried[cell] = max(market.best[cell] + rise, 0.0)


@inlined
def _blend_excess(market: Market) -> float:
    """Mix in as much of the new excess as makes the mean shortest. Returns how far the two agree."""
    old, agreement, new = 0.0, 0.0, 0.0
    for cell in range(len(market.best)):
        usual, excess = market.usual_excess[cell], market.excess[cell]
        if market.tried[cell] > 0 or excess > 0:
            reach = _reach(market, cell)
            old += reach * usual * usual
            agreement += reach * usual * excess
            new += reach * excess * excess
    most, apart = market.totals[BLEND], old - 2 * agreement + new
    blend = min(max((old - agreement) / apart, most / 10), most) if apart > 0 else most
    for cell in range(len(market.best)):
        market.usual_excess[cell] += blend * (market.excess[cell] - market.usual_excess[cell])
    return agreement


@kernel
def haggle(tables: Tables, market: Market, target: float, rounds: int) -> None:
    """`target` is a cost above the floor, and sets the length of the steps."""
    totals = market.totals
    for _round in range(rounds):
        is_first = totals[FLOOR] == -np.inf
        if not is_first:
            _try_next_prices(market, target)
        floor = _floor_at_tried(tables, market)
        if is_first:
            for cell in range(len(market.best)):
                market.usual_excess[cell] = market.excess[cell]
        agreement = _blend_excess(market)
        if floor - LEAST_GAIN * abs(floor) > totals[FLOOR]:
            totals[FLOOR], totals[TRIES_LEFT] = floor, -1 if is_first else PATIENCE
            for cell in range(len(market.best)):
                market.best[cell] = market.tried[cell]
            if agreement >= 0:
                totals[STEP] = min(totals[STEP] * GROW, LONGEST_STEP)
        else:
            totals[TRIES_LEFT] -= 1
            if totals[TRIES_LEFT] <= 0:
                totals[STEP] *= SHRINK
            if totals[TRIES_LEFT] == 0:
                totals[TRIES_LEFT] = PATIENCE
