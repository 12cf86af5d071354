"""Comparing what people type with the words of all languages, whatever its case, accents and punctuation."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache, lru_cache

from allocation.formats.sheets.languages.discovery import LANGUAGES
from allocation.formats.sheets.languages.language import Language
from allocation.formats.sheets.languages.symbols import TICKS as TICKS

_WORD = re.compile(r"[^\W_]+")
_RUN = re.compile(r"\d+|[^\W\d_]+")
_ACCENTS = dict.fromkeys(range(0x300, 0x370))


def plain(text: str) -> str:
    """Lower case without accents."""
    return text.lower() if text.isascii() else unicodedata.normalize("NFKD", text).translate(_ACCENTS).casefold()


@lru_cache(maxsize=20_000)
def fold(text: str) -> str:
    """The plain words, without punctuation."""
    return " ".join(_WORD.findall(plain(text)))


@lru_cache(maxsize=20_000)
def code_key(text: str) -> str:
    """Equal for the spellings of one code: `B-007`, `b 7` and `B7`."""
    return " ".join(run.lstrip("0") or "0" for run in _RUN.findall(plain(text))) or text


def phrases(text: str) -> frozenset[str]:
    return frozenset(" ".join(phrase.split()) for phrase in text.split(","))


@cache
def listed(text: str) -> frozenset[str]:
    """The items of one of a language's lists, each as it is written and without its accents."""
    written = phrases(text) - {""}
    return written | {plain(item) for item in written}


def known(field: Callable[[Language], str]) -> frozenset[str]:
    """One list's items in all languages."""
    return frozenset(item for language in LANGUAGES for item in listed(field(language)))


def numbered(field: Callable[[Language], tuple[str, ...]], first: int = 0) -> dict[str, int]:
    """The number of the day or the month that each word names, in all languages."""
    numbers: dict[str, int] = {}
    for language in LANGUAGES:
        for number, words in enumerate(field(language), first):
            numbers |= dict.fromkeys(listed(words), number)
    return numbers


YES = known(lambda language: language.yes)
NO = known(lambda language: language.no)
NULLS = known(lambda language: language.nulls) | {""}
NOT_GIVEN = known(lambda language: language.not_given) | NULLS
NO_ROOM_NEEDED = known(lambda language: language.no_room_needed)
CANCELLED = known(lambda language: language.cancelled)
LAB = known(lambda language: language.lab)
ANY_ROOM = known(lambda language: language.any_room)
ROOM_WORDS = known(lambda language: language.room_words)
TOTALS = known(lambda language: language.totals)
LINKS = known(lambda language: language.links)

DAY_OF_NAME = numbered(lambda language: language.day_names)
RANGE_STARTS = known(lambda language: language.range_starts)
RANGE_WORDS = known(lambda language: language.range_words)
TO_THE_HOUR = known(lambda language: language.to_the_hour)
LIST_WORDS = known(lambda language: language.list_words)
SCHEDULE_FILLERS = known(lambda language: language.schedule_fillers) | RANGE_STARTS | TO_THE_HOUR | LIST_WORDS
HOURS = known(lambda language: language.hours)
MINUTES = known(lambda language: language.minutes)
AM = known(lambda language: language.am)
PM = known(lambda language: language.pm)
AM_PM = frozenset(word for word in AM | PM if len(word) > 1)
AM_PM_LETTERS = (AM | PM) - AM_PM


def is_blank(text: str) -> bool:
    """Whether the cell is empty or says that there is nothing yet."""
    if not text:
        return True
    # A tick or another symbol folds to nothing, yet says something.
    return fold(text) in NOT_GIVEN and not any(unicodedata.category(sign) == "So" for sign in text)
