"""Tables of holidays and closures."""

from dataclasses import replace
from datetime import date

import pytest

from allocation.formats.calendar import Calendar, Holiday
from allocation.formats.closures import RoomClosure
from allocation.formats.instance import read_instance, write_instance
from allocation.formats.merging import merge
from allocation.formats.reading import Source, read_files
from allocation.formats.records import TermRecord
from allocation.formats.sheets.columns.table import Kind
from allocation.formats.workbook import write_workbook
from tests import sample
from tests.formats.reading import messages, ready, source, when

TERM = TermRecord(sample.PROBLEM, sample.CALENDAR)


def march(day):
    return date(2027, 3, day)


def attempt(text, name="sheet.csv", base=TERM, dated=True):
    return read_files([source(name, text.replace("|", "\n"))], None, base, dated_closures=dated)


def patch_of(*given, **options):
    reading = attempt(*given, **options)
    assert messages(reading.errors + reading.left_out) == reading.open_questions == []
    return reading.patch


@pytest.mark.parametrize(
    "text",
    [
        "Room,Start date,End date,Reason|N1,2027-03-15,2027-03-19,Works",
        "Sala;Data de início;Data de fim;Motivo|N1;15/03/2027;19/03/2027;Works",
        "Aula,Desde,Hasta,Motivo|N1,15/03/2027,19/03/2027,Works",
        "Salle,Du,Au,Motif|N1,15/03/2027,19/03/2027,Works",
        "Raum,Von,Bis,Grund|N1,15.03.2027,19.03.2027,Works",
        "Aula,Dal,Al,Motivo|N1,15/03/2027,19/03/2027,Works",
        'Room,Closed from,Closed until,Notes|n1,"March 15, 2027","March 19, 2027",Works',
        "Room,Dates,Description|N1,15-19 March 2027,Works",
        "Room,Start date,End date,Time,Reason|N1,46461,46465,All day,Works",
    ],
)
def test_a_room_and_two_dates_close_it_and_say_nothing_else(text):
    patch = patch_of(text)
    assert patch.closures == (RoomClosure("N1", march(15), march(19), reason="Works"),)
    assert (patch.rooms, patch.calendar) == ({}, Calendar())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Room,Start date,End date,Start,End,Name|N1,2027-03-15,2027-03-16,2pm,4pm,x1", ["N1 15-16 14:00–16:00"]),
        ("Room,Day,Date,Time|N1,Monday,2027-03-15,8:00-10:00", ["N1 15-15 08:00–10:00"]),
        (
            "Room,Start,End|N1,2027-03-15 14:00,2027-03-19 10:00",
            ["N1 15-15 14:00–24:00", "N1 16-18 ", "N1 19-19 00:00–10:00"],
        ),
        ('Room,Date|"N1, S1",2027-03-15', ["N1 15-15 ", "S1 15-15 "]),
        ("Building,Start date,End date|north,2027-03-15,2027-03-16", ["Hall 15-16 ", "N1 15-16 ", "N2 15-16 "]),
    ],
)
def test_hours_lists_and_buildings(text, expected):
    assert [f"{one.room} {one.first.day}-{one.last.day} {one.hours}" for one in patch_of(text).closures] == expected


def test_each_faulty_closure_is_named_and_a_doubtful_date_is_asked_about():
    rows = "X9,2027-03-15,2027-03-19|N1,2027-03-19,2027-03-15|N1,soon,2027-03-15|N1,2027-03-15,2072-03-15"
    errors = attempt(f"Room,Start date,End date|{rows}").errors
    assert [(error.row, error.column) for error in errors] == [(2, "Room"), *((row, "Start date") for row in (3, 4, 5))]
    assert [one.key for one in attempt("Room,Start date,End date|N1,03/04/2027,05/04/2027").open_questions] == [
        "date_order"
    ]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Room,Seats,Start date,End date|Z1,30,2020-01-01,2030-01-01", Kind.ROOMS),
        ("Room,Date,Start,End,Title,Closed|N1,2027-03-15,8:00,10:00,Algebra,yes", Kind.CLASSES),
        ("Title,Date,Start,End,Holiday|Algebra,2027-03-15,8:00,10:00,no", Kind.CLASSES),
    ],
)
def test_other_tables_with_dates_close_nothing(text, kind):
    assert [table.kind for table in attempt(text).tables] == [kind]


def test_a_time_of_a_few_weeks_is_a_closure_where_substitutes_can_be_offered():
    text = "Room,Day,Start,End,Weeks|Hall,Mon,8:00,10:00,3|Hall,Tue,8:00,10:00,3|N2,Tue,8:00,10:00,1-5"
    record = merge(TERM, patch_of(text)).record
    assert record.closures == (RoomClosure("Hall", march(15), march(16), 480, 600),)
    assert [when(time) for room in record.problem.rooms for time in room.unavailable] == [
        "fri 14:00-18:00",
        "tue 08:00-10:00 w1-5",
    ]
    assert patch_of(text, dated=False).closures == patch_of(text, base=TermRecord(sample.PROBLEM)).closures == ()


def test_a_table_of_holidays_is_known_by_a_header_or_by_its_name():
    assert patch_of("Holiday,Date,Day,Follows|Break,March 15-19,,|Make-up,2027-03-30,Tuesday,Monday").holidays == (
        Holiday(march(15), march(19), "Break"),
        Holiday(march(30), march(30), "Make-up", 0),
    )
    assert patch_of("Data;Descrição|22 a 24/03;Recesso|15 e 17/03;Greve", "feriados.csv").holidays == (
        Holiday(march(22), march(24), "Recesso"),
        Holiday(march(15), march(15), "Greve"),
        Holiday(march(17), march(17), "Greve"),
    )


@pytest.mark.parametrize("dated", [True, False])
def test_our_files_carry_both_and_keep_unavailable_times_hard(dated):
    holidays = (Holiday(march(22), march(26), "=1+1; Total"), Holiday(march(30), march(30), "", 0))
    closures = (
        RoomClosure("L1/L2", march(8), march(12), reason=" 007 "),
        RoomClosure("N1", march(9), march(10), 0, 600),
    )
    hall = replace(sample.PROBLEM.rooms[0], unavailable=(replace(sample.MON_8, weeks=frozenset({3})),))
    problem = replace(sample.PROBLEM, rooms=(hall, *sample.PROBLEM.rooms[1:]))
    record = TermRecord(problem, replace(sample.CALENDAR, holidays=holidays), closures=closures)
    from_workbook = ready(read_files([Source("term.xlsx", write_workbook(record))], dated_closures=dated))
    for back in (from_workbook, read_instance(write_instance(record))):
        assert (back.calendar.holidays, back.closures, back.problem.rooms) == (holidays, closures, problem.rooms)
