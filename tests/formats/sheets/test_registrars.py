"""What registrars' exports and class searches do to their tables."""

import pytest

from allocation.formats.reading import Mapping, read_files
from tests.formats.reading import ROOMS, attempt, outline, read, ready, source


def asked(reading):
    return [question.key for question in reading.open_questions]


@pytest.mark.parametrize(("answer", "students"), [("up", [21, 13, 9]), ("nearest", [20, 13, 9])])
def test_forecasts_are_rounded_as_told(answer, students):
    text = "Course,Enrolled,Schedule\nGEO1,20.3333333,Mon 9:00-10:00\nGEO2,12.5,Tue 9:00-10:00\nGEO3,9.0,Wed 9:00-10:00"
    assert "fractions:Enrolled" in asked(attempt(text))
    assert [one.enrolled for one in read(text, answers={"fractions:Enrolled": answer}).problem.classes] == students


def test_free_seats_below_zero():
    text = "Course,Schedule,avail_max\nGEO1,Mon 9:00-10:00,-2 / 20\nGEO2,Tue 9:00-10:00,5 / 30"
    assert outline(read(text)) == {"GEO1": (22, "mon 09:00-10:00"), "GEO2": (25, "tue 09:00-10:00")}


def test_a_wide_header_over_headings_of_courses():
    names = "CRN,Course,Section,Title,Meeting Pattern,Instructor,Room,Status,Enrollment,Maximum Enrollment"
    rest = ",".join(f"Flag {first}{second}" for first in "QXZ" for second in "QXZJKVWY")
    text = f"""
        ,{names},{rest}
        GEO 101 - Rocks
        ,40011,GEO 101,01,Rocks,MW 9am-10am,Ann Lee,A-1,Active,12,30
        GEO 102 - Maps
        ,40012,GEO 102,01,Maps,F 9am-10am,Bo Ek,A-2,Active,17,30
    """
    assert list(outline(read(text)).values()) == [(12, "mon 09:00-10:00", "wed 09:00-10:00"), (17, "fri 09:00-10:00")]


def test_a_further_meeting_that_has_slipped_left_with_its_days():
    text = """
        Course,Title,Credits,Enrolled,Instructor,Days,Start,End,Room
        GEO101,Rocks,3,20,Ann Lee,M,9:00AM,10:00AM,A-1
        GEO102,Maps,3,21,Bo Ek,T,9:00AM,10:00AM,A-1
        ,,* More Times *,F,1:00PM,2:00PM,A-2,,
        GEO103,Soils,3,22,Cy Oh,W,9:00AM,10:00AM,A-1
    """
    assert "shifted_rows" in asked(attempt(text))
    record = read(text, answers={"shifted_rows": "move", "rows_without_class": "above", "initials": "first"})
    assert outline(record)["GEO102"] == (21, "tue 09:00-10:00", "fri 13:00-14:00")
    assert record.problem.classes[1].instructors == ("Bo Ek",)


def test_a_header_of_two_rows_over_nested_tables():
    page = """<table>
        <tr><td rowspan=2>Course<td rowspan=2>Enrolled<td colspan=2>Fees<td rowspan=2>Schedule</tr>
        <tr><td>Home<td>Abroad</tr>
        <tr><td>GEO1<td>20<td>a<td>b<td><table><tr><td>Mon<td>9:00-10:00<tr><td>Tue<td>11:00-12:00</table></tr>
    </table>"""
    reading = read_files([source("classes.html", page), source("rooms.csv", ROOMS)], Mapping())
    assert outline(ready(reading)) == {"GEO1": (20, "mon 09:00-10:00", "tue 11:00-12:00")}


def test_periods_that_pass_for_remarks_are_not_lost_unasked():
    rows = (f'GEO{n},20,"M-W:{n} LEC A107\nF:{n} TUT B202"' for n in range(3, 7))
    assert asked(attempt("\n".join(["Course,Enrolled,Schedule", *rows]))) == ["no_meetings"]


def test_one_number_in_every_row_is_no_code():
    rows = (f"202510,GEO10{n},{day} 9:00-10:00" for n, day in enumerate(("Mon", "Tue", "Wed", "Thu")))
    record = read("\n".join(["Qq,Zz,Schedule", *rows]), answers={"enrolment": "9"})
    assert list(outline(record)) == ["GEO100", "GEO101", "GEO102", "GEO103"]


def test_numbered_duties_in_a_grid_of_instructors():
    text = """
        Instructor,Monday,,Tuesday,
        ,8:00-9:00,9:00-10:00,8:00-9:00,9:00-10:00
        Ann Lee,1st year Rocks,Gate 2 watch,2nd year Maps,4th year Ice
        Bo Ek,5th year Clay,3rd year Soils,,
    """
    answers = {"grid_labels:classes.csv": "instructors", "enrolment": "9"}
    assert asked(attempt(text, answers=answers)) == ["grid_duties"]
    assert len(read(text, answers=answers | {"grid_duties": "classes"}).problem.classes) == 6
    assert {code[0] for code in outline(read(text, answers=answers | {"grid_duties": "remarks"}))} == set("12345")
