"""What a cell of days and times says besides them, such as the room in "Mon 9:00-10:00 Hall 2"."""

import re
from collections.abc import Callable, Iterator
from itertools import islice

from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.languages.patterns import CLOCK_RANGE_WORD, HALF_OF_DAY, HALF_OF_DAY_END, any_of
from allocation.formats.sheets.languages.words import known
from allocation.formats.sheets.times.clocks import SHIFT_LETTER
from allocation.formats.sheets.times.dates import IN_TEXT, SPAN_IN_TEXT
from allocation.formats.sheets.times.days import is_day_name, read_day_word

_HALF = rf" ?{HALF_OF_DAY}\b\.?"
_PLAIN_CLOCK = rf"(?:\d\d?[:h]\d\d(?::\d\d)?(?:{_HALF}| ?h\b)?|\d\d?(?:{_HALF}|h\b)|\d{{4}}(?:{_HALF})?)"
_RANGE = lazy_pattern(
    rf"(?<![\w:/-])(?:{_PLAIN_CLOCK}|\d\d?) ?(?:[-/]|{CLOCK_RANGE_WORD})? ?{_PLAIN_CLOCK}(?![\w:])", re.ASCII
)
_RANGE_OF_HOURS = rf"(?<![\w.-])\d\d?h? ?(?:-|{CLOCK_RANGE_WORD}) ?\d\d?h?\b"
_LIKE_A_TIME = lazy_pattern(rf"\d[:h]\d\d|\d{_HALF}|{_RANGE_OF_HOURS}|\d{SHIFT_LETTER}\d", re.ASCII)
_TEACHING_KIND = any_of(known(lambda language: language.teaching_kinds))
# In brackets, after the days and the times in "Mon/Wed | 9-10 | Hall 2", or the kind of teaching.
_ASIDE = lazy_pattern(rf"\([^()]*\)|(?:(?<=\d)|(?<={HALF_OF_DAY_END})) ?\|[^|\n]*$|\b{_TEACHING_KIND}\b", re.MULTILINE)
_LEAD_IN = lazy_pattern(rf".{{0,40}}?\d\w* {_TEACHING_KIND}\b")
_LONGEST = 150
_MOST_CUTS = 8


def without_asides(spelled: str) -> str:
    return _ASIDE.sub(lambda aside: aside[0] if IN_TEXT.search(aside[0]) else " ", spelled)


def _cuts(gap: str) -> Iterator[int]:
    """Where a remark may end and the next meeting begin. The comma in "Hall 2 M, W" is not such a place."""
    if not gap.lstrip().startswith("("):
        yield 0
    word = ""
    for token in re.finditer(r"\w+|[,;\n/|)]", gap):
        if is_day_name(token[0]):
            yield token.start()
        elif token[0] in ";\n|)" or (token[0] in ",/" and not read_day_word(word)):
            yield token.end()
        word = token[0]


def _end_of_remark(gap: str, leads_in: Callable[[str], bool]) -> int:
    for cut in islice(_cuts(gap), _MOST_CUTS):
        if leads_in(gap[cut:]):
            return cut
    return 0


def split_remarks(spelled: str, leads_in: Callable[[str], bool]) -> tuple[str, list[str]]:
    """The text without what follows each range of times, and those remarks, one for each range.

    `leads_in` knows the days of the next range. What could itself be a day or a time is never a remark.
    """
    dates_masked = IN_TEXT.sub(lambda date: "#" * len(date[0]), spelled)
    ranges = list(_RANGE.finditer(dates_masked))
    kept, remarks, position = [], [], 0
    for times, following in zip(ranges, [*ranges[1:], None], strict=False):
        gap = spelled[times.end() : following.start() if following else None]
        if len(gap) > _LONGEST:
            return spelled, []
        cut = _end_of_remark(gap, leads_in) if following else len(gap)
        remark = SPAN_IN_TEXT.sub(" ", gap[:cut])
        if _LIKE_A_TIME.search(remark) or any(map(is_day_name, re.findall("[a-z]+", remark))):
            cut, remark = 0, ""
        kept += [spelled[position : times.end()], *SPAN_IN_TEXT.findall(gap[:cut])]
        remarks.append(remark.strip(" ,;\n/|()-"))
        position = times.end() + cut
    return " ".join([*kept, spelled[position:]]), remarks


def _lead_in(line: str) -> str:
    lead = found[0] if (found := _LEAD_IN.match(line)) else ""
    return "" if _LIKE_A_TIME.search(lead) or any(map(is_day_name, lead.split())) else lead


def has_lead_in(spelled: str) -> bool:
    return any(map(_lead_in, spelled.split("\n")))


def from_the_kind_on(spelled: str) -> str:
    """Each line without what stands before its kind of teaching, as the room does in "B 12 LEC MW 9:00 9:50".

    Lines with no day's name and no time are left out too.
    """
    lines = []
    for line in spelled.split("\n"):
        words = re.findall("[a-z]+", line)
        if _LIKE_A_TIME.search(line) or any(map(is_day_name, words)):
            lines.append(line[len(_lead_in(line)) :])
    return "\n".join(lines)
