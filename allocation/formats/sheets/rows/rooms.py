"""Tables of rooms."""

import re
from bisect import bisect
from collections.abc import Iterable
from contextlib import suppress

from allocation.formats import limits
from allocation.formats.attributes import PLAIN_OF_ROOM
from allocation.formats.errors import BadInput, Unreadable, quoted
from allocation.formats.patch import Fields
from allocation.formats.sheets import values
from allocation.formats.sheets.columns import told
from allocation.formats.sheets.columns.table import Column, Table
from allocation.formats.sheets.columns.value_tests import is_days, resource_in_header
from allocation.formats.sheets.languages.vocabulary import meaning, names_a_building
from allocation.formats.sheets.languages.words import LAB, ROOM_WORDS, fold
from allocation.formats.sheets.rows.ambiguities import TableHabits
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.report import Cells
from allocation.formats.sheets.spellings import Codes, starts_with_building
from allocation.formats.sheets.statuses import Status, read_status
from allocation.formats.sheets.times.schedule import read_schedule
from solvers.text import gettext as _
from solvers.times import WeeklyTime

RoomRows = list[tuple[str, Cells]]

_BARE_NUMBER = re.compile(r"[A-Za-z]?\d{1,4}[A-Za-z]?")
_BUILDING_AND_NUMBER = re.compile(r"(\w{1,8})[- ]\w{0,2}\d")


def read_rooms(table: Table, context: Context) -> RoomRows:
    """Add the table's rooms to the patch. Each is returned with its row, for the distances beside it."""
    if len(table.rows) > limits.ROOMS and len((table.one("room_id", "room") or table.columns[0]).values) > limits.ROOMS:
        raise BadInput(table.issue(limits.too_many("rooms")))
    if not table.one("room_id", "room"):
        context.report.errors.append(table.issue(_('no column names the rooms. Head one "Room".')))
        context.report.lacking[table].add(told.ROOM)
        return []
    reader = _RoomReader(table, context)
    found = [(code, cells) for cells in context.rows(table) if (code := reader.read(cells))]
    if len(context.rooms.codes) > limits.ROOMS:
        raise BadInput(table.issue(limits.too_many("rooms")))
    if reader.lacking_seats:
        context.report.errors.append(table.issue(_('no column gives the rooms\' seats. Head one "Capacity".')))
        context.report.lacking[table].add(told.SEATS)
    if not (table.one("building", "building_code") or reader.headings or context.exact):
        _buildings_from_codes(table, context, [code for code, _cells in found])
    return found


class _RoomReader:
    def __init__(self, table: Table, context: Context) -> None:
        self.table, self.context, self.habits = table, context, TableHabits(table, context)
        self.column = {column.role: column for column in reversed(table.columns)}
        self.name = self.column.get("room_id") or self.column["room"]
        self.prefix = table.one("building_code", "building") if self.name.role == "room" else None
        self.headings = [] if table.one("building_code", "building") else _building_headings(table)
        repeated = self.prefix is not None and not self.name.determines(self.prefix)
        repeated |= bool(self.headings) and len(self.name.values) < self.name.values.total()
        self.needs_prefix = (
            repeated
            or meaning(self.name.header).concept in ("number", "room_number")
            or self.name.mostly(_BARE_NUMBER.fullmatch)
        )
        self.ticks = {column: resource_in_header(column.label) for column in table.all("resource")}
        self.lists, self.aliases, self.closed = (table.all(role) for role in ("resources", "room_alias", "unavailable"))
        self.plain = context.plain_columns(table, (one for one in PLAIN_OF_ROOM if not one.required))
        self.held = Codes(context.base.problem.room_index)
        self.lacking_seats = False

    def read(self, cells: Cells) -> str | None:
        context = self.context
        if cells.get(self.column.get("status"), read_status, None) == Status.CANCELLED:
            cells.leave_out(_("it is not marked to be included."), self.column["status"])
            return None
        above = bisect(self.headings, (cells.number,))
        heading = self.headings[above - 1][1] if above else ""
        name = cells.get(self.name, context.code, "")
        prefix = cells.get(self.prefix, values.code, heading) if self.needs_prefix else ""
        building = cells.get(self.column.get("building") or self.column.get("building_code"), context.code, heading)
        if not name:
            if cells.sound:
                cells.fail(_("the room has no name. Give it one, or delete the row."), self.name)
            return None
        code = name if not prefix or starts_with_building(name, prefix) else f"{prefix} {name}"
        code = cells.get(self.name, lambda _text: limits.storable(code), "")
        code = code if context.exact else self.held.same(code) or code
        given = self._fields(cells, code, building)
        if not cells.sound or not self._add(cells, code, given):
            return None
        if building and "building_code" in self.column:
            context.building_codes[cells.row[self.column["building_code"].index].casefold()] = given["building"]
        others = [cells.row[column.index] for column in self.aliases]
        in_building = (f"{building} {other}" for other in (name, *others) if other)
        context.rooms.add(code, name, f"{name} {prefix}", *others, *in_building)
        return code

    def _fields(self, cells: Cells, code: str, building: str) -> Fields:
        context, column = self.context, self.column
        given: Fields = {}
        if (seats := cells.get(column.get("capacity"), values.count, None)) is not None:
            given["capacity"] = seats
        elif cells.sound and code not in self.held.codes and code not in context.patch.rooms:
            if "capacity" in column:
                cells.fail(_("the number of seats is missing. Give it, or delete the row."), column["capacity"])
            self.lacking_seats |= "capacity" not in column
        if building or "building" in column or "building_code" in column:
            given["building"] = building and context.buildings(building)
        if self.ticks or self.lists:
            names = [name for tick, name in self.ticks.items() if cells.get(tick, values.flag, False)]
            names += [name for listed in self.lists for name in cells.get(listed, context.items, ())]
            given["resources"] = frozenset(context.resources.each(names))
        if "reserved_for" in column:
            reserved = cells.get(column["reserved_for"], context.items, ())
            if len(reserved) == 1 and values.is_flag(reserved[0]) and not context.exact:
                reserved = tuple(given.get("resources", ())) if values.flag(reserved[0]) else ()
            given["reserved_for"] = frozenset(context.resources.each(reserved))
        for attribute, giving, read in self.plain:
            given[attribute.name] = cells.get(giving, read, attribute.blank)
        if self.closed:
            given["unavailable"] = tuple(time for closed in self.closed for time in cells.get(closed, self._times, []))
        return given

    def _times(self, cell: str) -> list[WeeklyTime]:
        if values.is_flag(cell) and not self.context.exact and not is_days(cell):
            return [WeeklyTime(day, 0, 24 * 60) for day in range(7) if values.flag(cell)]
        parts = read_schedule(values.checked(cell), self.habits)
        if not all(part.days and not part.dates for part in parts):
            message = _('cannot read %(value)s. Write the day and times as in "Tuesday 14:20-16:00".')
            raise Unreadable(message % {"value": quoted(cell)})
        return [WeeklyTime(day, *(part.time or (0, 24 * 60))) for part in parts for day in part.days]

    def _add(self, cells: Cells, code: str, given: Fields) -> bool:
        """A room may come again to add resources, but not to contradict itself."""
        earlier = self.context.patch.rooms.setdefault(code, {})
        in_both = [key for key in ("capacity", "building") if key in earlier and key in given]
        if any(earlier[key] != given[key] for key in in_both):
            message = _("room %(room)s is listed twice with different seats or buildings. Keep one, or rename one.")
            cells.fail(message % {"room": quoted(code)}, self.name)
            return False
        if "resources" in given:
            given["resources"] |= earlier.get("resources", frozenset())
        if earlier.get("kind"):
            given["kind"] = earlier["kind"]
        earlier |= given
        return True


def _building_headings(table: Table) -> list[tuple[int, str]]:
    """The buildings that head groups of rows, by row. Any other heading ends a building's group."""
    headings = []
    for number, text in table.headings:
        with suppress(Unreadable):
            headings.append((number, values.code(text) if names_a_building(text) else ""))
    return headings if any(building for _number, building in headings) else []


def _buildings_from_codes(table: Table, context: Context, codes: list[str]) -> None:
    matches = {code: _BUILDING_AND_NUMBER.match(code) for code in codes if code not in context.base.problem.room_index}
    prefixes = {code: match[1] for code, match in matches.items() if match}
    generic = any(fold(prefix) in ROOM_WORDS | LAB for prefix in prefixes.values())
    all_prefixed = len(prefixes) == len(matches)
    buildings = set(prefixes.values())
    if all_prefixed and 1 < len(buildings) < len(prefixes) and not generic:
        for code, prefix in prefixes.items():
            context.patch.rooms[code]["building"] = context.buildings(prefix)
        context.report.notes.append(table.issue(_("each room's building was taken from the start of its code.")))


def read_parts(rows: RoomRows, context: Context) -> None:
    """Combined rooms, from a column or from a code like 101/102, once every room is known."""
    column = rows[0][1].table.one("parts") if rows else None
    for code, cells in rows:
        if column:
            parts = cells.get(column, lambda cell: _listed_parts(cell, context), ())
        elif parts := _parts_in_code(code, context):
            names = {"room": quoted(code), "parts": ", ".join(parts)}
            cells.note(_("%(room)s was read as a room that combines %(parts)s.") % names)
        else:
            continue
        if code in parts:
            cells.fail(_("a room cannot be one of its own parts. Remove it from the list."), column)
        else:
            context.patch.rooms[code]["parts"] = parts


def _listed_parts(cell: str, context: Context) -> tuple[str, ...]:
    names = context.items(cell)
    if len(names) == 1 and not context.exact and re.search("[/+]", names[0]):
        names = tuple(name.strip() for name in re.split("[/+]", names[0]))
    return tuple(dict.fromkeys(known_room(name, context) for name in names))


def known_room(name: str, context: Context) -> str:
    if (room := context.rooms.find(name)) is None:
        raise Unreadable(_("there is no room %(room)s. Add it to the rooms or mend its name.") % {"room": quoted(name)})
    return room


def _parts_in_code(code: str, context: Context) -> tuple[str, ...]:
    first, *others = (name.strip() for name in re.split("[/+]", code))
    # In "B 101/102" the second part leaves the building unsaid.
    stem = re.sub(r"\d+\w?$", "", first)
    parts = [
        context.rooms.same(first),
        *(context.rooms.same(stem + name) or context.rooms.same(name) for name in others),
    ]
    found = tuple(dict.fromkeys(part for part in parts if part and part != code))
    return found if len(found) == len(parts) > 1 else ()


def reserve_labs(tables: Iterable[Table], context: Context, codes: Iterable[str]) -> None:
    """A rooms table whose only column of resources is "Lab?" is sorting its rooms into labs and classrooms."""
    columns: list[Column] = [
        column for table in tables for column in table.all("resource", "resources", "reserved_for")
    ]
    kinds = {(column.role, resource_in_header(column.header)) for column in columns}
    if context.exact or kinds != {("resource", "lab")}:
        return
    lab = context.resources("lab")
    timed = [meeting for stated in context.patch.meetings.values() for meeting in stated.meetings]
    wanted = any(lab in meeting.needs for meeting in timed or context.base.problem.meetings)
    choices = {"no": _("No, keep them for meetings that need a lab"), "yes": _("Yes, use them like any other room")}
    assumed = "no" if wanted or not (timed or context.base.problem.meetings) else "yes"
    shared = context.report.ask("share_labs", _("May ordinary meetings use the labs?"), choices, assumed) == "yes"
    for code in codes:
        room = context.patch.rooms[code]
        if "resources" in room:
            room["reserved_for"] = frozenset() if shared else room["resources"]
