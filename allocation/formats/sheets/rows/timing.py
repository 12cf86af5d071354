"""The times in a row, from however many columns its table spreads them over."""

from bisect import bisect
from dataclasses import replace
from operator import itemgetter

from allocation.formats.errors import Unreadable, quoted
from allocation.formats.patch import Unread
from allocation.formats.sheets import values
from allocation.formats.sheets.columns.table import TIME_ROLES, Column, Table
from allocation.formats.sheets.columns.value_tests import CLOCKS, is_days, is_schedule
from allocation.formats.sheets.files.grid import Row
from allocation.formats.sheets.languages.vocabulary import meaning
from allocation.formats.sheets.languages.words import NO_ROOM_NEEDED, fold, is_blank
from allocation.formats.sheets.rows.ambiguities import TableHabits
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.meeting_columns import meeting_columns
from allocation.formats.sheets.rows.report import Cells, Retyped
from allocation.formats.sheets.rows.retyping import as_typed
from allocation.formats.sheets.rows.sessions import Session, without_seams
from allocation.formats.sheets.rows.time_cells import ONE_CLOCK, clock_in, dates_in, stacked
from allocation.formats.sheets.times.clocks import (
    PAPER_GRID,
    read_duration,
    slot_times,
    time_range,
)
from allocation.formats.sheets.times.dates import IN_TEXT
from allocation.formats.sheets.times.schedule import Part, is_unset, read_schedule
from solvers.text import gettext as _
from solvers.times import DAYS, MINUTES_PER_DAY

_LINED_UP = ("days", "schedule", "start", "end")
_CLOCKS = ("start", "end")
_WHEN = ("days", "schedule", "start", "end", "slots", *DAYS)
_DATE_ROLES = ("date", "start_date", "end_date")


class _Fault(Exception):
    def __init__(self, message: str, role: str) -> None:
        self.message, self.role = message, role


class Group:
    """The columns of one meeting: "Day 2", "Start 2" and "Room 2", and those that all meetings share."""

    def __init__(self, own: dict[str, Column], shared: dict[str, Column], habits: TableHabits) -> None:
        self.columns = columns = shared | own
        self.habits, self.context = habits, habits.context
        self._own = [column.index for role, column in own.items() if role in TIME_ROLES]
        self.roles = [role for role in TIME_ROLES if role in columns]
        self._day = meaning(own["start"].header).day if "start" in own else None
        indices = {role: columns[role].index for role in self.roles}
        suffixes = {column.index for column in habits.table.all("time_suffix")}
        self._suffixes = {role: index + 1 for role, index in indices.items() if index + 1 in suffixes}
        # The first cell is repeated because `itemgetter` gives a tuple only for two or more.
        self._cells = itemgetter(*[*indices.values(), *self._suffixes.values()], indices[self.roles[0]])
        self._day_headings = _day_headings(habits.table)
        self._read: dict[Row, tuple[list[Session], list[str]] | _Fault] = {}
        self._halves: dict[Row, Unread] = {}
        self._half: Unread | None = None
        self._has_own_days = "days" in own or len(habits.table.all("schedule")) == 1

    def sessions(self, cells: Cells) -> list[Session]:
        if self._own and not any(map(cells.row.__getitem__, self._own)):
            return []
        above = bisect(self._day_headings, (cells.number,)) if self._day_headings else 0
        day = self._day_headings[above - 1][1] if above else ""
        key = (*self._cells(cells.row), day)
        if key not in self._read:
            self.habits.passed_over, self._half = [], None
            given = dict(zip(self.roles, key, strict=False))
            if day:
                given["days"] = day
            for role, index in self._suffixes.items():
                if (suffix := cells.row[index]) and not is_blank(given[role]):
                    given[role] += f":{suffix:0>2}" if suffix.isdigit() else f" {suffix}"
            try:
                self._read[key] = self._as_meant(given, cells), self.habits.passed_over
            except _Fault as fault:
                self._read[key] = fault.with_traceback(None)
            if self._half and not all(key[position] for position, role in enumerate(self.roles) if role in _WHEN):
                self._halves[key[:-1]] = self._half
        found = self._read[key]
        if isinstance(found, _Fault):
            cells.fail(found.message, self.columns.get(found.role))
            return []
        for message in found[1]:
            cells.note(message, self.columns[self.roles[0]])
        return found[0]

    def _as_meant(self, given: dict[str, str], cells: Cells) -> list[Session]:
        """Cells that cannot be read give way to what the user has typed for them."""
        try:
            return self._lines(stacked(dict(given)))
        except _Fault as fault:
            if self.context.patch.is_ours or fault.role in _DATE_ROLES or not cells.number:
                raise
            cell, report = _to_retype(fault.role, given), self.context.report
            place = cells.table.issue("", cells.number)
            if not (answer := report.mapping.answers.get(cell.key, "").strip()):
                report.retyped.setdefault(cell, place)
                raise
            try:
                typed = as_typed(cell.topic, answer)
            except Unreadable as error:
                report.retyped.setdefault(replace(cell, fault=str(error)), place)
                raise fault from None
            report.retyped.setdefault(cell, place)
            self.habits.passed_over, self._half = [], None
            if cell.topic != "times":
                if given.get(cell.topic) == typed:
                    raise
                return self._as_meant(given | {cell.topic: typed}, cells)
            kept = {role: text for role, text in given.items() if role in (*_DATE_ROLES, "weeks")}
            return self._sessions(kept | {"schedule": typed})

    def half_given(self, cells: Cells) -> Unread | None:
        """What a row that has been read still gives, if the cell of its day or of its time was left empty."""
        return self._halves.get(self._cells(cells.row)) if self._halves else None

    def _lines(self, given: dict[str, str]) -> list[Session]:
        """Cells of several lines go together line by line."""
        if "\n" not in "".join(given.values()):
            return self._sessions(given)
        if "\n" in given.get("days", ""):
            # Columns of ticks only repeat the days, and have lost their empty lines.
            given = {role: text for role, text in given.items() if role not in DAYS or ONE_CLOCK.search(text)}
        lines = {role: text.split("\n") for role, text in given.items() if "\n" in text}
        counts = set(map(len, lines.values()))
        if len({len(own) for role, own in lines.items() if role in _LINED_UP}) > 1:
            message = _("its days and its times have different numbers of lines. Give each meeting a line in both.")
            raise _Fault(message, next(role for role in lines if role in _LINED_UP))
        if len(counts) > 1 and len(lined_up := lines.keys() & set(_LINED_UP)) > 1:
            count = len(lines[lined_up.pop()])
            lines, counts = {role: own for role, own in lines.items() if len(own) == count}, {count}
        if len(counts) != 1:
            return self._sessions(given)
        count = counts.pop()
        by_line = [given | {role: texts[line].strip() for role, texts in lines.items()} for line in range(count)]
        # The only such cell may have its days on one line and its times on the next.
        lines_are_whole = "schedule" in lines and all(is_schedule(one["schedule"]) for one in by_line)
        if len(lines) == 1 and not (lines_are_whole or lines.keys() & {"start", "end"}):
            return self._sessions(given)
        return [
            replace(session, line=line, lines=count)
            for line, one in enumerate(by_line)
            for session in self._sessions(one)
        ]

    def _sessions(self, given: dict[str, str]) -> list[Session]:
        parts: list[Part] = []
        days: list[Part] = []
        role = ""
        if "0" in given.values() and all(text == "0" or is_blank(text) for text in map(given.get, _CLOCKS, ("", ""))):
            # Some exports fill every empty cell with a zero.
            given = {role: "" if text == "0" and "start" in given else text for role, text in given.items()}
        try:
            for role, text in given.items():
                if is_blank(values.checked(text)) or fold(text) in NO_ROOM_NEEDED:
                    given[role] = ""
                elif role == "schedule":
                    parts += read_schedule(text, self.habits)
                elif role == "days":
                    found = self.habits.coded_days(text) or read_schedule(text, self.habits)
                    parts += [part for part in found if part.time]
                    days += [part for part in found if not part.time]
                elif role in DAYS and not self.habits.is_unticked(text):
                    ticked = values.is_flag(text) or (len(text) == 1 and text.isalpha())
                    room = text if len(text) > 1 and self.context.rooms.find(text) else ""
                    found = [] if ticked or room else read_schedule(text, self.habits)
                    timed = [replace(part, days=(DAYS.index(role),)) for part in found if part.time]
                    if timed:
                        parts += timed
                    else:
                        days.append(Part((DAYS.index(role),), room=room))
            weekdays = tuple(dict.fromkeys(day for part in days for day in part.days))
            if weekdays and given.get("schedule"):
                parts = self._with_one_set_of_days(parts, weekdays, given)
            role = "slots"
            if given.get(role):
                parts += self._slots(given[role], weekdays)
            role = "start"
            # A start with no end adds nothing to a cell of whole times.
            is_spare = any(part.time for part in parts) and not given.keys() & {"end", "duration"}
            clocks = [] if is_spare else self._clock_columns(given, () if self._day is None else (self._day,))
            parts = self._with_one_set_of_times(parts, clocks, given)
            role = "weeks"
            weeks = values.weeks(given.get(role, ""))
        except Unreadable as error:
            raise _Fault(str(error), role) from None
        sessions = self._complete(parts, weekdays, dates_in(given), weeks, given)
        rooms: dict[int | None, str] = {part.days[0]: part.room for part in days if part.room and part.days}
        return [replace(one, room=rooms.get(one.day, one.room)) for one in sessions] if rooms else sessions

    def _with_one_set_of_days(self, parts: list[Part], weekdays: tuple[int, ...], given: dict[str, str]) -> list[Part]:
        """The cell of times may name days too, or only seem to, as "9:00-10:00 (L)" does."""
        named = {day for part in parts for day in part.days}
        if not named or named == set(weekdays) or (named < set(weekdays) and not self._has_own_days):
            return parts
        days = " ".join(given[role] for role in ("days", *DAYS) if given.get(role))
        if self.habits.days_come_from_times(days, given["schedule"]):
            return parts
        return [replace(part, days=()) for part in parts if part.time]

    def _with_one_set_of_times(self, parts: list[Part], clocks: list[Part], given: dict[str, str]) -> list[Part]:
        """A row may give its times twice: in one cell, and as a start and an end."""
        timed = [Session(day, *part.time) for part in parts if part.time for day in part.days or (None,)]
        if not (timed and clocks):
            return parts + clocks
        hours = {(one.start, one.end) for one in (*timed, *without_seams(timed))}
        written = " ".join(given[role] for role in ("schedule", "slots", "days", *DAYS) if given.get(role))
        source = "cell" if clocks[0].time in hours else ""
        source = source or self.habits.source_of_times(
            written, f"{given['start']}-{given.get('end') or given.get('duration', '')}"
        )
        if source == "columns":
            return [Part(part.days, clocks[0].time, part.dates, part.room) for part in parts if part.time]
        return parts + clocks if source == "both" else parts

    def _complete(
        self,
        parts: list[Part],
        weekdays: tuple[int, ...],
        dates: str,
        weeks: frozenset[int] | None,
        given: dict[str, str],
    ) -> list[Session]:
        shown = quoted(" ".join(text for role, text in given.items() if text and role not in _DATE_ROLES))
        weekdays = weekdays or tuple(day for part in parts if not part.time for day in part.days)
        timed = [part for part in parts if part.time]
        has_bare_day = any(part.days and not part.time for part in parts)
        if (weekdays and not timed) or (timed and timed[0].days and has_bare_day):
            self.habits.passed_over.append(
                _("%(value)s gives a day but no time, so that meeting is not added yet.") % {"value": shown}
            )
            self._half = Unread(is_half=True, days=frozenset(weekdays))
        # "Mon/Wed" beside "8-10/14-16" pairs each day with its own time.
        paired = len(weekdays) == len(timed) > 1 and not any(part.days for part in timed)
        sessions = []
        for position, part in enumerate(timed):
            assert part.time is not None
            days: tuple[int | None, ...] = part.days or (weekdays[position : position + 1] if paired else weekdays)
            if not days and (first := given.get("start_date")) and given.get("end_date") in (None, "", first):
                dates = dates or first
            elif not days and not (part.dates or given.get("date") or IN_TEXT.search(given.get("start", ""))):
                if "days" in given and not given["days"] and self.columns["days"].values:
                    message = _("%(value)s gives a time but no day, so that meeting is not added yet.")
                    self.habits.passed_over.append(message % {"value": shown})
                    self._half = Unread(hours=frozenset((day, *part.time) for day in range(7)), is_half=True)
                    continue
                message = _('%(value)s gives a time but no day. Add the day, as in "Tuesday 14:20-16:00".')
                raise _Fault(message % {"value": shown}, "days" if "days" in given else self.roles[0])
            sessions += [Session(day, *part.time, part.dates or dates, weeks, part.room) for day in days or (None,)]
        return sessions

    def _slots(self, text: str, days: tuple[int, ...]) -> list[Part]:
        if (numbers := values.numbers_in_runs(text)) is None:
            raise Unreadable(
                _('cannot read %(value)s. Give slot numbers, as in "1-2, 31-32".') % {"value": quoted(text)}
            )
        grid = self.context.patch.grid or self.context.base.grid or PAPER_GRID
        self.habits.used_slots(grid)
        return [Part((time.day,), (time.start, time.end)) for time in slot_times(numbers, grid, list(days))]

    def _clock_columns(self, given: dict[str, str], days: tuple[int, ...]) -> list[Part]:
        start, end, duration = (given.get(role, "") for role in ("start", "end", "duration"))
        if not start and not end:
            return []
        if start and not self.habits.table.one("end", "duration"):
            duration = self.habits.usual_duration()
        if not start or not (end or duration):
            message = _("%(value)s needs both a start and an end. Give the other one.") % {
                "value": quoted(start or end)
            }
            raise _Fault(message, "end" if start and "end" in given else "start")
        first = clock_in(start)
        try:
            if end:
                last = clock_in(end)
                return [] if is_unset(first, last) else [Part(days, time_range(first, last, self.habits.is_afternoon))]
            begins = time_range(first, replace(first, minutes=first.minutes + 1), self.habits.is_afternoon)[0]
            if (ends := begins + read_duration(duration)) > MINUTES_PER_DAY:
                raise Unreadable(_("the meeting runs past midnight. Shorten it, or split it in two."))
        except Unreadable as error:
            raise _Fault(str(error), "end" if end else "duration") from None
        return [Part(days, (begins, ends))]


def _to_retype(role: str, given: dict[str, str]) -> Retyped:
    """A cell of days or weeks is asked about alone, since it comes again with other times."""
    own = given.get(role, "")
    if own and (role == "weeks" or (role == "days" and not (CLOCKS.search(own) or "\n" in own or is_days(own)))):
        return Retyped(role, own)
    named = (
        f"{role} {text}" if role in DAYS else text
        for role, text in sorted(given.items(), key=lambda item: item[0] != "days")
        if text and role not in (*_DATE_ROLES, "weeks")
    )
    return Retyped("times", " ".join(named))


def _day_headings(table: Table) -> list[tuple[int, str]]:
    """With no column of days, the day may be the sheet's name or a heading over its rows."""
    headings = [] if table.one("days", "date", *DAYS) else [(0, table.grid.sheet), *table.headings]
    return [(number, day) for number, text in headings if (day := meaning(text).concept) in DAYS]


def groups_of(table: Table, context: Context) -> list[Group]:
    """One group for each meeting that a row can hold."""
    timed, shared = meeting_columns(table)
    habits = TableHabits(table, context)
    return [Group(own, shared, habits) for own in timed if (shared | own).keys() & set(TIME_ROLES)]
