"""Gathering a report's lines into records, each with all that the lines above it still say."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from allocation.formats import limits
from allocation.formats.errors import BadInput, Issue
from allocation.formats.sheets.files.grid import Row
from allocation.formats.sheets.reports import lines
from allocation.formats.sheets.reports.lines import COURSES, NAMING, TIMES, Field, Values

REMARKS = Field("Remarks")
_LONGEST_REMARKS, _WIDEST_HEADING = 2000, 4


@dataclass(frozen=True, slots=True)
class Record:
    """It stands at the line `index`. It `is_spread` if one line gives its times and another its course."""

    index: int
    values: Values
    is_timed: bool
    is_spread: bool


def read_records(rows: Iterable[Row], file: str) -> list[Record]:
    reader = _Reader(file)
    for index, row in enumerate(rows):
        if any(row):
            reader.read(index, row)
    reader.close()
    return reader.records


def _shape(text: str) -> str:
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", text))[:3]


class _Reader:
    """A field that comes again ends a record, and takes with it the fields that followed it.

    So a second time leaves the section and the course standing, and a second course leaves only the term.
    """

    def __init__(self, file: str) -> None:
        self.file = file
        self.records: list[Record] = []
        self.standing: dict[Field, tuple[str, int]] = {}
        self.remarks: list[str] = []
        self.of_classes: Row = ()
        self.of_meetings: Row = ()
        self.shapes: set[str] = set()
        self.cells = 0
        self.last = self.timed = self.named = -1

    def read(self, index: int, row: Row) -> None:
        values, rest = lines.labelled(row)
        if values:
            self._set(index, values)
        elif lines.is_header(row):
            return self._take_header(row[1:] if row[0].startswith(("___", "---")) else row)  # After a ruled line.
        elif not (row[0].endswith(":") and not lines.is_timed(row)) and (values := self._unlabelled(row)):
            return self._set(index, values)
        if rest and self.standing:
            self.remarks.append(rest)

    def _take_header(self, row: Row) -> None:
        if lines.concepts_of(row) & TIMES:
            self.of_meetings = row
        else:
            self.of_classes = row

    def _unlabelled(self, row: Row) -> Values:
        is_timed, is_lone = lines.is_timed(row), sum(map(bool, row)) == 1
        lacks_courses = self.of_meetings and not (self.of_classes or lines.concepts_of(self.of_meetings) & COURSES)
        may_be_heading = is_lone or (lacks_courses and sum(map(bool, row)) <= _WIDEST_HEADING)
        if may_be_heading and not is_timed and (found := lines.heading(row)):
            return found
        if is_lone and not is_timed:
            return {}
        if self._is_of_a_class(row, is_timed=is_timed):
            return lines.under(self.of_classes, row)
        if is_lone and len(self.of_meetings) < 2:
            return {Field("Schedule"): max(row)}
        return self._meeting(row) if is_timed or self.of_meetings else {}

    def _meeting(self, row: Row) -> Values:
        return lines.under(self.of_meetings, row)

    def _is_of_a_class(self, row: Row, *, is_timed: bool) -> bool:
        """By its first code, which a line of times lacks or has something else in place of."""
        named = (cell for field, cell in lines.under(self.of_classes, row).items() if field.concept in NAMING)
        if not (code := next(named, "")):
            return False
        if is_timed:
            return _shape(code) in self.shapes or not self.shapes
        if self.shapes and _shape(code) not in self.shapes and not any(map(str.isdigit, code)):
            return False
        self.shapes.add(_shape(code))
        return True

    def _set(self, index: int, values: Values) -> None:
        fields = list(self.standing)
        if again := [at for at, field in enumerate(fields) if field in values]:
            self.close()
            for field in fields[again[0] :]:
                del self.standing[field]
        self.standing |= {field: (value, index) for field, value in values.items()}
        self.last = index
        self.cells += len(self.standing)
        if len(self.standing) > limits.NAMED_COLUMNS or self.cells > limits.CELLS:
            raise BadInput(Issue(limits.too_many("cells"), self.file))
        if lines.is_timed(tuple(values.values())):
            self.timed = index
        if any(_names_a_course(field, value) for field, value in values.items()):
            self.named = index

    def close(self) -> None:
        if self.last < 0:
            return
        read_in = {index for _value, index in self.standing.values()}
        values = {field: value for field, (value, _index) in self.standing.items()}
        if self.remarks:
            values[REMARKS] = "\n".join(filter(None, [values.get(REMARKS), *self.remarks]))[:_LONGEST_REMARKS]
        is_timed = self.timed in read_in
        is_spread = is_timed and self.named in read_in and self.named != self.timed
        is_new = not self.records or self.timed > self.records[-1].index
        index = self.timed if is_timed and is_new else self.last
        self.records.append(Record(index, values, is_timed, is_spread))
        self.remarks = []


def _names_a_course(field: Field, value: str) -> bool:
    """Under "Class" or "Code", a number may be only a section of the course above."""
    if field.concept in ("class", "code", "section"):
        return len(value) > 4 and value[0].isalpha()
    return bool(value) and field.concept in COURSES
