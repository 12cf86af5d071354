"""What the readers of workbooks share: filling a grid within the limits, and saying that a file cannot be opened."""

from collections.abc import Iterator
from contextlib import contextmanager

from allocation.formats import limits
from allocation.formats.errors import BadInput, Issue
from allocation.formats.sheets.files.grid import Budget, Grid, tidy, trimmed
from solvers.text import gettext as _

_LAST_ROW = 1_048_576
_EMPTY_PER_CELL = 20
"""Empty rows and cells cost less than filled ones, but a small file must not ask for any number of them."""


@contextmanager
def opening(file: str) -> Iterator[None]:
    try:
        yield
    except BadInput:
        raise
    except Exception as error:  # A damaged file makes the libraries raise almost anything.
        message = _("it is damaged or is not a workbook. Open it and save it again as .xlsx or CSV.")
        raise BadInput(Issue(message, file)) from error


def has_password(file: str) -> BadInput:
    return BadInput(Issue(_("it has a password. Open it and save it again without one."), file))


def not_a_spreadsheet(file: str) -> BadInput:
    return BadInput(Issue(_("it is not a spreadsheet. Give an Excel, OpenDocument (.ods), CSV or HTML file."), file))


def too_deep(file: str) -> BadInput:
    message = _("its contents are nested more than %(most)s deep, which is the limit. Save it again as CSV.")
    return BadInput(Issue(message % {"most": limits.NESTING}, file))


class Book:
    """A file's grids. Cells and rows go to the last one. Rows count from 1 and columns from 0."""

    def __init__(self, file: str, budget: Budget) -> None:
        self.file, self.budget = file, budget
        self.grids: list[Grid] = []
        self.cells: list[str] = []
        self.struck: set[int] = set()

    @property
    def grid(self) -> Grid:
        return self.grids[-1]

    def add_sheet(self, name: str, *, hidden: bool = False) -> None:
        if len(self.grids) >= limits.SHEETS:
            raise BadInput(Issue(limits.too_many("sheets"), self.file))
        self.grids.append(Grid(self.file, tidy(name) or f"Sheet{len(self.grids) + 1}", [], hidden=hidden))

    def put(self, column: int, text: str, times: int = 1, *, struck: bool = False) -> None:
        if text:
            if column + times > limits.COLUMNS:
                raise BadInput(Issue(limits.too_many("columns"), self.file))
            self.cells += [""] * (column - len(self.cells))
            self.cells[column : column + times] = [text] * times
            self.struck.update(range(column, column + times) if struck else ())

    def end_row(self, number: int, *, hidden: bool = False, times: int = 1) -> None:
        """Empty rows are added only when a filled one follows, since a sheet may end with a million of them."""
        row, self.cells = trimmed(self.cells), []
        if row:
            self.budget.spend(self.file, len(row) * times, times)
            self.reach(number + times - 1)
            self.grid.rows[number - 1 : number - 1 + times] = [row] * times
            while self.struck:
                column = self.struck.pop()
                self.grid.struck.update({(own, column): "" for own in range(number, number + times)})
        if hidden and (row or times < 1000):  # An empty row may yet be filled by a cell merged over it.
            self.budget.spend(self.file, 0 if row else times, 0)
            self.grid.hidden_rows.update(range(number, number + times))

    def reach(self, number: int) -> None:
        if number > _LAST_ROW:
            raise BadInput(Issue(limits.too_many("rows"), self.file))
        if (lacking := number - len(self.grid.rows)) > 0:
            self.budget.spend(self.file, lacking - 1, 0)
            self.grid.rows += [()] * lacking

    def hide_columns(self, first: int, last: int) -> None:
        columns = range(max(first, 0), min(last + 1, limits.NAMED_COLUMNS))
        self.budget.spend(self.file, len(columns) // _EMPTY_PER_CELL, 0)
        self.grid.hidden_columns.update(columns)

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        """A cell merged downwards holds for each of its rows."""
        rows = self.grid.rows
        if not (0 < top <= len(rows) and 0 <= left < len(rows[top - 1])):
            return
        right = min(right, limits.COLUMNS)
        for number in range(top, min(bottom, len(rows)) + 1):
            cells = [*rows[number - 1], *[""] * (left + 1 - len(rows[number - 1]))]
            cells[left] = rows[top - 1][left]
            added = len(cells) - len(rows[number - 1])
            rows[number - 1] = trimmed(cells)
            self.budget.spend(self.file, 1 + added + len(cells) // _EMPTY_PER_CELL, 0)
            if (top, left) in self.grid.struck:
                self.grid.struck[number, left] = self.grid.struck[top, left]
            if right > left:
                self.grid.spans.append((number, left, right))

    def merge_all(self, merged: list[tuple[int, int, int, int]], last_row: int) -> None:
        """`last_row` is the last that the file has, filled or not."""
        self.reach(min(max((bottom for _top, _left, bottom, _right in merged), default=0), last_row, _LAST_ROW))
        for corners in merged:
            self.merge(*corners)
        merged.clear()
