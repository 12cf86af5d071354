"""Accounting for every time of day in the files: each range is read, repeats one that is, or is asked about."""

import re
from collections import defaultdict
from collections.abc import Iterator

from allocation.formats.errors import Issue, quoted
from allocation.formats.sheets.columns.table import CLASS_ID_ROLES, TIME_ROLES, Column, Kind, Table
from allocation.formats.sheets.files.grid import Row
from allocation.formats.sheets.languages.words import fold, known
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.origins import Origin
from allocation.formats.sheets.rows.plausibility import confirm, is_waiting
from allocation.formats.sheets.rows.report import Retyped
from allocation.formats.sheets.times.clocks import NOON
from allocation.formats.sheets.times.days import read_day_names
from allocation.formats.sheets.times.gleaning import ranges_in
from solvers.text import gettext as _
from solvers.text import ngettext

_NO_LESSONS = known(lambda language: f"{language.exams}, {language.other_hours}")
_WORDS = re.compile(r"(?<=[a-z])(?=[A-Z])")
_MOST_COLUMNS, _MOST_SHOWN, _MOST_ASKED = 200, 5, 30
_NOT_OF_TEXT = (*TIME_ROLES, "time_suffix", "exception", "forbidden")


def check_times_are_read(tables: list[Table], origins: list[Origin], context: Context) -> None:
    report = context.report
    if context.patch.is_ours or report.errors or is_waiting(context):
        return
    unread = [found for table in tables for found in _outside_rows(table)]
    listed = (table for table in tables if table.kind == Kind.CLASSES and not table.grid.drawn_at)
    remarks = [found for table in listed for found in _within_rows(table, origins, report.left_out)]
    remarks = [(cell, issue) for cell, issue in remarks if cell.key not in report.mapping.answers]
    if remarks and report.mapping.answers.get("unread_times") == "no":
        report.retyped |= dict(remarks[:_MOST_ASKED])
    unread += [issue for _cell, issue in remarks]
    if unread:
        text = ngettext(
            "%(count)s place in the files gives times that were not read as a meeting. Is that right?",
            "%(count)s places in the files give times that were not read as meetings. Is that right?",
            len(unread),
        )
        advice = _("Give each such meeting a row of its own, or correct the meaning of its table or column.")
        detail = "\n".join(map(str, unread[:_MOST_SHOWN]))
        confirm(context, "unread_times", text % {"count": len(unread)}, advice, detail)


def _is_of_no_lesson(text: str) -> bool:
    return not _NO_LESSONS.isdisjoint(fold(_WORDS.sub(" ", text)).split())


def _outside_rows(table: Table) -> Iterator[Issue]:
    """In the rows that were passed over, and in a table that nothing was made of."""
    grid = table.grid
    if grid.drawn_at or grid.hidden or table.is_unwanted or table.kind not in (Kind.CLASSES, Kind.IGNORE):
        return
    numbers = {issue.row for issue in table.passed_over if issue.row}
    if table.kind == Kind.IGNORE and not _is_of_no_lesson(" ".join((grid.sheet, *table.headers))):
        numbers.update(table.numbers)
    for number in sorted(numbers):
        text = " ".join(filter(None, grid.rows[number - grid.first_row]))
        if ranges_in(text) and not _is_of_no_lesson(text):
            yield table.issue(quoted(text), number)


def _within_rows(table: Table, origins: list[Origin], left_out: list[Issue]) -> Iterator[tuple[Retyped, Issue]]:
    """In the columns that give no times. The user has settled those that were chosen or asked about."""
    columns = [one for one in table.columns[:_MOST_COLUMNS] if one.role not in _NOT_OF_TEXT and _is_open(one)]
    timed = {one: {text for text in one.values if ranges_in(text) and not _is_of_no_lesson(text)} for one in columns}
    for column in (one for one in columns if one.role in CLASS_ID_ROLES):
        timed[column] = {text for text in timed[column] if " " in text or ":" in text}  # Not the code AM11A-01.
    if not any(timed.values()):
        return
    read: dict[int, set[int]] = defaultdict(set)
    days: dict[int, set[int]] = defaultdict(set)
    for origin in (origin for origin in origins if origin.entry.cells.table is table):
        read[origin.entry.cells.number] |= {origin.time.start % NOON, origin.time.end % NOON}
        days[origin.entry.cells.number].add(origin.time.day)
    gone = {issue.row for issue in left_out if (issue.file, issue.sheet) == (table.grid.file, table.grid.sheet)}
    for number, row in zip(table.numbers, table.rows, strict=True):
        if number not in gone:
            yield from _in_row(table, number, row, timed, read[number], days[number])


def _is_open(column: Column) -> bool:
    return not (column.in_doubt or column.concept == "chosen" or _is_of_no_lesson(column.header))


def _in_row(
    table: Table, number: int, row: Row, timed: dict[Column, set[str]], read: set[int], days: set[int]
) -> Iterator[tuple[Retyped, Issue]]:
    """The row's own hours are a further meeting on another day."""
    for column, texts in timed.items():
        if (text := row[column.index]) in texts:
            named = {day for word in fold(text).split() if len(word) > 2 for day in read_day_names(word) or ()}
            if not named <= days or any(one.start % NOON not in read for one in ranges_in(text)):
                yield Retyped("also", text), table.issue(quoted(text), number, column)
