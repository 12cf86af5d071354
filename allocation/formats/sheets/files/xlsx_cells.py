"""An xlsx workbook's stored cell values as the text that they stand for."""

from datetime import date, datetime, time, timedelta
from typing import Any

from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.utils.datetime import from_ISO8601

from allocation.formats.sheets.files import shown


class CellTexts(dict[tuple[str, str, str], str]):
    """By a cell's type, style and stored value. Cells repeat a great deal, so each is worked out once."""

    def __init__(self, workbook: Any, strings: list[str]) -> None:
        self.strings, self.first_day = strings, shown.DAYS_TO_1904 if workbook.epoch.year == 1904 else 0
        own = dict(enumerate(workbook._number_formats, BUILTIN_FORMATS_MAX_SIZE)) | BUILTIN_FORMATS
        self.formats = {
            str(index): own.get(style.numFmtId) or shown.regional_format(style.numFmtId)
            for index, style in enumerate(workbook._cell_styles)
        }
        fonts = {index for index, font in enumerate(workbook._fonts) if font.strike}
        self.struck_styles = {str(index) for index, style in enumerate(workbook._cell_styles) if style.fontId in fonts}

    def __missing__(self, cell: tuple[str, str, str]) -> str:
        kind, style, value = cell
        number_format = self.formats.get(style, "")
        if kind == "n":
            text = shown.shown_number(int(value) if value.isdigit() else float(value), number_format, self.first_day)
        elif kind == "b":
            text = "TRUE" if value.strip() in ("1", "true") else "FALSE"
        elif kind == "d":
            text = shown.shown_moment(_serial(from_ISO8601(value) or time()), number_format)
        else:
            text = shown.shown_text(shown.unescaped(self.strings[int(value)] if kind == "s" else value), number_format)
        self[cell] = text
        return text


def _serial(value: date | time | timedelta) -> float:
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, timedelta):
        return value / timedelta(1)
    return shown.serial_of(value if isinstance(value, datetime) else datetime.combine(value, time()))
