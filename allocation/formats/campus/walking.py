"""The distance between two buildings for which none is given: by their coordinates, or else the term's default.

A problem's matrix holds the distances that count, whatever their source. `Campus.given` tells them apart, so that one
that was only worked out never comes back from a file as if someone had typed it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from allocation.formats.campus.positions import Position, metres_between
from solvers.problem import Problem, Room

Matrix = NDArray[np.float64]
Pair = tuple[str, str]
"""The names of two different buildings, in order."""

METRES_A_MINUTE = 60
"""Along the straight line: a walk at 80 metres a minute, on paths that are a third longer."""
LONGEST_WALK = 60
"""In minutes. People ride further than that, and one far building must not outweigh every other cost."""


@dataclass(frozen=True, slots=True)
class Campus:
    """`given` holds the pairs that have a distance of their own. None means all, if the problem has distances."""

    positions: Mapping[str, Position] = field(default_factory=dict, hash=False)
    default_distance: float | None = None
    given: frozenset[Pair] | None = None

    @property
    def works_out_distances(self) -> bool:
        return len(self.positions) > 1 or self.default_distance is not None

    def is_given(self, first: str, second: str) -> bool:
        return self.given is None or first == second or pair_of(first, second) in self.given

    def worked_out(self, buildings: Sequence[str]) -> Matrix:
        """Between each two of these, and 0 where nothing is known."""
        table = np.full((len(buildings),) * 2, self.default_distance or 0.0, dtype=np.float64)
        located = [at for at, name in enumerate(buildings) if name in self.positions]
        places = [self.positions[buildings[at]] for at in located]
        table[np.ix_(located, located)] = minutes_on_foot(metres_between(places, places))
        np.fill_diagonal(table, 0)
        return table


def pair_of(first: str, second: str) -> Pair:
    return min(first, second), max(first, second)


def minutes_on_foot(metres: Matrix) -> Matrix:
    """Whole, as coordinates tell no more than that. Leaving a building takes at least one."""
    return np.asarray(np.rint(metres / METRES_A_MINUTE).clip(1, LONGEST_WALK))


class _Layout:
    """Spreads a table of buildings over their rooms."""

    def __init__(self, rooms: Sequence[Room]) -> None:
        self.buildings = sorted({room.building for room in rooms} - {""})
        place = {name: at for at, name in enumerate(self.buildings)}
        self.places = np.array([place.get(room.building, len(place)) for room in rooms], dtype=np.intp)

    def by_room(self, table: NDArray[np.generic]) -> NDArray[np.generic]:
        return np.pad(table, (0, 1))[self.places[:, None], self.places]

    def pairs_without(self, marked: NDArray[np.bool_]) -> frozenset[Pair]:
        """Those in which no two rooms are marked."""
        rows = [marked[self.places == at].any(axis=0) for at in range(len(self.buildings))]
        touched = [set(self.places[row].tolist()) for row in rows]
        pairs = combinations(enumerate(self.buildings), 2)
        return frozenset((first, second) for (at, first), (other, second) in pairs if other not in touched[at])


def between_buildings(rooms: Sequence[Room]) -> NDArray[np.bool_]:
    """For each two rooms, whether they are in two different buildings."""
    layout = _Layout(rooms)
    return np.asarray(layout.by_room(~np.eye(len(layout.buildings), dtype=bool)), dtype=bool)


def given_distances(problem: Problem, campus: Campus) -> Matrix | None:
    """The problem's matrix, with NaN for what was only worked out, or is not known."""
    if problem.distances is None or campus.given is None:
        return problem.distances
    layout = _Layout(problem.rooms)
    table = campus.worked_out(layout.buildings)
    is_open = np.array([[not campus.is_given(one, other) for other in layout.buildings] for one in layout.buildings])
    open_rooms = layout.by_room(is_open.reshape(table.shape).astype(bool))
    return np.where(np.logical_and(open_rooms, problem.distances == layout.by_room(table)), np.nan, problem.distances)


def completed(given: Matrix | None, rooms: Sequence[Room], campus: Campus) -> tuple[Matrix | None, Campus]:
    """The reverse of `given_distances`: the distances that count, and the campus that knows which were given."""
    layout = _Layout(rooms)
    if given is None:
        if not (campus.works_out_distances and len(layout.buildings) > 1):
            return None, replace(campus, given=None)
        matrix = np.asarray(layout.by_room(campus.worked_out(layout.buildings)), dtype=np.float64)
        return matrix, replace(campus, given=frozenset())
    if not (unknown := np.isnan(given)).any():
        return given, replace(campus, given=None)
    pairs, count = layout.pairs_without(unknown), len(layout.buildings)
    matrix = np.where(unknown, layout.by_room(campus.worked_out(layout.buildings)), given)
    return matrix, replace(campus, given=None if len(pairs) == count * (count - 1) // 2 else pairs)
