"""Picking the days and times out of a cell that holds much else, for the user to confirm."""

import html
import re
from dataclasses import dataclass
from functools import lru_cache

from allocation.formats.errors import Unreadable
from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.languages.patterns import CLOCK_RANGE_WORD, HALF_OF_DAY, any_of
from allocation.formats.sheets.languages.symbols import DASHES
from allocation.formats.sheets.languages.words import HOURS, LIST_WORDS, RANGE_WORDS, SCHEDULE_FILLERS, plain
from allocation.formats.sheets.times.clocks import CLOCK, read_clock, time_range, with_noon
from allocation.formats.sheets.times.dates import SPAN_IN_TEXT
from allocation.formats.sheets.times.days import read_day_names, read_day_word, with_numbered_days

_HALF = rf"(?: ?{HALF_OF_DAY}\b\.?|[ap]\b)"
_ONE = rf"(?:\d\d?[:h.]\d\d(?::00)?h?|\d\d?h|\d{{3,4}}|\d\d?){_HALF}?"
_LINK = rf" ?(?:[{re.escape(''.join(DASHES))}~-]|{CLOCK_RANGE_WORD}) ?"
_PLAIN = rf"\d\d?:\d\d(?::00)?{_HALF}?"
_RANGE = lazy_pattern(
    rf"(?<![\d:./])(?:({_ONE}){_LINK}({_ONE})|({_PLAIN})[\s,'\"]+({_PLAIN})(?!{_LINK}))(?![\d/]|[:.]\d)"
)
_FIELD = lazy_pattern(
    r"""['"]?\b[a-z_]*(?:days?|times?|start|end|begin)['"]? ?[:=](?<![a-z]{3}day:)(?<![a-z]{3}days:)"""
)
_UNIT = lazy_pattern(rf" ?{any_of(HOURS)}\b")
_SURE = lazy_pattern(rf"\d[:h]\d\d|\d{_HALF}|\dh\b|\d\.\d[05]\D+\d+\.\d[05]")
_BARE = lazy_pattern(r"[012]\d[0-5][05]\D+[012]\d[0-5][05]")
_WORD_BEFORE = lazy_pattern(r"([a-z]+)\W{0,3}$")
_ONE_CLOCK = lazy_pattern(CLOCK, re.ASCII)
_HAS_FIGURES = lazy_pattern(r"\d\D{1,12}\d")
_TOKEN = lazy_pattern(r"[a-z]+\d*|\d+[a-z]*|-")
_LENGTHS = range(15, 12 * 60 + 1)
_LONGEST, _EARLIEST = 2000, 6 * 60


@dataclass(frozen=True, slots=True)
class Found:
    """A range of clock times at `span` of the plain text, and its `start` in minutes."""

    span: tuple[int, int]
    written: str
    start: int


def _spelled(text: str) -> str:
    """Without the names of fields, as in "Day: Mon, Start: 9:00"."""
    spelled = plain(with_numbered_days(html.unescape(text[:_LONGEST]).replace("â€“", "-")))
    return _FIELD.sub(" ", with_noon(spelled))


@lru_cache(maxsize=2000)
def ranges_in(text: str) -> tuple[Found, ...]:
    """Those that could be nothing else, and are as long as a lesson."""
    if not _HAS_FIGURES.search(text):
        return ()
    found = []
    for match in _RANGE.finditer(SPAN_IN_TEXT.sub(lambda dates: "#" * len(dates[0]), _spelled(text))):
        written = list(filter(None, match.groups()))
        first, last = map(_ONE_CLOCK.match, written)
        if first and last and _is_sure(match):
            try:
                start, end = time_range(read_clock(first), read_clock(last), lambda: True)
            except Unreadable:
                continue
            if end - start in _LENGTHS and start >= _EARLIEST:
                found.append(Found(match.span(), "-".join(written), start))
    return tuple(found)


def _is_sure(match: re.Match[str]) -> bool:
    """1400-1800 is a span of years, unless it follows a day."""
    if _SURE.search(match[0]) or _UNIT.match(match.string, match.end()):
        return True
    before = _WORD_BEFORE.search(match.string, max(match.start() - 20, 0), match.start())
    return bool(_BARE.fullmatch(match[0]) and before and read_day_word(before[1]))


def glean(text: str, *, needs_days: bool) -> list[tuple[str, str]] | None:
    """Each range with its days and dates, and the text that follows it. None if a day or a time would be lost."""
    spelled, ranges = _spelled(text), ranges_in(text)
    edges = [0, *(edge for one in ranges for edge in one.span), len(spelled)]
    gaps = [spelled[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]
    if not ranges or len(text) > _LONGEST or any(_SURE.search(SPAN_IN_TEXT.sub(" ", gap)) for gap in gaps):
        return None
    days = [_days(gap, backwards=True) for gap in gaps[:-1]]
    if not days[0]:
        days = [_days(gap, backwards=False) for gap in gaps[1:]]
    named = sum(bool(read_day_names(word)) for word in _TOKEN.findall(spelled))
    if needs_days and (not all(days) or named > sum(bool(read_day_names(word)) for own in days for word in own)):
        return None
    dated = gaps[:-1] if SPAN_IN_TEXT.search(gaps[0]) else gaps[1:]
    spans = [SPAN_IN_TEXT.findall(gap) for gap in dated]
    return [
        (" ".join([*own * needs_days, one.written, *(dates if len(dates) == 1 else ())]), gap)
        for own, one, dates, gap in zip(days, ranges, spans, gaps[1:], strict=True)
    ]


def _days(gap: str, *, backwards: bool) -> list[str]:
    """The run of days nearest the times. Letters count only right beside them, and not beside names."""
    words = _TOKEN.findall(SPAN_IN_TEXT.sub(" ", gap))
    words = words[::-1] if backwards else words
    is_day = read_day_names if any(map(read_day_names, words)) else read_day_word
    run: list[str] = []
    for word in words:
        if is_day(word) or (run and (word == "-" or word in RANGE_WORDS | LIST_WORDS)):
            run.append(word)
        elif word not in SCHEDULE_FILLERS and word != "-" and (run or is_day is read_day_word):
            break
    while run and not is_day(run[-1]):
        run.pop()
    return run[::-1] if backwards else run
