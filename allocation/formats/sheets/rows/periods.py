"""Numbered periods of the day, as in "M W 2 3" or in a column beside the days, whose times only the office knows."""

import re

from allocation.formats.errors import Unreadable, quoted, some
from allocation.formats.sheets.columns.table import Column, Table
from allocation.formats.sheets.columns.value_tests import CLOCKS, is_periods
from allocation.formats.sheets.languages.words import plain
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.times.clocks import PAPER_GRID, joined_slots
from allocation.formats.sheets.values import numbers_in_runs
from solvers.text import gettext as _
from solvers.times import DAYS, MINUTES_PER_DAY, WeeklyTime, clock

Periods = dict[int, tuple[int, int]]

_RUNS = re.compile(r"\d\d?(?:(?: ?[-,] ?| )\d\d?)*")
_DAYS_AND_RUNS = re.compile(rf"(?:[^\W\d]\D{{0,30}}{_RUNS.pattern}[)\]]?[\s,;/]*){{1,8}}")
_PERIOD = re.compile(r"(\d\d?)[\s:=]+(\d\d?)[:h]([0-5]\d)\W+(\d\d?)[:h]([0-5]\d)", re.ASCII)
_LONGEST = 100
_LAST_PERIOD = 14
_RUN_TOGETHER = "12345678901234"
# The Chinese, Japanese and Korean for "period", and the weeks that stand beside periods.
_BESIDE_PERIODS = re.compile(
    r"[{(\[]?第?[\d,-]+[单双]?[周週](?![一二三四五六日天])(?:\([单双]\))?[})\]]?|[第节節限]|교시"
)


def give_periods_times(table: Table, context: Context) -> None:
    beside_days = table.all("slots") if table.one("days", "date", *DAYS) else []
    for column in beside_days:
        runs = {cell: figures for cell in column.values if (figures := cell.strip("-")) and figures in _RUN_TOGETHER}
        if column.mostly(runs.get) and max(map(len, runs.values())) > 2:
            table.respell(column, {cell: _run_of(figures) for cell, figures in runs.items()})
    columns = [one for one in beside_days if one.mostly(is_periods) and not _has_the_terms_times(one, context)]
    if not table.one("start", "slots"):
        for column in table.all("schedule", "days"):
            if bare := {cell: _BESIDE_PERIODS.sub(" ", cell).strip() for cell in column.values if not cell.isascii()}:
                table.respell(column, {cell: text for cell, text in bare.items() if _is_days_and_periods(text)})
            if _holds_days_and_periods(column) or _counts_periods(column, table, context):
                columns.append(column)
    for column in columns:
        cells = [cell for cell in column.values if is_periods(cell) or _is_days_and_periods(cell)]
        used = {number for cell in cells for run in _RUNS.findall(cell) for number in numbers_in_runs(run) or ()}
        periods = _ask(column, sorted(used), context)
        table.respell(column, {cell: _timed(cell, periods, is_bare=is_periods(cell)) for cell in cells})
        if column.role == "slots":
            column.role, column.in_doubt = "schedule", True


def _run_of(figures: str) -> str:
    """Of "678" and "890", in which each period has its last figure."""
    first = _RUN_TOGETHER.index(figures) + 1
    return f"{first}-{first + len(figures) - 1}"


def _is_days_and_periods(cell: str) -> bool:
    return len(cell) < _LONGEST and bool(_DAYS_AND_RUNS.fullmatch(cell)) and all(map(is_periods, _RUNS.findall(cell)))


def _holds_days_and_periods(column: Column) -> bool:
    """Hours come in pairs, so "Mon 9-11" is left alone unless other cells are like "Mon 9"."""

    def is_odd(cell: str) -> bool:
        return any(len(re.findall(r"\d+", run)) % 2 for run in _RUNS.findall(cell))

    return column.mostly(_is_days_and_periods) and column.share(is_odd) > 0.1 and sum(map(is_odd, column.values)) > 1


def _counts_periods(column: Column, table: Table, context: Context) -> bool:
    """ "Mon 1-2" and "Tue 3-4" may be hours of the afternoon, but nobody has only those."""
    is_bare = column.role == "schedule" and bool(table.one("days", *DAYS)) and column.mostly(is_periods)
    if not (is_bare or column.mostly(_is_days_and_periods)):
        return False
    starts = {int(re.split(r"\D", run)[0]) for cell in column.values for run in _RUNS.findall(cell)}
    if len(starts) < 2 or min(starts) > 1 or max(starts) > _LAST_PERIOD or any(map(CLOCKS.search, column.values)):
        return False
    text = _("In times such as %(value)s, what are the numbers?") % {"value": quoted(next(iter(column.values)))}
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
    return context.report.ask("slots", text, choices, "term" if context.base.problem.classes else None) != "own"


def _ask(column: Column, used: list[int], context: Context) -> Periods:
    """Until the user answers, any times will do, so that no row is blamed for lacking them."""

    def read(text: str) -> Periods:
        periods = _read_periods(text)
        if lacking := [str(number) for number in used if number not in periods]:
            raise Unreadable(_("these periods have no start and end yet: %(values)s.") % {"values": some(lacking, 20)})
        return periods

    text = _("The column %(column)s gives periods by number: %(values)s. When is each?")
    text %= {"column": quoted(column.label), "values": some(map(str, used), 20)}
    detail = _('Write each period with its start and end, as in "1 08:00-08:50, 2 09:00-09:50".')
    stand_ins = {number: (420 + 45 * number, 465 + 45 * number) for number in used}
    return context.report.ask_for("periods", text, read, detail=detail) or stand_ins


def _read_periods(text: str) -> Periods:
    found = [[int(figure) for figure in match] for match in _PERIOD.findall(plain(text))]
    periods = {number: (hour * 60 + minute, last * 60 + past) for number, hour, minute, last, past in found}
    is_sound = all(start < end <= MINUTES_PER_DAY for start, end in periods.values())
    if not is_sound or re.search(r"\w", _PERIOD.sub("", plain(text))):
        raise Unreadable(_("cannot read %(value)s as the times of periods.") % {"value": quoted(text)})
    return periods


def _timed(cell: str, periods: Periods, *, is_bare: bool) -> str:
    def hours(run: re.Match[str]) -> str:
        slots = (WeeklyTime(0, *periods[number]) for number in numbers_in_runs(run[0]) or ())
        times = [f"{clock(one.start)}-{clock(one.end)}" for one in joined_slots(slots)]
        # As many times as days would be paired off with them, but periods hold on each of the days.
        return f" {' '.join(times * len(DAYS) if is_bare and len(times) > 1 else times)} "

    return _RUNS.sub(hours, cell.removesuffix(".0")).strip()
