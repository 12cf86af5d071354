"""Changing cells of a CSV or TSV file, and no other byte."""

import re
from collections.abc import Iterator

from allocation.formats.cells import guard
from allocation.formats.decoding import encoding_of, is_garbled
from allocation.formats.errors import quoted
from allocation.formats.sheets.files.delimited import find_separator
from allocation.formats.write_back.edits import CannotWrite, Edits, RowEdit
from solvers.text import gettext as _

_UNDECODED = "surrogateescape"


def edit_text(data: bytes, edits: Edits, encoding: str = "") -> bytes:
    encoding = encoding_of(data, encoding)
    try:
        text = data.decode(encoding, _UNDECODED)
        is_reversible = text.encode(encoding, _UNDECODED) == data
    except UnicodeError:
        is_reversible = False
    if not is_reversible:
        raise CannotWrite(_("its encoding cannot be written"))
    _check_letters(edits, "ascii" if is_garbled(text) else encoding)
    start, end = len(text) - len(text.lstrip("\ufeff")), len(text.rstrip("\x1a\0"))
    separator, declared = find_separator(text[start:end])
    start += declared
    records = list(_records(text[start:end], separator))
    usual_ending = records[0][1] or "\r\n"
    lines = []
    for number, (cells, ending) in enumerate(records, 1):
        copies = [separator.join(_edited(cells, edit, separator)) for edit in edits.rows.get(number, [{}])]
        if copies:
            lines.append((ending or usual_ending).join(copies) + ending)
    return (text[:start] + "".join(lines) + text[end:]).encode(encoding, _UNDECODED)


def _check_letters(edits: Edits, encoding: str) -> None:
    for cell in {cell for copies in edits.rows.values() for edit in copies for cell in edit.values()}:
        try:
            cell.encode(encoding)
        except UnicodeError:
            raise CannotWrite(_("its encoding cannot hold %(text)s") % {"text": quoted(cell)}) from None


def _records(text: str, separator: str) -> Iterator[tuple[list[str], str]]:
    """Each row's cells as they are written, quotes and all, and its line ending. Rows end where `csv` ends them."""
    mark = re.escape(separator)
    cell = re.compile(rf'((?: *"[^"]*(?:""[^"]*)*")?[^{mark}\r\n]*)({mark}|\r\n|\r|\n|\Z)')
    cells = []
    for match in cell.finditer(text):
        cells.append(match[1])
        if match[2] != separator:
            yield cells, match[2]
            cells = []
        if not match[2]:
            return


def _edited(cells: list[str], edit: RowEdit, separator: str) -> list[str]:
    if not edit:
        return cells
    all_quoted = all(cell.startswith('"') for cell in cells if cell)
    cells = [*cells, *[""] * (max(edit) + 1 - len(cells))]
    for index, text in edit.items():
        text, old = guard(text), cells[index]
        needs_quotes = any(sign in text for sign in (separator, '"', "\r", "\n"))
        if needs_quotes or old.lstrip(" ").startswith('"') or (all_quoted and not old):
            text = '"' + text.replace('"', '""') + '"'
        cells[index] = text
    return cells
