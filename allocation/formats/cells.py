"""Writing CSV and xlsx files in which no cell can run as a formula."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from allocation.formats.progress import counted
from allocation.formats.xlsx_writer import LONGEST_TEXT, LONGEST_TITLE, Look, Sheet, Text, Value, write_sheets
from solvers.text import gettext as _

Cell = str | int | float | None
Row = Sequence[Cell | NDArray[np.float64]]
"""In a workbook, an array of numbers may fill the rest of a row."""

# A program that expects another separator starts a new cell inside ours, so those places are guarded too.
_FORMULA = re.compile(r"""(?:^|(?<=[,;\t\r\n]))(?=[ '"]{0,200}[=+\-@＝＋－＠])|^(?='*[\t\r])""")
_GUARD = re.compile(r"""(?:^|(?<=[,;\t\r\n]))'(?=[ '"]{0,200}[=+\-@＝＋－＠])|^'(?='*[\t\r])""")
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_SHEET_NAME = re.compile(r"[\\/*?:\[\]\0-\x1f]")
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_LIST_MARKS = re.compile(r'[,;|/\n"]')
_WIDEST_COLUMN = 45


def guard(text: str) -> str:
    """The text with an apostrophe before whatever a spreadsheet could take for a formula."""
    return _FORMULA.sub("'", text)


def unguard(text: str) -> str:
    return _GUARD.sub("", text) if "'" in text else text


def xml_safe(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)


def cell_text(text: str) -> str:
    """As a workbook stores it. Text that looks like one of Excel's escapes is itself escaped."""
    return _LIKE_AN_ESCAPE.sub("_x005F_", xml_safe(text))


def sheet_title(name: str) -> str:
    title = _LIKE_AN_ESCAPE.sub(" ", _NOT_IN_SHEET_NAME.sub(" ", xml_safe(name)))
    return cut_to(title, LONGEST_TITLE).strip("'") or "_"


def cut_to(text: str, length: int) -> str:
    """Excel counts in UTF-16, where an emoji is two characters."""
    if 2 * len(text) <= length:
        return text
    return text.encode("utf-16-le", "replace")[: 2 * length].decode("utf-16-le", "ignore")


def fits_a_cell(text: str) -> bool:
    return len(cut_to(text, LONGEST_TEXT)) == len(text)


def join_list(items: Iterable[str]) -> str:
    """Several names in one cell. One that holds a separator is quoted, so that it reads back whole."""
    return "; ".join('"' + item.replace('"', '""') + '"' if _LIST_MARKS.search(item) else item for item in items)


def write_csv(rows: Iterable[Sequence[Cell]], separator: str = ",") -> bytes:
    """UTF-8 with a byte-order mark, which is how Excel knows to keep the accents."""
    out = io.StringIO()
    writer = csv.writer(out, delimiter=separator)
    writer.writerows([guard(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return out.getvalue().encode("utf-8-sig")


def xlsx_cell(sheet: Any, value: Cell) -> Any:
    """An openpyxl cell for `sheet.append`, in which text stays text even when someone edits it."""
    from openpyxl.cell import WriteOnlyCell  # openpyxl is slow to load, and most commands never write a workbook.

    cell = WriteOnlyCell(sheet)
    set_xlsx_value(cell, value)
    return cell


def set_xlsx_value(cell: Any, value: Cell) -> None:
    if not isinstance(value, str):
        cell.value = value
    elif value:
        cell.value = cell_text(value)
        cell.data_type = "s"
        if _FORMULA.match(value):
            cell.quotePrefix = True


def xlsx_text(text: str, look: Look = Look.PLAIN) -> Text:
    shown = text if fits_a_cell(text) else cut_to(text, LONGEST_TEXT - 1) + "…"
    return Text(cell_text(shown), look, bool(_FORMULA.match(text)))


def xlsx_table(title: str, rows: Sequence[Row], *, margin: int = 2) -> Sheet:
    """A plain table with its header in the first row. `margin` widens each column."""
    # Days, times and rooms repeat all the way down.
    text = lru_cache(maxsize=2**12)(xlsx_text)

    def written() -> Iterator[list[Value]]:
        yield [xlsx_text(name, Look.BOLD) if isinstance(name, str) else name for name in rows[0]]
        for row in counted(_("Writing the sheet “%(name)s”…") % {"name": title}, rows[1:]):
            yield [(text(cell) if cell else None) if isinstance(cell, str) else cell for cell in row]

    widths = [8] * max(map(len, rows))
    for row in rows[:200]:
        for column, cell in enumerate(row):
            if isinstance(cell, str):
                widths[column] = max(widths[column], len(cell))
    return Sheet(sheet_title(title), written(), len(rows), [min(width + margin, _WIDEST_COLUMN) for width in widths])


def write_xlsx(sheets: Mapping[str, Sequence[Row]]) -> bytes:
    """A workbook of plain tables, each with its header in the first row."""
    return write_sheets(xlsx_table(title, rows) for title, rows in sheets.items())
