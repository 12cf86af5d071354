"""What a cell at the edge of a grid says: days, hours, or both."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache

from allocation.formats.errors import Unreadable
from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.languages.discovery import LANGUAGES
from allocation.formats.sheets.languages.patterns import any_of
from allocation.formats.sheets.languages.symbols import DASHES
from allocation.formats.sheets.languages.words import LINKS, RANGE_WORDS, TO_THE_HOUR, fold, known, listed, plain
from allocation.formats.sheets.times import dates
from allocation.formats.sheets.times.clocks import CLOCK, SHIFT_CODE, Clock, read_clock, with_noon
from allocation.formats.sheets.times.schedule import Habits, read_schedule

_LONGEST = 80
_CLOCK = lazy_pattern(rf"(?<![a-z\d:.]){CLOCK}", re.ASCII)
_SHIFT_CODE = lazy_pattern(SHIFT_CODE, re.ASCII)
_JOINT = lazy_pattern(rf"\s*(?:[{re.escape(''.join(DASHES))}/~-]+|{any_of(RANGE_WORDS | TO_THE_HOUR)})?\s*")
_DAY_AND_MONTH = lazy_pattern(r"\d\d?/\d\d?(?:/\d{2,4})?")
_BREAKS = known(lambda language: language.breaks)
_BESIDE_BREAKS = _BREAKS | LINKS | known(lambda language: language.beside_breaks)


@dataclass(frozen=True, slots=True)
class Label:
    """`clocks` are a start, or a start and an end. `slots` are SIGAA's, as in "m12". `rest` is the other words.

    A `bare` label, such as 1-2, may count periods rather than hours.
    """

    days: tuple[int, ...] = ()
    clocks: tuple[Clock, ...] = ()
    slots: str = ""
    rest: str = ""
    bare: bool = False
    dated: bool = False

    @property
    def has_hours(self) -> bool:
        return bool(self.clocks or self.slots)

    def __bool__(self) -> bool:
        return bool(self.days) or self.has_hours


@lru_cache(maxsize=5000)
def read_label(cell: str) -> Label:
    if not cell or len(cell) > _LONGEST:
        return Label()
    text = with_noon(" ".join(plain(cell).replace(":-", "-").split()))
    if code := _SHIFT_CODE.fullmatch(text):
        return Label(tuple((int(day) - 2) % 7 for day in code["code_days"]), slots=code["shifts"])
    undated = _DAY_AND_MONTH.sub(" ", dates.SPAN_IN_TEXT.sub(" ", text))
    if days := _days(undated):
        return Label(days, dated=undated != text)
    with suppress(Unreadable):
        return _with_hours(text) or _with_hours(undated)
    return Label()


def _days(text: str) -> tuple[int, ...]:
    with suppress(Unreadable):
        parts = read_schedule(text.strip(" ,-()"), Habits())
        if len(parts) == 1 and not parts[0].time:
            return parts[0].days
    return ()


def _is_sure(clock: re.Match[str]) -> bool:
    """Rooms are called 1.19 and 1204 too, so those forms count only at round minutes."""
    if clock["half"] or clock["letter"] or clock["unit"] or (clock["hour"] and "." not in clock[0]):
        return True
    return bool(clock["hour"] or len(clock["digits"] or "") == 4) and clock[0][-1] in "05"


def _with_hours(text: str) -> Label:
    found = list(_CLOCK.finditer(text))
    joint = text[found[-2].end() : found[-1].start()] if len(found) > 1 else None
    is_range = joint is not None and _JOINT.fullmatch(joint) and (joint.strip() or _is_sure(found[-2]))
    own = found[-2:] if is_range else found[-1:]
    if not own:
        return Label()
    around = f"{text[: own[0].start()]} {text[own[-1].end() :]}"
    days = _days(around)
    rest = "" if days else fold(around)
    bare = not any(map(_is_sure, own))
    doubtful = len(own) == 1 and (own[0]["digits"] or "." in own[0][0])
    if (bare and (rest or not all(clock["bare"] for clock in own) or not is_range)) or (doubtful and rest):
        return Label()
    return Label(days, tuple(map(read_clock, own)), rest=rest, bare=bare)


@cache
def _initials() -> list[list[set[str]]]:
    """For each language, those of each day."""
    weeks = []
    for language in LANGUAGES:
        weeks.append([{word[0] for word in listed(names)} for names in language.day_names])
        for day, letters in enumerate(language.day_letters):
            weeks[-1][day] |= listed(letters)
    return weeks


def days_by_initials(cells: list[str]) -> dict[int, int]:
    """The day at each position of a run such as M T W T F, whose letters say little one by one."""
    filled = {place: fold(cell) for place, cell in enumerate(cells) if cell}
    for week in _initials():
        if 3 <= len(filled) <= len(week) and all(letter in week[day] for day, letter in enumerate(filled.values())):
            return {place: day for day, place in enumerate(filled)}
    return {}


def is_break(text: str) -> bool:
    """Lunch, a recess or a free period, even with its letters spaced out."""
    words = [word for word in fold(text).split() if not word[0].isdigit() or len(word) > 5]
    return "".join(words) in _BREAKS or (not _BREAKS.isdisjoint(words) and _BESIDE_BREAKS.issuperset(words))
