"""The allocation file: one row per meeting with its room."""

from collections.abc import Iterable

from allocation.formats.allocation_file import read_allocation
from allocation.formats.cells import Cell, join_list, write_csv
from solvers.problem import NO_ROOM, Assignment, Problem
from solvers.times import DAYS, clock, week_ranges

__all__ = ["HEADER", "read_allocation", "timetable_rows", "write_timetable"]

HEADER = (
    *("class", "meeting", "day", "start", "end", "room"),
    *("name", "enrolled", "capacity", "building", "profiles", "instructors", "weeks", "needs", "pinned", "joined_with"),
    *("department", "course", "kind", "elsewhere", "reference", "joined_references"),
)


def timetable_rows(
    problem: Problem, assignment: Assignment, *, meetings: Iterable[int] | None = None
) -> tuple[tuple[str, ...], list[tuple[Cell, ...]]]:
    """The header, and a row for each of `meetings` (by default all). Text is not yet guarded against formulas."""
    chosen = range(len(problem.meetings)) if meetings is None else meetings
    return HEADER, [_row(problem, index, assignment[index]) for index in chosen]


def _row(problem: Problem, index: int, placed_in: int) -> tuple[Cell, ...]:
    klass, meeting = problem.owner(index), problem.meetings[index]
    room, time = None if placed_in == NO_ROOM else problem.rooms[placed_in], meeting.time
    others = [member.reference for member in klass.members[1:]]
    return (
        klass.id,
        problem.number(index),
        DAYS[time.day],
        clock(time.start),
        clock(time.end),
        room.id if room else "",
        klass.name,
        klass.enrolled,
        room.capacity if room else None,
        room.building if room else "",
        join_list(klass.profiles),
        join_list(klass.instructors),
        week_ranges(time.weeks or ()),
        join_list(sorted(meeting.needs)),
        "yes" if room and meeting.pinned_room == room.id else "",
        join_list(member.id for member in klass.members[1:]),
        klass.department,
        klass.course,
        klass.kind,
        meeting.elsewhere,
        klass.reference,
        join_list(others) if any(others) else "",
    )


def write_timetable(
    problem: Problem, assignment: Assignment, *, meetings: Iterable[int] | None = None, separator: str = ","
) -> bytes:
    header, rows = timetable_rows(problem, assignment, meetings=meetings)
    return write_csv([header, *rows], separator)
