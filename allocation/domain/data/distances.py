"""Distances are stored per pair of buildings, with overrides for single pairs of rooms. `campus` fills the gaps."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain, combinations, combinations_with_replacement

import numpy as np
from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from allocation.domain.data import packed_distances
from allocation.domain.data.campus import placed_campus, worked_out_pairs
from allocation.domain.names import some_of
from allocation.domain.plain_sql import insert_rows
from allocation.models import BuildingDistance, Room, RoomDistance, Term

Matrix = NDArray[np.float64]
RoomKeys = Sequence[tuple[int, int | None]]
"""For each row of a matrix, the keys of the room and of its building."""

_COLUMNS = ("term", "first", "second", "distance")


def read_matrix(term: Term, rooms: RoomKeys) -> Matrix | None:
    typed = BuildingDistance.objects.filter(term=term).values_list("first", "second", "distance")
    by_building = [*worked_out_pairs(term, {building for _room, building in rooms}), *typed]
    by_room = list(RoomDistance.objects.filter(term=term).order_by().values_list("first", "second", "distance"))
    if not rooms or not (by_building or by_room or term.packeddistances_set.exists()):
        return None
    matrix = _from_buildings(rooms, by_building)
    row = {room: index for index, (room, _building) in enumerate(rooms)}
    packed_distances.unpack_into(matrix, term, list(row))
    firsts, seconds = [row[pair[0]] for pair in by_room], [row[pair[1]] for pair in by_room]
    matrix[firsts, seconds] = matrix[seconds, firsts] = [pair[2] for pair in by_room]
    return matrix


def store_matrix(
    term: Term, rooms: RoomKeys, matrix: Matrix | None, worked_out: Mapping[tuple[int, int], float] | None = None
) -> None:
    """Replace the term's distances. Each pair of buildings gets its commonest value, and the rest are overrides.

    The pairs of buildings in `worked_out` have that value without a row.
    """
    BuildingDistance.objects.filter(term=term).delete()
    RoomDistance.objects.filter(term=term).delete()
    term.packeddistances_set.all().delete()
    if matrix is None:
        return
    by_building = [row for row in _commonest(rooms, matrix) if row[:2] not in (worked_out or ())]
    insert_rows(BuildingDistance, _COLUMNS, ((term.pk, *row) for row in by_building))
    by_building += [(*pair, distance) for pair, distance in (worked_out or {}).items()]
    differs = np.triu(matrix != _from_buildings(rooms, by_building), 1)
    if np.count_nonzero(differs) > packed_distances.MOST_LISTED:
        packed_distances.pack(term, [room for room, _building in rooms], matrix, differs)
        return
    pairs = (
        (term.pk, *sorted((rooms[row][0], rooms[column][0])), float(matrix[row, column]))
        for row, column in np.argwhere(differs).tolist()
    )
    insert_rows(RoomDistance, _COLUMNS, pairs)


def _from_buildings(rooms: RoomKeys, distances: Sequence[tuple[int, int, float]]) -> Matrix:
    buildings = {*(building for _room, building in rooms), *chain.from_iterable(pair[:2] for pair in distances)}
    place = {building: index for index, building in enumerate(buildings)}
    table = np.zeros((len(place), len(place)))
    for first, second, distance in distances:
        table[place[first], place[second]] = table[place[second], place[first]] = distance
    places = np.array([place[building] for _room, building in rooms], dtype=np.intp)
    matrix = table[places[:, None], places]
    np.fill_diagonal(matrix, 0)
    return matrix


def _commonest(rooms: RoomKeys, matrix: Matrix) -> list[tuple[int, int, float]]:
    rows_of = defaultdict(list)
    for row, (_room, building) in enumerate(rooms):
        if building is not None:
            rows_of[building].append(row)
    found = []
    for first, second in combinations_with_replacement(sorted(rows_of), 2):
        block = matrix[np.ix_(rows_of[first], rows_of[second])]
        values, counts = np.unique(
            block[np.triu_indices(len(block), 1)] if first == second else block, return_counts=True
        )
        if len(values):
            found.append((first, second, float(values[counts.argmax()])))
    return found


def gaps(term: Term) -> list[str]:
    """Where a term that has distances lacks some. They count as 0, which makes those rooms look the nearest."""
    given = set(BuildingDistance.objects.filter(term=term).values_list("first", "second"))
    campus = placed_campus(term)
    if not (campus.works_out_distances or any(first != second for first, second in given)):
        return []
    rooms = Room.objects.filter(term=term).order_by("id")
    buildings = dict(rooms.exclude(building=None).values_list("building", "building__name"))
    located = {key for key, name in buildings.items() if name in campus.positions}
    pairs = [
        f"{buildings[a]} – {buildings[b]}"
        for a, b in combinations(sorted(buildings) if campus.default_distance is None else (), 2)
        if (a, b) not in given and not {a, b} <= located
    ]
    overrides = RoomDistance.objects.filter(Q(first=OuterRef("pk")) | Q(second=OuterRef("pk")))
    adrift = list(rooms.filter(~Exists(overrides), building=None, packed_distances=None).values_list("code", flat=True))
    sentences = (
        (_("No distance is given between these buildings, so it counts as 0: %(names)s. Fill in Distances."), pairs),
        (_("These rooms have no building, so they count as next to every other: %(names)s. Give them one."), adrift),
    )
    return [sentence % {"names": some_of(names)} for sentence, names in sentences if names]
