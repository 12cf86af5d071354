"""From the dates in rows to each meeting's dates and weeks."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta
from functools import cache

from allocation.formats import limits
from allocation.formats.calendar import Calendar
from allocation.formats.dating import not_within_reach, widened
from allocation.formats.errors import Unreadable, quoted
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.date_reader import DateReader
from allocation.formats.sheets.rows.sessions import Session
from solvers.text import gettext as _
from solvers.times import Span, WeeklyTime, dates_for

_HALF_OF_LONGEST_TERM = timedelta(weeks=limits.LAST_WEEK // 2 - 1)
_YEAR = timedelta(days=366)


class TermDates:
    """Looks at all the dates first, since one like 03/04/2025 is settled only by the others.

    `calendar` is the term's, widened to the dates of `sessions`. Those of `closures` do not make a term longer.
    """

    def __init__(self, context: Context, sessions: Iterable[Session], closures: Iterable[Session] = ()) -> None:
        self.context = context
        dated = {(session.dates, session.day) for session in sessions if session.dates}
        self.texts = sorted({text for text, _day in dated})
        dated |= {(session.dates, session.day) for session in closures if session.dates}
        known = self.known = context.patch.calendar if context.patch.calendar.starts_on else context.base.calendar
        self.reader = DateReader(dated, known.starts_on, context.patch.name, context.report, known.ends_on)
        self.year, self.order = self.reader.year, self.reader.order
        days = sorted(day for text in self.texts for span in self.reader.attempt(text) for day in span)
        # A mistyped year must not become the start of the term.
        days = [day for day in days if abs(day - days[len(days) // 2]) <= _HALF_OF_LONGEST_TERM]
        self.calendar = widened(known, ((day, day) for day in days if not self._is_long_before(day)))
        self.times, self.is_one_day = cache(self._times), cache(self._is_one_day)

    def _is_long_before(self, day: date) -> bool:
        """Such a date is rather last year's than a reason to start the term sooner."""
        first, last = self.known.starts_on, self.known.ends_on
        return first is not None and day < first and (last or first + _YEAR / 3) - day > _YEAR

    def _is_one_day(self, text: str) -> bool:
        return len({day for span in self.reader.attempt(text) for day in span}) == 1

    def _times(self, session: Session) -> list[WeeklyTime]:
        if not session.dates:
            assert session.day is not None
            return [WeeklyTime(session.day, session.start, session.end, session.weeks)]
        spans = self.reader.read(session.dates)
        self._check_reach(session.dates, spans)
        self.reader.check_day(session.dates, spans, session.day)
        if session.day is None and any(first != last for first, last in spans):
            message = _("%(value)s is a range of dates. Add the days of the week on which the class meets.")
            raise Unreadable(message % {"value": quoted(session.dates)})
        times = []
        weekdays = [first.weekday() for first, _last in spans] if session.day is None else [session.day]
        for day in dict.fromkeys(weekdays):
            time = WeeklyTime(day, session.start, session.end, session.weeks)
            if dates := dates_for(day, self._in_weeks(spans, time)):
                times.append(self.calendar.placed(replace(time, dates=dates)))
        return times

    def _check_reach(self, text: str, spans: tuple[Span, ...]) -> None:
        first, last = min(spans)[0], max(last for _first, last in spans)
        if self._is_long_before(first):
            message = _(
                "%(value)s is long before the term's first day, %(first)s. "
                "Mend the date, or change the first day in the term's settings."
            )
            raise Unreadable(message % {"value": quoted(text), "first": self.known.starts_on})
        calendar = self.calendar if self.calendar.starts_on else Calendar(first)
        if calendar.week_of(last) > limits.LAST_WEEK or calendar.start_of_week_one - first > _YEAR:
            raise Unreadable(not_within_reach(quoted(text), calendar))

    def _in_weeks(self, spans: tuple[Span, ...], time: WeeklyTime) -> Iterable[Span]:
        """A row that gives both dates and weeks means those of the dates that are in the weeks."""
        counting = self.known if self.known.starts_on else self.calendar
        if not (time.weeks and counting.starts_on):
            return spans
        return ((max(one[0], run[0]), min(one[1], run[1])) for one in spans for run in counting.spans_of(time))

    def united(self, times: list[WeeklyTime]) -> WeeklyTime:
        """Of rows with the same day and hours."""
        every_week = WeeklyTime(times[0].day, times[0].start, times[0].end)
        if every_week in times:
            return every_week
        if not any(time.dates for time in times):
            return replace(every_week, weeks=frozenset(week for time in times for week in time.weeks or ()))
        counting = self.known if self.known.starts_on else self.calendar
        spans = (
            span
            for time in times
            for span in time.dates or self.calendar.within_term(replace(time, dates=counting.spans_of(time)))
        )
        return self.calendar.placed(replace(every_week, dates=dates_for(every_week.day, spans)))
