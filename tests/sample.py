"""A term small enough to reason about, with one of everything."""

import datetime

import numpy as np

from allocation import models
from allocation.domain.data.extraction import extract
from allocation.domain.data.saving import fill_term
from allocation.domain.data.terms import create_term
from allocation.domain.timetables.allocations import create_allocation
from allocation.domain.timetables.timetable import timetable_of
from allocation.formats.records import Calendar, TermRecord
from solvers.problem import Class, Meeting, Problem, Profile, Room
from solvers.times import WeeklyTime

LAB = frozenset({"lab"})
MON_8, WED_8, MON_9 = WeeklyTime(0, 490, 590), WeeklyTime(2, 490, 590), WeeklyTime(0, 540, 660)
TUE_14, FRI_14 = WeeklyTime(1, 860, 960), WeeklyTime(4, 840, 1080)
ODD, EVEN = frozenset({1, 3, 5}), frozenset({2, 4, 6})
CALENDAR = Calendar(datetime.date(2027, 3, 3), datetime.date(2027, 4, 9), "America/Sao_Paulo")

PROBLEM = Problem(
    name="Sample",
    rooms=(
        Room("Hall", 100, "North", unavailable=(FRI_14,)),
        Room("N1", 40, "North"),
        Room("N2", 20, "North", keep_empty=True),
        Room("L1", 25, "South", LAB, LAB),
        Room("L2", 25, "South", LAB, LAB),
        Room("L1/L2", 50, "South", LAB, LAB, parts=("L1", "L2")),
        Room("S1", 45, "South"),
    ),
    distances=np.array([[0 if i == j else 1 if (i < 3) == (j < 3) else 5 for j in range(7)] for i in range(7)], float),
    profiles=(Profile("Year 1", {"S1": 2}), Profile("Year 2")),
    classes=(
        Class("CALC", 38, (Meeting(MON_8), Meeting(WED_8)), "Cálculo", ("Year 1",), ("Instructor 1",)),
        Class("PHYS", 30, (Meeting(MON_9),), "Physics", ("Year 2",), ("Instructor 2",)),
        Class("PROG", 45, (Meeting(TUE_14, LAB),), "Programming", ("Year 1",)),
        Class("CHEM", 20, (Meeting(WED_8, LAB, forbidden_rooms=frozenset({"L2"})),), "Chemistry", ("Year 2",)),
        Class("ODD", 15, (Meeting(WeeklyTime(3, 600, 700, ODD)),), "Seminar A"),
        Class("EVEN", 18, (Meeting(WeeklyTime(3, 600, 700, EVEN)),), "Seminar B"),
        Class("SAT", 22, (Meeting(WeeklyTime(5, 420, 600)),), "Workshop"),
        Class("THESIS", 0, (Meeting(FRI_14),), "Thesis"),
    ),
)
ROOMS = {
    "CALC": ["N1", "N1"],
    "PHYS": ["S1"],
    "PROG": ["L1/L2"],
    "CHEM": ["L1"],
    "ODD": ["N1"],
    "EVEN": ["N1"],
    "SAT": ["N1"],
}


def store(problem, *, by, calendar=CALENDAR):
    term = create_term(problem.name or "Term", by=by)
    fill_term(term, TermRecord(problem, calendar))
    return term


def allocate(term, rooms, *, by, name="Draft"):
    """`rooms` gives each class's rooms by code, in the order of its meetings."""
    snapshot = extract(term)
    problem = snapshot.problem
    assignment = [
        problem.room_index.get(room, -1)
        for klass in problem.classes
        for room in rooms.get(klass.id, [""] * len(klass.meetings))
    ]
    return create_allocation(term, name, snapshot.by_key(assignment), by=by, origin=models.Allocation.Origin.SOLVED)


def meeting(term, code, number=1):
    return models.Meeting.objects.filter(course_class__term=term, course_class__code=code)[number - 1]


def room(term, code):
    return term.room_set.get(code=code)


def rooms_of(allocation):
    """The inverse of `allocate`, for classes with students."""
    timetable = timetable_of(allocation)
    problem = timetable.problem
    return {
        klass.id: [found.id if (found := timetable.room_of(index)) else "" for index in meetings]
        for klass, meetings in zip(problem.classes, problem.meetings_of, strict=True)
        if klass.enrolled
    }


def current(allocation):
    allocation.refresh_from_db(fields=["version"])
    return allocation.version
