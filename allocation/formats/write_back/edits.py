"""What is to change in a sheet, whatever kind of file holds it."""

from collections import defaultdict
from dataclasses import dataclass, field

from allocation.formats.cells import write_xlsx
from allocation.formats.sheets.files.grid import Grid
from solvers.text import gettext as _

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
    found = []
    for number, row in enumerate(grid.rows, grid.first_row):
        for edit in edits.rows.get(number, [{}]):
            cells = [*row, *[""] * (max(edit, default=-1) + 1 - len(row))]
            found.append([edit.get(index, cell) for index, cell in enumerate(cells)])
    return found


def plain_workbook(grids: list[Grid], sheets: Sheets) -> bytes:
    """The cells' text alone."""
    tables = {grid.sheet or _("Classes"): edited_rows(grid, sheets.get(grid.sheet, Edits())) for grid in grids}
    return write_xlsx({title: rows for title, rows in tables.items() if rows})
