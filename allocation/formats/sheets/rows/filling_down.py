"""Days, times and courses that are written once for several rows."""

import re
from bisect import bisect
from operator import itemgetter

from allocation.formats.errors import quoted
from allocation.formats.sheets.columns.table import CLASS_ID_ROLES, IGNORE, Column, Table
from allocation.formats.sheets.columns.value_tests import days_in, is_schedule, is_time_range
from allocation.formats.sheets.files.grid import Row
from allocation.formats.sheets.languages.vocabulary import meaning
from allocation.formats.sheets.rows.report import Report
from allocation.formats.sheets.times.alphabets import whole_day_names
from solvers.text import gettext as _
from solvers.times import DAYS

_COURSE = re.compile(r"[A-Z]{2,8}[- ]?\d{2,6}[A-Z]?\b")
_LONGEST_SECTION = 4
_DITTO = frozenset(('"', "''", "”", "“", "〃", "„"))


def fill_down(table: Table, report: Report) -> None:
    """A ditto mark always means the value above. An empty cell may, in a column that stands before the classes."""
    naming = table.all(*CLASS_ID_ROLES, "name")
    for column in table.all("days", "date", "schedule", "start", "end", "slots"):
        is_leading = bool(naming) and column.index < naming[0].index and bool(table.rows[0][column.index])
        gaps = is_leading and any(not row[column.index] and row[naming[0].index] for row in table.rows)
        fills_gaps = gaps and _ask(table, column, report) == "above"
        if fills_gaps or not _DITTO.isdisjoint(map(itemgetter(column.index), table.rows)):
            _fill(table, column, _DITTO | {""} if fills_gaps else _DITTO)


def courses_from_headings(table: Table, report: Report) -> None:
    """Where rows give only a section, the course may stand over them, as in "ART 101 Drawing"."""
    naming = table.all(*CLASS_ID_ROLES, "name")
    if len(naming) != 1 or not naming[0].mostly(lambda text: len(text) <= _LONGEST_SECTION):
        return
    headings = [(number, match[0]) for number, text in table.headings if (match := _COURSE.match(text))]
    if not headings or headings[0][0] > table.numbers[0]:
        return
    table.restore_repeats()
    courses = (headings[bisect(headings, (number,)) - 1][1] for number in table.numbers)
    index = naming[0].index
    table.rewrite(naming[0], lambda row: f"{next(courses)}-{row[index]}" * bool(row[index]))
    report.notes.append(table.issue(_("each class's course was taken from the heading above it."), headings[0][0]))


def days_from_headers(table: Table) -> None:
    """A list may have a column of times for each group of days, as under "MW time" and "Tue/Thu"."""
    if table.one("days", "date", "end", "slots"):
        return
    headed = {}
    for column in table.all(IGNORE, "schedule", "start", *DAYS)[:60]:
        words = (word for word in re.split(r"[\s_/,&-]+", column.header) if meaning(word).concept != "schedule")
        if days_in(named := " ".join(words)) and column.mostly(is_time_range) and not column.share(is_schedule):
            headed[column] = named
    for column, named in headed.items() if any(one.role not in DAYS for one in headed) else ():
        table.respell(column, {cell: f"{named} {cell}" for cell in column.values if is_time_range(cell)})
        column.role, column.in_doubt = "schedule", True


def days_from_headings(table: Table) -> None:
    """Names them as the readers know them, if they are in a language of the locale data."""
    is_dayless = not table.one("days", "date", *DAYS) and not any(
        one.share(is_schedule) for one in table.all("schedule")
    )
    if is_dayless and table.one("schedule", "start", "slots"):
        names = whole_day_names(text for _number, text in table.headings)
        table.headings[:] = [(number, names.get(text, text)) for number, text in table.headings]


def _ask(table: Table, column: Column, report: Report) -> str | None:
    text = _("%(place)s: some classes have nothing in the column %(column)s. What does an empty cell mean?")
    choices = {"above": _("The same as in the row above"), "nothing": _("It is not known yet")}
    return report.ask("empty_times", text % {"place": table.issue("").place, "column": quoted(column.label)}, choices)


def _fill(table: Table, column: Column, marks: frozenset[str]) -> None:
    """Rows that looked like repeats may be none under another day, so they are read after all."""
    table.restore_repeats()
    above = ""

    def cell(row: Row) -> str:
        nonlocal above
        above = above if row[column.index] in marks else row[column.index]
        return above

    table.rewrite(column, cell)
