"""A term's coordinates and default distance in the database. What follows from them is never stored."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import combinations

from django.core.exceptions import ValidationError
from django.db.models import F
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from allocation.domain.searching import any_of
from allocation.formats.campus.positions import Position, position_at
from allocation.formats.campus.walking import Campus, pair_of
from allocation.formats.errors import Unreadable
from allocation.models import Building, BuildingDistance, Term
from solvers.problem import Problem


def checked_position(latitude: float | None, longitude: float | None) -> Position | None:
    if latitude is None and longitude is None:
        return None
    if latitude is None or longitude is None:
        missing = "latitude" if latitude is None else "longitude"
        raise ValidationError({missing: _("Give both the latitude and the longitude, or neither.")})
    try:
        return position_at(latitude, longitude)
    except Unreadable as error:
        raise ValidationError({"latitude": str(capfirst(str(error)))}) from error


def placed_campus(term: Term) -> Campus:
    """Without `given`, which takes longer to read."""
    return _campus_of(term, list(Building.objects.filter(term=term)))


def _campus_of(term: Term, buildings: list[Building]) -> Campus:
    return Campus({one.name: one.position for one in buildings if one.position}, term.default_distance)


def read_campus(term: Term, problem: Problem) -> Campus:
    campus = placed_campus(term)
    if problem.distances is None:
        return campus
    in_use = {room.building for room in problem.rooms} - {""}
    rows = BuildingDistance.objects.filter(term=term).exclude(first=F("second"))
    given = [pair_of(*names) for names in rows.values_list("first__name", "second__name") if in_use.issuperset(names)]
    is_all = len(given) == len(in_use) * (len(in_use) - 1) // 2
    return campus if is_all else replace(campus, given=frozenset(given))


def worked_out_pairs(term: Term, keys: Collection[int | None]) -> list[tuple[int, int, float]]:
    """For each two of these buildings, their keys and the distance that counts unless one is typed."""
    buildings = list(Building.objects.filter(term=term))
    if not (campus := _campus_of(term, buildings)).works_out_distances:
        return []
    wanted = [building for building in buildings if building.pk in keys]
    table = campus.worked_out([building.name for building in wanted]).tolist()
    return [
        (one.pk, other.pk, table[row][column]) for (row, one), (column, other) in combinations(enumerate(wanted), 2)
    ]


def pairs_not_given(campus: Campus, keys: Mapping[str, int]) -> dict[tuple[int, int], float]:
    """Among these buildings: what is worked out for each pair that has no distance of its own, by its keys in order."""
    names = sorted(keys, key=keys.__getitem__) if campus.given is not None else []
    table = campus.worked_out(names).tolist()
    pairs = combinations(enumerate(names), 2)
    return {(keys[a], keys[b]): table[row][column] for (row, a), (column, b) in pairs if not campus.is_given(a, b)}


def store_campus(term: Term, held: Campus, campus: Campus) -> None:
    if campus.default_distance != held.default_distance:
        term.default_distance = campus.default_distance
        term.save(update_fields=["default_distance"])
    for name, position in campus.positions.items():
        if position != held.positions.get(name):
            Building.objects.update_or_create(term=term, name=name, defaults=position._asdict())


def forget_pairs(term: Term, pairs: Collection[tuple[int, int]]) -> None:
    """Delete the typed distances of these pairs of buildings, each with its lower key first."""
    if not pairs:
        return
    rows = BuildingDistance.objects.filter(term=term)
    keys = [key for key, *pair in rows.values_list("id", "first", "second") if tuple(pair) in pairs]
    rows.filter(pk__in=any_of(keys)).delete()
