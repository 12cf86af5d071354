"""Coordinates that are possible, but probably not what was meant."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from importlib import resources

from allocation.formats.campus.positions import Position, metres_between
from allocation.formats.errors import some
from solvers.text import gettext as _
from solvers.text import grouped

_ONE_REGION = 100_000
_NEAR_THE_ZONES_CITY = 1_500_000
_ROUGH_DECIMALS = 2
_ZONE = re.compile(r"^\w+\t([-+]\d\d)(\d\d)\d*([-+]\d{3})(\d\d)\d*\t(\S+)", re.MULTILINE)


def doubts_about(positions: Mapping[str, Position], time_zone: str = "") -> list[str]:
    if not positions:
        return []
    names, places = list(positions), list(positions.values())
    metres = metres_between(places, places)
    middle = int(metres.sum(axis=1).argmin())
    found = [*_all_swapped(places[middle], time_zone)]
    for name, away in zip(names, metres[middle].tolist(), strict=True):
        if away > _ONE_REGION:
            found.append(_astray(name, positions[name], away, names[middle], places[middle]))
    return [*found, *_too_rough(positions)]


def _metres(first: Position, second: Position) -> float:
    return float(metres_between([first], [second])[0, 0])


def _astray(name: str, position: Position, metres: float, other: str, middle: Position) -> str:
    facts = {"name": name, "other": other, "kilometres": grouped(round(metres / 1000))}
    text = _("By its coordinates, %(name)s is %(kilometres)s km from %(other)s.") % facts
    if _metres(position.swapped, middle) < _ONE_REGION:
        return text + " " + _("Its latitude and longitude look swapped: is it %(meant)s?") % {"meant": position.swapped}
    for north, east in ((1, -1), (-1, 1), (-1, -1)):
        if _metres(meant := Position(north * position.latitude, east * position.longitude), middle) < _ONE_REGION:
            return text + " " + _("A minus sign looks wrong: is it %(meant)s?") % {"meant": meant}
    return text + " " + _("Check them, or type its distances.")


def _all_swapped(middle: Position, time_zone: str) -> Iterator[str]:
    city = _cities().get(time_zone)
    if city and _metres(middle.swapped, city) < _NEAR_THE_ZONES_CITY < _metres(middle, city):
        message = _(
            "Latitudes and longitudes look swapped: %(given)s is far from the time zone %(zone)s, and %(meant)s is not."
        )
        yield message % {"given": middle, "zone": time_zone, "meant": middle.swapped}


@cache
def _cities() -> dict[str, Position]:
    """The city after which each time zone is named."""

    def degrees(whole: str, minutes: str) -> float:
        return int(whole) + int(whole[0] + minutes) / 60

    rows = _ZONE.findall((resources.files("tzdata") / "zoneinfo" / "zone.tab").read_text(encoding="utf-8"))
    return {row[4]: Position(degrees(*row[:2]), degrees(*row[2:4])) for row in rows}


def _too_rough(positions: Mapping[str, Position]) -> Iterator[str]:
    at = defaultdict(list)
    for name, position in positions.items():
        at[position].append(name)
    for names in at.values():
        if len(names) > 1:
            message = _("These buildings have the same coordinates, so they count as next door: %(names)s.")
            yield message % {"names": some(names)}
    rough = [
        name for name, position in positions.items() if all(round(one, _ROUGH_DECIMALS) == one for one in position)
    ]
    if rough:
        message = _("Coordinates with two decimals can be several minutes' walk out. Give four or more for: %(names)s.")
        yield message % {"names": some(rough)}
