"""From the dates in rows to the term's calendar and each meeting's weeks."""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta
from functools import cache

from allocation.formats import limits
from allocation.formats.errors import Unreadable, quoted
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.timing import Session
from allocation.formats.sheets.times import dates
from solvers.text import gettext as _
from solvers.times import WeeklyTime, day_name

_HALF_OF_LONGEST_TERM = timedelta(weeks=limits.LAST_WEEK // 2 - 1)


class TermDates:
    """Looks at all the dates first, since one like 03/04/2025 is settled only by the others."""

    def __init__(self, context: Context, sessions: Iterable[Session]) -> None:
        self.context = context
        dated = {(session.dates, session.day) for session in sessions if session.dates}
        self.texts = sorted({text for text, _day in dated})
        known = context.patch.calendar if context.patch.calendar.starts_on else context.base.calendar
        self.year = self._year(known.starts_on)
        self.order = self._order(dated)
        days = sorted(day for text in self.texts for span in self._try(text, self.order) for day in span)
        # A mistyped year must not become the start of the term.
        days = [day for day in days if abs(day - days[len(days) // 2]) <= _HALF_OF_LONGEST_TERM]
        self.first = known.starts_on or (days[0] if days else date.min)
        self.last = max(filter(None, (known.ends_on, self.first, *days[-1:])))
        if days:
            context.patch.calendar = replace(context.patch.calendar, starts_on=self.first, ends_on=self.last)
        self.times, self.is_one_day = cache(self._times), cache(self._is_one_day)

    def _is_one_day(self, text: str) -> bool:
        return len({day for span in self._try(text, self.order) for day in span}) == 1

    def _try(self, text: str, order: str) -> tuple[dates.Span, ...]:
        try:
            return dates.read_spans(text, order, self.year)
        except Unreadable:
            return ()

    def _year(self, start: date | None) -> int:
        example = next(filter(dates.needs_year, self.texts), None)
        if start or not example:
            return (start or date.today()).year
        named = re.match(r"\D*(20\d\d)", self.context.patch.name)
        text = _("Dates such as %(value)s have no year. In which year does the term start?") % {
            "value": quoted(example)
        }
        assumed = named[1] if named else str(date.today().year)
        return self.context.report.ask_for("year", text, _read_year, assumed) or int(assumed)

    def _order(self, dated: set[tuple[str, int | None]]) -> str:
        doubtful = [text for text in self.texts if dates.needs_order(text)]
        if all(self._try(text, "dmy") == self._try(text, "mdy") for text in doubtful):
            return "dmy"

        def sound(order: str) -> int:
            read = ((self._try(text, order), day) for text, day in dated)
            return sum(bool(spans) and _on_its_day(spans, day) for spans, day in read)

        by_day, by_month = sound("dmy"), sound("mdy")
        if by_day != by_month and "date_order" not in self.context.report.mapping.answers:
            return "dmy" if by_day > by_month else "mdy"
        text = _("In dates such as %(value)s, does the day or the month come first?") % {"value": quoted(doubtful[0])}
        choices = {"dmy": _("The day"), "mdy": _("The month")}
        return self.context.report.ask("date_order", text, choices) or "dmy"

    def _times(self, session: Session) -> list[WeeklyTime]:
        if not session.dates:
            assert session.day is not None
            return [WeeklyTime(session.day, session.start, session.end, session.weeks)]
        spans = dates.read_spans(session.dates, self.order, self.year)
        facts = {"value": quoted(session.dates), "first": self.first.isoformat(), "most": limits.LAST_WEEK}
        if not all(0 <= dates.week_number(day, self.first) <= limits.LAST_WEEK for span in spans for day in span):
            message = _(
                "%(value)s is not within %(most)s weeks from the term's first day, %(first)s. Mend one of them."
            )
            raise Unreadable(message % facts)
        if not _on_its_day(spans, session.day):
            facts |= {"day": day_name(session.day or 0), "true_day": day_name(spans[0][0].weekday())}
            raise Unreadable(_("%(value)s is a %(true_day)s, not a %(day)s. Mend the date or the day.") % facts)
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


def _on_its_day(spans: tuple[dates.Span, ...], day: int | None) -> bool:
    """Only a single date can contradict a day of the week."""
    if day is None or len(spans) > 1:
        return True
    first, last = spans[0]
    return first != last or first.weekday() == day


def _read_year(text: str) -> int:
    if not re.fullmatch(r"[0-9]{4}", text) or int(text) not in limits.YEARS:
        raise Unreadable(_("Give a year such as 2025."))
    return int(text)
