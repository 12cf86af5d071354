"""The reference spreadsheets and instances, read in place."""

from collections import Counter
from dataclasses import replace

import pytest

from allocation.formats.instance import read_instance
from allocation.formats.reading import Mapping, Source, read_files
from allocation.formats.sheets.columns.mapping import rule_of
from allocation.formats.workbook import write_workbook
from tests.formats.reading import contents, read, ready
from tests.needs import shared_file


def reading_of(*names, **answers):
    sources = [Source(name, shared_file(f"spreadsheets/{name}").read_bytes()) for name in names]
    return read_files(sources, Mapping(answers=answers))


def reasons(reading):
    return sorted(Counter(issue.message for issue in reading.left_out).values())


def test_the_icmc_workbook_reads_exactly_as_its_instance_but_for_the_instructors():
    record = ready(reading_of("icmc-2025.xlsx"))
    assert all(klass.course == klass.id[:7] for klass in record.problem.classes if klass.id[0].isalpha())
    assert {klass.department for klass in record.problem.classes} >= {"SCC", "SMA", "SME", "SSC"}
    classes = tuple(replace(klass, instructors=(), department="", course="") for klass in record.problem.classes)
    bare = replace(record.problem, classes=classes)
    right = read_instance(shared_file("instances/icmc-2025.json").read_bytes())
    assert contents(replace(record, problem=bare)) == contents(right)
    assert bare.name == right.problem.name


def test_the_departments_draft_asks_for_its_enrolments():
    reading = reading_of("icmc-department.xlsx")
    assert [question.key for question in reading.open_questions] == ["enrolment"]
    assert (len(reading.lacking_enrolment), reasons(reading)) == (38, [2, 24])


@pytest.mark.parametrize(("term", "classes", "left_out"), [("1112F", 515, [147, 725]), ("1112S", 529, [196, 662])])
def test_amherst(term, classes, left_out):
    reading = reading_of("amherst-rooms.csv", "amherst-classes.csv", term=term)
    record = ready(reading)
    assert len(record.problem.rooms) == 86 and record.current is not None
    assert sum(len(klass.members) or 1 for klass in record.problem.classes) == classes > len(record.problem.classes)
    assert reasons(reading) == left_out


def test_iscte_accounts_for_every_row():
    reading = reading_of("iscte-rooms.csv", "iscte-timetable.csv")
    problem = ready(reading).problem
    assert (len(problem.rooms), len(problem.classes)) == (131, 1727)
    assert sum(len(meeting.time.weeks) for meeting in problem.meetings) + len(reading.left_out) == 26_019


def test_ufpb():
    problem = ready(reading_of("ufpb-rooms.csv", "ufpb-classes.csv")).problem
    assert (len(problem.rooms), len(problem.classes)) == (23, 32)
    assert len([room for room in problem.rooms if room.id.endswith(" 07")]) == 2


@pytest.mark.parametrize("name", ["icmc-2025", "ifpb-20191", "itc2019-muni-fi-spr17", "synthetic-small"])
def test_an_instance_survives_the_workbook(name):
    record = read_instance(shared_file(f"instances/{name}.json").read_bytes())
    assert contents(read(write_workbook(record), None)) == contents(record)


@pytest.mark.parametrize("pattern", ["icmc-2025.*", "icmc-department.*", "ufpb-*", "amherst-*"])
def test_the_saved_guess_reads_the_files_as_the_guess_did(pattern):
    sources = [Source(path.name, path.read_bytes()) for path in shared_file("spreadsheets").glob(pattern)]
    answers = {"term": "1112F", "enrolment": "30"}
    guessed = read_files(sources, Mapping(answers=answers))
    renamed = [replace(source, name=f"next {source.name}") for source in sources]
    saved = Mapping([rule_of(table) for table in guessed.tables], answers)
    assert contents(ready(read_files(renamed, saved))) == contents(ready(guessed))
