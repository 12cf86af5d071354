"""Turning a user's corrections of the guessed columns into rules of a mapping."""

from dataclasses import dataclass, field, replace

from allocation.formats.attributes import PLAIN_OF_CLASS, PLAIN_OF_ROOM
from allocation.formats.reading import Mapping
from allocation.formats.sheets.columns import told
from allocation.formats.sheets.columns.mapping import TableRule, TaughtColumn, rule_of
from allocation.formats.sheets.columns.table import DESCRIBING_ROLES, IGNORE, ROLES, SERVES_TWICE, Column, Kind, Table

_HELD_BY_ONE_COLUMN = {
    *("subject", "course", "reference", "limit", "room_id", "distance"),
    *(attribute.role for attribute in (*PLAIN_OF_ROOM, *PLAIN_OF_CLASS)),
}


@dataclass(frozen=True)
class Correction:
    """`roles` and `also`, the second roles, are by the column's index."""

    kind: Kind
    header_row: int
    roles: dict[int, str]
    also: dict[int, str] = field(default_factory=dict)

    def reshapes(self, table: Table) -> bool:
        """Whether the columns have to be guessed afresh."""
        return (self.kind, self.header_row) != (table.kind, table.header_row)


def corrected(mapping: Mapping, corrections: dict[Table, Correction]) -> Mapping:
    """A change of roles also goes to the other sheets with the same header, unless they have changes of their own."""
    changed = {
        table: (_changed_roles(table, correction), _changed_second_roles(table, correction))
        for table, correction in corrections.items()
    }
    by_header = {(table.kind, table.headers): own for table, own in changed.items() if any(own) and table.header_row}
    rules, outdated = [], set()
    for table, correction in corrections.items():
        grid = table.grid
        if correction.reshapes(table):
            kind = correction.kind if correction.kind != table.kind else None
            rules.append(TableRule(grid.file, grid.sheet, grid.part, kind, correction.header_row))
        elif changes := changed[table] if any(changed[table]) else by_header.get((table.kind, table.headers)):
            rules.append(_rule_with(table, *changes))
        else:
            continue
        # Answers about its columns would overrule the correction, which has taken them in.
        outdated |= {f"{topic}:{table.name}" for topic in told.TOPICS}
    answers = {key: answer for key, answer in mapping.answers.items() if key not in outdated}
    return _with_rules(replace(mapping, answers=answers), rules)


def with_meanings(mapping: Mapping, tables: list[Table], meanings: dict[Column, dict[str, str | None]]) -> Mapping:
    """A meaning of None is forgotten. Those of values that these files lack are kept for later ones."""
    rules = []
    for table in tables:
        taught = {}
        for column in filter(meanings.__contains__, table.columns):
            known = column.taught if isinstance(column, TaughtColumn) else {}
            own = known | meanings[column]
            taught[column.index] = {value: meaning for value, meaning in own.items() if meaning is not None}
        if taught:
            rules.append(rule_of(table, taught=taught))
    return _with_rules(mapping, rules)


def _with_rules(mapping: Mapping, rules: list[TableRule]) -> Mapping:
    replaced = {(rule.file, rule.sheet, rule.part) for rule in rules}
    return replace(
        mapping, tables=rules + [rule for rule in mapping.tables if (rule.file, rule.sheet, rule.part) not in replaced]
    )


def _rule_with(table: Table, roles: dict[int, str], also: dict[int, str]) -> TableRule:
    """A role that only one column can have leaves the column that had it."""
    taken = _HELD_BY_ONE_COLUMN.intersection([*roles.values(), *also.values()])
    roles = {column.index: IGNORE for column in table.all(*taken)} | roles
    also = {column.index: "" for column in table.columns if column.also in taken} | also
    for index, role in roles.items():
        if role not in SERVES_TWICE:
            also[index] = ""
        elif role == "subject" and "department" not in taken and not table.one("department"):
            also[index] = "department"
    return rule_of(table, roles, also)


def _changed_second_roles(table: Table, correction: Correction) -> dict[int, str]:
    if correction.reshapes(table):
        return {}
    allowed = ("", *DESCRIBING_ROLES.get(table.kind, ()))
    wanted = ((column, correction.also.get(column.index, column.also)) for column in table.columns)
    return {column.index: role for column, role in wanted if role in allowed and role != column.also}


def _changed_roles(table: Table, correction: Correction) -> dict[int, str]:
    if correction.reshapes(table):
        return {}
    allowed = (IGNORE, *ROLES[table.kind])
    wanted = ((column, correction.roles.get(column.index)) for column in table.columns)
    # Naming the role of a column in doubt settles it, even if that is the role it had for the time being.
    return {
        column.index: role
        for column, role in wanted
        if role and role in allowed and (role != column.role or column.in_doubt)
    }
