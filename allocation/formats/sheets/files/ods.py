"""OpenDocument spreadsheets (.ods, and .fods, which is the same unpacked), streamed within the limits."""

import re
import zipfile
from datetime import datetime
from functools import cache

from allocation.formats import limits
from allocation.formats.sheets.files import shown
from allocation.formats.sheets.files.building import Book, has_password, not_a_spreadsheet, opening
from allocation.formats.sheets.files.grid import NOT_CALCULATED, Budget, Grid
from allocation.formats.sheets.files.ods_styles import Styles
from allocation.formats.sheets.files.xml_parts import Part, check_unpacked_size, local, positive

_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_CELLS = ("table-cell", "covered-table-cell")
_BREAKS = {"line-break": "\n", "s": " ", "tab": " "}
_VALUES = {"float": "value", "percentage": "value", "currency": "value", "date": "date-value", "time": "time-value"}


def read_ods(archive: zipfile.ZipFile, file: str, budget: Budget) -> list[Grid]:
    check_unpacked_size(archive, file)
    names = archive.namelist()
    if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise has_password(file)
    book, styles = Book(file, budget), Styles()
    if "styles.xml" in names:
        _Document(book, styles).read(archive.read("styles.xml"))
    return _Document(book, styles).grids(archive.read("content.xml"))


def read_flat_ods(text: str, file: str, budget: Budget) -> list[Grid]:
    with opening(file):
        return _Document(Book(file, budget), Styles()).grids(text)


class _Document(Part):
    def __init__(self, book: Book, styles: Styles) -> None:
        super().__init__(book.file, 4 * limits.CELLS)
        self.book, self.styles, self.text_of = book, styles, cache(_text_of)
        self.in_sheets = False
        self.sheet_depth = self.cell_depth = self.skipped_depth = self.paragraphs = 0
        self.number = self.column = self.columns = 0
        self.row: dict[str, str] = {}
        self.cell: dict[str, str] = {}
        self.column_styles: list[str] = []
        self.merged: list[tuple[int, int, int, int]] = []
        self.pieces: list[str] = []

    def grids(self, xml: bytes | str) -> list[Grid]:
        self.read(xml)
        if not self.in_sheets:
            raise not_a_spreadsheet(self.file)
        return self.book.grids

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        Part.start(self, tag, attributes)
        name = tag.rpartition(":")[2]
        if self.skipped_depth:
            return
        if self.cell_depth:
            self._start_in_cell(name, attributes)
        elif not self.in_sheets:
            self.in_sheets = name == "spreadsheet"
            self.pieces.clear()
            self.parser.CharacterDataHandler = None if self.in_sheets else self.pieces.append
            self.styles.start(name, local(attributes))
        elif self.sheet_depth:
            self._start_in_sheet(name, local(attributes))
        elif name == "table":
            about = local(attributes)
            self.book.add_sheet(about.get("name", ""), hidden=about.get("style-name") in self.styles.hidden_sheets)
            self.sheet_depth, self.number, self.columns, self.column_styles = self.depth, 1, 0, []
        else:
            self.skipped_depth = self.depth

    def _start_in_sheet(self, name: str, attributes: dict[str, str]) -> None:
        if name in _CELLS:
            self.cell, self.cell_depth, self.paragraphs = attributes, self.depth, 0
            self.pieces.clear()
            if name == "covered-table-cell":  # What a merged cell covers is not shown.
                self.column += positive(attributes, "number-columns-repeated")
                self.cell_depth, self.skipped_depth = 0, self.depth
        elif name == "table-row":
            self.row, self.column = attributes, 0
        elif name == "table-column":
            times = positive(attributes, "number-columns-repeated")
            room = limits.COLUMNS - len(self.column_styles)
            self.column_styles += [attributes.get("default-cell-style-name", "")] * min(times, room)
            if attributes.get("visibility", "visible") != "visible":
                self.book.hide_columns(self.columns, self.columns + times - 1)
            self.columns += times
        elif name == "shapes":
            self.skipped_depth = self.depth

    def _start_in_cell(self, name: str, attributes: dict[str, str]) -> None:
        if self.depth > self.cell_depth + 1:
            times = min(positive(local(attributes), "c"), 20) if name == "s" else 1
            self.pieces.append(_BREAKS.get(name, "") * times)
        elif name in ("p", "h"):
            self.pieces.append("\n" if self.paragraphs else "")
            self.paragraphs += 1
            self.parser.CharacterDataHandler = self.pieces.append
        else:  # A comment or a drawing.
            self.skipped_depth = self.depth

    def end(self, tag: str) -> None:
        depth = self.depth
        self.depth -= 1
        if self.skipped_depth:
            self.skipped_depth = 0 if depth == self.skipped_depth else self.skipped_depth
        elif not self.in_sheets:
            self.styles.end(tag.rpartition(":")[2], "".join(self.pieces))
            self.pieces.clear()
        elif depth == self.cell_depth:
            self._end_cell()
        elif self.cell_depth:
            if depth == self.cell_depth + 1:
                self.parser.CharacterDataHandler = None
        elif depth == self.sheet_depth:
            self.book.merge_all(self.merged, self.number - 1)
            self.sheet_depth = 0
        elif self.sheet_depth and tag.endswith("table-row"):
            times = positive(self.row, "number-rows-repeated")
            self.book.end_row(self.number, hidden=self.row.get("visibility", "visible") != "visible", times=times)
            self.number += times

    def _end_cell(self) -> None:
        cell, column, self.cell_depth = self.cell, self.column, 0
        times = positive(cell, "number-columns-repeated")
        self.column += times
        kind = cell.get("value-type", "")
        if not (kind or self.pieces or "formula" in cell):
            return
        stored = cell.get(_VALUES.get(kind, "boolean-value"), "")
        written = "" if stored else "".join(self.pieces) or cell.get("string-value", "")
        if not (kind or self.paragraphs):
            self.book.put(column, NOT_CALCULATED, times)
        elif "style-name" in cell or "default-cell-style-name" in self.row:
            style = cell.get("style-name") or self.row.get("default-cell-style-name", "")
            text = self.text_of(kind, stored, written, self.styles.number_format(style))
            self.book.put(column, text, times, struck=style in self.styles.struck)
        elif stored or written:  # Equal cells are stored once, though their columns may show them differently.
            for index in range(column, column + times):
                style = self.column_styles[index] if index < len(self.column_styles) else ""
                text = self.text_of(kind, stored, written, self.styles.number_format(style))
                if not text:
                    break
                self.book.put(index, text, struck=style in self.styles.struck)
        down, across = positive(cell, "number-rows-spanned"), positive(cell, "number-columns-spanned")
        if down > 1 or across > 1:
            repeats = positive(self.row, "number-rows-repeated")
            self.book.budget.spend(self.file, 20 * repeats, 0)
            tops = range(self.number, self.number + repeats)
            self.merged += [(top, column, top + down - 1, column + across - 1) for top in tops]


def _text_of(kind: str, stored: str, written: str, number_format: str) -> str:
    if not stored:
        return shown.shown_text(written, number_format)
    if kind == "date":
        return shown.shown_moment(shown.serial_of(datetime.fromisoformat(stored)), number_format)
    if kind == "time":
        if not (parts := _DURATION.fullmatch(stored)):
            return "#VALUE!"
        days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
        serial = days + (hours + (minutes + seconds / 60) / 60) / 24
        return shown.shown_moment(-serial if parts[1] else serial, number_format)
    if kind in _VALUES:
        return shown.shown_number(float(stored), number_format)
    return "TRUE" if stored == "true" else "FALSE"
