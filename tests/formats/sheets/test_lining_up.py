"""Lines and items in a row's cells go together by position, and rows at one time are not one meeting."""

import pytest

from tests.formats.reading import attempt, current_rooms, outline, read


def test_lines_carry_their_own_needs_and_rooms():
    record = read('Class,Students,Days,Time,Needs,Room\nOPT1,9,"MW\nF","9-10\n9-10","-\ncomputers","A-1\nLab 1"')
    assert [set(meeting.needs) for meeting in record.problem.meetings] == [set(), set(), {"computers"}]
    assert current_rooms(record) == ["A-1", "A-1", "Lab 1"]


def test_ticks_and_repeated_times_make_no_cross_product():
    header = "Class,Students,Days,Time,Start,End,Mon,Tue,Wed,Thu,Fri"
    row = 'OPT1,9,"MR\nF","9:00-10:00\n14:00-15:00","9:00\n14:00","10:00\n15:00","M\n",,,"R\n","\nF"'
    assert outline(read(f"{header}\n{row}"))["OPT1"][1:] == ("mon 09:00-10:00", "thu 09:00-10:00", "fri 14:00-15:00")


def test_lines_that_do_not_line_up_are_refused():
    reading = attempt('Class,Students,Days,Time\nOPT1,9,"M\nW\nF","9:00-10:00\n14:00-15:00"')
    assert "different numbers of lines" in reading.errors[0].message


def test_hours_that_touch_are_one_lesson_unless_their_rooms_differ():
    text = 'Class,Students,Schedule,Room\nOPT1,9,"Mon 8:00-9:00, Mon 9:00-10:00, Mon 10:10-11:00",{}'
    assert outline(read(text.format("A-1")))["OPT1"][1:] == ("mon 08:00-10:00", "mon 10:10-11:00")
    assert current_rooms(read(text.format("A-1; A-2; A-2"))) == ["A-1", "A-2", "A-2"]


@pytest.mark.parametrize("rooms_are", ["current", "pins", "ignore"])
def test_a_class_in_two_rooms_at_once_has_two_meetings(rooms_are):
    text = "Class,Students,Schedule,Needs,Room\nOPT1,9,Mon 9-10,,A-1\nOPT1,9,Mon 9-10,computers,Lab 1"
    meetings = read(text, answers={"two_rooms": "each", "room_column": rooms_are}).problem.meetings
    assert [set(meeting.needs) for meeting in meetings] == [set(), {"computers"}]


GROUPS = "Class,Students,Schedule,Room\nOPT1,50,Mon 9-10,A-2\nOPT1,24,Fri 9-10,A-1\nOPT1,21,Fri 9-10,Lab 1"


def test_parallel_groups_keep_their_own_numbers():
    assert outline(read(GROUPS)) == {
        "OPT1": (50, "mon 09:00-10:00"),
        "OPT1 (2)": (24, "fri 09:00-10:00"),
        "OPT1 (3)": (21, "fri 09:00-10:00"),
    }


def test_without_rooms_the_user_says_what_such_rows_are():
    text = "Class,Students,Schedule\nOPT1,24,Fri 9-10\nOPT1,21,Fri 9-10"
    assert [question.key for question in attempt(text).open_questions] == ["parallel_rows"]
    assert outline(read(text, answers={"parallel_rows": "sum"})) == {"OPT1": (45, "fri 09:00-10:00")}


def test_a_row_for_each_period_makes_one_meeting_of_a_lesson():
    hours = [("OPT1", 8), ("OPT1", 9), ("OPT1", 14), ("OPT2", 10), ("OPT2", 11)]
    text = "Class,Students,Day,Time\n" + "".join(f"{code},9,Mon,{hour}:00-{hour}:50\n" for code, hour in hours)
    assert outline(read(text)) == {"OPT1": (9, "mon 08:00-09:50", "mon 14:00-14:50"), "OPT2": (9, "mon 10:00-11:50")}
    assert len(read(text, answers={"periods_in_a_row": "apart"}).problem.meetings) == 5


def test_a_day_that_is_named_twice_has_two_of_the_times():
    record = read("Class,Students,Days,Time\nOPT1,9,Mon Tue Tue,0900/1000 1300/1400 1600/1700")
    assert outline(record)["OPT1"][1:] == ("mon 09:00-10:00", "tue 13:00-14:00", "tue 16:00-17:00")
