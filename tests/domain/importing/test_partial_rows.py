"""Files in which a class is not quite one code with all its rows."""

import pytest

from allocation.domain.data.terms import create_term
from allocation.formats.reading import Mapping
from tests import sample
from tests.domain.importing import spring
from tests.domain.importing.spring import (
    ART,
    BIO,
    CLASSES,
    LAW,
    MW,
    ROOMS,
    asked,
    bring,
    classes_of,
    klass,
    without,
)
from tests.domain.importing.test_importing import answering, plan, summary
from tests.formats.reading import outline

term, allocation, any_memory = spring.term, spring.allocation, spring.any_memory


MISTYPED = CLASSES.replace("11,BIO,1,A,Cells,20,Thu", "11,BOI,1,A,Cells,20,Thu")
TUE_THU = ("tue 09:00-11:00", "thu 14:00-16:00")


def test_a_typo_in_one_rows_code_leaves_its_class_whole(term):
    planned = bring(term, classes=MISTYPED)
    assert (planned.differences, [one.answer for one in planned.reading.questions]) == ([], [f"as:{BIO}"])


def test_a_class_made_by_a_typo_goes_when_the_typo_is_mended(term, allocation):
    bring(term, Mapping(answers={"reference:11": "separate"}), classes=MISTYPED)
    assert classes_of(term)["BOI 1-A"] == (20, TUE_THU[1])
    assert asked(bring(term, classes=CLASSES)) == {}
    assert classes_of(term) == {BIO: (20, *TUE_THU), ART: (10, *MW), LAW: (15, *MW)}
    assert sample.rooms_of(allocation)[BIO][0] == "N1"


@pytest.mark.parametrize(
    ("header", "tuesday", "thursday"),
    [
        ("Days,Time", "Tue,9-11", "Thu,"),
        ("Days,Time", "Tue,9-11", ",14-16"),
        ("Days,Start,End", "Tue,9:00,11:00", "Thu,,"),
        ("Days,Start,End", "Tue,9:00,11:00", ",14:00,16:00"),
    ],
)
def test_an_emptied_day_or_time_takes_no_meeting_away(term, header, tuesday, thursday):
    planned = bring(term, classes=f"Class,Students,{header}\n{BIO},20,{tuesday}\n{BIO},20,{thursday}")
    assert (planned.differences, BIO in planned.remarks[0].message) == ([], True)


def test_a_row_that_never_had_a_time_holds_nothing_back(term):
    bring(term, classes=f"Class,Students,Days,Time\n{BIO},20,Mon,9-11\n{BIO},20,Sat,")
    assert classes_of(term)[BIO] == (20, "mon 09:00-11:00")


def department(name, shared):
    own = "".join(f"{name} {number},9,Fri 8-9\n" for number in range(10, 15))
    return f"Class,Students,Schedule\n{own}ENV 100,30,{shared}"


def test_two_departments_files_each_give_a_part_of_a_class(user):
    term = create_term("Spring", by=user)
    bring(term, rooms=ROOMS, classes=department("GEO", "Mon 8-9"))
    assert asked(bring(term, classes=department("ECO", "Thu 8-9")))["other_files"] == "add"
    assert not bring(term, classes=department("GEO", "Mon 8-9")).differences
    bring(term, classes=department("GEO", "Tue 10-11"))
    assert classes_of(term)["ENV 100"] == (30, "tue 10:00-11:00", "thu 08:00-09:00")
    bring(term, answering(other_files="replace"), classes=department("ECO", "Thu 8-9"))
    assert classes_of(term)["ENV 100"] == (30, "thu 08:00-09:00")


def test_a_class_that_both_departments_list_whole_is_moved_by_either(user):
    term = create_term("Spring", by=user)
    for name, time in (("GEO", "Mon 8-9"), ("ECO", "Mon 8-9"), ("GEO", "Tue 8-9")):
        assert "other_files" not in asked(bring(term, rooms=ROOMS, classes=department(name, time)))
    assert classes_of(term)["ENV 100"] == (30, "tue 08:00-09:00")


KINDS = """CRN,Subj,Crse,Sec,Students,Schedule,Component,Status
11,BIO,1,A,20,Thu 14-16,LAB,Active
11,BIO,1,A,20,Tue 9-11,LEC,Active
12,ART,1,A,10,MW 8-10,LEC,Active
"""
PART = f"{BIO} (LAB)"


def test_a_lecture_and_a_lab_under_one_code_are_asked_about_and_stay_in_step_once_split(user):
    term = create_term("Spring", by=user)
    assert [(one.key, one.answer) for one in plan(term, classes=KINDS).reading.questions] == [
        ("mixed_kinds", "together")
    ]
    bring(term, answering(mixed_kinds="split"), rooms=ROOMS, classes=KINDS)
    assert [(klass(term, code).kind, klass(term, code).course) for code in (BIO, PART)] == [
        ("LEC", "BIO 1"),
        ("LAB", "BIO 1"),
    ]
    assert not bring(term, Mapping(), classes=KINDS).differences
    bring(term, numbers="CRN,Students\n11,25")
    assert (classes_of(term)[BIO], classes_of(term)[PART]) == ((25, TUE_THU[0]), (25, TUE_THU[1]))
    assert summary(plan(term, classes=without(KINDS, "Thu")))[PART] == ("removed",)
    assert outline(plan(term, classes=without(KINDS, "Tue")).merged.record)[PART] == (20, TUE_THU[1])
    assert PART not in summary(plan(term, answering(bad_rows="skip"), classes=KINDS.replace("14-16", "14-")))
    bring(term, numbers="CRN,Students,Status\n11,25,Cancelled\n12,10,Active")
    assert list(classes_of(term)) == [ART]


def test_a_twin_made_by_a_mistyped_class_number_goes_when_it_is_mended(term):
    bring(term, classes=CLASSES.replace("11,BIO,1,A,Cells,20,Thu", "19,BIO,1,A,Cells,20,Thu"))
    bring(term, classes=CLASSES)
    assert classes_of(term) == {BIO: (20, *TUE_THU), ART: (10, *MW), LAW: (15, *MW)}
