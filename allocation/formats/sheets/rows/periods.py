"""Periods of the day, whose times only the office knows: as in "M W 2 3", beside the days, or under each day."""

import re
from collections.abc import Iterable

from allocation.formats.errors import Unreadable, quoted, some
from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.columns.table import IGNORE, Column, Kind, Table
from allocation.formats.sheets.columns.value_tests import CLOCKS, is_periods
from allocation.formats.sheets.files.grid import Row
from allocation.formats.sheets.languages.patterns import CLOCK_RANGE_WORD, HALF_OF_DAY
from allocation.formats.sheets.languages.words import plain
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.report import Report
from allocation.formats.sheets.times.clocks import PAPER_GRID, joined_slots
from allocation.formats.sheets.times.period_cells import RUNS, has_mark, simplified
from allocation.formats.sheets.values import is_flag, numbers_in_runs
from solvers.text import gettext as _
from solvers.times import DAYS, MINUTES_PER_DAY, WeeklyTime, clock

Periods = dict[str, tuple[int, int]]

_DAYS_AND_RUNS = lazy_pattern(rf"(?:[(\[]?[^\W\d]\D{{0,30}}{RUNS.pattern}[)\]]?[\s,;/]*){{1,8}}")
_PERIOD = lazy_pattern(r"(\d\d?|\b[a-z])[\s:=]+(\d\d?)[:h]([0-5]\d)\W+(\d\d?)[:h]([0-5]\d)", re.ASCII)
_HOURS_IN_WORDS = lazy_pattern(rf"\d ?(?:{CLOCK_RANGE_WORD} ?\d|{HALF_OF_DAY}\b)")
_SMALL = lazy_pattern("[01]?[0-9]")
_ONE_SIGN_EACH = lazy_pattern(r"[0-9A-Z]{1,9}")
_LONGEST, _LAST_PERIOD, _LATEST_FIRST = 100, 14, 2
_FIRST_EAST_ASIAN = "\u1100"


def give_periods_times(table: Table, context: Context) -> None:
    _from_first_to_last(table, context)
    for column in table.all("slots") if table.one("days", "date", *DAYS) else ():
        texts = {cell: text for cell, text in simplified(column.values).items() if is_periods(text)}
        if column.mostly(texts.get) and _has_the_terms_times(column, context):
            table.respell(column, texts)
        elif column.mostly(texts.get):
            _respell(table, [column], texts, context)
            column.role, column.in_doubt = "schedule", True
            return
    if table.one("start", "slots"):
        return
    for column in (one for one in table.all("schedule", "days") if one.share(CLOCKS.search) < 0.5):
        is_bare = column.role == "schedule" and bool(table.one("days", *DAYS))
        texts = {
            cell: text
            for cell, text in simplified(column.values).items()
            if _is_days_and_periods(text) or (is_bare and is_periods(text) and not _HOURS_IN_WORDS.search(plain(text)))
        }
        if column.share(texts.get) > 0.5 and _are_periods(texts, context):
            _respell(table, [column], texts, context)
    if table.kind == Kind.CLASSES and not table.one("schedule"):
        _under_days(table, context)


def _from_first_to_last(table: Table, context: Context) -> None:
    """A start and an end, or a start and a length, may count periods."""
    if len(columns := table.all("start", "end", "duration")) != 2 or table.one("schedule", "slots", "time_suffix"):
        return
    first, other = table.one("start"), table.one("end", "duration")
    if not (first and other and table.one("days", *DAYS)) or any(one.share(_SMALL.fullmatch) < 1 for one in columns):
        return

    def run(row: Row) -> str:
        start, end = row[first.index], row[other.index]
        if not (_SMALL.fullmatch(start) and _SMALL.fullmatch(end)):
            return ""
        return f"{start}-{int(end) if other.role == 'end' else int(start) + int(end) - 1}"

    if _are_periods(texts := {text: text for text in map(run, table.rows) if is_periods(text)}, context):
        table.rewrite(first, run)
        table.combined.append(other)
        first.role, other.role, first.in_doubt, other.in_doubt = "schedule", IGNORE, True, True
        _respell(table, [first], texts, context)


def _under_days(table: Table, context: Context) -> None:
    columns = table.all(*DAYS)
    cells = [cell for column in columns for cell in column.values]
    if all(map(is_flag, cells)) or any(map(CLOCKS.search, cells)):
        return
    if all(map(_ONE_SIGN_EACH.fullmatch, cells)) and any(len(cell) > 2 or not cell.isdigit() for cell in cells):
        signs = {cell: list(cell) for cell in cells}
        periods = _ask(columns[0], {sign for own in signs.values() for sign in own}, context)
        for column in columns:
            table.respell(column, {cell: _hours(own, periods) for cell, own in signs.items()})
        return
    texts = {
        cell: text
        for cell, text in simplified(cells).items()
        if is_periods(text) and not _HOURS_IN_WORDS.search(plain(text))
    }
    if len(texts) * 2 > len(set(cells)) and _are_periods(texts, context):
        _respell(table, columns, texts, context)


def _is_days_and_periods(cell: str) -> bool:
    if _HOURS_IN_WORDS.search(plain(cell)):
        return False
    return len(cell) < _LONGEST and bool(_DAYS_AND_RUNS.fullmatch(cell)) and all(map(is_periods, RUNS.findall(cell)))


def _are_periods(texts: dict[str, str], context: Context) -> bool:
    """Hours come in pairs, unlike "Mon 9". "Mon 1-2" may be either, but seldom is a morning missing altogether."""
    if any(has_mark(cell) or cell[0] >= _FIRST_EAST_ASIAN for cell in texts):
        return True
    runs = [re.findall(r"\d+", run) for text in texts.values() for run in RUNS.findall(text)]
    if sum(len(run) % 2 for run in runs) > max(1, len(runs) / 10):
        return True
    starts = {int(run[0]) for run in runs}
    if len(starts) < 2 or min(starts) > _LATEST_FIRST or max(starts) > _LAST_PERIOD:
        return False
    text = _("In times such as %(value)s, what are the numbers?") % {"value": quoted(next(iter(texts)))}
    choices = {"periods": _("Periods of the day"), "hours": _("Hours of the clock")}
    return context.report.ask("bare_numbers", text, choices) == "periods"


def _has_the_terms_times(column: Column, context: Context) -> bool:
    """They are asked about while they are those that every new term has."""
    grid = context.patch.grid or context.base.grid or PAPER_GRID
    if grid.slots != PAPER_GRID.slots:
        return True
    text = _("The column %(column)s numbers the periods of the day. When are they?") % {"column": quoted(column.label)}
    hours = some([f"{number} {clock(start)}-{clock(end)}" for number, (start, end) in enumerate(grid.slots, 1)], 3)
    choices = {"term": _("As in the term: %(periods)s") % {"periods": hours}, "own": _("At other times")}
    # Our own name for the column has always meant the term's slots.
    is_settled = context.base.problem.classes or plain(column.label) == "slots"
    return context.report.ask("slots", text, choices, "term" if is_settled else None) != "own"


def _respell(table: Table, columns: list[Column], texts: dict[str, str], context: Context) -> None:
    def numbers(run: str) -> list[str]:
        return list(map(str, numbers_in_runs(run) or ()))

    texts = {cell: text.removesuffix(".0") for cell, text in texts.items()}
    used = {number for text in texts.values() for run in RUNS.findall(text) for number in numbers(run)}
    periods = _ask(columns[0], used, context)
    # As many times as days would be paired off with them, but periods hold on each of the days.
    repeats = len(DAYS) if columns[0].role not in DAYS else 1

    def timed(text: str) -> str:
        times = repeats if is_periods(text) else 1
        return RUNS.sub(lambda run: f" {_hours(numbers(run[0]), periods, times)} ", text).strip()

    for column in columns:
        table.respell(column, {cell: timed(text) for cell, text in texts.items()})


def _hours(names: Iterable[str], periods: Periods, repeats: int = 1) -> str:
    slots = joined_slots(WeeklyTime(0, *periods[name]) for name in names)
    times = [f"{clock(one.start)}-{clock(one.end)}" for one in slots]
    return " ".join(times * repeats if len(times) > 1 else times)


def _ask(column: Column, names: set[str], context: Context) -> Periods:
    text = _("The column %(column)s gives periods by number: %(values)s. When is each?")
    return ask_periods(text, {"column": quoted(column.label)}, names, context.report)


def ask_periods(question: str, facts: dict[str, str], names: set[str], report: Report) -> Periods:
    """Until the user answers, any times will do, so that no row is blamed for lacking them."""
    used = sorted(names, key=lambda name: (not name.isdigit(), len(name), name))

    def read(text: str) -> Periods:
        periods = _read_periods(text)
        if lacking := [name for name in used if name not in periods]:
            raise Unreadable(_("these periods have no start and end yet: %(values)s.") % {"values": some(lacking, 20)})
        return periods

    text = question % (facts | {"values": some(used, 20)})
    detail = _('Write each period with its start and end, as in "1 08:00-08:50, 2 09:00-09:50".')
    stand_ins = {name: (480 + 20 * place, 500 + 20 * place) for place, name in enumerate(used)}
    return report.ask_for("periods", text, read, detail=detail) or stand_ins


def _read_periods(text: str) -> Periods:
    periods = {
        str(int(name)) if name.isdigit() else name.upper(): (int(hour) * 60 + int(minute), int(last) * 60 + int(past))
        for name, hour, minute, last, past in _PERIOD.findall(plain(text))
    }
    is_sound = all(start < end <= MINUTES_PER_DAY for start, end in periods.values())
    if not is_sound or re.search(r"\w", _PERIOD.sub("", plain(text))):
        raise Unreadable(_("cannot read %(value)s as the times of periods.") % {"value": quoted(text)})
    return periods
