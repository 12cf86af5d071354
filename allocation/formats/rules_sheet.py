"""The Rules sheet of the term workbook: one row for each rule. Rows are checked as a rules file's are."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from allocation.formats import limits
from allocation.formats.cells import Cell
from allocation.formats.errors import BadInput, Issue, Unreadable, quoted
from allocation.formats.json_times import write_dates
from allocation.formats.rules_file import rule_from_json, rule_to_json
from allocation.formats.sheets import values
from allocation.formats.sheets.files.grid import Grid, Row
from allocation.formats.sheets.languages.words import fold
from allocation.formats.sheets.times import dates
from allocation.formats.verbatim import verbatim_text
from solvers.policy.rule import OfficeRule
from solvers.policy.wording import sentence
from solvers.text import gettext as _
from solvers.times import week_ranges

TITLE = "Rules"
_IN_WORDS = "In words"
_KEYS = {
    "Effect": "effect",
    "Cost": "cost",
    "Departments": "classes.department",
    "Courses": "classes.course",
    "Kinds of class": "classes.kind",
    "Classes": "classes.id",
    "Instructors": "classes.instructor",
    "Profiles": "classes.profile",
    "Buildings": "rooms.building",
    "Kinds of room": "rooms.kind",
    "Rooms": "rooms.id",
    "Resources": "rooms.resource",
    "During": "during",
    "At least %": "at_least",
    "At most %": "at_most",
    "Minutes": "minutes",
    "Same": "same",
    "Active": "active",
    "Note": "note",
    "Learnt": "learnt",
    "Evidence": "evidence",
    "Review": "review",
}
_HEADERS = {fold(header): header for header in (_IN_WORDS, *_KEYS)}
_NOTHING = "[]"
"""A list with nothing in it chooses nothing, unlike an empty cell."""
_LONGEST_CELL = 30_000
_TIME = re.compile(r"(\w+) (\d+:\d+) ?[-–] ?(\d+:\d+)(?: weeks? (.+)| dates? (.+))?", re.IGNORECASE)
_EXACT_NUMBER = re.compile(r"[0-9]{1,12}(?:\.[0-9]{1,30})?(?:e-[0-9]{1,3})?")


def rule_rows(rules: Iterable[OfficeRule]) -> list[tuple[Cell, ...]]:
    """With the header. A list too long for one cell goes on in further columns of the same name."""
    rows = [{_IN_WORDS: [sentence(rule)[: limits.NAME_LENGTH]]} | _cells(rule) for rule in rules]
    widths = {header: max((len(row[header]) for row in rows), default=1) for header in _HEADERS.values()}
    columns = [(header, part) for header, width in widths.items() for part in range(width)]
    body = (tuple(row[header][part] if part < len(row[header]) else "" for header, part in columns) for row in rows)
    return [tuple(header for header, _part in columns), *body]


def _cells(rule: OfficeRule) -> dict[str, list[Any]]:
    given = rule_to_json(rule)
    for group in ("classes", "rooms"):
        given |= {f"{group}.{key}": names for key, names in given.get(group, {}).items()}
    return {header: _written(key, given[key]) if key in given else [""] for header, key in _KEYS.items()}


def _written(key: str, value: Any) -> list[Cell]:
    if key == "during":
        return _in_cells(map(_time_text, value))
    if key == "evidence":
        return [f"{value[0]} of {value[1]}"]
    if isinstance(value, list):
        return _in_cells(verbatim_text(name, ",;[") for name in value)
    if isinstance(value, bool):
        return ["yes" if value else "no"]
    if isinstance(value, str):
        return [verbatim_text(value)]
    # A number cell keeps only 15 digits.
    return [value if round(value, 4) == value else repr(value)]


def _time_text(time: dict[str, Any]) -> str:
    when = f" weeks {week_ranges(time['weeks'])}" if "weeks" in time else ""
    if "dates" in time:
        when = " dates " + ", ".join(" – ".join(dict.fromkeys(span.values())) for span in time["dates"])
    return f"{time['day']} {time['start']}-{time['end']}{when}"


def _in_cells(items: Iterable[str]) -> list[Cell]:
    cells = [""]
    for item in items:
        if len(cells[-1]) + len(item) > _LONGEST_CELL:
            cells.append("")
        cells[-1] += f"; {item}" if cells[-1] else item
    return [cell or _NOTHING for cell in cells]


def is_rules_sheet(grid: Grid) -> bool:
    headers = {_HEADERS.get(fold(cell)) for cell in next(filter(None, grid.rows), ())} - {None}
    return "Effect" in headers and len(headers) > 1


def read_rules_sheet(grid: Grid) -> tuple[OfficeRule, ...]:
    """Or `BadInput` with every fault. No row or column is passed over, since a rule would then bind others."""
    (_first, headers), *rows = ((number, row) for number, row in enumerate(grid.rows, grid.first_row) if any(row))
    if len(rows) > limits.RULES:
        raise BadInput(Issue(limits.too_many("rules"), grid.file, grid.sheet))
    rules, faults = [], []
    for number, row in rows:
        try:
            rules.append(_rule(headers, row))
        except BadInput as error:
            faults += [replace(issue, file=grid.file, sheet=grid.sheet, row=number, item="") for issue in error.issues]
    if faults:
        raise BadInput(faults)
    return tuple(rules)


def _rule(headers: Row, row: Row) -> OfficeRule:
    cells, faults = defaultdict(list), []
    for position, cell in enumerate(row):
        header = headers[position] if position < len(headers) else ""
        if cell and fold(header) in _HEADERS:
            cells[_HEADERS[fold(header)]].append(cell)
        elif cell:
            faults.append(Issue(_("rules have no such column. Mend its name, or delete it."), column=header))
    given: dict[str, Any] = {}
    for header in (header for header in _KEYS if header in cells):
        group, _point, key = _KEYS[header].rpartition(".")
        try:
            read: Callable[[str], Any] = _names if group else _READERS.get(key, values.verbatim)
            (given.setdefault(group, {}) if group else given)[key] = read(values.checked("; ".join(cells[header])))
        except Unreadable as error:
            faults.append(Issue(str(error), column=header))
    if faults:
        raise BadInput(faults)
    try:
        return rule_from_json(given)
    except BadInput as error:
        header_of = {key: header for header, key in _KEYS.items()} | {"rooms": "Rooms"}
        raise BadInput(
            replace(issue, column="During" if issue.item else header_of.get(issue.column, "")) for issue in error.issues
        ) from None


def _names(cell: str) -> list[str]:
    return [] if cell == _NOTHING else list(values.verbatim_items(cell))


def _times(cell: str) -> list[dict[str, Any]]:
    found = []
    for text in () if cell == _NOTHING else filter(None, map(str.strip, re.split("[;\n]", cell))):
        if not (match := _TIME.fullmatch(text)):
            message = _('cannot read %(value)s. Write it as in "mon 08:00-13:00; tue 08:00-10:00 weeks 1-7".')
            raise Unreadable(message % {"value": quoted(text)})
        weeks = values.weeks(match[4] or "")
        found.append({"day": match[1], "start": match[2], "end": match[3], "weeks": weeks and sorted(weeks)})
        if match[5]:
            found[-1]["dates"] = write_dates(dates.read_full_dates(match[5]))
    return found


def _number(cell: str) -> float | str:
    """What is not plainly a number is left for the rule's own check to refuse."""
    text = re.sub(r",(?=\d{1,2}$)", ".", cell)
    return float(text) if _EXACT_NUMBER.fullmatch(text) else cell


_READERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("cost", "at_least", "at_most", "minutes"), _number),
    "during": _times,
    "active": values.flag,
    "evidence": lambda cell: re.findall(r"\d+", cell),
}
