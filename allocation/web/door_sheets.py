"""A room's week on paper. It is a table, whose rows grow to hold their text, since nobody can hover over paper."""

from dataclasses import dataclass, replace
from itertools import pairwise

from django.http import HttpResponse
from django.shortcuts import render

from allocation.domain.data.date_wording import when_in_full
from allocation.domain.timetables import grid
from allocation.domain.timetables.grid import Block
from allocation.domain.timetables.timetable import Timetable, timetable_of
from allocation.web.forms.workbench import filter_from
from allocation.web.guards import TermRequest, term_page
from allocation.web.workbench import find_allocation
from solvers.clock_face import span_shown
from solvers.problem import Room

_USUAL_DAY = (8 * 60, 17 * 60)
_LINES_IN_LARGE_TYPE = 27


@dataclass(frozen=True)
class Entry:
    block: Block
    hours: str
    weeks: str


@dataclass
class Cell:
    """Entries whose hours overlap, as those of alternate weeks do, stand one above the other. A free cell has none."""

    start: int
    end: int
    entries: list[Entry]
    rows: int = 1


@dataclass(frozen=True)
class Sheet:
    """Each of `rows` has its start, its end and the cells that begin there. `closures` found no free place in them."""

    room: Room
    days: list[int]
    first: int
    last: int
    rows: list[tuple[int, int, list[Cell]]]
    closures: list[Entry]
    is_dense: bool


@term_page()
def door_sheets(request: TermRequest, key: int) -> HttpResponse:
    timetable = timetable_of(allocation := find_allocation(request, key))
    blocks = grid.RoomBlocks(timetable)
    rooms = replace(filter_from(request.GET), day=None).rooms(timetable)
    sheets = [_sheet(timetable, timetable.problem.rooms[room], blocks.of(room)) for room in rooms]
    return render(request, "allocations/door_sheets.html", {"allocation": allocation, "sheets": sheets})


def _sheet(timetable: Timetable, room: Room, blocks: list[Block]) -> Sheet:
    entries = [_entry(timetable, block) for block in blocks]
    times = [block.time for block in blocks if block.card]
    days = sorted({*grid.frame_of(timetable, ()).days, *(time.day for time in times)})
    first = min([_USUAL_DAY[0], *(time.start for time in times)]) // 60 * 60
    last = -(-max([_USUAL_DAY[1], *(time.end for time in times)]) // 60) * 60

    def has_a_place(entry: Entry) -> bool:
        time = entry.block.time
        is_free = not any(time.day == one.day and time.start < one.end and one.start < time.end for one in times)
        return bool(entry.block.card) or (is_free and time.day in days and time.start < last and time.end > first)

    shown = list(filter(has_a_place, entries))
    columns = [_cells([entry for entry in shown if entry.block.time.day == day], first, last) for day in days]
    days_entries = [[entry for cell in cells for entry in cell.entries] for cells in columns]
    is_dense = max(sum(3 + bool(entry.weeks) for entry in day) for day in days_entries) > _LINES_IN_LARGE_TYPE
    # Keeping the days' hours level takes room, so a dense sheet only lists each day.
    rows = [(first, last, [Cell(first, last, day) for day in days_entries])] if is_dense else _rows(columns)
    closures = sorted((one for one in entries if not has_a_place(one)), key=lambda one: one.block.time.day)
    return Sheet(room, days, first, last, rows, closures, is_dense)


def _rows(columns: list[list[Cell]]) -> list[tuple[int, int, list[Cell]]]:
    cells = [cell for column in columns for cell in column]
    edges = sorted({*range(cells[0].start, cells[-1].end + 1, 60), *(cell.start for cell in cells)})
    starting: dict[int, list[Cell]] = {edge: [] for edge in edges}
    for cell in cells:
        cell.rows = edges.index(cell.end) - edges.index(cell.start)
        starting[cell.start].append(cell)
    return [(start, end, starting[start]) for start, end in pairwise(edges)]


def _entry(timetable: Timetable, block: Block) -> Entry:
    time = block.time
    weeks = "" if time.weeks is None else when_in_full(time, timetable.snapshot.record.calendar)
    return Entry(block, span_shown(time.start, time.end), weeks)


def _cells(entries: list[Entry], first: int, last: int) -> list[Cell]:
    """One day's, from `first` to `last` without a gap."""
    cells, reached = [], first
    for entry in sorted(entries, key=lambda one: (one.block.time.start, min(one.block.time.weeks or [0]))):
        start, end = max(entry.block.time.start, first), min(entry.block.time.end, last)
        if start > reached:
            cells.append(Cell(reached, start, []))
        if start >= reached:
            cells.append(Cell(start, end, []))
        cells[-1].entries.append(entry)
        reached = cells[-1].end = max(reached, end)
    return [*cells, Cell(reached, last, [])] if reached < last else cells
