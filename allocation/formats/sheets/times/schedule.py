"""A cell of days and times, such as "Terça 14:20/16:00", "MWF 9-9:50am" or "24T45"."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from allocation.formats.errors import Unreadable, quoted
from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.languages.patterns import HALF_OF_DAY_END, any_of
from allocation.formats.sheets.languages.symbols import DASHES
from allocation.formats.sheets.languages.words import (
    AM_PM,
    RANGE_WORDS,
    SCHEDULE_FILLERS,
    is_blank,
    known,
    plain,
)
from allocation.formats.sheets.times import dates
from allocation.formats.sheets.times.clocks import (
    CLOCK,
    SHIFT_CODE,
    USUAL_SHIFTS,
    Clock,
    joined_slots,
    read_clock,
    shift_times,
    time_range,
    with_noon,
    without_periods,
)
from allocation.formats.sheets.times.days import LETTER_M, read_day_word, with_numbered_days
from allocation.formats.sheets.times.remarks import from_the_kind_on, has_lead_in, split_remarks, without_asides
from solvers.text import gettext as _

_DAY_NUMBER_ENDING = any_of(known(lambda language: language.day_number_endings))
_TOKEN = lazy_pattern(
    rf"(?P<dates>{dates.SPAN_IN_TEXT.pattern})|{SHIFT_CODE}"
    rf"|(?P<ordinal>[2-6]){_DAY_NUMBER_ENDING}(?![a-z\d]|\.? ?{HALF_OF_DAY_END}\b)"  # "2a", but not "2a.m."
    r"|(?P<raw>\d{5,})"
    rf"|(?P<clock>{CLOCK})|(?P<word>[a-z]+)|(?P<dash>-)|(?P<odd>[^\s,;/|.:()\[\]&+*@_·])",
    re.ASCII,
)
# Weeks or rooms, which would pass for more times: "9:00-10:00 (1-7)", "9:00-10:00 101-102".
_NUMBERS_AFTER_TIMES = lazy_pattern(rf":\d\d ?(?:{any_of(AM_PM)} ?)?(?:\([\d, -]+\)| \d{{3}}[-/]\d{{3}}(?!\d))")
_ROOM_AFTER_TIMES = lazy_pattern(r":\d\d[ap m.]{0,5}\((?![^()]*(?:\d:\d\d|/\d|\d{4}))[^()]*\d{3}[^()]*\)")
_DASHES = str.maketrans(dict.fromkeys(DASHES, "-"))
_LONGEST = 2000


@dataclass(frozen=True, slots=True)
class Part:
    """Days and a time that go together. Either may be missing, for another column to give. `dates` is still text."""

    days: tuple[int, ...] = ()
    time: tuple[int, int] | None = None
    dates: str = ""
    room: str = ""


class Habits:
    """How a table's doubtful spellings are meant. These defaults serve for recognising a column by its values."""

    def in_english(self, spelled: str) -> str:
        """The cell with its days renamed, if they are in a language that only the locale data has."""
        return spelled

    def day_word(self, word: str, before: Sequence[int]) -> list[int] | None:
        return read_day_word(word)

    def letter_m(self, others: list[int]) -> int:
        return 0

    def has_two_days_for_m(self) -> bool:
        return True

    def dash_means_through(self, first: int, last: int, written: str) -> bool:
        return False

    def is_afternoon(self) -> bool:
        return True

    def shifts(self) -> dict[str, tuple[int, int]]:
        return USUAL_SHIFTS

    def room(self, remark: str) -> str:
        """The room that a remark names, if any."""
        return ""

    def remark(self, text: str) -> None:
        """Told of each remark that was passed over."""


def read_schedule(text: str, habits: Habits) -> list[Part]:
    """Nothing for a cell that says there is no time yet."""
    if is_blank(text):
        return []
    if len(text) > _LONGEST:
        raise Unreadable(_("%(value)s is too long for days and times.") % {"value": quoted(text)})
    spelled = habits.in_english(with_noon(without_periods(plain(with_numbered_days(text))).translate(_DASHES)))
    if not (_NUMBERS_AFTER_TIMES.search(spelled) or _ROOM_AFTER_TIMES.search(spelled)):
        with suppress(Unreadable):
            return _Reader(text, habits).read(spelled)
    if has_lead_in(spelled):
        habits.remark(text)
        spelled = from_the_kind_on(spelled)
    rest, remarks = split_remarks(spelled, _leads_in)
    bare = without_asides(rest)
    parts = _Reader(text, habits).read(bare)
    if len(remarks) == len(parts):
        parts = [replace(part, room=_room_in(remark, habits)) for part, remark in zip(parts, remarks, strict=True)]
        remarks = [remark for remark in remarks if not habits.room(remark)]
    if bare != rest or any(remarks):
        habits.remark(text)
    return parts


def _room_in(remark: str, habits: Habits) -> str:
    for piece in (remark, *re.split("[,;|]", remark), remark.partition(" ")[2]):
        if room := habits.room(piece):
            return room
    return ""


def _leads_in(spelled: str) -> bool:
    try:
        return not any(part.time for part in _Reader(spelled, Habits()).read(without_asides(spelled)))
    except Unreadable:
        return False


class _Reader:
    """Gathers runs of days and runs of times, and pairs each run with the one beside it."""

    def __init__(self, text: str, habits: Habits) -> None:
        self.text, self.habits = text, habits
        self.parts: list[Part] = []
        self.dated = 0
        self.days: list[int] = []
        self.links: dict[int, str] = {}
        self.clocks: list[Clock] = []
        self.coded: list[re.Match[str]] = []
        self.leading_dates = ""
        self.last_kind = ""

    def read(self, spelled: str) -> list[Part]:
        for token in _TOKEN.finditer(spelled):
            word = token["word"]
            if token["dates"]:
                self._dates(token["dates"])
            elif token["code_days"]:
                self.coded.append(token)
            elif token["clock"]:
                self._begin("clock")
                self.clocks.append(read_clock(token))
            elif word in RANGE_WORDS and len(self.clocks) % 2 == 0 and (letter := self.habits.day_word(word, ())):
                self._begin("day")  # The A of L A M J V.
                self.days += letter
            elif token["dash"] or word in RANGE_WORDS:
                self.links[len(self.days)] = token[0]
            elif token["raw"] and self.days:
                continue  # Some exports leave an internal number where the time is not set.
            elif word not in SCHEDULE_FILLERS:
                self._begin("day")
                days = [int(token["ordinal"]) - 2] if token["ordinal"] else self.habits.day_word(word or "?", self.days)
                if days is None:
                    message = _('cannot read %(value)s. Write the day and times as in "Tuesday 14:20-16:00".')
                    raise Unreadable(message % {"value": quoted(self.text)})
                self.days += days
        self._close()
        if self.leading_dates and not self.parts:
            return [Part(dates=self.leading_dates)]
        return [replace(part, dates=part.dates or self.leading_dates) for part in self.parts]

    def _begin(self, kind: str) -> None:
        if kind != self.last_kind and self.days and self.clocks:
            self._close()
        self.last_kind = kind

    def _dates(self, text: str) -> None:
        if not (self.clocks or self.coded or self.parts):
            self.leading_dates = f"{self.leading_dates}, {text}" if self.leading_dates else text
            return
        self._close()
        if self.leading_dates:  # Dates come first in this cell, so these belong to what follows.
            self.parts = [replace(part, dates=part.dates or self.leading_dates) for part in self.parts]
            self.leading_dates = text
            return
        if any(not part.dates for part in self.parts):
            self.dated = next(index for index, part in enumerate(self.parts) if not part.dates)
        for index in range(self.dated, len(self.parts)):
            earlier = self.parts[index].dates
            self.parts[index] = replace(self.parts[index], dates=f"{earlier}, {text}" if earlier else text)

    def _close(self) -> None:
        slots = [time for code in self.coded for time in shift_times(code, self.habits.shifts())]
        self.parts += [Part((time.day,), (time.start, time.end)) for time in joined_slots(slots)]
        if len(self.clocks) % 2:
            message = _('cannot read %(value)s. Give an end time, as in "Tuesday 14:20-16:00".')
            raise Unreadable(message % {"value": quoted(self.text)})
        days = self._days()
        starts, ends = self.clocks[::2], self.clocks[1::2]
        pairs = [(start, end) for start, end in zip(starts, ends, strict=True) if not is_unset(start, end)]
        self.parts += [Part(days, time_range(start, end, self.habits.is_afternoon)) for start, end in pairs]
        if days and not pairs:
            self.parts.append(Part(days))
        self.days, self.clocks, self.coded, self.links = [], [], [], {}

    def _days(self) -> tuple[int, ...]:
        days = list(self.days)
        if days.count(LETTER_M) == 2 and self.habits.has_two_days_for_m():
            days[days.index(LETTER_M)] = 1  # The first is martes,
            days[days.index(LETTER_M)] = 2  # and the one that is left miércoles.
        days = [self.habits.letter_m(days) if day == LETTER_M else day for day in days]
        found = days[:1]
        for index in range(1, len(days)):
            first, last, link = days[index - 1], days[index], self.links.get(index, "")
            dashed = link == "-" and len(days) == 2 and last - first > 1
            if link in RANGE_WORDS or (dashed and self.habits.dash_means_through(first, last, self.text)):
                found += [(first + step) % 7 for step in range((last - first) % 7)]
            found.append(last)
        return tuple(dict.fromkeys(found))


def is_unset(start: Clock, end: Clock) -> bool:
    """Systems that must store some time write midnight to midnight."""
    return start == end and (start.minutes == 0 or (start.minutes == 720 and start.half == "a"))
