"""A header only suggests what a column holds. Its values may overrule it."""

import re
from collections.abc import Callable, Container

from allocation.formats.errors import quoted
from allocation.formats.sheets.columns import value_tests
from allocation.formats.sheets.columns.table import Column, Table
from allocation.formats.sheets.times import dates
from allocation.formats.sheets.values import is_flag, is_number
from solvers.text import gettext as _
from solvers.times import DAYS

_NAMING = ("course", "catalog", "class", "crn", "code", "id", "name")
_COUNTS = ("enrolled", "limit", "capacity", "room_capacity", "combined_enrolled")
_DATES = ("date", "start_date", "end_date")
_TIMES = ("schedule", "days", "start", "end", "from", "to", "slots", "duration", "weeks", *_DATES)
_DAY_NUMBER = re.compile("[2-7]")
_DIGIT = re.compile(r"\d")


def _is_flag_or_count(text: str) -> bool:
    return is_flag(text) or is_number(text)


def _is_closure(text: str) -> bool:
    return is_flag(text) or value_tests.is_schedule(text) or value_tests.is_days(text)


def _is_days_or_times(text: str) -> bool:
    return bool(_DIGIT.search(text)) or value_tests.is_days(text)


def _is_one_time(text: str) -> bool:
    return bool(_DIGIT.search(text)) and not (value_tests.is_surely_times(text) and value_tests.is_schedule(text))


_FITS: dict[str, Callable[[str], object]] = {
    **dict.fromkeys((*_COUNTS, "slots"), _DIGIT.search),
    **dict.fromkeys(("start", "end", "duration"), _is_one_time),
    **dict.fromkeys(("include", "pinned", "keep_empty"), _is_flag_or_count),
    **dict.fromkeys(_DATES, value_tests.is_in_dates),
    **dict.fromkeys(("schedule", "days"), _is_days_or_times),
    "weeks": value_tests.is_weeks,
    "unavailable": _is_closure,
    "meeting": lambda text: is_number(text) or value_tests.is_schedule(text),
}
_BY_VALUES: dict[str, Callable[[str], object]] = {
    "schedule": value_tests.is_surely_times,
    "date": dates.is_dates,
    "days": value_tests.is_days,
}


def vet_columns(table: Table, chosen: Container[Column]) -> None:
    """Changes the concepts of the columns on which the user has not had the last word."""
    unchosen = [column for column in table.columns if column.concept and column not in chosen]
    if any(column.values for column in table.columns if column.concept in _NAMING):
        for column in unchosen:
            if column.concept in _NAMING and not column.values:
                column.concept = "other"
    for column in unchosen:
        if column.concept == "room_capacity" and column.mostly(lambda text: text[0].isalpha() and _DIGIT.search(text)):
            column.concept = "room"  # As under "Room (capacity)".
    days = [column for column in unchosen if column.concept in DAYS]
    if len(days) == 1 and len(days[0].values) > 2 and days[0].mostly(_DAY_NUMBER.fullmatch):
        days[0].concept = "days"  # The Vietnamese for a weekday is spelt as Thursday is.
    failing = [one for one in unchosen if one.values and one.concept in _FITS and one.share(_FITS[one.concept]) < 0.5]
    for column in failing:
        fitting = (concept for concept, test in _BY_VALUES.items() if column.mostly(test))
        if column.concept in (*_TIMES, "meeting") and (concept := next(fitting, "")):
            column.concept, column.loose, column.guessed_from_values = concept, False, True
        elif not column.loose and column.values.total() > 1 and _can_do_without(table, column, failing):
            _drop(table, column)


def _can_do_without(table: Table, column: Column, failing: list[Column]) -> bool:
    """Without days, times or seats nothing can be read, so such a column stays, to be mended or taught."""
    others = [one for one in table.columns[:200] if one not in failing and one.values]
    if column.concept in ("days", "date"):
        tests = (value_tests.is_days, value_tests.is_schedule, dates.is_dates)
        return any(one.concept == "days" or any(map(one.mostly, tests)) for one in others)
    if column.concept in ("schedule", "start", "end", "slots", "duration"):
        return any(one.mostly(value_tests.is_surely_times) or one.mostly(value_tests.is_clock) for one in others)
    return column.concept != "capacity" or any(one.concept in _COUNTS for one in others)


def _drop(table: Table, column: Column) -> None:
    example = next(text for text in column.values if not _FITS[column.concept](text))
    message = _("this column was not used, since values such as %(value)s are not what its name suggests.")
    if column.concept in ("weeks", *_DATES):
        message += " " + _("Its classes take their rooms in every week.")
    table.notes.append(table.issue(message % {"value": quoted(example)}, None, column))
    column.concept = "other"
