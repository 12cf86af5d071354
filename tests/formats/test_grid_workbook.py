import io

import openpyxl

from allocation.formats.grid_workbook import write_grid_workbook
from solvers.problem import Class, Meeting, Problem, Room
from solvers.times import PAPER_SLOTS, WeeklyTime


def workbook(rooms, *times):
    problem = Problem(tuple(Room(name, 30) for name in rooms), (Class("M1", 9, tuple(map(Meeting, times)), "Algebra"),))
    everything = {"meetings": range(len(times)), "rooms": range(len(rooms)), "days": range(5), "slots": PAPER_SLOTS}
    return openpyxl.load_workbook(io.BytesIO(write_grid_workbook(problem, [0] * len(times), **everything)))


def test_a_meeting_spans_the_slots_that_it_touches():
    book = workbook(["A"], WeeklyTime(1, 490, 590))
    assert [cell.value for cell in book["Timetable"][2]][:6] == ["M1", 1, "tue", "08:10", "09:50", "A"]
    assert book["A"]["C3"].value == "08:10–09:50\nM1 Algebra"
    assert [str(cells) for cells in book["A"].merged_cells.ranges] == ["C3:C5"]


def test_a_meeting_between_slots_or_on_a_weekend_is_not_lost():
    sheet = workbook(["A"], WeeklyTime(5, 735, 795))["A"]
    assert (sheet["G2"].value, sheet["A8"].value, sheet["G8"].value) == (
        "Saturday",
        "12:15–13:15",
        "12:15–13:15\nM1 Algebra",
    )


def test_every_room_gets_a_sheet_whatever_its_name():
    names = ["1/2", "1:2", "History", "timetable", "x" * 40, "x" * 41]
    assert workbook(names).sheetnames == [
        "Timetable",
        "1_2",
        "1_2 2",
        "History 2",
        "timetable 2",
        "x" * 25,
        "x" * 25 + " 2",
    ]
