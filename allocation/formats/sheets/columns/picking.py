"""Picking the column for a role, by its name or by its values."""

from collections.abc import Callable

from allocation.formats.sheets.columns.table import IGNORE, Column, Table
from allocation.formats.sheets.languages.vocabulary import is_second_choice

ANY = "*"


def free(table: Table, *concepts: str) -> list[Column]:
    """Columns with no role yet, by the order of `concepts`, with the surely named first."""
    found = [column for concept in concepts for column in table.columns if column.concept == concept]
    return sorted((column for column in found if column.role == IGNORE), key=lambda column: column.loose)


def _rank(column: Column) -> tuple[bool, bool, bool]:
    return not column.values, column.loose, is_second_choice(column.header)


def take(table: Table, role: str, *concepts: str, test: Callable[[Column], object] = bool) -> Column | None:
    """Give the role to the best column with one of these concepts, unless some column has it."""
    if not table.one(role):
        fitting = [column for column in free(table, *concepts) if test(column)]
        if fitting:
            min(fitting, key=_rank).role = role
    return table.one(role)


def guess(
    table: Table, role: str, test: Callable[[Column], object], *, first: bool = False, among: str = ""
) -> Column | None:
    """Give the role to the only unnamed column whose values fit it, or with `first` to the first such.

    `among` is the concept of the columns to try instead, or ANY.
    """
    unused = (one for one in table.all(IGNORE) if one.concept not in ("chosen", "other"))
    tried = list(unused) if among == ANY else free(table, among)
    fitting = [column for column in tried[:60] if column.values and test(column)]
    if not fitting or (len(fitting) > 1 and not first):
        return None
    fitting[0].role, fitting[0].guessed_from_values = role, True
    return fitting[0]
