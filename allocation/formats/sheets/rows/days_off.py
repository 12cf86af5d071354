"""Rows that give dates: holidays, and the days on which rooms are closed."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta

from allocation.formats import limits
from allocation.formats.calendar import Calendar, Holiday
from allocation.formats.closures import RoomClosure
from allocation.formats.errors import Unreadable, quoted
from allocation.formats.sheets import values
from allocation.formats.sheets.columns.table import Column, Table
from allocation.formats.sheets.languages.words import is_blank
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.date_reader import DateReader
from allocation.formats.sheets.rows.report import Cells
from allocation.formats.sheets.times import dates
from allocation.formats.sheets.times.schedule import Habits, read_schedule
from allocation.formats.sheets.times.short_ranges import spelled_out
from solvers.text import gettext as _
from solvers.times import MINUTES_PER_DAY

_STAMP = re.compile(r"(?<![\d:])(\d\d?):(\d\d)(?::\d\d)?(?:\s*([ap])\.?m\b)?", re.IGNORECASE)
_WHOLE_DAY = (0, MINUTES_PER_DAY)


@dataclass(frozen=True)
class DatedRow:
    """`first` is a date, a range or a list. `last` may be empty. `hours` hold on each day."""

    cells: Cells
    column: Column
    first: str
    last: str
    rooms: tuple[str, ...] = ()
    hours: tuple[tuple[int, int], ...] = ()
    weekday: int | None = None

    @property
    def is_one_day(self) -> bool:
        for order in ("dmy", "mdy") if self.last in ("", self.first) else ():
            with suppress(Unreadable):
                return len({day for span in dates.read_spans(self.first, order, dates.LEAP_YEAR) for day in span}) == 1
        return False


def dated_row(cells: Cells) -> DatedRow | None:
    """None for a row that gives no date. The columns of its start and end may hold timestamps."""

    def cell(*roles: str) -> tuple[Column | None, str]:
        for column in (column for role in roles for column in cells.table.all(role)):
            text = spelled_out(cells.row[column.index])
            if not is_blank(text) and (column.role not in ("start", "end") or dates.IN_TEXT.search(text)):
                return column, text
        return None, ""

    column, first = cell("date", "start_date", "start")
    return DatedRow(cells, column, first, cell("end_date", "end")[1]) if column else None


def holiday_rows(table: Table, context: Context) -> list[DatedRow]:
    if not table.one("date", "start_date"):
        context.report.errors.append(table.issue(_('holidays need a column "Date", or "Start date" and "End date".')))
        return []
    found = []
    for cells in context.rows(table):
        if row := dated_row(cells):
            found.append(row)
        else:
            cells.leave_out(_("it gives no date."))
    return found


class DaysOff:
    """`others` are the files' other cells of dates, each with its weekday. They help to tell the day from the month."""

    def __init__(
        self, context: Context, rows: Iterable[DatedRow], others: Iterable[tuple[str, int | None]], term: Calendar
    ) -> None:
        self.read_text = values.verbatim if context.exact else values.title
        texts = {(text, row.weekday) for row in rows for text in (row.first, row.last) if text}
        self.reader = DateReader(texts | set(others), term.starts_on, context.patch.name, context.report, term.ends_on)

    def holidays(self, row: DatedRow) -> list[Holiday]:
        cells, table = row.cells, row.cells.table
        name, follows = cells.get(table.one("name"), self.read_text, ""), cells.get(table.one("follows"), _day, None)
        spans = self._spans(row)
        return [Holiday(first, last, name, follows) for first, last in spans if cells.sound]

    def closures(self, row: DatedRow) -> list[RoomClosure]:
        cells = row.cells
        reason = cells.get(cells.table.one("reason"), self.read_text, "")
        parts = [part for span in self._spans(row) for part in self._closed(row, *span)]
        if cells.table.one("end_date") and not row.last and row.is_one_day:
            cells.note(_("it gives no last day, so the room is closed on that one day."))
        if row.hours and any(part.first < part.last for part in parts):
            cells.note(_("the room is closed for those hours on each of its days."))
        return [replace(part, room=room, reason=reason) for room in row.rooms for part in parts if cells.sound]

    def _spans(self, row: DatedRow) -> tuple[dates.Span, ...]:
        try:
            spans = self.reader.read(row.first)
            self.reader.check_day(row.first, spans, row.weekday)
            if row.last:
                spans = ((spans[0][0], self.reader.read(row.last)[-1][1]),)
            for span in spans:
                if fault := limits.fault_in_dates(*span):
                    raise Unreadable(fault)
        except Unreadable as error:
            row.cells.fail(str(error), row.column)
            return ()
        return spans

    def _closed(self, row: DatedRow, first: date, last: date) -> list[RoomClosure]:
        """Timestamps close a room from the one moment to the other, and not for those hours of each day."""
        start, end = _minutes_in(row.first), _minutes_in(row.last)
        if row.hours or not (start or end):
            return [RoomClosure("", first, last, *hours) for hours in row.hours or [_WHOLE_DAY]]
        if end == 0:
            last -= timedelta(1)
        end = MINUTES_PER_DAY if end in (None, 0, MINUTES_PER_DAY - 1) else end
        start, day = start or 0, timedelta(1)
        if (last, end) <= (first, start):
            row.cells.fail(_("The end must come after the start."), row.column)
        if first == last:
            return [RoomClosure("", first, last, start, end)]
        whole = (first + day if start else first, last if end == MINUTES_PER_DAY else last - day)
        return [
            *[RoomClosure("", first, first, start)] * bool(start),
            *[RoomClosure("", *whole)] * (whole[0] <= whole[1]),
            *[RoomClosure("", last, last, 0, end)] * (end < MINUTES_PER_DAY),
        ]


def _minutes_in(text: str) -> int | None:
    if not (stamp := _STAMP.search(text)):
        return None
    hour = int(stamp[1]) % 12 + 12 * (stamp[3].lower() == "p") if stamp[3] else int(stamp[1])
    return min(hour * 60 + int(stamp[2]), MINUTES_PER_DAY)


def _day(cell: str) -> int | None:
    days = [] if is_blank(cell) else [day for part in read_schedule(cell, Habits()) for day in part.days]
    if len(days) != 1 and not is_blank(cell):
        raise Unreadable(_("%(value)s is not one day of the week.") % {"value": quoted(cell)})
    return days[0] if days else None
