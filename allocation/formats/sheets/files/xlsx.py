"""Excel workbooks, read within the limits.

openpyxl reads the list of sheets, the styles and the shared strings. The sheets themselves are streamed here, which is
three times as fast, and also finds merged cells and formulas that were never calculated.
"""

import io
import warnings
import zipfile
from functools import lru_cache
from xml.parsers import expat

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.cell import column_index_from_string, range_boundaries

from allocation.formats import limits
from allocation.formats.errors import BadInput, Issue
from allocation.formats.sheets.files.grid import NOT_CALCULATED, Budget, Grid, tidy, trimmed
from allocation.formats.sheets.files.xlsx_cells import CellTexts
from solvers.text import gettext as _

_LAST_ROW = 1_048_576
_ELEMENTS_HELD_WHOLE = 2_000_000
_NEVER_HELD_WHOLE = ("sharedStrings", "calcChain", "pivotCache", "externalLink")


def read_xlsx(data: bytes, file: str, budget: Budget) -> list[Grid]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of every feature that it does not keep.
            _check_parts(archive, file)
            reader = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
            reader.read_manifest()
            reader.read_strings()
            reader.read_workbook()
            apply_stylesheet(archive, reader.wb)
            sheets = [(sheet, link.target) for sheet, link in reader.parser.find_sheets() if "worksheet" in link.Type]
            if len(sheets) > limits.SHEETS:
                raise BadInput(Issue(limits.too_many("sheets"), file))
            texts = CellTexts(reader.wb, reader.shared_strings)
            grids = [Grid(file, tidy(sheet.name), [], hidden=sheet.state != "visible") for sheet, _part in sheets]
            for grid, (_sheet, part) in zip(grids, sheets, strict=True):
                _Sheet(grid, texts, budget).read(archive.read(part))
            return grids
    except BadInput:
        raise
    except Exception as error:  # A damaged archive makes zipfile and openpyxl raise almost anything.
        message = _("it is damaged or is not an Excel workbook. Open it and save it again as .xlsx or CSV.")
        raise BadInput(Issue(message, file)) from error


def _check_parts(archive: zipfile.ZipFile, file: str) -> None:
    names = archive.namelist()
    if "content.xml" in names or "xl/workbook.bin" in names or "[Content_Types].xml" not in names:
        raise BadInput(Issue(_("this kind of file cannot be read. Save it as .xlsx or CSV."), file))
    if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
        message = _("it unpacks to more than %(most)s MB, which is the limit. Remove sheets that are not needed.")
        raise BadInput(Issue(message % {"most": limits.UNPACKED_BYTES // limits.MEGABYTE}, file))
    for name in dict.fromkeys(names):
        if name.endswith(".rels") or (name.endswith(".xml") and "worksheets/" not in name):
            streamed = any(word in name for word in _NEVER_HELD_WHOLE)
            _Part(file, limits.CELLS if streamed else _ELEMENTS_HELD_WHOLE).read(archive.read(name))


class _Part:
    """Parses one XML part, refusing it as soon as it passes a limit."""

    def __init__(self, file: str, most_elements: int) -> None:
        self.file, self.elements_left, self.depth = file, most_elements, 0
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True

    def read(self, xml: bytes) -> None:
        self.parser.StartElementHandler, self.parser.EndElementHandler = self.start, self.end
        self.parser.StartDoctypeDeclHandler = self._doctype
        self.parser.Parse(xml, True)

    def _doctype(self, *_details: object) -> None:
        raise ValueError("A workbook declares no document type.")

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        self.elements_left -= 1
        if self.depth > limits.NESTING:
            message = _("its contents are nested more than %(most)s deep, which is the limit. Save it again as CSV.")
            raise BadInput(Issue(message % {"most": limits.NESTING}, self.file))
        if self.elements_left < 0:
            raise BadInput(Issue(limits.too_many("cells"), self.file))

    def end(self, tag: str) -> None:
        self.depth -= 1


class _Sheet(_Part):
    """Rows are at depth 3, cells at 4, and their values and formulas below that."""

    def __init__(self, grid: Grid, texts: CellTexts, budget: Budget) -> None:
        super().__init__(grid.file, 4 * limits.CELLS + _ELEMENTS_HELD_WHOLE)
        self.grid, self.texts, self.budget = grid, texts, budget
        self.in_data = self.has_formula = self.in_pronunciation = False
        self.cells: list[str] = []
        self.cell: dict[str, str] = {}
        self.column = 0
        self.pieces: list[str] = []

    def read(self, xml: bytes) -> None:
        if xml.count(b"</c></row>") > limits.ROWS:
            raise BadInput(Issue(limits.too_many("rows"), self.file))
        super().read(xml)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        _Part.start(self, tag, attributes)
        name, depth = tag.rpartition(":")[2], self.depth
        if depth == 2:
            self.in_data = name == "sheetData"
        elif not self.in_data:
            if name == "mergeCell":
                self._merge(attributes["ref"])
        elif depth == 4:
            self.cell, self.has_formula = attributes, False
        elif name in ("v", "t") and not self.in_pronunciation:
            self.parser.CharacterDataHandler = self.pieces.append
        elif depth == 3:
            self._skip_to(int(attributes.get("r", 0)))
        else:
            self.has_formula |= name == "f"
            self.in_pronunciation |= name == "rPh"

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

    def _skip_to(self, number: int) -> None:
        if max(number, len(self.grid.rows)) > _LAST_ROW:
            raise BadInput(Issue(limits.too_many("rows"), self.file))
        self.grid.rows += [()] * (number - 1 - len(self.grid.rows))

    def _end_cell(self) -> None:
        cell, cells = self.cell, self.cells
        self.column = _column(cell["r"].rstrip("0123456789")) if "r" in cell else self.column + 1
        self.in_pronunciation = False
        if self.pieces:
            text = self.texts[cell.get("t", "n"), cell.get("s", "0"), "".join(self.pieces)]
            self.pieces.clear()
        elif self.has_formula and cell.get("t") != "str":
            text = NOT_CALCULATED
        else:
            return
        if self.column > limits.COLUMNS:
            raise BadInput(Issue(limits.too_many("columns"), self.file))
        cells += [""] * (self.column - len(cells))
        cells[self.column - 1] = text

    def _merge(self, reference: str) -> None:
        """A cell merged downwards holds for each of its rows."""
        left, top, right, bottom = (corner or 1 for corner in range_boundaries(reference))
        rows = self.grid.rows
        if top > len(rows) or left > len(rows[top - 1]):
            return
        for number in range(top, min(bottom, len(rows)) + 1):
            cells = [*rows[number - 1], *[""] * (left - len(rows[number - 1]))]
            cells[left - 1] = rows[top - 1][left - 1]
            rows[number - 1] = trimmed(cells)
            self.budget.spend(self.file, 1 + len(cells) // 20, 0)
            if right > left:
                self.grid.spans.append((number, left - 1, right - 1))


_column = lru_cache(maxsize=20_000)(column_index_from_string)
