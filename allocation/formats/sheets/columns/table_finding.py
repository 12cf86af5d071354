"""Finding the tables in a grid: where each header is, and which rows under it hold data."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.columns.mapping import Mapping, TableRule
from allocation.formats.sheets.columns.own_workbook import own_rule
from allocation.formats.sheets.columns.table import Column, Table
from allocation.formats.sheets.files.grid import Grid, Row
from allocation.formats.sheets.languages.vocabulary import meaning, meanings_together, names_a_building
from allocation.formats.sheets.languages.words import TOTALS, code_key, fold, is_blank
from allocation.formats.sheets.values import is_number, looks_like_code
from solvers.text import gettext as _
from solvers.times import DAYS

_ROWS_SEARCHED = 60
_MOST_STACKED, _MANY_NAMES = 50, 4
_NUMBERS = ("capacity", "seats", "room_capacity", "enrolled", "limit", "distance", "penalty")
_NAMING = ("course", "catalog", "class", "crn", "code", "id", "name")
_RULE = lazy_pattern(r"[-=_:`\s]*")
_CLOCK = lazy_pattern(r"\d:\d\d")
_DIGIT = lazy_pattern(r"\d")
_LISTED = lazy_pattern(r"""'([^']*)'|"([^"]*)"|(\d[\d.]*)""")


def _names_known(row: Row) -> int:
    concepts = {found.concept for found in map(meaning, row) if not found.loose}
    return len(concepts - {"", "other"})


def _filled_cells(row: Iterable[str]) -> int:
    return sum(map(bool, row))


def _top_rows(grid: Grid) -> list[tuple[int, Row]]:
    """The first rows that are not empty, with their numbers."""
    filled = ((number, row) for number, row in enumerate(grid.rows, grid.first_row) if row)
    return list(islice(filled, _ROWS_SEARCHED))


def _is_header(row: Row) -> bool:
    if any(cell[:1].isdigit() and cell[-1].isdigit() for cell in row):  # Most rows end here, before the slow lookup.
        return False
    known = _names_known(row[:60])
    is_named = known >= _MANY_NAMES or (known >= 2 and known * 2 >= _filled_cells(row[:12]))
    return is_named and not any(_is_data(cell) for cell in row)


def _is_data(cell: str) -> bool:
    return cell[:1].isdigit() and not meaning(cell).concept


def split_stacked(grid: Grid) -> list[Grid]:
    """A different header starts another table, after an empty row or where a page has its columns elsewhere."""
    if grid.is_ours:
        return [grid]
    starts, header = [0], None
    for index, row in enumerate(grid.rows):
        near_gap = (index < _ROWS_SEARCHED and header is None) or not all(grid.rows[max(index - 2, 0) : index])
        opens_alike = bool(row and header and row[0] and row[0] == grid.rows[header[0]][0])
        if row and (near_gap or opens_alike) and len(starts) < _MOST_STACKED and _is_header(row):
            names = list(map(fold, row))
            if header and names != header[1] and _holds_data(grid.rows[header[0] + 1 : index]):
                has_title = _filled_cells(grid.rows[index - 1]) > 0 and (
                    near_gap or _filled_cells(grid.rows[index - 1]) < 3
                )
                starts.append(index - 1 if has_title else index)
            header = (index, names)
    ends = [*starts[1:], len(grid.rows)]
    return [
        replace(grid, rows=grid.rows[start:end], first_row=start + 1, part=part)
        for part, (start, end) in enumerate(zip(starts, ends, strict=True))
    ]


def _holds_data(rows: list[Row]) -> bool:
    """Lines such as "Term: | Autumn" above a table do not make a table of their own."""
    return bool(rows) and len(rows[0]) > 1 and (len(rows[0]) > 2 or any(map(is_number, rows[0])))


def rule_for(grid: Grid, mapping: Mapping) -> TableRule:
    """The rule that names this table, or else one for these columns, as next term's file has another name."""
    tops = {number: set(map(fold, row)) for number, row in _top_rows(grid)} if mapping.tables else {}
    for rule in mapping.tables:
        named = rule.file in ("", grid.file) and rule.sheet in ("", grid.sheet) and rule.part == grid.part
        if (rule.file or rule.sheet) and named:
            wanted = _named_columns(rule)
            headers = [number for number, names in tops.items() if len(wanted & names) * 2 >= len(wanted)]
            if len(wanted) < 2 or rule.header_row in headers or (rule.header_row or 0) > max(tops, default=0):
                return rule
            if headers:  # The same report, with its header on another row.
                return replace(rule, header_row=None)
    for rule in sorted(mapping.tables, key=lambda rule: -len(rule.columns)):
        wanted = _named_columns(rule)
        if (len(wanted) > 1 or not (rule.file or rule.sheet)) and any(wanted <= names for names in tops.values()):
            return replace(rule, header_row=None) if rule.file or rule.sheet else rule
    return own_rule(grid) if grid.is_ours else TableRule()


def _named_columns(rule: TableRule) -> set[str]:
    return {fold(name) for name in rule.columns if not re.fullmatch(r"#\d+", name)}


def find_table(grid: Grid, rule: TableRule) -> Table:
    header_row = _header_row(grid, rule) if rule.header_row is None else rule.header_row
    index = header_row - grid.first_row
    header = grid.rows[index] if 0 <= index < len(grid.rows) else ()
    table = Table(grid, header_row, [], [], [])
    table.passed_over += [
        table.issue(_("it is above the header."), number)
        for number, row in enumerate(grid.rows[: max(index, 0)], grid.first_row)
        if row
    ]
    titles = (row for row in reversed(grid.rows[: max(index, 0)]) if row)
    if len(title := {cell for cell in next(titles, ()) if cell}) == 1 and meaning(min(title)).concept in DAYS:
        table.headings.append((header_row - 1, min(title)))
    below = max(index + 1, 0)
    width = max(map(len, grid.rows[max(index, 0) :]), default=0)
    if width * (len(grid.rows) - below) > 4 * sum(map(len, grid.rows)) + 1_000_000:
        width = len(header)  # One stray cell far to the right must not widen every row.
    above = grid.rows[index - 1] if 0 < index <= len(grid.rows) else ()
    names = _names(header, above, width)
    for position, (name, found) in enumerate(zip(names, meanings_together(names), strict=True)):
        table.columns.append(Column(position, name, table.rows, found.concept, found.number, found.loose))
    _fill(table, header, below)
    for column in table.columns if table.rows and not grid.is_ours else ():
        if any(row[column.index][:2] in ("['", '["', "[]") for row in table.rows[:20]):
            table.respell(column, {cell: _as_lines(cell) for cell in {row[column.index] for row in table.rows}})
    return table


def _as_lines(cell: str) -> str:
    """A list as a program prints it: ['Mon', 'Wed']."""
    items = [single or double or number for single, double, number in _LISTED.findall(cell)]
    is_list = cell[:1] + cell[-1:] == "[]" and not _LISTED.sub("", cell[1:-1]).strip(", ")
    return "\n".join(item.strip() for item in items) if is_list else cell


def _header_row(grid: Grid, rule: TableRule) -> int:
    """The early row that names most columns, or 0."""
    wanted = _named_columns(rule)
    top = _top_rows(grid)
    if len(top) > 1 and _numbers_the_columns(top[0][1]):
        del top[0]
    if not top:
        return 0
    usual = sorted(_filled_cells(row) for _number, row in top)[len(top) // 2]
    labels = {code_key(next(filter(None, row))) for row in grid.rows[:1000] if row}

    def score(row: Row) -> float:
        filled = [cell for cell in row[:200] if cell]
        places = sum(code_key(cell) in labels for cell in filled[1:])
        if places > 1 and places >= 0.9 * (len(filled) - 1) and row is top[0][1]:
            return places + 1
        known = _names_known(row[:200]) + sum(fold(cell) in wanted for cell in filled)
        data = sum(map(_is_data, filled)) if places < 2 else 0
        for_places = min(places, 3) / 2 if places > 1 else 0
        fullness = min(len(filled) / usual, 1)
        return (known + for_places - 1.5 * data) * fullness

    number, row = max(top, key=lambda numbered: score(numbered[1]))
    if score(row) >= 1.5:
        return number
    # No known names: the header is then the first full row of words, if numbers follow it.
    number, row = next((number, row) for number, row in top if _filled_cells(row) >= usual)
    if not any(_is_data(cell) or _CLOCK.search(cell) for cell in row) and len(top) > 1:
        return number
    # Or else a row above that one, which names only some of the columns.
    above = (
        one for one, cells in top if one < number and _names_known(cells[:200]) > 1 and not any(map(_is_data, cells))
    )
    return max(above, default=0)


def _numbers_the_columns(row: Row) -> bool:
    numbers = [cell for cell in row if cell]
    return len(numbers) > 3 and numbers in ([str(first + n) for n in range(len(numbers))] for first in (0, 1))


def _names(header: Row, above: Row, width: int) -> list[str]:
    """A name that says too little alone is read with the one above it, as in "Room" over "Capacity"."""
    names = [" ".join(name.split()) for name in header] + [""] * (width - len(header))
    if _filled_cells(above) > 1:
        for position, group in enumerate(above[:width]):
            if group and not meaning(names[position]).concept:
                joined = " ".join(f"{group} {names[position]}".split())
                if (found := meaning(joined)).concept not in ("", "other") and not found.loose:
                    names[position] = joined
    return names[:width]


def _fill(table: Table, header: Row, below: int) -> None:
    grid, width = table.grid, len(table.columns)
    body = grid.rows[below:]
    # In a text file, a few rows longer than the header come from separators inside unquoted text.
    overflowing = sum(len(row) > len(header) for row in body) if header and not grid.sheet else 0
    widest = len(header) if 0 < overflowing * 2 < len(body) else width
    folded, reasons = [fold(cell) for cell in header], _reasons()
    seen: set[Row] = set()
    above: Row = ()
    naming = [column.index for column in table.columns if column.concept in _NAMING] or range(min(width, 3))
    for number, row in enumerate(body, grid.first_row + below):
        first = next(filter(None, row), "")
        if not first or (not first[0].isalnum() and _RULE.fullmatch("".join(row))):
            continue
        reason = "" if grid.is_ours else _not_data(row, first, folded, table)
        if reason:
            table.passed_over.append(table.issue(reasons[reason], number))
            if reason == "remark":
                table.headings.append((number, first))
                if names_a_building(first) or meaning(first).concept in DAYS:
                    seen.clear()  # The same cells mean something else under this heading.
        elif len(row) > widest:
            message = _("the row has more cells than the header. Put quotes around text that holds the separator.")
            table.faults.append(table.issue(message, number))
        else:
            # A row that names nothing may continue the one above, so it repeats only under the same one.
            opens = any(row[index] for index in naming if index < len(row))
            if opens:
                above = row
            key = row if opens else (*above, *row)
            padded = row + ("",) * (width - len(row))
            if key in seen and not grid.is_ours:
                table.repeats.append((number, padded))
            else:
                seen.add(key)
                table.rows.append(padded)
                table.numbers.append(number)


def _not_data(row: Row, first: str, header: list[str], table: Table) -> str:
    """A key of `_reasons`, or nothing for a row of data. `first` is its first filled cell."""
    if len(row) == len(header) and fold(row[-1]) == header[-1] and [fold(cell) for cell in row] == header:
        return "header"
    words, empty = fold(first), row.count("")
    sparse = empty * 2 >= len(row)
    if words in TOTALS or (sparse and words.partition(" ")[0] in TOTALS and not looks_like_code(first)):
        return "total"
    if empty == len(row) - 1:
        if _filled_cells(header) > 2 and _is_remark(first, len(row) - 1, table):
            return "remark"
        if _filled_cells(header) > 1 and len(row) == 1 and names_a_building(first):
            return "remark"
    return "units" if header and not table.rows and _describes(row, table) else ""


def _reasons() -> dict[str, str]:
    return {
        "header": _("it repeats the header."),
        "total": _("it is a total."),
        "remark": _("it is a heading or a remark."),
        "units": _("it describes the columns."),
    }


def _is_remark(text: str, position: int, table: Table) -> bool:
    """A lone cell is a remark, unless it is a code or continues the class above."""
    concept = table.columns[position].concept if position < len(table.columns) else ""
    return not looks_like_code(text) and concept not in ("schedule", "instructors", "resources")


def _describes(row: Row, table: Table) -> bool:
    """A second line of the header: words where every other row has numbers."""
    numeric = [column.index for column in table.columns if column.concept in _NUMBERS and column.index < len(row)]
    worded = all(not cell or cell[0] in "([" or (cell.islower() and not _DIGIT.search(cell)) for cell in row)
    return worded and any(not is_blank(row[index]) for index in numeric)
