"""The Options sheet of the term workbook: the clock and the reports' targets, which no solver reads."""

import re
from collections.abc import Callable
from typing import Any

from allocation.formats.cells import Cell
from allocation.formats.errors import BadInput, Issue, Unreadable, quoted
from allocation.formats.limits import MOST_HOURS, MOST_PATTERNS
from allocation.formats.records import Options
from allocation.formats.sheets.files.grid import Grid
from allocation.formats.sheets.languages.words import fold
from solvers.text import gettext as _
from solvers.times import DAYS, MINUTES_PER_DAY, clock

TITLE = "Options"
_HEADER = ("Option", "Value")
_NONE = "none"
_PATTERN = re.compile(r"([a-z, ]+?) +(\d\d?):([0-5]\d) ?[-–] ?(\d\d?):([0-5]\d)")


def option_rows(options: Options) -> list[tuple[Cell, ...]]:
    """With the header."""
    written: dict[str, Callable[[Any], Cell]] = {
        "twelve_hour_clock": lambda is_twelve: 12 if is_twelve else 24,
        "prime_time": _pattern_text,
        "patterns": lambda patterns: "; ".join(map(_pattern_text, patterns)) or _NONE,
    }
    rows = ((label, written.get(key, float)(options[key])) for label, (key, _read) in _ROWS.items() if key in options)
    return [_HEADER, *rows]


def _pattern_text(pattern: dict[str, Any]) -> str:
    return f"{', '.join(DAYS[day] for day in pattern['days'])} {clock(pattern['start'])}-{clock(pattern['end'])}"


def is_options_sheet(grid: Grid) -> bool:
    return grid.sheet == TITLE and grid.rows[:1] == [_HEADER]


def read_options_sheet(grid: Grid) -> Options:
    """Or `BadInput` with every fault. An option with no row, or with an empty cell, is not stated."""
    known = {fold(label): row for label, row in _ROWS.items()}
    options, faults = {}, []
    for number, (label, value, *_rest) in enumerate(((*row, "", "") for row in grid.rows[1:]), grid.first_row + 1):
        if not value:
            continue
        try:
            if fold(label) not in known:
                raise Unreadable(_("this setting is not known."))
            key, read = known[fold(label)]
            options[key] = read(value)
        except Unreadable as error:
            faults.append(Issue(str(error), grid.file, grid.sheet, number))
    if faults:
        raise BadInput(faults)
    return options


def _unlike(cell: str, example: str) -> Unreadable:
    message = _("cannot read %(value)s. Write it as in %(example)s.")
    return Unreadable(message % {"value": quoted(cell), "example": quoted(example)})


def _is_twelve(cell: str) -> bool:
    if cell not in ("12", "24"):
        raise _unlike(cell, "12")
    return cell == "12"


def _number(cell: str, form: str, most: int) -> float:
    if not (re.fullmatch(form, cell) and 1 <= (number := float(cell.replace(",", "."))) <= most):
        message = _("cannot read %(value)s. Give a number from 1 to %(most)s.")
        raise Unreadable(message % {"value": quoted(cell), "most": most})
    return number


def _pattern(cell: str) -> dict[str, Any]:
    if found := _PATTERN.fullmatch(cell.strip().lower()):
        days = set(re.findall("[a-z]+", found[1]))
        start, end = (60 * int(found[at]) + int(found[at + 1]) for at in (2, 4))
        if days and days <= set(DAYS) and start < end <= MINUTES_PER_DAY:
            return {"days": sorted(map(DAYS.index, days)), "start": start, "end": end}
    raise _unlike(cell.strip(), "mon, wed, fri 09:00-09:50")


def _patterns(cell: str) -> list[dict[str, Any]]:
    parts = [] if fold(cell) == _NONE else list(filter(str.strip, cell.split(";")))
    if len(parts) > MOST_PATTERNS:
        raise Unreadable(_("List at most %(most)s patterns.") % {"most": MOST_PATTERNS})
    return list({_pattern_text(one): one for one in map(_pattern, parts)}.values())


_ROWS: dict[str, tuple[str, Callable[[str], Any]]] = {
    "Clock": ("twelve_hour_clock", _is_twelve),
    "Target hours a week": ("hours", lambda cell: _number(cell, r"[0-9]+([.,][0-9]+)?", MOST_HOURS)),
    "Target seat fill": ("fill", lambda cell: int(_number(cell, "[0-9]+", 100))),
    "Prime time": ("prime_time", _pattern),
    "Standard patterns": ("patterns", _patterns),
}
