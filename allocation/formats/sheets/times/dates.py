"""Dates as offices write them."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, timedelta

from allocation.formats import limits
from allocation.formats.calendar import Calendar
from allocation.formats.errors import Unreadable, quoted
from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.languages.patterns import LIST_WORD, RANGE_WORD, any_of
from allocation.formats.sheets.times.date_words import BESIDE_DATES, DATE_LINKS, MONTHS, foreign_months, in_english
from solvers.text import gettext as _
from solvers.times import day_name, weekdays_in

_MONTH = rf"(?<![a-z]){any_of(MONTHS)}(?![a-z])\.?"
_OF = any_of(DATE_LINKS)
_YEAR = r"\d{4}(?!-\d\d-\d\d)"  # In "5 Sep, 2025-12-11" it begins the next date.
_FULL = (
    r"(?P<y1>\d{4})(?:[-/]|[.,] ?)(?P<m1>\d\d?)(?:[-/]|[.,] ?)(?P<d1>\d\d?)"
    r"|(?P<first>\d\d?)(?P<mark>[-/]|\. ?)(?P<second>\d\d?)(?P=mark)(?P<y2>\d{4}|\d\d)"
    rf"|(?P<d3>\d\d?)(?:[-/ ]|\. ?| {_OF} )?(?P<m3>{_MONTH})"
    # In "5 Sep-11 Dec" the 11 is no year.
    rf"(?:(?:[-/ ]| {_OF} |, )?(?P<y3>{_YEAR}|\d\d(?![-/ ]?{_MONTH})))?"
    rf"|(?P<m4>{_MONTH}) ?(?P<d4>\d\d?)(?:,? (?P<y4>{_YEAR}))?"
)
_SHORT = (
    r"(?P<y5>20\d\d)(?P<m5>\d\d)(?P<d5>\d\d)"
    r"|(?P<serial>[3-7]\d{4})(?:\.0+)?"
    r"|(?P<first_without_year>\d\d?)(?:/|\.(?=\d\d?\.(?!\d)))(?P<second_without_year>\d\d?)"
)
_YEARS = ("y1", "y2", "y3", "y4", "y5")
# Worth the wait for the locale data, in a column that may hold anything.
_WHOLE_DATE = lazy_pattern(r"\d[-/.]\d\d?[-/.]\d\d|(?<!\d)\d\d?\.? [^\W\d]\S{2,20} 20\d\d|\d ?[年년]")
_LONGEST_FOREIGN = 80
_IN_DATE_CELL = lazy_pattern(rf"(?<![\d:])(?:{_FULL}|{_SHORT})(?![\d:])", re.ASCII)
# Among clock times only a date that cannot be one is taken: 8/10 or 08.30-10.30 would mislead.
IN_TEXT = lazy_pattern(
    r"(?<![\d:])(?:\d{4}-\d\d-\d\d|\d\d?/\d\d?/(?:\d{4}|\d\d)|\d\d?[-.]\d\d?[-.]20\d\d)(?![\d:])", re.ASCII
)
SPAN_IN_TEXT = lazy_pattern(rf"{IN_TEXT.pattern}(?: ?(?:-|{RANGE_WORD}) ?{IN_TEXT.pattern})?", re.ASCII)
_TIMESTAMP = r"t?\d\d?:\d\d(?::\d\d(?:\.\d+)?)?z?"
_WORD_BESIDE_DATES = any_of(BESIDE_DATES)
_BESIDE_DATES = lazy_pattern(rf"{_TIMESTAMP}|\b{_WORD_BESIDE_DATES}\b|[\W_]")
_LISTED = lazy_pattern(rf"[,;\n]|\b{LIST_WORD}\b")
_DASHED = lazy_pattern(rf"[-\u2013]\s*,|\b{RANGE_WORD}\s+,")  # The comma is what "- Friday, Dec 12" leaves.
LEAP_YEAR = 2024
_EXCEL_DAY_ZERO = date(1899, 12, 30)

Span = tuple[date, date]


def _lacks_year(match: re.Match[str]) -> bool:
    return not match["serial"] and not any(match[name] for name in _YEARS)


def _found(text: str, months: Mapping[str, int] | None = None) -> list[re.Match[str]]:
    return list(_IN_DATE_CELL.finditer(in_english(text, months)[0]))


def needs_order(text: str) -> bool:
    return any(match["first"] or match["first_without_year"] for match in _found(text))


def needs_year(text: str, months: Mapping[str, int] | None = None) -> bool:
    """The last date's year serves those before it, as in "Sep 5 - Dec 11, 2025"."""
    return any(map(_lacks_year, _found(text, months)[-1:]))


def is_dates(text: str) -> bool:
    """Whether the text is dates and nothing else. Bare numbers do not count, though a date column may hold them."""

    def fits(months: Mapping[str, int] | None) -> bool:
        rest, found = _IN_DATE_CELL.subn(" ", in_english(text, months)[0])
        return found > 0 and not _BESIDE_DATES.sub("", rest)

    if text.replace(".", "", 1).isdigit() or not any(map(str.isdigit, text)):
        return False
    could_be_foreign = len(text) <= _LONGEST_FOREIGN and bool(_WHOLE_DATE.search(text))
    return fits(None) or (could_be_foreign and fits(foreign_months([text], any_reading=True)))


def read_spans(
    text: str, order: str, year: int, months: Mapping[str, int] | None = None, first_month: int = 1
) -> tuple[Span, ...]:
    """Single dates and ranges, each as its first and last day.

    `months` are from `foreign_months`. A date without a year is in the next one if it comes before `first_month`.
    """
    lowered, weekdays = in_english(text, months)
    matches = list(_IN_DATE_CELL.finditer(lowered))
    spans: list[Span] = []
    days: list[date] = []
    position = 0
    try:
        for match in matches:
            day = _dated(match, matches[-1], order, year, first_month)
            follows_single_date = bool(spans) and spans[-1][0] == spans[-1][1]
            between = lowered[position : match.start()]
            if follows_single_date and (_DASHED.search(between) or not _LISTED.search(between)):
                if _lacks_year(match) and day < spans[-1][0]:
                    day = day.replace(year=day.year + 1)
                spans[-1] = (spans[-1][0], day)
            else:
                spans.append((day, day))
            days.append(day)
            position = match.end()
    except ValueError:
        spans = []
    if not spans or _BESIDE_DATES.sub("", _IN_DATE_CELL.sub(" ", lowered)) or len(weekdays) > len(days):
        raise Unreadable(_('cannot read %(value)s as a date. Write it as in "2025-03-24".') % {"value": quoted(text)})
    if any(last < first for first, last in spans):
        raise Unreadable(_("the dates %(value)s end before they start. Mend one of them.") % {"value": quoted(text)})
    for day, named in zip(days, weekdays, strict=False):
        if day.weekday() not in named:
            raise wrong_day(text, day, min(named))
    return tuple(spans)


def read_full_dates(text: str) -> tuple[Span, ...]:
    """Where nothing else can tell the year, or the order of day and month."""
    if needs_order(text) or needs_year(text):
        raise Unreadable(_('cannot read %(value)s as a date. Write it as in "2025-03-24".') % {"value": quoted(text)})
    return read_spans(text, "dmy", LEAP_YEAR)


def wrong_day(text: str, day: date, named: int) -> Unreadable:
    facts = {"value": quoted(text), "day": day_name(named), "true_day": day_name(day.weekday())}
    return Unreadable(_("%(value)s is a %(true_day)s, not a %(day)s. Mend the date or the day.") % facts)


def _dated(match: re.Match[str], last: re.Match[str], order: str, year: int, first_month: int) -> date:
    if not _lacks_year(match):
        return _date(match, order, year)
    month = _date(match, order, LEAP_YEAR).month
    if _lacks_year(last):
        return _date(match, order, year + (month < first_month))
    end = _date(last, order, year)
    return _date(match, order, end.year - (month > end.month))


def _date(match: re.Match[str], order: str, year: int) -> date:
    def part(*names: str) -> str:
        return next((match[name] for name in names if match[name]), "")

    if match["serial"]:
        return _EXCEL_DAY_ZERO + timedelta(int(match["serial"]))
    day, month = part("d1", "d3", "d4", "d5"), part("m1", "m3", "m4", "m5")
    if not day:
        first, second = part("first", "first_without_year"), part("second", "second_without_year")
        day, month = (first, second) if order == "dmy" else (second, first)
    year = int(part(*_YEARS) or year)
    if year < 100:
        year += 2000
    if year not in limits.YEARS:
        raise ValueError(year)
    return date(year, int(month) if month.isdigit() else MONTHS.index(month[:3]) + 1, int(day))


def opening_of_year(start: date, end: date | None) -> date:
    """The first of the twelve months that have the term in their middle. A date without a year is in those."""
    spare = 365 - (end - start).days if end else 60
    return (start - timedelta(days=max(spare // 2 - 15, 0))).replace(day=1)


def week_number(day: date, term_start: date) -> int:
    return Calendar(term_start).week_of(day)


def weeks_within(spans: Iterable[Span], weekday: int, term_start: date) -> frozenset[int]:
    """The weeks in which this weekday falls inside one of the spans."""
    return frozenset(week_number(day, term_start) for span in spans for day in weekdays_in(span, weekday))
