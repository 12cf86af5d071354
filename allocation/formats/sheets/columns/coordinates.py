"""Recognising the columns that say where a building stands, beside its rooms or in a table of buildings."""

import re
from collections.abc import Container

from allocation.formats.sheets.columns.picking import guess, take
from allocation.formats.sheets.columns.table import COORDINATE_ROLES, Column, Table
from allocation.formats.sheets.languages.words import fold, known

_WORDS = {
    "latitude": known(lambda language: language.latitude_words),
    "longitude": known(lambda language: language.longitude_words),
    "coordinates": known(lambda language: language.coordinates_words),
}
_OF_OTHER_TABLES = {
    *("room", "room_id", "room_number", "distance", "distance_to"),
    *("course", "class", "crn", "section", "catalog", "subject", "schedule", "days", "start", "slots"),
}
_DEGREES = re.compile(r"\d[.,°º]|^0$")


def mark_coordinates(table: Table, chosen: Container[Column]) -> None:
    """Only where both halves are found, and in figures, as "Long" alone may be anything."""
    found = {column: role for column in table.columns if column not in chosen and (role := _role_of(column))}
    if _is_whole({*found.values(), *(column.concept for column in table.columns)}):
        for column, role in found.items():
            column.concept, column.loose = role, False


def _role_of(column: Column) -> str:
    words = set(fold(column.header).split())
    roles = {role for role, known_words in _WORDS.items() if words & known_words}
    if not roles or (column.values and not column.mostly(_DEGREES.search)):
        return ""
    halves = roles - {"coordinates"}
    return halves.pop() if len(halves) == 1 else "coordinates"


def _is_whole(concepts: set[str]) -> bool:
    return "coordinates" in concepts or {"latitude", "longitude"} <= concepts


def lists_buildings(concepts: set[str]) -> bool:
    return _is_whole(concepts) and not concepts & _OF_OTHER_TABLES


def coordinate_roles(table: Table) -> None:
    for role in COORDINATE_ROLES:
        take(table, role, role)


def building_roles(table: Table) -> None:
    coordinate_roles(table)
    take(table, "building", "building") or take(table, "building", "name", "location")
    take(table, "building_code", "building_code", "code", "id")
    if not table.one("building", "building_code"):
        guess(table, "building", bool, first=True)
