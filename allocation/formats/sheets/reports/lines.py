"""What one line of a report is: a header, a course's heading, or values with their labels."""

from dataclasses import dataclass

from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.columns.value_tests import CLOCKS, is_term_name, is_time_range
from allocation.formats.sheets.files.grid import Row
from allocation.formats.sheets.languages.vocabulary import meaning
from solvers.times import DAYS

COURSES = frozenset(("course", "catalog", "code", "subject", "name", "curso"))
NAMING = COURSES | {"class", "crn", "section"}
TIMES = frozenset(("schedule", "days", "start", "end", "from", "to", "slots"))
COURSE_CODE = lazy_pattern(r"[A-Z][A-Z&]{1,7}[- ]?\d{2,6}[A-Z]{0,2}\b")

_SECTION = lazy_pattern(r"[A-Z]{0,3}\d{1,4}[A-Z]{0,2}|[A-Z]{1,3}")
_WITH_SECTION = lazy_pattern(rf"{COURSE_CODE.pattern}(?:[-.](?:{_SECTION.pattern})\b)?")
_REFERENCE = lazy_pattern(r"\d{4,6}")
_DASH = lazy_pattern(r" [-–—] ")
_COLON = lazy_pattern(r"(?<=[^\W\d]|[#.)]) ?:(?:\s+|$)")
_WORD = lazy_pattern(r"\S+")
_LONGEST_LABEL, _LONGEST_LINE, _MOST_CELLS = 4, 1000, 100
_MANY_NAMES = 8
"""So many known names make a header, however many unknown ones a wide export has beside them."""


@dataclass(frozen=True, slots=True)
class Field:
    """A column of the list. `place` tells apart those with no name, or the same one."""

    name: str
    place: int = 0

    @property
    def concept(self) -> str:
        found = meaning(self.name)
        return "" if found.loose else found.concept


Values = dict[Field, str]


def concepts_of(row: Row) -> set[str]:
    return {Field(cell).concept for cell in row[:_MOST_CELLS]} - {"", "other"}


def is_header(row: Row) -> bool:
    cells = [cell for cell in row if cell]
    if len(cells) < 2 or any(cell[0].isdigit() or cell[-1] == ":" for cell in cells):
        return False
    known = len(concepts_of(row))
    return known > 1 and (known * 3 >= len(cells) or known >= _MANY_NAMES)


def is_timed(row: Row) -> bool:
    cells = row[:_MOST_CELLS]
    return len(CLOCKS.findall(" ".join(cells))) > 1 or any(map(is_time_range, cells))


def under(header: Row, row: Row) -> Values:
    names = (*header, *[""] * (len(row) - len(header)))
    cells = (*row, *[""] * (len(header) - len(row)))
    return {
        Field(name, place + 1 if not name or name in names[:place] else 0): cell
        for place, (name, cell) in enumerate(zip(names[:_MOST_CELLS], cells, strict=False))
    }


def heading(row: Row) -> Values:
    """The parts of "ART 101 Drawing" or of "Drawing - 10021 - ART 101 - 001". Nothing if it names no course."""
    cells = [cell for cell in row if cell]
    pieces = [*_DASH.split(cells[0][:_LONGEST_LINE]), *cells[1:2]]
    whole = [at for at, piece in enumerate(pieces) if _WITH_SECTION.fullmatch(piece)]
    at = 0 if _WITH_SECTION.fullmatch(pieces[0]) and len(pieces) < 4 else max(whole, default=0)
    code = _WITH_SECTION.match(pieces[at])
    if (
        not code
        or is_term_name(code[0])
        or meaning(code[0].partition(" ")[0]).concept == "crn"
        or (at and len(cells) > 1)
    ):
        return {}
    before, after = pieces[:at], [*filter(None, [pieces[at][code.end() :].strip(" :.-")]), *pieces[at + 1 :]]
    values = {Field("Course"): code[0]}
    if after and _SECTION.fullmatch(after[0]):
        values[Field("Section")] = after.pop(0)
    if before and _REFERENCE.fullmatch(before[-1]):
        values[Field("CRN")] = before.pop()
    return values | {Field("Title"): " - ".join(before + after)}


def labelled(row: Row) -> tuple[Values, str]:
    """The values of "Days: Mon Wed Time: 9:00-10:00" whose labels are known, and the rest of the text."""
    text = "\t".join(cell.replace("\n", "\t") for cell in row if cell)
    colons = list(_COLON.finditer(text)) if len(text) <= _LONGEST_LINE else []
    ends = [0, *(colon.end() for colon in colons)]
    starts = [_start_of_label(text, after, colon.start()) for after, colon in zip(ends, colons, strict=False)]
    if not starts or starts[0]:
        return {}, text
    values: Values = {}
    rest = []
    for start, colon, end in zip(starts, colons, [*starts[1:], len(text)], strict=True):
        field, value = Field(text[start : colon.start()]), text[colon.end() : end].strip(" \t,;|").replace("\t", "\n")
        if field.concept in ("", "other") or (value.endswith(".") and value.count(" ") > _LONGEST_LABEL):
            rest.append(text[start:end])
        else:
            values[field] = f"{values[field]}\n{value}" if field in values else value
    return values, " ".join(rest)


def _start_of_label(text: str, after: int, colon: int) -> int:
    """The longest known name before the colon, or else its last word, or all of a cell."""
    opening = max(text.rfind("\t", after, colon) + 1, after)
    starts = [word.start() for word in _WORD.finditer(text, opening, colon)][-_LONGEST_LABEL:] or [colon]
    if starts[0] == opening and (not opening or text[opening - 1] == "\t"):
        return opening
    known = (start for start in starts if text[start].isupper() and _is_label(text[start:colon]))
    return next(known, starts[-1])


def _is_label(words: str) -> bool:
    """The "A" of "Building: A Room: 101" is a value, though a header could start with it."""
    first = words.partition(" ")[0]
    return len(first) > 2 and bool(Field(words).concept) and meaning(first).concept not in DAYS
