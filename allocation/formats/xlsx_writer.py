"""The little of the xlsx format that our exports use, written as a stream.

It is ours because a term of 3,200 rooms can have ten million distances, and libraries write them one by one.
XlsxWriter in its constant-memory mode takes 3.6 s of processor time for a million, against 0.1 s here, so it would
miss the 20 s that an export may take. It also keeps only 16 digits, so they would not come back exactly. openpyxl is
slower still.

There are no formulas, and dates and times are text. `cells` makes texts and titles fit for the format.
"""

import io
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cache, lru_cache
from html import escape
from math import isfinite
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384
LONGEST_TEXT, LONGEST_TITLE = 32_767, 31


class Look(IntEnum):
    PLAIN = 0
    BOLD = 1
    TITLE = 2
    WRAPPED = 3
    BOX = 4
    BOOKED = 5


class Text(NamedTuple):
    """Make one with `cells.xlsx_text`. A `quoted` text stays text even when someone edits it."""

    text: str
    look: Look = Look.PLAIN
    quoted: bool = False


Value = Text | int | float | NDArray[np.float64] | None
"""NaN and infinity leave a cell empty. An array fills the rest of its row, and must follow a cell that is not empty."""


@dataclass
class Sheet:
    """Rows and columns count from 1. `frozen` counts the rows and the columns that stay in view."""

    title: str
    rows: Iterable[Sequence[Value]]
    row_count: int
    widths: Sequence[float]
    heights: Mapping[int, float] = field(default_factory=dict)
    merged: Sequence[tuple[int, int, int]] = ()
    """Each is a column, with its first and last row."""
    frozen: tuple[int, int] = (1, 0)
    has_filter: bool = False
    on_one_page: bool = False

    @property
    def corner(self) -> tuple[str, int]:
        return _letters(len(self.widths)), self.row_count


_MOST_CELLS_WITHOUT_ZIP64 = 40_000_000
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATION = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"


def write_sheets(sheets: Iterable[Sheet]) -> bytes:
    out = io.BytesIO()
    titles: list[str] = []
    filters = ""
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for sheet in sheets:
            if sheet.has_filter:
                filters += _filter_name(sheet, len(titles))
            titles.append(sheet.title)
            is_huge = sheet.row_count * len(sheet.widths) > _MOST_CELLS_WITHOUT_ZIP64
            part = archive.open(f"xl/worksheets/sheet{len(titles)}.xml", "w", force_zip64=is_huge)
            with io.TextIOWrapper(part, encoding="utf-8", newline="") as text:
                text.writelines(_sheet(sheet))
        for name, xml in _other_parts(titles, filters).items():
            archive.writestr(name, _DECLARATION + xml)
    return out.getvalue()


def _sheet(sheet: Sheet) -> Iterator[str]:
    area = "A1:{}{}".format(*sheet.corner)
    yield f"{_DECLARATION}<worksheet {_MAIN}>"
    if sheet.on_one_page:
        yield '<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>'
    yield f'<dimension ref="{area}"/><sheetViews><sheetView workbookViewId="0">{_pane(*sheet.frozen)}</sheetView>'
    yield '</sheetViews><sheetFormatPr defaultRowHeight="15"/><cols>'
    for column, width in enumerate(sheet.widths, 1):
        yield f'<col min="{column}" max="{column}" width="{width}" customWidth="1"/>'
    yield "</cols><sheetData>"
    for number, row in enumerate(sheet.rows, 1):
        height = f' ht="{sheet.heights[number]}" customHeight="1"' if number in sheet.heights else ""
        yield f'<row r="{number}"{height}>{_cells(row, number)}</row>'
    yield "</sheetData>"
    if sheet.has_filter:
        yield f'<autoFilter ref="{area}"/>'
    if sheet.merged:
        ranges = (f'<mergeCell ref="{_letters(at)}{first}:{_letters(at)}{last}"/>' for at, first, last in sheet.merged)
        yield f"<mergeCells>{''.join(ranges)}</mergeCells>"
    yield '<pageMargins left="0.75" right="0.75" top="1" bottom="1" header="0.5" footer="0.5"/>'
    if sheet.on_one_page:
        yield '<pageSetup orientation="landscape"/>'
    yield "</worksheet>"


def _pane(rows: int, columns: int) -> str:
    split, active = (f'xSplit="{columns}" ', "bottomRight") if columns else ("", "bottomLeft")
    first = f"{_letters(columns + 1)}{rows + 1}"
    return f'<pane {split}ySplit="{rows}" topLeftCell="{first}" activePane="{active}" state="frozen"/>'


def _cells(row: Sequence[Value], number: int) -> str:
    cells = []
    for column, value in enumerate(row, 1):
        if isinstance(value, Text):
            cells.append(f'<c r="{_letters(column)}{number}"{_text(value)}</c>')
        elif isinstance(value, np.ndarray):
            cells.append(_numbers(value))
        elif isinstance(value, bool):
            cells.append(f'<c r="{_letters(column)}{number}" t="b"><v>{value:d}</v></c>')
        elif value is not None and isfinite(value):
            cells.append(f'<c r="{_letters(column)}{number}"><v>{_number(value)}</v></c>')
    return "".join(cells)


@lru_cache(maxsize=2**12)
def _text(cell: Text) -> str:
    style = cell.look + len(Look) * cell.quoted
    look = f' s="{style:d}"' if style else ""
    if not cell.text:
        return f"{look}>"
    text = escape(cell.text, quote=False).replace("\r", "&#13;")
    spaces = ' xml:space="preserve"' if cell.text != cell.text.strip() else ""
    return f'{look} t="inlineStr"><is><t{spaces}>{text}</t></is>'


def _number(value: float) -> str:
    return str(value).removesuffix(".0")


def _numbers(values: NDArray[np.float64]) -> str:
    """A cell without an address follows the one before it, so equal values share their XML."""
    different, positions = np.unique(values, return_inverse=True)
    cells = [f"<c><v>{_number(value)}</v></c>" if isfinite(value) else "<c/>" for value in different.tolist()]
    return "".join(np.array(cells, dtype=object)[positions].tolist())


@cache
def _letters(column: int) -> str:
    before, last = divmod(column - 1, 26)
    return (_letters(before) if before else "") + chr(ord("A") + last)


def _filter_name(sheet: Sheet, position: int) -> str:
    area = "'{}'!$A$1:${}${}".format(escape(sheet.title.replace("'", "''"), quote=False), *sheet.corner)
    return f'<definedName name="_xlnm._FilterDatabase" localSheetId="{position}" hidden="1">{area}</definedName>'


def _other_parts(titles: list[str], filters: str) -> dict[str, str]:
    parts = {f"worksheets/sheet{number}.xml": "worksheet" for number in range(1, len(titles) + 1)}
    parts["styles.xml"] = "styles"
    types = "".join(
        f'<Override PartName="/xl/{part}" ContentType="{_TYPE}.{kind}+xml"/>'
        for part, kind in (parts | {"workbook.xml": "sheet.main"}).items()
    )
    sheets = "".join(
        f'<sheet name="{escape(title)}" sheetId="{number}" r:id="rId{number}"/>'
        for number, title in enumerate(titles, 1)
    )
    names = f"<definedNames>{filters}</definedNames>" if filters else ""
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>',
        "_rels/.rels": _relations({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATION}"><workbookPr/>'
        f"<bookViews><workbookView/></bookViews><sheets>{sheets}</sheets>{names}</workbook>",
        "xl/_rels/workbook.xml.rels": _relations(parts),
        "xl/styles.xml": _styles(),
    }


def _relations(kinds: Mapping[str, str]) -> str:
    relations = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATION}/{kind}" Target="{part}"/>'
        for number, (part, kind) in enumerate(kinds.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{relations}</Relationships>'


def _styles() -> str:
    """A style for each look, and then each again for quoted text."""
    fonts = "".join(
        f'<font>{bold}<sz val="{size}"/><name val="Calibri"/><family val="2"/></font>'
        for bold, size in (("", 11), ("<b/>", 11), ("<b/>", 14))
    )
    sides = ("left", "right", "top", "bottom")
    no_edges = "".join(f"<{side}/>" for side in sides)
    edges = "".join(f'<{side} style="thin"><color rgb="FFC9D1DB"/></{side}>' for side in sides)
    wrapped = '<alignment vertical="top" wrapText="1"/>'
    # The font, the fill, the border and the alignment.
    looks = {
        Look.PLAIN: (0, 0, 0, ""),
        Look.BOLD: (1, 0, 0, ""),
        Look.TITLE: (2, 0, 0, ""),
        Look.WRAPPED: (0, 0, 0, wrapped),
        Look.BOX: (0, 0, 1, ""),
        Look.BOOKED: (0, 2, 1, wrapped),
    }
    styles = [
        f'<xf numFmtId="0" fontId="{font}" fillId="{fill}" borderId="{border}" xfId="0" quotePrefix="{quoted}" '
        f'applyFont="1" applyFill="1" applyBorder="1" applyAlignment="1">{alignment}</xf>'
        for quoted in (0, 1)
        for font, fill, border, alignment in map(looks.__getitem__, Look)
    ]
    return (
        f'<styleSheet {_MAIN}><fonts count="3">{fonts}</fonts><fills count="3">'
        '<fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>'
        '<fill><patternFill patternType="solid"><fgColor rgb="FFE3F0F5"/></patternFill></fill></fills>'
        f'<borders count="2"><border>{no_edges}<diagonal/></border><border>{edges}<diagonal/></border></borders>'
        '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
        f'<cellXfs count="{len(styles)}">{"".join(styles)}</cellXfs>'
        '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
    )
