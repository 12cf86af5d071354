"""The rows of a table of classes, gathered by the class that each is about."""

import re
from collections import defaultdict
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, partial

from allocation.formats import limits
from allocation.formats.attributes import PLAIN_OF_CLASS
from allocation.formats.errors import BadInput
from allocation.formats.patch import Fields
from allocation.formats.sheets import values
from allocation.formats.sheets.columns.describing import is_our_timetable
from allocation.formats.sheets.columns.table import Column, Kind, Table
from allocation.formats.sheets.columns.value_tests import code_and_name, half_with, resource_in_header
from allocation.formats.sheets.languages.patterns import LIST_WORD
from allocation.formats.sheets.languages.systems import PEOPLESOFT_ACTIVE, PEOPLESOFT_CANCELLED
from allocation.formats.sheets.languages.words import CANCELLED, NO_ROOM_NEEDED, YES, fold, is_blank, known
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.identity import Identity
from allocation.formats.sheets.rows.report import Cells
from allocation.formats.sheets.rows.timing import Group, Session, groups_of
from allocation.formats.sheets.rows.unread import unread_row
from allocation.formats.sheets.spellings import Codes
from solvers.text import gettext as _
from solvers.times import DAYS

_WHICH_MEETINGS = re.compile(rf"([^\W\d]+)[\s,;:(-]+(\d(?:[\d\s,;)]|{LIST_WORD})*)")
_ONLINE_PLACES = known(lambda language: language.online_places)
_FIRST_VALUE_HOLDS = [attribute for attribute in PLAIN_OF_CLASS if attribute.name not in ("name", "enrolled")]
"""Names and enrolments are compared across a class's rows. For the rest, the first row with a value counts."""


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


@dataclass(slots=True)
class Draft:
    """All that the rows say about one class. `stated` names the fields that their tables have columns for.

    `shares` holds each of `numbers` with the profile on its row. `whole` is the class that this one was split off.
    """

    code: str
    first: Cells
    course: str = ""
    section: str = ""
    references: set[str] = field(default_factory=set)
    names: dict[str, None] = field(default_factory=dict)
    numbers: dict[str, set[int]] = field(default_factory=lambda: defaultdict(set))
    shares: dict[str, set[tuple[str, int]]] = field(default_factory=lambda: defaultdict(set))
    lists: dict[str, dict[str, None]] = field(default_factory=lambda: defaultdict(dict))
    entries: list[Entry] = field(default_factory=list)
    stated: frozenset[str] = frozenset()
    plain: Fields = field(default_factory=dict)
    subject: str = ""
    whole: str = ""


class ClassRows:
    def __init__(self, table: Table, context: Context, identity: Identity, drafts: dict[str, Draft]) -> None:
        self.table, self.context, self.identity, self.drafts = table, context, identity, drafts
        self.column = {column.role: column for column in reversed(table.columns)}
        self.groups = groups_of(table, context)
        grouped = {column for group in self.groups for column in group.columns.values()}
        self.shared_needs = [column for column in table.all("needs") if column not in grouped]
        self.ticks = {column: resource_in_header(column.label) for column in table.all("need")}
        self.statuses = table.all("status")
        self.cancelling = CANCELLED
        if any(PEOPLESOFT_ACTIVE in column.values for column in self.statuses):
            self.cancelling |= {PEOPLESOFT_CANCELLED}
        self.stated = frozenset({*self.column, table.kind, *(["times"] if self.groups else [])})
        self.items, self.count = cache(context.items), cache(values.count)
        people = self.items if context.exact else cache(values.people)
        joined = self._one_code if context.exact else self.items
        readers: dict[str, Callable[[str], tuple[str, ...]]] = {
            "profiles": self.items,
            "instructors": people,
            "cross_list": joined,
        }
        self.listed = [(column, readers[column.role]) for column in table.all(*readers)]
        self.counted = [self.column[role] for role in ("enrolled", "limit", "combined_enrolled") if role in self.column]
        self.counts = {one: cache(partial(_count, half=half_with(one.role, one.header))) for one in self.counted}
        self.title = cache(values.verbatim if context.exact else values.title)
        self.code, self.needs = cache(context.code), cache(self._needs)
        self.plain = context.plain_columns(table, _FIRST_VALUE_HOLDS)
        if table.kind == Kind.ENROLMENTS:
            # The column that finds the class may hold its code, which is no news of its reference.
            self.plain = [found for found in self.plain if found[1] is not identity.main]
        # A timetable may be older than the term's departments, so its empty cells take none away.
        self.is_timetable = is_our_timetable(table)
        self.details = [column.index for column in (*table.all("name"), *self.counted)]
        self.no_room, self.cancelled = _("it needs no room. The class is kept."), _("the class is cancelled.")

    def read(self, rows: Iterator[Cells]) -> None:
        if self.table.grid.spans:
            rows = _spread_merged_times(self.table, rows)
        previous: Draft | None = None
        last_number, last_cancelled = 0, -1
        for cells in rows:
            continues = not any(cells.row[index] for index in self.details)
            code, course, section, reference = self.identity.of(cells)
            if not code and cells.sound and continues and cells.number == last_cancelled + 1:
                cells.leave_out(self.cancelled)
                last_cancelled = cells.number
                continue
            if not code and cells.sound:
                if not (continues and previous and self.groups and cells.number == last_number + 1):
                    cells.fail(_("the class has no code. Give it one, or delete the row."), self.identity.main)
                    self.context.patch.unread.append(unread_row(self.context, cells, self.groups, "", reference))
                    continue
                code = previous.code
            statuses = {fold(cells.row[column.index]) for column in self.statuses}
            if statuses & self.cancelling:
                cells.leave_out(self.cancelled)
                last_cancelled = cells.number
                if code:
                    self.context.patch.cancelled.setdefault(code, set()).update(filter(None, [reference]))
                previous = None
                continue
            draft = self.drafts.get(code) or Draft(
                code, cells, course, section, subject=self.identity.subjects.get(course, "")
            )
            self._add(cells, draft, reference, needs_room=not statuses & NO_ROOM_NEEDED)
            previous, last_number = draft, cells.number
            if not cells.sound and self.groups:
                self.context.patch.unread.append(unread_row(self.context, cells, self.groups, code, reference))
            if cells.sound:
                self.drafts[code] = draft
                if len(self.drafts) > limits.CLASSES:
                    raise BadInput(self.table.issue(limits.too_many("classes")))

    def note_other_term(self, cells: Cells, term: str, held: Container[str]) -> None:
        """Its term may be a typo, if the term being imported has its class."""
        code, _course, _section, reference = self.identity.of(cells)
        if code in held and self.groups:
            self.context.patch.unread.append(unread_row(self.context, cells, self.groups, code, reference, term))

    def _add(self, cells: Cells, draft: Draft, reference: str, *, needs_room: bool) -> None:
        name = cells.get(self.column.get("name"), self.title, "")
        if "name" not in self.column and (halves := code_and_name(cells.row[self.identity.main.index])):
            name = cells.get(self.identity.main, lambda _cell: self.title(halves[1]), "")
        numbers = [(column.role, cells.get(column, read, None)) for column, read in self.counts.items()]
        lists = [(column.role, cells.get(column, read, ())) for column, read in self.listed]
        if given_name := cells.get(self.column.get("given_name"), self.code, ""):
            lists = [
                (role, _with_given_name(names, given_name) if role == "instructors" else names) for role, names in lists
            ]
        plain = {one.name: cells.get(column, read, one.blank) for one, column, read in self.plain}
        if self.identity.course is None and draft.code in self.identity.known.codes:
            plain.pop("reference", None)  # The column only found the class, perhaps by its code.
        entries = [
            entry for position, group in enumerate(self.groups, 1) for entry in self._entries(cells, group, position)
        ]
        if not cells.sound:
            return
        for entry in entries:
            entry.in_row, entry.kind = entries, plain.get("kind", "")
        for group in self.groups:
            if half := group.half_given(cells):
                self.context.patch.unread.append(replace(half, code=draft.code))
        if len(entries) > 1:
            self._share_out_rooms(cells, entries)
        if not self.stated <= draft.stated:
            draft.stated = draft.stated | self.stated if draft.stated else self.stated
        if "room" not in draft.stated and any(entry.room for entry in entries):
            draft.stated |= {"room"}
        if name and self.table.kind == Kind.CLASSES:
            draft.names[name] = None
        if reference:
            draft.references.add(reference)
        for role, number in numbers:
            if number is not None:
                draft.numbers[role].add(number)
                if "profiles" in self.column:
                    draft.shares[role].add((cells.row[self.column["profiles"].index], number))
        for key, value in plain.items():
            if value or not self.is_timetable:
                draft.plain[key] = draft.plain.get(key) or value
        for role, names in lists:
            draft.lists[role].update(dict.fromkeys(names))
        kept = [entry for entry in entries if needs_room and not self._needs_no_room(entry)]
        if len(kept) < len(entries):
            cells.leave_out(self.no_room)
        draft.entries += kept
        self.context.times_read += len(entries)
        if self.context.times_read > limits.TIMES_IN_ROWS:
            raise BadInput(self.table.issue(limits.too_many("times")))

    def _needs_no_room(self, entry: Entry) -> bool:
        if self.context.exact:
            return False
        if fold(entry.room) in NO_ROOM_NEEDED or fold(entry.room.partition(" ")[0]) in _ONLINE_PLACES:
            return not self.context.rooms.find(entry.room)
        return any(fold(need) in NO_ROOM_NEEDED and need not in self.context.resources for need in entry.needs)

    def _one_code(self, cell: str) -> tuple[str, ...]:
        return (self.context.code(cell),) if cell else ()

    def _needs(self, cell: str) -> tuple[str, ...]:
        whole = not self.context.exact and cell and cell in self.context.resources
        return (values.code(cell),) if whole else self.items(cell)

    def _entries(self, cells: Cells, group: Group, position: int) -> list[Entry]:
        sessions = group.sessions(cells)
        if not sessions:
            return []
        columns = group.columns
        needs = cells.get(columns.get("needs"), self.needs, ())
        for column in self.shared_needs:
            needs += cells.get(column, self.needs, ())
        ticked = [(name, cells.get(column, _ticked_meetings, set())) for column, name in self.ticks.items()]
        rooms = self._rooms(cells, group, sessions)
        pin = cells.get(columns.get("pin"), self.code, "")
        pinned = cells.get(self.column.get("pinned"), values.flag, False)
        forbidden = cells.get(columns.get("forbidden"), self.items, ())
        exception = cells.get(self.column.get("exception"), self.title, "")
        elsewhere = cells.get(self.column.get("elsewhere"), self.code, "")
        number = cells.get(self.column.get("meeting"), self.count, None)
        dated_by = columns.get("date") or columns.get("start_date") or columns[group.roles[0]]
        entries = []
        for index, (session, room) in enumerate(zip(sessions, rooms, strict=True), 1):
            which = position if len(self.groups) > 1 else index
            own = needs + tuple(name for name, meetings in ticked if meetings is None or which in meetings)
            own_pin = pin or (room if pinned else "")
            entries.append(
                Entry(session, cells, own, room, own_pin, forbidden, exception, number, dated_by, elsewhere, columns)
            )
        return entries

    def _rooms(self, cells: Cells, group: Group, sessions: list[Session]) -> list[str]:
        """The room written for each time. A cell may list one for each meeting, or for each different hour."""
        column, rooms = group.columns.get("room"), self.context.rooms
        text = cells.get(column, self.code, "")
        if column is None or not text or (is_blank(text) and text not in rooms.codes):
            return [session.room for session in sessions]
        text = self._in_building(cells.get(group.columns.get("building"), self.code, ""), text)
        if len(sessions) > 1 and not rooms.find(text):
            names = [name.strip() for name in re.split(r"[\n;,/|]", cells.row[column.index])]
            hours = list(dict.fromkeys((session.start, session.end, session.dates) for session in sessions))
            if len(names) == len(hours) > 1:
                return [names[hours.index((session.start, session.end, session.dates))] for session in sessions]
            if len(names) == len(sessions):
                return names
        return [text] * len(sessions)

    def _in_building(self, building: str, room: str) -> str:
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
    is_apart = building and (room not in rooms.codes or rooms.find(f"{building} {room}"))
    return f"{building} {room}" if is_apart else room


def _count(cell: str, half: int | None) -> int | None:
    if half is not None and cell.count("/") == 1:
        cell = cell.split("/")[half].strip()
    return values.count(cell)


def _with_given_name(surnames: tuple[str, ...], given_name: str) -> tuple[str, ...]:
    return (f"{given_name} {surnames[0]}"[: limits.ID_LENGTH].strip(),) if len(surnames) == 1 else surnames


def _ticked_meetings(cell: str) -> set[int] | None:
    """The meetings that "Yes, 1, 2" names, or None for a plain yes, which is all of them."""
    if (match := _WHICH_MEETINGS.fullmatch(cell)) and fold(match[1]) in YES:
        return {int(number[:4]) for number in re.findall(r"\d+", match[2])}
    return None if values.flag(cell) else set()


def _spread_merged_times(table: Table, rows: Iterator[Cells]) -> Iterator[Cells]:
    """One cell merged across Monday and Tuesday holds for both."""
    spans = defaultdict(list)
    for number, first, last in table.grid.spans:
        covered = table.columns[first : last + 1]
        if covered and all(column.role in DAYS for column in covered):
            spans[number].append((first, len(covered)))
    for cells in rows:
        for first, width in spans.get(cells.number, ()):
            cells.row = (*cells.row[:first], *[cells.row[first]] * width, *cells.row[first + width :])
        yield cells
