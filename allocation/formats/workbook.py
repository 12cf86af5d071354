"""A whole term as a workbook that imports back without loss, and blank templates."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations_with_replacement

import numpy as np

from allocation.formats import limits, options_sheet, rules_sheet
from allocation.formats.attributes import CLASS_ATTRIBUTES, ROOM_ATTRIBUTES
from allocation.formats.campus.walking import Matrix
from allocation.formats.cells import Cell, Row, fits_a_cell, write_csv, write_xlsx
from allocation.formats.errors import BadInput, Issue, quoted
from allocation.formats.patch import whole_term
from allocation.formats.records import TermRecord
from allocation.formats.sheets.columns.own_workbook import DISTANCE_HEADER, SHEETS, WORKBOOK_FORMAT
from allocation.formats.sheets.languages.discovery import LANGUAGES
from allocation.formats.verbatim import verbatim_text
from allocation.formats.xlsx_writer import MOST_COLUMNS, MOST_ROWS
from solvers.problem import Problem
from solvers.text import gettext as _
from solvers.times import DAYS, WeeklyTime, clock, date_ranges, week_ranges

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
        rooms.append((verbatim_text(room.id), *(_cell(getattr(room, one.name)) for one in ROOM_ATTRIBUTES)))
        closed += [(verbatim_text(room.id), *_time(time)) for time in room.unavailable]
    classes: Rows = []
    for code, given in patch.classes.items():
        own = (_cell(given[one.name]) for one in CLASS_ATTRIBUTES)
        classes.append((verbatim_text(code), *own, verbatim_text(given["joined_to"])))
    meetings: Rows = []
    for code, stated in patch.meetings.items():
        for number, (meeting, current) in enumerate(zip(stated.meetings, stated.current, strict=True), 1):
            wishes = (
                _list(sorted(meeting.needs)),
                verbatim_text(meeting.pinned_room),
                _list(sorted(meeting.forbidden_rooms)),
            )
            places = verbatim_text(meeting.exception), verbatim_text(current), verbatim_text(meeting.elsewhere)
            meetings.append((verbatim_text(code), number, *_time(meeting.time), *wishes, *places))
    preferences: Rows = []
    for name, penalties in patch.penalties.items():
        preferences += [(_list([name]), verbatim_text(room), penalty) for room, penalty in penalties.items()]
    rows = (_settings(record), rooms, classes, meetings, closed, preferences)
    sheets: dict[str, Sequence[Row]] = {
        title: [tuple(SHEETS[title][1]), *own] for title, own in zip(SHEETS, rows, strict=False)
    }
    sheets |= {
        "Distances": _distances(problem, patch.distances),
        rules_sheet.TITLE: rules_sheet.rule_rows(problem.rules),
    }
    buildings: Rows = [(verbatim_text(name), *place) for name, place in sorted(record.campus.positions.items())]
    optional = [("Buildings", buildings), *_days_off(record)]
    sheets |= {title: [tuple(SHEETS[title][1]), *own] for title, own in optional if own}
    if record.options:
        sheets[options_sheet.TITLE] = options_sheet.option_rows(record.options)
    for title, table in sheets.items():
        if cause := _why_it_does_not_fit(title, table):
            raise BadInput(Issue(cause + " " + _("Save the term as an instance file (.json), which holds it all.")))
    return write_xlsx(sheets)


def _why_it_does_not_fit(title: str, rows: Sequence[Row]) -> str:
    if len(rows) > MOST_ROWS or len(rows[0]) > MOST_COLUMNS:
        return _("The sheet “%(name)s” would be larger than Excel allows.") % {"name": title}
    # The sheet of rules continues a long list in another column.
    for row in rows if title != rules_sheet.TITLE else ():
        for header, cell in zip(rows[0], row, strict=False):
            if isinstance(cell, str) and not fits_a_cell(cell):
                message = _("In the sheet “%(name)s”, %(column)s of %(row)s is too long for a cell of Excel.")
                return message % {"name": title, "column": quoted(str(header)), "row": quoted(str(row[0]))}
    return ""


def _days_off(record: TermRecord) -> list[tuple[str, Rows]]:
    holidays: Rows = [
        (verbatim_text(one.name), str(one.first), str(one.last), "" if one.follows is None else DAYS[one.follows])
        for one in record.calendar.holidays
    ]
    closures: Rows = []
    for one in record.closures:
        hours = (clock(one.start), clock(one.end)) if one.hours else ("", "")
        closures.append((verbatim_text(one.room), str(one.first), str(one.last), *hours, verbatim_text(one.reason)))
    return [("Holidays", holidays), ("Closures", closures)]


def _cell(value: str | int | tuple[str, ...] | frozenset[str]) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else ""
    if isinstance(value, int):
        return value
    if isinstance(value, str):
        return verbatim_text(value)
    return _list(sorted(value) if isinstance(value, frozenset) else value)


def _list(names: Iterable[str]) -> str:
    return "; ".join(verbatim_text(name, ",;") for name in names)


def _time(time: WeeklyTime) -> tuple[Cell, ...]:
    weeks = week_ranges(time.as_given.weeks or ())
    return DAYS[time.day], clock(time.start), clock(time.end), weeks, date_ranges(time.dates)


def _settings(record: TermRecord) -> Rows:
    calendar, grid = record.calendar, record.grid
    rows: Rows = [("Format", WORKBOOK_FORMAT), ("Name", verbatim_text(record.problem.name))]
    rows += [("First day", str(calendar.starts_on or "")), ("Last day", str(calendar.ends_on or ""))]
    rows.append(("Time zone", calendar.time_zone))
    if record.exported_from:
        rows.append(("Exported from", record.exported_from))
    if record.campus.default_distance is not None:
        rows.append(("Default distance", record.campus.default_distance))
    if grid:
        rows.append(("Days", ", ".join(DAYS[day] for day in grid.days)))
        rows += [("Slot", f"{clock(start)}-{clock(end)}") for start, end in grid.slots]
    return rows + [("Profile", verbatim_text(profile.id)) for profile in record.problem.profiles]


def _distances(problem: Problem, matrix: Matrix | None) -> Sequence[Row]:
    """The commonest value for each pair of buildings and the exceptions to it, or the matrix if that is smaller.

    What is NaN in `matrix` was given by nobody, and is left out.
    """
    rows: Rows = [tuple(SHEETS["Distances"][1])]
    if matrix is None:
        return rows
    names = [verbatim_text(room.id) for room in problem.rooms]
    rooms_in = defaultdict(list)
    for position, room in enumerate(problem.rooms):
        if room.building:
            rooms_in[room.building].append(position)
    usual = np.full_like(matrix, np.nan)
    most_rows = min(len(names) ** 2 // 8, limits.ROWS // 5) + 10
    known_exceptions = 0
    for first, second in combinations_with_replacement(rooms_in, 2) if len(rooms_in) ** 2 < 2 * most_rows else ():
        block = np.ix_(rooms_in[first], rooms_in[second])
        if np.isnan(matrix[block]).any():
            continue
        found, counts = np.unique(matrix[block], return_counts=True)
        usual[block] = usual.T[block] = found[counts.argmax()]
        rows.append((verbatim_text(first), verbatim_text(second), "", "", float(found[counts.argmax()])))
        known_exceptions += 0 if first == second else counts.sum() - counts.max()
        if known_exceptions > most_rows:
            break
    exceptions = np.triu((matrix != usual) & ~np.isnan(matrix), 1)
    if len(rows) + exceptions.sum() > most_rows:
        header = ("From room", *(DISTANCE_HEADER + name for name in names))
        return [header, *zip(names, matrix, strict=True)]
    return rows + [
        ("", "", names[row], names[column], float(matrix[row, column])) for row, column in np.argwhere(exceptions)
    ]
