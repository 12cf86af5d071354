"""Day names, abbreviations and letter patterns."""

import re
from collections import Counter

from allocation.formats.sheets.languages.discovery import LANGUAGES
from allocation.formats.sheets.languages.language import Language
from allocation.formats.sheets.languages.patterns import any_of
from allocation.formats.sheets.languages.words import DAY_OF_NAME, known, listed

_TUESDAY, _THURSDAY, _SATURDAY, _SUNDAY = 1, 3, 5, 6
_SECOND_READING = {_TUESDAY: _THURSDAY, _SATURDAY: _SUNDAY}
_EVERY_WEEKDAY = known(lambda language: language.every_weekday)
_LONGEST_PATTERN = 40

LETTER_M = -1
"""A lone M: Monday in English, martes or miércoles in Spanish. The rest of the table has to say which."""


class _Pieces:
    """Names or letters of days that may be run together, as in "monwed" and "mwf"."""

    def __init__(self, day_of: dict[str, int]) -> None:
        self.day_of = day_of
        self._pattern = re.compile(any_of(day_of))

    def split(self, word: str) -> list[str]:
        """The pieces that make up the whole word, or nothing."""
        pieces = self._pattern.findall(word)
        if "".join(pieces) != word:
            return []
        # A word that spells the same day twice is just a word, but LMMJV and MTWTF do use one letter for two days.
        repeats = len(pieces) - len({self.day_of[piece] for piece in pieces})
        has_shared_letter_twice = any(word.count(letter) == 2 for letter in _SHARED_LETTERS)
        allowed_repeats = 1 if has_shared_letter_twice else 0
        return pieces if repeats <= allowed_repeats else []


class _Letters(_Pieces):
    """One language's letters. A letter that it has for two days is read as the earlier."""

    def __init__(self, language: Language) -> None:
        day_of: dict[str, int] = {}
        uses: Counter[str] = Counter()
        for day, letters in enumerate(language.day_letters):
            for letter in listed(letters):
                day_of.setdefault(letter, day)
                uses[letter] += 1
        super().__init__(day_of)
        self.language = language
        self.shared = {letter for letter, count in uses.items() if count > 1}


_NAMES = _Pieces(DAY_OF_NAME)
_LETTERS = [_Letters(language) for language in LANGUAGES if language.day_letters]
_SHARED_LETTERS = {letter for letters in _LETTERS for letter in letters.shared}


def is_day_name(word: str) -> bool:
    return word in DAY_OF_NAME


def is_day_letter(letter: str) -> bool:
    return any(letter in letters.day_of for letters in _LETTERS)


def letters_language(word: str) -> str:
    """The code of the only language whose letters spell the word, such as "en", and otherwise nothing."""
    if is_day_name(word) or len(word) > _LONGEST_PATTERN:
        return ""
    fitting = [letters for letters in _LETTERS if letters.split(word)]
    return fitting[0].language.code if len(fitting) == 1 else ""


def read_day_word(word: str) -> list[int] | None:
    """The days that one plain word names, such as `quarta`, `mwf` or `tuth`, or None if it names none."""
    if word in _EVERY_WEEKDAY:
        return list(range(5))
    if len(word) > _LONGEST_PATTERN:
        return None
    if names := _NAMES.split(word):
        return [DAY_OF_NAME[name] for name in names]
    fitting = [letters for letters in _LETTERS if letters.split(word)]
    # Where several languages spell the word, the more cautious reading holds.
    for letters in fitting:
        if letters.language.day_letters_in_order:
            return _read_in_order(word, letters)
    return _read_in_any_order(word, fitting[0]) if fitting else None


def _read_in_order(word: str, letters: _Letters) -> list[int] | None:
    days = [LETTER_M if piece == "m" else letters.day_of[piece] for piece in letters.split(word)]
    # Sunday may open or close the week.
    placed = [day for day in days if day not in (LETTER_M, _SUNDAY)]
    return days if placed == sorted(placed) else None


def _read_in_any_order(word: str, letters: _Letters) -> list[int]:
    """In MTWTFSS the second T is Thursday and the second S is Sunday."""
    days: list[int] = []
    for piece in letters.split(word):
        day = letters.day_of[piece]
        if day in days:
            day = _SECOND_READING.get(day, day)
        days.append(day)
    return days
