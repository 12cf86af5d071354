"""The rows of a table of classes, gathered by the class that each is about."""

import re
from collections import defaultdict
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, partial
from operator import itemgetter
from typing import NamedTuple

from allocation.formats import limits
from allocation.formats.attributes import PLAIN_OF_CLASS
from allocation.formats.errors import BadInput, quoted
from allocation.formats.patch import Fields
from allocation.formats.sheets import values
from allocation.formats.sheets.columns.describing import is_our_timetable
from allocation.formats.sheets.columns.table import Column, Kind, Table
from allocation.formats.sheets.columns.value_tests import BETWEEN_SHARES, SHARE_OF_LIMIT, code_and_name, half_with
from allocation.formats.sheets.files.grid import Row
from allocation.formats.sheets.languages.words import NO_ROOM_NEEDED, fold, known
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.entries import Entry, EntryReader
from allocation.formats.sheets.rows.identity import Identity
from allocation.formats.sheets.rows.people import people_reader
from allocation.formats.sheets.rows.report import Cells
from allocation.formats.sheets.rows.row_statuses import RowStatuses
from allocation.formats.sheets.rows.timing import groups_of
from allocation.formats.sheets.rows.unread import unread_row
from allocation.formats.sheets.statuses import OFF_SITE, Status, read_status
from solvers.text import gettext as _
from solvers.times import DAYS

_ONLINE_PLACES = known(lambda language: language.online_places)
_WITH_ANOTHER = re.compile(r"(\d+) ?\(\d+\)")
"""In brackets stands the waiting list, or the total of cross-listed classes."""
_FIRST_VALUE_HOLDS = [attribute for attribute in PLAIN_OF_CLASS if attribute.name not in ("name", "enrolled")]
"""Names and enrolments are compared across a class's rows. For the rest, the first row with a value counts."""


@dataclass(slots=True)
class Draft:
    """All that the rows say about one class. `stated` names the fields that their tables have columns for.

    `shares` holds each of `numbers` with the profile on its row. `whole` is the class that this one was split off.
    One that `is_remote` has a row that needs no room. `taught_with` names the classes that share its meetings.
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
    is_remote: bool = False
    taught_with: tuple[str, ...] = ()


class _Details(NamedTuple):
    """What one row says of its class, but for its times. Numbers and lists go with their roles."""

    name: str
    numbers: list[tuple[str, int | None]]
    lists: list[tuple[str, tuple[str, ...]]]
    plain: Fields
    students: int | None


class ClassRows:
    def __init__(self, table: Table, context: Context, identity: Identity, drafts: dict[str, Draft]) -> None:
        self.table, self.context, self.identity, self.drafts = table, context, identity, drafts
        self.column = {column.role: column for column in reversed(table.columns)}
        self.groups = groups_of(table, context)
        self.entry_reader = EntryReader(table, context, self.groups)
        self.statuses = RowStatuses(table, context)
        self.stated = frozenset({*self.column, table.kind, *(["times"] if self.groups else [])})
        self.items = cache(context.items)
        self.listed = [(column, self._lister(column)) for column in table.all("profiles", "instructors", "cross_list")]
        self.counted = [self.column[role] for role in ("enrolled", "limit", "combined_enrolled") if role in self.column]
        self.counts = {one: counter(one) for one in self.counted}
        self.title = cache(values.verbatim if context.exact else values.title)
        self.code = cache(context.code)
        self.says_no_room = cache(self._says_no_room)
        self.plain = context.plain_columns(table, _FIRST_VALUE_HOLDS)
        if table.kind == Kind.ENROLMENTS:
            # The column that finds the class may hold its code, which is no news of its reference.
            self.plain = [found for found in self.plain if found[1] is not identity.main]
        # A timetable may be older than the term's departments, so its empty cells take none away.
        self.is_timetable = is_our_timetable(table)
        self.details = [column.index for column in (*table.all("name"), *self.counted)]
        describing = (identity.main, *table.all("name", "given_name"), *self.counted, *(one[0] for one in self.listed))
        self.describing_cells = itemgetter(*(column.index for column in (*describing, *(one[1] for one in self.plain))))
        self.described: dict[tuple[str, object], _Details] = {}
        self.no_room, self.cancelled = _("it needs no room. The class is kept."), _("the class is cancelled.")

    def _lister(self, column: Column) -> Callable[[str], tuple[str, ...]]:
        if self.context.exact:
            return self._one_code if column.role == "cross_list" else self.items
        return people_reader(column, self.context.report) if column.role == "instructors" else self.items

    def read(self, rows: Iterator[Cells]) -> None:
        if self.table.grid.spans:
            rows = _spread_merged_times(self.table, rows)
        previous: Draft | None = None
        last_number, last_cancelled = 0, -1
        opening: Row = ()
        remarks = _indented_remarks(self.table)
        for cells in rows:
            above = cells.number - 1
            while above in remarks:
                above -= 1
            code, course, section, reference = self.identity.of(cells)
            opening, named = cells.row if code else opening, bool(code)
            continues = not code and self._continues(cells.row, opening)
            if continues and cells.sound and above == last_cancelled:
                cells.leave_out(self.cancelled)
                last_cancelled = cells.number
                continue
            if not code and cells.sound:
                is_next = continues and above == last_number
                answer = "above" if previous and self.groups and is_next else self._ask_about(cells, previous)
                if answer == "skip":
                    cells.leave_out(_("it names no class."))
                    self.context.patch.unread.append(unread_row(self.context, cells, self.groups, "", reference))
                    continue
                if not (previous and answer == "above"):
                    cells.fail(_("the class has no code. Give it one, or delete the row."), self.identity.main)
                    self.context.patch.unread.append(unread_row(self.context, cells, self.groups, "", reference))
                    continue
                code = previous.code
            status = self.statuses.of(cells.row)
            if status == Status.CANCELLED:
                cells.leave_out(self.cancelled)
                last_cancelled = cells.number
                if code:
                    self.context.patch.cancelled.setdefault(code, set()).update(filter(None, [reference]))
                previous = None
                continue
            draft = self.drafts.get(code) or Draft(
                code, cells, course, section, subject=self.identity.subjects.get(course, "")
            )
            if not named and not continues:
                # Its words are no title, and its numbers may be totals.
                cells.row = tuple("" if at in self.details else cell for at, cell in enumerate(cells.row))
            self._add(cells, draft, reference, needs_room=status != Status.NO_ROOM)
            previous, last_number = draft, cells.number
            if not cells.sound and self.groups:
                self.context.patch.unread.append(unread_row(self.context, cells, self.groups, code, reference))
            if cells.sound:
                self.drafts[code] = draft
                if len(self.drafts) > limits.CLASSES:
                    raise BadInput(self.table.issue(limits.too_many("classes")))

    def _ask_about(self, cells: Cells, previous: Draft | None) -> str | None:
        """A row with no code that does not plainly go on from the one above. Its times are all that is at stake."""
        if not (previous and self.groups) or self.context.patch.is_ours:
            return None
        text = _("Some rows name no class, such as %(place)s: %(values)s. What are they?")
        facts = {
            "place": self.table.issue("", cells.number).place,
            "values": quoted(", ".join(filter(None, cells.row))),
        }
        choices = {"above": _("More lines of the class above them"), "skip": _("Remarks, to be left out")}
        return self.context.report.offer("rows_without_class", text % facts, choices)

    def _continues(self, row: Row, opening: Row) -> bool:
        """A title, and what goes with it, may be merged down over the rows of its class."""
        title = self.column.get("name")
        if opening and title and row[title.index] and row[title.index] == opening[title.index]:
            return all(row[index] in ("", opening[index]) for index in self.details)
        return not any(row[index] for index in self.details)

    def note_other_term(self, cells: Cells, term: str, held: Container[str]) -> None:
        """Its term may be a typo, if the term being imported has its class."""
        code, _course, _section, reference = self.identity.of(cells)
        if code in held and self.groups:
            self.context.patch.unread.append(unread_row(self.context, cells, self.groups, code, reference, term))

    def _details(self, cells: Cells, draft: Draft) -> _Details:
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
        students = next((number for _role, number in numbers if number is not None), None)
        return _Details(name, numbers, lists, plain, students)

    def _describe(self, draft: Draft, details: _Details, row: Row) -> None:
        name, numbers, lists, plain, _students = details
        if name and self.table.kind == Kind.CLASSES:
            draft.names[name] = None
        for role, number in numbers:
            if number is not None:
                draft.numbers[role].add(number)
                if "profiles" in self.column:
                    draft.shares[role].add((row[self.column["profiles"].index], number))
        for key, value in plain.items():
            if value or not self.is_timetable:
                draft.plain[key] = draft.plain.get(key) or value
        for role, names in lists:
            draft.lists[role].update(dict.fromkeys(names))

    def _add(self, cells: Cells, draft: Draft, reference: str, *, needs_room: bool) -> None:
        # With a row for each date, most say nothing new of their class.
        key = draft.code, self.describing_cells(cells.row)
        known = self.described.get(key)
        details = known or self._details(cells, draft)
        entries = self.entry_reader.read(cells)
        if not cells.sound:
            return
        if not known:
            self.described[key] = details
            self._describe(draft, details, cells.row)
        if reference:
            draft.references.add(reference)
        for entry in entries:
            entry.in_row, entry.kind, entry.students = entries, details.plain.get("kind", ""), details.students
        for group in self.groups:
            if half := group.half_given(cells):
                self.context.patch.unread.append(replace(half, code=draft.code))
        if not self.stated <= draft.stated:
            draft.stated = draft.stated | self.stated if draft.stated else self.stated
        if "room" not in draft.stated and any(entry.room for entry in entries):
            draft.stated |= {"room"}
        if not needs_room and any(self.context.rooms.find(entry.room) for entry in entries if entry.room):
            needs_room = self.statuses.keeps_listed_rooms(draft.code)
        kept = [entry for entry in entries if needs_room and not self._needs_no_room(entry)]
        if kept and self.statuses.is_online_by_title(cells.row):
            kept = []
        if self.statuses.exams:
            kept = [entry for entry in kept if not self.statuses.is_unwanted_exam(cells.row, _number(entry))]
        draft.is_remote |= len(kept) < len(entries) or not needs_room
        if len(kept) < len(entries):
            cells.leave_out(self.no_room)
        draft.entries += kept
        self.context.times_read += len(entries)
        if self.context.times_read > limits.TIMES_IN_ROWS:
            raise BadInput(self.table.issue(limits.too_many("times")))

    def _needs_no_room(self, entry: Entry) -> bool:
        if self.context.exact:
            return False
        if entry.session.room and not self.context.rooms.find(entry.session.room):
            return True  # Its own remark says so, as in "Wed 9-10 (online)".
        return self.says_no_room(entry.room, entry.needs)

    def _says_no_room(self, room: str, needs: tuple[str, ...]) -> bool:
        is_online = read_status(room) == Status.NO_ROOM and fold(room) not in OFF_SITE
        if is_online or fold(room.partition(" ")[0]) in _ONLINE_PLACES:
            return not self.context.rooms.find(room)
        return any(fold(need) in NO_ROOM_NEEDED and need not in self.context.resources for need in needs)

    def _one_code(self, cell: str) -> tuple[str, ...]:
        return (self.context.code(cell),) if cell else ()


def _number(entry: Entry) -> int:
    """The 2 of "Days 2"."""
    return max(column.number or 1 for column in entry.columns.values())


def _indented_remarks(table: Table) -> set[int]:
    """These belong to the class above them, whereas a heading starts something new."""
    grid = table.grid
    return {number for number, _text in table.headings if grid.rows[number - grid.first_row][:1] == ("",)}


def counter(column: Column) -> Callable[[str], int | None]:
    return cache(partial(_count, half=_half(column)))


def _half(column: Column) -> int | None:
    """The side of the slash in "12/30" that holds the column's number."""
    half = half_with(column.role, column.header)
    if half is None and column.mostly(SHARE_OF_LIMIT.fullmatch):
        return 1 if column.role == "limit" else 0
    return half


def _count(cell: str, half: int | None) -> int | None:
    if half is not None and len(halves := BETWEEN_SHARES.split(cell)) == 2:
        cell = halves[half].strip()
    return values.count(match[1] if (match := _WITH_ANOTHER.fullmatch(cell)) else cell)


def _with_given_name(surnames: tuple[str, ...], given_name: str) -> tuple[str, ...]:
    return (f"{given_name} {surnames[0]}"[: limits.ID_LENGTH].strip(),) if len(surnames) == 1 else surnames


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
