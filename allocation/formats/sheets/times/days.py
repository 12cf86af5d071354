"""Day names, and the alphabets of letters that run together, as in "MWF"."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.languages.discovery import LANGUAGES
from allocation.formats.sheets.languages.english import ENGLISH
from allocation.formats.sheets.languages.patterns import any_of
from allocation.formats.sheets.languages.words import DAY_OF_NAME, RANGE_WORDS, SCHEDULE_FILLERS, known
from solvers.times import DAYS

SUNDAY = 6
JOINING = RANGE_WORDS | SCHEDULE_FILLERS
_EVERY_WEEKDAY = known(lambda language: language.every_weekday)
_LONGEST_PATTERN = 60
_NUMBERED = lazy_pattern(r"thứ ?([2-7])(?!\d)", re.IGNORECASE)
_NAME = lazy_pattern(any_of(DAY_OF_NAME))

LETTER_M = -1
"""An M that its alphabet has for both Tuesday and Wednesday, as in L M M J V."""


@dataclass(frozen=True, eq=False)
class Alphabet:
    """One way to write the week. A piece with two days is the first, and the second when it comes again."""

    key: str
    language: str
    pieces: dict[str, tuple[int, ...]]
    is_built_in: bool = True
    is_common: bool = True

    @cached_property
    def _piece(self) -> re.Pattern[str]:
        return re.compile(any_of(self.pieces))

    def split(self, word: str) -> list[str]:
        """The pieces that make up the whole word, or nothing."""
        if word in self.pieces:
            return [word]
        pieces = self._piece.findall(word) if len(word) <= _LONGEST_PATTERN else []
        return pieces if "".join(pieces) == word else []

    def read(self, word: str, before: Sequence[int] = ()) -> list[int] | None:
        """`before` are the days just before the word, as the first T of "M T W T F" is."""
        days: list[int] = []
        for piece in (pieces := self.split(word)):
            meant = self.pieces[piece]
            if meant == (1, 2):
                days.append(LETTER_M)
            elif meant:
                days.append(meant[-1] if meant[0] in (*before, *days) else meant[0])
        placed = [day for day in days if day != LETTER_M]
        if not pieces or len(set(placed)) < len(placed) or days.count(LETTER_M) > 2:
            return None
        # Most alphabets spell ordinary words too, but not in the week's order. Sunday may open or close the week.
        placed = [day for day in placed if day != SUNDAY]
        return days if self.language == ENGLISH.code or placed == sorted(placed) else None


def _alphabet(language: str, week: str) -> Alphabet:
    pieces: dict[str, tuple[int, ...]] = defaultdict(tuple)
    for day, spellings in enumerate(week.split()):
        for piece in spellings.split("/"):
            pieces[piece] += (day,)
    return Alphabet("-".join(day.partition("/")[0] for day in week.split()[:5]), language, dict(pieces))


ALPHABETS = [
    _alphabet(language.code, week)
    for language in sorted(LANGUAGES, key=lambda language: language is not ENGLISH)
    for week in language.day_alphabets
]
# An alphabet with an A would make days of "AM" and "LAS", so it needs a whole column's support.
_SAFE_ALONE = [alphabet for alphabet in ALPHABETS if JOINING.isdisjoint(alphabet.pieces)]


def with_numbered_days(text: str) -> str:
    """The Vietnamese "Thứ 2" is Monday, though without its accent it would start with a Thursday."""
    return text if text.isascii() else _NUMBERED.sub(lambda found: f" {DAYS[int(found[1]) - 2]} ", text)


def is_day_name(word: str) -> bool:
    return word in DAY_OF_NAME


def letters_language(word: str) -> str:
    """The code of the only language whose letters spell the word, such as "en", and otherwise nothing."""
    languages = {alphabet.language for alphabet in _SAFE_ALONE if alphabet.split(word)}
    return languages.pop() if len(languages) == 1 and not is_day_name(word) else ""


def read_day_names(word: str) -> list[int] | None:
    """Names are the same in every alphabet. They too may run together, as in "monwed"."""
    if word in _EVERY_WEEKDAY:
        return list(range(5))
    names = _NAME.findall(word) if len(word) <= _LONGEST_PATTERN else []
    days = [DAY_OF_NAME[name] for name in names]
    return days if days and "".join(names) == word and len(set(days)) == len(days) else None


@lru_cache(maxsize=5000)
def days_meant(word: str) -> tuple[tuple[int, ...], ...]:
    """Each way to read a word seen alone, the likeliest first."""
    if names := read_day_names(word):
        return (tuple(names),)
    # A piece comes before a run of them: "di" is German before it is the Spanish D and I.
    alphabets = sorted(_SAFE_ALONE, key=lambda alphabet: word not in alphabet.pieces)
    return () if word in JOINING else tuple(tuple(days) for one in alphabets if (days := one.read(word)))


def read_day_word(word: str) -> list[int] | None:
    """The days that one plain word names, such as `quarta`, `mwf` or `tuth`, or None if it names none."""
    return next(map(list, days_meant(word)), None)
