"""Departments, courses and kinds, from columns and from codes."""

import json
from dataclasses import replace

import pytest

from allocation.domain.importing.correcting import Correction, corrected
from allocation.formats.instance import write_instance
from allocation.formats.merging import EMPTY_TERM, merge
from allocation.formats.reading import Mapping, Source, read_files
from allocation.formats.sheets.columns.mapping import TableRule, mapping_from_json, rule_of
from tests.formats.reading import attempt, messages, read, ready
from tests.needs import shared_file


def table(header, *rows):
    return "\n".join([f"{header},Students,Schedule", *(f"{row},10,Mon 9:00-10:00" for row in rows)])


def described(record):
    members = (member for klass in record.problem.classes for member in klass.members or (klass,))
    return {member.id: (member.department, member.course, member.kind) for member in members}


@pytest.mark.parametrize(
    ("header", "row", "code", "expected"),
    [
        ("Class", "CHEM-151-01", "CHEM-151-01", ("CHEM", "CHEM-151", "")),
        ("Class", "CHEM-151L-01", "CHEM-151L-01", ("CHEM", "CHEM-151L", "")),
        ("Class", "SMA0300-1", "SMA0300-1", ("SMA", "SMA0300", "")),
        ("Class", "MATH 101 A", "MATH 101 A", ("MATH", "MATH 101", "")),
        ("Class", "COMP SCI 200-001", "COMP SCI 200-001", ("COMP SCI", "COMP SCI 200", "")),
        ("Class", "mat101", "mat101", ("MAT", "mat101", "")),
        ("Class", "5341", "5341", ("", "", "")),
        ("Class", "01789TP01", "01789TP01", ("", "", "")),
        ("Class", "Turma 12", "Turma 12", ("", "", "")),
        ("Class", "TURMA 12", "TURMA 12", ("", "", "")),
        ("Class", "Calculus 1", "Calculus 1", ("", "", "")),
        ("Course,Section", "MAT101,2", "MAT101-2", ("MAT", "MAT101", "")),
        ("Course,Section", "MAT101-2,2", "MAT101-2", ("MAT", "MAT101", "")),
        ("Course,Section", "110234,A", "110234-A", ("", "110234", "")),
        ("CRN,Course", "40012,BIO 110", "40012", ("BIO", "BIO 110", "")),
        ("Subj,Crse,Sec,Schedule Type", "C S,314,1,Lecture", "C S 314-1", ("C S", "C S 314", "Lecture")),
        ("Subj,Crse,Sec,Dept", "SPAN,101,1,Languages", "SPAN 101-1", ("Languages", "SPAN 101", "")),
        ("Dept,Number,Sec,Component", "BIO,110,1,LAB", "BIO 110-1", ("BIO", "BIO 110", "LAB")),
        ("Class,Department,Method", "X-1,Physics,L/D", "X-1", ("Physics", "", "L/D")),
        ("Class,Type,Schedule Type", "X-1,Class,Studio", "X-1", ("", "", "Studio")),
        ("Class,Instructional Method", "X-1,Face to Face", "X-1", ("", "", "")),
        ("Class,Method", "X-1,Hybrid", "X-1", ("", "", "")),
        ("Class,Instructional Method", "X-1,LEC", "X-1", ("", "", "LEC")),
        ("Código,Departamento,Tipo de aula", "X-1,Física,Prática", "X-1", ("Física", "", "Prática")),
        ("Clave,Nombre,Dpto.,Componente", "X-1,Óptica,Física,Taller", "X-1", ("Física", "", "Taller")),
        ("Unidade Curricular,Turno", "Teoria dos Jogos,01789TP01", "01789TP01", ("", "Teoria dos Jogos", "")),
    ],
)
def test_columns_or_else_the_code_describe_a_class(header, row, code, expected):
    assert described(read(table(header, row))) == {code: expected}


def test_what_is_taken_from_codes_is_told():
    reading = attempt(table("Class", "BIO-110-1", "BIO-110L-1", "ART-200L-1"))
    assert [kind for _department, _course, kind in described(ready(reading)).values()] == ["", "lab", ""]
    told = "\n".join(messages(reading.notes))
    assert '"BIO-110-1" is in "BIO"' in told and 'belongs to "BIO-110"' in told and 'the kind "lab"' in told


def test_a_few_codes_that_look_like_courses_are_chance():
    assert set(described(read(table("Class", "01789TP01", "L5315TP07", "MCCT02"))).values()) == {("", "", "")}


def test_a_kind_that_tells_classes_apart_still_does_and_a_status_still_counts():
    record = read("Course,Type,Students,Schedule\nBIO110,Lec,90,Mon 9:00-10:00\nBIO110,Lab,20,Tue 9:00-10:00")
    assert described(record) == {"BIO110-Lec": ("BIO", "BIO110", "Lec"), "BIO110-Lab": ("BIO", "BIO110", "Lab")}
    record = read(table("Class,Instructional Method", "X-1,Lab", "X-2,Online", "X-3,LAB"))
    assert [(one.kind, len(one.meetings)) for one in record.problem.classes] == [("Lab", 1), ("Online", 0), ("Lab", 1)]


def test_a_faulty_department_does_not_cost_the_row():
    reading = attempt(table("Class,Dept", "X-1,#REF!", "X-2,Law"))
    assert described(ready(reading)) == {"X-1": ("", "", ""), "X-2": ("Law", "", "")}
    assert any("#REF!" in note for note in messages(reading.notes))


@pytest.mark.parametrize("header", ["Type", "Room Type", "Tipo de sala", "Tipo de aula"])
def test_a_rooms_type_is_its_kind_and_a_resource(header):
    [room] = read(None, f"Room,Seats,{header}\nA,30,Studio").problem.rooms
    assert (room.kind, room.resources) == ("Studio", {"Studio"})


def again(merged, classes):
    return merge(merged.record, attempt(classes, base=merged.record).patch, merged.memory)


def first(classes):
    return merge(EMPTY_TERM, attempt(classes).patch)


def with_classes(merged, classes):
    problem = replace(merged.record.problem, classes=tuple(classes))
    return replace(merged, record=replace(merged.record, problem=problem))


@pytest.mark.parametrize("typed", ["Chemistry", ""])
def test_a_derived_value_never_undoes_an_edit(typed):
    merged = first(classes := table("Class", "CHEM-151-01"))
    merged = again(with_classes(merged, [replace(merged.record.problem.classes[0], department=typed)]), classes)
    assert described(merged.record) == {"CHEM-151-01": (typed, "CHEM-151", "")}
    assert merged.edits_kept == []


def test_a_column_wins_over_the_code_in_either_order_and_new_classes_follow_it():
    merged = again(first(table("Class", "CHEM-151-01")), table("Class,Dept", "CHEM-151-01,Chemistry"))
    merged = again(merged, table("Class", "CHEM-151-01", "CHEM-200-01"))
    assert [klass.department for klass in merged.record.problem.classes] == ["Chemistry", "Chemistry"]


def test_an_instance_file_without_departments_leaves_the_terms():
    merged = first(table("Class", "CHEM-151-01"))
    bare = with_classes(merged, [replace(merged.record.problem.classes[0], department="", course="")])
    assert described(again(merged, write_instance(bare.record)).record) == described(merged.record)


def test_a_class_deleted_by_hand_stays_away_when_its_kind_is_first_read():
    merged = with_classes(first(table("Class", "X-1")), [])
    assert again(merged, table("Class,Method", "X-1,LEC")).record.problem.classes == ()


BANNER = table("Subj,Crse,Sec,Method", "BIO,110,1,LAB")


def test_a_mapping_saved_before_these_roles_still_gets_them():
    columns = {"Subj": "subject", "Crse": "course", "Sec": "section", "Method": "ignore", "Students": "enrolled"}
    saved = mapping_from_json({"tables": [{"file": "old.csv", "kind": "classes", "header_row": 1, "columns": columns}]})
    assert described(read(BANNER, mapping=saved)) == {"BIO 110-1": ("BIO", "BIO 110", "LAB")}
    written = Mapping([TableRule(columns={"Method": "ignore"})])
    assert described(read(BANNER, mapping=written)) == {"BIO 110-1": ("BIO", "BIO 110", "")}


@pytest.mark.parametrize(
    ("roles", "also", "expected"),
    [
        ({3: "ignore"}, {}, ("BIO", "BIO 110", "")),
        ({}, {0: ""}, ("", "BIO 110", "LAB")),
        ({3: "department"}, {}, ("LAB", "BIO 110", "")),
        ({}, {2: "class_kind"}, ("BIO", "BIO 110", "1")),
    ],
)
def test_corrections_hold_and_survive_saving(roles, also, expected):
    [guessed] = attempt(BANNER, None).tables
    reading = attempt(BANNER, mapping=corrected(Mapping(), {guessed: Correction(guessed.kind, 1, roles, also)}))
    saved = mapping_from_json(Mapping([rule_of(one) for one in reading.tables]).to_json())
    assert described(ready(reading)) == described(read(BANNER, mapping=saved)) == {"BIO 110-1": expected}


def test_amherst_is_described_as_its_history_is():
    sources = [Source(path.name, path.read_bytes()) for path in shared_file("spreadsheets").glob("amherst-*")]
    record = ready(read_files(sources, Mapping(answers={"term": "1112F"})))
    past = json.loads(shared_file("history/amherst/past.json").read_bytes())
    members = [member for klass in past["classes"] for member in klass.get("members") or [klass]]
    expected = {one["id"]: (one["department"], one["course"], one["kind"]) for one in members}
    found = described(record)
    assert len(expected.keys() & found.keys()) > 300
    assert {code: found[code] for code in expected if code in found}.items() <= expected.items()
    assert {room.kind for room in record.problem.rooms} >= {room["kind"] for room in past["rooms"]}
