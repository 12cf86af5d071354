"""Meetings in places that the list of rooms lacks."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest

from allocation.formats.grid_workbook import write_grid_workbook
from allocation.formats.ical import write_calendar
from allocation.formats.merging import EMPTY_TERM, merge
from allocation.formats.timetable import timetable_rows, write_timetable
from allocation.formats.workbook import write_workbook
from tests.formats.reading import attempt, contents, current_rooms, read, ready
from tests.formats.terms import FULL

ROOMS = "Building,Room,Capacity\nScience,SCI 101,30\nScience,SCI 102,60\nArts,ART 101,20"

AWAY = {"unknown_rooms": "elsewhere"}


def classes(*rooms, header="Room"):
    rows = (f'C{number},10,Mon 9:00-10:00,"{room}"' for number, room in enumerate(rooms, 1))
    return "\n".join([f"Class,Students,Schedule,{header}", *rows])


def places(record):
    return [meeting.elsewhere for meeting in record.problem.meetings]


def answers(reading):
    return {question.key: question.answer for question in reading.questions if question.key != "room_column"}


@pytest.mark.parametrize("header", ["Room", "Pinned room"])
def test_an_unlisted_room_is_asked_about_and_assumed_to_be_elsewhere(header):
    text = classes("SCI 101", "Ward 7", header=header)
    reading = attempt(text, ROOMS)
    assert answers(reading) == {"unknown_rooms": "elsewhere"}
    assert places(ready(reading)) == ["", "Ward 7"]
    assert ready(reading).problem.to_place == (0,)
    assert read(text, ROOMS, answers={"unknown_rooms": "need_room"}).problem.to_place == (0, 1)


@pytest.mark.parametrize(
    "room",
    [
        *("TBA", "ARR", "-", "?", "ARR ARR", "SCI TBA", "TBA 101", "Sala a definir", "000", "Classroom"),
        *("SCI", "Science", "SCI Room", "101", "SCI 101/SCI 102", "SCI 101 - Great Hall"),
    ],
)
def test_what_is_no_place_still_needs_a_room(room):
    reading = attempt(classes("SCI 101", "SCI 102", room), ROOMS)
    assert answers(reading) == {}
    assert ready(reading).problem.to_place == (0, 1, 2)


@pytest.mark.parametrize("room", ["No meeting pattern", "Natural Sciences 102"])
def test_words_alone_or_the_number_of_an_idle_room_are_not_assumed_to_be_elsewhere(room):
    assert answers(attempt(classes("SCI 101", "ART 101", room), ROOMS))["unknown_rooms"] is None


def test_a_whole_term_is_never_sent_elsewhere_unasked():
    text = classes("S1", "S2", "S3")
    assert places(read(text, None)) == ["", "", ""]
    reading = attempt(text, ROOMS, answers={"unknown_rooms": "elsewhere"})
    assert answers(reading) == {"most_rooms_unknown": "need_room"}
    assert places(ready(reading)) == ["", "", ""]
    assert places(read(text, ROOMS, answers={"most_rooms_unknown": "elsewhere"})) == ["S1", "S2", "S3"]


def test_a_likely_misspelling_is_asked_about_and_another_number_is_not():
    reading = attempt(classes("SCI 101", "SCI 102", "ART 101", "SCY 102", "SCI 1O1", "SCI 103", "Pool"), ROOMS)
    assert answers(reading) == dict.fromkeys(["unknown_rooms", "place:SCY 102", "place:SCI 1O1"], "elsewhere")


@pytest.mark.parametrize(
    ("listed", "written"),
    [("Hale Aud", "Hale Auditorium"), ("Hale Hall 110", "Hale 110"), ("FAYE 217A", "FAYE 217"), ("MUS 7", "MSU 7")],
)
def test_a_misspelt_room_is_mended_while_a_real_place_stays_elsewhere(listed, written):
    rooms, text = f"Room,Capacity\nSCI 101,9\n{listed},30", classes("SCI 101", written, "Pool")
    assert f"as:{listed}" in attempt(text, rooms).questions[-1].choices
    record = read(text, rooms, answers=AWAY | {f"place:{written}": f"as:{listed}"})
    assert (places(record), current_rooms(record)) == (["", "", "Pool"], ["SCI 101", listed, None])


def test_each_place_can_have_its_own_answer():
    given = {"unknown_rooms": "each", "place:Annex": "need_room", "place:Old gym": "as:ART 101"}
    record = read(classes("SCI 101", "Annex", "Pool", "Old gym"), ROOMS, answers=given)
    assert (places(record), current_rooms(record)) == (["", "", "Pool", ""], ["SCI 101", None, None, "ART 101"])


def test_cross_listed_classes_share_their_place():
    text = "Class,Students,Schedule,Room,XLST\nA,5,Mon 9-10,,G\nB,5,Mon 9-10,Pool,G\nC,5,Tue 9-10,SCI 101,"
    assert places(read(text, ROOMS, answers=AWAY)) == ["Pool", ""]


def after(merged, text, rooms=None):
    reading = attempt(text, rooms, base=merged.record, answers=AWAY)
    assert reading.is_ready
    return merge(merged.record, reading.patch, merged.memory)


def edited(merged, **changes):
    *others, last = merged.record.problem.classes
    last = replace(last, meetings=(replace(last.meetings[0], **changes),))
    return replace(
        merged, record=replace(merged.record, problem=replace(merged.record.problem, classes=(*others, last)))
    )


@pytest.fixture
def imported():
    return merge(EMPTY_TERM, attempt(classes("SCI 101", "Pool"), ROOMS, answers=AWAY).patch)


def test_later_imports_follow_the_meeting(imported):
    moved = after(imported, classes("SCI 101", "SCI 102")).record
    assert (places(moved), current_rooms(moved)) == (["", ""], ["SCI 101", "SCI 102"])
    assert places(after(imported, classes("SCI 101", "Gym")).record) == ["", "Gym"]
    assert places(after(imported, classes("SCI 101", "TBA")).record) == ["", ""]
    assert places(after(imported, None, "Room,Capacity\nPOOL,20").record) == ["", ""]
    assert places(after(imported, "Class,Students,Schedule\nC2,12,Mon 9:00-11:00").record) == ["", "Pool"]
    assert places(after(imported, classes("", "", header="Pinned room")).record) == ["", "Pool"]


def test_edits_by_hand_hold_until_the_file_moves_the_meeting(imported):
    pinned = after(edited(imported, elsewhere="", pinned_room="SCI 102"), classes("SCI 101", "Gym"))
    assert (pinned.record.problem.meetings[1].pinned_room, places(pinned.record)) == ("SCI 102", ["", ""])
    assert pinned.edits_kept == ["C2"]
    text = classes("SCI 101", "SCI 102")
    typed = edited(after(imported, text), elsewhere="Farm")
    assert places(after(typed, text).record) == ["", "Farm"]
    assert places(after(typed, classes("SCI 101", "ART 101")).record) == ["", ""]


def grid_workbook(problem, assignment):
    return write_grid_workbook(problem, assignment, meetings=range(4), rooms=[0], days=[0], slots=[(480, 540)])


@pytest.mark.parametrize("write", [write_timetable, grid_workbook, lambda *_given: write_workbook(FULL)])
def test_our_exports_change_nothing_in_their_term(write):
    reading = attempt(write(FULL.problem, FULL.current), None, base=FULL)
    assert reading.is_ready and "unknown_rooms" not in answers(reading)
    assert contents(merge(FULL, reading.patch).record) == contents(FULL)


def test_a_timetable_carries_places_and_departments_to_another_term():
    rooms = replace(FULL, problem=replace(FULL.problem, classes=()), current=None)
    patch = attempt(write_timetable(FULL.problem, FULL.current), None, base=rooms).patch
    first, *_others, last = merge(rooms, patch).record.problem.classes
    assert (first.id, first.department, first.course, first.kind) == ("C1", "MAT", "MAT-1", "lecture")
    assert last == FULL.problem.classes[-1]


def test_the_place_is_in_the_timetable_but_not_as_a_room_and_in_the_calendar():
    header, rows = timetable_rows(FULL.problem, FULL.current)
    row = dict(zip(header, rows[3], strict=True))
    assert (row["room"], row["elsewhere"]) == ("", "St Luke's, ward 2")
    feed = write_calendar("T", FULL, FULL.current, {3: "uid"}, sequence=1, stamp=datetime(2025, 1, 1, tzinfo=UTC))
    assert b"LOCATION:St Luke's\\, ward 2" in feed
