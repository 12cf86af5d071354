"""Dates that name their month once, as academic calendars do: "22-26 March", "22 a 26/03" and "March 22-26, 2027"."""

import re

from allocation.formats.sheets.languages.patterns import LIST_WORD, RANGE_WORD
from allocation.formats.sheets.languages.words import RANGE_STARTS, plain

_LINK = rf"\s*(?P<link>[-\u2013\u2014&]|\b{RANGE_WORD}\b|\b{LIST_WORD}\b)\s*"
_DAY_FIRST = re.compile(rf"(?P<first>\d\d?)\.?{_LINK}(?P<last>\d\d?)(?P<after>(?:[/.]\d|\.? ?[^\W\d]).*)")
_MONTH_FIRST = re.compile(
    rf"(?P<before>[^\W\d]{{3,}}\.? ?|\d\d?/)(?P<first>\d\d?){_LINK}(?P<last>\d\d?)(?P<after>(?:,? |/)\d{{4}})?"
)


def spelled_out(text: str) -> str:
    """With the month and the year on both dates. Any other text comes back as it is."""
    lowered = plain(text).strip()
    opening, _space, rest = lowered.partition(" ")
    lowered = rest if opening in RANGE_STARTS else lowered
    match = _DAY_FIRST.fullmatch(lowered) or _MONTH_FIRST.fullmatch(lowered)
    if not match:
        return text
    before, after = match.groupdict().get("before") or "", match["after"] or ""
    link = ";" if match["link"] == "&" or re.fullmatch(LIST_WORD, match["link"]) else " -"
    return f"{before}{match['first']}{after}{link} {before}{match['last']}{after}"
