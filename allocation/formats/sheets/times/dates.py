"""Dates as offices write them, and the weeks of a term."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from allocation.formats import limits
from allocation.formats.errors import Unreadable, quoted
from allocation.formats.sheets.languages.words import plain
from solvers.text import gettext as _

_MONTH_NAMES = "jan ene,feb fev,mar,apr abr,may mai,jun,jul,aug ago,sep set,oct out,nov,dec dez dic"
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES.split(","), 1) for name in names.split()}
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*\.?"
_FULL = (
    r"(?P<y1>\d{4})[-/.](?P<m1>\d\d?)[-/.](?P<d1>\d\d?)"
    r"|(?P<a>\d\d?)(?P<mark>[-/.])(?P<b>\d\d?)(?P=mark)(?P<y2>\d{4}|\d\d)"
    rf"|(?P<d3>\d\d?)(?:[-/ ]| de )(?P<m3>{_MONTH})(?:[-/ ]| de |, )(?P<y3>\d{{4}}|\d\d)"
    rf"|(?P<m4>{_MONTH}) (?P<d4>\d\d?),? (?P<y4>\d{{4}})"
)
_SHORT = r"(?P<y5>20\d\d)(?P<m5>\d\d)(?P<d5>\d\d)|(?P<serial>[3-7]\d{4})(?:\.0+)?|(?P<a6>\d\d?)/(?P<b6>\d\d?)"
_IN_DATE_CELL = re.compile(rf"(?<![\d:])(?:{_FULL}|{_SHORT})(?![\d:])", re.ASCII)
# Among clock times only a date that cannot be one is taken: 8/10 or 08.30-10.30 would mislead.
IN_TEXT = re.compile(
    r"(?<![\d:])(?:\d{4}-\d\d-\d\d|\d\d?/\d\d?/(?:\d{4}|\d\d)|\d\d?[-.]\d\d?[-.]20\d\d)(?![\d:])", re.ASCII
)
SPAN_IN_TEXT = re.compile(rf"{IN_TEXT.pattern}(?: ?(?:-|to|a|al|ate) ?{IN_TEXT.pattern})?", re.ASCII)
_BESIDE_DATES = re.compile(r"t?\d\d?:\d\d(?::\d\d(?:\.\d+)?)?z?|\b(?:to|a|al|ate|de|del|from|e|y|and|am|pm)\b|[\W_]")
_LISTED = re.compile(r"[,;\n]|\b(?:e|y|and)\b")

Span = tuple[date, date]


def needs_order(text: str) -> bool:
    return any(match["a"] or match["a6"] for match in _IN_DATE_CELL.finditer(plain(text)))


def needs_year(text: str) -> bool:
    return any(match["a6"] for match in _IN_DATE_CELL.finditer(plain(text)))


def is_dates(text: str) -> bool:
    """Whether the text is dates and nothing else. Bare numbers do not count, though a date column may hold them."""
    rest, found = _IN_DATE_CELL.subn(" ", plain(text))
    return bool(found) and not text.replace(".", "", 1).isdigit() and not _BESIDE_DATES.sub("", rest)


def read_spans(text: str, order: str, year: int) -> tuple[Span, ...]:
    """Single dates and ranges, each as its first and last day."""
    lowered = plain(text)
    spans: list[Span] = []
    position = 0
    try:
        for match in _IN_DATE_CELL.finditer(lowered):
            day = _date(match, order, year)
            if spans and spans[-1][0] == spans[-1][1] and not _LISTED.search(lowered[position : match.start()]):
                if match["a6"] and day < spans[-1][0]:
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
        return date(1899, 12, 30) + timedelta(int(match["serial"]))
    day, month = part("d1", "d3", "d4", "d5"), part("m1", "m3", "m4", "m5")
    if not day:
        day, month = (part("a", "a6"), part("b", "b6"))[:: 1 if order == "dmy" else -1]
    year = int(part("y1", "y2", "y3", "y4", "y5") or year)
    year += 2000 if year < 100 else 0
    if year not in limits.YEARS:
        raise ValueError(year)
    return date(year, _MONTHS.get(month[:3]) or int(month), int(day))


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
