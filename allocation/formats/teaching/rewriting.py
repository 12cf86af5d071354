"""While a table's rows are read, its taught values stand in words that the readers know. Then its own come back."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from functools import cache, partial

from allocation.formats.errors import Issue, Unreadable, quoted, some
from allocation.formats.sheets.columns.mapping import TableRule, TaughtColumn
from allocation.formats.sheets.columns.table import Column, Kind, Table
from allocation.formats.sheets.files.grid import Row
from allocation.formats.sheets.languages.words import fold, is_blank
from allocation.formats.sheets.rows.origins import Origin
from allocation.formats.sheets.statuses import Status
from allocation.formats.sheets.times.clocks import joined_slots
from allocation.formats.sheets.times.schedule import Habits, read_schedule
from allocation.formats.teaching import meanings
from allocation.formats.teaching.meanings import Topic
from solvers.text import gettext as _
from solvers.times import DAYS, WeeklyTime, clock

_STATUS_WORDS: dict[str, str] = {Status.HELD: "in person", Status.NO_ROOM: "online", Status.CANCELLED: "cancelled"}
_ROOM_STATUS_WORDS = {"yes": "active", "no": "inactive"}


def attach(table: Table, rule: TableRule) -> None:
    """Gives each column what the rule teaches about it."""
    by_name = {fold(name) or name: taught for name, taught in rule.values.items() if not re.fullmatch(r"#\d+", name)}
    for column in table.columns if rule.values else ():
        if taught := rule.values.get(f"#{column.index + 1}") or by_name.get(fold(column.header) or column.header):
            own = {one.name: getattr(column, one.name) for one in fields(Column)}
            table.columns[column.index] = TaughtColumn(**own, taught=taught)


def usable(column: Column, topic: Topic, faults: list[str]) -> dict[str, str]:
    """What was taught about the column, but for meanings that its role cannot have."""
    sound = {}
    for value, meaning in column.taught.items() if isinstance(column, TaughtColumn) else ():
        try:
            sound[value] = meanings.checked(topic, meaning)
        except Unreadable as error:
            faults.append(
                _("the mapping's meaning for %(value)s: %(cause)s") % {"value": quoted(value), "cause": error}
            )
    return sound


@dataclass
class _Original:
    rows: list[Row]
    repeats: list[tuple[int, Row]]
    roles: list[tuple[str, str]]


class Rewriter:
    def __init__(self, errors: list[Issue]) -> None:
        self.errors = errors
        self.originals: dict[Table, _Original] = {}

    def rewrite(self, tables: Iterable[Table]) -> None:
        for table in tables:
            for column in [one for one in table.columns if isinstance(one, TaughtColumn)]:
                if topic := meanings.topic_of(table, column):
                    roles = [(one.role, one.also) for one in table.columns]
                    self.originals.setdefault(table, _Original(list(table.rows), table.repeats, roles))
                    self._rewrite(table, column, topic)

    def _rewrite(self, table: Table, column: Column, topic: Topic) -> None:
        faults: list[str] = []
        untaught: dict[str, None] = {}
        taught = usable(column, topic, faults)
        if column.also:  # Its second role goes on reading the office's words, from a copy.
            copy = Column(len(table.columns), column.label, table.rows, role=column.also)
            table.rewrite(copy, lambda row: row[column.index])
            table.columns.append(copy)
            column.also = ""
        cell: Callable[[str], str]
        if topic == Topic.DAYS:
            cell = partial(_days, column, {value.casefold(): days for value, days in taught.items()})
        elif topic == Topic.PERIODS:
            cell = partial(_times, {value: meanings.hours_of(hours) for value, hours in taught.items()}, untaught)
            column.role = "schedule"
        else:
            words = {Topic.STATUS: _STATUS_WORDS, Topic.WEEKS: {meanings.EVERY_WEEK: ""}}.get(topic, {})
            if (table.kind, column.role) == (Kind.ROOMS, "status"):
                words = _ROOM_STATUS_WORDS
            cell = partial(_whole, {value: words.get(meaning, meaning) for value, meaning in taught.items()})
        cell = cache(cell)
        table.rewrite(column, lambda row: cell(row[column.index]))
        if untaught:
            message = _("these periods have no start and end yet: %(values)s.")
            faults.append(message % {"values": some(map(quoted, untaught))})
        self.errors += [table.issue(fault, None, column) for fault in faults]

    def restore(self, origins: list[Origin]) -> None:
        """Pages and files that are written back show the office's own cells."""
        rows = {}
        for table, original in self.originals.items():
            table.rows[:], table.repeats = original.rows, original.repeats
            del table.columns[len(original.roles) :]
            for column, roles in zip(table.columns, original.roles, strict=True):
                column.role, column.also = roles
                vars(column).pop("values", None)
            rows[table] = dict(zip(table.numbers, table.rows, strict=True))
        for cells in (origin.entry.cells for origin in origins if origin.entry.cells.table in rows):
            cells.row = rows[cells.table][cells.number]


def _whole(taught: dict[str, str], cell: str) -> str:
    return taught.get(cell, cell)


def with_days(column: Column, taught: dict[str, str], cell: str) -> str:
    """`taught` is by words in lower case."""

    def days(word: re.Match[str]) -> str:
        pieces = meanings.run_together(word[0].casefold(), taught)
        named = " ".join(taught[piece] for piece in pieces if taught[piece] != meanings.NO_DAY)
        return f" {named} " if pieces else word[0]

    return "\n".join(" ".join(line.split()) for line in meanings.day_words(column, cell).sub(days, cell).split("\n"))


def _days(column: Column, taught: dict[str, str], cell: str) -> str:
    """A cell that cannot be read either way stays, so that its error quotes the file."""
    rewritten = with_days(column, taught, cell)
    return rewritten if is_readable(rewritten) or is_readable(cell) or not re.search(r"[^\W\d]", cell) else cell


def is_readable(cell: str) -> bool:
    try:
        read_schedule(cell, Habits())
    except Unreadable:
        return False
    return True


def _times(taught: dict[str, tuple[int, int]], untaught: dict[str, None], cell: str) -> str:
    lines = []
    for line in cell.split("\n"):
        runs = [[line]] if line in taught else [] if is_blank(line) else meanings.period_runs(line)
        untaught |= dict.fromkeys(name for run in runs for name in run if name not in taught)
        hours = []
        for run in (run for run in runs if taught.keys() >= set(run)):
            start, end = min(taught[name][0] for name in run), max(taught[name][1] for name in run)
            hours += [own for own in taught.values() if start <= own[0] and own[1] <= end]
        times = [f"{clock(one.start)}-{clock(one.end)}" for one in joined_slots(WeeklyTime(0, *own) for own in hours)]
        # As many times as days would be paired off with them, but periods hold on each of the days.
        lines.append(" ".join(times * len(DAYS) if len(times) > 1 else times))
    return "\n".join(lines)
