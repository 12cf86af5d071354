"""From the dates in rows to the term's calendar and each meeting's weeks."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta
from functools import cache

from allocation.formats import limits
from allocation.formats.errors import Unreadable, quoted
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.date_reader import DateReader
from allocation.formats.sheets.rows.timing import Session
from allocation.formats.sheets.times import dates
from solvers.text import gettext as _
from solvers.times import WeeklyTime

_HALF_OF_LONGEST_TERM = timedelta(weeks=limits.LAST_WEEK // 2 - 1)


class TermDates:
    """Looks at all the dates first, since one like 03/04/2025 is settled only by the others."""

    def __init__(self, context: Context, sessions: Iterable[Session]) -> None:
        self.context = context
        dated = {(session.dates, session.day) for session in sessions if session.dates}
        self.texts = sorted({text for text, _day in dated})
        known = context.patch.calendar if context.patch.calendar.starts_on else context.base.calendar
        self.reader = DateReader(dated, known.starts_on, context.patch.name, context.report)
        self.year, self.order = self.reader.year, self.reader.order
        days = sorted(day for text in self.texts for span in self.reader.attempt(text) for day in span)
        # A mistyped year must not become the start of the term.
        days = [day for day in days if abs(day - days[len(days) // 2]) <= _HALF_OF_LONGEST_TERM]
        self.first = known.starts_on or (days[0] if days else date.min)
        self.last = max(filter(None, (known.ends_on, self.first, *days[-1:])))
        if days:
            context.patch.calendar = replace(context.patch.calendar, starts_on=self.first, ends_on=self.last)
        self.times, self.is_one_day = cache(self._times), cache(self._is_one_day)

    def _is_one_day(self, text: str) -> bool:
        return len({day for span in self.reader.attempt(text) for day in span}) == 1

    def _times(self, session: Session) -> list[WeeklyTime]:
        if not session.dates:
            assert session.day is not None
            return [WeeklyTime(session.day, session.start, session.end, session.weeks)]
        spans = self.reader.read(session.dates)
        facts = {"value": quoted(session.dates), "first": self.first.isoformat(), "most": limits.LAST_WEEK}
        if not all(0 <= dates.week_number(day, self.first) <= limits.LAST_WEEK for span in spans for day in span):
            message = _(
                "%(value)s is not within %(most)s weeks from the term's first day, %(first)s. Mend one of them."
            )
            raise Unreadable(message % facts)
        self.reader.check_day(session.dates, spans, session.day)
        if session.day is None and any(first != last for first, last in spans):
            raise Unreadable(
                _("%(value)s is a range of dates. Add the days of the week on which the class meets.") % facts
            )
        times = []
        weekdays = [first.weekday() for first, _last in spans] if session.day is None else [session.day]
        for day in dict.fromkeys(weekdays):
            weeks = dates.weeks_within(spans, day, self.first)
            if session.weeks:
                weeks &= session.weeks
            ranged = any(first != last for first, last in spans)
            whole_term = ranged and weeks >= dates.weeks_within([(self.first, self.last)], day, self.first)
            if weeks:
                times.append(WeeklyTime(day, session.start, session.end, None if whole_term else weeks))
        return times
