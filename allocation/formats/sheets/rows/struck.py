"""Text that a workbook strikes through, which most often means that it holds no longer."""

from dataclasses import replace

from allocation.formats.errors import Issue, quoted
from allocation.formats.sheets.columns.table import CLASS_ID_ROLES, IGNORE, Kind, Table
from allocation.formats.sheets.files.grid import Grid, column_letters, trimmed
from allocation.formats.sheets.rows.report import Report
from solvers.text import gettext as _

_KEY = "struck"
_MOST_LINES = 12

Cell = tuple[int, int]


def ask_about_struck_rows(table: Table, report: Report) -> tuple[Grid, list[Issue]] | None:
    """If it is to be left out, the table's grid without it, and the account of each cell.

    A row goes as a whole when what names it is struck through. Otherwise it would seem to continue the row above.
    """
    grid = table.grid
    if not grid.struck or table.kind == Kind.IGNORE:
        return None
    numbers = {*table.numbers, *(number for number, _row in table.repeats)}
    used = {column.index for column in table.columns if column.role != IGNORE}
    cells = sorted(cell for cell in grid.struck if cell[0] in numbers and cell[1] in used)
    if not _is_left_out(grid, cells, report):
        return None
    naming = table.all(*CLASS_ID_ROLES) or table.all("name") or table.all("room_id", "room")
    indexes = {column.index for column in naming}
    gone = {number for number, index in cells if index in indexes and not grid.struck[number, index]}
    rest = [cell for cell in cells if cell[0] not in gone]
    left_out = [table.issue(_("it is struck through."), number) for number in sorted(gone)]
    return _without(grid, rest, gone), left_out + _account(grid, rest)


def without_struck_cells(sheet: Grid, report: Report) -> Grid:
    """For a timetable that is drawn as a grid."""
    cells = sorted(sheet.struck)
    if not _is_left_out(sheet, cells, report):
        return sheet
    report.left_out += _account(sheet, cells)
    return _without(sheet, cells, set())


def _is_left_out(grid: Grid, cells: list[Cell], report: Report) -> bool:
    if not cells:
        return False
    text = _("Some text is struck through. Should it be imported?")
    answer = report.ask(_KEY, text, {"skip": _("No, leave it out"), "read": _("Yes, read it like any other")})
    question = report.questions[_KEY]
    lines = question.detail.splitlines()
    for number, index in list({cell[0]: cell for cell in reversed(cells)}.values())[::-1][:_MOST_LINES]:
        written = quoted(grid.rows[number - grid.first_row][index])
        lines.append(str(Issue(written, grid.file, grid.sheet, number, column_letters(index))))
    report.questions[_KEY] = replace(question, detail="\n".join(lines[:_MOST_LINES]))
    return answer == "skip"


def _account(grid: Grid, cells: list[Cell]) -> list[Issue]:
    message = _("what is struck through in it was not read.")
    return [Issue(message, grid.file, grid.sheet, number, column_letters(index)) for number, index in cells]


def _without(grid: Grid, cells: list[Cell], numbers: set[int]) -> Grid:
    rows = [() if number in numbers else row for number, row in enumerate(grid.rows, grid.first_row)]
    for number, index in cells:
        row = list(rows[number - grid.first_row])
        row[index : index + 1] = [grid.struck[number, index]]
        rows[number - grid.first_row] = trimmed(row)
    return replace(grid, rows=rows)
