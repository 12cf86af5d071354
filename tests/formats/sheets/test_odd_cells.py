"""Cells and rows that get a question, where they would be errors or be lost."""

import pytest

from tests.formats.reading import attempt, current_rooms, messages, outline, read

HEADER = "Class,Title,Students,Schedule\nGEO1,Rocks,21,Mon 8:00-9:00\n"
FIRST = {"GEO1": (21, "mon 08:00-09:00")}


def waiting(text, **answers):
    return [question.key for question in attempt(text, answers=answers).open_questions]


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "GEO2,Maps with a walk on Fri 2:00-4:00pm,9,Tue 8:00-9:00",
        HEADER + ",Field work on Fri 2:00-4:00pm",
        "Class,Students,Schedule,Notes\nGEO1,21,Mon 8:00-9:00,and F 1400-1600",
    ],
)
def test_times_that_were_not_read_are_asked_about(text):
    (question,) = attempt(text).open_questions
    assert question.key == "unread_times" and "classes.csv, row" in question.detail
    assert outline(read(text, answers={"unread_times": "yes"}))["GEO1"] == FIRST["GEO1"]
    assert attempt(text, answers={"unread_times": "no"}).errors


@pytest.mark.parametrize("note", ["Final exam Fri 2:00-4:00pm", "Meets 8:00-9:00 sharp", "Art 1400-1800"])
def test_times_that_are_no_lesson_or_repeat_one_are_not(note):
    assert waiting(f"Class,Students,Schedule,Notes\nGEO1,21,Mon 8:00-9:00,{note}") == []


def test_days_and_times_are_picked_out_of_a_crowded_cell():
    text = (
        HEADER + 'GEO2,Maps,9,"Guided study: Tuesday, Thursday from 1:00PM - 2:15PM in A-2; Field day Friday 9am-11am"'
    )
    (question,) = attempt(text).open_questions
    assert "tuesday thursday 1:00pm-2:15pm; friday 9am-11am" in question.detail
    record = read(text, answers={"crowded_times": "read", "room_column": "current"})
    assert outline(record)["GEO2"] == (9, "tue 13:00-14:15", "thu 13:00-14:15", "fri 09:00-11:00")
    assert current_rooms(record) == [None, "A-2", "A-2", None]


@pytest.mark.parametrize("cell", ["Guided Tuesday 1:00PM-2:15PM or else Friday", "Guided Tue 1:00-2:15 then at 4:30"])
def test_nothing_is_offered_that_would_lose_a_day_or_a_time(cell):
    reading = attempt(f"{HEADER}GEO2,Maps,9,{cell}")
    assert reading.errors and [question.key for question in reading.open_questions] == [f"times:{cell}"]


@pytest.mark.parametrize("cell", ["3 hours each week", "12:00-12:00"])
def test_words_or_a_time_of_no_length(cell):
    assert outline(read(f"{HEADER}GEO2,Maps,9,{cell}", answers={"words_for_times": "no_time"})) == FIRST | {
        "GEO2": (9,)
    }


@pytest.mark.parametrize(("answer", "students"), [("first", 12), ("last", 5), ("sum", 17), ("none", 1)])
def test_numbers_with_more_beside_them(answer, students):
    text = HEADER + "GEO2,Maps,12 + 5 guests,Tue 8:00-9:00"
    assert waiting(text) == ["numbers:Students"] and "row 3" in messages(attempt(text).errors)[0]
    assert outline(read(text, answers={"numbers:Students": answer, "enrolment": "1"}))["GEO2"][0] == students
    assert outline(read(text, answers={"bad_rows": "skip"})) == FIRST


def test_rows_that_name_no_class():
    text = HEADER + ",and,,Fri 9:00-11:00"
    assert waiting(text) == ["rows_without_class"]
    assert outline(read(text, answers={"rows_without_class": "skip"})) == FIRST
    assert outline(read(text, answers={"rows_without_class": "above"}))["GEO1"][2] == "fri 09:00-11:00"


@pytest.mark.parametrize("columns", ["Limit,Seats left\nGEO1,Mon 8-9,30,9", "Available/Capacity\nGEO1,Mon 8-9,9/30"])
def test_the_limit_less_the_free_seats(columns):
    text = f"Class,Schedule,{columns}\n" + columns.partition("\n")[2].replace("GEO1", "GEO2")
    assert waiting(text) == ["free_seats"]
    assert outline(read(text, answers={"free_seats": "taken"}))["GEO1"] == FIRST["GEO1"]
    assert outline(read(text, answers={"free_seats": "limit"}))["GEO1"][0] == 30


@pytest.mark.parametrize(
    "text",
    [
        "Class,Students,Schedule\nAutumn 2030\nGEO1,21,Mon 8:00-9:00\nSpring 2031\nGEO2,9,Tue 8:00-9:00",
        "Class,Students,Autumn 2030,Spring 2031\nGEO1,21,Mon 8:00-9:00,Tue 8:00-9:00",
    ],
)
def test_terms_as_headings_or_columns(text):
    assert waiting(text) == ["term"]
    assert outline(read(text, answers={"term": "Autumn 2030"})) == FIRST


def test_joined_classes_whose_rows_each_give_the_total():
    text = "Class,Students,Schedule,Cross-listed\nGEO1,21,Mon 8-9,G7\nHIS1,21,Mon 8-9,G7"
    assert waiting(text) == ["joined_students"]
    assert outline(read(text, answers={"joined_students": "total"})) == FIRST
    assert outline(read(text, answers={"joined_students": "sum"}))["GEO1"][0] == 42


def test_groups_that_may_share_a_lecture():
    text = "Course,Group,Type,Students,Schedule\nGEO1,A,Lecture,11,Mon 8-9\nGEO1,B,Lecture,10,Mon 8-9"
    text += "\nGEO1,A,Lab,11,Tue 8-9\nGEO1,B,Lab,10,Tue 8-9"
    assert waiting(text) == ["shared_meetings"]
    meetings = sorted(outline(read(text, answers={"shared_meetings": "join"})).values())
    assert meetings == [(10, "tue 08:00-09:00"), (11, "tue 08:00-09:00"), FIRST["GEO1"]]


def test_a_single_date_beside_weekly_times():
    text = "Class,Students,Schedule,Dates\nGEO1,21,Mon 8-9,2030-09-02 - 2030-09-30\nGEO1,21,Fri 14-17,2030-10-04"
    assert waiting(text) == ["single_dates"]
    assert len(read(text, answers={"single_dates": "no_room"}).problem.meetings) == 1
    assert len(read(text, answers={"single_dates": "held"}).problem.meetings) == 2


def test_a_grid_that_has_lost_its_merged_cells():
    text = ",Mon,Tue,Wed\n8:00-9:00,GEO1,GEO2,GEO3\n9:00-10:00\n10:00-11:00,GEO4,GEO5\n11:00-12:00"
    assert waiting(text, enrolment="9") == ["grid_lengths"]
    assert outline(read(text, answers={"enrolment": "9", "grid_lengths": "3"}))["GEO1"] == (9, "mon 08:00-10:00")


PERIODS = "1 08:00-08:30, 2 08:30-09:00, 3 10:00-10:30, 4 10:30-11:00"


@pytest.mark.parametrize(
    "text",
    [
        "Class,Students,Schedule\nGEO1,21,Mon 1-2\nGEO2,9,Tue 3-4",
        'Class,Students,Schedule\nGEO1,21,"L:1,2"\nGEO2,9,J:3\nGEO3,9,V:4',
        "课程号,选课人数,上课时间\nGEO1,21,周一第1-2节{第1-16周}\nGEO2,9,周二第3-4节{第1-8周}",
        'Class,Students,Schedule\nGEO1,21,"M1,M2"\nGEO2,9,"Th3,F4"',
        "Class,Students,Schedule\nGEO1,21,月1-2\nGEO2,9,火3-4(B101)",
        "Class,Students,Mon,Tue,Wed,Thu,Fri\nGEO1,21,12\nGEO2,9,,234",
        "Class,Students,周一,周二,周三,周四,周五\nGEO1,21,1-16周1-2节东区101\nGEO2,9,,1-8周3-4节",
        "Mã MH,Sĩ số,Thứ,Tiết\nGEO1,21,2,12--\nGEO2,9,3,-234\nGEO3,9,6,123",
    ],
)
def test_periods_in_more_forms(text):
    answers = {"bare_numbers": "periods", "slots": "own", "periods": PERIODS}
    assert outline(read(text, answers=answers))["GEO1"] == FIRST["GEO1"]


@pytest.mark.parametrize(
    "text",
    [
        "Class,Students,Lec days,Lec start,Lec end,Lab days,Lab start,Lab end\nGEO1,21,M,8:00,9:00,F,9:00,11:00",
        "Class,Students,Days,Times\nGEO1,21,\"['Mon', 'Fri']\",\"['08:00-09:00', '09:00-11:00']\"",
        "Class,Students,Time,Mon,Tue,Wed,Thu,Fri\nGEO1,21,8:00-9:00,A-1\nGEO1,21,9:00-11:00,,,,,A-2",
        "Kode MK,Peserta,Hari,Jam\nGEO1,21,Senin,08.00 - 09.00\nGEO1,21,Jumat,09.00 - 11.00",
    ],
)
def test_more_ways_to_give_two_meetings(text):
    assert outline(read(text)) == {"GEO1": (21, "mon 08:00-09:00", "fri 09:00-11:00")}


def test_codes_that_stand_for_days_and_times():
    text = "Course,Students,Lecture,Lab\nGEO1,21,A1 (A-1),\nGEO2,9,B1,K2\nGEO3,9,,K1"
    assert waiting(text) == ["time_codes"]
    codes = "A1 = Mon 8:00-9:00; B1 = Tue Thu 9:00-10:00; K2 = Fri 14:00-16:00"
    assert "K1" in attempt(text, answers={"time_codes": codes}).open_questions[0].detail.partition(".")[0]
    found = outline(read(text, answers={"time_codes": codes + "; K1 = TBA"}))
    assert found == FIRST | {"GEO2": (9, "tue 09:00-10:00", "thu 09:00-10:00", "fri 14:00-16:00"), "GEO3": (9,)}


def test_classes_with_a_limit_and_no_students_yet():
    text = "Class,Enrolled,Limit,Schedule\nGEO1,0,21,Mon 8-9\nGEO2,9,30,Tue 8-9"
    assert waiting(text) == ["empty_classes"]
    assert [one[0] for one in outline(read(text, answers={"empty_classes": "limit"})).values()] == [21, 9]


def test_shift_codes_are_asked_about_in_a_list_with_rooms():
    text = "Class,Students,Room,Schedule\nGEO1,21,A-1,2M2"
    assert waiting(text) == ["shifts"]
    assert outline(read(text, answers={"shifts": "usual"})) == FIRST


def test_one_instructor_in_two_rooms():
    text = "Class,Students,Schedule,Room,Instructor\nGEO1,21,Mon 8-9,A-1,Lima\nGEO1,21,Mon 8-9,A-2,Lima"
    assert waiting(text) == ["two_rooms"]
    assert current_rooms(read(text, answers={"two_rooms": "one"})) == ["A-1"]
    assert current_rooms(read(text, answers={"two_rooms": "each"})) == ["A-1", "A-2"]


def test_a_code_before_its_title_outranks_a_column_of_credits():
    text = "Dept,Course,Sec,Crs,Enrolled,Schedule\nEarth,GEO 101 Rocks and soils,1,3,21,Mon 8-9"
    assert list(outline(read(text))) == ["GEO 101-1"]


def test_pages_with_their_columns_in_different_places():
    text = "Class,,Students,Schedule\nGEO1,,21,Mon 8-9\nClass,Students,Schedule\nGEO2,9,Tue 8-9"
    assert outline(read(text)) == FIRST | {"GEO2": (9, "tue 08:00-09:00")}


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Schedule", '"Mon 08,00 - 09,00"'),
        ("Schedule", "Lu08a09"),
        ("Schedule", "Thứ 2 08:00-09:00"),
        ("Schedule", "Days: M Time: 8:00 AM - 9:00 AM"),
        ("Schedule", "\"{'day': 'Mon', 'start': '08:00', 'end': '09:00'}\""),
        ("Schedule", '"Mo 8-9 Uhr, wöchentlich, Raum 12"'),
        ("Day,Start,End", "1-Monday,80000,90000"),
        ("Day,Start,End", "Mon,28800,32400"),
        ("Day,Start,End", "Mon,0 days 08:00:00,0 days 09:00:00"),
    ],
)
def test_more_spellings_of_one_time(header, cells):
    assert outline(read(f"Class,Students,{header}\nGEO1,21,{cells}", answers={"crowded_times": "read"})) == FIRST


def test_a_first_and_a_last_period():
    text = "Class,Students,Day,Start,End\nGEO1,21,Mon,1,2\nGEO2,9,Tue,3,4"
    assert waiting(text) == ["bare_numbers"]
    assert outline(read(text, answers={"bare_numbers": "periods", "periods": PERIODS}))["GEO1"] == FIRST["GEO1"]
    assert outline(read(text, answers={"bare_numbers": "hours"}))["GEO1"][1] == "mon 13:00-14:00"


def test_starts_alone_last_by_their_number_of_days():
    text = "Class,Students,Schedule\nGEO1,21,MWF 12:30pm\nGEO2,9,tt230"
    assert waiting(text) == ["duration:3", "duration:2"]
    found = outline(read(text, answers={"duration:3": "50", "duration:2": "75"}))
    assert (found["GEO1"][3], found["GEO2"][2]) == ("fri 12:30-13:20", "thu 14:30-15:45")


def test_a_misspelt_day():
    text = "Class,Students,Day,Time\nGEO1,21,Monday,8:00-9:00\nGEO2,9,Wendesday,8:00-9:00"
    assert waiting(text) == ["day:Wendesday"]
    assert outline(read(text, answers={"day:Wendesday": "wed"}))["GEO2"] == (9, "wed 08:00-09:00")


def test_a_dummy_room_may_mean_online():
    text = "Class,Students,Schedule,Room\nGEO1,21,Mon 8-9,A-1\nGEO2,9,Tue 8-9,999"
    assert waiting(text) == ["place:999"]
    assert len(read(text, answers={"place:999": "elsewhere"}).problem.to_place) == 1


def test_sections_that_name_one_absent_course_are_not_joined():
    text = (
        "Class,Students,Schedule,Cross-listed,Instructor\nGEO1-1,8,Mon 8-9,HIS 210,Lima\nGEO1-2,9,Mon 8-9,HIS 210,Dias"
    )
    assert len(read(text).problem.classes) == 2


def test_a_mode_that_never_has_a_room():
    text = "Class,Students,Schedule,Room,Delivery\nGEO9,9,Mon 8-9,,RSY\n"
    text += "".join(f"GEO{day},9,{day} 8-9,A-1,TRD\n" for day in ("Mon", "Tue", "Wed"))
    assert waiting(text) == ["roomless"]
    assert [len(read(text, answers={"roomless": one}).problem.meetings) for one in ("held", "no_room")] == [
        4,
        3,
    ]


def test_terms_under_an_unknown_header():
    assert waiting("Offered,Class,Students,Schedule\nFall 2030,GEO1,21,Mon 8-9\nSpring 2031,GEO2,9,Tue 8-9") == ["term"]


@pytest.mark.parametrize(
    "text",
    [
        "Class,Time,Room\nSenin\nGEO1,8:00-9:00,A-1\nSelasa\nGEO2,8:00-9:00,A-1",
        "Senin\nTime,A-1,A-2\n8:00-9:00,GEO1,X\n\nSelasa\nTime,A-1,A-2\n8:00-9:00,X,GEO2",
    ],
)
def test_headings_that_are_days_in_any_language(text):
    assert outline(read(text, answers={"enrolment": "21"})) == FIRST | {"GEO2": (21, "tue 08:00-09:00")}


def test_one_title_and_time_under_two_codes():
    text = "Class,Title,Students,Schedule\nGEO1,Rocks,12,Mon 8-9\nGEO5,Rocks,9,Mon 8-9"
    assert waiting(text) == ["shared_titles"] and waiting(text.replace("GEO5", "GEO1-2")) == []
    assert outline(read(text, answers={"shared_titles": "join"})) == FIRST


@pytest.mark.parametrize(
    "text",
    [
        "Class,Students,Schedule\nGEO1,21,Mon 08:00-09:00(R1 - 220)",
        "Class,Hours,Students,LcTime,LcDays\nGEO1,3,21,0800-0900,M",
        "Class,Students,Schedule,Target\nGEO1,21,Mon 8-9,years 1-2",
        "Class~Title~Students~Days~Time~Room~Fee~Notes\nGEO1~Rocks, soils~21~M~8:00-9:00~A-1~~",
        "Class,Students,Schedule,Room\nGEO1,21,Mon 8-9,8:00-9:00",
        "Class,Students,Schedule,Room\nGEO1,21,Mon 8-9,Location pending",
    ],
)
def test_what_only_looks_like_a_time_or_a_place(text):
    record = read(text)
    assert outline(record) == FIRST and len(record.problem.to_place) == 1


def test_one_class_at_night_is_asked_about():
    assert waiting(HEADER + "GEO2,Maps,9,Tue 2:00am-3:00am") == ["odd_hours"]


def test_one_code_twice_on_the_same_days_may_be_two_sections():
    text = "Course,Strand,Students,Days,Time\nGEO1,p,21,MWF,8:00-8:50\nGEO1,q,21,MWF,11:00-11:50"
    assert waiting(text) == ["column:Strand"]
    assert list(outline(read(text, answers={"column:Strand": "section"}))) == ["GEO1-p", "GEO1-q"]
