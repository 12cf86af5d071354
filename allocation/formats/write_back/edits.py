"""What is to change in a sheet, whatever kind of file holds it."""

import io
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from allocation.formats.cells import sheet_title, xlsx_cell, xml_safe
from allocation.formats.sheets.files.grid import Grid, Number, column_letters
from solvers.text import gettext as _

_WIDEST_COLUMN = 45

RowEdit = dict[int, str]
"""New text by column index."""


class CannotWrite(Exception):
    """The file cannot take the edits in its own format. The message says why."""


@dataclass
class Edits:
    """Rows go by their numbers in the sheet. A row with several edits comes once for each, and with none is dropped.

    `computed` cells, as (row, column), only repeat facts of the room, so a formula there is left to do its work.
    """

    rows: dict[int, list[RowEdit]] = field(default_factory=dict)
    computed: set[tuple[int, int]] = field(default_factory=set)


Sheets = defaultdict[str, Edits]
"""By the sheet's name, which is empty in a text file."""


def edited_rows(grid: Grid, edits: Edits) -> list[list[str]]:
    return [cells for _number, cells in _numbered_rows(grid, edits)]


def _numbered_rows(grid: Grid, edits: Edits) -> list[tuple[int, list[str]]]:
    found = []
    for number, row in enumerate(grid.rows, grid.first_row):
        for edit in edits.rows.get(number, [{}]):
            cells = [*row, *[""] * (max(edit, default=-1) + 1 - len(row))]
            found.append((number, [edit.get(index, cell) for index, cell in enumerate(cells)]))
    return found


def plain_workbook(grids: list[Grid], sheets: Sheets) -> bytes:
    """The cells' text, and what bears on its meaning: exact numbers, and what is hidden or merged sideways."""
    from openpyxl import Workbook  # openpyxl is slow to load.

    workbook = Workbook(write_only=True)
    filled = [(grid, rows) for grid in grids if (rows := _numbered_rows(grid, sheets.get(grid.sheet, Edits())))]
    for grid, rows in filled:
        sheet = workbook.create_sheet(sheet_title(grid.sheet or _("Classes")))
        if grid.hidden and not all(other.hidden for other, _rows in filled):
            sheet.sheet_state = "hidden"
        _fill(sheet, grid, rows)
    out = io.BytesIO()
    workbook.save(out)
    return out.getvalue()


def _fill(sheet: Any, grid: Grid, rows: list[tuple[int, list[str]]]) -> None:
    for index in range(max(len(cells) for _number, cells in rows)):
        column = sheet.column_dimensions[column_letters(index)]
        width = max((len(cells[index]) for _number, cells in rows[:200] if index < len(cells)), default=0)
        column.width, column.hidden = min(max(width, 8) + 2, _WIDEST_COLUMN), index in grid.hidden_columns
    spans = defaultdict(list)
    for number, first, last in grid.spans:
        spans[number].append((first, last))
    for place, (number, cells) in enumerate(rows, 1):
        if number in grid.hidden_rows:
            sheet.row_dimensions[place].hidden = True
        for first, last in spans.get(number, ()):
            if not any(cells[first + 1 : last + 1]):
                # Added to the set itself, since openpyxl would compare it with every other range.
                sheet.merged_cells.ranges.add(_range(first, last, place))
        sheet.append([_cell(sheet, text, typed=bool(grid.sheet)) if text else None for text in cells])


def _range(first: int, last: int, row: int) -> Any:
    from openpyxl.worksheet.cell_range import CellRange

    return CellRange(min_col=first + 1, max_col=last + 1, min_row=row, max_row=row)


def _cell(sheet: Any, text: str, *, typed: bool) -> Any:
    """A text file's cells are not `typed`, and stay text."""
    if isinstance(text, Number) and text.value is not None:
        cell = xlsx_cell(sheet, text.value)
        cell.number_format = xml_safe(text.number_format) or "General"
        return cell
    is_count = text.isascii() and text.isdigit() and len(text) < 10 and text == str(int(text))
    return int(text) if typed and is_count else xlsx_cell(sheet, text)
