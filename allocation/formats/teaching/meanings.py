"""Which columns can be taught, into which words their cells fall, and how a meaning is written."""

import re
from collections.abc import Collection
from enum import StrEnum

from allocation.formats import limits
from allocation.formats.errors import Unreadable, quoted
from allocation.formats.sheets import values
from allocation.formats.sheets.columns.table import Column, Table
from allocation.formats.sheets.columns.value_tests import CLOCKS
from allocation.formats.sheets.statuses import Status
from solvers.text import gettext as _
from solvers.times import DAYS, MINUTES_PER_DAY, clock, week_ranges

NO_DAY, EVERY_WEEK = "none", "all"
_MARKS = r"\s,;/|&+()\[\].:*、，–-"
_WORD = re.compile(rf"[^{_MARKS}]+")
_WORD_AMONG_TIMES = re.compile(rf"[^\d{_MARKS}]+")
_HOURS = re.compile(r"(\d\d?):([0-5]\d) ?- ?(\d\d?):([0-5]\d)", re.ASCII)
_LONGEST_RUN_TOGETHER = 40


class Topic(StrEnum):
    DAYS = "days"
    PERIODS = "periods"
    STATUS = "status"
    KIND = "kind"
    FLAG = "flag"
    WEEKS = "weeks"


_TOPIC_OF_ROLE = {
    **dict.fromkeys(("days", "schedule"), Topic.DAYS),
    **dict.fromkeys(("class_kind", "room_kind"), Topic.KIND),
    **dict.fromkeys(("include", "pinned", "keep_empty", "need", "resource"), Topic.FLAG),
    "slots": Topic.PERIODS,
    "status": Topic.STATUS,
    "weeks": Topic.WEEKS,
}


def topic_of(table: Table, column: Column) -> Topic | None:
    topic = _TOPIC_OF_ROLE.get(column.role)
    counts_through_week = topic == Topic.PERIODS and not (table.one("days", "date", *DAYS) or table.headings)
    is_of_room = topic == Topic.STATUS and table.kind == "rooms"
    return None if counts_through_week else Topic.FLAG if is_of_room else topic


def day_words(column: Column, cell: str) -> re.Pattern[str]:
    """Finds the words that may be days. Beside times, a number is never one."""
    return _WORD_AMONG_TIMES if column.role == "schedule" or CLOCKS.search(cell) else _WORD


def run_together(word: str, known: Collection[str]) -> list[str]:
    """The known words that make up this one, longest first, or nothing."""
    pieces = []
    while 0 < len(word) <= _LONGEST_RUN_TOGETHER:
        piece = next((word[:size] for size in range(len(word), 0, -1) if word[:size] in known), "")
        if not piece:
            return []
        pieces.append(piece)
        word = word[len(piece) :]
    return pieces


def period_runs(line: str) -> list[list[str]]:
    """Each item of a list like "1-3, 5" or "A-C": a period, or the first and the last of a run."""
    if numbers := values.numbers_in_runs(line):
        return [[str(number)] for number in numbers]
    items = (re.split("[-–]", item) for item in re.split("[,;/+、，]", line))
    runs = ([name.strip() for name in item if name.strip()] for item in items)
    return [run for run in runs if run]


def hours_of(meaning: str) -> tuple[int, int]:
    if match := _HOURS.fullmatch(meaning):
        start, end = int(match[1]) * 60 + int(match[2]), int(match[3]) * 60 + int(match[4])
        if start < end <= MINUTES_PER_DAY:
            return start, end
    raise Unreadable(_('Give a start and a later end, as in "08:00-09:30".'))


def checked(topic: Topic, meaning: str) -> str:
    """The meaning as a mapping keeps it."""
    if topic == Topic.PERIODS:
        return "-".join(map(clock, hours_of(meaning)))
    if topic == Topic.KIND:
        return limits.storable(meaning)
    if topic == Topic.WEEKS:
        weeks = None if meaning == EVERY_WEEK else values.weeks(meaning)
        return week_ranges(weeks) if weeks else EVERY_WEEK
    choices = {Topic.DAYS: (*DAYS, NO_DAY), Topic.STATUS: tuple(Status), Topic.FLAG: ("yes", "no")}[topic]
    given = meaning.replace(",", " ").split() if topic == Topic.DAYS else [meaning]
    if not given or not set(given) <= set(choices):
        message = _("%(value)s is not known here. Use one of %(choices)s.")
        raise Unreadable(message % {"value": quoted(meaning), "choices": ", ".join(choices)})
    return " ".join(choice for choice in choices if choice in given and (choice != NO_DAY or len(given) == 1))
