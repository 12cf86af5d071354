"""A grid whose days are in a language that only the locale data has."""

from itertools import pairwise

from allocation.formats.sheets.files.grid import Row
from allocation.formats.sheets.grids.finding import Head, cell_at
from allocation.formats.sheets.grids.labels import read_label
from allocation.formats.sheets.languages.locales import WORD, spelled
from allocation.formats.sheets.times.alphabets import day_words, fitting_alphabets, reading, whole_day_names
from solvers.times import DAYS

_FEWEST_DAYS = 3
_ROWS_JUDGED = 200


def with_known_days(rows: list[Row], head: Head) -> list[Row]:
    """The rows with the days of the head, or of a column beside the cells, renamed. Nothing if there are none."""
    body = rows[head.bottom + 1 : head.bottom + _ROWS_JUDGED]
    stubs = [[cell_at(row, at) for row in body] for at in range(head.first)]
    for cells in (rows[head.bottom][head.first :], *stubs):
        if names := _days([cell for cell in dict.fromkeys(cells) if cell]):
            return _renamed(rows, names)
    # One or two days are too few to tell by their order, and may head the blocks.
    edges = {*(cell for row in rows[: head.bottom + 1] for cell in row), *(cell for stub in stubs for cell in stub)}
    edges |= {max(row) for row in body if sum(map(bool, row)) == 1}
    names = {} if any(read_label(cell).days for cell in edges) else whole_day_names(edges)
    return _renamed(rows, names) if names else []


def _renamed(rows: list[Row], names: dict[str, str]) -> list[Row]:
    return [tuple(names.get(cell, cell) for cell in row) for row in rows]


def _days(cells: list[str]) -> dict[str, str]:
    """Only a few cells of words that are not known as days are worth the wait for the locale data."""
    is_worded = all(WORD.match(cell) and not any(map(str.isdigit, cell)) for cell in cells)
    if not (is_worded and _FEWEST_DAYS <= len(cells) <= len(DAYS)) or all(read_label(cell).days for cell in cells):
        return {}
    alphabet = fitting_alphabets(day_words(dict.fromkeys(cells, 1)))[0]
    found = [[day for word in WORD.findall(spelled(cell)) for day in reading(alphabet, word) or ()] for cell in cells]
    if alphabet.is_built_in or any(len(own) != 1 for own in found):
        return {}
    days = [own[0] for own in found]
    in_order = all((day + 1) % 7 == later for day, later in pairwise(days))
    return {cell: DAYS[day].title() for cell, day in zip(cells, days, strict=True)} if in_order else {}
