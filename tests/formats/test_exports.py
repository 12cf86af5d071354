import csv
import io
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from allocation.formats.errors import BadInput
from allocation.formats.grid_workbook import write_grid_workbook
from allocation.formats.merging import merge
from allocation.formats.timetable import read_allocation, write_timetable
from allocation.formats.workbook import TEMPLATE_TABLES, write_csv_template, write_template, write_workbook
from solvers.problem import NO_ROOM
from solvers.times import PAPER_SLOTS
from tests.formats.reading import attempt, contents, current_rooms, outline, read
from tests.formats.terms import FULL

PROBLEM = FULL.problem


def test_the_timetable_has_the_allocation_columns_first_and_opens_in_excel():
    data = write_timetable(PROBLEM, (1, 0, NO_ROOM, NO_ROOM))
    assert data.startswith("\ufeffclass,meeting,day,start,end,room,name,enrolled,capacity,".encode())
    rows = list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))
    assert rows[2] == [
        *("C1", "2", "wed", "08:10", "09:50", "A", "Álgebra", "25", "30", "North"),
        *('P1; "P, 2"', 'Instructor 1; "Two, Instructor"', "1-2, 5", "lab", "yes", "C1b"),
        *("MAT", "MAT-1", "lecture", ""),
        "",
        "",
    ]
    assert rows[3][:6] == ["C3", "1", "sun", "01:00", "02:00", ""]
    assert write_timetable(PROBLEM, (1, 0, 2, -1), meetings=[2], separator=";").splitlines()[1].startswith(b"C3;1;sun")


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", "a;=1", "'=1"])
def test_no_cell_can_run_as_a_formula_and_our_readers_undo_the_guard(name):
    problem = replace(PROBLEM, classes=(replace(PROBLEM.classes[2], id=name, name=name),))
    data = write_timetable(problem, [2])
    for separator in ",;":
        cells = [cell for row in csv.reader(io.StringIO(data.decode()), delimiter=separator) for cell in row]
        assert not any(cell.startswith(tuple("=+-@")) for cell in cells)
    assert read_allocation(data, problem) == (2,)
    assert read(data, None).problem.classes[0].name == name
    book = load_workbook(io.BytesIO(write_workbook(replace(FULL, problem=problem, current=None))))
    assert "f" not in {cell.data_type for sheet in book for row in sheet.iter_rows() for cell in row}


def test_an_old_allocation_is_read_as_far_as_it_still_applies():
    notes = []
    data = b"class,meeting,room\nC1,1,Gone\nC1,2,A\nC1,3,A\nC9,1,B\nC3,1,A/B"
    assert read_allocation(data, PROBLEM, "old.csv", notes=notes) == (NO_ROOM, 0, 2, NO_ROOM)
    assert [note.message.rpartition(": ")[2] for note in notes] == ['"C9".', '"C1" 3.', '"Gone".']


def test_an_old_allocation_follows_a_meeting_whose_number_has_changed():
    shorter = replace(PROBLEM, classes=(replace(PROBLEM.classes[0], meetings=PROBLEM.meetings[1:2]),))
    assert read_allocation(write_timetable(PROBLEM, (1, 0, 2, -1)), shorter) == (0,)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"class,room\nC1,A", "needs the columns"),
        (b"class,meeting,room\nC1,1,A\nC1,1,B", "row 3.*listed twice"),
        (b"class,meeting,room\nC1,first,A", "row 2.*whole number"),
        (b"class,meeting,room\nX,1,A", "none of its meetings"),
    ],
)
def test_a_wrong_allocation_file_is_refused(data, cause):
    with pytest.raises(BadInput, match=cause):
        read_allocation(data, PROBLEM)


def test_the_workbook_imports_back_without_loss_or_questions():
    reading = attempt(write_workbook(FULL), None)
    assert (reading.errors, reading.questions, reading.notes, reading.left_out) == ([], [], [], [])
    assert (contents(reading.record()), reading.record().problem.name) == (contents(FULL), "2025-1")


def test_the_timetable_imports_back_into_its_term_as_an_allocation_and_changes_nothing_else():
    reading = attempt(write_timetable(PROBLEM, (1, 0, 2, -1)), None, base=FULL)
    assert reading.is_ready
    assert contents(merge(FULL, reading.patch).record) == contents(replace(FULL, current=(1, 0, 2, -1)))


def test_the_timetable_workbook_imports_back_without_its_grids():
    everything = {"meetings": range(3), "rooms": range(len(PROBLEM.rooms)), "days": range(5), "slots": PAPER_SLOTS}
    reading = attempt(write_grid_workbook(PROBLEM, (1, 0, 2, -1), **everything), None, base=FULL)
    assert reading.is_ready
    assert contents(merge(FULL, reading.patch).record) == contents(replace(FULL, current=(1, 0, 2, -1)))


def test_a_timetable_keeps_a_need_that_no_room_of_its_term_meets():
    term = read("Class,Students,Schedule,Needs\nC1,5,Mon 9-10,kiln")
    reading = attempt(write_timetable(term.problem, (0,)), None, base=term)
    assert merge(term, reading.patch).record.problem.meetings[0].needs == {"kiln"}


def test_the_timetable_alone_gives_its_classes_and_rooms():
    record = read(write_timetable(PROBLEM, (1, 0, 2, -1)), None)
    assert outline(record) == {code: given for code, given in outline(FULL).items() if code != "007"}
    assert current_rooms(record) == ["B", "A", "A/B", None]
    assert record.problem.classes[0].instructors == PROBLEM.classes[0].instructors


@pytest.mark.parametrize("language", ["en", "pt-br"])
def test_every_column_of_the_templates_is_understood(language):
    rows = {
        "rooms": "101,North,30,lab,lab,yes,Fri 14:00-18:00\n102,South,40",
        "classes": "C1,Algebra,20,P1,Instructor 1,Mon 08:00-10:00,1-7,lab,101",
        "distances": "North,South,5",
    }
    reading = attempt(
        **{table: write_csv_template(table, language) + rows[table].encode() for table in TEMPLATE_TABLES}
    )
    assert {column.role for table in reading.tables for column in table.columns}.isdisjoint({"ignore"})
    problem = reading.record().problem
    assert (problem.meetings[0].pinned_room, problem.distances[0, 1], problem.rooms[0].keep_empty) == ("101", 5, True)
    book = load_workbook(io.BytesIO(write_template(language)))
    for sheet, table in zip(book, TEMPLATE_TABLES, strict=True):
        for line in rows[table].splitlines():
            sheet.append(line.split(","))
    book.save(filled := io.BytesIO())
    assert contents(read(filled.getvalue(), None)) == contents(reading.record())
