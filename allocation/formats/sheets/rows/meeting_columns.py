"""Which columns belong to each of the meetings that a row can hold."""

from collections import defaultdict

from allocation.formats.sheets.columns.table import TIME_ROLES, Column, Table
from allocation.formats.sheets.languages.vocabulary import meaning
from solvers.times import DAYS

_PER_MEETING = (*TIME_ROLES, "room", "building", "pin", "forbidden", "needs")

Columns = dict[str, Column]


def meeting_columns(table: Table) -> tuple[list[Columns], Columns]:
    """Those of each meeting, by role, and those that all share. A role's only unnumbered column serves them all."""
    by_role: dict[str, list[Column]] = defaultdict(list)
    of_days = _columns_by_day(table)
    for column in table.all(*_PER_MEETING):
        if not any(column in own.values() for own in of_days):
            by_role[column.role].append(column)
    numbered: dict[int, dict[str, Column]] = defaultdict(dict)
    shared = {}
    for role, columns in by_role.items():
        if len(columns) == 1 and columns[0].number is None:
            shared[role] = columns[0]
        elif role != "needs" or all(column.number for column in columns):
            by_name = len({column.number or 1 for column in columns}) == len(columns)
            for position, column in enumerate(columns, 1):
                number = (column.number or 1) if by_name else position
                numbered[number][role] = column
    timed = of_days + [numbered[number] for number in sorted(numbered) if numbered[number].keys() & set(TIME_ROLES)]
    if not timed:
        timed = [numbered[min(numbered)] if numbered else {}]
    return timed, shared


def _columns_by_day(table: Table) -> list[dict[str, Column]]:
    """Each day's columns, where days have several: "Mon start" and "Mon end", or "Monday" and a "Room" after it."""
    found: dict[int, dict[str, Column]] = defaultdict(dict)
    several_rooms, day = len(table.all("room")) > 1, None
    for column in table.all(*_PER_MEETING):
        if column.role in DAYS:
            day = DAYS.index(column.role)
        elif (named := meaning(column.header).day) is not None:
            day = named
        elif column.role != "room" or not several_rooms:
            day = None
        if day is not None:
            found[day][column.role] = column
    timed = [own for _day, own in sorted(found.items()) if own.keys() & set(TIME_ROLES)]
    return timed if any(len(own) > 1 for own in timed) else []
