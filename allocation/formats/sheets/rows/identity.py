"""A class's code, from the columns that together name it."""

from collections import defaultdict

from allocation.formats import limits
from allocation.formats.attributes import REFERENCE_HEADER
from allocation.formats.errors import quoted
from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.columns.describing import is_our_timetable
from allocation.formats.sheets.columns.table import CLASS_ID_ROLES, TIME_ROLES, Column, Table
from allocation.formats.sheets.columns.value_tests import code_and_name
from allocation.formats.sheets.files.grid import Row
from allocation.formats.sheets.languages.words import NULLS, code_key, fold, is_blank
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.report import Cells
from allocation.formats.sheets.spellings import Codes
from solvers.text import gettext as _

_PREFIX_IN_BRACKETS = lazy_pattern(r".* \(([A-Z&]{2,10})\)")
_SUBJECT_AND_NUMBER = lazy_pattern(r"[A-Za-z]+ \d+")
_ENDS_IN_SECTION = lazy_pattern(r"\w[-_./ ]\w+$")


class Identity:
    """SUBJECT COURSE-SECTION. A class number stands alone when there is no section, and is added when sections clash.

    `known` finds the codes that the term and earlier tables use, so that another spelling of one means the same class.
    """

    def __init__(self, table: Table, context: Context, known: Codes, main: Column) -> None:
        self.context, self.known, self.main = context, known, main
        self.subject, self.course, self.section, self.reference = (table.one(role) for role in CLASS_ID_ROLES)
        if self.course and self.reference and _only_describes(self.reference, table):
            self.reference = None
        if not self.course and not self.reference:
            self.course = main
        self.further = table.all("section")[1:]
        self.embeds_section = self._embeds_section(table.rows)
        self.shared = self._shared_codes(table.rows)
        self.indices = [column.index for column in (self.subject, self.course, self.section, self.reference) if column]
        self.teller, self.namesakes = self._namesakes(table)
        self.indices += [column.index for column in (*self.further, self.teller) if column]
        self._found: dict[Row, tuple[str, str, str, str]] = {}
        self._spelled: dict[str, str] = {}
        self._course_above = ""
        self.subjects: dict[str, str] = {}

    def _embeds_section(self, rows: list[Row]) -> bool:
        if not (self.course and self.section):
            return False
        pairs = [(row[self.course.index], row[self.section.index].removesuffix(".0")) for row in rows[:500]]
        ending = sum(
            bool(_ENDS_IN_SECTION.search(course))
            and not _SUBJECT_AND_NUMBER.fullmatch(course)
            and len(code_key(course).split()) > 1
            and code_key(course).endswith(" " + code_key(section))
            for course, section in pairs
        )
        return ending * 2 > len(pairs)

    def _shared_codes(self, rows: list[Row]) -> set[Row]:
        """The course and section pairs that stand for more than one class number."""
        if not (self.course and self.section and self.reference):
            return set()
        references = defaultdict(set)
        for row in rows:
            references[self._spanning(row)].add(row[self.reference.index])
        return {key for key, numbers in references.items() if len(numbers - {""}) > 1}

    def _namesakes(self, table: Table) -> tuple[Column | None, set[Row]]:
        """Rows with one code are different classes if their size, times and instructor or profile all differ.

        Returns the column that tells them apart, and those codes.
        """
        size, teller = table.one("enrolled", "limit"), table.one("instructors", "profiles")
        if self.context.exact or self.reference or not (size and teller) or table.one("term", "meeting", "date"):
            return None, set()
        timing = [column.index for column in table.all(*TIME_ROLES)]
        tellers: dict[Row, set[tuple[str, str]]] = defaultdict(set)
        at_once: dict[tuple[Row, Row], set[str]] = defaultdict(set)
        for row in table.rows:
            tellers[self._spanning(row)].add((row[teller.index], row[size.index]))
            at_once[self._spanning(row), tuple(row[index] for index in timing)].add(row[teller.index])
        courses = {course for course, pairs in tellers.items() if _sizes_differ_by_name(pairs)}
        courses -= {course for (course, _time), names in at_once.items() if len(names) > 1}
        return (teller if courses else None), courses

    def _spanning(self, row: Row) -> Row:
        return tuple(row[column.index] for column in (self.subject, self.course, self.section) if column)

    def of(self, cells: Cells) -> tuple[str, str, str, str]:
        """The row's class code, course, section and class number. The code is empty if the row gives none."""
        key = tuple(map(cells.row.__getitem__, self.indices))
        if found := self._found.get(key):
            self._course_above = found[1]
            return found
        subject, course, section, reference = (
            cells.get(column, self._part, "") for column in (self.subject, self.course, self.section, self.reference)
        )
        if bracketed := _PREFIX_IN_BRACKETS.fullmatch(subject):
            subject = bracketed[1]
        further = [cells.get(column, self._part, "") for column in self.further]
        section = "-".join(filter(None, (section, *further)))
        # Reports write a course once, beside the first of its sections.
        inherits = bool(self.course and section and not course)
        if inherits:
            course = self._course_above
        elif subject and course:
            course = f"{subject} {course}"
            self.subjects[course] = subject
        if course and (section or not reference):
            embedded = self.embeds_section and not self.further and _ENDS_IN_SECTION.search(course)
            code = f"{course}-{section}" if section and not embedded else course
            if reference and self._spanning(cells.row) in self.shared:
                code += f" ({reference})"
            if self.teller and self._spanning(cells.row) in self.namesakes:
                code += f" ({cells.get(self.teller, self.context.code, '')})"
                message = _("it was read as a class of its own, %(class)s, since its students and times differ.")
                cells.note(message % {"class": quoted(code)})
        else:
            code = reference
        code = cells.get(self.main, lambda _cell: limits.storable(code), "")
        if code and not self.context.exact:
            code = self.known.find(code) or self._spelled.setdefault(" ".join(code.casefold().split()), code)
        found = code, course, section, reference
        if cells.sound and code and not inherits:
            self._found[key], self._course_above = found, course
        return found

    def _part(self, cell: str) -> str:
        if self.context.exact:
            return self.context.code(cell)
        if fold(cell) in NULLS and is_blank(cell):
            return ""
        halves = code_and_name(cell)
        return self.context.code(halves[0] if halves else cell)


def _only_describes(reference: Column, table: Table) -> bool:
    """Our own files give each class's whole code, so the class number beside it is no part of that."""
    return fold(reference.header) == fold(REFERENCE_HEADER) or is_our_timetable(table)


def _sizes_differ_by_name(pairs: set[tuple[str, str]]) -> bool:
    """Whether each instructor or profile has one size, and not all have the same."""
    size_of = dict(pairs)
    all_given = all(name and size for name, size in pairs)
    return all_given and len(size_of) == len(pairs) and len(set(size_of.values())) > 1
