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
    holder = np.full((tables.moment_count, len(tables.distance)), NOBODY, np.int32)
    if crux.any():
        lengths = np.diff(tables.moments.starts)
        meetings, booked = np.repeat(np.arange(len(rooms)), lengths), np.repeat(rooms, lengths)
        sharers = np.diff(tables.sharing.starts)[booked] * (booked != NO_ROOM)
        for nth in range(sharers.max()):
            some = sharers > nth
            holder[tables.moments.items[some], tables.sharing.items[tables.sharing.starts[booked[some]] + nth]] = (
                meetings[some]
            )
    seen, queue = crux.copy(), np.flatnonzero(crux).tolist()
    for visits, meeting in enumerate(queue):
        if visits == MOST_VISITS:
            return seen
        holders = holder[tables.moments.at(meeting)][:, np.isfinite(tables.seat_cost[tables.kind[meeting]])]
        if not crux[meeting] and (holders == NOBODY).all(axis=0).any():
            continue
        crux[meeting] = True
        others = np.unique(holders[(holders != NOBODY) & ~seen[holders]])
        seen[others] = True
        queue += others.tolist()
    return crux
