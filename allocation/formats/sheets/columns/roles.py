"""Guessing a table's kind and each column's role, from their names and their values."""

import re

from allocation.formats import limits
from allocation.formats.errors import BadInput, quoted
from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.columns import value_tests
from allocation.formats.sheets.columns.class_roles import class_roles
from allocation.formats.sheets.columns.coordinates import (
    building_roles,
    coordinate_roles,
    lists_buildings,
    mark_coordinates,
)
from allocation.formats.sheets.columns.days_off import days_off_kind, days_off_roles
from allocation.formats.sheets.columns.describing import describing_roles, is_our_timetable, our_timetable_roles
from allocation.formats.sheets.columns.mapping import TableRule
from allocation.formats.sheets.columns.own_workbook import DISTANCE_HEADER
from allocation.formats.sheets.columns.picking import free, guess, take
from allocation.formats.sheets.columns.table import ATTRIBUTES, DESCRIBING_ROLES, IGNORE, ROLES, Column, Kind, Table
from allocation.formats.sheets.columns.time_roles import time_roles
from allocation.formats.sheets.columns.vetting import vet_columns
from allocation.formats.sheets.languages.patterns import any_of
from allocation.formats.sheets.languages.vocabulary import meaning
from allocation.formats.sheets.languages.words import code_key, fold, known
from allocation.formats.sheets.statuses import Status, read_status
from allocation.formats.sheets.values import is_flag, is_number
from solvers.text import gettext as _
from solvers.times import DAYS

_OF_CLASSES = {"course", "class", "crn", "catalog", "section", "subject"}
_OF_ROOMS = {"room", "room_id", "room_number", "location"}
_SEATS = ("capacity", "room_capacity", "limit", "enrolled")
_TIMES = {"schedule", "days", "start", "slots", *DAYS}
_NO_LESSONS = ("unavailable", "other")
_DISTANCE = any_of(known(lambda language: language.distance_words))
_TOWARDS = any_of(known(lambda language: language.towards))
# Our own workbook's wording comes first, since what follows it is the name exactly.
_DISTANCE_TO = lazy_pattern(rf"(?:{DISTANCE_HEADER}|(?i:{_DISTANCE}[\W_]+(?:{_TOWARDS}[ _])?))(.+)")


def place_in_header(header: str) -> str:
    """The room or building that a column of distances leads to."""
    return match[1] if (match := _DISTANCE_TO.fullmatch(header)) else header


def assign_roles(table: Table, rule: TableRule, *, alone: bool) -> None:
    """`alone` says that the table is all that its file holds, so that it must mean something."""
    chosen = _chosen_roles(table, rule.columns)
    for column, role in chosen.items():
        column.concept, column.loose = _CONCEPT_OF_ROLE.get(role, role), False
    _mark_matrix(table, chosen)
    if sum(column.concept != "distance_to" for column in table.columns) > limits.NAMED_COLUMNS:
        raise BadInput(table.issue(limits.too_many("named columns")))
    if not table.grid.is_ours:
        vet_columns(table, chosen)
        mark_coordinates(table, chosen)
    for column in table.columns:
        # "Aula 2" is a room in Spanish, and in Portuguese the second lesson of the week.
        numbered = column.concept in ("meeting", "lab") or (column.concept == "room" and column.number)
        numbered = numbered or (not column.concept and value_tests.is_class_kind(column.header))
        if numbered and column not in chosen and column.mostly(value_tests.is_schedule):
            column.concept = "schedule"
    table.kind = rule.kind or _kind(table, alone)
    for column, role in chosen.items():
        if role != IGNORE and role not in ROLES[table.kind] and table.kind != Kind.IGNORE:
            message = _("the mapping calls this column %(role)s, which a table of this kind (%(kind)s) cannot have.")
            table.faults.append(table.issue(message % {"role": quoted(role), "kind": table.kind}, None, column))
        column.concept, column.role = "chosen", role if role in ROLES[table.kind] else IGNORE
    if is_our_timetable(table):
        our_timetable_roles(table)
    _roles_by_our_headers(table)
    if table.kind == Kind.ROOMS:
        coordinate_roles(table)
        _room_roles(table)
    elif table.kind == Kind.BUILDINGS:
        building_roles(table)
    elif table.kind in (Kind.CLASSES, Kind.ENROLMENTS):
        class_roles(table)
    elif table.kind == Kind.DISTANCES:
        _distance_roles(table)
    else:
        take(table, "room", *_OF_ROOMS)
        take(table, "building", "building_code", "building")
        take(table, "profiles", "profiles", "curso")
        for role in ("penalty", "setting", "value"):
            take(table, role, role)
        time_roles(table)
        if table.kind in (Kind.UNAVAILABLE, Kind.HOLIDAYS):
            days_off_roles(table)
    for column in table.columns:
        if column.role not in ROLES[table.kind]:
            column.role, column.guessed_from_values = IGNORE, False
    for column, role in _chosen_roles(table, rule.also or {}).items():
        if role in DESCRIBING_ROLES.get(table.kind, ()) and column.role != IGNORE:
            column.also = role
    if not table.grid.is_ours:
        describing_roles(table, _settled(table, rule, chosen))


def _settled(table: Table, rule: TableRule, chosen: dict[Column, str]) -> list[Column]:
    """A saved rule lists every column. In one that had no second roles yet, "ignore" only meant "of no use so far"."""
    if rule.also is not None:
        return list(chosen)
    saved = rule.file and rule.kind and len(chosen) * 2 > len(table.columns)
    return [] if saved else [column for column, role in chosen.items() if role == IGNORE]


_CONCEPT_OF_ROLE = {"reference": "crn", IGNORE: "other"}


def _roles_by_our_headers(table: Table) -> None:
    """An attribute is known by the header that our workbook gives it, even before any language has words for it."""
    roles = {fold(attribute.header): attribute.role for attribute in ATTRIBUTES.get(table.kind, ())}
    for column in table.columns:
        role = roles.get(fold(column.header))
        if (
            role
            and role not in DESCRIBING_ROLES[table.kind]
            and column.concept in ("", "other")
            and not table.one(role)
        ):
            column.concept, column.role = "chosen", role


def _chosen_roles(table: Table, roles: dict[str, str]) -> dict[Column, str]:
    by_name = {fold(name) or name: role for name, role in roles.items() if not re.fullmatch(r"#\d+", name)}
    chosen = {}
    for column in table.columns:
        by_position = roles.get(f"#{column.index + 1}")
        if role := by_position or by_name.get(fold(column.header) or column.header):
            chosen[column] = role
    return chosen


def _mark_matrix(table: Table, chosen: dict[Column, str]) -> None:
    """Columns that are named after the rows hold the distances between them."""
    open_columns = [column for column in table.columns if column.header and column not in chosen]
    labels = [column.index for column in table.columns if column.concept in {*_OF_ROOMS, "id", "code", "name"}][:4]
    labels += [column.index for column in table.columns if column.rows and column.rows[0][column.index]][:1]
    names = {code_key(row[index]) for index in labels for row in table.rows[:10_000]}
    for building in (column.index for column in table.columns if column.concept.startswith("building")):
        names.update(code_key(f"{row[building]} {row[index]}") for index in labels for row in table.rows[:10_000])
    found = [column for column in open_columns if code_key(place_in_header(column.header)) in names]
    found = [column for column in found if column.index not in labels]
    if len(found) > 1 or (found and len(table.rows) == 1):
        for column in open_columns:
            if _DISTANCE_TO.fullmatch(column.header) and column.concept != "distance":
                column.concept = "distance_to"
        for column in found:
            column.concept = "distance_to"


def _kind(table: Table, alone: bool) -> Kind:
    if not table.columns or (table.grid.hidden and not alone):
        return Kind.IGNORE
    concepts = {column.concept for column in table.columns if not column.loose}
    seats = any(column.concept in _SEATS for column in table.columns)
    of_rooms, of_classes = bool(concepts & _OF_ROOMS), bool(concepts & _OF_CLASSES)
    if {"setting", "value"} <= concepts:
        return Kind.SETTINGS
    if "penalty" in concepts and of_rooms:
        return Kind.PREFERENCES
    if lists_buildings(concepts) and not seats:
        return Kind.BUILDINGS
    if "distance_to" in concepts and not of_classes:
        return Kind.ROOMS if seats else Kind.DISTANCES
    if "distance" in concepts and not seats and not of_classes:
        return Kind.DISTANCES
    unnamed = [column for column in table.columns[:60] if not column.concept or column.loose]
    title = {meaning(word).concept for word in fold(table.grid.sheet or table.grid.file).split()}
    spacious = bool(concepts & {"capacity", "room_capacity"}) and "enrolled" not in concepts
    timed = bool(concepts & _TIMES) or any(
        column.mostly(value_tests.is_schedule) or column.mostly(value_tests.is_time_range) for column in unnamed
    )
    timed = timed or any(
        one.mostly(value_tests.is_surely_times) for one in table.columns[:60] if one.concept not in _NO_LESSONS
    )
    clocks = 0 if timed else sum(column.mostly(value_tests.is_surely_clock) for column in unnamed)
    timed = timed or clocks > 1 or (clocks == 1 and any(column.mostly(value_tests.is_days) for column in unnamed))
    timed = timed or any(value_tests.holds_foreign_days(column, timed=True) for column in unnamed)
    timed = timed or (not (seats or of_rooms) and any(_names_days(column) for column in unnamed))
    if kind := days_off_kind(table, timed=timed):
        return kind
    if timed and of_rooms and not of_classes and not concepts & {"code", "id", "name", "curso", "enrolled", "limit"}:
        if "unavailable" in title:
            return Kind.UNAVAILABLE
        is_taught = not spacious and any(one.share(value_tests.is_class_kind) >= 0.3 for one in free(table, "type"))
        if not (is_taught or any(map(_could_name_lessons, unnamed))):
            return Kind.ROOMS if spacious else Kind.UNAVAILABLE
    if timed:
        return Kind.CLASSES
    if of_rooms and spacious and "course" not in concepts:
        return Kind.ROOMS
    # With only a code and a number, the name of the file or sheet has to say what is counted.
    if seats and not of_classes and ("room" in title or "resources" in concepts):
        return Kind.ROOMS
    of_classes = of_classes or (seats and not of_rooms and "enrolled" in title)
    if of_classes or ("enrolled" in concepts and not of_rooms):
        says_more = concepts & {"profiles", "curso", "instructors"} or any(map(_is_for_slots, table.columns[:60]))
        return Kind.ENROLMENTS if seats and not says_more else Kind.CLASSES
    if seats and (of_rooms or concepts & {"capacity", "room_capacity", "building", "building_code"}):
        return Kind.ROOMS
    if "limit" in concepts:
        return Kind.ENROLMENTS
    if of_rooms and (alone or len(concepts - {""}) > 1):
        return Kind.ROOMS
    counted = alone and len(table.columns) > 1 and any(map(value_tests.holds_headcounts, unnamed))
    return Kind.ROOMS if counted else Kind.IGNORE


def _is_for_slots(column: Column) -> bool:
    return value_tests.is_class_kind(column.header) and column.mostly(
        lambda text: text[0].isalpha() and not is_flag(text)
    )


def _could_name_lessons(column: Column) -> bool:
    """Beside rooms and times. A closure's reason is known by its header, or by being the same in most rows."""
    if not column.values or column.mostly(value_tests.is_schedule):
        return False
    is_varied = len(column.values) > max(3, len(column.rows) / 10) and not column.mostly(value_tests.is_days)
    return value_tests.holds_codes(column) or is_varied


def _names_days(column: Column) -> bool:
    return len(column.values) > 1 and column.share(lambda text: len(text) > 2 and value_tests.is_days(text)) == 1


def _room_roles(table: Table) -> None:
    for column in table.columns:
        if column.loose and not (column.concept in _SEATS and column.mostly(is_number)):
            column.concept = "resources" if column.concept == "resources" and not column.mostly(is_number) else ""
    take(table, "capacity", *_SEATS)
    for role in ("building", "building_code", "reserved_for", "keep_empty", "parts", "include"):
        take(table, role, role)
    take(
        table, "status", "status", test=lambda column: column.share(lambda text: read_status(text) == Status.CANCELLED)
    )
    _room_names(table)
    for column in table.columns:
        unwanted = column.concept == "other" and (column.share(is_number) or " " not in column.header)
        if column.role != IGNORE or column.concept in ("chosen", "id", "code", "number") or unwanted:
            continue
        if column.concept in ("distance_to", "unavailable"):
            column.role = column.concept
        elif column.concept == "lab" or (
            column.header and value_tests.holds_flags(column) and column.concept not in _SEATS
        ):
            column.role = "resource"
        elif column.concept in ("resources", "type", "room_type"):
            column.role = "resources"
    if not table.one("room_id", "room"):
        guess(
            table,
            "room",
            lambda column: len(column.values) * 2 > len(table.rows) and not value_tests.holds_headcounts(column),
            first=True,
        )
    if not table.one("capacity"):
        guess(table, "capacity", value_tests.holds_headcounts)


def _is_numbering(column: Column) -> bool:
    counts = column.concept in ("id", "code") or (column.concept == "room_id" and "1" in column.values)
    return counts and column.mostly(is_number)


def _is_yes_or_no(column: Column) -> bool:
    return bool(column.header) and column.share(is_flag) == 1 and len(column.values) <= 2


def _room_names(table: Table) -> None:
    """The code is what people call the room. A database's own numbering is only another name for it."""
    order = ("room_id", "code", "id", "room_number", "room", "number", "name", "location")
    named = [column for concept in order for column in table.columns if column.concept == concept]
    named = [column for column in named if column.role == IGNORE and (column.values or not table.rows)]
    named = [column for column in named if not _is_yes_or_no(column)] or named
    named.sort(key=_is_numbering)
    for column in named:
        if table.one("room_id", "room"):
            column.role = "room_alias"
        else:
            whole = column.concept in ("room_id", "code", "id") and len(column.values) == column.values.total()
            column.role = "room_id" if whole else "room"
    for place in table.all("room_alias"):
        if place.concept == "location" and len(place.values) < place.values.total() and not table.one("building"):
            place.role = "building"


def _distance_roles(table: Table) -> None:
    for column in table.columns:
        if column.concept in ROLES[Kind.DISTANCES]:
            column.role = column.concept
    free = [
        column for column in table.columns if column.role == IGNORE and column.concept != "chosen" and column.values
    ]
    if table.one("distance_to"):
        if not table.one("from") and free:
            free.pop(0).role = "from"
        for column in free:
            column.role = "distance_to" if column.header and column.mostly(is_number) else IGNORE
    elif not table.one("from", "from_building") and len(free) >= 2:
        free[0].role, free[1].role = "from", "to"
