"""A workbook's stored cell values as the text that they stand for."""

import re
from datetime import date, datetime, time, timedelta
from typing import Any

from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import from_excel, from_ISO8601

from allocation.formats.sheets.files.grid import Number, tidy
from solvers.times import clock

_FIXED_DIGITS = re.compile(r"(0+)(?:\.(0+))?")


class CellTexts(dict[tuple[str, str, str], str]):
    """By a cell's type, style and stored value. Cells repeat a great deal, so each is worked out once."""

    def __init__(self, workbook: Any, strings: list[str]) -> None:
        self.strings, self.epoch = strings, workbook.epoch
        own = dict(enumerate(workbook._number_formats, BUILTIN_FORMATS_MAX_SIZE)) | BUILTIN_FORMATS
        self.formats = {str(index): own.get(style.numFmtId, "") for index, style in enumerate(workbook._cell_styles)}

    def __missing__(self, cell: tuple[str, str, str]) -> str:
        kind, style, value = cell
        if kind == "n":
            text = self._numeric(value, self.formats.get(style, ""))
        elif kind == "b":
            text = "TRUE" if value.strip() in ("1", "true") else "FALSE"
        elif kind == "d":
            text = _moment(from_ISO8601(value) or time())
        else:
            text = tidy(self.strings[int(value)] if kind == "s" else value)
        self[cell] = text
        return text

    def _numeric(self, stored: str, number_format: str) -> str:
        value = int(stored) if stored.isdigit() else float(stored)
        if is_date_format(number_format):
            try:
                return _moment(from_excel(value, self.epoch, timedelta=is_timedelta_format(number_format)))
            except (OverflowError, ValueError):
                return "#VALUE!"
        return _number(value, number_format)


def _number(value: float, number_format: str) -> str:
    """As the sheet shows it where that adds zeros, since room 007 or 2.10 is a code and not a quantity."""
    shown = _FIXED_DIGITS.fullmatch(number_format or "")
    if isinstance(value, int) or value.is_integer():
        return str(int(value)).zfill(len(shown[1]) if shown else 0)
    if shown and shown[2] and round(value, len(shown[2])) == value:
        return Number(f"{value:.{len(shown[2])}f}")
    return Number(repr(value))


def _moment(value: date | time | timedelta) -> str:
    if isinstance(value, timedelta):
        return clock(round(value.total_seconds() / 60))
    if isinstance(value, time):
        return clock(round(value.hour * 60 + value.minute + value.second / 60))
    if not isinstance(value, datetime):
        return value.isoformat()
    if value.year <= 1904:  # A time of day that was stored on the workbook's first date.
        return "24:00" if value.time() == time() else _moment(value.time())
    return value.date().isoformat() + ("" if value.time() == time() else f" {_moment(value.time())}")
