"""A file or a sheet as rows of text, before anything is known about its meaning."""

import unicodedata
from dataclasses import dataclass, field

from allocation.formats import limits
from allocation.formats.errors import BadInput, Issue
from allocation.formats.lazy_pattern import lazy_pattern

Row = tuple[str, ...]
NOT_CALCULATED = "#FORMULA!"
"""Stands for a formula whose value was never stored."""

_INVISIBLE = lazy_pattern("\x1b\\[[0-9;]*m|[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\xad]|_x000D_")
_SPACES = lazy_pattern("[\t\xa0\u2000-\u200a\u202f\u3000]")
_LINE_END = lazy_pattern("\r\n?|[\x0b\x0c\x85\u2028\u2029]")
_KEPT_AS_TEXT = lazy_pattern(r"""="([^"]*)"|'(\d+)""")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


class Number(str):
    """A workbook's number cell, whose point is certainly a decimal point.

    The text is what the sheet shows, such as "30 seats". `figure` is the number in that, and `value` the one stored.
    """

    value: float | None = None
    figure: float | None = None
    number_format: str = ""


@dataclass(frozen=True, slots=True)
class Source:
    name: str
    data: bytes


@dataclass(slots=True)
class Grid:
    """`rows[0]` is the spreadsheet's row `first_row`. `part` counts the tables that lie above this one in its sheet.

    `spans` holds the cells merged sideways, as (row number, first column, last column). `hidden_rows` holds row
    numbers, and `hidden_columns` indexes. In a list that was unfolded from a drawn timetable, `drawn_at` gives the
    sheet's row number and column for each of the list's row numbers. `struck` has the cells with text that is struck
    through, by row number and column, each with the rest of its text. `text_before` has a web page's lines of text,
    by the row that follows them. The rows of a grid that `is_reshaped` are no longer the file's own.
    """

    file: str
    sheet: str
    rows: list[Row]
    first_row: int = 1
    part: int = 0
    hidden: bool = False
    is_ours: bool = False
    spans: list[tuple[int, int, int]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    drawn_at: dict[int, tuple[int, int]] = field(default_factory=dict)
    struck: dict[tuple[int, int], str] = field(default_factory=dict)
    text_before: dict[int, list[str]] = field(default_factory=dict)
    is_reshaped: bool = False


class Budget:
    """Counts rows and cells over all the files of one import, and refuses as soon as a limit is passed."""

    def __init__(self) -> None:
        self.rows = self.cells = 0

    @property
    def is_spent(self) -> bool:
        return self.rows > limits.ROWS or self.cells > limits.CELLS

    def spend(self, file: str, width: int, rows: int = 1) -> None:
        self.rows += rows
        self.cells += width
        if self.is_spent:
            raise BadInput(Issue(limits.too_many("rows" if self.rows > limits.ROWS else "cells"), file))


def tidy(text: str) -> str:
    """The cell without what nobody sees or means: stray spaces, invisible marks, and the ways to keep zeros."""
    if not (text.isascii() and text.isprintable()) or "_x000D_" in text:
        text = _LINE_END.sub("\n", _SPACES.sub(" ", _INVISIBLE.sub("", text)))
        text = unicodedata.normalize("NFC", text).translate(_FULL_WIDTH)
    text = text.strip(" \n\0")
    if kept := _KEPT_AS_TEXT.fullmatch(text):
        return (kept[1] or kept[2] or "").strip()
    return text


def trimmed(cells: list[str]) -> Row:
    while cells and not cells[-1]:
        cells.pop()
    return tuple(cells)


def column_letters(index: int) -> str:
    """A, B, … Z, AA, as a spreadsheet names its columns."""
    rounds, place = divmod(index, 26)
    letter = chr(ord("A") + place)
    return column_letters(rounds - 1) + letter if rounds else letter
