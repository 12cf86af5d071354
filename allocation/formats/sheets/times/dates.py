"""Dates as offices write them, and the weeks of a term."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from allocation.formats import limits
from allocation.formats.errors import Unreadable, quoted
from allocation.formats.sheets.languages.patterns import LIST_WORD, RANGE_WORD, any_of
from allocation.formats.sheets.languages.words import (
    AM_PM,
    LIST_WORDS,
    RANGE_STARTS,
    RANGE_WORDS,
    known,
    numbered,
    plain,
)
from solvers.text import gettext as _

_MONTHS = numbered(lambda language: language.months, first=1)
_MONTH_START = re.compile(any_of(_MONTHS))
_MONTH = rf"{_MONTH_START.pattern}[a-z]*\.?"
_DATE_LINKS = known(lambda language: language.date_links)
_OF = any_of(_DATE_LINKS)
_FULL = (
    r"(?P<y1>\d{4})[-/.](?P<m1>\d\d?)[-/.](?P<d1>\d\d?)"
    r"|(?P<first>\d\d?)(?P<mark>[-/.])(?P<second>\d\d?)(?P=mark)(?P<y2>\d{4}|\d\d)"
    rf"|(?P<d3>\d\d?)(?:[-/ ]| {_OF} )(?P<m3>{_MONTH})(?:[-/ ]| {_OF} |, )(?P<y3>\d{{4}}|\d\d)"
    rf"|(?P<m4>{_MONTH}) (?P<d4>\d\d?),? (?P<y4>\d{{4}})"
)
_SHORT = (
    r"(?P<y5>20\d\d)(?P<m5>\d\d)(?P<d5>\d\d)"
    r"|(?P<serial>[3-7]\d{4})(?:\.0+)?"
    r"|(?P<first_without_year>\d\d?)/(?P<second_without_year>\d\d?)"
)
_IN_DATE_CELL = re.compile(rf"(?<![\d:])(?:{_FULL}|{_SHORT})(?![\d:])", re.ASCII)
# Among clock times only a date that cannot be one is taken: 8/10 or 08.30-10.30 would mislead.
IN_TEXT = re.compile(
    r"(?<![\d:])(?:\d{4}-\d\d-\d\d|\d\d?/\d\d?/(?:\d{4}|\d\d)|\d\d?[-.]\d\d?[-.]20\d\d)(?![\d:])", re.ASCII
)
SPAN_IN_TEXT = re.compile(rf"{IN_TEXT.pattern}(?: ?(?:-|{RANGE_WORD}) ?{IN_TEXT.pattern})?", re.ASCII)
_TIMESTAMP = r"t?\d\d?:\d\d(?::\d\d(?:\.\d+)?)?z?"
_WORD_BESIDE_DATES = any_of(RANGE_STARTS | RANGE_WORDS | LIST_WORDS | _DATE_LINKS | AM_PM)
_BESIDE_DATES = re.compile(rf"{_TIMESTAMP}|\b{_WORD_BESIDE_DATES}\b|[\W_]")
_LISTED = re.compile(rf"[,;\n]|\b{LIST_WORD}\b")
_EXCEL_DAY_ZERO = date(1899, 12, 30)

Span = tuple[date, date]


def needs_order(text: str) -> bool:
    return any(match["first"] or match["first_without_year"] for match in _IN_DATE_CELL.finditer(plain(text)))


def needs_year(text: str) -> bool:
    return any(match["first_without_year"] for match in _IN_DATE_CELL.finditer(plain(text)))


def is_dates(text: str) -> bool:
    """Whether the text is dates and nothing else. Bare numbers do not count, though a date column may hold them."""
    rest, found = _IN_DATE_CELL.subn(" ", plain(text))
    is_bare_number = text.replace(".", "", 1).isdigit()
    return found > 0 and not is_bare_number and not _BESIDE_DATES.sub("", rest)


def read_spans(text: str, order: str, year: int) -> tuple[Span, ...]:
    """Single dates and ranges, each as its first and last day."""
    lowered = plain(text)
    spans: list[Span] = []
    position = 0
    try:
        for match in _IN_DATE_CELL.finditer(lowered):
            day = _date(match, order, year)
            follows_single_date = bool(spans) and spans[-1][0] == spans[-1][1]
            if follows_single_date and not _LISTED.search(lowered[position : match.start()]):
                if match["first_without_year"] and day < spans[-1][0]:
                    day = day.replace(year=year + 1)
                spans[-1] = (spans[-1][0], day)
            else:
                spans.append((day, day))
            position = match.end()
    except ValueError:
        spans = []
    if not spans or _BESIDE_DATES.sub("", _IN_DATE_CELL.sub(" ", lowered)):
        raise Unreadable(_('cannot read %(value)s as a date. Write it as in "2025-03-24".') % {"value": quoted(text)})
    if any(last < first for first, last in spans):
        raise Unreadable(_("the dates %(value)s end before they start. Mend one of them.") % {"value": quoted(text)})
    return tuple(spans)


def _date(match: re.Match[str], order: str, year: int) -> date:
    def part(*names: str) -> str:
        return next((match[name] for name in names if match[name]), "")

    if match["serial"]:
        return _EXCEL_DAY_ZERO + timedelta(int(match["serial"]))
    day, month = part("d1", "d3", "d4", "d5"), part("m1", "m3", "m4", "m5")
    if not day:
        first, second = part("first", "first_without_year"), part("second", "second_without_year")
        day, month = (first, second) if order == "dmy" else (second, first)
    year = int(part("y1", "y2", "y3", "y4", "y5") or year)
    if year < 100:
        year += 2000
    if year not in limits.YEARS:
        raise ValueError(year)
    if name := _MONTH_START.match(month):
        return date(year, _MONTHS[name[0]], int(day))
    return date(year, int(month), int(day))


def week_number(day: date, term_start: date) -> int:
    return ((day - term_start).days + term_start.weekday()) // 7 + 1


def weeks_within(spans: Iterable[Span], weekday: int, term_start: date) -> frozenset[int]:
    """The weeks in which this weekday falls inside one of the spans."""
    found: set[int] = set()
    for first, last in spans:
        first += timedelta((weekday - first.weekday()) % 7)
        if first <= last:
            week = week_number(first, term_start)
            found.update(range(week, week + (last - first).days // 7 + 1))
    return frozenset(found)
