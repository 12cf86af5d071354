"""The cells to change in one table of classes."""

from collections import defaultdict
from collections.abc import Container

from allocation.formats.errors import Issue, quoted, some
from allocation.formats.reading import Reading
from allocation.formats.sheets.columns.describing import is_our_timetable
from allocation.formats.sheets.columns.table import CLASS_ID_ROLES, TIME_ROLES, Column, Table
from allocation.formats.sheets.files.grid import Row
from allocation.formats.sheets.languages.discovery import LANGUAGES
from allocation.formats.sheets.languages.words import fold, is_blank, phrases
from allocation.formats.sheets.rows.entries import Entry
from allocation.formats.verbatim import verbatim_text
from allocation.formats.write_back.choosing import NOWHERE, Choices, Place
from allocation.formats.write_back.edits import Edits, RowEdit
from allocation.formats.write_back.spelling import Speller, Spelling
from allocation.formats.write_back.splitting import only_days
from solvers.text import gettext as _
from solvers.text import ngettext
from solvers.times import week_ranges


class TableFiller:
    """`rows` holds the entries of each row that has any, repeated rows included, by its number."""

    def __init__(self, table: Table, reading: Reading, choices: Choices, *, may_split: bool) -> None:
        self.table, self.codes, self.choices, self.may_split = table, reading.room_names, choices, may_split
        self.is_ours = table.grid.is_ours or is_our_timetable(table)
        own = (origin.entry for origin in reading.origins if origin.entry.cells.table is table)
        self.rows = {entry.cells.number: entry.in_row for entry in own}
        entries = [entry for row in self.rows.values() for entry in row]
        self.speller = Speller(reading, choices.rooms, entries)
        self.room_word, self.not_given = _own_words(table)
        self.added = Column(len(table.columns), self.room_word, [])
        self.adds_column = not table.one("room")
        self.seats, self.pinned, self.elsewhere = map(table.one, ("room_capacity", "pinned", "elsewhere"))
        self.openers: dict[int, int] = {}
        self.classes: dict[int, Row] = {}
        self.split: set[int] = set()
        self.listed: set[int] = set()
        self.changed: set[int] = set()
        self._follow_repeats()

    def _follow_repeats(self) -> None:
        """A repeat is filled as its original is. A row that names no class belongs to the last one that did."""
        table = self.table
        naming = [column.index for column in table.all(*CLASS_ID_ROLES, "name")]
        identifying = [column.index for column in table.all(*CLASS_ID_ROLES)] or [*naming]
        identifying += [column.index for column in table.all("term")]
        repeats = {number for number, _row in table.repeats}
        originals: dict[tuple[Row, Row], int] = {}
        opener, above = 0, Row()
        for number, row in sorted([*zip(table.numbers, table.rows, strict=True), *table.repeats]):
            if any(row[index] for index in naming):
                opener, above = number, row
                if any(row[index] for index in identifying if index in naming):
                    self.classes[number] = tuple(row[index] for index in identifying)
            self.openers[number] = opener
            if number not in repeats:
                originals[above, row] = number
            elif (original := originals.get((above, row))) in self.rows:
                self.rows[number] = self.rows[original]

    def fill(self, edits: Edits) -> None:
        for number, entries in sorted(self.rows.items()):
            row = entries[0].cells.row
            copies = [
                {index: text for index, text in edit.items() if index >= len(row) or row[index] != text}
                for edit in self._copies(number, entries)
            ]
            if any(copies):
                edits.rows[number] = copies
            if any(text or index < len(row) for edit in copies for index, text in edit.items()):
                self.changed.add(number)
            if self.seats:
                edits.computed.add((number, self.seats.index))
        if self.adds_column:
            # Every row of a text file must be as wide as its header.
            for number in self.openers.keys() - edits.rows.keys():
                edits.rows[number] = [{self.added.index: ""}]
            for number in _header_rows(self.table):
                edits.rows[number] = [{self.added.index: self.added.header}]

    def rows_with(self, entries: Container[Entry]) -> set[int]:
        return {number for number, own in self.rows.items() if any(entry in entries for entry in own)}

    def rows_without(self, entries: Container[Entry]) -> set[int]:
        """All but the rows of these entries, and those that name the same classes, even without a time."""
        kept = self.rows_with(entries)
        named = {self.classes.get(self.openers[number]) for number in kept} - {None}
        kept |= {number for number, opener in self.openers.items() if self.classes.get(opener) in named}
        table = self.table
        others = {issue.row or 0 for issue in (*table.passed_over, *table.faults)} - dict(table.headings).keys()
        others = {number for number in others if number > table.header_row}
        return (self.openers.keys() | others) - kept - {self.openers[number] for number in kept}

    def _copies(self, number: int, entries: list[Entry]) -> list[RowEdit]:
        by_place: dict[Place | None, list[Entry]] = defaultdict(list)
        for entry in entries:
            by_place[self.choices.places.get(entry)].append(entry)
        if len(by_place) > 1 and self.may_split:
            parts = [(only_days(entries, own), own) for own in by_place.values()]
            if all(days for days, _own in parts):
                self.split.add(number)
                return [(days or {}) | self._edit(number, own, whole_row=False) for days, own in parts]
        return [self._edit(number, entries, whole_row=True)]

    def _edit(self, number: int, entries: list[Entry], *, whole_row: bool) -> RowEdit:
        by_column: dict[Column, list[Entry]] = defaultdict(list)
        for entry in entries:
            by_column[entry.columns.get("room") or self.added].append(entry)
        buildings = [own[0].columns.get("building") for own in by_column.values()]
        edit: RowEdit = {}
        for (column, own), building in zip(by_column.items(), buildings, strict=True):
            is_stale = not whole_row and len({entry.room for entry in own[0].in_row}) > 1
            if column is self.added and not self.adds_column:
                continue  # Only some of the row's times have a column for a room. Reading back reports the others.
            if is_stale or column is self.added or not all(map(self._is_right, own)):
                # One column of buildings cannot serve two rooms, so those are written whole.
                is_shared = building is not None and buildings.count(building) > 1
                apart = building is not None and not is_shared and column is not self.added
                edit |= self._cells(number, own, column, building if apart else None)
        shared = {one for one in buildings if one and buildings.count(one) > 1}
        if edit and shared:
            edit = self._beside_one_building(number, by_column, shared.pop())
        return (edit | self._facts(entries) | self._in_times(entries)) if edit else {}

    def _beside_one_building(self, number: int, by_column: dict[Column, list[Entry]], building: Column) -> RowEdit:
        by_column = {column: own for column, own in by_column.items() if column is not self.added}
        apart = [self._cells(number, own, column, building) for column, own in by_column.items()]
        names = {edit[building.index] for edit in apart} - {""}
        if len(names) > 1 or any(";" in name for name in names):
            apart, names = [self._cells(number, own, column, None) for column, own in by_column.items()], set()
        return {index: text for edit in apart for index, text in edit.items()} | {building.index: "".join(names)}

    def _cells(self, number: int, entries: list[Entry], column: Column, building: Column | None) -> RowEdit:
        spellings = [self._spelling(entry, apart=building is not None) for entry in entries]
        beside, text = spellings[0]
        if len(set(spellings)) > 1:
            self.listed.add(number)
            lines = "" if building else self._line_by_line(entries, [room for _building, room in spellings])
            text = lines or "; ".join(room or self.not_given for _building, room in spellings)
            names = [name for name, room in spellings if room]
            beside = names[0] if len(set(names)) == 1 else "; ".join(one[0] or self.not_given for one in spellings)
        return {column.index: text} | ({building.index: beside} if building else {})

    def _line_by_line(self, entries: list[Entry], rooms: list[str]) -> str:
        """Where the row has a line for each hour, its rooms have too, if they would read back so."""
        columns, row = entries[0].columns, entries[0].cells.row
        hours = [(entry.session.start, entry.session.end, entry.session.dates) for entry in entries]
        lines = [room for _hour, room in dict.fromkeys(zip(hours, rooms, strict=True))]
        stacked = {row[column.index].count("\n") + 1 for role, column in columns.items() if role in TIME_ROLES}
        is_in_step = len(lines) == len(set(hours)) in stacked and all(entry.columns is columns for entry in entries)
        is_plain = all(room and set(room).isdisjoint(";,/|") for room in rooms)
        return "\n".join(lines) if is_in_step and is_plain and not self.codes.find(" ".join(lines)) else ""

    def _is_right(self, entry: Entry) -> bool:
        if (place := self.choices.places.get(entry)) is None:
            return True
        room = self.codes.find(entry.room) if entry.room else None
        if place.room or room:
            return room == place.room
        return place.elsewhere in (entry.room, entry.elsewhere) if place.elsewhere else is_blank(entry.room)

    def _spelling(self, entry: Entry, *, apart: bool) -> Spelling:
        place = self.choices.places.get(entry) or Place(self.codes.find(entry.room) or "", entry.room)
        if place.room not in self.choices.rooms:
            return "", "" if self.elsewhere and entry in self.choices.places else place.elsewhere
        if self.is_ours:
            code = verbatim_text(place.room) if self.table.grid.is_ours else place.room
            return self.choices.rooms[place.room].building, code
        return self.speller.spell(place.room, apart=apart)

    def _facts(self, entries: list[Entry]) -> RowEdit:
        """The columns that speak of the row's room. One number of seats holds for several rooms if it is the least."""
        places = [self.choices.places.get(entry, NOWHERE) for entry in entries]
        seats = [self.choices.rooms[place.room].capacity for place in places if place.room]
        edit = {}
        if self.seats:
            edit[self.seats.index] = str(min(seats, default=""))
        if self.pinned and any(entry.pin for entry in entries) and not self.choices.pinned.issuperset(entries):
            edit[self.pinned.index] = ""
        if self.elsewhere:
            name = next((place.elsewhere for place in places if place.elsewhere), "")
            edit[self.elsewhere.index] = verbatim_text(name) if self.table.grid.is_ours else name
        return edit

    def _in_times(self, entries: list[Entry]) -> RowEdit:
        """A room that is written among the times must not stay there to contradict the column."""
        edit: RowEdit = {}
        done: dict[int, int] = defaultdict(int)
        for entry in entries:
            columns = [column for role, column in entry.columns.items() if role in TIME_ROLES]
            for column in columns if entry.session.room and not self._is_right(entry) else ():
                text = edit.get(column.index, entry.cells.row[column.index])
                if (at := text.find(entry.session.room, done[column.index])) >= 0:
                    new = self._spelling(entry, apart=False)[1] or self.not_given
                    edit[column.index] = text[:at] + new + text[at + len(entry.session.room) :]
                    done[column.index] = at + len(new)
        return edit

    def notes(self, dropped: set[int]) -> list[Issue]:
        table, messages = self.table, []
        split, listed = self.split - dropped, self.listed - dropped
        if self.adds_column:
            message = _("it had no column of rooms, so %(column)s was added at the end.")
            messages.append(message % {"column": quoted(self.added.header)})
        if split:
            message = ngettext(
                "%(count)s row has days in different rooms, and was split into a row for each room: %(rows)s.",
                "%(count)s rows have days in different rooms, and were split into a row for each room: %(rows)s.",
                len(split),
            )
            messages.append(message % _counted(split))
        if listed:
            message = ngettext(
                "%(count)s row has meetings in different rooms, which are listed in the order of its times: %(rows)s.",
                "%(count)s rows have meetings in different rooms, which are listed in the order of their times: "
                "%(rows)s.",
                len(listed),
            )
            messages.append(message % _counted(listed))
        if others := self.openers.keys() - self.rows.keys() - dropped:
            message = ngettext(
                "%(count)s row was left as it is, being of another term, without a time, or not imported: %(rows)s.",
                "%(count)s rows were left as they are, being of another term, without a time, or not imported: "
                "%(rows)s.",
                len(others),
            )
            messages.append(message % _counted(others))
        return [table.issue(message) for message in messages]


def _header_rows(table: Table) -> list[int]:
    """A report may repeat its header on each page."""
    grid = table.grid
    numbers = [table.header_row, *(issue.row or 0 for issue in table.passed_over)]
    rows = {
        number: grid.rows[number - grid.first_row]
        for number in numbers
        if 0 <= number - grid.first_row < len(grid.rows)
    }
    header = list(map(fold, rows.get(table.header_row, ())))
    return [number for number, row in rows.items() if header and list(map(fold, row)) == header]


def _counted(rows: set[int]) -> dict[str, object]:
    numbers = some(week_ranges(rows).split(", "), 12)
    listed = ngettext("row %(numbers)s", "rows %(numbers)s", len(rows)) % {"numbers": numbers}
    return {"count": len(rows), "rows": listed}


def _own_words(table: Table) -> tuple[str, str]:
    """For "Room" and for "to be announced", in the language of the table's headers."""
    words = {word for header in table.headers for word in fold(header).split()}

    def known_in(names: dict[str, str]) -> int:
        return len(words & {word for listed in names.values() for word in phrases(listed)})

    spoken = [language for language in LANGUAGES if language.written_back]
    language = max(spoken, key=lambda one: (known_in(one.header_words), one.code == "en"))
    room, not_given = language.written_back
    return room.upper() if "".join(table.headers).isupper() else room, not_given
