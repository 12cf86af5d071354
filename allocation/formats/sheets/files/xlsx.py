"""Excel workbooks, read within the limits.

openpyxl reads the list of sheets and the styles. The strings and the sheets themselves are streamed here, which is
three times as fast, and also finds merged cells and formulas that were never calculated.
"""

import io
import warnings
import zipfile
from functools import lru_cache
from typing import IO, Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.xml.constants import REL_NS, SHARED_STRINGS, SHEET_MAIN_NS

from allocation.formats import limits
from allocation.formats.errors import BadInput, Issue
from allocation.formats.sheets.files.building import Book, opening
from allocation.formats.sheets.files.grid import NOT_CALCULATED, Budget, Grid, tidy, trimmed
from allocation.formats.sheets.files.shown import unescaped
from allocation.formats.sheets.files.xlsx_cells import CellTexts
from allocation.formats.sheets.files.xml_parts import Part, check_unpacked_size
from solvers.text import gettext as _

_ELEMENTS_HELD_WHOLE = 2_000_000
_NEVER_HELD_WHOLE = ("sharedStrings", "calcChain", "pivotCache", "externalLink")
_STRICT_NAMES = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": SHEET_MAIN_NS.encode(),
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": REL_NS.encode(),
}
_TRUE = ("1", "true")


class _Archive(zipfile.ZipFile):
    """Shows openpyxl a Strict workbook's parts under the names that it knows."""

    def open(self, name: Any, *more: Any, **named: Any) -> IO[bytes]:
        with super().open(name, *more, **named) as part:
            xml = part.read()
        for strict, usual in _STRICT_NAMES.items():
            xml = xml.replace(strict, usual)
        return io.BytesIO(xml)


def open_workbook(data: bytes) -> Any:
    """An openpyxl reader that has read the list of sheets."""
    reader = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
    reader.archive = _Archive(io.BytesIO(data))
    reader.read_manifest()
    reader.read_workbook()
    return reader


def read_xlsx(data: bytes, file: str, budget: Budget) -> list[Grid]:
    with opening(file), zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl warns of every feature that it does not keep.
        _check_parts(archive, file)
        reader = open_workbook(data)
        apply_stylesheet(reader.archive, reader.wb)
        sheets = [(sheet, link.target) for sheet, link in reader.parser.find_sheets() if "worksheet" in link.Type]
        if len(sheets) > limits.SHEETS:
            raise BadInput(Issue(limits.too_many("sheets"), file))
        strings = _Strings(file)
        if listed := reader.package.find(SHARED_STRINGS):
            strings.read(archive.read(listed.PartName[1:]))
        book, texts = Book(file, budget), CellTexts(reader.wb, strings.found)
        for sheet, part in sheets:
            book.add_sheet(sheet.name, hidden=sheet.state != "visible")
            _Sheet(book, texts, strings.unstruck).read_sheet(archive.read(part))
        return book.grids


def _check_parts(archive: zipfile.ZipFile, file: str) -> None:
    names = archive.namelist()
    if "xl/workbook.bin" in names or "[Content_Types].xml" not in names:
        raise BadInput(Issue(_("this kind of file cannot be read. Save it as .xlsx or CSV."), file))
    check_unpacked_size(archive, file)
    for name in dict.fromkeys(names):
        is_read_here = "worksheets/" in name or name == "xl/sharedStrings.xml"
        if name.endswith(".rels") or (name.endswith(".xml") and not is_read_here):
            streamed = any(word in name for word in _NEVER_HELD_WHOLE)
            Part(file, limits.CELLS if streamed else _ELEMENTS_HELD_WHOLE).read(archive.read(name))


class _Runs:
    """The runs of one text, each of which has a font of its own."""

    def __init__(self) -> None:
        self.is_struck: dict[int, bool] = {}

    def start(self, name: str, attributes: dict[str, str], position: int) -> None:
        """`position` counts the pieces of text so far."""
        if name in ("r", "strike"):
            self.is_struck[position] = name == "strike" and attributes.get("val", "1") in _TRUE

    def unstruck(self, pieces: list[str]) -> str | None:
        """None if no run is struck through. It is then ready for the next text."""
        runs, self.is_struck = self.is_struck, {}
        if not any(runs.values()):
            return None
        kept, is_struck = [], False
        for position, piece in enumerate(pieces):
            is_struck = runs.get(position, is_struck)
            kept.append("" if is_struck else piece)
        return tidy(unescaped("".join(kept)))


class _Strings(Part):
    """The texts that cells share, with their escapes as they are: openpyxl would undo some and not others.

    `unstruck` has what is left of each that is struck through in parts, by its position as cells write it.
    """

    def __init__(self, file: str) -> None:
        super().__init__(file, limits.CELLS)
        self.found: list[str] = []
        self.unstruck: dict[str, str] = {}
        self.pieces: list[str] = []
        self.runs = _Runs()
        self.in_pronunciation = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        Part.start(self, tag, attributes)
        name = tag.rpartition(":")[2]
        if self.depth == 3:
            self.in_pronunciation = name == "rPh"
        if name == "t" and not self.in_pronunciation:
            self.parser.CharacterDataHandler = self.pieces.append
        else:
            self.runs.start(name, attributes, len(self.pieces))

    def end(self, tag: str) -> None:
        self.depth -= 1
        self.parser.CharacterDataHandler = None
        if self.depth == 1:
            if (rest := self.runs.unstruck(self.pieces)) is not None:
                self.unstruck[str(len(self.found))] = rest
            self.found.append("".join(self.pieces))
            self.pieces.clear()


class _Sheet(Part):
    """Rows are at depth 3, cells at 4, and their values and formulas below that."""

    def __init__(self, book: Book, texts: CellTexts, unstruck: dict[str, str]) -> None:
        super().__init__(book.file, 4 * limits.CELLS + _ELEMENTS_HELD_WHOLE)
        self.book, self.grid, self.texts, self.budget = book, book.grid, texts, book.budget
        self.in_data = self.has_formula = self.in_pronunciation = False
        self.cells: list[str] = []
        self.cell: dict[str, str] = {}
        self.column = 0
        self.unstruck, self.runs = unstruck, _Runs()
        self.pieces: list[str] = []

    def read_sheet(self, xml: bytes) -> None:
        if xml.count(b"</c></row>") > limits.ROWS:
            raise BadInput(Issue(limits.too_many("rows"), self.file))
        self.read(xml)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        Part.start(self, tag, attributes)
        name, depth = tag.rpartition(":")[2], self.depth
        if depth == 2:
            self.in_data = name == "sheetData"
        elif not self.in_data:
            if name == "mergeCell":
                left, top, right, bottom = (corner or 1 for corner in range_boundaries(attributes["ref"]))
                self.book.merge(top, left - 1, bottom, right - 1)
            elif name == "col" and attributes.get("hidden") in _TRUE:
                self.book.hide_columns(int(attributes["min"]) - 1, int(attributes["max"]) - 1)
        elif depth == 4:
            self.cell, self.has_formula = attributes, False
        elif name in ("v", "t") and not self.in_pronunciation:
            self.parser.CharacterDataHandler = self.pieces.append
        elif depth == 3:
            self.book.reach(max(int(attributes.get("r", 0)) - 1, len(self.grid.rows)))
            if attributes.get("hidden") in _TRUE:
                self.grid.hidden_rows.add(len(self.grid.rows) + 1)
        else:
            self.has_formula |= name == "f"
            self.in_pronunciation |= name == "rPh"
            self.runs.start(name, attributes, len(self.pieces))

    def end(self, tag: str) -> None:
        self.depth -= 1
        if self.depth > 3:
            self.parser.CharacterDataHandler = None
        elif self.in_data and self.depth == 3:
            self._end_cell()
        elif self.in_data and self.depth == 2:
            row = trimmed(self.cells)
            self.grid.rows.append(row)
            self.budget.spend(self.file, len(row), bool(row))
            self.cells, self.column = [], 0

    def _end_cell(self) -> None:
        cell, cells = self.cell, self.cells
        self.column = _column(cell["r"].rstrip("0123456789")) if "r" in cell else self.column + 1
        self.in_pronunciation = False
        if self.pieces:
            kind, style, value = cell.get("t", "n"), cell.get("s", "0"), "".join(self.pieces)
            text = self.texts[kind, style, value]
            if self.runs.is_struck or self.unstruck or style in self.texts.struck_styles:
                rest = self.unstruck.get(value) if kind == "s" else self.runs.unstruck(self.pieces)
                if text and rest != text and (rest is not None or style in self.texts.struck_styles):
                    self.grid.struck[len(self.grid.rows) + 1, self.column - 1] = rest or ""
            self.pieces.clear()
        elif self.has_formula and cell.get("t") != "str":
            text = NOT_CALCULATED
        else:
            return
        if self.column > limits.COLUMNS:
            raise BadInput(Issue(limits.too_many("columns"), self.file))
        cells += [""] * (self.column - len(cells))
        cells[self.column - 1] = text


_column = lru_cache(maxsize=20_000)(column_index_from_string)
