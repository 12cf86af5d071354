"""A timetable as a workbook: the list of meetings, then a weekly grid for each room."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from allocation.formats.cells import cut_to, sheet_title, xlsx_table, xlsx_text
from allocation.formats.progress import counted
from allocation.formats.timetable import timetable_rows
from allocation.formats.xlsx_writer import Look, Sheet, Text, Value, write_sheets
from solvers.problem import Assignment, Problem
from solvers.text import gettext as _
from solvers.times import MINUTES_PER_DAY, WeeklyTime, clock, date_ranges, day_name, week_ranges

_BOX = Text("", Look.BOX)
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
    held = defaultdict(list)
    for meeting, room in enumerate(assignment):
        held[room].append(meeting)

    def sheets() -> Iterator[Sheet]:
        header, rows = timetable_rows(problem, assignment, meetings=meetings)
        listing = xlsx_table(_("Timetable"), [header, *rows], margin=4)
        yield replace(listing, has_filter=True)
        taken = {listing.title.casefold(), "history"}  # Excel keeps the name History for itself.
        for index in counted(_("Writing each room's week…"), rooms):
            room = problem.rooms[index]
            heading = _("%(room)s, %(seats)s seats") % {"room": room.id, "seats": room.capacity}
            yield _grid(_sheet_name(room.id, taken), heading, _entries(problem, index, held), days, slots)

    return write_sheets(sheets())


def _sheet_name(room: str, taken: set[str]) -> str:
    name = stem = cut_to(sheet_title(re.sub(r"[\\/*?:\[\]'\0-\x1f\ufffe\uffff]", "_", room)), 25)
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


def _grid(title: str, heading: str, entries: Entries, days: Sequence[int], slots: Spans) -> Sheet:
    spans, first_row = _rows(slots, entries), _HEADER_ROW + 1
    days = sorted({*days, *(time.day for time, _text in entries)})
    rows: dict[int, list[Value]] = {
        number: [Text(f"{clock(start)}–{clock(end)}", Look.WRAPPED), *[_BOX] * len(days)]
        for number, (start, end) in enumerate(spans, first_row)
    }
    heights: dict[int, float] = dict.fromkeys(rows, 2 * _LINE_HEIGHT)
    merged = []
    for column, day in enumerate(days, 2):
        for text, numbers in _bookings(entries, day, spans, first_row):
            rows[numbers[0]][column - 1] = xlsx_text(text, Look.BOOKED)
            if len(numbers) > 1:
                merged.append((column, numbers[0], numbers[-1]))
            lines = sum(len(line) // 30 + 1 for line in text.splitlines())
            for number in numbers:
                heights[number] = min(max(heights[number], _LINE_HEIGHT * lines / len(numbers)), 400)
    header: list[Value] = [None, *(xlsx_text(day_name(day), Look.BOLD) for day in days)]
    cells: list[Sequence[Value]] = [[xlsx_text(heading, Look.TITLE)], header, *rows.values()]
    widths = [13, *[30] * len(days)]
    return Sheet(title, cells, len(cells), widths, heights, merged, frozen=(_HEADER_ROW, 1), on_one_page=True)


def _bookings(entries: Entries, day: int, spans: Spans, first_row: int) -> Iterator[tuple[str, list[int]]]:
    """Each text of a day, with the rows that it fills."""
    own = [entry for entry in entries if entry[0].day == day]
    texts = [_cell_text(own, WeeklyTime(day, start, end)) for start, end in spans] if own else []
    for text, run in groupby(enumerate(texts, first_row), key=lambda pair: pair[1]):
        if text:
            yield text, [number for number, _text in run]


def _cell_text(entries: Entries, cell: WeeklyTime) -> str:
    lines = []
    for time, text in entries:
        if time.overlaps(cell):
            weeks = "" if time.weeks is None else " " + _("in weeks %(weeks)s") % {"weeks": week_ranges(time.weeks)}
            if weeks and 0 < len(time.dates) <= _MOST_DATES:
                weeks = f" {date_ranges(time.dates)}"
            lines.append(f"{clock(time.start)}–{clock(time.end)}{weeks}\n{text}")
    return "\n".join(lines)
