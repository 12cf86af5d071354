"""What the user has told of a table that could not be read unaided: its kind, its header and its needed columns."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.columns import value_tests
from allocation.formats.sheets.columns.mapping import TableRule
from allocation.formats.sheets.columns.table import IGNORE, Column, Kind, Table
from allocation.formats.sheets.files.grid import Grid
from allocation.formats.sheets.times import dates
from solvers.times import DAYS

NONE = "none"
TABLE, HEADER, FAULTY = "table", "header", "faulty"
CODE, DAYS_OF_WEEK, TIMES, END, STUDENTS = "code_column", "days_column", "times_column", "end_column", "size_column"
ROOM, SEATS = "name_column", "seats_column"
KINDS = (Kind.CLASSES, Kind.ROOMS, Kind.ENROLMENTS, Kind.IGNORE)
ROLES_OF = {
    CODE: ("course", "reference", "name"),
    DAYS_OF_WEEK: ("days", "date"),
    TIMES: ("schedule", "start", "slots"),
    END: ("end", "duration"),
    STUDENTS: ("enrolled", "limit"),
    ROOM: ("room_id", "room"),
    SEATS: ("capacity",),
}
TOPICS_OF = {
    Kind.CLASSES: (CODE, DAYS_OF_WEEK, TIMES, END, STUDENTS),
    Kind.ENROLMENTS: (CODE, STUDENTS),
    Kind.ROOMS: (ROOM, SEATS),
}
TOPICS = (TABLE, HEADER, *ROLES_OF)
_FIGURE = lazy_pattern(r"\d{1,6}(?:[.,]\d+)?")
_HOUR = lazy_pattern(r"\d\d?(?=:)|^\d{1,6}(?![\d/-])")
_LONGEST = 5


def name_of(grid: Grid) -> str:
    """How the keys of questions name a table."""
    return "/".join(filter(None, (grid.file, grid.sheet, str(grid.part + 1) if grid.part else ""))).replace("=", " ")


def answers_for(name: str, answers: Mapping[str, str]) -> dict[str, str]:
    return {topic: given for topic in TOPICS if (given := answers.get(f"{topic}:{name}", "").strip())}


def by_name(columns: list[Column]) -> dict[str, Column]:
    """As an answer names them."""
    labels = Counter([NONE, *(column.label.casefold() for column in columns)])
    return {one.label if labels[one.label.casefold()] == 1 else f"#{one.index + 1}": one for one in columns}


def with_layout(rule: TableRule, told: dict[str, str]) -> TableRule:
    """The rule's roles are for the kind and the header that it had."""
    kind = next((kind for kind in KINDS if kind == told.get(TABLE, "").casefold()), rule.kind)
    row = told.get(HEADER, "")
    header_row = int(row) if row.isdecimal() and len(row) < 8 else rule.header_row
    holds = rule.kind in (None, kind) and rule.header_row in (None, header_row)
    return replace(rule if holds else TableRule(), kind=kind, header_row=header_row)


def with_columns(rule: TableRule, table: Table, told: dict[str, str]) -> TableRule:
    """`table` is as guessed. A column that had a role which the user gives to another is left unused."""
    named = {name.casefold(): column for name, column in by_name(table.columns).items()}
    topics = [topic for topic in TOPICS_OF.get(table.kind, ()) if told.get(topic, "").casefold() in (NONE, *named)]
    chosen = {topic: named[told[topic].casefold()] for topic in topics if told[topic].casefold() != NONE}
    roles: dict[Column, str] = {}
    for topic in topics:
        holders = table.all(*ROLES_OF[topic][: 1 if topic in (CODE, STUDENTS) else None])
        if chosen.get(topic) not in holders:
            roles |= dict.fromkeys(holders + (table.all(*DAYS) if topic == DAYS_OF_WEEK in chosen else []), IGNORE)
    roles |= {column: _role(topic, column, chosen) for topic, column in chosen.items()}
    columns = rule.columns | {f"#{column.index + 1}": role for column, role in roles.items()}
    return replace(rule, kind=table.kind, columns=columns) if topics else rule


def drop_guesses(table: Table, told: dict[str, str]) -> None:
    """Where the user says that no column gives something, none is guessed to."""
    for topic in (topic for topic, answer in told.items() if answer.casefold() == NONE):
        for column in table.all(*ROLES_OF.get(topic, ())):
            column.role, column.guessed_from_values = IGNORE, False


def drop_faulty(table: Table, answers: Mapping[str, str]) -> None:
    for column in table.columns if answers else ():
        if answers.get(f"{FAULTY}:{column.label}") == IGNORE:
            column.role, column.also, column.concept, column.in_doubt = IGNORE, "", "chosen", True


def is_one_time(text: str) -> bool:
    """A start or an end, by the clock or as a period's number."""
    return bool(_FIGURE.fullmatch(text)) or value_tests.is_clock(text) or value_tests.is_moment(text)


def _role(topic: str, column: Column, chosen: dict[str, Column]) -> str:
    if topic == DAYS_OF_WEEK:
        return "date" if column.mostly(dates.is_dates) and not column.mostly(value_tests.is_schedule) else "days"
    if topic == TIMES:
        is_start = column.mostly(is_one_time) and (END in chosen or not column.mostly(value_tests.is_periods))
        return "start" if is_start else "slots" if column.role == "slots" else "schedule"
    if topic == END and (start := chosen.get(TIMES)):
        return "end" if _follows(start, column) else "duration"
    return ROLES_OF[topic][topic == ROOM]


def _follows(start: Column, other: Column) -> bool:
    """An end is a few hours or periods after its start, which a length seldom is."""
    pairs = [(_hour(row[start.index]), _hour(row[other.index])) for row in start.rows[:200]]
    steps = [(last - first) % 12 if last <= 24 else 12 for first, last in pairs if first and last]
    return sum(step <= _LONGEST for step in steps) >= 0.8 * len(steps)


def _hour(text: str) -> int:
    digits = found[0] if (found := _HOUR.search(text)) else "0"
    return int(digits if len(digits) < 3 else digits[: 2 - len(digits) % 2])
