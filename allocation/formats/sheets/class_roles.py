"""The roles of the columns in a table of classes, where one name can mean several things."""

from collections.abc import Callable
from operator import itemgetter

from allocation.formats.sheets import contents, dates
from allocation.formats.sheets.table import CLASS_ID_ROLES, IGNORE, Column, Table
from allocation.formats.sheets.values import is_flag, is_number, looks_like_code, numbers_in_runs
from allocation.formats.sheets.words import plain
from solvers.times import DAYS

_AS_NAMED = ("combined_enrolled", "cross_list", "meeting", "include", "pinned", "exception", "room_capacity")
_REPEATABLE = ("instructors", "profiles", "forbidden", "pin", "status")


def _free(table: Table, *concepts: str) -> list[Column]:
    """Columns with no role yet, by the order of `concepts`, with the surely named first."""
    found = [column for concept in concepts for column in table.columns if column.concept == concept]
    return sorted((column for column in found if column.role == IGNORE), key=lambda column: column.loose)


def take(table: Table, role: str, *concepts: str, test: Callable[[Column], object] = bool) -> Column | None:
    """Give the role to the best column with one of these concepts, unless some column has it."""
    if not table.one(role):
        fitting = sorted(filter(test, _free(table, *concepts)), key=lambda column: not column.values)
        for column in fitting[:1]:
            column.role = role
    return table.one(role)


def guess(table: Table, role: str, test: Callable[[Column], object], *, first: bool = False) -> Column | None:
    """Give the role to the only unnamed column whose values fit it, or with `first` to the first such."""
    fitting = [column for column in _free(table, "")[:60] if column.values and test(column)]
    if not fitting or (len(fitting) > 1 and not first):
        return None
    fitting[0].role, fitting[0].guessed_from_values = role, True
    return fitting[0]


def class_roles(table: Table) -> None:
    for column in table.columns:
        if column.loose and not _supported(column):
            column.concept, column.loose = "", False
    time_roles(table)
    for role in _AS_NAMED:
        take(table, role, role)
    for column in _free(table, *_REPEATABLE):
        if not (column.loose and table.one(column.concept)):
            column.role = column.concept
    _identity(table)
    _rooms_and_needs(table)
    _numbers(table)
    _terms(table)
    _tell_classes_apart(table)


def _supported(column: Column) -> bool:
    if column.concept in ("enrolled", "limit", "capacity"):
        return column.mostly(is_number) and column.share(is_flag) < 1
    if column.concept == "schedule":
        return column.mostly(contents.is_schedule)
    return not column.mostly(is_number) and not column.mostly(is_flag)


def time_roles(table: Table) -> None:
    for column in _free(table, "start", "end", "from", "to"):
        role = {"from": "start", "to": "end"}.get(column.concept, column.concept)
        column.role = f"{role}_date" if column.mostly(_is_bare_date) else role
    for column in _free(table, "days"):
        column.role = "date" if column.mostly(dates.is_dates) else "days"
    for column in _free(table, "schedule", "unavailable"):
        if column.mostly(numbers_in_runs) and not table.one("days", "date") and not _free(table, *DAYS, "date"):
            # Beside real times, a column of plain numbers counts the course's hours.
            column.role = IGNORE if len(_free(table, "schedule")) > 1 or table.one("schedule") else "slots"
        elif column.mostly(contents.is_clock) and not table.one("start"):
            column.role = "start"
        elif not (column.mostly(is_number) and (table.one("start", "schedule") or len(_free(table, "schedule")) > 1)):
            column.role = "schedule"
    for column in _free(table, *DAYS, "start_date", "end_date", "weeks", "date"):
        column.role = column.concept
    _letter_columns(table)
    if not table.one("schedule", "start"):
        for column in _free(table, "slots"):
            column.role = "slots" if column.share(numbers_in_runs) > 0.5 else "schedule"
    if not table.one("schedule", "start", "slots", *DAYS):
        while guess(table, "schedule", lambda column: column.mostly(contents.is_schedule), first=True):
            pass
    if not table.one("schedule", "start", "slots"):
        guess(table, "schedule", lambda column: column.mostly(contents.is_time_range))
    if not table.one("schedule", "start", "slots"):
        for role in ("start", "end"):
            guess(table, role, lambda column: column.mostly(contents.is_clock), first=True)
    if not table.one("days", *DAYS) and not any(
        column.mostly(contents.is_schedule) for column in table.all("schedule")
    ):
        guess(table, "days", lambda column: column.mostly(contents.is_days))
    if table.one("start") and not table.one("end"):
        take(table, "duration", "duration", "minutes")
        guess(table, "end", lambda column: column.mostly(contents.is_clock))
    if table.one("start", "schedule") and not table.one("date", "start_date") and not table.header_row:
        guess(table, "date", lambda column: column.mostly(dates.is_dates))


def _is_bare_date(text: str) -> bool:
    return dates.is_dates(text) and (":" not in text or text.endswith((" 00:00", " 00:00:00")))


def _letter_columns(table: Table) -> None:
    """One column for each day, headed M T W R F or L M X J V. The first is Monday in any language."""
    letters = "".join(
        plain(column.header)[0]
        if (len(column.header) == 1 and column.header.isascii())
        or (column.role in DAYS and column.header[:1].isalpha())
        else "?"
        for column in table.columns
    )
    for pattern in ("mtwrf", "mtwtf", "mtwhf", "lmxjv", "lmmjv", "lmijv", "lmwjv", "lamjv", "stqqs"):
        if (monday := letters.find(pattern)) >= 0:
            for day, column in zip(DAYS, table.columns[monday:], strict=False):
                if len(column.header) == 1 and column.concept != "chosen":
                    column.role = day
                elif column.role not in DAYS:
                    break
            return


def _identity(table: Table) -> None:
    """Find the columns that together say which class a row is about."""
    take(table, "reference", "crn")
    take(table, "course", "catalog")
    take(table, "course", "course", "code", test=lambda column: contents.holds_codes(column) and _names_subject(column))
    take(table, "course", "course", "code", test=contents.holds_codes)
    take(table, "course", "code")
    if table.one("course") or _free(table, "number"):
        _subject_and_number(table)
    take(table, "course", "subject", test=contents.holds_codes)
    if len(_free(table, "name")) > 1:
        take(table, "instructors", "name", test=lambda column: column.mostly(contents.is_surname_first))
    take(table, "name", "name")
    take(table, "name", "course", "subject", test=lambda column: not contents.holds_codes(column))
    for column in _free(table, "class"):
        _class_column(table, column)
    if not table.one("course", "reference") and not _free(table, "id"):
        take(table, "course", "curso", test=contents.holds_codes)
    take(table, "name", "curso", test=lambda column: _names_the_course(column, table.one("course", "reference")))
    take(table, "profiles", "curso")
    # In Portugal the "turno" is the section, and the "turma" a group of students.
    if not table.one("section") and take(table, "section", "shift", test=contents.holds_codes):
        take(table, "profiles", "section")
    take(table, "section", "section")
    if not table.one("course", "reference"):
        _identity_without_course(table)
    if not table.header_row and not table.one("name"):
        guess(
            table,
            "name",
            lambda column: column.mostly(lambda text: len(text) > 5 and not looks_like_code(text)),
            first=True,
        )


def _names_subject(column: Column) -> bool:
    return column.mostly(lambda text: text[0].isalpha())


def _names_the_course(column: Column, course: Column | None) -> bool:
    """ "Curso" is a programme in Portuguese, and in much of Spanish America the course, which has one code."""
    worded = column.mostly(lambda text: len(text) > 5 and "," not in text and not is_number(text))
    return worded and (course is None or len(column.values) >= max(0.8 * len(course.values), 2))


def _subject_and_number(table: Table) -> None:
    """A prefix such as MATH goes before a course that is only a number."""
    course = table.one("course")
    if course and not course.mostly(lambda text: text[0].isdigit()):
        return

    def is_prefix(column: Column) -> bool:
        if column.concept == "course":
            return column.mostly(lambda text: text.isalpha() and text.isupper() and len(text) <= 4)
        short = column.mostly(lambda text: len(text) <= 4 or (len(text) <= 8 and text.isupper()))
        return short or (course is not None and not course.determines(column))

    if take(table, "subject", "subject", "course", "dept", test=is_prefix):
        take(table, "course", "number")


def _class_column(table: Table, column: Column) -> None:
    course = table.one("course")
    name = table.one("name")
    if not course and name and column.mostly(lambda text: len(text) <= 3) and not column.determines(name):
        column.role = "section"
    elif not course:
        named = not contents.holds_codes(column) and _free(table, "id") and not table.one("name")
        column.role = "name" if named else "course"
    elif column.mostly(lambda text: len(text) > 3 and looks_like_code(text)) and column.determines(course):
        column.role = IGNORE if table.one("reference") else "reference"
    elif column.mostly(lambda text: len(text) <= 4) and not _free(table, "section"):
        column.role = "section"
    elif not table.one("name"):
        column.role = "name"


def _identity_without_course(table: Table) -> None:
    name, section = table.one("name"), table.one("section")

    def could_be_codes(column: Column) -> bool:
        coded = contents.holds_codes(column) and column.mostly(lambda text: len(text) > 3 or not is_number(text))
        return coded and (not name or column.determines(name))

    if key := take(table, "reference", "id", "number"):
        if section and not key.determines(section):
            key.role = "course"
    elif section and section.mostly(lambda text: len(text) > 3) and (not name or section.determines(name)):
        section.role = "reference"
    elif not guess(table, "course", could_be_codes, first=True) and not name:
        worded = guess(table, "course", lambda column: not column.mostly(is_number), first=True)
        if section and not worded:
            section.role = "reference"


def _rooms_and_needs(table: Table) -> None:
    rooms = _free(table, "assigned") or _free(table, "room_id", "room", "room_number")[:8] or _free(table, "location")
    for column in rooms:
        if column.concept == rooms[0].concept:
            column.role = "room"
    if rooms:
        take(table, "building", "building_code", "building")
    for column in _free(table, "lab"):
        column.role = "need"
    for column in _free(table, "needs", "room_type", "resources"):
        column.role = "needs"
    for column in _free(table, ""):
        if contents.names_a_need(column.header) and contents.holds_flags(column):
            column.role = "need"


def _numbers(table: Table) -> None:
    take(table, "enrolled", "limit", test=lambda column: contents.enrolled_half(column.header) is not None)
    enrolled = take(table, "enrolled", "enrolled")
    # In a timetable, "capacity" stands beside the room and is the room's.
    if enrolled and table.one("meeting") and table.one("room"):
        take(table, "room_capacity", "capacity")
    take(table, "limit", "limit", "capacity")
    # Any number could pass for an enrolment, so one is guessed only where names say nothing.
    if not table.one("enrolled", "limit") and sum(bool(column.concept) for column in table.columns) < 2:
        guess(table, "enrolled", contents.holds_headcounts)


def _tell_classes_apart(table: Table) -> None:
    """Rows with one code and different enrolments are different classes if an unused column, like "Lab", says which."""
    size, naming = table.one("enrolled", "limit"), table.all(*CLASS_ID_ROLES, "term")
    if size is None or not table.one("course") or table.one("reference"):
        return

    def sizes_agree(*more: Column) -> bool:
        rows = {itemgetter(size.index, *(column.index for column in (*naming, *more)))(row) for row in table.rows}
        keys = [row[1:] for row in rows if row[0]]
        return len(keys) == len(set(keys))

    if not sizes_agree():
        for column in _free(table, "shift", "type", "class", "other", "")[:20]:
            few = len(column.values) * 2 <= max(len(table.rows), 8)
            if (
                few
                and column.mostly(lambda text: len(text) <= 20)
                and not contents.holds_headcounts(column)
                and sizes_agree(column)
            ):
                column.role, column.guessed_from_values = "section", True
                return


def _terms(table: Table) -> None:
    take(table, "term", "term")
    # "Semester 3" is a stage of a programme, and "2025-1" or a choice of 1 and 2 is a term.
    halves = take(
        table,
        "term",
        "semester",
        test=lambda column: column.mostly(contents.is_term) or column.share(contents.is_half_year) == 1,
    )
    for column in _free(table, "year"):
        if halves and not halves.mostly(contents.is_term) and column.mostly(contents.is_term):
            column.role = "term"
