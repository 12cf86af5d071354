"""The order, year and language in which all of a term's dates make sense."""

import re
from datetime import date, timedelta
from functools import cache

from allocation.formats import limits
from allocation.formats.errors import Unreadable, quoted
from allocation.formats.sheets.rows.report import Report
from allocation.formats.sheets.times import dates
from allocation.formats.sheets.times.date_words import foreign_months
from solvers.text import gettext as _

_ORDERS = ("dmy", "mdy")
_YEARS_BACK = 11
"""Within this many, the dates of an ordinary year fall on the same weekdays again."""
_SHORTEST_HOLIDAY = 4
"""Months without a date, after which the next ones start a term."""
_MOST_JUDGED = 300


class DateReader:
    """`dated` has each cell of dates with the weekday that its row gives. `start` and `end` are the term's."""

    def __init__(
        self, dated: set[tuple[str, int | None]], start: date | None, term: str, report: Report, end: date | None = None
    ) -> None:
        self.dated, self.report = sorted(dated, key=str), report
        self.texts = sorted({text for text, _day in dated})
        self.months = foreign_months(self.texts)
        self.yearless = [text for text in self.texts if dates.needs_year(text, self.months)]
        opening = start and dates.opening_of_year(start, end)
        self.first_months = {order: opening.month if opening else self._first_month(order) for order in _ORDERS}
        self._try = cache(self._spans)
        self.year = self._year(opening, term)
        self.first_year = start.year if start else self.year
        self.order = self._order()

    def attempt(self, text: str) -> tuple[dates.Span, ...]:
        return self._try(text, self.order, self.year)

    def read(self, text: str) -> tuple[dates.Span, ...]:
        try:
            return dates.read_spans(text, self.order, self.year, self.months, self.first_months[self.order])
        except Unreadable as error:
            fits_another = any(self._try(text, self.order, self.year - back) for back in range(_YEARS_BACK))
            raise (self._blaming_year(text, error) if fits_another else error) from None

    def check_day(self, text: str, spans: tuple[dates.Span, ...], day: int | None) -> None:
        if day is not None and not _on_its_day(spans, day):
            raise self._blaming_year(text, dates.wrong_day(text, spans[0][0], day))

    def _blaming_year(self, text: str, error: Unreadable) -> Unreadable:
        if text not in self.yearless:
            return error
        cause = _("It has no year, and the term was taken to start in %(year)s. If that is wrong, change the year.")
        return Unreadable(f"{error} {cause % {'year': self.first_year}}")

    def _spans(self, text: str, order: str, year: int) -> tuple[dates.Span, ...]:
        try:
            return dates.read_spans(text, order, year, self.months, self.first_months[order])
        except Unreadable:
            return ()

    def _first_month(self, order: str) -> int:
        """The month that starts a term which runs into the next year, and otherwise January."""
        used = set()
        texts = self.texts if self.yearless else []
        for text in texts[:: len(texts) // _MOST_JUDGED + 1]:
            for year in range(dates.LEAP_YEAR - _YEARS_BACK, dates.LEAP_YEAR + 1):
                try:
                    spans = dates.read_spans(text, order, year, self.months)
                except Unreadable:
                    continue
                for first, last in spans:
                    used |= {
                        first.month,
                        last.month,
                        *((first + timedelta(day)).month for day in range(0, (last - first).days, 20)),
                    }
                break
        months = sorted(used)
        gaps = {month: (month - months[index - 1] - 1) % 12 for index, month in enumerate(months)}
        opening = max(gaps, key=gaps.__getitem__, default=1)
        return opening if used and opening != months[0] and gaps[opening] >= _SHORTEST_HOLIDAY else 1

    def _sound(self, dated: list[tuple[str, int | None]], order: str, year: int) -> int:
        return sum(bool(spans := self._try(text, order, year)) and _on_its_day(spans, day) for text, day in dated)

    def _year(self, start: date | None, term: str) -> int:
        if start or not self.yearless:
            return (start or date.today()).year
        named = re.match(r"\D*(20\d\d)", term)
        expected = int(named[1]) if named else date.today().year
        text = _("Dates such as %(value)s have no year. In which year does the term start?")
        fitting = self._fitting_year(expected, 1 if named else _YEARS_BACK)
        answer = self.report.ask_for(
            "year", text % {"value": quoted(self.yearless[0])}, _read_year, str(fitting) if fitting else None
        )
        return answer or expected

    def _fitting_year(self, expected: int, years_back: int) -> int | None:
        """The nearest in which the weekdays fit. None if there is no such year, or the cells point to several."""
        years = sorted(range(expected - _YEARS_BACK, expected + 2), key=lambda year: (abs(year - expected), year))
        yearless = set(self.yearless)
        dated = [one for one in self.dated if one[0] in yearless]

        def fits(cells: list[tuple[str, int | None]], year: int) -> int:
            return max(self._sound(cells, order, year) for order in _ORDERS)

        # Cells that fit every year, or none, say nothing.
        step = len(dated) // _MOST_JUDGED + 1
        telling = [one for one in dated[::step] if len({fits([one], year) for year in years}) > 1]
        counts = {year: fits(telling, year) for year in years}
        best = [year for year in years if counts[year] == max(counts.values())]
        if telling and counts[best[0]] * 2 <= len(telling):
            return None
        calendars = {date(year, 7, 1).weekday() for year in best}
        is_clear = best[0] == expected or (len(calendars) == 1 and expected - best[0] <= years_back)
        return best[0] if is_clear else None

    def _order(self) -> str:
        doubtful = [text for text in self.texts if dates.needs_order(text)]
        if all(self._try(text, "dmy", self.year) == self._try(text, "mdy", self.year) for text in doubtful):
            return "dmy"
        undated: list[tuple[str, int | None]] = [(text, None) for text in doubtful]
        by_day, by_month = (
            [self._sound(cells, order, self.year) for cells in (self.dated, undated)] for order in _ORDERS
        )
        if by_day != by_month and "date_order" not in self.report.mapping.answers:
            return "dmy" if by_day > by_month else "mdy"
        text = _("In dates such as %(value)s, does the day or the month come first?") % {"value": quoted(doubtful[0])}
        choices = {"dmy": _("The day"), "mdy": _("The month")}
        return self.report.ask("date_order", text, choices) or "dmy"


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
