"""A reading that leaves something unexplained stops with a question."""

import pytest

from allocation.formats.reading import Mapping
from allocation.formats.sheets.columns.mapping import rule_of
from tests.formats.reading import attempt, messages, outline, read, ready


def waiting(*files, **options):
    return [question.key for question in attempt(*files, **options).open_questions]


def students(record):
    return [klass.enrolled for klass in record.problem.classes]


SHARES = "Class,Schedule,Enrolled,Enrolled\nOPT1,Mon 9-10,14,3\nOPT2,Tue 9-10,,22"


@pytest.mark.parametrize(("answer", "numbers"), [("sum", [17, 22]), ("first", [14, 22]), ("#4", [3, 22])])
def test_rival_enrolments(answer, numbers):
    assert waiting(SHARES) == ["students:Enrolled"]
    reading = attempt(SHARES, answers={"students:Enrolled": answer})
    saved = Mapping([rule_of(table) for table in reading.tables], {"students:Enrolled": answer})
    assert students(ready(reading)) == students(read(SHARES, mapping=saved)) == numbers


def test_a_faulty_share_is_reported_and_not_added():
    reading = attempt(
        SHARES.replace(",3", ",3x") + "\nOPT3,Tue 9-10,5,5\nOPT4,Tue 9-10,5,6", answers={"students:Enrolled": "sum"}
    )
    assert [error.row for error in reading.errors] == [2]


def test_rival_seats_matter_only_where_the_first_has_none():
    assert waiting(None, "Room,Capacity,Capacity 2019\nE1,20,25\nE2,30,35") == []
    rooms = "Room,Capacity,Capacity 2019\nE1,20,25\nE2,,35"
    assert waiting(None, rooms) == ["seats:Capacity"]
    assert [room.capacity for room in read(None, rooms, answers={"seats:Capacity": "first"}).problem.rooms] == [20, 35]


def test_an_unknown_column_within_the_limit_may_be_the_enrolment():
    text = "Class,Schedule,Max,Ilmoitt,Ref\nOPT1,Mon 9-10,30,14,801\nOPT2,Tue 9-10,25,22,412"
    assert list(attempt(text).open_questions[0].choices) == ["Max", "Ilmoitt"]
    assert students(read(text, answers={"students:Max": "Ilmoitt"})) == [14, 22]
    assert students(read(text, answers={"students:Max": "Max"})) == [30, 25]


@pytest.mark.parametrize(("header", "value"), [("Remarks", "Cancelled"), ("Campus", "Online")])
def test_an_unused_column_of_statuses(header, value):
    text = f"Class,Students,Schedule,{header}\nOPT1,9,Mon 9:00-10:00,\nOPT2,9,Tue 9:00-10:00,{value}"
    assert waiting(text) == [f"column:{header}"]
    assert len(read(text, answers={f"column:{header}": "status"}).problem.meetings) == 1
    assert waiting(text.replace("Tue 9:00-10:00", "TBA")) == []


def test_an_unused_column_of_times_unless_it_repeats_them_or_is_for_exams():
    text = "Class,Students,Schedule,Extra\nOPT1,9,Mon 9:00-10:00,Thu 14:00-16:00"
    assert waiting(text) == ["column:Extra"]
    assert len(read(text, answers={"column:Extra": "schedule"}).problem.meetings) == 2
    assert waiting(text.replace("Thu 14:00-16:00", "M 9:00am-10:00am")) == waiting(text.replace("Extra", "Exam")) == []


def test_periods_without_a_day_are_not_all_put_on_monday():
    text = "Class,Students,Qq,Slot\nOPT1,9,Xa,1\nOPT2,9,Xb,3"
    assert waiting(text) == ["column:Qq"]
    rows = "".join(f"C{n},9,{n}\n" for n in range(1, 7))
    assert waiting(f"Class,Students,Slot\n{rows}") == ["one_day"]
    assert (
        "which column gives the days"
        in messages(attempt(f"Class,Students,Slot\n{rows}", answers={"one_day": "no"}).errors)[0]
    )
    assert waiting("Class,Students,Schedule\n" + "".join(f"C{n},9,Sat 9-10\n" for n in range(7))) == []


def test_unused_codes_that_tell_classes_of_one_title_apart():
    text = "Title,Students,Schedule,Zz\nOptics,9,Mon 9-10,PH101\nOptics,9,Tue 9-10,PH102\nWaves,9,Tue 9-10,PH102"
    assert waiting(text) == ["column:Zz"]
    assert len(read(text, answers={"column:Zz": "section"}).problem.classes) == 3


def test_classes_side_by_side_are_not_read_from_one_column():
    text = "Class,Students,Schedule,Qa,Qb\nPH101,9,Mon 9-10,PH201,PH301\nPH102,9,Tue 9-10,PH202,PH302"
    assert waiting(text) == ["unused_classes"]


def test_skipping_that_leaves_nothing_is_refused():
    reading = attempt("Class,Students,Schedule\nOPT1,9,Mon 9-\nOPT2,9,Tue 9-", answers={"bad_rows": "skip"})
    assert "no meeting at all" in messages(reading.errors)[-1]


@pytest.mark.parametrize(
    ("answer", "times"),
    [("cell", ["mon 09:00-10:00"]), ("columns", ["mon 14:00-15:00"]), ("both", ["mon 09:00-10:00", "mon 14:00-15:00"])],
)
def test_two_sources_of_times(answer, times):
    text = "Class,Students,Days,Time,Start,End\nOPT1,9,Mon,9:00-10:00,14:00,15:00"
    assert waiting(text) == ["two_sets_of_times"]
    assert list(outline(read(text, answers={"two_sets_of_times": answer}))["OPT1"][1:]) == times
    assert outline(read(text.replace("14:00,15:00", "9:00,10:00"))) == {"OPT1": (9, "mon 09:00-10:00")}


def sharing(*people):
    rows = (f"PH{n}1,1{n},{('Mon', 'Tue')[n // 2]} 9-10,A-1,{name}" for n, name in enumerate(people))
    return "Class,Students,Schedule,Room,Instructor\n" + "\n".join(rows)


def test_classes_in_one_room_at_one_time_are_offered_for_joining():
    assert students(read(sharing("Vaz", "Vaz", "Paz", "Paz"), answers={"shared_rooms": "same_instructor"})) == [21, 25]
    text = sharing("Vaz", "Vaz", "Paz", "Melo")
    assert waiting(text) == ["shared_rooms"]
    answers = ("join", "same_instructor", "apart")
    assert [len(students(read(text, answers={"shared_rooms": one}))) for one in answers] == [2, 3, 4]


@pytest.mark.parametrize("header", ["Cross-listed", "Notes"])
@pytest.mark.parametrize("remark", ["XL:7Q {} 210 A {}", "Meets with {}210-A", "Also offered as {} 210."])
def test_class_codes_are_found_in_remarks(header, remark):
    text = f"""
        CRN,Subj,Crse,Sec,Students,Schedule,{header}
        4001,ART,210,A,12,Mon 9-10,{remark.format("HIS", 4002)}
        4002,HIS,210,A,7,Mon 9-10,{remark.format("ART", 4001)}
        4003,LAW,210,A,5,Mon 9-10,
    """
    assert students(read(text)) == [19, 5]


def test_prerequisites_join_nothing():
    text = "Class,Students,Schedule,Before\nART 101,5,Mon 9-10,\nART 201,6,Tue 9-10,ART 101\nART 301,7,Tue 9-10,ART 101"
    assert attempt(text).questions == []


@pytest.mark.parametrize(
    ("status", "classes", "meetings"),
    [
        *(
            (status, 2, 1)
            for status in ("Online seminar", "Online lab briefing", "100% online", "Aula remota", "Web-based course")
        ),
        *((status, 1, 1) for status in ("Cancelled by department", "Turma cancelada")),
        *((status, 2, 2) for status in ("Hybrid online", "Web enhanced", "Not cancelled", "Partly online", "Open")),
    ],
)
def test_statuses_are_matched_by_word(status, classes, meetings):
    problem = read(f"Class,Students,Schedule,Status\nOPT1,9,Mon 9-10,Open\nOPT2,9,Tue 9-10,{status}").problem
    assert (len(problem.classes), len(problem.meetings)) == (classes, meetings)


def test_a_doubtful_status_is_the_users_to_say():
    text = "Class,Students,Schedule,Mode\nOPT1,9,Mon 9-10,Online with proctoring"
    assert [question.answer for question in attempt(text).questions] == ["held"]
    assert read(text, answers={"status:Online with proctoring": "no_room"}).problem.meetings == ()


@pytest.mark.parametrize(
    ("title", "left"), [("CANCELLED: Optics", 0), ("Optics (cancelled)", 0), ("Cancel Culture", 1)]
)
def test_a_title_may_mark_its_class_as_cancelled(title, left):
    assert len(read(f"Class,Title,Students,Schedule\nOPT1,{title},9,Mon 9-10").problem.classes) == left


def test_days_with_no_times_at_all_are_refused():
    assert "no column gives the classes' times" in messages(attempt("Class,Students,Day\nOPT1,9,Mon").errors)[0]


def test_many_classes_with_two_numbers_may_be_sections():
    text = "Class,Students,Schedule\nPH1,9,Mon 9-10\nPH1,14,Tue 9-10\nPH2,5,Mon 9-10\nPH2,7,Tue 9-10"
    assert waiting(text) == ["different_sizes"]
    assert sorted(students(read(text, answers={"different_sizes": "groups"}))) == [5, 7, 9, 14]


def test_columns_that_could_count_students_are_offered_when_none_is_known():
    text = "Class,Schedule,Qa,Qb\nOPT1,Mon 9-10,14,30\nOPT2,Tue 9-10,22,25"
    assert list(attempt(text).questions[0].choices) == ["Qa", "Qb", "none"]
    assert students(read(text, answers={"students": "Qa"})) == [14, 22]
    assert students(read(text, answers={"enrolment": "5"})) == [5, 5]


def test_an_online_section_takes_no_seats_in_its_cross_listed_room():
    text = "Class,Students,Schedule,Room,XLST\nPH1,20,Mon 9-10,A-1,PH2\nPH2,15,Mon 9-10,Online,PH1"
    assert outline(read(text)) == {"PH1": (20, "mon 09:00-10:00"), "PH2": (15,)}


def test_an_online_class_in_a_listed_room_is_asked_about():
    text = "Class,Students,Schedule,Room,Mode\nPH1,20,Mon 9-10,A-1,Online"
    assert [len(read(text, answers=given).problem.meetings) for given in ({}, {"online_in_rooms": "held"})] == [0, 1]


@pytest.mark.parametrize(("header", "kind"), [("What", "classes"), ("Reason", "unavailable")])
def test_named_sessions_in_rooms_are_classes_and_not_closures(header, kind):
    rows = "".join(f"A-1,Mon,{9 + n}:00,{10 + n}:00,{name}\n" for n, name in enumerate(["Oak", "Elm", "Ash", "Fir"]))
    assert attempt(f"Room,Day,Start,End,{header}\n{rows}").tables[0].kind == kind


@pytest.mark.parametrize(
    ("header", "cells", "answer"),
    [("Extra day,Extra time", "R,14:00-17:00", "Extra time=schedule"), ("Qa,Qb,Qc", "R,14:00,17:00", "Qb=start")],
)
def test_a_second_meeting_in_unused_columns_keeps_its_own_days(header, cells, answer):
    column, role = answer.split("=")
    text = f"Class,Students,Days,Time,{header}\nOPT1,9,M,9:00-10:00,{cells}\nOPT2,9,T,9:00-10:00"
    assert waiting(text) == [f"column:{column}"]
    assert outline(read(text, answers={f"column:{column}": role})) == {
        "OPT1": (9, "mon 09:00-10:00", "thu 14:00-17:00"),
        "OPT2": (9, "tue 09:00-10:00"),
    }


@pytest.mark.parametrize(("header", "classes"), [("Cancelled?", 1), ("Online", 2)])
def test_a_column_of_ticks_headed_as_a_status(header, classes):
    problem = read(f"Class,Students,Schedule,{header}\nOPT1,9,Mon 9-10,No\nOPT2,9,Tue 9-10,Yes").problem
    assert (len(problem.classes), len(problem.meetings)) == (classes, 1)


def test_a_rare_unknown_status_is_asked_about():
    rows = "".join(f"C{n},9,Mon 9-10,{status}\n" for n, status in enumerate(["Open", "Open", "Full", "Shelved"]))
    assert [one.key for one in attempt(f"Class,Students,Schedule,Status\n{rows}").questions] == ["status:Shelved"]


def test_times_written_once_for_several_rows():
    text = "Day,Time,Class,Students\nMon,9:00-10:00,OPT1,9\n,,OPT2,9\nTue,9:00-10:00,OPT1,9\n,,OPT2,9"
    assert waiting(text) == ["empty_times"]
    assert outline(read(text, answers={"empty_times": "above"}))["OPT2"] == (9, "mon 09:00-10:00", "tue 09:00-10:00")
    assert len(read('Class,Students,Day,Time\nOPT1,9,Mon,9:00-10:00\nOPT2,9,"""",10:00-11:00').problem.meetings) == 2


def test_a_remark_that_denies_is_not_assumed_to_join():
    text = "Class,Students,Schedule,Notes\nART 101,5,Mon 9-10,Not with ART 201\nART 201,6,Mon 9-10,"
    assert waiting(text) == ["column:Notes"]


def test_a_remark_in_a_grids_cell_is_no_class():
    text = "Time,Mon,Tue,Wed\n9:00-10:00,MAT 101,ENG 102,BIO 103\n11:00-12:00,ART 104 A-2 (weeks 1-6),,MAT 101"
    assert sorted(outline(read(text, answers={"enrolment": "9"}))) == ["ART 104", "BIO 103", "ENG 102", "MAT 101"]


def test_a_kind_of_class_may_say_that_it_is_online():
    text = "Class,Students,Schedule,Course type\nPH1,9,Mon 9-10,Lecture\nPH2,9,Tue 9-10,Online/Distance"
    assert outline(read(text))["PH2"] == (9,)


def test_seats_as_two_numbers_are_asked_about():
    text = "Class,Seats,Schedule\nPH1,12/30,Mon 9-10"
    assert waiting(text) == ["halves:Seats"]
    assert [students(read(text, answers={"halves:Seats": one})) for one in ("taken", "free")] == [[12], [18]]
