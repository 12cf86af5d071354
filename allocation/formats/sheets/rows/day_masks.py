"""Days given by their place in the cell, as in "-T-T---" and "YNYNYNN"."""

import re
from collections.abc import Collection

from allocation.formats.errors import quoted
from allocation.formats.sheets.columns.table import Table
from allocation.formats.sheets.rows.report import Report
from solvers.text import gettext as _
from solvers.times import DAYS, day_name

_MASK = re.compile(r"[A-Z._-]{7}|[A-Z._-]{5}|[01]{7}")
_TICKS_ONLY = re.compile(r"[YXN01._-]+")
_LETTERS = ("M", "T", "W", "TRH", "F", "SA", "SU")
_SUNDAY = 6


def spell_out_masks(table: Table, report: Report) -> None:
    for column in table.all("days"):
        masks = [text for text in column.values if _MASK.fullmatch(text)]
        if len(masks) < 0.9 * len(column.values) or not any(_has_gaps(mask) for mask in masks):
            continue
        fitting = [first for first in (0, _SUNDAY) if all(_days(mask, first) is not None for mask in masks)]
        if fitting:
            first = fitting[0] if len(fitting) == 1 or len(masks[0]) == 5 else _ask(masks, report)
            words = {mask: " ".join(DAYS[day] for day in _days(mask, first) or ()) for mask in masks}
            table.respell(column, words)


def _has_gaps(mask: str) -> bool:
    """Not "M-W-F", whose dashes may only part its days."""
    return bool(_TICKS_ONLY.fullmatch(mask) or re.search(r"^[._-]|[._-]$|[._-]{2}", mask))


def _days(mask: str, first: int) -> list[int] | None:
    """None if a letter is not its place's."""
    marked = [((first + place) % 7, mark) for place, mark in enumerate(mask) if mark not in "N0._-"]
    return [day for day, _mark in marked] if all(mark in "YX1" + _LETTERS[day] for day, mark in marked) else None


def _ask(masks: Collection[str], report: Report) -> int:
    text = _("In days such as %(value)s, which day has the first place?") % {"value": quoted(min(masks))}
    return _SUNDAY if report.ask("first_place", text, {"mon": day_name(0), "sun": day_name(_SUNDAY)}) == "sun" else 0
