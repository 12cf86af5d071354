"""The smaller tables: a term's settings, unavailable times and room preferences."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

from allocation.formats.errors import Unreadable, quoted
from allocation.formats.records import SlotGrid
from allocation.formats.sheets import values
from allocation.formats.sheets.columns.table import Table
from allocation.formats.sheets.languages.words import fold
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.machine_times import read_zone
from allocation.formats.sheets.rows.report import Cells
from allocation.formats.sheets.rows.rooms import known_room
from allocation.formats.sheets.rows.sessions import Session
from allocation.formats.sheets.rows.term_dates import TermDates
from allocation.formats.sheets.rows.timing import Group, groups_of
from allocation.formats.sheets.times import dates
from allocation.formats.sheets.times.clocks import PAPER_GRID
from allocation.formats.sheets.times.schedule import Habits, read_schedule
from solvers.text import gettext as _
from solvers.times import WeeklyTime

Closure = tuple[str, Session, Cells]


def read_settings(table: Table, context: Context) -> None:
    patch, value = context.patch, table.one("value")
    days: tuple[int, ...] | None = None
    slots: list[tuple[int, int]] = []
    for cells in context.rows(table):
        match cells.get(table.one("setting"), fold, ""):
            case "name":
                patch.name = cells.get(value, values.verbatim, "")
            case "first day":
                patch.calendar = replace(patch.calendar, starts_on=cells.get(value, _day, None))
            case "last day":
                patch.calendar = replace(patch.calendar, ends_on=cells.get(value, _day, None))
            case "time zone":
                patch.calendar = replace(patch.calendar, time_zone=cells.get(value, _zone, ""))
            case "days":
                parts = cells.get(value, lambda cell: read_schedule(cell, Habits()), [])
                days = tuple(day for part in parts for day in part.days)
            case "slot":
                parts = cells.get(value, lambda cell: read_schedule(cell, Habits()), [])
                slots += [part.time for part in parts if part.time]
            case "profile":
                if name := cells.get(value, context.code, ""):
                    patch.penalties.setdefault(context.profiles(name), {})
            case "default distance":
                patch.default_distance = cells.get(value, context.amount, None)
            case "exported from":
                patch.exported_from = cells.get(value, values.verbatim, "")
            case "format":
                pass
            case _unknown:
                cells.leave_out(_("this setting is not known."))
    if days is not None or slots:
        patch.grid = SlotGrid(PAPER_GRID.days if days is None else days, tuple(slots))


def _day(cell: str) -> date | None:
    if dates.needs_order(cell):
        raise Unreadable(_('cannot read %(value)s as a date. Write it as in "2025-03-24".') % {"value": quoted(cell)})
    return dates.read_spans(cell, "dmy", 2000)[0][0] if cell else None


def _zone(cell: str) -> str:
    return cell and read_zone(cell).key


def _room(cells: Cells, context: Context) -> str:
    return cells.get(cells.table.one("room"), lambda cell: _find_room(cell, cells, context), "")


def _find_room(cell: str, cells: Cells, context: Context) -> str:
    building, name = cells.get(cells.table.one("building"), context.code, ""), context.code(cell)
    in_building = context.rooms.find(f"{building} {name}") if building else None
    return in_building or known_room(name, context)


def _closed_rooms(cells: Cells, context: Context) -> tuple[str, ...]:
    """One, several in a list, or with only a building all of its rooms."""

    def listed(cell: str) -> tuple[str, ...]:
        try:
            return (_find_room(cell, cells, context),)
        except Unreadable:
            if context.exact or len(names := values.items(cell)) < 2:
                raise
        return tuple(_find_room(name, cells, context) for name in names)

    def in_building(cell: str) -> tuple[str, ...]:
        buildings = {room.id: room.building for room in context.base.problem.rooms}
        buildings |= {code: given["building"] for code, given in context.patch.rooms.items() if "building" in given}
        wanted = fold(context.building_codes.get(cell.casefold(), cell))
        if not (rooms := tuple(code for code, name in buildings.items() if name and fold(name) == wanted)):
            raise Unreadable(_("no room is in a building called %(name)s. Mend its name.") % {"name": quoted(cell)})
        cells.note(_("it names no room, so all of %(building)s is closed.") % {"building": quoted(cell)})
        return rooms

    room, building = cells.table.one("room"), cells.table.one("building")
    if building and not (room and (cells.row[room.index] or not cells.row[building.index])):
        return cells.get(building, in_building, ())
    return cells.get(room, listed, ())


def read_closures(
    table: Table, context: Context, takes: Callable[[Cells, tuple[str, ...], list[Group]], bool] | None = None
) -> list[Closure]:
    """The weekly ones. Each row is first offered, with its rooms, to `takes`."""
    groups = groups_of(table, context)
    if not groups or not table.one("room", "building"):
        message = _('unavailable times need the columns "Room", "Day", "Start" and "End".')
        context.report.errors.append(
            table.issue(message + " " + _('Closures need "Room", "Start date" and "End date".'))
        )
        return []
    found = []
    for cells in context.rows(table):
        rooms = _closed_rooms(cells, context)
        if takes and takes(cells, rooms, groups):
            continue
        sessions = [session for group in groups for session in group.sessions(cells)]
        if cells.sound and not sessions:
            cells.leave_out(_("it gives no time."))
        found += [(room, session, cells) for room in rooms for session in sessions if cells.sound]
    return found


def add_closures(closures: list[Closure], context: Context, calendar: TermDates) -> None:
    for room, session, cells in closures:
        given = context.patch.rooms.setdefault(room, {})
        try:
            times: list[WeeklyTime] = calendar.times(session)
            given["unavailable"] = (*given.get("unavailable", ()), *times)
        except Unreadable as error:
            cells.fail(str(error), cells.table.one("date", "start_date"))


def read_preferences(table: Table, context: Context) -> None:
    profiles, penalty = table.one("profiles"), table.one("penalty")
    if not (profiles and penalty and table.one("room")):
        context.report.errors.append(table.issue(_('preferences need the columns "Profile", "Room" and "Penalty".')))
        return
    for cells in context.rows(table):
        room, names = _room(cells, context), cells.get(profiles, context.items, ())
        amount = cells.get(penalty, context.amount, None)
        if cells.sound and (amount is None or not names):
            cells.leave_out(_("it gives no profile or no penalty."))
        elif cells.sound and amount is not None:
            for name in context.profiles.each(names):
                context.patch.penalties.setdefault(name, {})[room] = int(amount) if amount.is_integer() else amount
