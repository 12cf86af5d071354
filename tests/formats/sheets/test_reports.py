"""Reports that spread each class over several lines."""

import random

import pytest

from allocation.formats.errors import BadInput
from allocation.formats.reading import Mapping
from allocation.formats.sheets.columns.mapping import rule_of
from allocation.formats.write_back.writing import Files, write_back
from tests.formats.reading import attempt, current_rooms, messages, outline, read

MEETING_TIMES = "<tr><th>Type<th>Time<th>Days<th>Where<th>Schedule Type<th>Instructors"


def listed(title, *meetings):
    rows = "".join(
        f"<tr><td>Class<td>{hours}<td>{days}<td>{room}<td>Lecture<td>Ana Lima" for days, hours, room in meetings
    )
    table = f"<table><caption>Scheduled Meeting Times</caption>{MEETING_TIMES}{rows}</table>" * bool(meetings)
    return f"<tr><th>{title}<tr><td>Levels: Undergraduate<br>3.000 Credits<br>{table}"


def test_a_heading_and_a_table_for_each_class():
    page = "".join(
        (
            "<html><h1>Class Schedule Listing</h1><table>",
            listed("Rocks - Old and New - 40011 - GEO 101 - 001", ("MW", "8:00 am - 8:50 am", "A-1")),
            listed("Thesis - 40012 - GEO 499 - 001"),
            listed(
                "Maps - 40013 - GEO 210 - A", ("T", "1:00 pm - 2:15 pm", "A-2"), ("F", "9:00 am - 11:00 am", "Lab 1")
            ),
            "</table></html>",
        )
    )
    record = read(page, answers={"enrolment": "9"})
    assert outline(record) == {
        "GEO 101-001": (9, "mon 08:00-08:50", "wed 08:00-08:50"),
        "GEO 499-001": (9,),
        "GEO 210-A": (9, "tue 13:00-14:15", "fri 09:00-11:00"),
    }
    assert current_rooms(record) == ["A-1", "A-1", "A-2", "Lab 1"]
    assert (record.problem.classes[0].name, record.problem.classes[0].reference) == ("Rocks - Old and New", "40011")


TWO_LINES = """
    Course,Sec,Title,Enrolled
    ,Days,Time,Room
    GEO 101,1,Rocks,21
    ,M,8:00-9:00,A-1
    GEO 210,1,Maps,12
    ,Tu,13:00-14:00,A-2
    ,F,9:00-11:00,A-2
"""
REPORTS = {
    "two headers": TWO_LINES,
    "no header for the times": TWO_LINES.replace("    ,Days,Time,Room\n", ""),
    "headings of several cells": """
        Section,Days,Time,Room,Enrolled
        GEO 101,Rocks,3 units
        1,M,8:00-9:00,A-1,21
        GEO 210,Maps,4 units
        1,Tu,13:00-14:00,A-2,12
        1,F,9:00-11:00,A-2,12
    """,
    "labels in a line": """
        Course,Sec,Title,Enrolled
        GEO 101,1,Rocks,21
        ,Days: Mon Time: 8:00-9:00 Room: A-1
        ,Bring: a hammer
        GEO 210,1,Maps,12
        ,Days: Tue Time: 13:00-14:00 Room: A-2
        ,Days: Fri Time: 9:00-11:00 Room: A-2
    """,
    "a line for each label": """
        Course:,GEO 101-1
        Days:,M
        Time:,8:00-9:00
        Room:,A-1
        Enrolled:,21

        Course:,GEO 210-1
        Days:,Tu
        Time:,13:00-14:00
        Room:,A-2
        Days:,F
        Time:,9:00-11:00
        Room:,A-2
        Enrolled:,12
    """,
}
RIGHT = {"GEO 101-1": (21, "mon 08:00-09:00"), "GEO 210-1": (12, "tue 13:00-14:00", "fri 09:00-11:00")}


@pytest.mark.parametrize("layout", REPORTS)
def test_a_class_over_several_lines(layout):
    record = read(REPORTS[layout])
    assert outline(record) == RIGHT and current_rooms(record) == ["A-1", "A-2", "A-2"]
    saved = Mapping([rule_of(table) for table in attempt(REPORTS[layout]).tables])
    assert outline(read(REPORTS[layout], mapping=saved)) == RIGHT


def test_messages_name_the_reports_own_row():
    assert messages(attempt(TWO_LINES.replace("9:00-11:00", "9:00-8:00")).errors)[0].startswith("classes.csv, row 7")


def test_rooms_are_not_written_into_a_report():
    reading = attempt(TWO_LINES)
    record = reading.record()
    with pytest.raises(BadInput, match="only into a list"):
        write_back(Files([], Mapping()), reading, record, record.current)


def test_lists_side_by_side():
    text = """
        Course,Students,Schedule,,Course,Students,Schedule
        GEO 101-1,21,Mon 8:00-9:00,,GEO 210-1,12,Tue 13:00-14:00
        ,,,,GEO 210-1,12,Fri 9:00-11:00
    """
    assert outline(read(text)) == RIGHT


def test_a_list_under_a_title_with_a_code_stays_a_list():
    reading = attempt("SCI 101\nClass,Students,Schedule\nRocks,21,Mon 8:00-9:00\nMaps,12,Tue 8:00-9:00")
    assert list(outline(reading.record())) == ["Rocks", "Maps"]


def test_shuffled_lines_never_crash():
    chance = random.Random(1)
    lines = [line.strip() for text in REPORTS.values() for line in text.splitlines()] + [":", "Time:", ",,:,"]
    for _round in range(60):
        reading = attempt("\n".join(chance.choices(lines, k=chance.randint(2, 12))))
        assert reading.errors or reading.tables
