"""Where each distance between two buildings comes from, and what is doubtful about them."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from itertools import combinations_with_replacement
from statistics import median

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from allocation.domain.data.campus import checked_position, placed_campus
from allocation.domain.data.catalog import set_building_distances
from allocation.domain.locking import changing
from allocation.domain.names import natural
from allocation.formats.campus.doubts import doubts_about
from allocation.formats.campus.positions import Position, metres_between
from allocation.formats.campus.walking import LONGEST_WALK, Campus, minutes_on_foot
from allocation.models import Building, BuildingDistance, Term
from allocation.models.limits import validate_amount
from solvers.cost import tidy

# A minute is 60 metres, or 60 seconds. No detour explains a factor as large as this.
_ANOTHER_UNIT = 15


class Source(StrEnum):
    TYPED = "typed"
    COORDINATES = "coordinates"
    DEFAULT = "default"
    SAME_BUILDING = "same_building"
    UNKNOWN = "unknown"


@dataclass(frozen=True, slots=True)
class Walk:
    """`untyped` counts unless a distance is `typed`. `metres` is the straight line, where both have coordinates."""

    first: Building
    second: Building
    typed: float | None
    untyped: float
    untyped_source: Source
    metres: int | None

    @property
    def distance(self) -> float:
        return self.untyped if self.typed is None else self.typed

    @property
    def source(self) -> Source:
        return self.untyped_source if self.typed is None else Source.TYPED

    @property
    def keys(self) -> tuple[int, int]:
        return min(self.first.pk, self.second.pk), max(self.first.pk, self.second.pk)


def buildings_of(term: Term) -> list[Building]:
    return sorted(Building.objects.filter(term=term), key=lambda building: natural(building.name))


def walks_in(term: Term) -> list[Walk]:
    """One for each pair of buildings, and for each building with itself."""
    buildings = buildings_of(term)
    rows = BuildingDistance.objects.filter(term=term).values_list("first", "second", "distance")
    typed = {(first, second): tidy(distance) for first, second, distance in rows}
    positions = {one.name: one.position for one in buildings if one.position}
    table = Campus(positions, term.default_distance).worked_out([one.name for one in buildings]).tolist()
    place = {name: at for at, name in enumerate(positions)}
    straight = metres_between([*positions.values()], [*positions.values()]).tolist()
    found = []
    for (row, first), (column, second) in combinations_with_replacement(enumerate(buildings), 2):
        source, metres = Source.UNKNOWN if term.default_distance is None else Source.DEFAULT, None
        if row == column:
            source = Source.SAME_BUILDING
        elif first.name in place and second.name in place:
            source, metres = Source.COORDINATES, round(straight[place[first.name]][place[second.name]])
        own = typed.get((min(first.pk, second.pk), max(first.pk, second.pk)))
        found.append(Walk(first, second, own, tidy(table[row][column]), source, metres))
    return found


def doubts(term: Term) -> list[str]:
    campus = placed_campus(term)
    found = doubts_about(campus.positions, term.time_zone)
    if len(campus.positions) > 1 and _in_another_unit(term, campus):
        found.append(
            _(
                "The typed distances or the default do not look like minutes on foot, which those from coordinates "
                "are. Under Distances, type them in minutes, or forget the typed ones."
            )
        )
    return found


def _in_another_unit(term: Term, campus: Campus) -> bool:
    """A typed figure is compared with its pair's coordinates, or else with the campus's usual walk."""
    places = list(campus.positions.values())
    minutes = minutes_on_foot(metres_between(places, places)).tolist()
    place = {name: at for at, name in enumerate(campus.positions)}
    usual = median(value for row, values in enumerate(minutes) for value in values[:row])
    rows = BuildingDistance.objects.filter(term=term, distance__gt=0)
    ratios = [
        distance / (minutes[place[first]][place[second]] if first in place and second in place else usual)
        for first, second, distance in rows.values_list("first__name", "second__name", "distance")
        if first != second
    ]
    is_default_odd = (campus.default_distance or 0) > LONGEST_WALK
    return is_default_odd or (bool(ratios) and not 1 / _ANOTHER_UNIT < median(ratios) < _ANOTHER_UNIT)


def save_distances(
    term: Term,
    typed: Mapping[tuple[int, int], float | None],
    positions: Mapping[int, Position | None],
    default: float | None,
    *,
    by: User,
) -> None:
    """All that the page of distances holds, with one restore point. Buildings are by key."""
    if default is not None:
        validate_amount(default)
    with changing(term):
        set_building_distances(term, typed, by=by)
        for key, position in positions.items():
            latitude, longitude = (position and checked_position(*position)) or (None, None)
            Building.objects.filter(term=term, pk=key).update(latitude=latitude, longitude=longitude)
        term.default_distance = default
        term.save(update_fields=["default_distance"])
