"""The words in a cell of dates: names of months and weekdays, in any language."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache

from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.languages.locales import WORD, locales, spelled
from allocation.formats.sheets.languages.patterns import any_of
from allocation.formats.sheets.languages.words import (
    AM_PM,
    LIST_WORDS,
    RANGE_STARTS,
    RANGE_WORDS,
    known,
    numbered,
)
from allocation.formats.sheets.times.days import days_meant

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
DATE_LINKS = known(lambda language: language.date_links)
BESIDE_DATES = RANGE_STARTS | RANGE_WORDS | LIST_WORDS | DATE_LINKS | AM_PM
_EAST_ASIAN = lazy_pattern(spelled(r"(?:(\d{4}) ?(?:年|년) ?)?(1[0-2]|0?[1-9]) ?(?:月|월) ?(\d\d?) ?(?:日|일)"))
_ORDINAL = lazy_pattern(rf"(?<=\d){any_of(known(lambda language: language.ordinal_endings))}\b")
_YEAR_MARK = lazy_pattern(r"(?<=\d{4}) ?(?:r|\u0433|\u0440|года)\b\.?")
_DATE_FOLLOWS = lazy_pattern(r"[., ]+(?:\d+[-/.]\d+[-/.]\d|\d+/\d|\d\d?\.? ([a-z]+))")
_DAY_BEFORE = lazy_pattern(rf"(?<!\d)(?<!\d[-/.:])\d\d?(?:[-/ ]|\. ?| {any_of(DATE_LINKS)} )?$")
_LONGEST_DAY = 12
_SPACES = lazy_pattern(" {2,}")
_SHORTEST_MONTH = 3


def _month_by_beginning() -> dict[str, int]:
    months = defaultdict(set)
    for name, month in numbered(lambda language: language.months, first=1).items():
        for length in range(_SHORTEST_MONTH, len(name) + 1):
            months[name[:length]].add(month)
    return {word: min(found) for word, found in months.items() if len(found) == 1}


_MONTH_OF = _month_by_beginning()


def _tidied(text: str) -> str:
    def western(date: re.Match[str]) -> str:
        return f" {date[3]} {MONTHS[int(date[2]) - 1]} {date[1] or ''} ".replace("  ", " ")

    return _YEAR_MARK.sub("", _ORDINAL.sub("", _EAST_ASIAN.sub(western, _SPACES.sub(" ", spelled(text)))))


def _is_known(word: str) -> bool:
    return len(word) < 2 or word in _MONTH_OF or word in BESIDE_DATES or bool(days_meant(word))


def foreign_months(texts: Iterable[str], *, any_reading: bool = False) -> dict[str, int]:
    """The months' names of the languages that explain most of these cells, as far as those agree.

    "Listopad" is November in Polish and October in Croatian, and only the other months tell which is meant.
    """
    words = frozenset(word for text in texts for word in WORD.findall(_tidied(text)))
    return {} if all(map(_is_known, words)) else _months_among(words, any_reading)


@lru_cache(maxsize=1000)
def _months_among(words: frozenset[str], any_reading: bool) -> dict[str, int]:
    merits = {
        locale: (sum(word in locale.months or word in locale.days for word in words), locale.is_official)
        for locale in locales()
    }
    top = max(merits.values())
    best = [locale for locale, merit in merits.items() if merit == top]
    meant = {word: {locale.months[word] for locale in best if word in locale.months} for word in words}
    return {word: min(months) for word, months in meant.items() if len(months) == 1 or (months and any_reading)}


@lru_cache(maxsize=1000)
def _foreign_days(word: str) -> set[int]:
    return {day for locale in locales() for day in locale.days.get(word, ())}


def in_english(text: str, foreign: Mapping[str, int] | None) -> tuple[str, list[set[int]]]:
    """The cell with its months as in `MONTHS` and without its weekdays, and what each of those may mean.

    With `foreign` as None, only the built-in languages are tried.
    """
    weekdays: list[set[int]] = []
    months = {**_MONTH_OF, **foreign} if foreign else _MONTH_OF

    def replaced(match: re.Match[str]) -> str:
        word = match[0]
        days = {meant[0] for meant in days_meant(word) if len(meant) == 1} if len(word) > 1 else set()
        if word in months:
            # The "mar" of "mar 11/03/2025" is a Tuesday, but not the first of "8 Mar, 15 Mar".
            date = _DATE_FOLLOWS.match(match.string, match.end())
            has_day = _DAY_BEFORE.search(match.string, max(match.start() - _LONGEST_DAY, 0), match.start())
            if has_day or not (days and date and (not date[1] or date[1] in months)):
                return MONTHS[months[word] - 1]
        if foreign is not None and word not in BESIDE_DATES and not (word.isascii() and _is_known(word)):
            days = _foreign_days(word)
        weekdays.extend([days] if days else [])
        return "" if days else word

    return WORD.sub(replaced, _tidied(text)), weekdays
