"""The roles of the columns that give days, times and dates."""

from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import pairwise

from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.columns import value_tests
from allocation.formats.sheets.columns.picking import ANY, free, guess, take
from allocation.formats.sheets.columns.table import IGNORE, Column, Kind, Table
from allocation.formats.sheets.languages.locales import spelled
from allocation.formats.sheets.languages.vocabulary import meaning
from allocation.formats.sheets.languages.words import fold, known, plain
from allocation.formats.sheets.times import dates
from allocation.formats.sheets.times.alphabets import day_words, fitting_alphabets
from allocation.formats.sheets.times.days import ALPHABETS, Alphabet, read_day_word
from allocation.formats.sheets.values import is_flag, is_number, numbers_in_runs
from solvers.times import DAYS

_HOURS, _MINUTES = range(6, 24), range(0, 60, 5)
_COULD_BE_CLOCKS = ("", "schedule", "start", "end", "minutes", "time_suffix")
_ODD_SECONDS = lazy_pattern(r":\d\d:(?!00)\d\d")
_DIGIT = lazy_pattern(r"\d")
_SHORT_TIME = lazy_pattern(r"0?[0-5][:h]\d\d(?::00)?")
_SLOT_WORDS = known(lambda language: language.slot_range_words)
_OF_A_MEETING: dict[str, Callable[[str], object]] = {
    "days": value_tests.is_days,
    "schedule": value_tests.is_time_range,
    "start": lambda text: value_tests.is_clock(text) or value_tests.is_bare_clock(text),
    "end": lambda text: value_tests.is_clock(text) or value_tests.is_bare_clock(text),
    "room": bool,
    "building": bool,
}
_WEEKS_IN_LETTERS = sorted(known(lambda language: language.day_column_letters))


def time_roles(table: Table) -> None:
    _by_kind_of_teaching(table)
    _hours_and_minutes(table)
    _columns_of_one_day(table)
    for column in free(table, "from", "to"):
        if column.values and not column.share(_DIGIT.search):
            column.concept = ""
    is_timed = free(table, "schedule", "slots") or (free(table, "days") and free(table, "semester"))
    for column in free(table, "end", "to") if is_timed and not free(table, "start", "from") else ():
        if not column.mostly(value_tests.is_clock) and not column.mostly(_is_bare_date) and not table.one("start"):
            column.concept = "other"  # A "Final" with no start is an exam.
    for column in free(table, "start", "end", "from", "to"):
        role = {"from": "start", "to": "end"}.get(column.concept, column.concept)
        column.role = f"{role}_date" if column.mostly(_is_bare_date) else role
    for column in free(table, "days"):
        is_dated = column.mostly(dates.is_dates) and not column.mostly(value_tests.is_schedule)
        column.role = "date" if is_dated else "days"
    for column in free(table, *DAYS, "start_date", "end_date", "weeks", "date"):
        column.role = column.concept
    if table.one("weeks"):
        _drop_count_of_weeks(table)
    _moments(table)
    _letter_columns(table)
    _alphabet_columns(table)
    if any(column.mostly(value_tests.is_time_range) for column in free(table, "")[:60]):
        for column in (one for one in free(table, "schedule") if one.share(is_number) == 1):
            column.concept = "other"  # Beside real times, "Hours" are the course's credits.
    for column in free(table, "schedule", "unavailable"):
        if column.mostly(_is_slot_numbers) and not table.one("days", "date", *DAYS):
            # Beside real times, a column of plain numbers counts the course's hours.
            column.role = IGNORE if len(free(table, "schedule")) > 1 or table.one("schedule") else "slots"
        elif (
            "1" in column.values
            and column.mostly(value_tests.is_periods)
            and not table.one("start", "schedule", "slots")
        ):
            column.role = "slots" if len(free(table, "schedule")) == 1 else IGNORE
        elif column.mostly(value_tests.is_clock) and not table.one("start"):
            column.role = "start"
        elif column.mostly(value_tests.is_days) and not table.one("days") and not column.share(value_tests.is_schedule):
            column.role = "days"
        elif not (column.mostly(is_number) and (table.one("start", "schedule") or len(free(table, "schedule")) > 1)):
            column.role = "schedule"
    _drop_codes_beside_clocks(table)
    if not table.one("schedule", "start"):
        for column in free(table, "slots"):
            column.role = "slots" if column.share(lambda text: numbers_in_runs(text.strip("-"))) > 0.5 else "schedule"
    if not table.one("schedule", "start", "slots", *DAYS):
        while guess(table, "schedule", lambda column: column.mostly(value_tests.is_schedule), first=True):
            pass
    if not table.one("schedule", "start", "slots", *DAYS):
        guess(table, "schedule", lambda column: value_tests.holds_foreign_days(column, timed=True), first=True)
    if not table.one("schedule", "start", "slots"):
        guess(table, "schedule", lambda column: column.mostly(value_tests.is_time_range))
    if not table.one("schedule", "start", "slots", "days", *DAYS):
        _several_meetings(table)
    if not table.one("schedule", "start", "slots"):
        _start_and_end(table)
    if not table.one("schedule", "start", "slots", *DAYS):
        guess(table, "schedule", lambda column: column.mostly(value_tests.is_surely_times), among=ANY)
    if not table.one("schedule", "start", "slots", *DAYS):
        for role in ("start", "end"):
            guess(table, role, lambda column: column.mostly(value_tests.is_surely_clock), first=True, among=ANY)
    if not table.one("days", *DAYS) and not any(
        column.mostly(value_tests.is_schedule) for column in table.all("schedule")
    ):
        _days_by_values(table)
    if table.one("days", *DAYS) and not _has_times(table):
        for role in ("start", "end"):
            guess(table, role, lambda column: column.share(value_tests.is_bare_clock) == 1, first=True)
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
    undated = table.one("start", "schedule") and not table.one("date", "start_date")
    if undated and not (table.header_row and _has_days(table)):
        # A first and a last date that are always the same are one date.
        dated = [column for column in free(table, "")[:60] if _holds_dates(column)]
        guess(table, "date", _holds_dates, first=all(column.values == dated[0].values for column in dated))


def _by_kind_of_teaching(table: Table) -> None:
    """ "Lec days" and "Lab days" are the days of a row's first and second meeting."""
    by_kind: dict[str, dict[str, Column]] = defaultdict(dict)
    for column in free(table, "", "schedule")[:60] if table.kind == Kind.CLASSES else ():
        kind, _space, rest = fold(column.header).partition(" ")
        test = _OF_A_MEETING.get(concept := meaning(rest).concept)
        if test and value_tests.is_class_kind(kind) and column.mostly(test):
            by_kind[kind].setdefault(concept, column)
    timed = [own for own in by_kind.values() if own.keys() & {"schedule", "start"}]
    plain_ones = [one for one in free(table, *_OF_A_MEETING) if not any(one in own.values() for own in timed)]
    if not timed or any(column.number for column in plain_ones):
        return
    has_own = any(column.concept in ("schedule", "start") and not column.loose for column in plain_ones)
    for column in plain_ones if has_own else ():
        column.number = 1
    for number, own in enumerate(timed, 1 + has_own):
        for concept, column in own.items():
            column.concept, column.number, column.loose = concept, number, False


def _columns_of_one_day(table: Table) -> None:
    """Columns side by side that each hold only their own day, under one header or none."""
    if free(table, *DAYS) or table.one(*DAYS):
        return
    tried = [one for one in table.columns[:60] if one.concept in ("", "days", "schedule") and len(one.values) == 1]
    named = {column: read_day_word(fold(min(column.values))) or () for column in tried}
    mondays = Counter(column.index - days[0] for column, days in named.items() if len(days) == 1)
    for monday, count in mondays.most_common(1):
        if count < 3 or monday < 0:
            return
        for day, column in enumerate(table.columns[monday : monday + 7]):
            is_own = (column in tried and named[column]) or not (column.values or column.header)
            if not is_own and day > 0:
                break
            if is_own or not column.values:
                column.role, column.guessed_from_values = DAYS[day], bool(column.values)


def _several_meetings(table: Table) -> None:
    """As many unnamed columns of days as of times, which go together in their order."""
    unnamed = [column for column in free(table, "")[:60] if column.values]
    times = [column for column in unnamed if column.mostly(value_tests.is_time_range)]
    days = [column for column in unnamed if len(times) > 1 and column.share(value_tests.is_days) == 1]
    if len(days) == len(times):
        for role, columns in (("days", days), ("schedule", times)):
            for column in columns:
                column.role, column.guessed_from_values = role, True


def _drop_codes_beside_clocks(table: Table) -> None:
    """Where the days and the clock times are plain to see, columns with like names hold codes for them."""
    if not (table.one("days", *DAYS) and any(one.mostly(value_tests.is_surely_clock) for one in table.all("start"))):
        return
    for column in table.all("schedule", "start", "end"):
        if column.role == "schedule":
            is_code = column.share(lambda text: value_tests.is_surely_times(text) or value_tests.is_days(text)) < 0.5
        else:
            is_code = len(table.all(column.role)) > 1 and column.share(lambda text: len(text) == 1) == 1
        if is_code and column.values and column.concept != "chosen":
            column.role, column.concept = IGNORE, ""


def _drop_count_of_weeks(table: Table) -> None:
    """Beside a range of dates, a single number under "Weeks" is its length."""
    is_ranged = table.one("end_date") or any(one.mostly(value_tests.is_date_range) for one in table.all("date"))
    for column in table.all("weeks") if is_ranged else ():
        if column.concept != "chosen" and column.share(is_number) == 1:
            column.role, column.concept = IGNORE, "other"


def _moments(table: Table) -> None:
    """Two unnamed columns side by side, with an earlier and a later time of one day."""
    if table.one("start", "end") or free(table, "schedule"):
        return
    for start, end in pairwise(one for one in free(table, "")[:60] if one.mostly(value_tests.is_moment)):
        pairs = [(row[start.index], row[end.index]) for row in table.rows[:200] if row[start.index]]
        if sum(first[:10] == last[:10] and first < last for first, last in pairs) >= 0.9 * len(pairs):
            start.role, end.role = "start", "end"
            start.guessed_from_values = end.guessed_from_values = True
            return


def _holds_dates(column: Column) -> bool:
    """Not "2/40", which only has the shape of one, nor the second at which the row was saved."""
    if column.mostly(_ODD_SECONDS.search):
        return False
    return column.mostly(dates.is_dates) and column.share(value_tests.is_real_dates) > 0.5


def _has_times(table: Table) -> bool:
    in_days = any(column.share(value_tests.is_surely_times) for column in table.all("days", *DAYS))
    return in_days or bool(table.one("schedule", "start", "slots"))


def _has_days(table: Table) -> bool:
    in_schedule = any(column.share(value_tests.is_schedule) for column in table.all("schedule"))
    return in_schedule or bool(table.one("days", *DAYS) or table.headings)


def _days_by_values(table: Table) -> None:
    """Under a header that means something else, one or two letters are rather a section's or a status."""
    if not guess(table, "days", lambda column: column.mostly(value_tests.is_days)) and not table.one("date"):

        def fits(column: Column) -> bool:
            spelled_out = len(column.values) > 2 or all(len(text) > 2 for text in column.values)
            return spelled_out and column.share(value_tests.is_days) >= 0.9

        guess(table, "days", fits, among=ANY)
    if table.one("schedule", "start", "slots") and not _days_are_known(table):
        guess(table, "days", lambda column: value_tests.holds_foreign_days(column, timed=False))


def _days_are_known(table: Table) -> bool:
    headings = (table.grid.sheet, *(text for _number, text in table.headings))
    named = table.one("days", "date") or any(meaning(text).concept in DAYS for text in headings)
    return bool(named) or any(map(_holds_dates, free(table, "")[:60]))


def _start_and_end(table: Table) -> None:
    """Of three unnamed columns of clock times, one may be the duration."""
    clocks = [column for column in free(table, "")[:60] if column.values and column.mostly(value_tests.is_clock)]
    if len(clocks) == 1 and clocks[0].index and (left := table.columns[clocks[0].index - 1]) in free(table, ""):
        # A start on the hour may be a bare number.
        clocks[:0] = [left] if left.share(lambda text: value_tests.is_clock(text) or _is_hour(text)) == 1 else []
    if len(clocks) > 2:
        clocks = [column for column in clocks if not column.mostly(_SHORT_TIME.fullmatch)] or clocks
    for column, role in zip(clocks, ("start", "end"), strict=False):
        column.role, column.guessed_from_values = role, True


def _is_hour(text: str) -> bool:
    return len(text) < 3 and text.isdecimal() and int(text) in _HOURS


def _hours_and_minutes(table: Table) -> None:
    """Four columns of numbers side by side, which make a start and a later end in every row."""

    def holds(column: Column, allowed: range) -> bool:
        is_open = column.concept in _COULD_BE_CLOCKS and column.role == IGNORE
        return is_open and column.share(lambda text: len(text) < 3 and text.isdecimal() and int(text) in allowed) == 1

    for first in range(min(len(table.columns) - 3, 60)):
        four = table.columns[first : first + 4]
        if all(map(holds, four, (_HOURS, _MINUTES) * 2)):
            times = [
                [int(cell) for cell in cells]
                for row in table.rows[:200]
                if all(map(str.isdecimal, cells := row[first : first + 4]))
            ]
            if times and all(time[:2] < time[2:] for time in times):
                for column, role in zip(four, ("start", "time_suffix", "end", "time_suffix"), strict=True):
                    column.role, column.guessed_from_values = role, True
                return


def _is_slot_numbers(text: str) -> bool:
    return numbers_in_runs(text) is not None and all(
        word.isdigit() or word in _SLOT_WORDS for word in fold(text).split()
    )


def _counts_periods(column: Column, table: Table) -> bool:
    untimed = not any(days.share(value_tests.is_schedule) for days in table.all("days"))
    return untimed and column.mostly(value_tests.is_periods)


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


def _alphabets_of_headers(table: Table) -> list[Alphabet]:
    """The locale data is tried only if nothing names the days, and five unknown columns hold times or ticks."""
    if table.one(*DAYS, "days", "date") or any(one.share(value_tests.is_schedule) for one in free(table, "schedule")):
        return []
    unknown = [column for column in free(table, "")[:60] if column.header]
    fitting = [one for one in unknown if not one.values or one.mostly(is_flag) or one.mostly(value_tests.is_time_range)]
    return fitting_alphabets(day_words({column.header: 1 for column in fitting}))[:1] if len(fitting) >= 5 else []


def _alphabet_columns(table: Table) -> None:
    """One column for each day, headed Mo Di Mi Do Fr. Alone, "Do" could be Sunday or a preposition."""
    headers = [spelled(column.header).strip(" .") for column in table.columns]
    for alphabet in (*ALPHABETS, *_alphabets_of_headers(table)):
        days = [alphabet.pieces.get(header) if len(header) > 1 or not header.isascii() else None for header in headers]
        monday = days.index((0,)) if (0,) in days else len(days)
        if days[monday : monday + 5] == [(day,) for day in range(5)]:
            for day, column in enumerate(table.columns[monday : monday + 7]):
                if days[monday + day] == (day,) and column.concept != "chosen":
                    column.role = DAYS[day]
