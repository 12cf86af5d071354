"""The meetings among which it is decided how many go without a room."""

import numpy as np
from numpy.typing import NDArray

from solvers.engine.prepared import Ints, Tables
from solvers.problem import NO_ROOM

NOBODY = -1
MOST_VISITS = 3000
"""Past this many meetings, all that have been reached count as the crux. A larger one is no less true."""


def crux_of(tables: Tables, rooms: Ints) -> NDArray[np.bool_]:
    """By meeting: it is unplaced, or in the way of one in the crux and without a free room to go to itself."""
    crux = rooms == NO_ROOM
    if not crux.any():
        return crux
    holder = _holders(tables, rooms)
    seen, queue = crux.copy(), np.flatnonzero(crux).tolist()
    for visits, meeting in enumerate(queue):
        if visits == MOST_VISITS:
            return seen
        fits = np.isfinite(tables.seat_cost[tables.kind[meeting]])
        holders = holder[tables.moments.at(meeting)][:, fits]
        if not crux[meeting] and (holders == NOBODY).all(axis=0).any():  # It has a free room to go to.
            continue
        crux[meeting] = True
        others = np.unique(holders[(holders != NOBODY) & ~seen[holders]])
        seen[others] = True
        queue += others.tolist()
    return crux


def _holders(tables: Tables, rooms: Ints) -> Ints:
    """By moment and room: a meeting that blocks it, or NOBODY."""
    holder = np.full((tables.moment_count, tables.room_count), NOBODY, np.int32)
    lengths = np.diff(tables.moments.starts)
    meetings, booked = np.repeat(np.arange(len(rooms)), lengths), np.repeat(rooms, lengths)
    sharers = np.where(booked == NO_ROOM, 0, np.diff(tables.sharing.starts)[booked])
    for nth in range(sharers.max()):
        has_nth = sharers > nth
        blocked = tables.sharing.items[tables.sharing.starts[booked[has_nth]] + nth]
        holder[tables.moments.items[has_nth], blocked] = meetings[has_nth]
    return holder
