"""The columns that give a department, a course or a kind.

They are picked after all other roles, so they never change what a class is called or what a room has. One that has
another role already serves twice.
"""

from collections.abc import Collection

from allocation.formats.sheets.columns.table import DESCRIBING_ROLES, IGNORE, SERVES_TWICE, Column, Kind, Table
from allocation.formats.sheets.columns.value_tests import is_class_kind
from allocation.formats.sheets.languages.vocabulary import describes, meaning
from allocation.formats.sheets.languages.words import NO_ROOM_NEEDED, fold, known
from allocation.formats.sheets.values import is_flag, is_number

_MODES = known(lambda language: language.teaching_modes) | NO_ROOM_NEEDED
_MOST_KINDS = 100
_BARE_TIMETABLE = {"class", "meeting", "day", "start", "end", "room"}


def describing_roles(table: Table, settled: Collection[Column]) -> None:
    """`settled` holds the columns on which the user has had the last word."""
    candidates = [
        column
        for column in table.columns
        if column not in settled and not column.also and column.role in (IGNORE, *SERVES_TWICE)
    ]
    pickers = {"department": _department, "parent_course": _course, "class_kind": _class_kind, "room_kind": _room_kind}
    for role in DESCRIBING_ROLES.get(table.kind, ()):
        if not table.giving(role) and (column := pickers[role](table, [one for one in candidates if one.values])):
            candidates.remove(column)
            if column.role == IGNORE:
                column.role, column.loose = role, False
                column.guessed_from_values = not describes(column.header, role)
            else:
                column.also = role


def _department(_table: Table, columns: list[Column]) -> Column | None:
    named = [column for column in columns if describes(column.header, "department") and not column.mostly(is_flag)]
    named.sort(key=lambda column: column.mostly(is_number))
    return next(iter(named + [column for column in columns if column.role == "subject"]), None)


def _course(table: Table, columns: list[Column]) -> Column | None:
    """Where classes have only numbers of their own, a column of titles headed "Course" says what they belong to."""
    for column in columns:
        titles = column.role == "name" and meaning(column.header).concept == "course"
        if describes(column.header, "parent_course") or (titles and table.one("reference") and not table.one("course")):
            return column
    return None


def _class_kind(_table: Table, columns: list[Column]) -> Column | None:
    def taught(column: Column) -> float:
        return column.share(is_class_kind)

    def fits(column: Column) -> bool:
        if not describes(column.header, "class_kind"):
            return column.role == IGNORE and taught(column) >= 0.7
        # "Instructional method" may be in person or online, and "tipo de aula" a kind of room.
        doubtful = column.role in ("status", "needs") or column.share(lambda text: fold(text) in _MODES) >= 0.5
        return _holds_kinds(column) and (taught(column) > 0 or not doubtful)

    fitting = [column for column in columns if column.role not in ("name", "subject") and fits(column)]
    return max(
        fitting,
        key=lambda column: (describes(column.header, "class_kind"), taught(column), len(column.values) > 1),
        default=None,
    )


def _room_kind(_table: Table, columns: list[Column]) -> Column | None:
    named = [column for column in columns if describes(column.header, "room_kind") and _holds_kinds(column)]
    single = (column for column in named if column.mostly(lambda text: not any(mark in text for mark in ",;|\n")))
    return min(single, key=lambda column: column.mostly(is_number), default=None)


def _holds_kinds(column: Column) -> bool:
    # T and P are kinds in Portuguese, though T alone could be "true".
    return len(column.values) <= _MOST_KINDS and column.share(is_flag) < 1


def is_our_timetable(table: Table) -> bool:
    headers = set(map(fold, table.headers))
    ours = {"class", "meeting"} <= headers and not headers.isdisjoint({"joined with", "elsewhere"})
    return (ours or headers == _BARE_TIMETABLE) and table.kind == Kind.CLASSES


def our_timetable_roles(table: Table) -> None:
    """Its "course" is not the class's code, as it would be in anyone else's table."""
    roles = {"department": "department", "course": "parent_course", "kind": "class_kind"}
    for column in table.columns:
        role = roles.get(fold(column.header))
        if role and column.concept != "chosen" and not table.giving(role):
            column.concept, column.role = "chosen", role
