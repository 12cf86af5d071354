"""What the cells of a row's times say as they stand: their lists, a clock time, the dates."""

import re
from functools import lru_cache

from allocation.formats.errors import Unreadable, quoted
from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets import values
from allocation.formats.sheets.columns.value_tests import is_days, is_time_range
from allocation.formats.sheets.languages.patterns import CLOCK_RANGE_WORD
from allocation.formats.sheets.languages.words import plain
from allocation.formats.sheets.times.clocks import (
    CLOCK,
    Clock,
    read_clock,
    with_noon,
    without_periods,
)
from allocation.formats.sheets.times.dates import IN_TEXT
from solvers.text import gettext as _
from solvers.times import MINUTES_PER_DAY, clock

ONE_CLOCK = lazy_pattern(CLOCK, re.ASCII)
_FRACTION_OF_DAY = lazy_pattern(r"0[.,]\d+", re.ASCII)
_TWO_CLOCKS = lazy_pattern(rf"\d\D*(?:-|–|\b{CLOCK_RANGE_WORD}\b)\s*\d")
_BETWEEN_RANGES = lazy_pattern(r"(?<=[\dmM]) +(?=\d)")
# A time with no date is stored on the first day of Excel's calendar, or of Unix's.
_YEARS_OF_NO_DATE = ("1899", "1900", "1970")
_LOCAL_OFFSET = lazy_pattern(r"(?<=:\d\d:\d\d)[+-]\d\d:?\d\d$")


def stacked(given: dict[str, str]) -> dict[str, str]:
    """Lists that go together, as "TR; F" does with "8-9; 13-14", with an item on each line."""
    roles = [role for role in ("days", "schedule", "start", "end") if given.get(role)]
    days, schedule = given.get("days", "").split(" "), given.get("schedule", "")
    if len(days) > 1 and "\n" not in schedule and all(map(str.isalpha, days)):
        times = _BETWEEN_RANGES.split(schedule)
        if len(days) == len(times) and all(map(is_days, days)) and all(map(is_time_range, times)):
            return given | {"days": "\n".join(days), "schedule": "\n".join(times)}
    marks = ";|/," if "schedule" in roles or ":" in given.get("start", "") else ";|"
    for mark in marks:
        lists = {role: given[role].split(mark) for role in roles}
        alike = len(roles) > 1 and len({len(items) for items in lists.values()}) == 1
        if alike and mark in given[roles[0]] and all(map(_TWO_CLOCKS.search, lists.get("schedule", ()))):
            return given | {role: "\n".join(items) for role, items in lists.items()}
    return given


@lru_cache(maxsize=2000)
def clock_in(text: str) -> Clock:
    spelled = with_noon(IN_TEXT.sub("", without_periods(_LOCAL_OFFSET.sub("", plain(values.code(text))))).strip(" tz"))
    if _FRACTION_OF_DAY.fullmatch(spelled):
        spelled = clock(round(float(spelled.replace(",", ".")) * MINUTES_PER_DAY))
    if match := ONE_CLOCK.fullmatch(spelled.replace(",", ".")):
        return read_clock(match)
    raise Unreadable(_('cannot read %(value)s as a time. Write it as in "14:20".') % {"value": quoted(text)})


def dates_in(given: dict[str, str]) -> str:
    if own := given.get("date"):
        return own
    stamp = IN_TEXT.search(given.get("start", ""))
    if stamp and not stamp[0].startswith(_YEARS_OF_NO_DATE):
        return stamp[0]
    first, last = given.get("start_date"), given.get("end_date")
    return f"{first} - {last}" if first and last else ""
