"""Wide exports, in which many columns have names like those that matter."""

import pytest

from tests.formats.reading import attempt, current_rooms, outline, read

FIRST = {"GEO1": (21, "mon 08:00-09:00")}


def waiting(*files, **options):
    return [question.key for question in attempt(*files, **options).open_questions]


def test_headers_that_start_with_their_tables_name():
    record = read("""
        COURSE,MIN_ENROLL,ENROLLED,MTX_START_TIME,MTX_END_TIME,MTX_MONDAY,MTX_TUESDAY,MTX_ROOM,MTX_START_DATE,MTX_END_DATE
        GEO1,5,21,8:00AM,9:00AM,Y,-,A-1,Mar  3 2025,May  9 2025
    """)
    assert (outline(record), current_rooms(record), str(record.calendar.ends_on)) == (FIRST, ["A-1"], "2025-05-09")


def test_codes_for_times_beside_the_times():
    text = "Class,Students,Start,End,Mtg Start,Mtg End,Pat,Days\nGEO1,21,0,1,8:00AM,9:00AM,3D3U,M"
    assert outline(read(text)) == FIRST


def test_the_limit_that_stands_in_for_enrolments_is_checked_too():
    text = "Class,Max Units,Limit,Enrolled,Schedule\nGEO1,4,21,0,Mon 8-9"
    assert outline(read(text)) == FIRST
    assert waiting(text.replace("Max Units", "Expected").replace(",4,", ",30,")) == ["students:Expected"]


def test_a_status_that_may_cancel_is_not_assumed():
    text = "Class,Students,Schedule,Status\nGEO1,21,Mon 8-9,A\nGEO2,9,Tue 8-9,A\nGEO3,9,Wed 8-9,C"
    assert waiting(text) == ["status:C"]
    assert waiting(text.replace(",C", ",Zrušeno")) == ["status:Zrušeno"]
    assert waiting(text.replace(",A", ",O")) == []


def test_a_code_with_many_titles():
    rows = (
        f"{who}{n},{who} studies {part},9,Mon {8 + part}:00-{9 + part}:00"
        for n, who in enumerate("XYZ")
        for part in (1, 2)
    )
    text = "Code,Title,Students,Schedule\n" + "\n".join(rows)
    assert waiting(text) == ["class_code"]
    assert [len(outline(read(text, answers={"class_code": one}))) for one in ("code", "title")] == [3, 6]


def test_classes_with_times_that_come_to_no_meeting():
    text = "Class,Students,Schedule,Exam\n" + "".join(f"GEO{n},9,,Mon 8:00-9:00\n" for n in range(3))
    assert waiting(text) == ["no_meetings"]


def test_no_header_and_starts_on_the_hour():
    text = "GEO101,Rocks and soils,MW,8,8:50,21,30\nGEO102,Maps and charts,TR,9:30,10:45,12,25"
    assert "students" in waiting(text)
    assert outline(read(text, answers={"students": "F"}))["GEO101"] == (21, "mon 08:00-08:50", "wed 08:00-08:50")


def test_rooms_listed_by_day_and_hour():
    rooms = "MON 8AM: A-1; MON 2PM: A-2; WED: Lab 1"
    text = "Class,Students,Schedule,Room\n" + "".join(
        f"GEO1,9,{time},{rooms}\n" for time in ("Mon 8:00-9:00", "Mon 14:00-15:00", "Wed 8:00-9:00")
    )
    assert current_rooms(read(text)) == ["A-1", "A-2", "Lab 1"]


def test_free_seats_are_no_students():
    assert waiting("Class,Open Seats,Schedule\nGEO1,3,Mon 8-9") == ["enrolment"]
    assert outline(read("Class,Enrolment,Schedule\nGEO1,21 of 30,Mon 8-9")) == FIRST


def test_rows_for_exams():
    text = "Class,Type,Students,Schedule\nGEO1,Lecture,21,Mon 8-9\nGEO1,Final Exam,21,Fri 14-17"
    assert waiting(text) == ["exams"]
    assert outline(read(text, answers={"exams": "no_room"})) == FIRST


def test_rooms_are_not_taken_for_codes():
    record = read("Vak,Dag,Tijd,Zaal\nOptica,Mon,8:00-9:00,A-1\nLogica,Tue,8:00-9:00,A-2", answers={"enrolment": "9"})
    assert (list(outline(record)), current_rooms(record)) == (["Optica", "Logica"], ["A-1", "A-2"])


def test_a_building_that_is_online():
    text = "Class,Students,Schedule,Building,Room\nGEO1,21,Mon 8-9,,A-1\nGEO2,9,Mon 8-9,ONLINE,"
    assert outline(read(text)) == FIRST | {"GEO2": (9,)}


@pytest.mark.parametrize(
    ("columns", "cells"),
    [("Days,Time", "MW F,8:00 am-9:00 am 1:00 pm-2:00 pm"), ("Days,Start,End", '"MW, F","8:00, 13:00","9:00, 14:00"')],
)
def test_lists_of_days_and_times_go_together(columns, cells):
    found = outline(read(f"Class,Students,{columns}\nGEO1,21,{cells}"))
    assert found == {"GEO1": (21, "mon 08:00-09:00", "wed 08:00-09:00", "fri 13:00-14:00")}


def test_a_listed_s_that_opens_the_week_is_not_taken_for_saturday():
    assert [
        key.partition(":")[0] for key in waiting('Class,Students,Days,Time\nGEO1,9,"S, T, R",8-9\nGEO2,9,"M, W",8-9')
    ] == ["day_letters"]


def test_courses_in_headings_over_their_sections():
    text = "Sec,Students,Schedule,Room\nGEO 101 Rocks and soils\n01,9,Mon 8-9\nGEO 102 Older maps\n01,9,Mon 8-9"
    assert list(outline(read(text))) == ["GEO 101-01", "GEO 102-01"]


def test_rows_at_one_time_with_different_instructors():
    text = "Class,Students,Schedule,Instructor\nGEO1,21,Mon 8-9,Lima\nGEO1,21,Mon 8-9,Vaz"
    assert waiting(text) == ["parallel_instructors"]
    assert outline(read(text, answers={"parallel_instructors": "together"})) == FIRST
    classes = read(text, answers={"parallel_instructors": "groups"}).problem.classes
    assert [(one.id, one.instructors) for one in classes] == [("GEO1", ("Lima",)), ("GEO1 (2)", ("Vaz",))]


def test_an_exam_in_a_rows_second_set_of_columns():
    text = "Class,Students,Type,Days,Time,Type 2,Days 2,Time 2\nGEO1,21,Lecture,M,8:00-9:00,EXAM,T,14:00-17:00"
    assert outline(read(text, answers={"exams": "no_room"})) == FIRST


@pytest.mark.parametrize(("answer", "time"), [("hours", "mon 08:00-09:30"), ("minutes", "mon 08:00-09:50")])
def test_decimal_times(answer, time):
    text = "Class,Students,Day,Start,End\nGEO1,21 (40),Mon,8,9.5"
    assert waiting(text) == ["decimal_times"]
    assert outline(read(text, answers={"decimal_times": answer})) == {"GEO1": (21, time)}


def test_groups_with_many_subjects_under_unknown_headers():
    text = """
        Ryhmä,Opintojakso,Päivä,Aika,Talo,Room,Viikot
        TX101,Optiikan perusteet,Mon,8:00-9:00,A,1,1-7
        TX101,Logiikan perusteet,Mon,8:00-9:00,A,1,8-14
        TX102,Optiikan perusteet,Tue,8:00-9:00,A,2,1-7
        TX102,Logiikan perusteet,Wed,8:00-9:00,A,2,1-7
    """
    answers = {"enrolment": "9", "column:Opintojakso": "section"}
    assert waiting(text, answers={"enrolment": "9"}) == ["column:Viikot", "column:Opintojakso"]
    record = read(text, answers=answers | {"column:Viikot": "weeks"})
    assert outline(record)["TX101-Logiikan perusteet"] == (9, "mon 08:00-09:00 w8-14")
    assert current_rooms(record) == ["A-1", "A-1", "A-2", "A-2"]


def test_rooms_under_a_header_that_also_names_their_seats():
    assert current_rooms(read("Class,Units,Students,Schedule,Room (Capacity)\nGEO1,3,21,Mon 8-9,A-1 (30)")) == ["A-1"]
