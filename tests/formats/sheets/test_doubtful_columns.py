"""Columns and cells that are easily taken for something else."""

import pytest

from tests.formats.reading import attempt, current_rooms, messages, outline, read, ready, workbook

MONDAY, TUESDAY, WEDNESDAY, FRIDAY = (f"{day} 09:00-10:00" for day in ("mon", "tue", "wed", "fri"))


@pytest.mark.parametrize(
    ("columns", "cells", "times"),
    [
        ("M,T,W,R,F,Time", "M,,W,,F,0900-1000", [MONDAY, WEDNESDAY, FRIDAY]),
        ("Mon,Tue,Fri,Time", "T,F,F,0900-1000", [MONDAY]),
        ("L,M,X,J,V,Horario", ",M,,,,0900-1000", [TUESDAY]),
        ("Pat,Mtg Start,Mtg End,Initial", "MW,9:00,10:00,D", [MONDAY, WEDNESDAY]),
        ("Días,Hora", "AV,0900-1000", [TUESDAY, FRIDAY]),
        ("Horario", "K 9-10; M 9-10", [TUESDAY, WEDNESDAY]),
        ("Schedule", "M-T-W 9-10; M-F 14-15", [MONDAY, TUESDAY, WEDNESDAY, "mon 14:00-15:00", "fri 14:00-15:00"]),
        ("Days,Time", "MW; F,9:00-10:00; 14:00-15:00", [MONDAY, WEDNESDAY, "fri 14:00-15:00"]),
        ("Days,Start,End", "MW; F,9:00; 14:00,10:00; 15:00", [MONDAY, WEDNESDAY, "fri 14:00-15:00"]),
        ("Day,Start,End,AM/PM", "Mon,8:00,9:15,PM", ["mon 20:00-21:15"]),
        ("Day,Start Hour,Start Minute,End Hour,End Minute", "Mon,9,5,10,45", ["mon 09:05-10:45"]),
        ("Day,Start,End", "Mon,11:00 AM,12 noon", ["mon 11:00-12:00"]),
        ("Day,Start,End", "Mon,01:00,02:15", ["mon 13:00-14:15"]),
        ("Day,Start,End", "Mon,06:00,08:00", ["mon 06:00-08:00"]),
        ("Day,Start,Hours", "Mon,9:00,1.5", ["mon 09:00-10:30"]),
        ("Day,Period", "Mon,1-2", ["mon 07:30-09:10"]),
        ("Mon start,Mon end,Tue start,Tue end,Wed start,Wed end", "9:00,10:00,,,9:00,10:00", [MONDAY, WEDNESDAY]),
        ("Start Date,Start Time,End Date,End Time", "2025-09-02,9:00,2025-09-02,10:00", [f"{TUESDAY} w1"]),
    ],
)
def test_times(columns, cells, times):
    assert outline(read(f"Class,Students,{columns}\nC1,5,{cells}", answers={"slots": "term"})) == {"C1": (5, *times)}


@pytest.mark.parametrize("remark", ["(1-7)", "101-102", "Annex 9", "odd weeks"])
def test_a_remark_after_the_times_is_no_meeting_and_is_reported(remark):
    reading = attempt(f"Class,Students,Schedule\nC1,5,Mon 9:00-10:00 {remark}")
    assert outline(ready(reading)) == {"C1": (5, MONDAY)}
    assert any("holds a remark" in note for note in messages(reading.notes))


@pytest.mark.parametrize("rest", ["wks 1-7", "; Wendsday 9-10", "; Wendsday 9:00-10:00", "Annex T, R 9:00-10:00"])
def test_what_may_be_another_meeting_is_not_passed_over_as_a_remark(rest):
    reading = attempt(f'Class,Students,Schedule\nC1,5,"Mon 9:00-10:00 {rest}"')
    assert [(error.row, error.column) for error in reading.errors] == [(2, "Schedule")]


def test_the_day_may_be_a_heading_or_a_sheets_name():
    header, row = ["Class", "Time", "Students"], ["C1", "9:00-10:00", 5]
    for sheets in ({"Week": [header, ["Monday"], row, ["Friday"], row]}, {"Mon": [header, row], "Fri": [header, row]}):
        assert outline(read(workbook(**sheets))) == {"C1": (5, MONDAY, FRIDAY)}


def test_a_time_whose_day_is_not_set_keeps_its_class():
    reading = attempt("Class,Students,Day,Time\nC1,5,Mon,9:00-10:00\nC2,6,TBA,9:00-10:00")
    assert outline(ready(reading)) == {"C1": (5, MONDAY), "C2": (6,)}
    assert [note.row for note in reading.notes] == [3]


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("Schedule", '"Mon 9:00-10:00 A-1, Wed 9:00-10:00 (Lab 1)"'),
        ("Schedule", '"M | 9:00 a.m. - 10:00 a.m. | A-1\nW | 9:00 a.m. - 10:00 a.m. | Lab 1"'),
        ("Lunes,Aula,Martes,Aula,Miércoles,Aula", "9-10,A-1,,,9-10,Lab 1"),
        ("Lunes,Miércoles,Aula lunes,Aula miércoles", "9-10,9-10,A-1,Lab 1"),
        ("Lunes,Miércoles", "9:00-10:00 A-1,9:00-10:00 Lab 1"),
        ("Schedule,Given", "Mon 9-10,A-1\nC1,5,Wed 9-10,Lab 1"),
    ],
)
def test_each_meeting_keeps_its_own_room(columns, cells):
    record = read(f"Class,Students,{columns}\nC1,5,{cells}")
    assert outline(record) == {"C1": (5, MONDAY, WEDNESDAY)}
    assert current_rooms(record) == ["A-1", "Lab 1"]


@pytest.mark.parametrize(
    ("columns", "cells", "code", "students"),
    [
        ("Acad Group,Subject,Catalog Nbr,Section,Enrld", "Arts,Drawing (DRAW),10,002,7", "DRAW 10-002", 7),
        ("Dept,Crs,Sc,Planned Size,Real Size", "ART,10,01,30,7", "ART 10-01", 7),
        ("Código,Turma,Inscritos,Matriculados", "AB1,2,90,7", "AB1-2", 7),
        ("Código,Turma,Mat./Cap.", "AB1,2,7/40 alunos", "AB1-2", 7),
        ("Class,Available/Capacity", "AB1,7 / 40", "AB1", 40),
    ],
)
def test_codes_and_enrolments(columns, cells, code, students):
    assert outline(read(f"{columns},Schedule\n{cells},Mon 9-10")) == {code: (students, MONDAY)}


def test_rows_for_each_programme_are_parts_of_a_class_if_they_meet_together_and_else_classes():
    reading = attempt("""
        Código,Turma,Curso,Horário,Alunos
        AB1,A,Física,Seg 9-10,20
        AB1,A,Química,Seg 9-10,25
        AB2,A,Física,Ter 9-10,30
        AB2,A,Química,Qua 9-10,12
    """)
    assert outline(ready(reading)) == {
        "AB1-A": (45, MONDAY),
        "AB2-A (Física)": (30, TUESDAY),
        "AB2-A (Química)": (12, WEDNESDAY),
    }
    assert sorted(note.row for note in reading.notes) == [2, 4, 5]


def test_a_combined_enrolment_joins_the_classes_that_share_it_and_their_room():
    record = read("""
        Class,Act,XL Act,Schedule,Room
        C1,12,17,Mon 9-10,A-1
        C2,5,17,Mon 9-10,A-1
        C3,8,0,Mon 9-10,A-2
    """)
    assert outline(record) == {"C1": (17, MONDAY), "C3": (8, MONDAY)}


def test_times_may_be_in_a_table_of_their_own_by_class_number():
    record = read("Course,Section,CRN,Enrolled\nART 1,01,501,30", a_times="CRN,Days,Time\n501,M,9:00-10:00")
    assert outline(record) == {"ART 1-01": (30, MONDAY)}


def test_attributes_names_and_statuses_as_student_systems_write_them():
    record = read("""
        Class,Students,Schedule,Attributes,Last Name,First Name,Class Stat,Type
        C1,5,Mon 9-10,Writing intensive,One,Instructor,A,Lecture
        C2,6,Mon 9-10,,Two,Instructor,X,Lecture
        C3,7,Mon 9-10,,Two,Instructor,A,Online
    """)
    assert outline(record) == {"C1": (5, MONDAY), "C3": (7,)}
    assert record.problem.classes[0].instructors == ("Instructor One",)
    assert record.problem.meetings[0].needs == frozenset()


@pytest.mark.parametrize(
    ("rooms", "found"),
    [
        (
            "Sala;Cadeiras\nBloco 1\n20;50\nBloco 2\n20;50",
            [("Bloco 1 20", 50, "Bloco 1"), ("Bloco 2 20", 50, "Bloco 2")],
        ),
        ("Room,Seats,Status\nA,10,Active\nB,20,Inactive", [("A", 10, "")]),
        ("room_id,building,room_number,seats\n1,N,305,35\n2,S,144,24", [("N 305", 35, "N"), ("S 144", 24, "S")]),
    ],
)
def test_rooms(rooms, found):
    assert [(room.id, room.capacity, room.building) for room in read(None, rooms).problem.rooms] == found


def test_a_room_may_be_written_number_first():
    record = read("Class,Students,Schedule,Room\nC1,5,Mon 9-10,12 ART", "Building,Room,Seats\nART,12,30\nLAW,12,30")
    assert current_rooms(record) == ["ART 12"]
