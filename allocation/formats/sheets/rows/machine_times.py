"""Starts and ends as programs store them: moments in universal time, decimal hours, or minutes after midnight."""

import re
from datetime import UTC, datetime
from zoneinfo import ZoneInfo, available_timezones

from allocation.formats.errors import Unreadable, quoted
from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.columns.table import Column, Table
from allocation.formats.sheets.rows.context import Context
from solvers.text import gettext as _
from solvers.times import MINUTES_PER_DAY, clock

_UNIVERSAL = lazy_pattern(r"[12]\d{3}-?\d\d-?\d\d[T ]\d\d:?\d\d(?::?\d\d(?:\.\d+)?)?(?:Z|\+00:?00)", re.ASCII)
_DECIMAL = lazy_pattern(r"([1-9]\d?)(?:[.,](\d{1,9}))?", re.ASCII)
_NO_CLOCK = lazy_pattern(r"[1-9]\d?[.,](?:[1-9]|75)", re.ASCII)
_NUMBER = lazy_pattern(r"\d{3,4}", re.ASCII)
_LONG_NUMBER = lazy_pattern(r"\d{5,6}", re.ASCII)


def to_local_clocks(table: Table, context: Context) -> None:
    columns = [column for column in table.all("start", "end") if column.values]
    long_numbers = _with_seconds(columns)
    for column in columns:
        stored = {cell: "" if cell == "-1" else cell.removeprefix("0 days ") for cell in column.values}
        if stored := {cell: text for cell, text in (stored | long_numbers).items() if text != cell}:
            table.respell(column, stored)
    if columns and all(column.mostly(_UNIVERSAL.fullmatch) for column in columns):
        text = _("Times such as %(value)s are in universal time. In which time zone do the classes meet?")
        text %= {"value": quoted(next(iter(columns[0].values)))}
        detail = _('Give one such as "Europe/Lisbon", or "UTC" to take the times as they are written.')
        zone = context.report.ask_for("time_zone", text, read_zone, detail=detail) or ZoneInfo("UTC")
        for column in columns:
            table.respell(column, {cell: _local(cell, zone) for cell in column.values})
    elif columns and (example := _decimal_hour(columns)):
        text = _("Times such as %(value)s are decimal numbers. What does one like 9.5 mean?")
        choices = {"hours": "9:30", "minutes": "9:50"}
        per_hour = (
            100 if context.report.ask("decimal_times", text % {"value": quoted(example)}, choices) == "minutes" else 60
        )
        for column in columns:
            table.respell(column, {cell: _from_decimal(cell, per_hour) for cell in column.values})
    elif columns and _are_minutes(columns):
        for column in columns:
            table.respell(column, {cell: clock(int(cell)) for cell in column.values if _NUMBER.fullmatch(cell)})
        context.report.notes.append(table.issue(_("its times were read as minutes after midnight."), None, columns[0]))


def read_zone(name: str) -> ZoneInfo:
    if name not in available_timezones():
        raise Unreadable(_('%(value)s is not a time zone, such as "Europe/Lisbon".') % {"value": quoted(name)})
    return ZoneInfo(name)


def _local(cell: str, zone: ZoneInfo) -> str:
    try:
        moment = datetime.fromisoformat(cell).replace(tzinfo=UTC) if _UNIVERSAL.fullmatch(cell) else None
    except ValueError:
        moment = None
    return moment.astimezone(zone).strftime("%Y-%m-%d %H:%M") if moment else cell


def _decimal_hour(columns: list[Column]) -> str:
    """One that is no clock time, if the columns hold only such numbers. A spreadsheet shows 9.50 as 9.5."""
    if not all(column.mostly(_DECIMAL.fullmatch) for column in columns):
        return ""
    return next((text for column in columns for text in column.values if _NO_CLOCK.fullmatch(text)), "")


def _from_decimal(cell: str, per_hour: int) -> str:
    if not (match := _DECIMAL.fullmatch(cell)):
        return cell
    return f"{match[1]}:{round(float('0.' + (match[2] or '0')) * per_hour):02}"


def _with_seconds(columns: list[Column]) -> dict[str, str]:
    """133000 and 48600 are both 13:30. All of a table's times settle which way they are written."""
    cells = [cell for column in columns for cell in column.values if _LONG_NUMBER.fullmatch(cell)]
    numbers = list(map(int, cells))
    as_seconds = all(number % 60 == 0 and 6 * 3600 <= number <= 24 * 3600 for number in numbers)
    as_figures = all(number % 100 == 0 and number % 10_000 < 6000 and 60_000 <= number < 240_000 for number in numbers)
    if as_seconds == as_figures:
        return {}
    return {cell: clock(int(cell) // 60) if as_seconds else f"{cell[:-4]}:{cell[-4:-2]}" for cell in cells}


def _are_minutes(columns: list[Column]) -> bool:
    """Four in ten such numbers cannot be clock times, as 980 cannot. One typo among clock times is not that many."""
    numbers = {int(text) for column in columns for text in column.values if _NUMBER.fullmatch(text)}
    impossible = sum(number % 100 >= 60 for number in numbers)
    return impossible >= max(2, 0.15 * len(numbers)) and max(numbers) <= MINUTES_PER_DAY
