"""The user's corrections and answers, as one JSON value. docs/import-reference.md describes it."""

import json
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from allocation.formats.decoding import decode
from allocation.formats.errors import BadInput, Issue, Unreadable, quoted
from allocation.formats.json_values import Entry, Findings, as_count, as_id, as_object, as_text, parse_json
from allocation.formats.sheets.columns.table import DESCRIBING_ROLES, IGNORE, ROLES, Column, Kind, Table
from allocation.formats.sheets.languages.words import fold
from solvers.text import gettext as _

FORMAT = "paas-mapping/1"
MERGEABLE = ("profiles", "instructors", "resources", "buildings")
_KEYS = {"format", "tables", "answers", "enrolments", "merge"}
_RULE_KEYS = {"file", "sheet", "part", "kind", "header_row", "columns", "also", "values"}
_ALL_ROLES = {IGNORE}.union(*ROLES.values())
_SECOND_ROLES = {role for roles in DESCRIBING_ROLES.values() for role in roles}


@dataclass
class TableRule:
    """Corrections for the table with this file and sheet name, or else for any table with all these columns.

    A key of `columns` is a column's name, or "#" and its position from 1. `also` gives second roles by the same keys.
    It is None in a rule that was saved before columns could give departments, courses and kinds. `values` gives, by the
    same keys again, what the user says that a column's values mean.
    """

    file: str = ""
    sheet: str = ""
    part: int = 0
    kind: Kind | None = None
    header_row: int | None = None
    columns: dict[str, str] = field(default_factory=dict)
    also: dict[str, str] | None = None
    values: dict[str, dict[str, str]] = field(default_factory=dict)


@dataclass(eq=False)
class TaughtColumn(Column):
    """A column with its entry in a rule's `values`."""

    taught: dict[str, str] = field(default_factory=dict)


@dataclass
class Mapping:
    """`answers` is by `Question.key`, `enrolments` by class, and `merge` gives the name to use in place of another."""

    tables: list[TableRule] = field(default_factory=list)
    answers: dict[str, str] = field(default_factory=dict)
    enrolments: dict[str, int] = field(default_factory=dict)
    merge: dict[str, dict[str, str]] = field(default_factory=dict)

    def to_json(self) -> dict[str, Any]:
        tables = [
            {key: value for key, value in vars(rule).items() if value or (key, value) in _EMPTY_YET_TELLING}
            for rule in self.tables
        ]
        given = {"tables": tables, "answers": self.answers, "enrolments": self.enrolments, "merge": self.merge}
        return {"format": FORMAT} | {key: value for key, value in given.items() if value}

    def for_another_term(self) -> "Mapping":
        """Without the answers that hold for one term only."""
        lasting = {key: answer for key, answer in self.answers.items() if key.split(":")[0] not in _FOR_ONE_IMPORT}
        return Mapping(self.tables, lasting, {}, self.merge)


_EMPTY_YET_TELLING: tuple[tuple[str, object], ...] = (("header_row", 0), ("also", {}))
_FOR_ONE_IMPORT = (
    "term",
    "year",
    "enrolment",
    "bad_rows",
    "hidden_rows",
    "struck",
    "odd_hours",
    "empty_day",
    "overfull",
    "no_meetings",
    "absent_classes",
    "edits",
    "use_limits",
    "empty_classes",
    "unread_times",
    "rows_without_class",
    "most_rooms_unknown",
    "absent_rules",
    "rule_edits",
    "conflicts",
    "grid",
    "export",
    "timetable_classes",
    "other_meetings",
    "room",
    "class",
    "meetings",
    "reference",
    "other_files",
    "one_day",
    "time_columns",
)


def read_mapping(data: bytes, filename: str = "") -> Mapping:
    return mapping_from_json(parse_json(decode(data, filename, []), filename), filename)


def mapping_from_json(document: Any, filename: str = "") -> Mapping:
    if not isinstance(document, dict) or document.get("format", FORMAT) != FORMAT:
        raise BadInput(Issue(_('this is not a mapping: "format" must be "%(format)s".') % {"format": FORMAT}, filename))
    findings = Findings(filename, [])
    entry = Entry(document, "", _KEYS, findings)
    merge = entry.entry("merge", MERGEABLE)
    mapping = Mapping(
        [_rule(rule) for rule in entry.entries("tables", _("table %(name)s"), _RULE_KEYS)],
        entry.get("answers", _values(lambda answer: as_text(answer, 2000)), {}),
        entry.get("enrolments", _values(as_count), {}),
        {kind: merge.get(kind, _values(as_id), {}) for kind in MERGEABLE if kind in merge.values},
    )
    # A misspelt key would quietly change how the files are read, so here it is an error.
    if findings.errors or findings.notes:
        raise BadInput(findings.errors + findings.notes)
    return mapping


def _values(read: Any) -> Any:
    return lambda value: {as_text(key, 2000): read(item) for key, item in as_object(value).items()}


def _one_of(choices: Any) -> Any:
    def read(value: Any) -> str:
        if as_text(value) not in set(choices):
            message = _("%(value)s is not known here. Use one of %(choices)s.")
            raise Unreadable(message % {"value": quoted(value), "choices": ", ".join(sorted(choices))})
        return str(value)

    return read


def _rule(entry: Entry) -> TableRule:
    kind = entry.get("kind", _one_of(Kind), "")
    roles = {IGNORE, *ROLES[Kind(kind)]} if kind else _ALL_ROLES
    return TableRule(
        entry.get("file", as_text, ""),
        entry.get("sheet", as_text, ""),
        entry.get("part", as_count, 0),
        Kind(kind) if kind else None,
        entry.get("header_row", as_count, None),
        entry.get("columns", _values(_one_of(roles)), {}),
        entry.get("also", _values(_one_of(roles & _SECOND_ROLES)), None),
        entry.get("values", _values(_values(lambda meaning: as_text(meaning, 2000))), {}),
    )


def rule_of(
    table: Table,
    changes: dict[int, str] | None = None,
    also: dict[int, str] | None = None,
    taught: dict[int, dict[str, str]] | None = None,
) -> TableRule:
    """The rule that reads a table as it was just read, but for `changes` of role by column index.

    `also` changes second roles likewise, and `taught` the meanings of values, which a change of role forgets.
    The columns of a matrix and those in doubt are left out, to be found again.
    """
    names = Counter(fold(column.header) for column in table.columns)
    columns, second_roles, values = {}, {}, {}
    for column in table.columns:
        name, role = column.header, (changes or {}).get(column.index, column.role)
        in_matrix = role == column.role == "distance_to"
        unique = bool(fold(name)) and names[fold(name)] == 1
        by_name = unique and name.isprintable() and len(name) < 500 and not name.startswith("#")
        key = name if by_name else f"#{column.index + 1}"
        known = column.taught if isinstance(column, TaughtColumn) and role == column.role else {}
        if meanings := (taught or {}).get(column.index, known):
            values[key] = meanings
        if in_matrix or (not name and role == IGNORE) or (column.in_doubt and column.index not in (changes or {})):
            continue
        columns[key] = role
        if second := (also or {}).get(column.index, column.also):
            second_roles[key] = second
    grid, describable = table.grid, table.kind in DESCRIBING_ROLES
    return TableRule(
        grid.file,
        grid.sheet,
        grid.part,
        table.kind,
        table.header_row,
        columns,
        second_roles if describable else None,
        values,
    )


def write_mapping(mapping: Mapping) -> bytes:
    return json.dumps(mapping.to_json(), indent=2, ensure_ascii=False).encode(errors="replace") + b"\n"
