"""Excel 2003's XML workbooks, which report writers still make and often name .xls."""

from datetime import datetime
from functools import cache

from allocation.formats import limits
from allocation.formats.sheets.files import shown
from allocation.formats.sheets.files.building import Book, opening
from allocation.formats.sheets.files.grid import NOT_CALCULATED, Budget, Grid
from allocation.formats.sheets.files.xml_parts import Part, local, positive

_NAMED_FORMATS = {
    **dict.fromkeys(("General Date", "Long Date", "Medium Date", "Short Date"), shown.DATE_FORMAT),
    **dict.fromkeys(("Long Time", "Medium Time", "Short Time"), "h:mm"),
    **dict.fromkeys(("Fixed", "Standard", "Currency", "Euro Currency"), "0.00"),
    **dict.fromkeys(("General Number", "Scientific", "Yes/No", "True/False", "On/Off"), ""),
    "Percent": "0.00%",
}


def read_excel_xml(text: str, file: str, budget: Budget) -> list[Grid]:
    book = Book(file, budget)
    with opening(file):
        _Workbook(book).read(text)
    return book.grids


class _Workbook(Part):
    """Sheets are at depth 2, rows and columns at 4, cells at 5 and their data at 6."""

    def __init__(self, book: Book) -> None:
        super().__init__(book.file, 4 * limits.CELLS)
        self.book, self.text_of = book, cache(_text_of)
        self.formats: dict[str, str] = {}
        self.struck: set[str] = set()
        self.style = self.kind = ""
        self.number = self.column = self.columns = 0
        self.row: dict[str, str] = {}
        self.cell: dict[str, str] = {}
        self.column_styles: dict[int, str] = {}
        self.merged: list[tuple[int, int, int, int]] = []
        self.pieces: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        Part.start(self, tag, attributes)
        about = local(attributes)
        match self.depth, tag.rpartition(":")[2]:
            case 5, "Cell":
                self.cell, self.kind, self.column = about, "", positive(about, "Index", self.column + 1)
                self.pieces.clear()
            case (6, "Data") | (4, "Visible"):
                self.kind = about.get("Type", "String")
                self.pieces.clear()
                self.parser.CharacterDataHandler = self.pieces.append
            case 4, "Row":
                self.row, self.number, self.column = about, positive(about, "Index", self.number + 1), 0
            case 4, "Column":
                self._add_columns(about)
            case 2, "Worksheet":
                self.book.add_sheet(about.get("Name", ""))
                self.number, self.columns, self.column_styles = 0, 0, {}
            case 3, "Style":
                self.style = about.get("ID", "")
                self.formats[self.style] = self.formats.get(about.get("Parent", ""), "")
            case 4, "Font" if about.get("StrikeThrough") == "1":
                self.struck.add(self.style)
            case 4, "NumberFormat":
                code = about.get("Format", "")
                self.formats[self.style] = _NAMED_FORMATS.get(code, code)

    def _add_columns(self, about: dict[str, str]) -> None:
        first = positive(about, "Index", self.columns + 1)
        self.columns = first + _further(about, "Span")
        styled = range(first, min(self.columns, limits.NAMED_COLUMNS) + 1)
        self.book.budget.spend(self.file, len(styled), 0)
        self.column_styles |= dict.fromkeys(styled, about.get("StyleID", ""))
        if about.get("Hidden") == "1":
            self.book.hide_columns(first - 1, self.columns - 1)

    def end(self, tag: str) -> None:
        match self.depth, tag.rpartition(":")[2]:
            case 6, "Data":
                self.parser.CharacterDataHandler = None
            case 5, "Cell":
                self._end_cell()
            case 4, "Row":
                self.book.end_row(self.number, hidden=self.row.get("Hidden") == "1")
                self.number += _further(self.row, "Span")
            case 4, "Visible":
                self.parser.CharacterDataHandler = None
                self.book.grid.hidden = "Hidden" in "".join(self.pieces)
            case 2, "Worksheet":
                self.book.merge_all(self.merged, self.number)
        self.depth -= 1

    def _end_cell(self) -> None:
        cell, left = self.cell, self.column - 1
        style = cell.get("StyleID") or self.row.get("StyleID") or self.column_styles.get(self.column, "")
        if self.kind:
            text = self.text_of(self.kind, "".join(self.pieces), self.formats.get(style, ""))
            self.book.put(left, text, struck=style in self.struck)
        elif "Formula" in cell:
            self.book.put(left, NOT_CALCULATED)
        down, across = _further(cell, "MergeDown"), _further(cell, "MergeAcross")
        if down or across:
            self.merged.append((self.number, left, self.number + down, left + across))
        self.column += across


def _further(attributes: dict[str, str], name: str) -> int:
    return max(int(attributes.get(name, 0)), 0)


def _text_of(kind: str, stored: str, number_format: str) -> str:
    try:
        if kind == "Number":
            return shown.shown_number(float(stored), number_format)
        if kind == "DateTime":
            serial = shown.serial_of(datetime.fromisoformat(stored.strip()))
            # Excel counts a 29 February 1900, and so writes the days before it one later than others do.
            return shown.shown_moment(serial - 1 if 1 <= serial < 61 else serial, number_format)
    except ValueError:
        pass  # Report writers give a column one type, whatever its cells hold.
    if kind == "Boolean":
        return "TRUE" if stored.strip() == "1" else "FALSE"
    return shown.shown_text(stored, number_format)
