"""Labels of a grid that must be put in other words before it can be unfolded."""

import re
from dataclasses import replace

from allocation.formats.sheets.files.grid import Grid, Row
from allocation.formats.sheets.grids.finding import Head, cell_at, filled, has_hours, is_shift_slot
from allocation.formats.sheets.grids.labels import read_label
from allocation.formats.sheets.languages.vocabulary import meaning
from allocation.formats.sheets.rows.periods import ask_periods
from allocation.formats.sheets.rows.report import Report
from solvers.text import gettext as _
from solvers.times import clock

_PERIOD = re.compile(r"\D{0,12}?0?(\d\d?)\D{0,12}")
_ROWS_SEARCHED, _ROWS_JUDGED, _LAST_PERIOD = 20, 40, 20
_DETAILS = ("room", "instructors")


def without_captions(sheet: Grid) -> Grid:
    """Under a head like "9:00, Room, 10:00, Room", each room goes with its class, as an unlabelled one does."""
    for row in sheet.rows[:_ROWS_SEARCHED]:
        hours = [at for at, cell in enumerate(row[:200]) if cell[:1].isdigit() and read_label(cell).clocks]
        if len(hours) > 2 and all(meaning(cell_at(row, at + 1)).concept in _DETAILS for at in hours):
            bare = tuple(
                "" if at > hours[0] and meaning(cell).concept in _DETAILS else cell for at, cell in enumerate(row)
            )
            return replace(sheet, rows=[bare if one == row else one for one in sheet.rows])
    return sheet


def with_hours(sheet: Grid, head: Head, report: Report) -> Grid:
    """Numbered periods, across or down, get the hours that the user gives them."""
    rows, body = sheet.rows, sheet.rows[head.bottom + 1 :]
    top = rows[head.top : head.bottom + 1 + _ROWS_JUDGED]
    if any(has_hours(cell) and not read_label(cell).bare for row in top for cell in row[:200]):
        return sheet
    across = rows[head.bottom]
    if periods := _periods(filled(across[head.first :])):
        hours = _hours(periods, sheet, report)
        labels: Row = (*across[: head.first], *(hours.get(cell, cell) for cell in across[head.first :]))
        return replace(sheet, rows=[labels if row == across else row for row in rows])
    for at in range(head.first):
        if periods := _periods(filled(cell_at(row, at) for row in body if row != across)):
            hours = _hours(periods, sheet, report)
            timed = [(*row[:at], hours[row[at]], *row[at + 1 :]) if cell_at(row, at) in hours else row for row in body]
            return replace(sheet, rows=[*rows[: head.bottom + 1], *timed])
    return sheet


def _periods(cells: list[str]) -> dict[str, str]:
    """Each label's number, if they count from the first period."""
    found = {cell: match[1] for cell in cells if (match := _PERIOD.fullmatch(cell)) and not is_shift_slot(cell)}
    numbers = set(map(int, found.values()))
    counts = len(numbers) > 1 and min(numbers) <= 1 and max(numbers) <= _LAST_PERIOD
    return found if counts and len(found) * 2 > len(set(cells)) else {}


def _hours(periods: dict[str, str], sheet: Grid, report: Report) -> dict[str, str]:
    text = _("The grid in %(file)s numbers its periods: %(values)s. When is each?")
    times = ask_periods(text, {"file": sheet.file}, set(periods.values()), report)
    return {cell: "-".join(map(clock, times[number])) for cell, number in periods.items()}
