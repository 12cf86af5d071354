"""Changing cells in one worksheet's XML, by splicing bytes, so that all else stays as it is."""

import re
from dataclasses import dataclass, field
from xml.parsers import expat
from xml.sax.saxutils import escape

from openpyxl.utils.cell import column_index_from_string, range_boundaries

from allocation.formats.cells import cell_text
from allocation.formats.sheets.files.grid import Grid, column_letters
from allocation.formats.write_back.edits import Edits, RowEdit

_TAG = re.compile(rb"""<(?:[^>"']|"[^"]*"|'[^']*')*>""")
_PLAIN_NUMBER = re.compile(r"[1-9][0-9]{0,8}")
_SPANS = re.compile(rb"""\sspans=["'][^"']*["']""")

Splice = tuple[int, int, bytes]


@dataclass(slots=True)
class Element:
    """It takes up the bytes from `start` to `end`. Its opening tag ends at `inside`."""

    tag: str
    attributes: dict[str, str]
    start: int
    inside: int
    end: int = 0
    children: list["Element"] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.tag.rpartition(":")[2]

    @property
    def prefix(self) -> str:
        return self.tag.removesuffix(self.name)

    def all(self, name: str) -> list["Element"]:
        return [child for child in self.children if child.name == name]


def parse(xml: bytes) -> Element:
    """Only for parts that the importer has read, which holds them to its limits."""
    parser = expat.ParserCreate()
    stack = [Element("", {}, 0, 0)]

    def end_of_tag() -> int:
        if not (match := _TAG.match(xml, parser.CurrentByteIndex)) or b"\0" in match[0]:
            raise ValueError("The part is not UTF-8.")
        return match.end()

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, attributes, parser.CurrentByteIndex, end_of_tag())
        stack[-1].children.append(element)
        stack.append(element)

    def end(_tag: str) -> None:
        element = stack.pop()
        element.end = element.inside if xml.endswith(b"/>", 0, element.inside) else end_of_tag()

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.Parse(xml, True)
    return stack[0].children[0]


def spliced(xml: bytes, splices: list[Splice]) -> bytes:
    pieces, done = [], 0
    for start, end, new in sorted(splices, key=lambda splice: splice[:2]):
        pieces += [xml[done:start], new]
        done = end
    return b"".join([*pieces, xml[done:]])


class SheetEditor:
    """Rows are never added or dropped, since formulas, names and charts point at them."""

    def __init__(self, xml: bytes, grid: Grid, edits: Edits) -> None:
        self.xml, self.grid, self.computed = xml, grid, edits.computed
        self.root = parse(xml)
        self.edits = {number: dict(edit) for number, (edit,) in edits.rows.items()}
        self.splices: list[Splice] = []
        self.formulas_replaced = 0
        self.unmerged: list[str] = []
        self.lost_sharing: set[str] = set()

    def run(self) -> bytes:
        for merges in self.root.all("mergeCells"):
            self._settle_merges(merges)
        number = 0
        for row in (row for data in self.root.all("sheetData") for row in data.all("row")):
            number = int(row.attributes.get("r", number + 1))
            self._edit_row(row, number, self.edits.get(number, {}))
        self._widen()
        return spliced(self.xml, self.splices)

    def _old(self, number: int, column: int) -> str:
        row = self.grid.rows[number - 1] if number <= len(self.grid.rows) else ()
        return row[column] if column < len(row) else ""

    def _settle_merges(self, merges: Element) -> None:
        """Merged cells are parted where their rows now differ."""
        kept = []
        for merge in merges.children:
            left, top, _right, bottom = (corner or 1 for corner in range_boundaries(merge.attributes["ref"]))
            column, numbers = left - 1, range(top, min(bottom, len(self.grid.rows)) + 1)
            texts = {number: self.edits.get(number, {}).get(column, self._old(number, column)) for number in numbers}
            if len(set(texts.values())) < 2:
                kept.append(self.xml[merge.start : merge.end])
                continue
            self.unmerged.append(merge.attributes["ref"])
            for number, text in texts.items():
                self.edits.setdefault(number, {})[column] = text
        if len(kept) < len(merges.children):
            tag = merges.tag.encode()
            whole = b'<%s count="%d">%s</%s>' % (tag, len(kept), b"".join(kept), tag)
            self.splices.append((merges.start, merges.end, whole if kept else b""))

    def _edit_row(self, row: Element, number: int, edit: RowEdit) -> None:
        if not (edit or self.lost_sharing):
            return
        cells, column = {}, -1
        for cell in row.all("c"):
            letters = cell.attributes.get("r", "").rstrip("0123456789")
            column = column_index_from_string(letters) - 1 if letters else column + 1
            cells[column] = cell
        for column in sorted(cells.keys() | edit.keys()):
            if column not in cells:
                self._add_cell(row, cells, number, column, edit[column])
            elif column in edit and not (cells[column].all("f") and (number, column) in self.computed):
                self._replace_cell(cells[column], number, column, edit[column])
            else:
                # A formula that was filled down from a replaced one has no text of its own. Its value stays.
                shared = [one for one in cells[column].all("f") if one.attributes.get("si") in self.lost_sharing]
                self.splices += [(one.start, one.end, b"") for one in shared]
        if edit.keys() - cells.keys():
            self.splices.append((row.start, row.inside, _SPANS.sub(b"", self.xml[row.start : row.inside])))

    def _replace_cell(self, cell: Element, number: int, column: int, text: str) -> None:
        for formula in cell.all("f"):
            self.formulas_replaced += 1
            if "ref" in formula.attributes and "si" in formula.attributes:
                self.lost_sharing.add(formula.attributes["si"])
        old = self._old(number, column)
        # Only where the cell's format is seen to show a number as it is, and not as 007 or a date.
        as_number = cell.attributes.get("t", "n") == "n" and _PLAIN_NUMBER.fullmatch(old) and len(old) <= len(text)
        new = _cell(cell.prefix, number, column, cell.attributes.get("s"), text, as_number=bool(as_number))
        self.splices.append((cell.start, cell.end, new))

    def _add_cell(self, row: Element, cells: dict[int, Element], number: int, column: int, text: str) -> None:
        """One past the row's end looks like its neighbour."""
        if not cells:
            return
        left = max((index for index in cells if index < column), default=None)
        style = cells[left].attributes.get("s") if left == max(cells) else None
        at = row.inside if left is None else cells[left].end
        self.splices.append((at, at, _cell(row.prefix, number, column, style, text, as_number=False)))

    def _widen(self) -> None:
        """Some programs read no further than the declared size."""
        widest = max((column for edit in self.edits.values() for column in edit), default=0) + 1
        for size in self.root.all("dimension"):
            left, top, right, bottom = (corner or 1 for corner in range_boundaries(size.attributes["ref"]))
            if right < widest:
                corners = f"{column_letters(left - 1)}{top}:{column_letters(widest - 1)}{bottom}"
                self.splices.append((size.start, size.end, f'<{size.tag} ref="{corners}"/>'.encode()))


def _cell(prefix: str, number: int, column: int, style: str | None, text: str, *, as_number: bool) -> bytes:
    """Text is stored as text, which no spreadsheet runs."""
    opening = f'<{prefix}c r="{column_letters(column)}{number}"' + (f' s="{int(style)}"' if style else "")
    if not text:
        cell = f"{opening}/>"
    elif as_number and _PLAIN_NUMBER.fullmatch(text):
        cell = f"{opening}><{prefix}v>{text}</{prefix}v></{prefix}c>"
    else:
        inline = f"<{prefix}is><{prefix}t>{escape(cell_text(text))}</{prefix}t></{prefix}is>"
        cell = f'{opening} t="inlineStr">{inline}</{prefix}c>'
    return cell.encode("ascii", "xmlcharrefreplace")
