"""Excel workbooks: their cells as text, after checking that unpacking them is safe."""

import io
import re
import warnings
import zipfile
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Any
from xml.parsers import expat

from openpyxl import load_workbook
from openpyxl.utils.cell import range_boundaries

from allocation.formats import limits
from allocation.formats.errors import BadInput, Issue
from allocation.formats.sheets.grid import Budget, Grid, Number, Row, tidy, trimmed
from allocation.formats.sheets.values import NOT_CALCULATED
from solvers.text import gettext as _
from solvers.times import clock

_LAST_ROW = 1_048_576
_ELEMENTS_HELD_WHOLE = 1_000_000
_FIXED_DIGITS = re.compile(r"(0+)(?:\.(0+))?")


def read_xlsx(data: bytes, file: str, budget: Budget) -> list[Grid]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of every feature that it does not keep.
            surveys = _survey_all(archive, file)
            workbook = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            if len(workbook.worksheets) > limits.SHEETS:
                raise BadInput(Issue(limits.too_many("sheets"), file))
            return [_grid(sheet, surveys, file, budget) for sheet in workbook.worksheets]
    except BadInput:
        raise
    except Exception as error:  # A damaged archive makes zipfile and openpyxl raise almost anything.
        message = _("it is damaged or is not an Excel workbook. Open it and save it again as .xlsx or CSV.")
        raise BadInput(Issue(message, file)) from error


@dataclass
class _Survey:
    """One pass over a part, for its limits and for what openpyxl's streaming reader does not tell."""

    file: str
    elements_left: int
    merged: list[str] = field(default_factory=list)
    uncalculated: list[str] = field(default_factory=list)
    depth: int = 0
    cell: dict[str, str] = field(default_factory=dict)
    awaiting_value: bool = False

    def run(self, xml: bytes) -> None:
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.StartDoctypeDeclHandler = self._doctype
        self.parser.Parse(xml, True)

    def _doctype(self, *_details: object) -> None:
        raise ValueError("A workbook declares no document type.")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        self.elements_left -= 1
        if self.depth > limits.NESTING:
            message = _("its contents are nested more than %(most)s deep, which is the limit. Save it again as CSV.")
            raise BadInput(Issue(message % {"most": limits.NESTING}, self.file))
        if self.elements_left < 0:
            raise BadInput(Issue(limits.too_many("cells"), self.file))
        name = tag.rpartition(":")[2]
        if name == "c":
            self.cell = attributes
        elif name == "f" and self.depth == 5:
            self.awaiting_value = self.cell.get("t") != "str"
        elif name == "v" and self.awaiting_value:
            self.parser.CharacterDataHandler = self._value
        elif name == "mergeCell":
            self.merged.append(attributes["ref"])

    def _value(self, _text: str) -> None:
        self.awaiting_value = False

    def _end(self, _tag: str) -> None:
        self.depth -= 1
        if self.depth == 3:
            self.parser.CharacterDataHandler = None
            if self.awaiting_value and "r" in self.cell:
                self.uncalculated.append(self.cell["r"])
            self.awaiting_value = False


def _survey_all(archive: zipfile.ZipFile, file: str) -> dict[str, _Survey]:
    names = archive.namelist()
    if "content.xml" in names or "xl/workbook.bin" in names or "[Content_Types].xml" not in names:
        raise BadInput(Issue(_("this kind of file cannot be read. Save it as .xlsx or CSV."), file))
    if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
        message = _("it unpacks to more than %(most)s MB, which is the limit. Remove sheets that are not needed.")
        raise BadInput(Issue(message % {"most": limits.UNPACKED_BYTES // limits.MEGABYTE}, file))
    surveys = {}
    for name in dict.fromkeys(names):
        xml = archive.read(name)
        if not name.endswith((".xml", ".rels")) and not xml.startswith((b"<?xml", b"<worksheet")):
            continue
        if xml.count(b"</c></row>") > limits.ROWS:
            raise BadInput(Issue(limits.too_many("rows"), file))
        streamed = any(word in name for word in ("worksheets/", "sharedStrings", "calcChain", "pivotCache", "external"))
        surveys[name] = _Survey(file, 3 * limits.CELLS if streamed else _ELEMENTS_HELD_WHOLE)
        surveys[name].run(xml)
    return surveys


def _grid(sheet: Any, surveys: dict[str, _Survey], file: str, budget: Budget) -> Grid:
    sheet.reset_dimensions()  # Some programs write a wrong size, which would cut the sheet short.
    rows: list[Row] = []
    texts: dict[str, str] = {}
    for cells in sheet.iter_rows():
        rows.append(trimmed(["" if cell.value is None else _text(cell, texts) for cell in cells]))
        budget.spend(file, len(cells), bool(rows[-1]))
        if len(rows) > _LAST_ROW or len(rows[-1]) > limits.COLUMNS:
            raise BadInput(Issue(limits.too_many("rows" if len(rows) > _LAST_ROW else "columns"), file))
    grid = Grid(file, tidy(sheet.title), rows, hidden=sheet.sheet_state != "visible")
    survey = surveys[sheet._worksheet_path]
    for reference in survey.uncalculated:
        column, row, _right, _bottom = _corners(reference)
        _put(grid, row, column, NOT_CALCULATED, budget)
    for reference in survey.merged:
        left, top, right, bottom = _corners(reference)
        if top <= len(rows) and left <= len(rows[top - 1]):
            for row in range(top, min(bottom, len(rows)) + 1):
                _put(grid, row, left, rows[top - 1][left - 1], budget)
                if right > left:
                    grid.spans.append((row, left - 1, right - 1))
    return grid


def _corners(reference: str) -> tuple[int, int, int, int]:
    left, top, right, bottom = (corner or 1 for corner in range_boundaries(reference))
    return left, top, right, bottom


def _put(grid: Grid, row: int, column: int, text: str, budget: Budget) -> None:
    cells = list(grid.rows[row - 1])
    cells += [""] * (column - len(cells))
    cells[column - 1] = text
    grid.rows[row - 1] = trimmed(cells)
    budget.spend(grid.file, 1 + len(cells) // 20, 0)


def _text(cell: Any, texts: dict[str, str]) -> str:
    value = cell.value
    if isinstance(value, str):
        if value not in texts:
            texts[value] = tidy(value)
        return texts[value]
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    text = _number(value, cell.number_format) if isinstance(value, int | float) else _moment(value)
    return text if isinstance(text, Number) else texts.setdefault(text, text)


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
