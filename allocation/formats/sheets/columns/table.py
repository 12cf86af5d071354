"""A table: rows under a header, with a kind, and a role for each column."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from itertools import islice
from operator import itemgetter

from allocation.formats.attributes import PLAIN_OF_CLASS, PLAIN_OF_ROOM
from allocation.formats.errors import Issue
from allocation.formats.sheets.files.grid import Grid, Row, column_letters
from allocation.formats.sheets.languages.words import is_blank
from solvers.text import gettext as _
from solvers.times import DAYS, day_name

_VALUES_JUDGED = 200


class Kind(StrEnum):
    ROOMS = "rooms"
    CLASSES = "classes"
    ENROLMENTS = "enrolments"
    BUILDINGS = "buildings"
    DISTANCES = "distances"
    UNAVAILABLE = "unavailable"
    HOLIDAYS = "holidays"
    PREFERENCES = "preferences"
    SETTINGS = "settings"
    IGNORE = "ignore"


IGNORE = "ignore"
DATE_ROLES = ("date", "start_date", "end_date")
TIME_ROLES = ("schedule", "days", "start", "end", "duration", "slots", *DAYS, *DATE_ROLES, "weeks")
COORDINATE_ROLES = ("latitude", "longitude", "coordinates")
CLASS_ID_ROLES = ("subject", "course", "section", "reference")
_ENROLMENT_ROLES = (*CLASS_ID_ROLES, "name", "enrolled", "limit", "term")
_OWN_ROLES: dict[Kind, tuple[str, ...]] = {
    Kind.ROOMS: (
        *("room_id", "room", "room_alias", "building", "building_code", "capacity", "resources", "resource"),
        *("reserved_for", "keep_empty", "parts", "unavailable", "distance_to", "include", "status"),
        *COORDINATE_ROLES,
    ),
    Kind.CLASSES: (
        *_ENROLMENT_ROLES,
        *("profiles", "instructors", *TIME_ROLES, "needs", "need", "room", "building", "room_capacity", "pin"),
        *("pinned", "forbidden", "exception", "cross_list", "combined_enrolled", "meeting", "include", "status"),
        *("time_suffix", "given_name", "elsewhere"),
    ),
    Kind.ENROLMENTS: (*_ENROLMENT_ROLES, "status"),
    Kind.BUILDINGS: ("building", "building_code", *COORDINATE_ROLES),
    Kind.DISTANCES: ("from", "to", "from_building", "to_building", "distance", "distance_to"),
    Kind.UNAVAILABLE: ("room", "building", *TIME_ROLES, "reason"),
    Kind.HOLIDAYS: ("name", *DATE_ROLES, "follows"),
    Kind.PREFERENCES: ("profiles", "room", "building", "penalty"),
    Kind.SETTINGS: ("setting", "value"),
    Kind.IGNORE: (),
}
ATTRIBUTES = {Kind.ROOMS: PLAIN_OF_ROOM, Kind.CLASSES: PLAIN_OF_CLASS}
ROLES = {
    kind: tuple(dict.fromkeys((*roles, *(attribute.role for attribute in ATTRIBUTES.get(kind, ())))))
    for kind, roles in _OWN_ROLES.items()
}
DESCRIBING_ROLES = {Kind.ROOMS: ("room_kind",), Kind.CLASSES: ("department", "parent_course", "class_kind")}
"""Those that a column may have beside its own, if that is in SERVES_TWICE."""
SERVES_TWICE = ("subject", "section", "name", "status", "needs", "resources")


def kind_labels() -> dict[Kind, str]:
    return {
        Kind.ROOMS: _("Rooms"),
        Kind.CLASSES: _("Classes and their times"),
        Kind.ENROLMENTS: _("Enrolments only"),
        Kind.BUILDINGS: _("Buildings and their coordinates"),
        Kind.DISTANCES: _("Distances"),
        Kind.UNAVAILABLE: _("Times when rooms are unavailable or closed"),
        Kind.HOLIDAYS: _("Holidays"),
        Kind.PREFERENCES: _("Room preferences of profiles"),
        Kind.SETTINGS: _("Settings of the term"),
        Kind.IGNORE: _("Not imported"),
    }


def role_labels() -> dict[str, str]:
    return {
        **{attribute.role: attribute.label for attribute in (*PLAIN_OF_ROOM, *PLAIN_OF_CLASS)},
        IGNORE: _("Not used"),
        "room_id": _("Room's whole code"),
        "room": _("Room"),
        "room_alias": _("Room's other name"),
        "building": _("Building"),
        "building_code": _("Building's code"),
        "latitude": _("Latitude"),
        "longitude": _("Longitude"),
        "coordinates": _("Coordinates"),
        "resources": _("List of resources"),
        "resource": _("Has this resource"),
        "reserved_for": _("Reserved for"),
        "parts": _("Rooms it combines"),
        "unavailable": _("Unavailable times"),
        "distance_to": _("Distance to this place"),
        "include": _("Import this row?"),
        "subject": _("Subject prefix"),
        "course": _("Class code"),
        "section": _("Section"),
        "reference": _("Class number"),
        "enrolled": _("Students enrolled"),
        "limit": _("Seat limit"),
        "term": _("Term"),
        "profiles": _("Profiles"),
        "instructors": _("Instructors"),
        "given_name": _("Instructor's first name"),
        "schedule": _("Days and times"),
        "days": _("Days"),
        "start": _("Start time"),
        "end": _("End time"),
        "time_suffix": _("Minutes or AM and PM of the time on its left"),
        "duration": _("Duration"),
        "slots": _("Slot numbers"),
        **{day: day_name(number) for number, day in enumerate(DAYS)},
        "date": _("Date or dates"),
        "start_date": _("First date"),
        "end_date": _("Last date"),
        "weeks": _("Weeks"),
        "needs": _("List of needs"),
        "need": _("Needs this resource"),
        "room_capacity": _("Room's seats"),
        "pin": _("Pinned room"),
        "pinned": _("Is the room pinned?"),
        "forbidden": _("Forbidden rooms"),
        "elsewhere": _("Held elsewhere"),
        "exception": _("Note of an exception"),
        "cross_list": _("Cross-listed with"),
        "combined_enrolled": _("Combined enrolment"),
        "meeting": _("Meeting number"),
        "status": _("Status or mode"),
        "from": _("From"),
        "to": _("To"),
        "from_building": _("From building"),
        "to_building": _("To building"),
        "distance": _("Distance"),
        "penalty": _("Penalty"),
        "reason": _("Reason"),
        "follows": _("Weekday that it follows"),
        "setting": _("Setting"),
        "value": _("Value"),
    }


@dataclass(eq=False)
class Column:
    """`number` ties together the columns of one meeting, as in "Day 2" and "Room 2". `also` is a second role.

    The role of a column `in_doubt` hangs on the answer to a question.
    """

    index: int
    header: str
    rows: list[Row] = field(repr=False)
    concept: str = ""
    number: int | None = None
    loose: bool = False
    role: str = IGNORE
    guessed_from_values: bool = False
    also: str = ""
    in_doubt: bool = False

    @property
    def label(self) -> str:
        return self.header or column_letters(self.index)

    @cached_property
    def values(self) -> Counter[str]:
        """How often each value is given."""
        found = Counter(map(itemgetter(self.index), self.rows))
        return Counter({value: times for value, times in found.items() if not is_blank(value)})

    def share(self, test: Callable[[str], object]) -> float:
        """The share of the given values that pass, judged on the first few different ones."""
        judged = list(islice(self.values.items(), _VALUES_JUDGED))
        return sum(times for value, times in judged if test(value)) / (sum(times for _value, times in judged) or 1)

    def mostly(self, test: Callable[[str], object]) -> bool:
        return self.share(test) >= 0.7

    def determines(self, other: "Column") -> bool:
        """Whether each of this column's values goes with only one of the other's."""
        pairs = {pair for pair in map(itemgetter(self.index, other.index), self.rows) if all(pair)}
        return len(pairs) == len({value for value, _other in pairs})


@dataclass(eq=False)
class Table:
    """`rows` are as wide as `columns`, and `numbers` are their numbers in the spreadsheet. No header is row 0.

    The `combined` columns have no role, but their numbers have gone into another column's. A table that is not
    imported `is_unwanted` if the user has said so. Questions about its columns call it `name`, if it has one.
    """

    grid: Grid
    header_row: int
    columns: list[Column]
    rows: list[Row]
    numbers: list[int]
    kind: Kind = Kind.IGNORE
    passed_over: list[Issue] = field(default_factory=list)
    repeats: list[tuple[int, Row]] = field(default_factory=list)
    faults: list[Issue] = field(default_factory=list)
    headings: list[tuple[int, str]] = field(default_factory=list)
    notes: list[Issue] = field(default_factory=list)
    combined: list[Column] = field(default_factory=list)
    is_unwanted: bool = False
    name: str = ""

    @property
    def headers(self) -> Row:
        """The header's cells as they are in the file, one for each column."""
        index = self.header_row - self.grid.first_row
        row = self.grid.rows[index] if 0 <= index < len(self.grid.rows) else ()
        return row + ("",) * (len(self.columns) - len(row))

    @property
    def row_count(self) -> int:
        return len(self.rows) + len(self.repeats)

    def all(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def one(self, *roles: str) -> Column | None:
        """The first column with the first of these roles that any has."""
        return next((column for role in roles for column in self.columns if column.role == role), None)

    def giving(self, role: str) -> Column | None:
        """The column with this role, be it only its second."""
        return self.one(role) or next((column for column in self.columns if column.also == role), None)

    def rewrite(self, column: Column, cell: Callable[[Row], str]) -> None:
        """Gives a column other values to be read. The grid keeps the file's own."""

        def rewritten(row: Row) -> Row:
            return (*row[: column.index], cell(row), *row[column.index + 1 :])

        self.rows[:] = map(rewritten, self.rows)
        self.repeats = [(number, rewritten(row)) for number, row in self.repeats]
        vars(column).pop("values", None)

    def restore_repeats(self) -> None:
        """Rows that looked like repeats are to be read after all."""
        if self.repeats:
            rows = sorted([*zip(self.numbers, self.rows, strict=True), *self.repeats])
            self.numbers[:], self.rows[:] = [number for number, _row in rows], [row for _number, row in rows]
            self.repeats = []

    def keep_rows(self, is_kept: Callable[[int], bool]) -> None:
        """By their numbers."""
        self.rows[:] = [row for number, row in zip(self.numbers, self.rows, strict=True) if is_kept(number)]
        self.numbers[:] = filter(is_kept, self.numbers)
        for column in self.columns:
            vars(column).pop("values", None)

    def respell(self, column: Column, texts: Mapping[str, str]) -> None:
        self.rewrite(column, lambda row: texts.get(row[column.index], row[column.index]))

    def issue(self, message: str, row: int | None = None, column: Column | None = None) -> Issue:
        if row and (cell := self.grid.drawn_at.get(row)):
            return Issue(message, self.grid.file, self.grid.sheet, cell[0], column_letters(cell[1]))
        return Issue(message, self.grid.file, self.grid.sheet, row, column.label if column else "")
