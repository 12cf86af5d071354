"""Cells of times or numbers that cannot be read as they stand. The user is offered a reading of them all."""

import re
from collections.abc import Callable
from contextlib import suppress
from difflib import get_close_matches
from itertools import chain
from math import ceil

from allocation.formats.errors import Unreadable, quoted, some
from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets import values
from allocation.formats.sheets.columns import value_tests
from allocation.formats.sheets.columns.table import Column, Kind, Table
from allocation.formats.sheets.languages.words import DAY_OF_NAME, NO_ROOM_NEEDED, fold, plain
from allocation.formats.sheets.rows.class_rows import counter
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.report import Report
from allocation.formats.sheets.spellings import Codes
from allocation.formats.sheets.statuses import marks_as_cancelled
from allocation.formats.sheets.times.clocks import CLOCK, NOON, Clock, read_clock, read_duration, with_noon
from allocation.formats.sheets.times.gleaning import glean, ranges_in
from solvers.text import gettext as _
from solvers.text import ngettext
from solvers.times import DAYS, clock, day_name

_SHORTEST, _MOST_SHOWN, _LONGEST_ROOM = 3, 3, 5
_MOST_ASKED, _ALIKE, _SHORTEST_LESSON = 7, 0.75, 15
_DAYS_AND_START = lazy_pattern(rf"(?P<days>[a-z][a-z ,/&.-]{{0,40}}?)[ @:]*{CLOCK}", re.ASCII)
_FIGURES = lazy_pattern(r"\d+")
_FRACTION = lazy_pattern(r"[0-9]{1,5}[.,][0-9]{1,20}")
_LIKE_A_TIME = lazy_pattern(r"\d[:h]|\d\d\d|\d ?[-ap]|\d\.\d\d", re.IGNORECASE)
_NO_LENGTH = lazy_pattern(
    r"(?!0?0:?00|12:00 ?am)(\d\d?:?\d\d ?(?:[ap]m)?) ?- ?\1|(?:12|00):?00 ?(?:am)? ?- ?(?:12|00):?01 ?(?:am)?"
)


def ask_about_odd_cells(table: Table, context: Context) -> None:
    if table.kind == Kind.CLASSES:
        _ask_about_words_for_times(table, context.report)
        for column in table.all("days"):
            _ask_about_misspelt_days(table, column, context.report)
        for column in table.all("schedule", "days"):
            _ask_about_lengths(table, column, context.report)
        for column in table.all("schedule", "days", *DAYS):
            _ask_about_crowded_times(table, column, context)
    if table.kind in (Kind.CLASSES, Kind.ENROLMENTS):
        for column in table.all("enrolled", "limit", "combined_enrolled"):
            _ask_about_fractions(table, column, context.report)
            _ask_about_numbers(table, column, context.report)


def _ask_about_words_for_times(table: Table, report: Report) -> None:
    """Such as "Placement" or "3 hours a week". In the columns of days too."""
    timed = [one for one in table.all("schedule", "start", "end") if one.share(_FIGURES.search) > 0]
    words = [
        text for column in timed for text in column.values if _is_wordy(text) or _NO_LENGTH.fullmatch(text.lower())
    ]
    for days in table.all("days", *DAYS) if timed else ():
        wordy = {text for text in days.values if " " in text and _is_wordy(text)}
        rows = (row for row in table.rows if row[days.index] in wordy) if wordy else ()
        words += [row[days.index] for row in rows if not any(_FIGURES.search(row[one.index]) for one in timed)]
    if not (words := list(dict.fromkeys(words))):
        return
    text = _("%(place)s: some classes have words in place of their times: %(values)s. What do they mean?")
    choices = {"no_time": _("Those classes have no time, and need no room yet")}
    facts = {"place": table.issue("").place, "values": some(map(quoted, words), 10)}
    if report.offer("words_for_times", text % facts, choices) == "no_time":
        for column in table.all("schedule", "start", "end", "days", *DAYS):
            table.respell(column, dict.fromkeys(words, "TBA"))


def _is_wordy(text: str) -> bool:
    words = fold(text)
    is_short = len(words) < (_SHORTEST if text.isascii() else 2)
    if is_short or text.startswith("#") or words in NO_ROOM_NEEDED or marks_as_cancelled(text):
        return False
    if not _FIGURES.search(text):
        return not (_FIGURES.search(with_noon(words)) or value_tests.is_days(text))
    undated = value_tests.without_dates(text)
    has_words = sum(len(word) > 3 and word.isalpha() for word in words.split()) > 1
    return has_words and not _LIKE_A_TIME.search(undated) and not value_tests.is_readable(text)


def _ask_about_misspelt_days(table: Table, column: Column, report: Report) -> None:
    if column.share(value_tests.is_days) < 0.5:
        return
    for text in [text for text in column.values if len(text) > _SHORTEST and not value_tests.is_readable(text)][
        :_MOST_ASKED
    ]:
        if like := get_close_matches(fold(text), DAY_OF_NAME, 1, _ALIKE):
            day = DAY_OF_NAME[like[0]]
            question = _("%(place)s: %(value)s is no day of the week. What is meant?")
            question %= {"place": table.issue("", None, column).place, "value": quoted(text)}
            if report.offer(f"day:{text}", question, {DAYS[day]: day_name(day)}) == DAYS[day]:
                table.respell(column, {text: like[0]})


def _ask_about_lengths(table: Table, column: Column, report: Report) -> None:
    """For "MWF 9:00". A class that meets on fewer days meets for longer."""
    found = {text: match for text in column.values if (match := _DAYS_AND_START.fullmatch(plain(text)))}
    days = {text: value_tests.days_in(match["days"]) for text, match in found.items()}
    if table.one("start", "end", "duration") or len(found) < 2 or column.share(days.get) < 0.5:
        return
    texts = {}
    for text in filter(days.get, found):
        count = len(days[text])
        question = ngettext(
            "The files give only starting times. How many minutes does a class last that meets on %(count)s day?",
            "The files give only starting times. How many minutes does a class last that meets on %(count)s days?",
            count,
        )
        length = report.ask_for(f"duration:{count}", question % {"count": count}, read_duration) or _SHORTEST_LESSON
        with suppress(Unreadable):
            texts[text] = f"{found[text]['days']} {_lasting(read_clock(found[text]), length)}"
    table.respell(column, texts)


def _lasting(start: Clock, minutes: int) -> str:
    """A range in the start's own habit, so that 2:00 is still open to being the afternoon."""
    end = start.minutes + minutes
    end -= NOON * (start.minutes < NOON + 60 <= end and not start.padded)
    first, last = (clock(one) if start.padded else clock(one).removeprefix("0") for one in (start.minutes, end))
    return f"{first}{start.half}m-{last}" if start.half else f"{first}-{last}"


def _ask_about_crowded_times(table: Table, column: Column, context: Context) -> None:
    """Such as "Lecture Monday, Wednesday 9:00 - 10:15, Hale Hall, Room 101 Laboratory Friday …"."""
    needs_days = column.role == "days" or (column.role == "schedule" and not table.one("days", "date", *DAYS))
    crowded = (text for text in column.values if ranges_in(text) and not value_tests.is_readable(text))
    gleaned = {text: found for text in crowded if (found := glean(text, needs_days=needs_days))}
    if not gleaned:
        return
    text = _("%(place)s: some cells hold more than days and times. Are they read rightly like this?")
    shown = list(gleaned.items())[:_MOST_SHOWN]
    detail = "\n".join(f"{quoted(cell)} → {'; '.join(times for times, _rest in found)}" for cell, found in shown)
    choices = {"read": _("Yes, read only their days and times")}
    place = table.issue("", None, column).place
    if context.report.offer("crowded_times", text % {"place": place}, choices, detail) == "read":
        table.respell(column, {cell: _with_rooms(found, context.rooms) for cell, found in gleaned.items()})


def _with_rooms(found: list[tuple[str, str]], rooms: Codes) -> str:
    lines = []
    for times, rest in found:
        words = fold(rest).split()[:20]
        runs = (words[at : at + size] for size in range(_LONGEST_ROOM, 1, -1) for at in range(len(words) - size + 1))
        room = next(filter(None, chain((rooms.find(" ".join(run)) for run in runs), map(rooms.same, words))), "")
        lines.append(f"{times} ({room})" if room else times)
    return "\n".join(lines)


def _ask_about_fractions(table: Table, column: Column, report: Report) -> None:
    """Forecasts and averages, such as 41.5. Three decimals could be thousands, and are left to be read so."""
    read = counter(column)
    odd = [text for text in column.values if _FRACTION.fullmatch(text) and not _is_count(text, read)]
    if not (numbers := {text: number for text in odd if (number := float(text.replace(",", "."))) % 1}):
        return
    text = _("%(place)s: some numbers of students are not whole. How should they be read?")
    text %= {"place": table.issue("", None, column).place}
    choices = {"up": _("Round them up"), "nearest": _("Round them to the nearest")}
    answer = report.offer(f"fractions:{column.label}", text, choices, "\n".join(map(quoted, [*numbers][:_MOST_SHOWN])))
    if answer in choices:
        whole = {text: ceil(number) if answer == "up" else int(number + 0.5) for text, number in numbers.items()}
        table.respell(column, {text: str(number) for text, number in whole.items()})


def _ask_about_numbers(table: Table, column: Column, report: Report) -> None:
    """Such as "Full", "No limit" or "45 / 90"."""
    read = counter(column)
    odd = [text for text in column.values if not text.startswith("#") and not _is_count(text, read)]
    if not (odd := [text for text in odd if not values.is_number(text.lstrip("-"))]):
        return
    figures = {text: _FIGURES.findall(text) or [""] for text in odd}
    choices = {"first": _("Take the first number in each")} if any(own[0] for own in figures.values()) else {}
    if any(len(own) > 1 for own in figures.values()):
        choices |= {"last": _("Take the last number in each"), "sum": _("Add up the numbers in each")}
    choices["none"] = _("Take them as empty")
    text = _("%(place)s: some cells are not plain numbers. How should they be read?")
    text %= {"place": table.issue("", None, column).place}
    answer = report.offer(f"numbers:{column.label}", text, choices, "\n".join(map(quoted, odd[:_MOST_SHOWN])))
    if answer in choices:
        table.respell(column, {text: _taken(own, answer) for text, own in figures.items()})


def _is_count(text: str, read: Callable[[str], int | None]) -> bool:
    try:
        read(text)
    except Unreadable:
        return False
    return True


def _taken(figures: list[str], answer: str) -> str:
    if answer == "sum" and figures[0]:
        return str(sum(int(figure[:9]) for figure in figures))
    return {"first": figures[0], "last": figures[-1]}.get(answer, "")
