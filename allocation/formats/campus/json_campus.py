"""The campus as an instance file spells it."""

from dataclasses import replace
from typing import Any

from allocation.formats.campus.positions import Position, position_at
from allocation.formats.campus.walking import Campus, Pair, pair_of
from allocation.formats.errors import Unreadable
from allocation.formats.json_values import Entry, as_amount, as_id, as_list, shown
from solvers.text import gettext as _

_MOST_DEGREES = 10**9


def read_campus(term: Entry) -> Campus:
    entry = term.entry("campus", {"buildings", "default_distance", "given"})
    campus = Campus(_positions(entry), entry.get("default_distance", as_amount, None))
    return campus if entry.values.get("given") is None else replace(campus, given=frozenset(entry.each("given", _pair)))


def write_campus(campus: Campus) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if campus.positions:
        found["buildings"] = [{"id": name, **place._asdict()} for name, place in sorted(campus.positions.items())]
    if campus.default_distance is not None:
        found["default_distance"] = as_amount(campus.default_distance)
    if campus.given is not None:
        found["given"] = sorted(campus.given)
    return found


def _positions(campus: Entry) -> dict[str, Position]:
    found: dict[str, Position] = {}
    for entry in campus.entries("buildings", _("building %(name)s"), {"id", *Position._fields}):
        name = entry.get("id", as_id, "", required=True)
        latitude, longitude = (entry.get(key, _degrees, None, required=True) for key in Position._fields)
        if name in found:
            entry.fail("id", _("this building is listed twice. Keep one."))
        elif name and latitude is not None and longitude is not None:
            try:
                found[name] = position_at(latitude, longitude)
            except Unreadable as error:
                entry.fail("latitude", str(error))
    return found


def _degrees(value: Any) -> float:
    if type(value) not in (int, float) or not abs(value) < _MOST_DEGREES:
        raise Unreadable(_("found %(value)s where a number of degrees is expected.") % {"value": shown(value)})
    return float(value)


def _pair(value: Any) -> Pair:
    if len(names := as_list(value)) != 2:
        raise Unreadable(_("each must be a list of two buildings."))
    return pair_of(*map(as_id, names))
