"""A whole term as a workbook that imports back without loss, and blank templates."""

import json
from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations_with_replacement

import numpy as np

from allocation.formats import limits
from allocation.formats.attributes import CLASS_ATTRIBUTES, ROOM_ATTRIBUTES
from allocation.formats.cells import Cell, write_csv, write_xlsx
from allocation.formats.patch import whole_term
from allocation.formats.records import TermRecord
from allocation.formats.sheets.columns.own_workbook import DISTANCE_HEADER, SHEETS, WORKBOOK_FORMAT
from allocation.formats.sheets.files.grid import tidy
from allocation.formats.sheets.languages.discovery import LANGUAGES
from allocation.formats.sheets.languages.words import is_blank
from solvers.problem import Problem
from solvers.times import DAYS, WeeklyTime, clock, week_ranges

Rows = list[tuple[Cell, ...]]

_TEMPLATES = {language.code: language.template for language in LANGUAGES if language.template}
TEMPLATE_TABLES = ("rooms", "classes", "distances")


def write_template(language: str = "en") -> bytes:
    return write_xlsx({title: [header] for title, header in _template(language).items()})


def write_csv_template(table: str, language: str = "en") -> bytes:
    """`table` is one of TEMPLATE_TABLES."""
    return write_csv([list(_template(language).values())[TEMPLATE_TABLES.index(table)]])


def _template(language: str) -> dict[str, tuple[str, ...]]:
    return _TEMPLATES.get(language[:2], _TEMPLATES["en"])


def write_workbook(record: TermRecord) -> bytes:
    problem, patch = record.problem, whole_term(record)
    rooms: Rows = []
    closed: Rows = []
    for room in problem.rooms:
        rooms.append((_text(room.id), *(_cell(getattr(room, one.name)) for one in ROOM_ATTRIBUTES)))
        closed += [(_text(room.id), *_time(time)) for time in room.unavailable]
    classes: Rows = []
    for code, given in patch.classes.items():
        own = (_cell(given[one.name]) for one in CLASS_ATTRIBUTES)
        classes.append((_text(code), *own, _text(given["joined_to"])))
    meetings: Rows = []
    for code, stated in patch.meetings.items():
        for number, (meeting, current) in enumerate(zip(stated.meetings, stated.current, strict=True), 1):
            wishes = _list(sorted(meeting.needs)), _text(meeting.pinned_room), _list(sorted(meeting.forbidden_rooms))
            meetings.append(
                (_text(code), number, *_time(meeting.time), *wishes, _text(meeting.exception), _text(current))
            )
    preferences: Rows = []
    for name, penalties in patch.penalties.items():
        preferences += [(_list([name]), _text(room), penalty) for room, penalty in penalties.items()]
    rows = (_settings(record), rooms, classes, meetings, closed, preferences)
    sheets: dict[str, Rows] = {title: [tuple(SHEETS[title][1]), *own] for title, own in zip(SHEETS, rows, strict=False)}
    return write_xlsx(sheets | {"Distances": _distances(problem)})


def _cell(value: str | int | tuple[str, ...] | frozenset[str]) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else ""
    if isinstance(value, int):
        return value
    if isinstance(value, str):
        return _text(value)
    return _list(sorted(value) if isinstance(value, frozenset) else value)


def _text(text: str | None, marks: str = "") -> str:
    """Text that reading would alter, or split at one of `marks`, is written as a JSON string."""
    if not text:
        return ""
    if not text.isprintable() or tidy(f"<{text}>") != f"<{text}>" or "_x" in text:
        return json.dumps(text).replace("_x", "\\u005fx")
    odd = tidy(text) != text or is_blank(text) or text[0] in '"#' or any(mark in text for mark in marks)
    return json.dumps(text, ensure_ascii=False) if odd else text


def _list(names: Iterable[str]) -> str:
    return "; ".join(_text(name, ",;") for name in names)


def _time(time: WeeklyTime) -> tuple[Cell, ...]:
    return DAYS[time.day], clock(time.start), clock(time.end), week_ranges(time.weeks or ())


def _settings(record: TermRecord) -> Rows:
    calendar, grid = record.calendar, record.grid
    rows: Rows = [("Format", WORKBOOK_FORMAT), ("Name", _text(record.problem.name))]
    rows += [("First day", str(calendar.starts_on or "")), ("Last day", str(calendar.ends_on or ""))]
    rows.append(("Time zone", calendar.time_zone))
    if grid:
        rows.append(("Days", ", ".join(DAYS[day] for day in grid.days)))
        rows += [("Slot", f"{clock(start)}-{clock(end)}") for start, end in grid.slots]
    return rows + [("Profile", _text(profile.id)) for profile in record.problem.profiles]


def _distances(problem: Problem) -> Rows:
    """The commonest value for each pair of buildings and the exceptions to it, or the matrix if that is smaller."""
    rows: Rows = [tuple(SHEETS["Distances"][1])]
    if (matrix := problem.distances) is None:
        return rows
    names = [_text(room.id) for room in problem.rooms]
    rooms_in = defaultdict(list)
    for position, room in enumerate(problem.rooms):
        if room.building:
            rooms_in[room.building].append(position)
    usual = np.full_like(matrix, np.nan)
    most_rows = min(len(names) ** 2 // 8, limits.ROWS // 5) + 10
    for first, second in combinations_with_replacement(rooms_in, 2) if len(rooms_in) ** 2 < 2 * most_rows else ():
        block = np.ix_(rooms_in[first], rooms_in[second])
        found, counts = np.unique(matrix[block], return_counts=True)
        usual[block] = usual.T[block] = found[counts.argmax()]
        rows.append((_text(first), _text(second), "", "", float(found[counts.argmax()])))
    exceptions = np.triu(matrix != usual, 1)
    if len(rows) + exceptions.sum() > most_rows:
        header = ("From room", *(DISTANCE_HEADER + name for name in names))
        return [header, *((name, *row) for name, row in zip(names, matrix.tolist(), strict=True))]
    return rows + [
        ("", "", names[row], names[column], float(matrix[row, column])) for row, column in np.argwhere(exceptions)
    ]
