"""A timetable as a workbook: the list of meetings, then a weekly grid for each room."""

import io
import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from allocation.formats.cells import set_xlsx_value
from allocation.formats.timetable import timetable_rows
from solvers.problem import Assignment, Problem
from solvers.text import gettext as _
from solvers.times import MINUTES_PER_DAY, WeeklyTime, clock, date_ranges, day_name, week_ranges

_BOLD = Font(bold=True)
_EDGE = Side("thin", color="C9D1DB")
_BOX = Border(_EDGE, _EDGE, _EDGE, _EDGE)
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_BOOKED = PatternFill("solid", fgColor="E3F0F5")
_HEADER_ROW = 2
_MOST_DATES = 3
_LINE_HEIGHT = 15

Spans = Sequence[tuple[int, int]]
Entries = list[tuple[WeeklyTime, str]]


def write_grid_workbook(
    problem: Problem,
    assignment: Assignment,
    *,
    meetings: Sequence[int],
    rooms: Sequence[int],
    days: Sequence[int],
    slots: Spans,
) -> bytes:
    """`meetings` are listed. The grid of each of `rooms` shows all that takes it up, so that it never looks free."""
    workbook = Workbook()
    listing = workbook.worksheets[0]
    listing.title = _("Timetable")
    _write_list(listing, problem, assignment, meetings)
    held = defaultdict(list)
    for meeting, room in enumerate(assignment):
        held[room].append(meeting)
    taken = {listing.title.casefold(), "history"}  # Excel keeps the name History for itself.
    for index in rooms:
        sheet = workbook.create_sheet(_sheet_name(problem.rooms[index].id, taken))
        title = _("%(room)s, %(seats)s seats") % {
            "room": problem.rooms[index].id,
            "seats": problem.rooms[index].capacity,
        }
        set_xlsx_value(sheet.cell(1, 1), title)
        sheet.cell(1, 1).font = Font(bold=True, size=14)
        _write_grid(sheet, _entries(problem, index, held), days, slots)
    out = io.BytesIO()
    workbook.save(out)
    return out.getvalue()


def _write_list(sheet: Any, problem: Problem, assignment: Assignment, meetings: Sequence[int]) -> None:
    header, rows = timetable_rows(problem, assignment, meetings=meetings)
    for number, row in enumerate([header, *rows], 1):
        for column, value in enumerate(row, 1):
            set_xlsx_value(sheet.cell(number, column), value)
    for column, name in enumerate(header):
        widest = max((len(str(row[column] or "")) for row in rows[:500]), default=0)
        sheet.column_dimensions[get_column_letter(column + 1)].width = min(max(widest, len(name)) + 4, 45)
        sheet.cell(1, column + 1).font = _BOLD
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = sheet.dimensions


def _sheet_name(room: str, taken: set[str]) -> str:
    name = stem = re.sub(r"[\\/*?:\[\]'\0-\x1f\ufffe\uffff]", "_", room)[:25]
    copy = 1
    while name.casefold() in taken:
        copy += 1
        name = f"{stem} {copy}"
    taken.add(name.casefold())
    return name


def _entries(problem: Problem, room: int, held: dict[int, list[int]]) -> Entries:
    entries = [(time, _("Unavailable")) for time in dict.fromkeys(problem.closed_times[room])]
    for other in problem.sharing[room]:
        for meeting in held[other]:
            klass = problem.owner(meeting)
            where = "" if other == room else f" ({problem.rooms[other].id})"
            entries.append((problem.meetings[meeting].time, f"{klass.id} {klass.name}".strip() + where))
    return sorted(entries, key=lambda entry: entry[0].start)


def _rows(slots: Spans, entries: Entries) -> list[tuple[int, int]]:
    """The slots, and a row for whatever falls wholly between them."""
    rows = list(slots)
    for (_start, opens), (closes, _end) in pairwise([(0, 0), *slots, (MINUTES_PER_DAY, MINUTES_PER_DAY)]):
        inside = [time for time, _text in entries if opens <= time.start and time.end <= closes]
        rows += {(time.start, time.end) for time in inside}
    return sorted(rows)


def _write_grid(sheet: Any, entries: Entries, days: Sequence[int], slots: Spans) -> None:
    rows, first_row = _rows(slots, entries), _HEADER_ROW + 1
    sheet.column_dimensions["A"].width = 13
    for number, (start, end) in enumerate(rows, first_row):
        sheet.cell(number, 1, f"{clock(start)}–{clock(end)}").alignment = _WRAPPED
        sheet.row_dimensions[number].height = 2 * _LINE_HEIGHT
    for column, day in enumerate(sorted({*days, *(time.day for time, _text in entries)}), 2):
        sheet.column_dimensions[get_column_letter(column)].width = 30
        sheet.cell(_HEADER_ROW, column, day_name(day)).font = _BOLD
        texts = [_cell_text(entries, WeeklyTime(day, start, end)) for start, end in rows]
        for text, run in groupby(enumerate(texts, first_row), key=lambda pair: pair[1]):
            numbers = [number for number, _text in run]
            for number in numbers:
                sheet.cell(number, column).border = _BOX
            if text:
                _book(sheet, column, numbers, text)
    sheet.freeze_panes = sheet.cell(first_row, 2).coordinate
    sheet.page_setup.orientation = "landscape"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True


def _book(sheet: Any, column: int, rows: list[int], text: str) -> None:
    cell = sheet.cell(rows[0], column)
    set_xlsx_value(cell, text)
    cell.fill, cell.alignment = _BOOKED, _WRAPPED
    if len(rows) > 1:
        sheet.merge_cells(start_row=rows[0], end_row=rows[-1], start_column=column, end_column=column)
    lines = sum(len(line) // 30 + 1 for line in text.splitlines())
    for number in rows:
        row = sheet.row_dimensions[number]
        row.height = min(max(row.height, _LINE_HEIGHT * lines / len(rows)), 400)


def _cell_text(entries: Entries, cell: WeeklyTime) -> str:
    lines = []
    for time, text in entries:
        if time.overlaps(cell):
            weeks = "" if time.weeks is None else " " + _("in weeks %(weeks)s") % {"weeks": week_ranges(time.weeks)}
            if weeks and 0 < len(time.dates) <= _MOST_DATES:
                weeks = f" {date_ranges(time.dates)}"
            lines.append(f"{clock(time.start)}–{clock(time.end)}{weeks}\n{text}")
    return "\n".join(lines)
