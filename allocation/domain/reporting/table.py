"""A report as rows of plain values under columns that define themselves."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

from allocation.domain.names import natural
from allocation.domain.reporting.targets import days_in_brief
from allocation.formats.cells import Cell, join_list
from solvers.times import clock

Row = dict[str, Any]


class Kind(StrEnum):
    TEXT = "text"
    LIST = "list"
    DAYS = "days"
    CLOCK = "clock"
    COUNT = "count"
    DECIMAL = "decimal"
    PERCENT = "percent"


@dataclass(frozen=True)
class Column:
    """`blank` stands for an empty text. `target` gives the figure that a row should reach, if it has one."""

    key: str
    title: str
    kind: Kind = Kind.TEXT
    definition: str = ""
    blank: str = ""
    target: Callable[[Row], float | None] | None = None

    @property
    def is_number(self) -> bool:
        return self.kind in (Kind.COUNT, Kind.DECIMAL, Kind.PERCENT)

    def falls_short(self, row: Row) -> bool:
        target, value = self.target and self.target(row), row.get(self.key)
        return bool(target and value is not None and value < target)


@dataclass(frozen=True)
class Table:
    """A value that is absent or None does not apply. `notes` say what is counted, and what is left out."""

    title: str
    columns: Sequence[Column]
    rows: list[Row]
    total: Row | None = None
    notes: list[str] = field(default_factory=list)

    def sorted_by(self, key: str, *, downwards: bool = False) -> "Table":
        """Rows without a value come last, either way."""
        known = [row for row in self.rows if row.get(key) is not None]
        known.sort(key=lambda row: _order(row[key]), reverse=downwards)
        return replace(self, rows=known + [row for row in self.rows if row.get(key) is None])

    def cells(self) -> list[list[Cell]]:
        """For a spreadsheet: the header, the rows and the total."""
        header: list[Cell] = [f"{one.title} (%)" if one.kind is Kind.PERCENT else one.title for one in self.columns]
        rows = [*self.rows, self.total] if self.total else self.rows
        return [header, *([_cell(column, row.get(column.key)) for column in self.columns] for row in rows)]


def tenths(number: float | None) -> float | None:
    """Figures are rounded before they are judged, so that none is marked short of a target that it seems to meet.

    Halves go up, as in the spreadsheet in which a reader checks them.
    """
    return None if number is None else math.floor(round(float(number) * 10, 6) + 0.5) / 10


def percent(part: float, whole: float) -> float | None:
    return tenths(100 * part / whole) if whole else None


def _order(value: Any) -> Any:
    if isinstance(value, list):
        return [_order(item) for item in value]
    return natural(value) if isinstance(value, str) else value


def _cell(column: Column, value: Any) -> Cell:
    if value is None:
        return None
    match column.kind:
        case Kind.LIST:
            return join_list(value)
        case Kind.DAYS:
            return days_in_brief(value)
        case Kind.CLOCK:
            return clock(value)
    return column.blank if value == "" else value
