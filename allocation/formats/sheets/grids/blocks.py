"""A sheet of grids as its filled cells, each with the day, the hours and the names that hold for it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from allocation.formats import limits
from allocation.formats.errors import BadInput, Issue, Unreadable, quoted
from allocation.formats.sheets.columns.value_tests import CLOCKS, is_surely_times
from allocation.formats.sheets.files.grid import Grid, Row, column_letters
from allocation.formats.sheets.grids.axes import Hours, Line, read_axis
from allocation.formats.sheets.grids.contents import starts_with_code
from allocation.formats.sheets.grids.finding import Head, cell_at, filled, has_hours, is_seats, next_head
from allocation.formats.sheets.grids.labels import is_break, read_label
from allocation.formats.sheets.grids.names import Name, read_name
from allocation.formats.sheets.languages.vocabulary import meaning
from allocation.formats.sheets.languages.words import is_blank
from allocation.formats.sheets.values import looks_like_code
from solvers.text import gettext as _

_CROSSES = ("x", "X", "xx", "XX", "xxx", "XXX")
_DITTO = {'"', "''", "〃", "”", "↓"}


@dataclass(frozen=True, slots=True)
class Spot:
    """A filled cell, or several under the same labels. `row` is the spreadsheet's, and `column` counts from 0."""

    row: int
    column: int
    text: str
    days: tuple[int, ...]
    hours: Hours | None
    label: Name
    title: Name


@dataclass
class Drawing:
    """`slots` are the hours at which a class could be. Each filled cell outside `spots` is a label, or has an issue.

    The slots that are `open_ended` were given only a start.
    """

    sheet: Grid
    spots: list[Spot] = field(default_factory=list)
    slots: set[Hours] = field(default_factory=set)
    open_ended: set[Hours] = field(default_factory=set)
    passed_over: list[Issue] = field(default_factory=list)
    faults: list[Issue] = field(default_factory=list)
    notes: dict[Issue, None] = field(default_factory=dict)

    def issue(self, message: str, row: int | None = None, column: int | None = None) -> Issue:
        letters = "" if column is None else column_letters(column)
        return Issue(message, self.sheet.file, self.sheet.sheet, row, letters)

    def refusal(self, cause: str, row: int | None) -> BadInput:
        message = _("this timetable is drawn as a grid, and cannot be unfolded: %(cause)s")
        return BadInput(self.issue(message % {"cause": cause}, row))


@dataclass
class _Block:
    head: Head
    titles: list[int]
    rows: list[int] = field(default_factory=list)
    inherited: Name = field(default_factory=Name)


def no_hours() -> str:
    message = _("it does not say at what hours its classes meet. Label its periods as in %(example)s.")
    return message % {"example": quoted("8:00-9:40")}


def read_drawing(sheet: Grid, head: Head, is_afternoon: Callable[[], bool]) -> Drawing:
    reader = _Reader(sheet, is_afternoon)
    blocks = list(reader.blocks(head))
    titles = reader.titles(blocks)
    for block, title in zip(blocks, titles, strict=True):
        try:
            reader.read(block, title)
        except Unreadable as error:
            raise reader.drawing.refusal(str(error), block.head.bottom + sheet.first_row) from None
    return reader.drawing


class _Reader:
    def __init__(self, sheet: Grid, is_afternoon: Callable[[], bool]) -> None:
        self.rows, self.offset, self.is_afternoon = sheet.rows, sheet.first_row, is_afternoon
        self.drawing = Drawing(sheet)
        self.merged: dict[int, list[tuple[int, int]]] = {}
        for number, first, last in sheet.spans:
            self.merged.setdefault(number - self.offset, []).append((first, last))
        self.cells_read = 0

    def blocks(self, head: Head) -> Iterator[_Block]:
        """A block ends at the next head, or at a heading after which the same head goes on."""
        block = _Block(head, [index for index in range(head.top) if self.rows[index]])
        loose: list[int] = []
        for index in range(head.bottom + 1, len(self.rows)):
            if not self.rows[index] or index <= block.head.bottom:
                continue
            if head_here := next_head(self.rows, index, block.head):
                block.rows = [own for own in block.rows if own < head_here.top]
                if block.rows and len(filled(self.rows[block.rows[-1]])) == 1 and block.rows[-1] == head_here.top - 1:
                    last = self.rows[block.rows[-1]]
                    if not any(map(read_label, last)) and read_name(filled(last)[0]).role:
                        loose.insert(0, block.rows.pop())
                loose = [own for own in loose if own < head_here.top]
                strays = [own for own in loose if self._holds_classes(own, block)]
                self._account_for(strays, block)
                yield block
                block, loose = _Block(head_here, [own for own in loose if own not in strays]), []
            elif not block.rows and not block.head.has_times and is_seats(self.rows[index]):
                block.head = Head(block.head.top, index, block.head.first, has_times=False)
            elif self._is_in_body(index, block, is_apart=bool(loose) or not self.rows[index - 1]):
                names = [own for own in loose if len(filled(self.rows[own])) == 1]
                if names and self._divides(names, index, block):
                    yield block
                    block = _Block(
                        block.head, loose if block.rows else block.titles + loose, inherited=self._name(block)
                    )
                else:
                    self._account_for(loose, block)
                block.rows.append(index)
                loose = []
            else:
                loose.append(index)
        self._account_for(loose, block)
        yield block

    def _hours_go_across(self, head: Head) -> bool:
        rows = self.rows[head.top : head.bottom + 1]
        return head.has_times and any(has_hours(cell) for row in rows for cell in row[head.first :])

    def _is_in_body(self, index: int, block: _Block, *, is_apart: bool) -> bool:
        row, head = self.rows[index], block.head
        stub, cells = filled(row[: head.first]), filled(row[head.first :])
        if any(map(has_hours, stub)):
            return True
        if not stub:
            return not is_apart and not (len(cells) == 1 and read_name(cells[0]).days and not has_hours(cells[0]))
        if cells:
            return not is_apart or not block.rows or any(map(read_label, stub)) or self._is_like_body(row, block)
        # A day or a room with no class is still a row, and the rows under it may go on from it.
        by_day = any(read_label(cell).days for own in block.rows[:1] for cell in self.rows[own][: head.first])
        if read_name(stub[0]).days:
            return by_day and self._hours_go_across(head)
        return len(stub) > 1 and not is_apart and self._hours_go_across(head)

    def _is_like_body(self, row: Row, block: _Block) -> bool:
        """After a gap, a key to the codes may follow. It has a header, and a grid's further rooms have none."""
        has_header = sum(bool(meaning(cell).concept) for cell in row) > 1
        by_day = any(read_label(cell) for cell in self.rows[block.rows[0]][: block.head.first])
        return self._hours_go_across(block.head) and not has_header and not by_day

    def _divides(self, headings: list[int], index: int, block: _Block) -> bool:
        """Whether these lone cells head a new part: they name a day, or the labels start again under them."""
        if any(read_name(filled(self.rows[own])[0]).days for own in headings):
            return True
        stub = self.rows[index][: block.head.first]
        return any(stub == self.rows[own][: block.head.first] for own in block.rows[:200]) or (
            not block.rows and not self._hours_go_across(block.head)
        )

    def _holds_classes(self, index: int, block: _Block) -> bool:
        """Whether a row outside the block has cells like the block's, as one with a mistyped day does."""
        row, first = self.rows[index], block.head.first
        if not (cells := filled(row[first:])) or any(
            looks_like_code(cell) or cell.endswith(":") for cell in row[:first]
        ):
            return False
        drawn = {cell for own in block.rows[:200] for cell in self.rows[own][first:] if not is_break(cell)}
        return any(
            cell in drawn or (starts_with_code(cell) and not read_name(cell).role and any(map(starts_with_code, drawn)))
            for cell in cells
        )

    def _account_for(self, indexes: list[int], block: _Block | None = None) -> None:
        """Rows after a `block` may be strays from it, unless they are a table with a header of its own."""
        if any(sum(bool(meaning(cell).concept) for cell in self.rows[index][:20]) > 1 for index in indexes[:2]):
            block = None
        for index in indexes:
            row, number = self.rows[index], index + self.offset
            if len(filled(row)) > 1 and any(map(is_surely_times, row)):
                message = _("it has times, but lies outside the grid. Move it to a sheet of its own.")
                self.drawing.faults.append(self.drawing.issue(message, number))
            elif block and self._holds_classes(index, block):
                message = _("it seems to hold classes, but has no day or hours. Give it those, or delete it.")
                self.drawing.faults.append(self.drawing.issue(message, number))
            else:
                self.drawing.passed_over.append(self.drawing.issue(_("it lies outside the grid."), number))

    def _title_texts(self, block: _Block) -> list[str]:
        texts = [" | ".join(filled(self.rows[index])).replace(": | ", ": ") for index in block.titles[-4:]]
        corner = [cell for row in self.rows[block.head.top : block.head.bottom + 1] for cell in row[: block.head.first]]
        return texts + [cell for cell in filled(corner) if read_name(cell).days or read_name(cell).role]

    def _name(self, block: _Block, common: frozenset[str] = frozenset()) -> Name:
        """The title nearest the block that says most. One that all blocks share names none of them."""
        texts = self._title_texts(block)
        names = [read_name(text) for text in reversed(texts)]
        days = next((name.days for name in names if name.days), block.inherited.days)
        seats = next((name.seats for name in names if name.seats), "")
        names = [read_name(text) for text in reversed(texts) if text not in common or read_name(text).role]
        best = next((name for name in names if name.role), next((name for name in names if name.text), block.inherited))
        return Name(best.text, best.role, best.seats or seats, days)

    def titles(self, blocks: list[_Block]) -> list[Name]:
        texts = [frozenset(self._title_texts(block)) for block in blocks if block.rows]
        common = frozenset.intersection(*texts) if len(texts) > 1 else frozenset()
        of_sheet = read_name(self.drawing.sheet.sheet)
        names = []
        for block in blocks:
            name = self._name(block, common)
            days = name.days or of_sheet.days
            if not name.role and len(texts) < 2 and of_sheet.text and (of_sheet.role or not name.text):
                name = of_sheet
            names.append(Name(name.text, name.role, name.seats, days))
            if block.rows:
                self._account_for([index for index in block.titles if not self._gives(index, name)])
        return names

    def _gives(self, index: int, title: Name) -> bool:
        name = read_name(" | ".join(filled(self.rows[index])).replace(": | ", ": "))
        return bool(name.days or name.seats) or name.text == title.text

    def _text(self, index: int, column: int) -> str:
        column = next((first for first, last in self.merged.get(index, ()) if first <= column <= last), column)
        return cell_at(self.rows[index], column)

    def _width(self, head: Head) -> int:
        """The last label is as wide as those before it, or as its merged cells."""
        row = self.rows[head.bottom]
        places = [at for at, cell in enumerate(row) if cell and at >= head.first]
        step = min((later - at for at, later in pairwise(places)), default=1)
        return min(
            max([len(row) - 1 + step, *(last + 1 for _first, last in self.merged.get(head.bottom, ()))]),
            limits.NAMED_COLUMNS,
        )

    def _across(self, block: _Block, width: int) -> list[Line]:
        head = block.head
        columns = [at for at in range(head.first, width) if not self._repeats_stub(block, at)]
        levels = []
        for index in range(head.top, head.bottom + 1):
            row = self.rows[index]
            cells = [cell_at(row, at) for at in columns]
            # The title of a grid that stands beside another starts over its hours.
            for place, at in enumerate(columns):
                before = columns[place - 1] + 1 if place else 0
                if index < head.bottom and not cells[place]:
                    cells[place] = next(iter(filled(row[before:at])), "")
            caption = cell_at(row, head.first - 1)
            levels.append((caption if index > head.top or not head.has_times else "", cells))
        return read_axis(columns, [level for level in levels if any(level[1])], self.is_afternoon)

    def _repeats_stub(self, block: _Block, column: int) -> bool:
        pairs = [(cell_at(self.rows[index], column), self.rows[index][: block.head.first]) for index in block.rows]
        return any(cell for cell, _stub in pairs) and all(
            not cell or (cell in stub and read_label(cell)) for cell, stub in pairs
        )

    def _drop_key(self, block: _Block) -> None:
        """Several rows that follow the last hour, with words in its place, are a key to the codes."""
        stubs = [self.rows[index][: block.head.first] for index in block.rows]
        last = max((at for at, stub in enumerate(stubs) if any(map(has_hours, stub))), default=len(stubs))
        worded = [at for at, stub in enumerate(stubs) if at > last and any(stub)]
        if len(worded) > 1 and block.head.first == 1:
            self._account_for(block.rows[worded[0] :])
            del block.rows[worded[0] :]

    def read(self, block: _Block, title: Name) -> None:
        head = block.head
        if not block.rows:
            return
        self._drop_key(block)
        width = self._width(head)
        self.cells_read += width * len(block.rows)
        if self.cells_read > limits.TIMES_IN_ROWS:
            raise BadInput(self.drawing.issue(limits.too_many("cells")))
        captions = self.rows[head.bottom]
        levels = [
            (cell_at(captions, at), [cell_at(self.rows[own], at) for own in block.rows]) for at in range(head.first)
        ]
        down = read_axis(block.rows, [level for level in levels if any(level[1])], self.is_afternoon)
        across = self._across(block, width)
        for lines in (down, across):
            keys = [(line.days, line.hours, line.name) for line in lines if not (line.is_break or line.fault)]
            if len(set(keys)) < len(keys) and any(line.days for line in lines):
                raise Unreadable(_("a day comes twice with no room or title to tell the two apart. Give each its own."))
            self._note_on(lines)
        for index in block.rows:
            for at in range(width, len(self.rows[index])):
                text = self.rows[index][at]
                if is_blank(text) or text in self.rows[index][: head.first]:
                    continue
                if any(cell_at(row, at) for row in self.rows[head.top : head.bottom]) and not starts_with_code(text):
                    message = _("%(value)s was taken for a remark, and was not read.") % {"value": quoted(text)}
                    self.drawing.passed_over.append(self.drawing.issue(message, index + self.offset, at))
                else:
                    message = _("%(value)s has no day, hour or room above it. Give it one, or delete it.")
                    self._fault(message % {"value": quoted(text)}, index, at)
        self._read_cells(down, across, title)

    def _note_on(self, lines: list[Line]) -> None:
        if any(len(line.clocks) == 1 for line in lines):
            message = _("the grid gives only starting times, so each hour was taken to last until the next.")
            self.drawing.notes[self.drawing.issue(message)] = None
            self.drawing.open_ended |= {line.hours for line in lines if line.hours and len(line.clocks) == 1}
        if any(line.dated for line in lines):
            self.drawing.notes[self.drawing.issue(_("the grid's dates were not read: it holds for every week."))] = None

    def _fault(self, message: str, index: int, column: int) -> None:
        self.drawing.faults.append(self.drawing.issue(message, index + self.offset, column))

    def _read_cells(self, down: list[Line], across: list[Line], title: Name) -> None:
        texts: dict[tuple[int, int], str] = {}
        # Among classes a cross marks a free hour. With nothing else, it is a tick.
        drawn = (self._text(index, at) for row in down for index in row.indexes for one in across for at in one.indexes)
        crosses = _CROSSES if any(cell not in _CROSSES and len(cell) > 1 for cell in drawn) else ()
        for y, row in enumerate(down):
            for x, column in enumerate(across):
                cells = (self._text(index, at) for at in column.indexes for index in row.indexes)
                given = dict.fromkeys(
                    cell for cell in cells if cell in _DITTO or not (is_blank(cell) or cell in crosses)
                )
                # Cells of one line each are one class's details. Those of several are classes side by side.
                text = ("\n\n" if all("\n" in cell for cell in given) else "\n").join(given)
                if text in _DITTO:
                    text = texts.get((y - 1, x) if row.hours else (y, x - 1), "")
                texts[y, x] = text
        for axis, lines in enumerate((down, across)):
            others = range(len(across if axis == 0 else down))
            for at, line in enumerate(lines):
                own = filled(texts[(at, other) if axis == 0 else (other, at)] for other in others)
                # A break's name may be spelt out with a letter in each cell.
                line.is_break |= all(len(text) == 1 for text in own) and is_break("".join(own))
                if line.hours and not line.is_break and not (own and all(map(is_break, own))):
                    self.drawing.slots.add(line.hours)
        for (y, x), text in texts.items():
            if text:
                self._add(down[y], across[x], text, title)

    def _add(self, row: Line, column: Line, text: str, title: Name) -> None:
        index, at = next((index, at) for at in column.indexes for index in row.indexes if self._text(index, at))
        hours, days = row.hours or column.hours, row.days or column.days or title.days
        if column.fault and meaning(column.fault).concept == "other" and not starts_with_code(text):
            message = _("%(value)s was taken for a remark, and was not read.") % {"value": quoted(text)}
            self.drawing.passed_over.append(self.drawing.issue(message, index + self.offset, at))
        elif is_break(text) or ((row.is_break or column.is_break) and len(text) == 1):
            self.drawing.passed_over.append(self.drawing.issue(_("it is a break."), index + self.offset, at))
        elif fault := row.fault or column.fault or ("" if hours or not (row.is_break or column.is_break) else text):
            message = _("%(value)s is in a row or column whose day or hours cannot be read: %(label)s.")
            self._fault(message % {"value": quoted(text), "label": quoted(fault)}, index, at)
        elif not hours and not CLOCKS.search(text):
            raise Unreadable(no_hours())
        elif not days:
            raise Unreadable(
                _("its classes have no day. Name the day in a first column, a heading or the sheet's name.")
            )
        elif row.name.text and column.name.text:
            raise Unreadable(_("both its rows and its columns have names beside the times. Keep those of one side."))
        else:
            label = row.name if row.name.text else column.name
            self.drawing.spots.append(Spot(index + self.offset, at, text, days, hours, label, title))
