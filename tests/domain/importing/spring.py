"""A small imported term, and short ways to change and inspect it."""

import json
import zlib

import pytest

from allocation import models
from allocation.domain.data.extraction import extract
from allocation.domain.data.terms import create_term
from allocation.domain.importing.applying import apply_import
from tests import sample
from tests.domain.importing.test_importing import edit, plan
from tests.formats.reading import outline

ROOMS = "Room ID,Building,Seats,Resources\nN1,North,30,\nN2,North,60,\nL1,South,40,lab\n"
CLASSES = """CRN,Subj,Crse,Sec,Title,Students,Schedule,Needs,Status
11,BIO,1,A,Cells,20,Tue 9-11,,Active
11,BIO,1,A,Cells,20,Thu 14-16,lab,Active
12,ART,1,A,Drawing,10,MW 8-10,,Active
13,LAW,1,A,Torts,15,MW 8-10,,Active
"""
BIO, ART, LAW = "BIO 1-A", "ART 1-A", "LAW 1-A"
PLACED = {BIO: ["N1", "L1"], ART: ["N1", "N1"], LAW: ["N2", "N2"]}
MW = ("mon 08:00-10:00", "wed 08:00-10:00")


def bring(term, mapping=None, **files):
    planned = plan(term, mapping, **files)
    planned.allocation = apply_import(planned, by=None)
    assert outline(extract(term).record) == outline(planned.merged.record)
    return planned


def asked(planned):
    return {question.key: question.answer for question in planned.decisions}


def lost(planned):
    return {loss.kind: loss.items for loss in planned.losses}


def classes_of(term):
    return outline(extract(term).record)


def klass(term, code):
    return term.courseclass_set.get(code=code)


def change_meeting(term, code, number, **values):
    edit(term, models.Meeting.objects.filter(pk=sample.meeting(term, code, number).pk), **values)


def without(text, part):
    return "".join(line for line in text.splitlines(keepends=True) if part not in line)


def cancelling(part, status="Cancelled"):
    return "".join(line.replace("Active", status) if part in line else line for line in CLASSES.splitlines(True))


@pytest.fixture
def term(user):
    term = create_term("Spring", by=user)
    bring(term, rooms=ROOMS, classes=CLASSES)
    change_meeting(term, BIO, 2, pinned_room=sample.room(term, "L1"))
    return term


@pytest.fixture
def allocation(term, user):
    return sample.allocate(term, PLACED, by=user)


@pytest.fixture(params=["with keys", "as version 0.1 stored it"])
def any_memory(request, term):
    if request.param != "with keys":
        row = models.ImportMemory.objects.get()
        said = json.loads(zlib.decompress(row.said))
        said = {entry: own for entry, own in said.items() if ":" in entry or entry in ("references", "term")}
        for entry in (entry for entry in said if entry.startswith("meetings:")):
            for meeting in said[entry].values():
                del meeting["key"]
        row.said = zlib.compress(json.dumps(said).encode())
        row.save()
