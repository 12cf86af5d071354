"""Distances, as a matrix or as pairs, between rooms or between buildings."""

import math
from collections import defaultdict
from functools import cache, partial

import numpy as np

from allocation.formats.errors import Issue, quoted, some
from allocation.formats.sheets.columns.roles import place_in_header
from allocation.formats.sheets.columns.table import Table
from allocation.formats.sheets.languages.words import is_blank
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.report import Cells
from allocation.formats.sheets.rows.rooms import RoomRows
from solvers.text import gettext as _
from solvers.text import ngettext


class Distances:
    """A value for two rooms wins over the one for their buildings."""

    def __init__(self, context: Context) -> None:
        self.context = context
        held = {room.id: room.building for room in context.base.problem.rooms}
        self.rooms = list(context.rooms.codes)
        self.position = {code: position for position, code in enumerate(self.rooms)}
        self.rooms_in: dict[str, list[int]] = defaultdict(list)
        for position, code in enumerate(self.rooms):
            self.rooms_in[context.patch.rooms.get(code, {}).get("building", held.get(code, ""))].append(position)
        self.buildings = {name: position for position, name in enumerate(filter(None, self.rooms_in))}
        self.by_room = np.full((len(self.rooms),) * 2, np.nan)
        self.by_building = np.full((len(self.buildings),) * 2, np.nan)
        self.unknown: dict[str, None] = {}
        self.place = cache(self._place)

    def _place(self, cell: str, building_only: bool = False) -> tuple[bool, int] | None:
        """Whether the name is a room's, and its position among the rooms or the buildings."""
        name = self.context.code(cell)
        if name in self.context.buildings:
            building = self.context.buildings(name)
        else:
            building = self.context.building_codes.get(name.casefold(), "")
        room = None
        if not building_only:
            # A building's name wins over a room's other names, but not over its code.
            room = self.context.rooms.same(name) if building else self.context.rooms.find(name)
        if room:
            return True, self.position[room]
        if (building := building or self.context.building_like(name)) in self.buildings:
            return False, self.buildings[building]
        self.unknown[name] = None
        return None

    def read(self, table: Table, rooms: RoomRows | None = None) -> None:
        """`rooms` are the rows of a rooms table that has a matrix beside it."""
        if columns := table.all("distance_to"):
            header = Cells(
                self.context.report,
                table,
                table.header_row,
                tuple(map(place_in_header, table.headers)),
            )
            targets = [header.get(column, self.place, None) for column in columns]
            origin = table.one("from")
            rows = (
                [((True, self.position[code]), cells) for code, cells in rooms]
                if rooms is not None
                else [(cells.get(origin, self.place, None), cells) for cells in self.context.rows(table)]
            )
            known: dict[tuple[type, str, float | None], float | None] = {}
            for start, cells in rows:
                for column, end in zip(columns, targets, strict=True):
                    text = cells.row[column.index]
                    key = type(text), text, getattr(text, "value", None)  # Two numbers may be shown alike.
                    if (value := known.get(key)) is None:
                        value = known[key] = cells.get(column, self.context.amount, None)
                    self._set(cells, start, end, value)
        elif table.one("distance") and (table.one("from", "from_building") and table.one("to", "to_building")):
            self._pairs(table)
        else:
            message = _(
                'distances need the columns "From", "To" and "Distance", or a column for each room or building.'
            )
            self.context.report.errors.append(table.issue(message))

    def _pairs(self, table: Table) -> None:
        ends = [table.all(side, f"{side}_building") for side in ("from", "to")]
        distance = table.one("distance")
        for cells in self.context.rows(table):
            places = []
            for columns in ends:
                filled = [column for column in columns if cells.row[column.index]] or columns
                column = min(filled, key=lambda column: column.role.endswith("building"))
                places.append(
                    cells.get(column, partial(self.place, building_only=column.role.endswith("building")), None)
                )
            value = cells.get(distance, self.context.amount, None)
            if cells.sound and (None in places or value is None):
                cells.leave_out(_("it does not give a distance between two known rooms or buildings."))
            self._set(cells, places[0], places[1], value)

    def _set(
        self, cells: Cells, start: tuple[bool, int] | None, end: tuple[bool, int] | None, value: float | None
    ) -> None:
        if start is None or end is None or value is None:
            return
        if start[0] != end[0]:
            room, building = (start[1], end[1]) if start[0] else (end[1], start[1])
            self.by_room[room, self.rooms_in[list(self.buildings)[building]]] = value
            return
        matrix = self.by_room if start[0] else self.by_building
        if (earlier := matrix.item(start[1], end[1])) != value and not math.isnan(earlier):
            cells.fail(_("this pair was given another distance earlier. Keep one of them."))
        else:
            matrix[start[1], end[1]] = value

    def finish(self) -> None:
        report = self.context.report
        matrix = self._both_ways(self.by_room, self.rooms)
        del self.by_room  # With thousands of rooms, each of these matrices is hundreds of megabytes.
        between = np.pad(self._both_ways(self.by_building, list(self.buildings)), (0, 1), constant_values=np.nan)
        building_of = np.full(len(self.rooms), -1)
        for name, position in self.buildings.items():
            building_of[self.rooms_in[name]] = position
        np.copyto(matrix, between[np.ix_(building_of, building_of)], where=np.isnan(matrix))
        np.fill_diagonal(matrix, 0)
        self.context.patch.distance_rooms, self.context.patch.distances = self.rooms, matrix
        if unknown := [quoted(name) for name in self.unknown if not is_blank(name)]:
            message = _("Distances to these places were left out, as no room or building has their name: %(names)s.")
            report.notes.append(Issue(message % {"names": some(unknown)}))
        apart = (building_of[:, None] != building_of) | (building_of < 0)
        patch = self.context.patch
        is_all = self.context.base.problem.distances is None and not patch.positions and patch.default_distance is None
        if is_all and (count := int((np.isnan(matrix) & apart).sum()) // 2):
            message = ngettext(
                "No distance is given for %(count)s pair of rooms, so it is 0.",
                "No distance is given for %(count)s pairs of rooms, so it is 0.",
                count,
            )
            report.notes.append(Issue(message % {"count": count}))

    def _both_ways(self, matrix: np.ndarray, names: list[str]) -> np.ndarray:
        differing = matrix > matrix.T
        if not differing.any():
            return np.fmax(matrix, matrix.T)
        longer, shorter = np.fmax(matrix, matrix.T), np.fmin(matrix, matrix.T)
        first, second = np.unravel_index(differing.argmax(), differing.shape)
        text = _(
            "Some distances differ by direction: from %(first)s to %(second)s is %(there)g, and back is %(back)g. "
            "Which should count?"
        )
        facts = {"first": quoted(names[first]), "second": quoted(names[second])}
        facts_with_values = facts | {"there": matrix[first, second], "back": matrix[second, first]}
        choices = {"longer": _("The longer"), "shorter": _("The shorter"), "average": _("Their average")}
        answer = self.context.report.ask("uneven_distances", text % facts_with_values, choices)
        if answer == "average":
            return (longer + shorter) / 2
        return shorter if answer == "shorter" else longer
