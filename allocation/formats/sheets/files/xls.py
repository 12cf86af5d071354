"""Excel's binary workbooks (.xls), read by xlrd once they are known not to send it round in circles."""

import io
import struct
from functools import cache
from typing import Any

import xlrd
from xlrd.compdoc import SIGNATURE, CompDoc

from allocation.formats.sheets.files import shown
from allocation.formats.sheets.files.building import Book, has_password, not_a_spreadsheet, opening
from allocation.formats.sheets.files.grid import Budget, Grid

_RECORD = struct.Struct("<HH")
_PASSWORD = 0x2F
_STARTS = (0x09, 0x209, 0x409, 0x809)
# Names, comments, drawings, links and conditional formats. xlrd would list a link for each cell of any range.
_NOT_NEEDED = frozenset((0x18, 0x1C, 0x5D, 0xEC, 0x1B0, 0x1B1, 0x1B6, 0x1B8, 0x800))


class _Log(io.StringIO):
    def write(self, text: str) -> int:
        return len(text)


class _Container(CompDoc):
    def _get_stream(
        self, mem: bytes, base: int, table: list[int], size: int, first: int, *more: Any, **named: Any
    ) -> Any:
        sector, steps = first, 0
        while sector >= 0:
            sector, steps = table[sector], steps + 1
            if steps > len(table):
                raise ValueError("A chain of sectors runs in a circle.")
        return super()._get_stream(mem, base, table, size, first, *more, **named)


def read_xls(data: bytes, file: str, budget: Budget) -> list[Grid]:
    with opening(file):
        records, starts = _needed_records(_stream(data, file), file)
        workbook = xlrd.open_workbook(
            file_contents=records, logfile=_Log(), formatting_info=True, on_demand=True, ragged_rows=True
        )
        places = workbook._sh_abs_posn
        if len(set(places) & starts) < len(places):
            raise ValueError("A sheet is not where the workbook says.")
        book, text_of = Book(file, budget), _cell_reader(workbook)
        fonts = {index for index, font in enumerate(workbook.font_list) if font.struck_out}
        struck_styles = {index for index, style in enumerate(workbook.xf_list) if style.font_index in fonts}
        for index in range(workbook.nsheets):
            _read_sheet(workbook.sheet_by_index(index), book, text_of, struck_styles)
            workbook.unload_sheet(index)
        return book.grids


def _stream(data: bytes, file: str) -> bytes:
    if not data.startswith(SIGNATURE[:4]):  # Excel 4 and some report writers save the records bare.
        return data
    if data[30:34] not in (b"\x09\0\x06\0", b"\x0c\0\x06\0"):
        raise ValueError("The sectors have no known size.")
    container = _Container(data, logfile=_Log())
    if any(entry.name == "EncryptedPackage" for entry in container.dirlist):  # An .xlsx with a password.
        raise has_password(file)
    for name in ("Workbook", "Book"):
        memory, start, length = container.locate_named_stream(name)
        if memory:
            return bytes(memory[start : start + length])
    raise not_a_spreadsheet(file)


def _needed_records(stream: bytes, file: str) -> tuple[bytes, set[int]]:
    """The others get a type that xlrd passes over. Also returns the places at which a sheet can start."""
    records, starts, place = bytearray(stream), set(), 0
    while place + _RECORD.size <= len(records):
        kind, length = _RECORD.unpack_from(records, place)
        if kind == _PASSWORD:
            raise has_password(file)
        if kind in _STARTS:
            starts.add(place)
        elif kind in _NOT_NEEDED:
            _RECORD.pack_into(records, place, 0xFFFF, length)
        place += _RECORD.size + length
    return bytes(records), starts


def _cell_reader(workbook: Any) -> Any:
    first_day = shown.DAYS_TO_1904 if workbook.datemode else 0

    @cache
    def text_of(kind: int, value: Any, style: int) -> str:
        if kind == xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if value else "FALSE"
        if kind == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(value, "#N/A"))
        key = workbook.xf_list[style].format_key if style < len(workbook.xf_list) else 0
        number_format = getattr(workbook.format_map.get(key), "format_str", "") or shown.regional_format(key)
        if kind == xlrd.XL_CELL_TEXT:
            return shown.shown_text(value, number_format)
        return shown.shown_number(value, number_format, first_day)

    return text_of


def _read_sheet(sheet: Any, book: Book, text_of: Any, struck_styles: set[int]) -> None:
    book.add_sheet(sheet.name, hidden=bool(sheet.visibility))
    for index in range(sheet.nrows):
        values = sheet.row_values(index)
        book.budget.spend(book.file, 1 + values.count("") // 4, 0)
        for column, value in enumerate(values):
            if value != "":
                style = sheet.cell_xf_index(index, column)
                book.put(column, text_of(sheet.cell_type(index, column), value, style), struck=style in struck_styles)
        book.end_row(index + 1, hidden=index in sheet.rowinfo_map and bool(sheet.rowinfo_map[index].hidden))
    book.grid.hidden_columns.update(column for column, about in sheet.colinfo_map.items() if about.hidden)
    merged = [(top + 1, left, bottom, right - 1) for top, bottom, left, right in sheet.merged_cells]
    book.merge_all(merged, sheet.nrows)
