"""Codes that stand for whole days and times, as slot "A1" does where a university has a fixed pattern of them."""

import re

from allocation.formats.errors import Unreadable, quoted, some
from allocation.formats.sheets.columns import value_tests
from allocation.formats.sheets.columns.table import IGNORE, Column, Kind, Table
from allocation.formats.sheets.languages.words import fold
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.values import is_flag
from solvers.text import gettext as _
from solvers.times import DAYS

_CODE = r"[A-Z]{1,3}\d{0,2}"
_CELL = re.compile(rf"({_CODE}(?: ?[,+/&] ?{_CODE})*)\s*(\(.*\))?")
_MOST_CODES = 100


def give_codes_times(table: Table, context: Context) -> None:
    """Only where nothing else gives a day or a time."""
    if table.kind != Kind.CLASSES or table.one("days", "date", "start", "slots", *DAYS):
        return
    columns = list(filter(_holds_codes, table.all("schedule", "need", IGNORE)[:60]))
    if not columns or any(column not in columns and column.values for column in table.all("schedule")):
        return
    cells = {cell: found for column in columns for cell in column.values if (found := _CELL.fullmatch(cell))}
    used = sorted({code for found in cells.values() for code in re.findall(_CODE, found[1])})
    if len(used) > _MOST_CODES:
        return
    times = _ask(columns, used, context)
    texts = {
        cell: "\n".join(f"{times.get(code)} {found[2] or ''}".strip() for code in re.findall(_CODE, found[1]))
        for cell, found in cells.items()
    }
    for number, column in enumerate(columns, 1):
        table.respell(column, texts if times else dict.fromkeys(cells, ""))
        column.role, column.number, column.in_doubt = "schedule", number, True


def _holds_codes(column: Column) -> bool:
    words = fold(column.header).split()
    is_named = column.role == "schedule" or "slot" in words or value_tests.is_class_kind(column.header)
    is_coded = column.mostly(lambda text: _CELL.fullmatch(text) and not value_tests.is_schedule(text))
    return (
        is_named and is_coded and len(column.values) > 1 and max(map(column.share, (value_tests.is_days, is_flag))) < 1
    )


def _ask(columns: list[Column], used: list[str], context: Context) -> dict[str, str]:
    """Until the user answers, the classes have no times."""

    def read(text: str) -> dict[str, str]:
        pairs = (item.partition("=") for item in re.split("[;\n]", text) if item.strip())
        times = {code.strip().upper(): time.strip() for code, _equals, time in pairs}
        if lacking := [code for code in used if not _is_time(times.get(code, ""))]:
            raise Unreadable(_("these codes have no day and time yet: %(values)s.") % {"values": some(lacking, 20)})
        return times

    text = _("The times in %(columns)s are codes: %(values)s. When is each?")
    text %= {"columns": some(quoted(column.label) for column in columns), "values": some(used, 40)}
    detail = _('Write them as in "A = Mon Wed 08:00-08:50; B = Tue 09:00-09:50; X = TBA".')
    return context.report.ask_for("time_codes", text, read, detail=detail) or {}


def _is_time(text: str) -> bool:
    return value_tests.is_schedule(text) or text.upper() == "TBA"
