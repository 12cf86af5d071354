"""Classes that are taught together, though no column says so."""

import pytest

from allocation.formats.merging import merge
from tests.formats.reading import attempt, outline, read, ready

HEAD = "Course,Section,Students,Schedule,Room,Instructor\n"
LECTURE = "GEO1,A,20,Mon 8:00-9:00,A-2,Lima\nGEO1,B,15,Mon 8:00-9:00,A-2,Lima\n"
LABS = "GEO1,A,20,Tue 8:00-10:00,Lab 1,Lima\nGEO1,B,15,Wed 8:00-10:00,Lab 1,Lima\n"
JOIN = {"shared_meetings": "join"}


def waiting(*files, **options):
    return [question.key for question in attempt(*files, **options).open_questions]


def test_sections_that_share_a_lecture_and_have_their_own_labs():
    assert waiting(HEAD + LECTURE + LABS) == ["shared_meetings"]
    assert outline(read(HEAD + LECTURE + LABS, answers=JOIN)) == {
        "GEO1-A": (20, "tue 08:00-10:00"),
        "GEO1-B": (15, "wed 08:00-10:00"),
        "GEO1-A (+GEO1-B)": (35, "mon 08:00-09:00"),
    }
    assert len(read(HEAD + LECTURE + LABS, answers={"shared_meetings": "apart"}).problem.meetings) == 4


def test_a_class_whose_only_meeting_is_shared_is_not_split():
    found = outline(read(HEAD + LECTURE + LABS.splitlines()[1], answers=JOIN))
    assert found == {"GEO1-A": (35, "mon 08:00-09:00"), "GEO1-B": (15, "wed 08:00-10:00")}


def test_a_shared_lecture_follows_its_classes_in_later_imports():
    base = read(HEAD + LECTURE + LABS, answers=JOIN)
    enrolments = attempt("Class,Students\nGEO1-A,25", None, base=base, answers=JOIN).patch
    assert enrolments.classes["GEO1-A (+GEO1-B)"]["enrolled"] == 25
    parted = attempt(HEAD + LECTURE.replace("B,15,Mon", "B,15,Fri") + LABS, None, base=base, answers=JOIN).patch
    assert set(parted.cancelled) == {"GEO1-A (+GEO1-B)", "GEO1-B (+GEO1-A)"}


def test_one_pair_in_one_room_is_asked_about_unless_one_has_no_students():
    text = HEAD + LECTURE.replace("Lima", "")
    assert waiting(text) == ["shared_rooms"]
    assert waiting(text.replace(",15,", ",0,")) == []


def test_one_instructor_at_one_time():
    text = HEAD + LECTURE.replace("A-2", "")
    assert waiting(text) == ["shared_instructors"]
    assert outline(ready(attempt(text, answers={"shared_instructors": "join"}))) == {"GEO1-A": (35, "mon 08:00-09:00")}


@pytest.mark.parametrize("answer", ["join", "apart"])
def test_a_term_is_not_asked_again_about_its_shared_lectures(answer):
    base = read(HEAD + LECTURE + LABS, answers={"shared_meetings": answer})
    again = attempt(HEAD + LECTURE + LABS, None, base=base)
    assert again.is_ready and outline(merge(base, again.patch).record) == outline(base)


def test_one_instructor_and_room_are_assumed_to_be_one_class_only_under_one_title():
    text = "Class,Title,Students,Schedule,Room,Instructor\nGEO1,Rocks,9,Mon 8-9,A-1,Lima\nHIS1,Rocks,9,Mon 8-9,A-1,Lima"
    assert outline(read(text)) == {"GEO1": (18, "mon 08:00-09:00")}
    assert waiting(text.replace("HIS1,Rocks", "HIS1,Ruins")) == ["shared_rooms"]
