"""A class's number in the student system, from the registrar's file to our own."""

import csv
import io
from importlib import import_module
from types import SimpleNamespace

from django.apps import apps
from django.db import connection

from allocation.domain.importing.applying import apply_import
from allocation.domain.importing.planning import plan_import
from allocation.formats.reading import Source, read_files
from allocation.formats.timetable import write_timetable
from tests.web.pages import url

BANNER = Source(
    "banner.csv",
    b"CRN,Subject,Number,Section,Enrolled,Schedule,Cross list\n"
    b"10001,ART,101,1,9,Mon 8:00-9:00,X1\n10002,HIS,101,1,8,Mon 8:00-9:00,X1\n",
)
NUMBERS = {"ART 101-1": "10001", "HIS 101-1": "10002"}


def numbers(term):
    return dict(term.courseclass_set.exclude(reference="").values_list("code", "reference"))


def test_it_is_imported_and_searched(signed_in, term):
    apply_import(plan_import(term, [BANNER]), by=None)
    assert numbers(term) == NUMBERS
    page = signed_in.get(url("classes", term), {"q": "10002"}).text
    assert "HIS 101-1" in page and "CALC" not in page


def test_our_timetable_has_the_members_too_and_keeps_its_codes():
    problem = read_files([BANNER]).record().problem
    data = write_timetable(problem, (-1,))
    [row] = csv.DictReader(io.StringIO(data.decode("utf-8-sig")))
    assert (row["reference"], row["joined_references"]) == ("10001", "10002")
    [klass] = read_files([Source("ours.csv", data)]).record().problem.classes
    assert (klass.id, klass.reference) == ("ART 101-1", "10001")


def test_migrating_takes_it_from_what_the_imports_remember(term):
    apply_import(plan_import(term, [BANNER]), by=None)
    term.courseclass_set.update(reference="")
    migration = import_module("allocation.migrations.0006_class_reference")
    migration.fill_references(apps, SimpleNamespace(connection=connection))
    assert numbers(term) == NUMBERS


def test_a_file_that_names_a_class_by_its_code_alone_leaves_its_number(term):
    apply_import(plan_import(term, [BANNER]), by=None)
    apply_import(plan_import(term, [Source("numbers.csv", b"Turma;Inscritos\nART 101-1;12\n")]), by=None)
    assert term.courseclass_set.get(code="ART 101-1").enrolled == 12
    assert numbers(term) == NUMBERS
