"""The columns of few values, each value with how often it is given and how it is read."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace

from allocation.formats.errors import Unreadable
from allocation.formats.records import TermRecord
from allocation.formats.sheets import values
from allocation.formats.sheets.columns.mapping import Mapping
from allocation.formats.sheets.columns.table import Column, Table
from allocation.formats.sheets.columns.value_tests import CLOCKS, is_days
from allocation.formats.sheets.languages import words
from allocation.formats.sheets.rows.ambiguities import TableHabits
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.report import Report
from allocation.formats.sheets.rows.row_statuses import status_in
from allocation.formats.sheets.statuses import Status
from allocation.formats.sheets.times.clocks import PAPER_GRID
from allocation.formats.sheets.times.schedule import read_schedule
from allocation.formats.teaching import meanings
from allocation.formats.teaching.meanings import Topic
from allocation.formats.teaching.rewriting import is_readable, usable, with_days
from solvers.times import DAYS, clock

MOST_VALUES = 60
_MOST_CELLS = 3000
_LONGEST_VALUE = 200
_JOINING = words.RANGE_WORDS | words.SCHEDULE_FILLERS
_OF_CLOCKS = words.HOURS | words.MINUTES | words.AM | words.PM
_TICKED_MEETINGS = re.compile(r"[^\W\d]+\W+\d.*")


@dataclass(frozen=True, slots=True)
class Value:
    """`meaning` is as a mapping writes it, or None if the value cannot be read."""

    text: str
    rows: int
    meaning: str | None
    is_taught: bool


@dataclass(frozen=True)
class Glossary:
    """One column's values, the unread first. It `is_assumed` if they are read only for want of knowing better."""

    table: Table
    column: Column
    topic: Topic
    values: list[Value]
    is_assumed: bool

    @property
    def unread(self) -> list[Value]:
        return [value for value in self.values if value.meaning is None]


def survey(tables: list[Table], mapping: Mapping, base: TermRecord) -> list[Glossary]:
    context = Context(Report(mapping), base, exact=False)
    found = []
    for table in (table for table in tables if not table.grid.is_ours):
        for column in table.columns:
            if (topic := meanings.topic_of(table, column)) and 0 < len(column.values) <= _MOST_CELLS:
                found.append(_glossary(table, column, topic, context))
    return [glossary for glossary in found if 0 < len(glossary.values) <= MOST_VALUES]


def _glossary(table: Table, column: Column, topic: Topic, context: Context) -> Glossary:
    taught = usable(column, topic, [])
    if topic == Topic.DAYS:
        listed = _day_words(table, column, taught, context)
    elif topic == Topic.PERIODS:
        listed = _periods(column, taught, context)
    else:
        listed = [
            Value(text, rows, taught[text] if text in taught else _read(column, topic, text, context), text in taught)
            for text, rows in column.values.most_common(MOST_VALUES + 1)
            if not (column.role == "need" and _TICKED_MEETINGS.fullmatch(text))
        ]
    listed = [value for value in listed if len(value.text) <= _LONGEST_VALUE and value.text.isprintable()]
    says_nothing = topic == Topic.STATUS and column.concept == "chosen" and len(listed) > 1
    says_nothing = says_nothing and all(value.meaning == Status.HELD for value in listed)
    is_assumed = not taught and (says_nothing or (topic == Topic.PERIODS and context.base.grid in (None, PAPER_GRID)))
    return Glossary(table, column, topic, sorted(listed, key=lambda value: value.meaning is not None), is_assumed)


def _read(column: Column, topic: Topic, text: str, context: Context) -> str | None:
    if topic == Topic.STATUS:
        answer = context.report.mapping.answers.get(f"status:{text}")
        return answer if answer in tuple(Status) else status_in(column, text) or Status.HELD
    if topic == Topic.FLAG and column.role == "status":
        return "no" if status_in(column, text) == Status.CANCELLED else "yes"
    with suppress(Unreadable):
        return meanings.checked(topic, ("yes" if values.flag(text) else "no") if topic == Topic.FLAG else text)
    return None


def _periods(column: Column, taught: dict[str, str], context: Context) -> list[Value]:
    rows: Counter[str] = Counter()
    for cell, times in column.values.items():
        runs = (
            run for line in cell.split("\n") for run in ([[line]] if line in taught else meanings.period_runs(line))
        )
        rows.update(dict.fromkeys((name for run in runs for name in run), times))
    slots = () if taught else (context.base.grid or PAPER_GRID).slots
    usual = {str(number): f"{clock(start)}-{clock(end)}" for number, (start, end) in enumerate(slots, 1)}
    names = sorted(rows, key=lambda name: name.zfill(4) if name.isdigit() else name)
    return [Value(name, rows[name], taught.get(name) or usual.get(name), name in taught) for name in names]


def _day_words(table: Table, column: Column, taught: dict[str, str], context: Context) -> list[Value]:
    taught = {word.casefold(): days for word, days in taught.items()}
    rewritten = {cell: with_days(column, taught, cell) for cell in column.values}
    # A letter or a number is read in the light of the column's other cells, as they are once taught.
    seen = replace(column, index=0, rows=[(cell,) for cell in rewritten.values()])
    habits = TableHabits(replace(table, columns=[seen]), context)
    rows: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    read: dict[str, str | None] = dict(taught)
    for cell, times in column.values.items():
        own, is_sound = [], is_readable(rewritten[cell])
        for match in meanings.day_words(column, cell).finditer(cell):
            word, before, after = match[0], cell[: match.start()], cell[match.end() :]
            if pieces := meanings.run_together(word.casefold(), taught):
                spellings |= {word.casefold(): word} if len(pieces) == 1 else {}
                own += pieces
                continue
            follows_number = before.rstrip(" .")[-1:].isdigit() or before.lower().endswith(("a.", "p."))
            ends_a_clock = follows_number and words.plain(word) in _OF_CLOCKS and bool(CLOCKS.search(cell))
            is_in_code = before[-1:].isdigit() and (is_sound or after[:1].isdigit())
            if ends_a_clock or is_in_code or words.plain(word) in _JOINING or words.is_blank(word):
                continue
            if word.casefold() not in read:
                read[word.casefold()] = _days_in(word, column, habits)
            # In a cell that can be read, an unknown word is a remark, unless times follow it.
            if read[word.casefold()] or not is_sound or CLOCKS.match(after.lstrip(" .:")):
                spellings.setdefault(word.casefold(), word)
                own.append(word.casefold())
        rows.update(dict.fromkeys(own, times))
    for word in sorted((word for word in rows if read[word] is None), key=len, reverse=True):
        unknown = {other for other in rows if other != word and read[other] is None}
        if pieces := meanings.run_together(word, unknown) if len(rows) <= 4 * MOST_VALUES else []:
            rows.update(dict.fromkeys(pieces, rows.pop(word)))
    listed = [Value(spellings.get(word, word), times, read[word], word in taught) for word, times in rows.items()]
    return sorted(listed, key=lambda one: [DAYS.index(day) for day in (one.meaning or "").split() if day in DAYS])


def _days_in(word: str, column: Column, habits: TableHabits) -> str | None:
    with suppress(Unreadable):
        coded = habits.coded_days(word) if column.role == "days" else []
        parts = coded or (read_schedule(word, habits) if is_days(word) or word.isalpha() else [])
        return " ".join(DAYS[day] for day in sorted({day for part in parts for day in part.days})) or None
    return None
