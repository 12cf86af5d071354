"""Recognising a table of holidays, or of the dates on which rooms are closed."""

from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.columns import value_tests
from allocation.formats.sheets.columns.table import DATE_ROLES, IGNORE, Column, Kind, Table
from allocation.formats.sheets.languages.patterns import any_of
from allocation.formats.sheets.languages.words import fold, known
from allocation.formats.sheets.times import dates
from allocation.formats.sheets.times.short_ranges import spelled_out
from allocation.formats.sheets.values import is_flag, is_number
from solvers.times import DAYS

_HOLIDAY = lazy_pattern(rf"\b{any_of(known(lambda language: language.holiday_words))}\b")
_DAY_OFF = lazy_pattern(rf"\b{any_of(known(lambda language: language.day_off_words))}\b")
_CLOSURE = lazy_pattern(rf"\b{any_of(known(lambda language: language.closure_words))}\b")
_REASON = lazy_pattern(rf"\b{any_of(known(lambda language: language.reason_words))}\b")
_FOLLOWS = lazy_pattern(rf"\b{any_of(known(lambda language: language.follows_words))}\b")
_PLACES = {"room", "room_id", "room_number", "location", "building", "building_code"}
_OF_OTHER_TABLES = {
    *("course", "class", "crn", "catalog", "section", "subject", "curso", "profiles", "instructors"),
    *("capacity", "room_capacity", "limit", "enrolled", "resources", "penalty", "distance", "distance_to"),
}
_HOURS = ("start", "end", "from", "to", "schedule", "duration")
_MOST_COLUMNS = 20


def days_off_kind(table: Table, *, timed: bool) -> Kind | None:
    columns = [column for column in table.columns if column.values]
    concepts = {column.concept for column in columns if not column.loose}
    if len(columns) > _MOST_COLUMNS or concepts & _OF_OTHER_TABLES or not (dated := list(filter(_has_dates, columns))):
        return None
    if not concepts & _PLACES:
        return Kind.HOLIDAYS if says_holidays(table) else None
    if _CLOSURE.search(_title_and_headers(table)):
        return Kind.UNAVAILABLE
    others = [column for column in columns if column not in dated and column.concept not in _PLACES]
    if timed:
        # Rows with hours and a name could be lessons or exams. Those would need weekdays to run over several dates.
        runs_on = len(dated) == 2 and dated[0].values != dated[1].values
        words_beside = [column for column in others if column.concept not in _HOURS]
        is_reason = [_REASON.search(fold(one.header)) or (runs_on and one.concept == "name") for one in words_beside]
        has_weekdays = any(column.share(value_tests.is_schedule) for column in others)
        return Kind.UNAVAILABLE if all(is_reason) and not has_weekdays else None
    is_named = len(dated) == 2 or any(column.concept in (*DATE_ROLES, "start", "from", "days") for column in dated)
    could_be_seats = any(not column.concept and value_tests.holds_headcounts(column) for column in others)
    return Kind.UNAVAILABLE if is_named and not could_be_seats else None


def says_holidays(table: Table) -> bool:
    return bool(_HOLIDAY.search(_title_and_headers(table)))


def names_a_day_off(text: str) -> bool:
    """As "Spring break" does, and "Last day to enrol" does not."""
    return any(words.search(fold(text)) for words in (_HOLIDAY, _DAY_OFF))


def _title_and_headers(table: Table) -> str:
    """Without the header of a column of ticks, which speaks of only some rows."""
    headers = (column.header for column in table.columns[:_MOST_COLUMNS] if not column.mostly(is_flag))
    return fold(" ".join((table.grid.sheet or table.grid.file, *headers)))


def days_off_roles(table: Table) -> None:
    """After `time_roles`. A holiday has no hours, and a column of weekdays only repeats its dates."""
    is_holidays = table.kind == Kind.HOLIDAYS
    for column in table.columns:
        if column.concept == "chosen":
            continue
        if is_holidays and _FOLLOWS.search(fold(column.header)) and column.share(value_tests.is_days) > 0.5:
            column.role, column.guessed_from_values = "follows", False
        elif is_holidays and column.role in ("start", "end") and _has_dates(column):
            column.role += "_date"
        elif is_holidays and column.role not in DATE_ROLES:
            column.role = IGNORE
    _dates_by_values(table)
    role, named = ("name", _HOLIDAY) if is_holidays else ("reason", _REASON)
    if table.one(role) or not table.one(*DATE_ROLES, "start"):
        return
    texts = [column for column in _unused(table) if not column.mostly(_is_no_name)]
    by_header = [one for one in texts if named.search(fold(one.header))] + [
        one for one in texts if one.concept == "name"
    ]
    if by_header:
        by_header[0].role = role
    elif is_holidays and texts:
        max(texts, key=lambda column: len(column.values)).role = role


def _dates_by_values(table: Table) -> None:
    """Under headers such as "Closed from" and "First day", or none."""
    if len(named := table.all("date")) == 2 and all(column.concept != "chosen" for column in named):
        named[0].role, named[1].role = "start_date", "end_date"
    is_weekly = table.one("days", *DAYS) or any(one.share(value_tests.is_schedule) for one in table.all("schedule"))
    if is_weekly or table.one("date") or any(map(_has_dates, table.all("start"))):
        return
    dated = [column for column in _unused(table) if _has_dates(column)]
    if len(dated) == 1 and not table.one(*DATE_ROLES):
        dated[0].role, dated[0].guessed_from_values = "date", True
    elif len(dated) == len(lacking := [role for role in ("start_date", "end_date") if not table.one(role)]):
        for column, role in zip(dated, lacking, strict=True):
            column.role, column.guessed_from_values = role, True


def _unused(table: Table) -> list[Column]:
    return [column for column in table.all(IGNORE)[:_MOST_COLUMNS] if column.values and column.concept != "chosen"]


def _has_dates(column: Column) -> bool:
    """Excel's numbers for days count only under a header that means dates."""
    if column.concept in DATE_ROLES:
        return column.share(lambda text: value_tests.is_in_dates(spelled_out(text))) >= 0.5
    return column.concept not in _PLACES and column.share(_is_dates) >= 0.5


def _is_dates(text: str) -> bool:
    return dates.is_dates(whole := spelled_out(text)) and value_tests.is_real_dates(whole)


def _is_no_name(text: str) -> bool:
    return is_number(text) or is_flag(text) or value_tests.is_days(text) or _is_dates(text)
