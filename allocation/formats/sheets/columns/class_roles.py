"""The roles of the columns in a table of classes, where one name can mean several things."""

from functools import partial
from itertools import pairwise
from operator import itemgetter

from allocation.formats.sheets.columns import value_tests
from allocation.formats.sheets.columns.picking import free, guess, take
from allocation.formats.sheets.columns.table import CLASS_ID_ROLES, IGNORE, Column, Table
from allocation.formats.sheets.columns.time_roles import time_roles
from allocation.formats.sheets.languages.vocabulary import is_second_choice
from allocation.formats.sheets.languages.words import ROOM_WORDS, code_key, fold, known
from allocation.formats.sheets.spellings import Codes
from allocation.formats.sheets.statuses import Status, read_status
from allocation.formats.sheets.times import dates
from allocation.formats.sheets.values import is_flag, is_number, looks_like_code

_AS_NAMED = (
    "combined_enrolled",
    "cross_list",
    "meeting",
    "include",
    "pinned",
    "exception",
    "room_capacity",
    "elsewhere",
)
_REPEATABLE = ("instructors", "profiles", "forbidden", "pin", "status")
_LABEL_HEADERS = known(lambda language: language.label_headers)


def class_roles(table: Table) -> None:
    for column in table.columns:
        if column.loose and not _supported(column):
            column.concept, column.loose = "", False
    time_roles(table)
    for role in _AS_NAMED:
        take(table, role, role)
    for column in free(table, *_REPEATABLE):
        if not (column.loose and table.one(column.concept)):
            column.role = column.concept
    _identity(table)
    _rooms_and_needs(table)
    _numbers(table)
    _terms(table)
    _tell_classes_apart(table)
    if not table.one("instructors") and take(table, "instructors", "surname"):
        take(table, "given_name", "given_name")
    for column in free(table, ""):
        if read_status(column.header) not in (Status.HELD, None) and column.share(is_flag) == 1:
            column.role = "status"
    guess(table, "status", lambda column: column.share(lambda text: read_status(text) != Status.HELD), among="type")


def _supported(column: Column) -> bool:
    if column.concept in ("enrolled", "limit", "capacity"):
        return column.mostly(is_number) and column.share(is_flag) < 1
    if column.concept == "schedule":
        return column.mostly(value_tests.is_schedule)
    return not column.mostly(is_number) and not column.mostly(is_flag)


def _identity(table: Table) -> None:
    """Find the columns that together say which class a row is about."""
    take(table, "reference", "crn")
    take(table, "course", "catalog")
    take(
        table,
        "course",
        "course",
        "code",
        test=lambda column: value_tests.holds_codes(column) and _names_subject(column),
    )
    take(table, "course", "course", "code", test=value_tests.holds_codes)
    if not table.one("course") and free(table, "number") and take(table, "subject", "code", test=_holds_prefixes):
        take(table, "course", "number")
    take(table, "course", "code")
    if table.one("course") or free(table, "number"):
        _subject_and_number(table)
    take(table, "course", "subject", test=value_tests.holds_codes)
    if len(free(table, "name")) > 1:
        take(table, "instructors", "name", test=lambda column: column.mostly(value_tests.is_surname_first))
    _finer_code(table)
    # Where no code names the class, a calendar's "Subject" does so better than its "Description".
    if not table.one("course", "reference") and all(is_second_choice(one.header) for one in free(table, "name")):
        take(table, "name", "course", "subject", test=lambda column: not value_tests.holds_codes(column))
    take(table, "name", "name")
    take(table, "name", "course", "subject", test=lambda column: not value_tests.holds_codes(column))
    for column in free(table, "class"):
        _class_column(table, column)
    if not table.one("course", "reference") and not free(table, "id"):
        take(table, "course", "curso", test=value_tests.holds_codes)
    take(table, "name", "curso", test=lambda column: _names_the_course(column, table.one("course", "reference")))
    take(table, "profiles", "curso")
    # In Portugal, as in ISCTE's timetable, the "turno" is the section and the "turma" a group of students.
    if not table.one("section") and take(table, "section", "shift", test=value_tests.holds_codes):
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


def _finer_code(table: Table) -> None:
    """Beside "CS 104" another column may have "CS 104-A", which is the class."""
    course = table.one("course")
    if course is None or table.one("subject") or free(table, "section"):
        return

    def key(cell: str) -> str:
        return code_key((value_tests.code_and_name(cell) or (cell,))[0]) + " "

    for column in free(table, "course", "class", "code", "")[:60]:
        if len(column.values) > len(course.values) and value_tests.holds_codes(column):
            pairs = {(key(row[column.index]), key(row[course.index])) for row in table.rows[:200]}
            if all(finer != code and finer.startswith(code) for finer, code in pairs):
                course.role, column.role = IGNORE, "course"
                return


def _holds_prefixes(column: Column) -> bool:
    is_repeated = len(column.values) * 2 <= column.values.total()
    return is_repeated and column.mostly(lambda text: text.isalpha() and text.isupper() and len(text) <= 4)


def _names_subject(column: Column) -> bool:
    return column.mostly(lambda text: text[0].isalpha())


def _names_the_course(column: Column, course: Column | None) -> bool:
    """ "Curso" is a programme in Portuguese, and in much of Spanish America the course, which has one code."""
    worded = column.mostly(lambda text: len(text) > 5 and "," not in text and not is_number(text))
    if course is None:
        return worded
    return worded and len(column.values) >= max(0.8 * len(course.values), 2) and course.determines(column)


def _subject_and_number(table: Table) -> None:
    """A prefix such as MATH goes before a course that is only a number."""
    course = table.one("course")
    if course and not course.mostly(lambda text: text[0].isdigit()):
        return

    def is_prefix(column: Column) -> bool:
        if column.concept == "course":
            return column.mostly(lambda text: text.isalpha() and text.isupper() and len(text) <= 4)
        short = column.mostly(lambda text: len(text) <= 4 or (len(text) <= 8 and text.isupper()))
        if column.concept == "subject" and course and course.concept == "catalog":
            return True
        return short or (course is not None and not course.determines(column))

    if take(table, "subject", "subject", "course", "dept", test=is_prefix):
        take(table, "course", "number")


def _class_column(table: Table, column: Column) -> None:
    course = table.one("course")
    name = table.one("name")
    if not course and name and column.mostly(lambda text: len(text) <= 3) and not column.determines(name):
        column.role = "section"
    elif not course:
        named = not value_tests.holds_codes(column) and free(table, "id") and not table.one("name")
        column.role = "name" if named else "course"
    elif column.mostly(lambda text: len(text) > 3 and looks_like_code(text)) and column.determines(course):
        column.role = IGNORE if table.one("reference") else "reference"
    elif column.mostly(lambda text: len(text) <= 4) and not free(table, "section"):
        column.role = "section"
    elif not table.one("name"):
        column.role = "name"


def _identity_without_course(table: Table) -> None:
    name, section = table.one("name"), table.one("section")

    def could_be_codes(column: Column) -> bool:
        if column.mostly(dates.is_dates) or column.mostly(value_tests.is_surely_times):
            return False
        if len(column.values) == 1 and column.values.total() > 3 and column.mostly(is_number):
            return False  # One number in every row is the term's, or the campus's.
        coded = value_tests.holds_codes(column) and column.mostly(lambda text: len(text) > 3 or not is_number(text))
        return coded and not column.mostly(value_tests.is_surely_clock) and (not name or column.determines(name))

    if key := take(
        table,
        "reference",
        "id",
        "number",
        test=lambda column: column.concept == "id" or not name or column.determines(name),
    ):
        if section and not key.determines(section):
            key.role = "course"
    elif section and section.mostly(lambda text: len(text) > 3) and (not name or section.determines(name)):
        section.role = "reference"
    elif not guess(table, "course", could_be_codes, first=True) and not name:
        worded = guess(table, "course", _could_name_classes, first=True)
        if section and not worded:
            section.role = "reference"


def _could_name_classes(column: Column) -> bool:
    is_days = column.mostly(value_tests.is_days) or value_tests.holds_foreign_days(column, timed=False)
    return not (is_days or any(map(column.mostly, (is_number, dates.is_dates, value_tests.is_surely_times))))


def _rooms_and_needs(table: Table) -> None:
    rooms = free(table, "assigned") or free(table, "room_id", "room", "room_number")[:8] or free(table, "location")
    for column in rooms:
        if column.concept == rooms[0].concept:
            column.role = "room"
    if rooms:
        take(table, "building", "building_code", "building", test=lambda column: set(column.values) != {"0", "1"})
    for column in free(table, "lab"):
        column.role = "need"
    for column in free(table, "needs", "room_type", "resources"):
        if column.concept != "resources" or not _holds_labels(column):
            column.role = "needs"
    for column in free(table, ""):
        if value_tests.names_a_need(column.header) and value_tests.holds_flags(column):
            column.role = "need"


def _holds_labels(column: Column) -> bool:
    """In Banner a class's own "attributes" are labels such as "Writing intensive", unlike its "room attributes"."""
    header = fold(column.header)
    return any(word in header for word in _LABEL_HEADERS) and not any(word in header for word in ROOM_WORDS)


def rooms_by_their_names(table: Table, rooms: Codes) -> None:
    """Once the rooms are known, a column that names them needs no heading. Bare numbers could be anything."""

    def names_rooms(column: Column) -> bool:
        return column.mostly(lambda text: not is_number(text) and rooms.find(text))

    headed = table.one("room")
    if headed and not table.one("building") and not headed.mostly(rooms.same):
        guess(table, "building", partial(_completes_rooms, headed, rooms))
    if headed and headed.concept != "chosen" and headed.values and not headed.share(rooms.find):
        # A header may stand over the wrong column, and the rooms may then have passed for the classes' codes.
        tried = [one for one in table.all(IGNORE, "course")[:60] if not one.concept and names_rooms(one)]
        if len(tried) == 1 and not table.one("building"):
            was_course = tried[0].role == "course"
            headed.role, headed.concept = IGNORE, "other"
            tried[0].role, tried[0].guessed_from_values = "room", True
            if was_course:
                _identity_without_course(table)
    code = table.one("course")
    if not table.one("room", "pin") and code and code.guessed_from_values and names_rooms(code):
        code.role = "room"
        _identity_without_course(table)
    if not table.one("room", "pin") and not guess(table, "room", names_rooms):
        _rooms_of_each_meeting(table, rooms)
    unnamed = [] if table.one("room", "pin") else free(table, "")[:60]
    for building, room in pairwise(unnamed):
        if room.index == building.index + 1 and _completes_rooms(room, rooms, building):
            building.role, room.role = "building", "room"
            building.guessed_from_values = room.guessed_from_values = True
            return


def _completes_rooms(numbers: Column, rooms: Codes, buildings: Column) -> bool:
    pairs = set(filter(all, map(itemgetter(buildings.index, numbers.index), numbers.rows[:200])))
    return sum(bool(rooms.same(" ".join(pair))) for pair in pairs) > 0.7 * len(pairs)


def _rooms_of_each_meeting(table: Table, rooms: Codes) -> None:
    """Numbers are rooms too when several different ones are listed, even if they were taken for the students."""

    def names_rooms(column: Column) -> bool:
        listed = [text for text in column.values if len(text) > 2 and rooms.find(text)]
        return len(listed) > 2 and column.mostly(listed.__contains__)

    unnamed = [one for one in table.all(IGNORE, "enrolled")[:60] if not one.concept and len(one.values) < 2000]
    found = list(filter(names_rooms, unnamed))
    if len(found) <= max(len(table.all("schedule", "start")), 1):
        for column in found:
            column.role, column.guessed_from_values = "room", True


def _numbers(table: Table) -> None:
    def halved(role: str) -> Column | None:
        def fits(column: Column) -> bool:
            return value_tests.half_with(role, column.header) is not None and column.mostly(lambda text: "/" in text)

        return take(table, role, "limit", "other", "", test=fits)

    take(table, "enrolled", "enrolled")
    enrolled = halved("enrolled")
    # In a timetable, "capacity" stands beside the room and is the room's.
    if enrolled and table.one("meeting") and table.one("room"):
        take(table, "room_capacity", "capacity")
    take(table, "limit", "limit", test=value_tests.holds_headcounts)  # Not the most credits, if there is a choice.
    take(table, "limit", "limit", "capacity")
    halved("limit")
    # Any number could pass for an enrolment, so one is guessed only where names say nothing.
    if not table.one("enrolled", "limit") and sum(bool(column.concept) for column in table.columns) < 2:
        guess(table, "enrolled", value_tests.holds_headcounts)


def _tell_classes_apart(table: Table) -> None:
    """Rows with one code and different enrolments are different classes if an unused column, like "Lab", says which."""
    size, naming = table.one("enrolled", "limit"), table.all(*CLASS_ID_ROLES, "term")
    if size is None or not table.one("course") or table.one("reference"):
        return

    def sizes_agree(*more: Column) -> bool:
        key_of = itemgetter(*(column.index for column in (*naming, *more)))
        sized = {(key_of(row), row[size.index]) for row in table.rows if row[size.index]}
        keys = [key for key, _size in sized]
        return len(keys) == len(set(keys))

    if not sizes_agree():
        for column in free(table, "shift", "type", "class", "other", "")[:20]:
            few = len(column.values) * 2 <= max(len(table.rows), 8)
            if (
                few
                and column.mostly(lambda text: len(text) <= 20)
                and not value_tests.holds_headcounts(column)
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
        test=lambda column: column.mostly(value_tests.is_term) or column.share(value_tests.is_half_year) == 1,
    )
    if not table.one("term"):
        guess(table, "term", lambda column: len(column.values) > 1 and column.share(value_tests.is_term_name) == 1)
    for column in free(table, "year"):
        if halves and not halves.mostly(value_tests.is_term) and column.mostly(value_tests.is_term):
            column.role = "term"
