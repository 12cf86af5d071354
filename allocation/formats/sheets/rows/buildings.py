"""Buildings' coordinates, from a table of their own or from the rows of their rooms."""

from collections import defaultdict
from collections.abc import Mapping

from allocation.formats.campus.positions import Position, metres_between, read_degrees, read_position
from allocation.formats.errors import Unreadable, quoted
from allocation.formats.sheets.columns.table import COORDINATE_ROLES, Column, Table
from allocation.formats.sheets.files.grid import Number
from allocation.formats.sheets.languages.words import is_blank
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.report import Cells
from allocation.formats.sheets.rows.rooms import RoomRows
from solvers.text import gettext as _

_WIDEST_BUILDING = 500


def read_positions(tables: list[Table], rooms: Mapping[Table, RoomRows], context: Context) -> None:
    """A table of buildings wins over the rooms' rows."""
    found: dict[str, Position] = {}
    for table, rows in rooms.items():
        if table.one(*COORDINATE_ROLES):
            found |= _beside_rooms(table, rows, context)
    listed: dict[str, Position] = {}
    takes_any = context.exact or not context.buildings.by_key
    for table in tables:
        if table.one("building", "building_code") and _has_both_halves(table):
            for cells in context.rows(table):
                _read_building(cells, context, listed, takes_any=takes_any)
        else:
            message = _('buildings need the columns "Building", "Latitude" and "Longitude".')
            context.report.errors.append(table.issue(message))
    context.patch.positions = found | listed


def _has_both_halves(table: Table) -> bool:
    return bool(table.one("coordinates") or (table.one("latitude") and table.one("longitude")))


def _read_building(cells: Cells, context: Context, listed: dict[str, Position], *, takes_any: bool) -> None:
    column = cells.table.one(*COORDINATE_ROLES)
    position = cells.get(column, lambda _cell: _position(cells), None)
    names = [cells.get(one, context.code, "") for one in cells.table.all("building", "building_code")]
    names = [name for name in names if name]
    known = [
        name for name in names if name in context.buildings or context.buildings.key(name) in context.buildings.merges
    ]
    known += filter(None, (context.building_codes.get(name.casefold()) for name in names))
    if not (known or takes_any):
        known += filter(None, map(context.building_like, names))
    if not cells.sound:
        return
    if position is None:
        cells.leave_out(_("it gives no coordinates."), column)
    elif not (known or (names and takes_any)):
        cells.leave_out(_("no room is in this building."))
    elif listed.setdefault(context.buildings((known or names)[0]), position) != position:
        cells.fail(_("this building was given other coordinates earlier. Keep one of them."), column)


def _beside_rooms(table: Table, rows: RoomRows, context: Context) -> dict[str, Position]:
    """A room is worth having without its coordinates, so a faulty cell gets only a note."""
    held = {room.id: room.building for room in context.base.problem.rooms}
    places: dict[str, list[Position]] = defaultdict(list)
    faults: dict[str, tuple[Cells, str]] = {}
    for code, cells in rows:
        building = context.patch.rooms[code].get("building", held.get(code, ""))
        try:
            if (position := _position(cells)) and not building:
                raise Unreadable(_("they belong to a building, and the room has none."))
        except Unreadable as error:
            faults.setdefault(building, (cells, str(error)))
        else:
            places[building] += [position] if position else []
    for cells, cause in faults.values():
        cells.note(_("the coordinates were left out: %(cause)s") % {"cause": cause}, table.one(*COORDINATE_ROLES))
    return {building: _middle(building, own, table, context) for building, own in places.items() if own}


def _middle(building: str, places: list[Position], table: Table, context: Context) -> Position:
    """That of the room nearest to all the others, which one faulty row cannot shift."""
    metres = metres_between(places, places)
    middle = int(metres.sum(axis=1).argmin())
    if metres[middle].max() > _WIDEST_BUILDING:
        message = _("the rooms of %(building)s have coordinates that are far apart. %(taken)s was taken.")
        context.report.notes.append(table.issue(message % {"building": quoted(building), "taken": places[middle]}))
    return places[middle]


def _position(cells: Cells) -> Position | None:
    latitude, longitude, both = (_text(cells, cells.table.one(role)) for role in COORDINATE_ROLES)
    if latitude or longitude:
        return read_degrees(latitude, longitude)
    return read_position(both) if both else None


def _text(cells: Cells, column: Column | None) -> str:
    """A number has all its digits, however few of them the sheet shows."""
    cell = cells.row[column.index] if column else ""
    if isinstance(cell, Number) and cell.value is not None:
        return f"{cell.value:.8f}"
    return "" if is_blank(cell) else cell
