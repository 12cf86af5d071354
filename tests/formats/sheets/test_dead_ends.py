"""Files that cannot be read unaided are read by answering questions, and only those."""

import pytest

from allocation.domain.importing.correcting import Correction, corrected
from allocation.formats.reading import Mapping
from allocation.formats.sheets.columns.mapping import rule_of
from tests.formats.reading import attempt, current_rooms, outline, read, ready

RIGHT = {"GEO1": (21, "mon 08:00-10:00", "wed 08:00-10:00"), "GEO2": (34, "tue 14:00-15:00")}


def answering(text, *rooms, **answers):
    """Gives each answer only once it is asked for, and needs them all. They go by the start of the key."""
    given = {}
    while open_ones := (reading := attempt(text, *rooms, answers=given)).open_questions:
        given |= {one.key: answers.pop(one.key if one.key in answers else one.key.split(":")[0]) for one in open_ones}
    assert not answers
    return reading, given


UNKNOWN = "Qa;Qb;Qc;Qd;Qe;Qf\nGEO1;Rocks;Zig Zag;8;10;21\nGEO2;Maps;Zug;14;15;34"
TOLD = {
    "table": "classes",
    "days_column": "Qc",
    "times_column": "Qd",
    "end_column": "Qe",
    "days:Zig Zag": "Mon Wed",
    "days:Zug": "Tue",
    "size_column": "Qf",
}


def test_a_file_in_no_known_language():
    reading, _given = answering(UNKNOWN, **TOLD)
    assert outline(ready(reading)) == RIGHT
    days = next(one for one in reading.questions if one.key == "days_column:classes.csv")
    assert days.choices["Qc"] == 'Column C, "Qc": "Zig Zag", "Zug"' and "none" in days.choices


def test_a_saved_mapping_needs_no_answers_about_columns_and_a_correction_overrules_them():
    reading, given = answering(UNKNOWN, **TOLD)
    table = reading.tables[0]
    words = {key: answer for key, answer in given.items() if "classes.csv" not in key}
    assert outline(read(UNKNOWN, mapping=Mapping([rule_of(table)], words))) == outline(ready(reading))
    mapping = corrected(Mapping(answers=given), {table: Correction(table.kind, 1, {1: "course"})})
    assert mapping.answers == words and list(outline(read(UNKNOWN, mapping=mapping))) == ["Rocks", "Maps"]


def test_a_column_that_fails_in_its_role():
    text = "Class,Students,Days,Time,Span\nGEO1,21,MW,3 cr/2 h,8-10\nGEO2,34,T,4 cr/1 h,14-15\nGEO3,5,,2 cr/1 h,"
    assert outline(ready(answering(text, times_column="Span")[0])) == RIGHT | {"GEO3": (5,)}


def test_a_question_that_rests_on_a_wrong_guess_has_a_way_out():
    text = "Class,Students,Days,Hours,Span\nGEO1,21,MW,3,8-10\nGEO2,34,T,1,14-15"
    reading, _given = answering(text, slots="misread", days_column="Days", times_column="Span")
    assert outline(ready(reading)) == RIGHT


def test_a_reading_that_is_denied_leads_to_its_columns():
    text = "Class,Students,Days,Start,End,Qx\nGEO1,21,MW,8:00,23:00,10\nGEO2,34,T,14:00,14:05,15"
    reading, _given = answering(text, odd_hours="no", days_column="Days", times_column="Start", end_column="Qx")
    assert outline(ready(reading)) == RIGHT


def test_rooms_without_known_seats():
    rooms = "Room,Qa,Qb\nA-1,55,30\nA-2,80,45"
    reading, _given = answering("Class,Students,Schedule\nGEO1,9,Mon 8-9", rooms, seats_column="Qb")
    assert [room.capacity for room in ready(reading).problem.rooms] == [30, 45]


def test_what_a_cell_means_is_typed_once_and_checked():
    text = "Class,Students,Days,Time\nGEO1,21,MW,8:00-10:00\nGEO2,34,T,14:00\nGEO3,5,F,9:00-10:00\nGEO4,6,F,9:00-10:00"
    assert outline(read(text, answers={"times:T 14:00": "Tue 14:00-15:00"}))["GEO2"] == RIGHT["GEO2"]
    assert outline(read(text, answers={"times:T 14:00": "TBA"}))["GEO2"] == (34,)
    (question,) = attempt(text, answers={"times:T 14:00": "14:00-15:00"}).open_questions
    assert question.detail.startswith("Cannot read")
    assert "GEO2" not in outline(read(text, answers={"bad_rows": "skip"}))


def test_a_spare_column_with_faulty_cells_can_be_left_unused():
    text = "Class,Students,Schedule,Needs lab?\nGEO1,21,MW 8-10,yes\nGEO2,34,T 14-15,ask Ann"
    assert outline(ready(answering(text, faulty="ignore")[0])) == RIGHT


def test_cells_that_have_slipped_sideways():
    text = """
        Class,Title,Instructor,Days,Time,Room,Students
        GEO1,Rocks,MW,8:00-10:00,A-1,21
        GEO2,Maps, old and new,Ann Lee,T,14:00-15:00,A-2,34
        GEO3,Soils,Bo Ek,F,9:00-10:00,A-1,10
        GEO4,Ice,Cy Orr,F,11:00-12:00,A-1,10
        GEO5,Sand,Di Fox,F,12:00-13:00,A-1,10
    """
    record = ready(answering(text, shifted_rows="move")[0])
    assert RIGHT.items() <= outline(record).items() and current_rooms(record)[:3] == ["A-1", "A-1", "A-2"]


@pytest.mark.parametrize(
    "text",
    [
        "Class^Students^Days^Time\nGEO1^21^MW^8:00-10:00\nGEO2^34^T^14:00-15:00",
        "Class,Students,MW time,Tue time\nGEO1,21,8:00-10:00,\nGEO2,34,,14:00-15:00",
        """
        Classes of the autumn, as they now stand
        Class  Title            Days  Time        Students
        GEO1   Rocks, old ones  Mo    0800-1000         21
                                We    0800-1000
        GEO2   Maps             Tu    1400-1500         34
        """,
    ],
)
def test_layouts_that_need_no_question(text):
    assert outline(read(text)) == RIGHT


@pytest.mark.parametrize(
    "text", ["Period,Mon,Tue\n1,GEO11,GEO22\n2,GEO11,", "Day,1,2,3\nMon,GEO11,GEO11,\nTue,GEO22,,"]
)
def test_a_grid_of_numbered_periods(text):
    reading, _given = answering(text, periods="1 08:00-08:50, 2 09:00-09:50, 3 10:00-10:50", enrolment="9")
    assert outline(ready(reading)) == {"GEO11": (9, "mon 08:00-09:50"), "GEO22": (9, "tue 08:00-08:50")}


def test_a_grid_with_a_column_of_rooms_beside_each_hour():
    text = "Day,8:00-9:00,Room,9:00-10:00,Room,10:00-11:00,Room\nMon,GEO11,A-1,GEO22,A-2,,\nTue,,,,,GEO33,A-1"
    record = read(text, answers={"enrolment": "9"})
    assert outline(record)["GEO22"] == (9, "mon 09:00-10:00") and current_rooms(record) == ["A-1", "A-2", "A-1"]


def test_sections_on_different_days_are_not_merged_unasked():
    text = "Class,Qx,Schedule,Limit\nGEO1,A,Mon 8-9,30\nGEO1,B,Mon 10-11,30\nGEO2,A,Wed 8-9,30\nGEO2,B,Thu 8-9,30"
    assert list(outline(ready(answering(text, column="section")[0]))) == ["GEO1-A", "GEO1-B", "GEO2-A", "GEO2-B"]


def test_small_enrolments_do_not_give_way_to_the_limit_unasked():
    text = "Class,Qx,Schedule,Limit\nGEO1,4,Mon 8-9,30\nGEO2,8,Tue 8-9,30\nGEO3,2,Wed 8-9,20"
    assert [one[0] for one in outline(ready(answering(text, students="Qx")[0])).values()] == [4, 8, 2]


def test_a_remark_of_classes_that_never_have_a_room():
    rows = "".join(f"GEO{hour},9,Mon {hour}:00-{hour}:50,A-1,\n" for hour in range(8, 12))
    reading, _given = answering(f"Class,Students,Schedule,Room,Qx\n{rows}GEO1,9,Tue 8-9,,zdalnie", roomless="no_room")
    assert outline(ready(reading))["GEO1"] == (9,)


def test_weeks_as_a_sign_for_each():
    assert outline(read("Class,Students,Schedule,Weeks\nGEO1,9,Mon 8-9,YYYNNYYN")) == {
        "GEO1": (9, "mon 08:00-09:00 w1-3, 6-7")
    }


def test_a_meeting_in_a_remark_is_added():
    text = "Class,Students,Schedule,Notes\nGEO1,21,Mon 8-10,again on Wednesday 8:00-10:00\nGEO2,34,Tue 14-15,"
    assert outline(ready(answering(text, unread_times="no", also="Wed 08:00-10:00")[0])) == RIGHT
    assert len(outline(ready(answering(text, unread_times="no", also="none")[0]))["GEO1"]) == 2


def test_a_column_of_labs_may_hold_their_times():
    assert outline(read("Class,Students,Lecture,Lab\nGEO1,21,Mon 8-10,Wed 8:00-10:00\nGEO2,34,Tue 14-15,")) == RIGHT


def test_one_class_with_two_sizes_on_one_day_is_asked_about():
    text = "Class,Students,Schedule\nGEO1,20,Mon 8-9\nGEO1,25,Mon 11-12\nGEO2,9,Tue 8-9"
    assert [one[0] for one in outline(ready(answering(text, different_sizes="groups")[0])).values()] == [20, 9, 25]


@pytest.mark.parametrize("letters", ["si", "stqix"])
def test_day_letters_of_an_offices_own_making(letters):
    meant = dict(zip("stqix", ("mon", "tue", "wed", "thu", "fri"), strict=True))
    rows = "".join(f"GEO{at},9,{letter},8:00-9:00\n" for at, letter in enumerate(letters * 4))
    told = {f"letter:{letter}": meant[letter] for letter in letters}
    reading, _given = answering(f"Class,Students,Day,Time\n{rows}", own_letters="no", **told)
    assert [one[1][:3] for one in outline(ready(reading)).values()] == [meant[letter] for letter in letters * 4]


def test_a_code_is_not_taken_for_times():
    assert list(outline(read("Class,Students,Schedule\nPM10A-01,9,Mon 8-9"))) == ["PM10A-01"]


def test_a_grid_of_starts_with_a_break_and_a_column_beside_it():
    text = """
        ,Monday,,,,Tuesday,,,,Contact
        Room,8:00,9:00,10:30,11:30,8:00,9:00,10:30,11:30,
        A-1,GEO11,GEO22,GEO33,GEO44,,,,,the porter
        A-2,,,,,GEO55,GEO66,GEO77,GEO88,the library
    """
    reading, _given = answering(text, grid_gaps="usual", enrolment="9")
    assert outline(ready(reading))["GEO22"] == (9, "mon 09:00-10:00") and len(reading.left_out) == 2


def test_duties_in_a_grid_of_instructors():
    text = """
        Instructor,Monday,,Tuesday,
        ,8:00-9:00,9:00-10:00,8:00-9:00,9:00-10:00
        Ann Lee,1st year Rocks,Staff meeting,2nd year Maps,
        Bo Ek,Yard duty,3rd year Soils,,
    """
    record = read(text, answers={"grid_remarks": "remarks", "grid_labels:classes.csv": "instructors", "enrolment": "9"})
    assert sorted(outline(record)) == ["1st year Rocks", "2nd year Maps", "3rd year Soils"]
