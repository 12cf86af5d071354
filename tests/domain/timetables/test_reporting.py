"""The reports' figures, on terms small enough to work out by hand."""

from datetime import date

import pytest

from allocation.domain.data.snapshot import Snapshot
from allocation.domain.reporting.collection import REPORTS, all_tables
from allocation.domain.reporting.study import Study
from allocation.domain.reporting.table import percent, tenths
from allocation.domain.reporting.targets import Pattern, Targets
from allocation.domain.timetables.timetable import Timetable
from allocation.formats.calendar import Calendar, Holiday
from allocation.formats.closures import RoomClosure
from allocation.formats.records import SlotGrid, TermRecord
from solvers.problem import Class, Meeting, Member, Problem, Room, join_classes
from solvers.times import WeeklyTime

TEN_WEEKS = Calendar(date(2027, 3, 1), date(2027, 5, 7))
GRID = SlotGrid((0, 1, 2, 3, 4), tuple((60 * hour, 60 * hour + 60) for hour in range(8, 18)))
FIRST_HALF, SECOND_HALF = range(1, 6), range(6, 11)


def at(day, start, end, weeks=None, **more):
    return Meeting(WeeklyTime(day, round(60 * start), round(60 * end), weeks and frozenset(weeks)), **more)


def study(rooms, placed, targets=None, calendar=TEN_WEEKS, closures=()):
    """`placed` has each class with its room."""
    problem = Problem(tuple(rooms), tuple(klass for klass, _room in placed))
    assignment = tuple(problem.room_index.get(room, -1) for klass, room in placed for _ in klass.meetings)
    keys = (tuple(range(len(things))) for things in (rooms, placed, assignment))
    snapshot = Snapshot(TermRecord(problem, calendar, GRID, closures=closures), *keys)
    return Study(Timetable(snapshot, assignment), targets or Targets())


def figures(measured, name, *keys):
    table = REPORTS[name].make(measured)
    rows = [*table.rows, table.total] if table.total else table.rows
    return [tuple(row.get(key) for key in keys) for row in rows]


def test_a_half_term_class_counts_half():
    placed = [
        (Class("ALL", 30, (at(0, 8, 10),)), "A"),
        (Class("EARLY", 10, (at(1, 8, 12, FIRST_HALF),)), "A"),
        (Class("LATE", 20, (at(1, 8, 10, SECOND_HALF),)), "A"),
    ]
    measured = study([Room("A", 40)], placed)
    # 2 + 2 + 1 hours, and 60 + 20 + 20 student hours: of 200 in use, and of 40 seats x 40 hours x 60%.
    assert figures(measured, "rooms", "hours", "busiest_week", "fill", "of_target")[0] == (5, 6, 50, 10.4)
    undated = REPORTS["rooms"].make(study([Room("A", 40)], placed, calendar=Calendar()))
    assert (undated.rows[0]["hours"], "end with week 10" in " ".join(undated.notes)) == (5, True)


def test_a_class_that_lists_every_week_but_the_break_counts_whole():
    calendar = Calendar(
        TEN_WEEKS.starts_on, TEN_WEEKS.ends_on, holidays=(Holiday(date(2027, 3, 8), date(2027, 3, 21)),)
    )
    placed = [(Class("X", 5, (at(0, 8, 18, [1, *range(4, 11)]), at(1, 8, 18, [2, 3]))), "A")]
    assert figures(study([Room("A", 10)], placed, calendar=calendar), "rooms", "hours")[0] == (10,)


def test_a_combined_room_counts_in_its_parts_and_its_students_once():
    rooms = [Room("A", 30, "Main"), Room("B", 10, "Main"), Room("AB", 50, "Main", parts=("A", "B"))]
    placed = [(Class("BIG", 40, (at(0, 8, 10),)), "AB"), (Class("SMALL", 5, (at(1, 8, 9),)), "B")]
    measured = study(rooms, placed)
    assert figures(measured, "rooms", "room", "hours", "fill", "target_hours")[:3] == [
        ("A", 2, 80, 40),
        ("AB", 2, 80, None),
        ("B", 3, round(100 * (20 + 5) / (25 + 10), 1), 40),
    ]
    assert figures(measured, "buildings", "rooms", "seats", "hours", "fill")[0] == (2, 40, 2.5, round(8500 / 110, 1))
    assert figures(measured, "departments", "classes", "hours", "student_hours")[-1] == (2, 5, 85)


def test_a_double_booking_takes_its_hours_once_and_both_classes_seats():
    placed = [(Class("X", 10, (at(0, 8, 10),)), "A"), (Class("Y", 20, (at(0, 9, 11),)), "A")]
    assert figures(study([Room("A", 40)], placed), "rooms", "hours", "fill")[0] == (3, 50)


def test_closed_hours_lower_the_target_in_proportion():
    friday, evening = WeeklyTime(4, 0, 1440), WeeklyTime(0, 1140, 1320)
    rooms = [Room("A", 10, unavailable=(friday, evening)), Room("B", 10, unavailable=(friday,)), Room("C", 10)]
    closures = (
        RoomClosure("B", date(2027, 4, 5), date(2027, 6, 1)),
        RoomClosure("C", date(2027, 1, 1), date(2028, 1, 1)),
    )
    measured = study(rooms, [], closures=closures)
    rows = figures(measured, "rooms", "closed_hours", "target_hours", "of_target")
    assert rows[:3] == [(10, 32, 0), (30, 16, 0), (50, 0, None)]
    assert figures(measured, "buildings", "target_hours", "rooms_on_target")[-1] == (16, 0)


def test_rooms_are_judged_on_both_targets_and_banded_by_size():
    rooms = [Room("A", 20), Room("B", 21), Room("C", 30), Room("D", 201), Room("E", 0)]
    placed = [(Class(room, 18, (at(0, 8, end),)), room) for room, end in (("A", 12), ("B", 11), ("C", 12), ("E", 9))]
    assert figures(study(rooms, placed, Targets(4, 70)), "sizes", "size", "rooms", "rooms_on_target", "fill") == [
        ("", 1, 0, None),
        ("1 to 20", 1, 1, 90),
        ("21 to 30", 2, 0, round(100 * 18 * 7 / (21 * 3 + 30 * 4), 1)),
        ("201+", 1, 0, None),
        ("All rooms", 5, 1, round(100 * 18 * 11 / (80 + 63 + 120), 1)),
    ]


def test_joined_classes_share_their_hours_and_count_for_each_department():
    joined = join_classes([Member("ART", 15, department="Art"), Member("HIS", 5, department="History")], [at(0, 9, 13)])
    measured = study([Room("A", 40)], [(joined, "A"), (Class("ART2", 40, (at(1, 16, 17),), department="Art"), "A")])
    assert figures(measured, "departments", "classes", "hours", "share", "student_hours") == [
        (2, 4, 80, 100),
        (1, 1, 20, 20),
        (2, 5, 100, 120),
    ]
    assert figures(measured, "prime-time", "classes", "prime_share") == [(2, 50), (1, 100), (2, 50)]


def test_what_is_not_counted_is_said():
    placed = [
        (Class("UNKNOWN", 0, (at(0, 8, 9),)), ""),
        (Class("AWAY", 9, (at(0, 8, 9, elsewhere="Gym"),)), ""),
        (Class("UNPLACED", 9, (at(0, 8, 11, FIRST_HALF),)), ""),
    ]
    tables = all_tables(study([Room("A", 10)], placed))
    assert (tables["rooms"].total["hours"], tables["rooms"].total["fill"]) == (0, None)
    assert tables["rooms"].notes[1:] == [
        "Left out: 1 meeting without a room (hours a week: 1.5).",
        "Left out: 1 class with no students, or none known yet.",
        "Left out: 1 meeting held elsewhere.",
    ]
    assert tables["prime-time"].total["classes"] == 1


def test_an_empty_term_has_every_table():
    assert [name for name, table in all_tables(study([], [])).items() if table.rows] == ["hours"]


@pytest.mark.parametrize(
    ("meetings", "count"),
    [
        ([at(0, 14, 16)], 1),
        ([at(0, 14, 17)], 0),
        ([at(5, 10, 12)], 0),
        ([at(0, 10, 11), at(1, 18, 22, [1, 2])], 1),
    ],
)
def test_prime_time_is_half_of_a_classs_hours(meetings, count):
    assert figures(study([], [(Class("X", 5, tuple(meetings)), "")]), "prime-time", "prime")[-1] == (count,)


def test_the_standard_is_the_offices_list_or_the_slots_or_the_commonest_times():
    def off(meetings, patterns=()):
        placed = [(Class(f"C{number}", 5, tuple(own)), "") for number, own in enumerate(meetings)]
        return figures(study([], placed, Targets(patterns=patterns)), "off-pattern", "class", "days")

    on_slots, long = [at(0, 8, 10)], [at(1, 10, 11.25), at(3, 10, 11.25)]
    assert off([*[on_slots] * 9, [at(5, 8, 10)], long]) == [("C9", [5]), ("C10", [1, 3])]
    assert off([long, long, long, on_slots]) == [("C3", [0])]
    listed = (Pattern((0, 2, 4), 480, 600), Pattern((1,), 600, 675))
    assert off([on_slots, long], listed) == [("C1", [3])]


def test_who_is_in_two_places_at_once():
    def taught(code, who, *meetings, students=5):
        return Class(code, students, meetings, instructors=(who,))

    placed = [
        (taught("A", "Twice", at(0, 8, 10), at(2, 8, 10)), "R1"),
        (taught("B", "Twice", at(0, 9, 11), at(2, 9, 11)), "R2"),
        (taught("C", "Back to back", at(1, 8, 9)), "R1"),
        (taught("D", "Back to back", at(1, 9, 10)), "R2"),
        (taught("E", "By turns", at(3, 8, 9, FIRST_HALF)), "R1"),
        (taught("F", "By turns", at(3, 8, 9, SECOND_HALF)), "R2"),
        (taught("G", "One room", at(4, 8, 9)), "R1"),
        (taught("H", "One room", at(4, 8, 9)), "R1"),
        (taught("I", "Briefly", at(4, 10, 12, FIRST_HALF, elsewhere="Gym")), ""),
        (taught("J", "Briefly", at(4, 10, 11, range(5, 9))), ""),
        (taught("K", "Twice", at(0, 8, 9), students=0), ""),
    ]
    measured = study([Room("R1", 9), Room("R2", 9)], placed)
    assert figures(measured, "instructor-clashes", "instructor", "days", "start", "end", "weeks", "classes") == [
        ("Briefly", [4], 600, 660, "week 5: 2 Apr", ["I (Gym)", "J (No room)"]),
        ("Twice", [0, 2], 540, 600, "", ["A (R1)", "B (R2)"]),
    ]
    assert REPORTS["profile-clashes"].make(measured).notes == ["No class has a profile, so nothing was checked."]


def test_a_profile_chooses_among_sections_but_their_instructor_cannot():
    def section(code, kind, day):
        return Class(code, 5, (at(day, 8, 9),), "", ("Year 1",), ("Instructor",), course="CHEM", kind=kind), ""

    measured = study([], [section("1", "lab", 0), section("2", "lab", 0), section("3", "lab", 1), section("4", "", 1)])
    assert figures(measured, "profile-clashes", "days") == [([1],)]
    assert figures(measured, "instructor-clashes", "days") == [([0],), ([1],)]


def test_halves_are_rounded_up_as_in_a_spreadsheet():
    assert [tenths(hours) for hours in (18.25, 968.25, 1.15, 18.249)] == [18.3, 968.3, 1.2, 18.2]
    assert percent(5, 16) == 31.3
