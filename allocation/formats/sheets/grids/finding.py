"""Telling a grid from a list, and finding the head of each of its blocks."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice, pairwise, takewhile, zip_longest

from allocation.formats.sheets.columns.value_tests import CLOCKS, is_schedule
from allocation.formats.sheets.files.grid import Row
from allocation.formats.sheets.grids.labels import days_by_initials, is_break, read_label
from allocation.formats.sheets.grids.names import is_numbered, names_a_room
from allocation.formats.sheets.languages.vocabulary import meaning
from allocation.formats.sheets.languages.words import fold, is_blank
from allocation.formats.sheets.values import is_flag, is_number, looks_like_code, numbers_in_runs
from solvers.times import DAYS

_ROWS_SEARCHED, _ROWS_JUDGED, _WIDEST_STUB = 20, 40, 5
_OF_LISTS = {"course", "catalog", "subject", "crn", "code", "name", "enrolled", "limit"}
_OF_TIMES = {"schedule", "days", "start", "end"}
_SHIFT_SLOT = re.compile(r"[MTN][1-6]{1,6}")


@dataclass(frozen=True, slots=True)
class Head:
    """The rows from `top` to `bottom` label a block's columns. Those left of `first`, the stub, label its rows.

    One that is `in_doubt` could also head a list whose column names are unknown.
    """

    top: int
    bottom: int
    first: int
    has_times: bool
    in_doubt: bool = False


def cell_at(row: Row, column: int) -> str:
    return row[column] if column < len(row) else ""


def filled(cells: Iterable[str]) -> list[str]:
    return [cell for cell in cells if cell]


def mostly(test: Callable[[str], object], cells: list[str]) -> bool:
    return bool(cells) and sum(bool(test(cell)) for cell in cells) >= 0.7 * len(cells)


def has_hours(cell: str) -> bool:
    return read_label(cell).has_hours


def is_shift_slot(cell: str) -> bool:
    return bool(_SHIFT_SLOT.fullmatch(cell))


def is_only_time(cell: str) -> bool:
    return bool(label := read_label(cell)) and not label.rest


def first_head(rows: list[Row]) -> Head | None:
    """Only the top of the sheet is looked at, so a long list costs no more than a short one."""
    may_be_names = True
    for index in islice((index for index, row in enumerate(rows) if len(row) > 1), _ROWS_SEARCHED):
        row = rows[index]
        if head := _of_times(rows, index):
            if _tops_a_grid(rows, head):
                return head
            if len(filled(row)) > 2:
                return None
        if may_be_names and (head := _of_periods(rows, index) or _of_names(rows, index)):
            return head
        concepts = {meaning(cell).concept for cell in row[:60]}
        if concepts & _OF_TIMES and concepts & _OF_LISTS and len(filled(row)) <= 2 * len(concepts - {""}):
            return None
        if len(concepts - {"", "other", *DAYS}) >= max(3, 0.7 * len(filled(row))):
            return None
        may_be_names &= not any(map(has_hours, row[:_WIDEST_STUB]))
    return None


def next_head(rows: list[Row], index: int, last: Head) -> Head | None:
    """The head of a further block, if the row is part of one."""
    row = rows[index]
    if any(map(has_hours, row[: last.first])):
        return None
    if last.has_times:
        head = _of_times(rows, index)
        return (
            head if head and head.first and (len(row) > head.first + 1 or len(rows[last.bottom]) == len(row)) else None
        )
    if row[last.first :] and row[last.first :] == rows[last.bottom][last.first :]:
        return Head(index, index, last.first, has_times=False)
    is_apart = len(filled(rows[index - 1])) < 2 and not any(map(has_hours, rows[index - 1]))
    return _of_names(rows, index, is_further=True) if is_apart and len(filled(row)) > 1 else None


def _first_time(row: Row) -> int | None:
    """Where a run of days, or of hours, starts that goes on to the end of the row."""
    for first in range(min(len(row), _WIDEST_STUB + 1)):
        if days_by_initials(list(row[first : first + 8])):
            return first
        if not (label := read_label(row[first])):
            continue
        cells = [cell for cell in filled(row[first:200]) if not is_break(cell) or has_hours(cell)]
        labels = [one for one in map(read_label, cells) if one]
        if len(labels) > 1 and (bool(label.days), label.has_hours) != (bool(labels[1].days), labels[1].has_hours):
            continue  # The corner may name the day.
        is_run = len(set(labels)) > 1 or (len(cells) == 1 and first > 0 and not label.has_hours)
        return first if is_run and len(labels) >= 0.6 * len(cells) else None
    return None


def _of_times(rows: list[Row], index: int) -> Head | None:
    row = rows[index]
    if (first := _first_time(row)) is None:
        return None
    top = bottom = index
    above = rows[index - 1] if index else ()
    if len(filled(above)) > 1 and filled(above[first:]) and not any(map(has_hours, above[:first])):
        repeats = len(set(filled(row[first:]))) < len(filled(row[first:]))
        top -= repeats or mostly(read_label, filled(above[first:]))
    below = rows[index + 1] if index + 1 < len(rows) else ()
    if (cells := filled(below[first:])) and not any(map(read_label, below[:first])):
        spread = len(set(filled(row[first:]))) < len(cells)
        unlabelled = all(
            not cell or cell == cell_at(row, at) or meaning(cell).concept for at, cell in enumerate(below[:first])
        )
        unlabelled &= not any(names_a_room(cell) for cell in below[:first])
        bottom += unlabelled and (spread or mostly(is_only_time, cells))
    return Head(top, bottom, first, has_times=True)


def _body(rows: list[Row], head: Head) -> list[Row]:
    below = rows[head.bottom + 1 : head.bottom + 1 + _ROWS_JUDGED]
    return [row for row in below if row and row[head.first :] != rows[head.bottom][head.first :]]


def is_no_class(cell: str) -> bool:
    """What a list has under a weekday, and a matrix anywhere."""
    if is_flag(cell) or is_only_time(cell) or is_schedule(cell):
        return True
    return (is_number(cell) and len(cell) < 5) or (numbers_in_runs(cell) is not None and not cell.isdigit())


def _judged(rows: list[Row]) -> list[str]:
    """The cells that may hold classes."""
    columns = (filled(column) for column in zip_longest(*rows, fillvalue=""))
    cells = (cell for column in columns if not is_break("".join(column)) for cell in column)
    return [cell for cell in cells if not is_blank(cell) and not is_break(cell)]


def _tops_a_grid(rows: list[Row], head: Head) -> bool:
    body, header = _body(rows, head), rows[head.bottom]
    across = [cell for row in rows[head.top : head.bottom + 1] for cell in row[head.first :]]
    cells = _judged([row[head.first : head.first + 200] for row in body])
    if not body or not head.first:
        return False
    if head.first == 1 and has_hours(body[0][0]) and all(read_label(cell).days for cell in filled(header[1:])):
        return True  # Days by hours and nothing else, whatever the cells hold.
    if 2 * sum(map(is_no_class, cells[:200])) > len(cells[:200]):
        return False
    # After the last hour may come another block, or a key to the codes.
    run = list(takewhile(bool, rows[head.bottom + 1 : head.bottom + 1 + _ROWS_JUDGED]))
    if with_hours := [at for at, row in enumerate(run) if any(map(has_hours, row[: head.first]))]:
        body = run[: with_hours[-1] + 1]
    stub = [filled(cell_at(row, at) for row in body if len(row) > 1 or has_hours(row[0])) for at in range(head.first)]
    timed = [
        at for at, own in enumerate(stub) if 2 * sum(has_hours(one) or is_shift_slot(one) for one in own) > len(own)
    ]
    if any(map(has_hours, across)):
        dotted_rooms = timed and not any(CLOCKS.search(cell) for cell in across)
        return bool(cells) and not dotted_rooms and not mostly(has_hours, cells)
    concepts = [meaning(cell).concept for cell in header]
    if not _OF_LISTS.isdisjoint(concepts):
        return False
    if not timed:
        of_rooms = "room" in concepts[: head.first] and not any(map(is_only_time, cells))
        counted = mostly(lambda cell: cell[0].isdigit() or meaning(cell).concept == "slots", stub[0])
        return bool(cells) and (of_rooms or (counted and not mostly(has_hours, cells)))
    # Beside the hours, a list has its classes, which seldom repeat. A grid has rooms, groups or numbers.
    return all(
        at in timed
        or len(set(own)) * 2 <= len(stub[timed[0]])
        or mostly(_counts_periods, own)
        or concepts[at] in ("room", "shift")
        for at, own in enumerate(stub)
    )


def _counts_periods(cell: str) -> bool:
    return bool(re.fullmatch(r"(?:\D+ |[a-z])?\d\d?(?:\D{1,2})?(?: \D+)?|[ivx]+", fold(cell))) or is_break(cell)


def _of_periods(rows: list[Row], index: int) -> Head | None:
    """Numbered periods across, and days down."""
    row = rows[index]
    numbered = {at: found[0] for at, cell in enumerate(row[:40]) if (found := re.findall(r"\d+", cell))}
    if len(numbered) < 3 or list(numbered.values()) != [str(number + 1) for number in range(len(numbered))]:
        return None
    head = Head(index, index, min(numbered), has_times=True)
    if any(meaning(cell).concept in _OF_LISTS or names_a_room(cell) for cell in row):
        return None
    body = _body(rows, head)
    stub = [read_label(cell) for one in body for cell in one[: head.first]]
    by_day = sum(bool(label.days) for label in stub) > 1 and not any(label.has_hours for label in stub)
    cells = _judged([one[head.first : 40] for one in body])
    return head if by_day and cells and not any(map(is_no_class, cells)) else None


def _of_names(rows: list[Row], index: int, *, is_further: bool = False) -> Head | None:
    """Rooms or groups across, with the times down the side."""
    row = rows[index]
    below = list(islice((one for one in rows[index + 1 : index + _ROWS_JUDGED] if one), _ROWS_JUDGED))
    # A day's heading or the rooms' seats may come before the first hour.
    opening = next((one for one in below[:3] if any(map(has_hours, one[:_WIDEST_STUB]))), None)
    if opening is None or any(len(filled(one)) > 1 and not is_seats(one) for one in below[: below.index(opening)]):
        return None
    first = next(at for at, cell in enumerate(opening) if has_hours(cell)) + 1
    while read_label(cell_at(opening, first)) and not read_label(opening[first]).rest:
        first += 1
    names = filled(row[first:200])
    if not names or any(map(has_hours, row[:first])) or any(meaning(cell).concept in _OF_LISTS for cell in row[:first]):
        return None
    of_rooms = mostly(names_a_room, names)
    known = [name for name in names if meaning(name).concept not in ("", "other") and not names_a_room(name)]
    if 3 * len(known) >= len(names) and not all(
        meaning(name).concept in ("section", "class", "lab") and meaning(name).number for name in known
    ):
        return None
    body = [one for one in below if any(map(has_hours, one[:first]))]
    columns = [[one[at] for one in body if not is_blank(cell_at(one, at))] for at in range(first, min(len(row), 200))]
    columns = [own for own in columns if own]
    if any(mostly(is_no_class, own) for own in columns) or (
        not is_further and (not columns or len(names) < 2 - of_rooms)
    ):
        return None
    head = Head(index, index, first, has_times=False)
    if of_rooms or is_further or mostly(is_numbered, names):
        return head
    # The columns of a grid hold things of one sort, and each hour comes once.
    alike = len({mostly(looks_like_code, own) for own in columns}) == 1
    once = all(one[:first] != other[:first] for one, other in pairwise(body))
    return Head(index, index, first, has_times=False, in_doubt=True) if alike and once and len(body) > 1 else None


def is_seats(row: Row) -> bool:
    """A row that gives the seats of the rooms above it."""
    cells = filled(row)
    if cells and meaning(cells[0]).concept in ("capacity", "room_capacity"):
        cells = cells[1:]
    return bool(cells) and all(is_number(cell) and len(cell) < 16 and not has_hours(cell) for cell in cells)
