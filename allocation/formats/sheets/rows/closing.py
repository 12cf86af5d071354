"""The tables that take time away: holidays, and rooms that are unavailable every week or closed on some dates."""

from collections.abc import Iterable
from dataclasses import replace

from allocation.formats import limits
from allocation.formats.calendar import Calendar
from allocation.formats.closures import RoomClosure, as_closures, as_times, is_brief
from allocation.formats.dating import carried
from allocation.formats.errors import Issue, some
from allocation.formats.sheets.columns.table import Column, Table
from allocation.formats.sheets.languages.words import fold, is_blank, known
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.days_off import DatedRow, DaysOff, dated_row, holiday_rows
from allocation.formats.sheets.rows.report import Cells
from allocation.formats.sheets.rows.sessions import Session
from allocation.formats.sheets.rows.small_tables import add_closures, read_closures
from allocation.formats.sheets.rows.term_dates import TermDates
from allocation.formats.sheets.rows.timing import Group
from allocation.formats.sheets.times import dates
from solvers.text import gettext as _
from solvers.times import DAYS

_ALL_DAY = known(lambda language: language.all_day)


class Closing:
    """Reads the rows at once, and their dates in `finish`, when those of the classes are known too."""

    def __init__(self, context: Context, closures: list[Table], holidays: list[Table]) -> None:
        self.context = context
        self.dated: list[DatedRow] = []
        self._groups: dict[Column, Group] = {}
        self.weekly = [one for table in closures for one in read_closures(table, context, self._takes)]
        self.holidays = [row for table in holidays for row in holiday_rows(table, context)]

    @property
    def sessions(self) -> list[Session]:
        return [session for _room, session, _cells in self.weekly]

    def finish(self, calendar: TermDates, sessions: Iterable[Session], *, keeps_dates: bool) -> None:
        """Without `keeps_dates` nobody will find substitutes, so closures become unavailable times."""
        patch = self.context.patch
        stated = {room for room, given in patch.rooms.items() if "unavailable" in given}
        add_closures(self.weekly, self.context, calendar)
        patch.lists_all_days_off = self.context.exact
        if self.dated or self.holidays:
            self._read_dates(sessions, calendar.calendar, keeps_dates)
        if keeps_dates:
            self._brief_times_to_closures(stated, calendar)

    def _takes(self, cells: Cells, rooms: tuple[str, ...], groups: list[Group]) -> bool:
        """A row with dates is a closure, unless it picks some days of the week between them."""
        row = dated_row(cells)
        if row is None or len(groups) > 1 or _gives(cells, "weeks", "slots", *DAYS):
            return False
        sessions: list[Session] = []
        if _gives_hours(cells):
            if row.column not in self._groups:
                self._groups[row.column] = Group({}, groups[0].columns | {"date": row.column}, groups[0].habits)
            sessions = self._groups[row.column].sessions(cells)
        weekdays = {session.day for session in sessions} - {None}
        if cells.sound and (weekdays or _gives(cells, "days")) and not row.is_one_day:
            return False
        if cells.sound and _gives_hours(cells) and not sessions:
            cells.fail(_("cannot tell its hours. Give a start and an end, or neither for whole days."))
        if cells.sound:
            hours = tuple(dict.fromkeys((session.start, session.end) for session in sessions))
            weekday = weekdays.pop() if len(weekdays) == 1 else None
            self.dated.append(replace(row, rooms=rooms, hours=hours, weekday=weekday))
        return True

    def _read_dates(self, sessions: Iterable[Session], calendar: Calendar, keeps_dates: bool) -> None:
        patch = self.context.patch
        reader = DaysOff(
            self.context, self.dated + self.holidays, {(one.dates, one.day) for one in sessions if one.dates}, calendar
        )
        patch.holidays = tuple(dict.fromkeys(one for row in self.holidays for one in reader.holidays(row)))
        if len(patch.holidays) > limits.HOLIDAYS:
            self.context.report.errors.append(self.holidays[0].cells.table.issue(limits.too_many("holidays")))
        kept: list[RoomClosure] = []
        others: list[RoomClosure] = []
        for row in self.dated:
            # Our own workbook says which of the two each one is.
            (kept if keeps_dates or row.cells.table.grid.is_ours else others).extend(reader.closures(row))
        patch.closures = tuple(dict.fromkeys(kept))
        self._to_times(others, calendar)

    def _to_times(self, closures: list[RoomClosure], calendar: Calendar) -> None:
        patch, base = self.context.patch, self.context.base
        held = {room.id: room.unavailable for room in base.problem.rooms}
        outside = []
        for one in closures:
            if not (times := as_times(one, calendar)):
                outside.append(f"{one.room} ({one.first})")
                continue
            given = patch.rooms.setdefault(one.room, {})
            given["unavailable"] = tuple(dict.fromkeys((*given.get("unavailable", held.get(one.room, ())), *times)))
        if len(outside) < len(closures):
            message = _(
                "Closures were read as unavailable times in their weeks, so a class that meets then gets another room "
                "for the whole term. Import them into a term on the site to move it for those dates only."
            )
            if calendar.starts_on is None:
                message += " " + _("The files give no first day for the term, so those weekdays close in every week.")
            self._note(message)
        if outside:
            self._note(_("These closures fall outside the term: %(closures)s.") % {"closures": some(outside)})

    def _brief_times_to_closures(self, stated: set[str], term: TermDates) -> None:
        patch, calendar, changed = self.context.patch, term.calendar, []
        for room in dict.fromkeys(room for room, _session, cells in self.weekly if not cells.table.grid.is_ours):
            times = patch.rooms[room].get("unavailable", ())
            in_term = {time: carried(time, term.known, calendar) for time in times}
            if brief := [time for time in times if is_brief(in_term[time], calendar)]:
                changed.append(room)
                patch.closures += tuple(as_closures(room, map(in_term.__getitem__, brief), calendar))
                patch.rooms[room]["unavailable"] = tuple(time for time in times if time not in brief)
                if len(brief) == len(times) and room not in stated:
                    # Rows that only close a room for some dates are silent on its weekly times.
                    del patch.rooms[room]["unavailable"]
                    if not patch.rooms[room]:
                        del patch.rooms[room]
        if changed:
            message = _(
                "Unavailable times of only a few weeks were read as closures, so that classes keep these rooms for "
                "the rest of the term: %(rooms)s."
            )
            self._note(message % {"rooms": some(changed)})

    def _note(self, message: str) -> None:
        self.context.report.notes.append(Issue(message))


def _gives(cells: Cells, *roles: str) -> bool:
    return any(not is_blank(cells.row[column.index]) for column in cells.table.all(*roles))


def _gives_hours(cells: Cells) -> bool:
    """Apart from those in timestamps."""
    texts = (cells.row[column.index] for column in cells.table.all("schedule", "start", "end", "duration", "days"))
    texts_of_hours = (text for text in texts if not (is_blank(text) or fold(text) in _ALL_DAY))
    return any(any(map(str.isdigit, text)) and not dates.is_dates(text) for text in texts_of_hours)
