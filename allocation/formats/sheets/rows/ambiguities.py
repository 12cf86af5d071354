"""Settling a table's doubtful spellings of days and times: by its other rows where they tell, or else by asking."""

import re
from collections.abc import Sequence
from functools import cached_property

from allocation.formats.errors import Unreadable, quoted
from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.records import SlotGrid
from allocation.formats.sheets.columns.table import Kind, Table
from allocation.formats.sheets.languages.discovery import LANGUAGES
from allocation.formats.sheets.languages.english import ENGLISH
from allocation.formats.sheets.languages.patterns import LIST_WORD
from allocation.formats.sheets.languages.words import (
    NO,
    fold,
    listed,
    plain,
)
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.day_alphabet import DayAlphabet
from allocation.formats.sheets.statuses import Status, read_status
from allocation.formats.sheets.times.alphabets import in_english
from allocation.formats.sheets.times.clocks import USUAL_SHIFTS, read_duration, read_shifts, write_shifts
from allocation.formats.sheets.times.dates import IN_TEXT
from allocation.formats.sheets.times.days import JOINING, LETTER_M, letters_language, read_day_names, read_day_word
from allocation.formats.sheets.times.schedule import Habits, Part
from allocation.formats.sheets.values import code
from solvers.text import gettext as _
from solvers.times import DAYS, clock, day_name

_USUAL = "usual"
_OUR_ROOM_HEADERS = {language.written_back[0] for language in LANGUAGES if language.written_back}
_SMALL_HOUR = lazy_pattern(r"(?<![\d:.])[1-4][:h]\d\d(?! ?[ap])")
_LATE_HOUR = lazy_pattern(r"(?<![\d:.h])(?:1[3-9]|2[0-3])(?:[:h.]?\d\d)?(?!\d)")
_DAY_NUMBERS = lazy_pattern(rf"[0-7](?:(?:[\s,;/-]|{LIST_WORD})*[0-7]){{0,6}}")
_LETTERS_AFTER_TIMES = lazy_pattern(r"\d.*\W[a-z]{1,2}\W*", re.DOTALL)
_NUMBER_AND_DAY = lazy_pattern(r"0?\d[-. _)]+([a-z]+)(?:-feira)?")
_DASHED_LIST = lazy_pattern(r"\b([a-z]+)-([a-z]+)-([a-z]+)\b")
_ENGLISH_MONDAY = tuple(listed(ENGLISH.day_names[0]))
_NO_OR_FRIDAY = NO & listed(ENGLISH.day_letters[4])
# By the lowest and the highest number that a table gives its days.
_MONDAY_BY_SPAN = {(0, 4): "0", (1, 5): "1", (2, 6): "2", (2, 7): "2"}


def _texts(table: Table, *roles: str) -> list[str]:
    return [IN_TEXT.sub(" ", plain(text)) for column in table.all(*roles) for text in column.values]


def keeps_24_hours(table: Table) -> bool:
    """A table with classes at 2:00 and at 19:00 does not."""
    texts = _texts(table, "schedule", "days", "start", "end", *DAYS)
    return any(map(_LATE_HOUR.search, texts)) and not any(map(_SMALL_HOUR.search, texts))


class TableHabits(Habits):
    def __init__(self, table: Table, context: Context) -> None:
        self.table, self.context, self.report = table, context, context.report
        self.passed_over: list[str] = []
        self.has_noted_slots = False

    @cached_property
    def _alphabet(self) -> DayAlphabet:
        return DayAlphabet(self.table, self.report)

    def in_english(self, spelled: str) -> str:
        return in_english(self._alphabet.chosen, spelled)

    def day_word(self, word: str, before: Sequence[int]) -> list[int] | None:
        return self._alphabet.read(word, before)

    def letter_m(self, others: list[int]) -> int:
        return self._alphabet.letter_m(others)

    def has_two_days_for_m(self) -> bool:
        return self._alphabet.chosen.language != ENGLISH.code

    @cached_property
    def _lists_by_dash(self) -> bool:
        """Whether some cell is like M-W-F."""
        triples = (triple for text in _texts(self.table, "days", "schedule") for triple in _DASHED_LIST.findall(text))
        return any(all(map(read_day_word, triple)) for triple in triples)

    def dash_means_through(self, first: int, last: int, written: str) -> bool:
        names = {"first": day_name(first), "last": day_name(last), "value": quoted(written)}
        text = _("Does a dash between %(first)s and %(last)s, as in %(value)s, mean two days or a run of days?")
        choices = {"both": _("%(first)s and %(last)s") % names, "through": _("%(first)s to %(last)s") % names}
        english = any(
            letters_language(word) == ENGLISH.code or word.startswith(_ENGLISH_MONDAY) for word in self._alphabet.words
        )
        spans_the_week = first == 0 and last >= (3 if english else 4)
        assumed = "through" if spans_the_week and not self._lists_by_dash else "both"
        return self.report.ask(f"dash:{DAYS[first]}-{DAYS[last]}", text % names, choices, assumed) == "through"

    def days_come_from_times(self, days: str, times: str) -> bool:
        text = _("The days %(days)s and the times %(times)s of one row disagree. Which give the days of such rows?")
        choices = {"days": _("The column of days"), "times": _("The column of times")}
        assumed = "days" if _LETTERS_AFTER_TIMES.fullmatch(plain(times)) else None
        facts = {"days": quoted(days), "times": quoted(times)}
        return self.report.ask("two_sets_of_days", text % facts, choices, assumed) == "times"

    def used_slots(self, grid: SlotGrid) -> None:
        message = _("its slots were given the term's times, of which the first is %(start)s-%(end)s.")
        if grid.slots and not (self.has_noted_slots or self.context.exact):
            start, end = map(clock, grid.slots[0])
            self.report.notes.append(
                self.table.issue(message % {"start": start, "end": end}, None, self.table.one("slots"))
            )
        self.has_noted_slots = True

    def usual_duration(self) -> str:
        """Until the user answers, any length will do, so that no row is blamed for lacking an end."""
        text = _("The files give only the time at which each meeting starts. How many minutes does one last?")
        return f"{self.report.ask_for('duration', text, read_duration) or 1} min"

    def source_of_times(self, cell: str, columns: str) -> str:
        text = _("One row gives the times %(cell)s and also %(columns)s. Which count in such rows?")
        facts = {"cell": quoted(cell), "columns": quoted(columns)}
        choices = {"cell": facts["cell"], "columns": facts["columns"], "both": _("Both: they are different meetings")}
        return self.report.ask("two_sets_of_times", text % facts, choices) or "cell"

    @cached_property
    def _has_late_hours(self) -> bool:
        return keeps_24_hours(self.table)

    def is_afternoon(self) -> bool:
        if self._has_late_hours or self.context.exact or self.table.one("meeting"):  # The last two are our own files.
            return False
        text = _("Some times from 1:00 to 6:59 say neither am nor pm. When are they?")
        choices = {"afternoon": _("In the afternoon"), "morning": _("In the early morning")}
        return self.report.ask("early_hours", text, choices, "afternoon") == "afternoon"

    @cached_property
    def _shifts(self) -> dict[str, tuple[int, int]]:
        text = _("Codes such as 24T45 name slots of a shift, whose times differ between universities. When is each?")
        usual = write_shifts(USUAL_SHIFTS)
        last = self.table.columns[-1]
        theirs = (one for one in self.table.all("room") if not (one is last and one.header in _OUR_ROOM_HEADERS))
        has_rooms = any(column.values for column in theirs) and not self.table.grid.drawn_at
        if self.context.base.problem.classes or not has_rooms:
            return USUAL_SHIFTS | (self.report.ask_for("shifts", text, read_shifts, usual) or {})
        # A list with rooms, other than those that we wrote into it,
        # is a timetable in force, and would be shown with hours that are not its own.
        detail = _('Write those that differ from these, or "%(usual)s": %(times)s') % {"usual": _USUAL, "times": usual}
        own = self.report.ask_for(
            "shifts", text, lambda given: {} if given == _USUAL else read_shifts(given), None, detail
        )
        return USUAL_SHIFTS | (own or {})

    def shifts(self) -> dict[str, tuple[int, int]]:
        return self._shifts

    def room(self, remark: str) -> str:
        if read_status(remark) == Status.NO_ROOM and self.table.kind == Kind.CLASSES:
            return remark
        if not remark or self.table.one("room"):
            return ""
        return self.context.rooms.find(remark) or ""

    def remark(self, text: str) -> None:
        self.passed_over.append(
            _("%(value)s holds a remark besides days and times, which was ignored.") % {"value": quoted(text)}
        )

    @cached_property
    def _monday(self) -> int:
        used = {int(digit) for text in _texts(self.table, "days") for digit in re.findall(r"(?<!\.)[0-7]", text)}
        assumed = _MONDAY_BY_SPAN.get((min(used, default=0), max(used, default=0)))
        choices = {str(number): _("Monday is %(number)s") % {"number": number} for number in range(3)}
        return int(self.report.ask("monday", _("Days are given as numbers. Which is Monday?"), choices, assumed) or 1)

    @cached_property
    def _f_is_false(self) -> bool:
        """F under Friday is that day's own letter, unless the other days have it too."""
        others = self.table.all(*(day for day in DAYS if day != "fri"))
        return any(fold(text) in _NO_OR_FRIDAY for column in others for text in column.values)

    def is_unticked(self, text: str) -> bool:
        """Whether a cell under a day's name says no."""
        return self._f_is_false if fold(text) in _NO_OR_FRIDAY else fold(text) in NO

    def coded_days(self, text: str) -> list[Part]:
        """The days of a cell like "2, 4" or "1-Monday", or like "LA" that is otherwise a word. Else nothing."""
        if fold(text) in JOINING and (days := self.day_word(fold(text), ())):
            return [Part(tuple(self.letter_m(days) if day == LETTER_M else day for day in days))]
        if (sorted_by := _NUMBER_AND_DAY.fullmatch(plain(text))) and (days := read_day_names(sorted_by[1])):
            return [Part(tuple(days))]
        try:
            digits = code(text)
        except Unreadable:
            return []
        if not _DAY_NUMBERS.fullmatch(digits):
            return []
        return [Part(tuple((int(digit) - self._monday) % 7 for digit in digits if digit.isdigit()))]
