"""Recognising a column by its values."""

import re
from contextlib import suppress
from functools import lru_cache

from allocation.formats import limits
from allocation.formats.errors import Unreadable
from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.columns.table import Column
from allocation.formats.sheets.languages.discovery import LANGUAGES
from allocation.formats.sheets.languages.patterns import any_of
from allocation.formats.sheets.languages.vocabulary import meaning
from allocation.formats.sheets.languages.words import AM_PM, LINKS, fold, known, plain
from allocation.formats.sheets.times import dates
from allocation.formats.sheets.times.alphabets import day_words, fitting_alphabets, in_english
from allocation.formats.sheets.times.clocks import CLOCK
from allocation.formats.sheets.times.date_words import foreign_months
from allocation.formats.sheets.times.days import Alphabet
from allocation.formats.sheets.times.schedule import Habits, Part, read_schedule
from allocation.formats.sheets.values import is_flag, is_number, looks_like_code, numbers_in_runs, weeks

CLOCKS = lazy_pattern(r"(?<![\d:])\d\d?(?:[:h]\d\d|h\b| ?[ap]\.?m\b)", re.IGNORECASE)
"""Finds those that could be nothing else."""
_CLOCK_RANGE = lazy_pattern(r"\d[:.h]\d\d ?[-~\u2013\u2014\u301c\uff5e] ?\d\d?[:.h]\d\d")
_DIGIT = lazy_pattern(r"\d")
_MOST_DAY_PATTERNS = 60
_MOST_PERIODS = 20
_BARE_RANGES = lazy_pattern(r"(?:[012]\d[0-5]\d ?[-/] ?[012]\d[0-5]\d[\s,;]*)+")
_BARE_CLOCK = lazy_pattern(r"(?:0?[7-9]|1\d|2[0-2])[0-5][05]")
_DOTTED_RANGE = lazy_pattern(r"[012]\d\.[0-5]\d ?[-\u2013] ?[012]\d\.[0-5]\d")
BETWEEN_SHARES = lazy_pattern(rf"/| {any_of(LINKS)} ")
SHARE_OF_LIMIT = lazy_pattern(rf"-?\d{{1,4}} ?(?:{BETWEEN_SHARES.pattern}) ?\d{{1,4}}")
_MOMENT = lazy_pattern(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d)?(?:Z|[+-]\d\d:?\d\d)?")
_CLASS_KINDS = known(lambda language: f"{language.teaching_kinds}, {language.class_kinds}")
_ONE_CLOCK = lazy_pattern(CLOCK, re.ASCII)
_SEASON = any_of(known(lambda language: language.seasons))
_TERM = lazy_pattern(rf"\d{{4}}|\d\d[-/]\d|{_SEASON}|[a-z]{{1,2}} ?\d\d\b")
_BESIDE_SEASON = (
    rf"(?:\d{{2,4}}|{any_of(known(lambda language: language.header_words.get('semester', '')) | {'term'})})"
)
_TERM_NAME = lazy_pattern(rf"(?:{_BESIDE_SEASON} ?)*{_SEASON}(?: ?{_BESIDE_SEASON}){{0,3}}")
_LONGEST_TERM = 30
_HALF_YEAR_NAME = any_of(known(lambda language: language.half_years), star=r"\w.*")
_HALF_YEAR = lazy_pattern(rf"[a-z]{{0,4}} ?[12](?:[a-z]{{0,2}}\b.*)?|{_HALF_YEAR_NAME}")
_NEED = lazy_pattern(any_of(known(lambda language: language.need_verbs)) + " ")
_EQUIPMENT = lazy_pattern(any_of(known(lambda language: language.equipment)))
_HALF_HEADERS = {fold(word): concept for language in LANGUAGES for word, concept in language.half_headers.items()}
_CODE_AND_NAME = lazy_pattern(r"(\S{2,16}(?: \d\S{0,8})?) [-–:] (\D.*)", re.DOTALL)
_CODE_BEFORE_NAME = lazy_pattern(r"([A-Z]{2,8}[- ]?\d{3,5}[A-Z]?(?:-\w{1,4})?):? ([^\W\d]\D{7,}\d?\D*)")


class _InAlphabet(Habits):
    def __init__(self, alphabet: Alphabet) -> None:
        self.alphabet = alphabet

    def in_english(self, spelled: str) -> str:
        return in_english(self.alphabet, spelled)


def _read(text: str, habits: Habits) -> list[Part]:
    try:
        return read_schedule(text, habits)
    except Unreadable:
        return []


@lru_cache(maxsize=2000)
def _parts(text: str) -> list[Part]:
    """Only a cell with a range of clock times is worth the wait for the locale data."""
    parts = _read(text, Habits())
    if not parts and _CLOCK_RANGE.search(text) and (words := day_words({text: 1})):
        return _read(text, _InAlphabet(fitting_alphabets(words)[0]))
    return parts


def holds_foreign_days(column: Column, *, timed: bool) -> bool:
    """Whether one language of the locale data explains the column, as days or as days with their times."""
    if timed and not column.mostly(_CLOCK_RANGE.search):
        return False
    if not timed and (len(column.values) > _MOST_DAY_PATTERNS or column.share(_DIGIT.search) > 0.3):
        return False
    words = day_words(column.values)
    # A few short words, such as the kinds of class, are days in some language or other.
    if not words or (not timed and len(words) < 3 and all(word.isascii() and len(word) < 5 for word in words)):
        return False
    habits = _InAlphabet(fitting_alphabets(words)[0])
    return (
        not habits.alphabet.is_built_in
        and column.share(lambda text: any(one.days for one in _read(text, habits))) > 0.7
    )


def is_schedule(text: str) -> bool:
    """Not "Mar 7 2024", which could be a Tuesday in Spanish."""
    is_timed = any(part.days and part.time for part in _parts(text))
    return is_timed and (":" in text or not dates.is_dates(text))


def days_in(text: str) -> tuple[int, ...]:
    return tuple(day for part in _parts(text) for day in part.days) if is_days(text) else ()


def is_readable(text: str) -> bool:
    return bool(_parts(text))


def without_dates(text: str) -> str:
    return dates.SPAN_IN_TEXT.sub(" ", text)


def is_days(text: str) -> bool:
    parts = _parts(text)
    return bool(parts) and all(part.days and not (part.time or part.dates) for part in parts)


def is_time_range(text: str) -> bool:
    """Not "2017 - 2018", which is no lesson's length."""
    is_marked = CLOCKS.search(text) or _BARE_RANGES.fullmatch(text) or _DOTTED_RANGE.fullmatch(text)
    return bool(is_marked) and any(part.time and part.time[1] - part.time[0] > 5 for part in _parts(text))


def is_surely_times(text: str) -> bool:
    """Not "M 101-102", which is more likely a room."""
    return bool(CLOCKS.search(text)) and any(part.time for part in _parts(text))


def is_in_dates(text: str) -> bool:
    """Whether a column of dates could hold it, as it can 20250324 or Excel's number for a day."""
    return dates.is_dates(text) or is_real_dates(text)


def is_real_dates(text: str) -> bool:
    months = foreign_months([text], any_reading=True) if _DIGIT.search(text) else None
    for order in ("dmy", "mdy"):
        with suppress(Unreadable):
            return bool(dates.read_spans(text, order, dates.LEAP_YEAR, months))
    return False


def is_date_range(text: str) -> bool:
    for order in ("dmy", "mdy"):
        with suppress(Unreadable):
            spans = dates.read_spans(text, order, dates.LEAP_YEAR, foreign_months([text], any_reading=True))
            return any(first != last for first, last in spans)
    return False


def is_weeks(text: str) -> bool:
    with suppress(Unreadable):
        weeks(text)
        return True
    return False


def is_periods(text: str) -> bool:
    """Slots of one day."""
    numbers = numbers_in_runs(text)
    return numbers is not None and max(numbers) <= _MOST_PERIODS


def is_clock(text: str) -> bool:
    return not is_number(text) and bool(_ONE_CLOCK.fullmatch(plain(text)))


def is_bare_clock(text: str) -> bool:
    """As 930 and 1415 may be."""
    return bool(_BARE_CLOCK.fullmatch(text))


def is_surely_clock(text: str) -> bool:
    return bool(CLOCKS.match(text)) and is_clock(text)


def is_moment(text: str) -> bool:
    """A date with a time of day, as programs write it."""
    return bool(_MOMENT.fullmatch(text))


def is_class_kind(text: str) -> bool:
    return fold(text) in _CLASS_KINDS


def is_surname_first(text: str) -> bool:
    return text.count(",") == 1 and len(text.split()) <= 5


def is_half_of_day(text: str) -> bool:
    return fold(text).replace(" ", "") in AM_PM


def half_with(role: str, header: str) -> int | None:
    """For a column like "Enrolled/Capacity", the side of the slash that holds the enrolment or the limit."""
    concepts = [_HALF_HEADERS.get(fold(half)) or meaning(half).concept for half in header.split("/")]
    roles = ["limit" if concept == "capacity" else concept for concept in concepts]
    return roles.index(role) if len(roles) == 2 and role in roles else None


def is_term(text: str) -> bool:
    return bool(_TERM.search(plain(text)))


def is_term_name(text: str) -> bool:
    """As "Fall" and "Spring semester 2025" are, but not "Spring break"."""
    return len(text) < _LONGEST_TERM and bool(_TERM_NAME.fullmatch(fold(text)))


def is_half_year(text: str) -> bool:
    return bool(_HALF_YEAR.fullmatch(plain(text)))


def code_and_name(text: str) -> tuple[str, str] | None:
    """The two halves of a cell like "MAT101 - Calculus" or "MAT 101 Calculus of forms"."""
    match = _CODE_AND_NAME.fullmatch(text) or _CODE_BEFORE_NAME.fullmatch(text)
    return (match[1], match[2]) if match and looks_like_code(match[1]) else None


def holds_codes(column: Column) -> bool:
    return column.mostly(lambda text: looks_like_code(text) or code_and_name(text))


def holds_flags(column: Column) -> bool:
    """Ticks, or small counts in some of the rows."""
    sparse = column.values.total() < len(column.rows) or "0" in column.values
    counts = column.share(lambda text: is_flag(text) or (len(text) == 1 and text.isdigit())) == 1
    return column.share(is_flag) >= 0.8 or (sparse and counts)


def _is_small_number(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 4


def holds_headcounts(column: Column) -> bool:
    """Whole numbers that could be seats or students, and are not a numbering of the rows."""
    if column.share(lambda text: _is_small_number(whole := text.removesuffix(".0")) and whole == str(int(whole))) < 1:
        return False
    numbers = [int(whole) for text in column.values if _is_small_number(whole := text.removesuffix(".0"))]
    counting = len(numbers) > 2 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    # Sections are numbered 101, 102 and so on, anew for each course.
    sections = column.values.total() > 1 and sorted(numbers) == list(range(101, 101 + len(numbers)))
    return max(numbers, default=0) > 9 and not counting and not sections


def names_a_need(header: str) -> bool:
    """Whether a column of ticks asks for a resource, as "Needs projector?" and "Projetor" do."""
    return bool(_NEED.match(fold(header)) or _EQUIPMENT.fullmatch(fold(header)))


def resource_in_header(header: str) -> str:
    if meaning(header).concept == "lab":
        return "lab"
    name = re.sub(r"\([^()]*\)$", "", header) if "?" in header else header
    if _NEED.match(fold(name)):
        words = name.replace("_", " ").strip(" ?¿:").split()
        while len(words) > 1 and (_NEED.match(fold(words[0]) + " ") or fold(words[0]) in LINKS):
            words.pop(0)
        name = " ".join(words)
    else:
        name = name.strip(" ?¿:")
    printable = "".join(filter(str.isprintable, name))
    return printable[: limits.ID_LENGTH].strip() or "?"
