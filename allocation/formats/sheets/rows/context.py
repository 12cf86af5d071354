"""What the readers of the different tables share during one import."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Any

from allocation.formats import limits
from allocation.formats.attributes import DESCRIBING, Attribute, Type
from allocation.formats.errors import Unreadable, quoted
from allocation.formats.identity.renames import Renames
from allocation.formats.patch import Patch
from allocation.formats.records import TermRecord
from allocation.formats.sheets import values
from allocation.formats.sheets.columns.table import Column, Kind, Table
from allocation.formats.sheets.files.grid import Row
from allocation.formats.sheets.languages.vocabulary import without_building_word
from allocation.formats.sheets.languages.words import NO, fold, is_blank
from allocation.formats.sheets.rows.report import Cells, Report
from allocation.formats.sheets.spellings import Spellings, room_codes
from solvers.text import gettext as _


class Context:
    """`base` is the term being imported into. `exact` is for our own workbook, in which nothing is to be guessed."""

    def __init__(
        self,
        report: Report,
        base: TermRecord,
        *,
        exact: bool,
        other_names: Renames | None = None,
        renamed: dict[str, dict[str, str]] | None = None,
    ) -> None:
        """`other_names` leads to the base's codes from others that the files may use, and `renamed` to its names."""
        self.other_names = other_names or Renames()
        self.report, self.base, self.exact = report, base, exact
        self.patch = Patch()
        self.times_read = 0
        problem, merges = base.problem, report.mapping.merge
        known = {
            "profiles": [profile.id for profile in problem.profiles],
            "instructors": [name for klass in problem.classes for name in klass.instructors],
            "resources": [name for room in problem.rooms for name in sorted(room.resources | room.reserved_for)],
            "buildings": [room.building for room in problem.rooms if room.building] + [*base.campus.positions],
        }

        def spellings(what: str, names: list[str]) -> Spellings:
            held = Spellings(names, {}, exact=exact)
            gone = {old: new for old, new in (renamed or {}).get(what, {}).items() if old not in held}
            return Spellings(names, gone | merges.get(what, {}), exact=exact)

        self.profiles, self.instructors, self.resources, self.buildings = map(spellings, known, known.values())
        members = [member for klass in problem.classes for member in klass.members or (klass,)]
        labels = {("class", name): [getattr(member, name) for member in members] for name in DESCRIBING}
        labels["room", "kind"] = [room.kind for room in problem.rooms]
        self.labels = {key: spellings(" ".join(key), list(filter(None, names))) for key, names in labels.items()}
        self.building_codes: dict[str, str] = {}
        self.rooms = room_codes(problem.rooms)
        for name, code in self.other_names.rooms.items():
            if code in problem.room_index:
                self.rooms.add(code, name)

    def code(self, cell: str) -> str:
        return values.verbatim(cell, limits.ID_LENGTH) if self.exact else values.code(cell)

    def building_like(self, name: str) -> str:
        """The one building whose name differs only by the word for a building, as "3" and "Bloco 3" do."""
        if self.exact or not (bare := without_building_word(name)):
            return ""
        known = self.buildings.by_key
        alike = [key for key in known if key == bare or without_building_word(key) == fold(name)]
        return known[alike[0]] if len(alike) == 1 else ""

    def items(self, cell: str) -> tuple[str, ...]:
        return values.verbatim_items(cell) if self.exact else values.items(cell)

    def reader(self, attribute: Attribute) -> Callable[[str], Any]:
        """For the cells of a plain attribute."""
        readers: dict[Type, Callable[[str], Any]] = {
            Type.LABEL: lambda cell: self.code(cell) if self.exact or not is_blank(cell) else "",
            Type.TEXT: values.verbatim if self.exact else values.title,
            Type.COUNT: lambda cell: values.count(cell) or 0,
            Type.FLAG: values.flag,
        }
        return cache(readers[attribute.type])

    def plain_columns(
        self, table: Table, attributes: Iterable[Attribute]
    ) -> list[tuple[Attribute, Column, Callable[[str], Any]]]:
        """Those of these attributes that the table gives, each with its column and the reader of its cells.

        A subject prefix is left to `deriving`, since it says no more than the class's code does.
        """
        found = []
        for attribute in attributes:
            column = table.giving(attribute.role)
            if column and (self.exact or attribute.name not in DESCRIBING):
                found.append((attribute, column, self.reader(attribute)))
            elif column and column.values and column.role != "subject":
                found.append((attribute, column, self._label_reader(table, column, attribute)))
        return found

    def _label_reader(self, table: Table, column: Column, attribute: Attribute) -> Callable[[str], str]:
        """A row is worth having without its department or kind, so a faulty cell gets only a note."""
        read = self.reader(attribute)
        spelled = self.labels["room" if table.kind == Kind.ROOMS else "class", attribute.name]

        def label(cell: str) -> str:
            try:
                return (text := read(cell)) and spelled(text)
            except Unreadable as error:
                message = _("%(value)s was left empty: %(cause)s") % {"value": quoted(cell), "cause": error}
                self.report.notes.append(table.issue(message, None, column))
                return ""

        return cache(label)

    def rows(self, table: Table, unwanted: Callable[[Row], str] = lambda _row: "") -> Iterator[Cells]:
        """The table's rows, without repeats, those marked to stay out, and those for which `unwanted` has a reason."""
        repeated = _("it repeats an earlier row.")
        self.report.left_out += [table.issue(unwanted(row) or repeated, number) for number, row in table.repeats]
        include = table.one("include")
        if include and not include.values:
            include = None
        # Where only some rows are ticked, the others are meant to stay out.
        blank_is_yes = include is not None and any(fold(value) in NO for value in include.values)
        unmarked = _("it is not marked to be included.")
        for number, row in zip(table.numbers, table.rows, strict=True):
            cells = Cells(self.report, table, number, row)
            if reason := unwanted(row):
                cells.leave_out(reason)
            elif include and (row[include.index] or not blank_is_yes) and not cells.get(include, values.flag, False):
                if cells.sound:
                    cells.leave_out(unmarked, include)
            else:
                yield cells

    def amount(self, cell: str) -> float | None:
        def groups_thousands(mark: str) -> bool:
            text = _("Is the number %(value)s a decimal, or does its mark separate thousands?") % {
                "value": quoted(cell)
            }
            choices = {"decimal": _("A decimal"), "thousands": _("Thousands")}
            return self.report.ask("point" if mark == "." else "comma", text, choices) == "thousands"

        return values.amount(cell, groups_thousands)
