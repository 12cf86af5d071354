"""Distances for more single pairs of rooms than can be listed, kept exactly, in one row for each room.

They count as `RoomDistance` rows do, and such a row overrides them. A room's row holds its distances to the rooms at
lower positions, with NaN where its buildings' distance applies. No row names another, so rooms can come and go.
"""

import zlib
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from allocation.models import PackedDistances, Term

MOST_LISTED = 60_000
"""More than all the pairs of a campus of 340 rooms."""

_NUMBER = np.dtype("<f8")


def pack(term: Term, rooms: Sequence[int], matrix: NDArray[np.float64], differs: NDArray[np.bool_]) -> None:
    """`rooms` are the keys for the matrix's rows. `differs` marks, above the diagonal, the pairs to keep."""
    rows = []
    for position in np.flatnonzero(differs.any(axis=0) | differs.any(axis=1)).tolist():
        own = np.where(differs[:position, position], matrix[position, :position], np.nan)
        packed = zlib.compress(own.astype(_NUMBER).tobytes(), 1)
        rows.append(PackedDistances(term=term, room_id=rooms[position], position=position, distances=packed))
    PackedDistances.objects.bulk_create(rows, batch_size=100)


def unpack_into(matrix: NDArray[np.float64], term: Term, rooms: Sequence[int]) -> None:
    rows = list(PackedDistances.objects.filter(term=term).values_list("room", "position", "distances"))
    row_of = {room: row for row, room in enumerate(rooms)}
    row_at = np.full(max((position for _room, position, _packed in rows), default=0) + 1, -1)
    for room, position, _packed in rows:
        row_at[position] = row_of[room]
    for room, position, packed in rows:
        own = np.frombuffer(zlib.decompress(packed), _NUMBER)
        given = ~np.isnan(own) & (row_at[:position] >= 0)
        others = row_at[:position][given]
        matrix[row_of[room], others] = matrix[others, row_of[room]] = own[given]
