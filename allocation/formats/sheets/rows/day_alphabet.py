"""Choosing the one alphabet in which a table writes its days, or asking which it is."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from allocation.formats.errors import quoted
from allocation.formats.sheets.columns.table import Table
from allocation.formats.sheets.languages.english import ENGLISH
from allocation.formats.sheets.languages.words import fold, known
from allocation.formats.sheets.rows.report import Report
from allocation.formats.sheets.times.alphabets import day_words, fitting_alphabets, reading
from allocation.formats.sheets.times.days import ALPHABETS, JOINING, LETTER_M, Alphabet, read_day_names
from solvers.text import gettext as _
from solvers.times import DAYS, day_name

_HEADERS_AGAINST_MONDAY = known(lambda language: language.headers_against_monday)
_S_BEFORE_WEEKDAYS = re.compile("s[mtwrh]+")
_CAPITAL_AND_SMALL = re.compile("[A-Z][a-z]")
_DAY_OF_M = {"monday": 0, "tuesday": 1, "wednesday": 2}
_BY_NEIGHBOUR = "by-neighbour"
_MOST_EXAMPLES, _MOST_LETTERS = 3, 10
_FRIDAY, _ENOUGH_LETTERS, _ENOUGH_ROWS, _ODD_SHARE = 4, 3, 8, 0.15


class DayAlphabet:
    def __init__(self, table: Table, report: Report) -> None:
        self.report = report
        self.columns = table.all("days", "schedule", "unavailable")
        self.cells = sum((column.values for column in table.all("days") or self.columns), Counter[str]())
        self.words = day_words(self.cells)

    @cached_property
    def _fitting(self) -> list[Alphabet]:
        fitting = fitting_alphabets(self.words)
        doubts_monday = any(fold(column.header) in _HEADERS_AGAINST_MONDAY for column in self.columns)
        if fitting[0].language == ENGLISH.code and not doubts_monday:
            fitting = [alphabet for alphabet in fitting if alphabet.language == ENGLISH.code]
        # S is Sunday only where it opens the week.
        run_together = (fold(cell).replace(" ", "") for cell in self.cells)
        if not any(map(_S_BEFORE_WEEKDAYS.fullmatch, (*self.words, *run_together))):
            fitting = [one for one in fitting if one.language != ENGLISH.code or one.pieces.get("s") != (6,)] or fitting
        # "Th" is one day, whatever TH may be.
        pairs = {pair.lower() for cell in self.cells for pair in _CAPITAL_AND_SMALL.findall(cell)}
        pairs &= {piece for word in self._letters for one in fitting for piece in one.split(word)}
        return [alphabet for alphabet in fitting if pairs <= alphabet.pieces.keys()] or fitting

    @cached_property
    def _letters(self) -> list[str]:
        return [word for word, _rows in self.words.most_common() if not read_day_names(word)]

    def _days(self, alphabet: Alphabet, word: str) -> list[int] | None:
        """With each M left open, since that has a question of its own."""
        days = reading(alphabet, word)
        if days and alphabet.is_built_in and not read_day_names(word):
            return [LETTER_M if piece == "m" else day for piece, day in zip(alphabet.split(word), days, strict=True)]
        return days

    @cached_property
    def _agreeing(self) -> list[Alphabet]:
        """The chosen alphabet, and then those that read the column as it does."""
        camps: list[list[Alphabet]] = []
        for alphabet in self._fitting:
            camp = next((camp for camp in camps if not any(self._disputed(one, alphabet) for one in camp)), None)
            if camp is None:
                camps.append(camp := [])
            camp.append(alphabet)
        return camps[0] if len(camps) == 1 else self._ask({camp[0].key: camp for camp in camps})

    def _disputed(self, *alphabets: Alphabet) -> list[str]:
        def readings(word: str) -> set[tuple[int, ...]]:
            return {tuple(days) for alphabet in alphabets if (days := self._days(alphabet, word)) is not None}

        return [word for word in self.words if len(readings(word)) > 1]

    def _ask(self, camps: dict[str, list[Alphabet]]) -> list[Alphabet]:
        disputed = self._disputed(*self._fitting)[:_MOST_EXAMPLES]

        def label(alphabet: Alphabet) -> str:
            read = {word: reading(alphabet, word) or () for word in disputed}
            named = {word: ", ".join(day_name(1 if day == LETTER_M else day) for day in read[word]) for word in read}
            return "; ".join(f"{word.upper()}: {days}" for word, days in named.items() if days)

        # Where each of the week's days stands alone, TH is one of them. Beside MWF it may well be two.
        first = self._fitting[0]
        singles = [days[0] for word in self.words if len(days := reading(first, word) or []) == 1]
        assumed = first.key if len(singles) == len(self.words) == len(set(singles)) > 3 and 1 in singles else None
        text = _("Days such as %(value)s can be read in more than one way. Which is meant?")
        choices = {key: label(camp[0]) for key, camp in camps.items()}
        assumed = assumed if first.language == ENGLISH.code and "s" not in disputed else None
        # Each set of choices has its own key, since another table may have other letters.
        key = f"day_letters:{min(disputed)}"
        return (
            camps.get(self.report.ask(key, text % {"value": quoted(disputed[0].upper())}, choices, assumed) or "")
            or camps[first.key]
        )

    @property
    def chosen(self) -> Alphabet:
        return self._agreeing[0]

    def _is_doubtful(self, read: dict[str, list[int] | None]) -> bool:
        """An office may make up its own letters. They then fit an alphabet only in part, or fill its weekend."""
        rows = self.words.total()
        unread = sum(self.words[word] for word, days in read.items() if days is None)
        at_weekend = sum(self.words[word] for word, days in read.items() if days and min(days) > _FRIDAY)
        is_thin = self.chosen.language != ENGLISH.code and len(read) < _ENOUGH_LETTERS
        is_odd = max(unread, at_weekend / 2) > _ODD_SHARE * rows or is_thin
        return is_odd and any(read.values()) and rows >= _ENOUGH_ROWS

    @cached_property
    def _told(self) -> dict[str, list[int]]:
        """What the user says that each letter means, having been shown a doubtful reading of them."""
        letters = [word for word in self._letters if len(word) == 1 and word not in JOINING]
        if not letters or len(letters) < len(self._letters) / 2 or not self.chosen.is_built_in:
            return {}
        read = {word: reading(self.chosen, word) for word in letters[:_MOST_LETTERS]}
        if not self._is_doubtful(read) or any(key.startswith("day_letters:") for key in self.report.questions):
            return {}
        shown = (f"{word.upper()}: {day_name(abs(days[0])) if days else '?'}" for word, days in read.items())
        text = _("The letters of the days were read as %(values)s. Is that right?") % {"values": "; ".join(shown)}
        if (
            self.report.ask("own_letters", text, {"yes": _("That is right"), "no": _("No, they mean other days")})
            != "no"
        ):
            return {}
        choices = {day: day_name(number) for number, day in enumerate(DAYS)}
        question = _("Which day is the letter %(letter)s?")
        answers = {
            word: self.report.ask(f"letter:{word}", question % {"letter": word.upper()}, choices) for word in read
        }
        return {word: [DAYS.index(answer or DAYS[0])] for word, answer in answers.items()}

    def read(self, word: str, before: Sequence[int] = ()) -> list[int] | None:
        """A word of another language's letters is a mistake, as X is among M, W and F."""
        if names := read_day_names(word):
            return names
        if self._told and self._told.keys() >= set(word):
            return [day for letter in word for day in self._told[letter]]
        if word in JOINING and not any(
            set(self.chosen.split(word)) & set(self.chosen.split(one)) & JOINING for one in self._letters
        ):
            return None
        kin = [alphabet for alphabet in ALPHABETS if alphabet.language == self.chosen.language]
        for alphabet in (*self._agreeing, *kin):
            if alphabet.is_built_in and (days := alphabet.read(word, before)):
                pieces = alphabet.split(word)
                return [LETTER_M if piece == "m" else day for piece, day in zip(pieces, days, strict=True)]
        return None

    @cached_property
    def _letter_m(self) -> str | None:
        meant = {alphabet.pieces["m"] for alphabet in self._agreeing if "m" in alphabet.pieces}
        for answer, day in _DAY_OF_M.items():
            if meant == {(day,)}:
                return answer
        choices = {answer: day_name(day) for answer, day in _DAY_OF_M.items()}
        choices[_BY_NEIGHBOUR] = _("Wednesday beside L or V, and otherwise Tuesday")
        alone = any(day_words({cell: 1}).keys() == {"m"} for cell in self.cells)
        assumed = None if (0,) in meant or alone else _BY_NEIGHBOUR
        return self.report.ask("letter_m", _("Which day is the letter M?"), choices, assumed)

    def letter_m(self, others: list[int]) -> int:
        if self._letter_m == _BY_NEIGHBOUR:
            beside_monday_or_friday = 0 in others or 4 in others
            beside_thursday = 3 in others
            return 2 if beside_monday_or_friday and not beside_thursday else 1
        return _DAY_OF_M.get(self._letter_m or "", 0)
