"""The tables of a web page, which student systems often save as .xls.

Tables of one width that follow each other make one sheet, each under the line of text that came before it.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html.parser import HTMLParser

from allocation.formats import limits
from allocation.formats.errors import BadInput, Issue
from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.files.building import Book, opening, too_deep
from allocation.formats.sheets.files.grid import Budget, Grid, tidy
from allocation.formats.sheets.languages.vocabulary import meaning
from solvers.text import gettext as _

_BREAKS = frozenset(("br", "p", "div", "li", "hr", "caption", "h1", "h2", "h3", "h4", "h5", "h6"))
_UNSEEN = frozenset(("script", "style", "title", "select", "template", "xml", "sup", "del", "s", "strike"))
"""With footnote marks and struck text, which are no part of a value."""
_HIDDEN = lazy_pattern(r"display\s*:\s*none", re.IGNORECASE)
_WHITE_SPACE = lazy_pattern(r"[ \t\r\n\f]+")
_SPAN = lazy_pattern(r"\s*([0-9]{1,7})")
_WIDEST_SPAN = 1000
_NEW_BLOCK = "\r"
"""Ends a line only if there is one, whereas each <br> counts: lines of neighbouring cells belong together."""
_BLOCK_ENDS = lazy_pattern(r"\r[ \r]*")


@dataclass(slots=True)
class _Cell:
    content: list["str | _Table"] = field(default_factory=list)
    down: int = 1
    across: int = 1
    hidden: bool = False
    struck: bool = False

    @property
    def tables(self) -> list["_Table"]:
        return [part for part in self.content if isinstance(part, _Table)]


@dataclass(slots=True)
class _Row:
    cells: list[_Cell] = field(default_factory=list)
    hidden: bool = False
    struck: bool = False


@dataclass(slots=True)
class _Table:
    rows: list[_Row] = field(default_factory=list)
    row: _Row | None = None
    cell: _Cell | None = None


def read_html(text: str, file: str, budget: Budget, notes: list[Issue]) -> list[Grid]:
    page, book = _Page(file, budget), Book(file, budget)
    with opening(file):
        page.feed(text + "\n")  # Not closed: that would search the rest again for each tag that never ends.
    if page.open or "<t" in page.rawdata.lower():
        if not page.has_ended:
            message = _("it ends in the middle of a table, so rows may be missing. Save or download it again.")
            raise BadInput(Issue(message, file))
        notes.append(Issue(_("one of its tables is never closed. Check that its rows were read rightly."), file))
    lines: list[str] = []
    width = 0
    for block in _blocks(page.body):
        if isinstance(block, str):
            lines += filter(None, block.split("\n"))
            continue
        own_width = max(sum(cell.across for cell in row.cells) for row in block)
        if not book.grids or own_width != width:
            book.add_sheet(f"Table {len(book.grids) + 1}")
        _add_rows(book, lines, block)
        lines, width = [], own_width
    if not book.grids:
        message = _("it is a web page with no table in it. Save the page that shows the table, or paste its rows.")
        raise BadInput(Issue(message, file))
    book.grid.text_before[len(book.grid.rows) + 1] = lines
    return book.grids


class _Page(HTMLParser):
    """Like a browser, it closes the cells and rows that the page leaves open."""

    def __init__(self, file: str, budget: Budget) -> None:
        super().__init__()
        self.file, self.body, self.unseen, self.has_ended = file, _Cell(), "", False
        self.cells_left = limits.CELLS - budget.cells
        self.rows_left = 2 * limits.ROWS
        self.open: list[_Table] = []

    def parse_marked_section(self, start: int, report: bool = True) -> int:
        """Office writes <![if …]>, of which the library knows only some."""
        end = self.rawdata.find(">", start)
        return end + 1 if end >= 0 else -1

    def _add(self, part: "str | _Table") -> None:
        """What is in a table but in none of its cells, as a caption is, comes before the table."""
        if self.open and self.open[-1].cell:
            self.open[-1].cell.content.append(part)
        elif self.open:
            outer = next((table.cell for table in reversed(self.open) if table.cell), self.body)
            outer.content.insert(len(outer.content) - 1, part)
        else:
            self.body.content.append(part)

    def handle_data(self, data: str) -> None:
        if not self.unseen and not (data.isspace() and self.open and not self.open[-1].cell):
            self._add(_WHITE_SPACE.sub(" ", data))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("table", "tr", "td", "th"):
            self.unseen = ""
            self._start_in_table(tag, dict(attrs))
        elif tag in _UNSEEN:
            self.unseen = self.unseen or tag
        elif tag in _BREAKS:
            self._add("\n" if tag == "br" else _NEW_BLOCK)

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag not in _UNSEEN:
            self.handle_starttag(tag, attrs)

    def _start_in_table(self, tag: str, attributes: dict[str, str | None]) -> None:
        if tag == "table":
            if self.open and not self.open[-1].cell:
                self.open.pop()
            if len(self.open) >= limits.NESTING:
                raise too_deep(self.file)
            self._add(table := _Table())
            self.open.append(table)
        elif self.open:
            table = self.open[-1]
            hidden = "hidden" in attributes or bool(_HIDDEN.search(attributes.get("style") or ""))
            struck = "line-through" in (attributes.get("style") or "").lower()
            if tag == "tr" or not table.row:
                table.row, table.cell = _Row([], hidden, struck) if tag == "tr" else _Row(), None
                table.rows.append(table.row)
                self.rows_left -= 1
            if tag != "tr":
                down, across = _span(attributes.get("rowspan")), _span(attributes.get("colspan"))
                table.cell = _Cell([], down or limits.ROWS, min(across or 1, _WIDEST_SPAN), hidden, struck)
                table.row.cells.append(table.cell)
                self.cells_left -= 1
            if self.rows_left < 0 or self.cells_left < 0:
                raise BadInput(Issue(limits.too_many("rows" if self.rows_left < 0 else "cells"), self.file))
            if len(table.row.cells) > limits.COLUMNS:
                raise BadInput(Issue(limits.too_many("columns"), self.file))

    def handle_endtag(self, tag: str) -> None:
        if tag == self.unseen:
            self.unseen = ""
        elif tag in ("body", "html"):
            self.has_ended = True
        elif tag in _BREAKS:
            self._add("\n" if tag == "br" else _NEW_BLOCK)
        elif self.open and tag == "table":
            self.open.pop()
        elif self.open and tag in ("td", "th", "tr"):
            self.open[-1].cell = None
            if tag == "tr":
                self.open[-1].row = None


def _span(written: str | None) -> int:
    found = _SPAN.match(written or "")
    return int(found[1]) if found else 1


def _text(content: list["str | _Table"]) -> str:
    """A table inside a cell gives it a line for each row."""
    text = "".join(part if isinstance(part, str) else _lines(part) for part in content)
    if "\n" in text or _NEW_BLOCK in text:
        text = _BLOCK_ENDS.sub(_NEW_BLOCK, text).replace("\n" + _NEW_BLOCK, "\n").replace(_NEW_BLOCK, "\n")
    return tidy("\n".join(" ".join(line.split()) for line in text.split("\n")))


def _lines(table: _Table) -> str:
    lines = (" ".join(_text(cell.content) for cell in row.cells) for row in table.rows)
    return _NEW_BLOCK + "\n".join(lines) + _NEW_BLOCK


def _blocks(cell: _Cell) -> Iterator[str | list[_Row]]:
    """The text and the runs of rows in reading order, without the tables that only lay the page out."""
    text: list[str | _Table] = []
    for part in cell.content:
        if isinstance(part, str):
            text.append(part)
            continue
        yield _text(text)
        text = []
        run: list[_Row] = []
        is_list = _has_header(part)
        for row in part.rows:
            holds_tables = any(len(inner.rows) > 1 or inner.rows[0].cells[1:] for inner in _tables_in(row))
            if holds_tables and not (is_list and len(row.cells) > 1):
                yield from _run(run)
                run = []
                for inner in row.cells:
                    yield from _blocks(inner)
            else:
                run.append(row)
        yield from _run(run)
    yield _text(text)


def _tables_in(row: _Row) -> Iterator[_Table]:
    for cell in row.cells:
        for table in cell.tables:
            if table.rows:
                yield table
                if len(table.rows) == 1:
                    yield from _tables_in(table.rows[0])


def _has_header(table: _Table) -> bool:
    """Whether it names its columns above rows as wide, so that the tables in its cells are only their text."""
    nesting = {len(row.cells) for row in table.rows if any(cell.tables for cell in row.cells)} - {1}
    for row in table.rows[:5] if nesting else ():
        if sum(cell.across for cell in row.cells) >= min(nesting) and not any(cell.tables for cell in row.cells):
            names = [_text(cell.content) for cell in row.cells[:60]]
            if len({meaning(name[:100]).concept for name in names} - {"", "other"}) > 1 or len(names) > 4:
                return True
    return False


def _run(rows: list[_Row]) -> Iterator[str | list[_Row]]:
    if any(len(row.cells) > 1 for row in rows):
        yield rows
    else:
        yield from (_text(cell.content) for row in rows for cell in row.cells)


def _add_rows(book: Book, lines: list[str], rows: list[_Row]) -> None:
    number = len(book.grid.rows) + bool(book.grid.rows)
    if lines:
        number += 1
        book.grid.text_before[number] = lines
        book.put(0, lines[-1])
        book.end_row(number)
    merged = []
    taken_until: dict[int, int] = {}
    for row in rows:
        number, column = number + 1, 0
        for cell in row.cells:
            while taken_until.get(column, 0) >= number:
                column += 1
            book.put(column, text := _text(cell.content), struck=cell.struck or row.struck)
            if cell.down > 1:
                book.budget.spend(book.file, cell.across, 0)
                taken_until |= dict.fromkeys(range(column, column + cell.across), number + cell.down - 1)
            if text and (cell.down > 1 or cell.across > 1):
                merged.append((number, column, number + cell.down - 1, column + cell.across - 1))
            if cell.hidden:
                book.hide_columns(column, column)
            column += cell.across
        book.budget.spend(book.file, max(min(column, len(taken_until)) - len(book.cells), 0), 0)
        book.end_row(number, hidden=row.hidden)
    book.merge_all(merged, number)
