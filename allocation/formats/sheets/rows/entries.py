"""The times in a row of classes, each with the needs and the room that the row gives it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import TypeVar

from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets import values
from allocation.formats.sheets.columns.table import Column, Table
from allocation.formats.sheets.columns.value_tests import resource_in_header
from allocation.formats.sheets.languages.patterns import LIST_WORD
from allocation.formats.sheets.languages.words import YES, fold, is_blank
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.report import Cells
from allocation.formats.sheets.rows.retyping import further_sessions
from allocation.formats.sheets.rows.sessions import Session, without_seams
from allocation.formats.sheets.rows.timing import Group
from allocation.formats.sheets.spellings import Codes, starts_with_building
from allocation.formats.sheets.statuses import Status, read_status
from allocation.formats.sheets.times.days import read_day_names

T = TypeVar("T")

_WHICH_MEETINGS = lazy_pattern(rf"([^\W\d]+)[\s,;:(-]+(\d(?:[\d\s,;)]|{LIST_WORD})*)")
_LABELLED_ROOM = lazy_pattern(r"(?P<day>[^\W\d]+)(?: (?P<hour>\d\d?)(?::\d\d)? ?[^\W\d]{0,2})? ?: ?(?P<room>.+)")
_NONE: tuple[str, ...] = ()
_Wishes = tuple[str, bool, tuple[str, ...], str, str, int | None]
_NO_WISHES: _Wishes = ("", False, (), "", "", None)
_BETWEEN_ROOMS = lazy_pattern(r"[\n;,/|]| [-–+&] ")


@dataclass(slots=True, eq=False)
class Entry:
    """One time in one row, with what the row says of its room.

    `columns` are those that it was read from, by role. `in_row` holds all the row's entries, even those left out.
    """

    session: Session
    cells: Cells
    needs: tuple[str, ...]
    room: str
    pin: str
    forbidden: tuple[str, ...]
    exception: str
    number: int | None
    date_column: Column | None
    elsewhere: str = ""
    columns: dict[str, Column] = field(default_factory=dict)
    in_row: list["Entry"] = field(default_factory=list, repr=False)
    kind: str = ""
    students: int | None = None


class EntryReader:
    def __init__(self, table: Table, context: Context, groups: list[Group]) -> None:
        self.context, self.groups = context, groups
        self.column = {column.role: column for column in reversed(table.columns)}
        grouped = {column for group in self.groups for column in group.columns.values()}
        self.shared_needs = [column for column in table.all("needs") if column not in grouped]
        self.ticks = {column: resource_in_header(column.label) for column in table.all("need")}
        self.code, self.items, self.count = cache(context.code), cache(context.items), cache(values.count)
        self.title = cache(values.verbatim if context.exact else values.title)
        self.has_wishes = bool(table.one("pin", "pinned", "forbidden", "exception", "elsewhere", "meeting"))
        self.further = further_sessions(table, context.report) if groups else {}
        self.needs, self._in_building = cache(self._needs), cache(self._whole_name)

    def read(self, cells: Cells) -> list[Entry]:
        entries = []
        for position, group in enumerate(self.groups, 1):
            entries += self._entries(cells, group, position)
        if len(entries) > 1 and cells.sound:
            self._share_out_rooms(cells, entries)
        for (index, text), sessions in self.further.items():
            if cells.row[index] == text:
                columns = {"schedule": cells.table.columns[index]}
                entries += [Entry(one, cells, (), "", "", (), "", None, None, "", columns) for one in sessions]
        return entries

    def _needs(self, cell: str) -> tuple[str, ...]:
        whole = not self.context.exact and cell and cell in self.context.resources
        return (values.code(cell),) if whole else self.items(cell)

    def _entries(self, cells: Cells, group: Group, position: int) -> list[Entry]:
        sessions = group.sessions(cells)
        if not sessions:
            return []
        columns = group.columns
        ticked = [(name, cells.get(column, _ticked_meetings, set())) for column, name in self.ticks.items()]
        if len(sessions) > 1 and not self.context.exact and not any(meetings for _name, meetings in ticked):
            sessions = self._whole_lessons(cells, group, sessions)
        needing = [column for column in (columns.get("needs"), *self.shared_needs) if column]
        rooms = self._rooms(cells, group, sessions)
        pin, pinned, forbidden, exception, elsewhere, number = (
            self._wishes(cells, columns) if self.has_wishes else _NO_WISHES
        )
        dated_by = columns.get("date") or columns.get("start_date") or columns[group.roles[0]]
        entries = []
        for index, (session, room) in enumerate(zip(sessions, rooms, strict=True), 1):
            which = position if len(self.groups) > 1 else index
            own = _NONE
            for column in needing:
                own += self._on_its_line(cells, column, session, self.needs, _NONE)
            if ticked:
                own += tuple(name for name, meetings in ticked if meetings is None or which in meetings)
            own_pin = pin or (room if pinned else "")
            entries.append(
                Entry(session, cells, own, room, own_pin, forbidden, exception, number, dated_by, elsewhere, columns)
            )
        return entries

    def _wishes(self, cells: Cells, columns: dict[str, Column]) -> _Wishes:
        return (
            cells.get(columns.get("pin"), self.code, ""),
            cells.get(self.column.get("pinned"), values.flag, False),
            cells.get(columns.get("forbidden"), self.items, ()),
            cells.get(self.column.get("exception"), self.title, ""),
            cells.get(self.column.get("elsewhere"), self.code, ""),
            cells.get(self.column.get("meeting"), self.count, None),
        )

    def _whole_lessons(self, cells: Cells, group: Group, sessions: list[Session]) -> list[Session]:
        """A lesson may be listed hour by hour. It is one meeting, unless the row may list a room or need for each."""
        listing = [cells.row[column.index] for column in map(group.columns.get, ("room", "needs")) if column]
        differ = any(len({item.strip() for item in _BETWEEN_ROOMS.split(text)}) > 1 for text in listing)
        return sessions if differ else without_seams(sessions)

    def _on_its_line(
        self, cells: Cells, column: Column | None, session: Session, read: Callable[[str], T], blank: T
    ) -> T:
        """A cell with as many lines as the times have goes with them line by line."""
        if session.lines == 1:
            return cells.get(column, read, blank)

        def own_line(cell: str) -> T:
            lines = cell.split("\n")
            return read(lines[session.line].strip() if len(lines) == session.lines else cell)

        return cells.get(column, own_line, blank)

    def _rooms(self, cells: Cells, group: Group, sessions: list[Session]) -> list[str]:
        """The room written for each time. A cell may list one for each meeting, or for each different hour."""
        column, rooms = group.columns.get("room"), self.context.rooms
        text = cells.get(column, self.code, "")
        building = group.columns.get("building")
        if column is None or not text or (is_blank(text) and text not in rooms.codes):
            beside = cells.row[building.index] if building else ""
            nowhere = beside if beside and read_status(beside) == Status.NO_ROOM else ""
            return [session.room or nowhere for session in sessions]
        if ":" in text and not rooms.find(text) and (labelled := _labelled_rooms(text)):
            return [_room_for(session, labelled) for session in sessions]
        if sessions[0].lines > 1 and cells.row[column.index].count("\n") == sessions[0].lines - 1:
            return [self._room_on_line(cells, column, building, session) for session in sessions]
        text = self._in_building(cells.get(building, self.code, ""), text)
        if len(sessions) > 1 and not rooms.find(text):
            names = [name.strip() for name in _BETWEEN_ROOMS.split(cells.row[column.index])]
            hours = list(dict.fromkeys((session.start, session.end, session.dates) for session in sessions))
            if len(names) == len(hours) > 1:
                return [names[hours.index((session.start, session.end, session.dates))] for session in sessions]
            if len(names) == len(sessions):
                return names
        return [text] * len(sessions)

    def _room_on_line(self, cells: Cells, column: Column, building: Column | None, session: Session) -> str:
        room, beside = (self._on_its_line(cells, one, session, self.code, "") for one in (column, building))
        if is_blank(room) and room not in self.context.rooms.codes:
            return ""
        return self._in_building("" if is_blank(beside) else beside, room)

    def _whole_name(self, building: str, room: str) -> str:
        # A timetable of ours gives each room's whole code, and its building only for information.
        return room if "meeting" in self.column else whole_name(building, room, self.context.rooms)

    def _share_out_rooms(self, cells: Cells, entries: list[Entry]) -> None:
        """Semicolons part the rooms of all the times that one cell serves, and their buildings likewise."""
        for column in dict.fromkeys(entry.columns.get("room") for entry in entries):
            served = [entry for entry in entries if entry.columns.get("room") is column]
            text = cells.row[column.index] if column else ""
            names = [name.strip() for name in text.split(";")]
            if not 1 < len(names) == len(served) or text in self.context.rooms.codes:
                continue
            beside = served[0].columns.get("building")
            buildings = [name.strip() for name in (cells.row[beside.index] if beside else "").split(";")]
            if len(buildings) != len(names):
                buildings = buildings[:1] * len(names)
            for entry, name, building in zip(served, names, buildings, strict=True):
                is_given = name in self.context.rooms.codes or not is_blank(name)
                room = self._in_building("" if is_blank(building) else building, name) if is_given else ""
                entry.pin = room if entry.pin and entry.pin == entry.room else entry.pin
                entry.room = room


def whole_name(building: str, room: str, rooms: Codes) -> str:
    """A room's name, where its building may stand in a column of its own."""
    if building and rooms.find(f"{building} {room}"):
        return f"{building} {room}"
    is_apart = building and room not in rooms.codes and not starts_with_building(room, building)
    return f"{building} {room}" if is_apart else room


def _labelled_rooms(cell: str) -> list[tuple[Sequence[int], int | None, str]]:
    """The days, hour and room of each item of "Mon: A-1; Wed 2pm: A-2". Nothing for any other cell."""
    found: list[tuple[Sequence[int], int | None, str]] = []
    for item in cell.split(";"):
        match = _LABELLED_ROOM.fullmatch(item.strip())
        if not match or not (days := read_day_names(fold(match["day"]))):
            return []
        found.append((days, int(match["hour"]) % 12 if match["hour"] else None, match["room"]))
    return found


def _room_for(session: Session, labelled: Sequence[tuple[Sequence[int], int | None, str]]) -> str:
    hour = session.start // 60 % 12
    return next((room for days, own, room in labelled if session.day in days and own in (None, hour)), "")


def _ticked_meetings(cell: str) -> set[int] | None:
    """The meetings that "Yes, 1, 2" names, or None for a plain yes, which is all of them."""
    if (match := _WHICH_MEETINGS.fullmatch(cell)) and fold(match[1]) in YES:
        return {int(number[:4]) for number in re.findall(r"\d+", match[2])}
    return None if values.flag(cell) else set()
