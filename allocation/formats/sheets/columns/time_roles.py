"""The roles of the columns that give days, times and dates."""

from itertools import pairwise

from allocation.formats.sheets.columns import value_tests
from allocation.formats.sheets.columns.picking import free, guess, take
from allocation.formats.sheets.columns.table import IGNORE, Column, Table
from allocation.formats.sheets.languages.words import fold, known, plain
from allocation.formats.sheets.times import dates
from allocation.formats.sheets.values import is_number, numbers_in_runs
from solvers.times import DAYS

_MOST_PERIODS = 20
_SLOT_WORDS = known(lambda language: language.slot_range_words)
_WEEKS_IN_LETTERS = sorted(known(lambda language: language.day_column_letters))


def time_roles(table: Table) -> None:
    for column in free(table, "start", "end", "from", "to"):
        role = {"from": "start", "to": "end"}.get(column.concept, column.concept)
        column.role = f"{role}_date" if column.mostly(_is_bare_date) else role
    for column in free(table, "days"):
        column.role = "date" if column.mostly(dates.is_dates) else "days"
    for column in free(table, *DAYS, "start_date", "end_date", "weeks", "date"):
        column.role = column.concept
    _letter_columns(table)
    for column in free(table, "schedule", "unavailable"):
        if column.mostly(_is_slot_numbers) and not table.one("days", "date", *DAYS):
            # Beside real times, a column of plain numbers counts the course's hours.
            column.role = IGNORE if len(free(table, "schedule")) > 1 or table.one("schedule") else "slots"
        elif column.mostly(value_tests.is_clock) and not table.one("start"):
            column.role = "start"
        elif column.mostly(value_tests.is_days) and not table.one("days") and not column.share(value_tests.is_schedule):
            column.role = "days"
        elif not (column.mostly(is_number) and (table.one("start", "schedule") or len(free(table, "schedule")) > 1)):
            column.role = "schedule"
    if not table.one("schedule", "start"):
        for column in free(table, "slots"):
            column.role = "slots" if column.share(numbers_in_runs) > 0.5 else "schedule"
    if not table.one("schedule", "start", "slots", *DAYS):
        while guess(table, "schedule", lambda column: column.mostly(value_tests.is_schedule), first=True):
            pass
    if not table.one("schedule", "start", "slots"):
        guess(table, "schedule", lambda column: column.mostly(value_tests.is_time_range))
    if not table.one("schedule", "start", "slots"):
        for role in ("start", "end"):
            guess(table, role, lambda column: column.mostly(value_tests.is_clock), first=True)
    if not table.one("days", *DAYS) and not any(
        column.mostly(value_tests.is_schedule) for column in table.all("schedule")
    ):
        guess(table, "days", lambda column: column.mostly(value_tests.is_days))
    if table.one("start") and not table.one("end"):
        take(table, "duration", "duration", "minutes")
        guess(table, "end", lambda column: column.mostly(value_tests.is_clock))
    if table.one("start") and not table.one("end", "duration"):
        guess(table, "duration", lambda column: column.mostly(is_number), among="schedule")
    if table.one("days") and not table.one("schedule", "start", "slots"):
        guess(table, "slots", lambda column: _counts_periods(column, table), among="semester")
    for left, column in pairwise(table.columns):
        beside_times = left.role in ("start", "end", "schedule") and column.concept != "chosen"
        if beside_times and (column.concept == "time_suffix" or column.share(value_tests.is_half_of_day) == 1):
            column.role = "time_suffix"
    if table.one("start", "schedule") and not table.one("date", "start_date") and not table.header_row:
        guess(table, "date", lambda column: column.mostly(dates.is_dates))


def _is_slot_numbers(text: str) -> bool:
    return numbers_in_runs(text) is not None and all(
        word.isdigit() or word in _SLOT_WORDS for word in fold(text).split()
    )


def _counts_periods(column: Column, table: Table) -> bool:
    untimed = not any(days.share(value_tests.is_schedule) for days in table.all("days"))
    return untimed and column.mostly(_is_periods)


def _is_periods(text: str) -> bool:
    numbers = numbers_in_runs(text)
    return numbers is not None and max(numbers) <= _MOST_PERIODS


def _is_bare_date(text: str) -> bool:
    return dates.is_dates(text) and (":" not in text or text.endswith((" 00:00", " 00:00:00")))


def _day_initial(column: Column) -> str:
    """The first letter of a header that could be a day's, or else a question mark."""
    one_letter = len(column.header) == 1 and column.header.isascii()
    named_day = column.role in DAYS and column.header[:1].isalpha()
    return plain(column.header)[0] if one_letter or named_day else "?"


def _letter_columns(table: Table) -> None:
    """One column for each day, headed M T W R F or L M X J V. The first is Monday in any language."""
    letters = "".join(map(_day_initial, table.columns))
    for pattern in _WEEKS_IN_LETTERS:
        if (monday := letters.find(pattern)) >= 0:
            for day, column in zip(DAYS, table.columns[monday:], strict=False):
                if len(column.header) == 1 and column.concept != "chosen":
                    column.role = day
                elif column.role not in DAYS:
                    break
            return
