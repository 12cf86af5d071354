"""The form in which the guessed kind, header row and column roles of each table are checked."""

from dataclasses import dataclass
from typing import Any

from django.http import QueryDict

from allocation.domain.importing.correcting import Correction
from allocation.formats.sheets.columns.table import (
    DESCRIBING_ROLES,
    IGNORE,
    ROLES,
    SERVES_TWICE,
    Column,
    Kind,
    Table,
    kind_labels,
    role_labels,
)
from allocation.formats.sheets.files.grid import column_letters
from allocation.web.guards import number

_SAMPLE_ROWS = 4
_COLUMNS_SHOWN = 150
_DISTANCES_SHOWN = 2
_LAST_ROW = 1_000_000


@dataclass
class TableCard:
    """`like` is an earlier table that is read the same way, so that this one can stay folded."""

    position: int
    table: Table
    like: Table | None

    def __post_init__(self) -> None:
        unshown = set(self.table.all("distance_to")[_DISTANCES_SHOWN:])
        filled = (column for column in self.table.columns if column not in unshown and (column.header or column.values))
        self.shown: list[Column] = list(filled)[:_COLUMNS_SHOWN]
        self.more_distances = len(unshown)

    @property
    def kind_label(self) -> str:
        return kind_labels()[self.table.kind]

    @property
    def kinds(self) -> dict[Kind, str]:
        return kind_labels()

    @property
    def roles(self) -> list[tuple[str, str]]:
        labels = role_labels()
        return [(role, labels[role]) for role in (IGNORE, *ROLES[self.table.kind])]

    @property
    def second_roles(self) -> list[tuple[str, str]]:
        labels = role_labels()
        return [(role, labels[role]) for role in DESCRIBING_ROLES.get(self.table.kind, ())]

    @property
    def serving_twice(self) -> list[Column]:
        """The columns that are offered a second role."""
        return [column for column in self.shown if self.second_roles and (column.also or column.role in SERVES_TWICE)]

    @property
    def columns(self) -> list[tuple[Column, str]]:
        return [(column, column_letters(column.index)) for column in self.shown]

    @property
    def sample(self) -> list[tuple[int, list[tuple[Column, Any]]]]:
        rows = zip(self.table.numbers[:_SAMPLE_ROWS], self.table.rows, strict=False)
        return [(row_number, [(column, row[column.index]) for column in self.shown]) for row_number, row in rows]


def cards(tables: list[Table]) -> list[TableCard]:
    first: dict[object, Table] = {}
    found = []
    for position, table in enumerate(tables):
        like = first.setdefault(
            (table.kind, table.headers, *((column.role, column.also) for column in table.columns)), table
        )
        found.append(TableCard(position, table, None if like is table else like))
    return found


def corrections(tables: list[Table], data: QueryDict) -> dict[Table, Correction]:
    found = {}
    for position, table in enumerate(tables):
        kind, header_row = data.get(f"kind-{position}", ""), number(data.get(f"header-{position}"))
        found[table] = Correction(
            Kind(kind) if kind in tuple(Kind) else table.kind,
            table.header_row if header_row is None else min(header_row, _LAST_ROW),
            {column.index: data.get(f"role-{position}-{column.index}", "") for column in table.columns},
            {one.index: data.get(f"also-{position}-{one.index}", one.also) for one in table.columns},
        )
    return found
