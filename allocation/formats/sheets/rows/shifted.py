"""Rows whose cells have slipped sideways, for a cell that is missing or a separator inside a text."""

import re
from collections import Counter
from dataclasses import replace
from functools import lru_cache

from allocation.formats.errors import Issue, quoted, some
from allocation.formats.sheets.columns.table import Column, Kind, Table
from allocation.formats.sheets.columns.value_tests import is_bare_clock, is_clock, is_days, is_time_range
from allocation.formats.sheets.files.grid import Grid, Row, trimmed
from allocation.formats.sheets.rows.report import Report
from solvers.text import gettext as _

_RUN = re.compile(r"([A-Z]+(?![a-z]))|([^\W\d]+)|(\d+)")
_SHIFTS = (1, -1, 2, -2, 3, -3, 4, -4)
_ROWS_JUDGED, _MOST_ROWS, _WIDEST, _MOST_SHOWN, _SHAPE_LENGTH = 300, 2000, 60, 3, 6


def ask_about_shifted_rows(table: Table, report: Report) -> tuple[Grid, list[Issue]] | None:
    """The grid with such rows put right, if the user agrees. Each cell goes where the other rows have its like."""
    grid = table.grid
    if table.kind != Kind.CLASSES or grid.is_ours or len(table.columns) > _WIDEST or not table.rows:
        return None
    shifts = _shifts(table)
    long = [issue.row for issue in table.faults if issue.row]
    if not 0 < len(shifts) + len(long) <= _MOST_ROWS:
        return None
    sound = [row for number, row in zip(table.numbers, table.rows, strict=True) if number not in shifts]
    shapes = [Counter(map(_shape, cells)) for cells in zip(*sound[:_ROWS_JUDGED], strict=True)]
    shapes = shapes[: len(trimmed(list(table.headers)))] if long else shapes
    rows = list(grid.rows)
    for number in (numbers := sorted([*shifts, *long])):
        row, (at, shift) = rows[number - grid.first_row], shifts.get(number, (len(shapes), 0))
        row = _mended(row, shift, at, shapes)
        rows[number - grid.first_row] = trimmed(list(_mended(row, max(len(row) - len(shapes), 0), len(shapes), shapes)))
    text = _("%(place)s: the cells of some rows seem to have slipped into other columns. Are they right like this?")
    shown = ((number, zip(table.columns, rows[number - grid.first_row], strict=False)) for number in numbers)
    detail = "\n".join(
        f"{number}: {some((f'{column.label} {quoted(cell)}' for column, cell in cells if cell), 20)}"
        for (number, cells), _count in zip(shown, range(_MOST_SHOWN), strict=False)
    )
    choices = {"move": _("Yes, move their cells back")}
    if report.offer("shifted_rows", text % {"place": table.issue("").place}, choices, detail) != "move":
        return None
    return replace(grid, rows=rows, is_reshaped=True), []


@lru_cache(maxsize=2000)
def _is_time(text: str) -> bool:
    return is_time_range(text) or is_clock(text)


def _shifts(table: Table) -> dict[int, tuple[int, int]]:
    """By row number, the column of times and how far the row's own lie from it."""
    times = table.one("schedule", "start")
    if times is None or times.share(_is_time) < 0.3:
        return {}
    timed = {text for text in times.values if _is_time(text) or is_bare_clock(text)}
    odd = [
        (number, row) for number, row in zip(table.numbers, table.rows, strict=True) if row[times.index] not in timed
    ]
    around = [(shift, table.columns[at]) for shift in _SHIFTS if 0 <= (at := times.index + shift) < len(table.columns)]
    around = [(shift, column) for shift, column in around if odd and _has_no_times(column)]
    found = {}
    for number, row in odd[: 10 * _MOST_ROWS]:
        # With nothing where its times belong, the row may rather have a remark that gives them.
        is_displaced = row[times.index] or any(_is_time(row[one.index]) for one in table.all("days", "room"))
        shifts = [shift for shift, one in around if _is_time(row[one.index])]
        with_days = [shift for shift in shifts if any(_has_moved(row, days, shift) for days in table.all("days"))]
        if shift := next(iter(with_days or (shifts if is_displaced else ())), 0):
            found[number] = times.index, shift
    return found


def _has_moved(row: Row, days: Column, shift: int) -> bool:
    """Whether the row's days lie as far from their column as its times do."""
    at = days.index + shift
    return 0 <= at < len(row) and _shape(row[at]) == "days" != _shape(row[days.index])


def _has_no_times(column: Column) -> bool:
    return column.role not in ("schedule", "start", "end", "duration") and column.share(_is_time) < 0.5


def _shape(cell: str) -> str:
    if cell and len(cell) < 30 and is_days(cell):
        return "days"
    return _RUN.sub(lambda run: "A" if run[1] else "a" if run[2] else str(min(len(run[3]), 5)), cell)[:_SHAPE_LENGTH]


def _mended(row: Row, surplus: int, before: int, shapes: list[Counter[str]]) -> Row:
    """With cells run together, or empty ones put in, at the best place up to the column `before`."""
    if not surplus:
        return row

    def at(place: int) -> Row:
        if surplus < 0:
            return (*row[:place], *[""] * -surplus, *row[place:])
        return (*row[:place], ", ".join(filter(None, row[place : place + surplus + 1])), *row[place + surplus + 1 :])

    def likeness(cells: Row) -> tuple[int, int]:
        found = [own[_shape(cell)] for own, cell in zip(shapes, cells, strict=False)]
        return sum(map(bool, found)), sum(found)

    places = range(before + surplus + 1) if surplus < 0 else range(max(before, 1))
    return max(map(at, reversed(places)), key=likeness, default=row)
