"""The names of days and months in every language of the Unicode CLDR, as Babel has them.

Reading them takes most of a second, so nothing here is called until the built-in languages have failed.
"""

import pickle
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from allocation.formats.sheets.languages.words import plain

WORD = re.compile(
    r"(?:[^\W\d_]|[\u0591-\u05c7\u064b-\u065f\u0900-\u0eff\u1000-\u109f\u1780-\u17d3\u3099\u309a])+",
)
"""Letters, with the marks that many scripts write their vowels with."""
_LANGUAGE_AND_SCRIPT = re.compile(r"[a-z]{2,3}(?:_[A-Z][a-z]{3})?")
_SHORTEST_BEGINNING = 3
_AS_OFFICES_WRITE = {"pl": "pn wt śr cz pt sb nd", "ja": "月曜 火曜 水曜 木曜 金曜 土曜 日曜"}


@dataclass(frozen=True, eq=False)
class Locale:
    """A word that most days' names share, as "day" would in "Day one", names no day."""

    code: str
    days: dict[str, tuple[int, ...]]
    months: dict[str, int]
    is_official: bool


def spelled(text: str) -> str:
    """Turkish has an i without a point, which its capitals hide."""
    return plain(text).replace("\u0131", "i")


def _lists(names: dict[str, Any], *widths: str) -> Iterator[dict[int, str]]:
    for context in ("format", "stand-alone"):
        for width in widths:
            found = names.get(context, {}).get(width)
            if isinstance(found, dict) and found:
                yield found


def _numbers_by_word(lists: Iterable[dict[int, str]]) -> dict[str, set[int]]:
    numbers = defaultdict(set)
    for names in lists:
        for number, name in names.items():
            for word in () if re.search(r"\d", name) else WORD.findall(spelled(name)):
                numbers[word].add(number)
    return numbers


def _days(code: str, names: dict[str, Any]) -> dict[str, tuple[int, ...]]:
    # Single Latin letters could be anything, and those that repeat could be either day.
    signs = [week for week in _lists(names, "narrow") if len(set(week.values())) == 7]
    signs = [week for week in signs if not any(spelled(sign).isascii() for sign in week.values())]
    usual = dict(enumerate(_AS_OFFICES_WRITE.get(code, "").split()))
    words = _numbers_by_word([*_lists(names, "wide", "abbreviated", "short"), *signs, usual])
    beginnings: dict[str, set[int]] = defaultdict(set)
    for word, days in words.items():
        for length in range(_SHORTEST_BEGINNING, len(word) if word < "\u0590" else 0):
            beginnings[word[:length]] |= days
    found = {word: tuple(days) for word, days in (beginnings | words).items() if len(days) == 1}
    return found | {word: () for word, days in words.items() if len(days) >= 5}


@cache
def locales() -> tuple[Locale, ...]:
    from babel import core, localedata

    spoken = core.get_global("territory_languages").values()
    official = {code for languages in spoken for code, use in languages.items() if use["official_status"] == "official"}
    found = []
    for code in sorted(filter(_LANGUAGE_AND_SCRIPT.fullmatch, localedata.locale_identifiers())):
        # Babel's own loader would keep all that it knows of each language in memory.
        with open(localedata.resolve_locale_filename(code), "rb") as file:  # noqa: PTH123
            data = pickle.load(file)
        months = _numbers_by_word(_lists(data.get("months", {}), "wide", "abbreviated"))
        if data.get("days"):
            found.append(
                Locale(
                    code,
                    _days(code, data["days"]),
                    {word: min(numbers) for word, numbers in months.items() if len(numbers) == 1},
                    code in official,
                )
            )
    return tuple(found)
