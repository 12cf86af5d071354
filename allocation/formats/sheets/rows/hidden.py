"""Rows and columns that a workbook hides. A row may be hidden to drop it, or by a filter that was left on."""

from dataclasses import replace

from allocation.formats.errors import Issue, quoted, some
from allocation.formats.sheets.columns.table import IGNORE, Kind, Table
from allocation.formats.sheets.files.grid import Grid
from allocation.formats.sheets.rows.report import Report
from solvers.text import gettext as _
from solvers.times import week_ranges

_KEY = "hidden_rows"
_ROWS_SHOWN = 3
_MOST_LINES = 40


def ask_about_hidden_rows(table: Table, report: Report) -> tuple[Grid, list[Issue]] | None:
    """If they are to be left out, the table's grid without them, and the account of each."""
    grid = table.grid
    if not grid.hidden_rows or table.kind == Kind.IGNORE:
        return None
    numbers = sorted(grid.hidden_rows.intersection(table.numbers))
    if not numbers:
        return None
    text = _("Some rows are hidden, on purpose or by a filter that was left on. Should they be imported?")
    answer = report.ask(_KEY, text, {"read": _("Import them too"), "skip": _("Leave them out")})
    question = report.questions[_KEY]
    listed = _("hidden rows (%(count)s): %(rows)s") % {
        "count": len(numbers),
        "rows": some(week_ranges(set(numbers)).split(", "), 20),
    }
    lines = [*question.detail.splitlines(), str(table.issue(listed))]
    for number in numbers[:_ROWS_SHOWN]:
        lines.append(f"{number}: {quoted(', '.join(filter(None, grid.rows[number - grid.first_row])))}")
    report.questions[_KEY] = replace(question, detail="\n".join(lines[:_MOST_LINES]))
    if answer != "skip":
        return None
    gone = grid.hidden_rows.intersection([*numbers, *(number for number, _row in table.repeats)])
    rows = [() if number in gone else row for number, row in enumerate(grid.rows, grid.first_row)]
    return replace(grid, rows=rows), [table.issue(_("it is hidden."), number) for number in sorted(gone)]


def note_hidden_columns(table: Table, report: Report) -> None:
    hidden = [column for column in table.columns if column.index in table.grid.hidden_columns]
    if used := [quoted(column.label) for column in hidden if column.role != IGNORE and column.values]:
        message = _("these columns are hidden, and were read all the same: %(columns)s.")
        report.notes.append(table.issue(message % {"columns": some(used, 20)}))
