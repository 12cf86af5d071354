"""Periods that are given by number."""

import pytest

from tests.formats.reading import attempt, outline, read

PERIODS = {"periods": "1 08:00-08:50, 2 09:00-09:50, 6 14:00-14:50"}
READ = {
    "GEO1": (9, "mon 08:00-09:50", "wed 08:00-09:50"),
    "GEO2": (9, "tue 14:00-14:50", "fri 08:00-08:50"),
    "GEO3": (9, "thu 09:00-09:50"),
}
IN_ONE_CELL = "Class,Students,Schedule\nGEO1,9,M W 1 2\nGEO2,9,Tu 6 F 1\nGEO3,9,Th 2"


def test_periods_after_their_days():
    reading = attempt(IN_ONE_CELL)
    assert ([question.key for question in reading.open_questions], reading.errors) == (["periods"], [])
    assert outline(read(IN_ONE_CELL, answers=PERIODS)) == READ


def test_a_column_of_periods_is_not_given_the_usual_times_unasked():
    text = "Class,Students,Day,Slot\nGEO1,9,MW,1-2\nGEO2,9,Tu,6\nGEO2,9,F,1\nGEO3,9,Th,2"
    assert [question.key for question in attempt(text).open_questions] == ["slots"]
    assert outline(read(text, answers=PERIODS | {"slots": "own"})) == READ


@pytest.mark.parametrize(
    ("answer", "cause"),
    [("1 08:00-08:50", "no start and end yet: 2, 6"), ("1 9:00-8:00", "Cannot read"), ("?x", "Cannot")],
)
def test_faulty_times_leave_the_question_open(answer, cause):
    (question,) = attempt(IN_ONE_CELL, answers={"periods": answer}).open_questions
    assert cause in question.detail


def test_a_column_headed_slots_counts_in_the_terms_slots_without_asking():
    assert outline(read("Class,Students,Day,slots\nC1,5,Tue,1-3")) == {"C1": (5, "tue 07:30-10:00")}
