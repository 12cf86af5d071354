from datetime import date

import pytest

from allocation import models
from allocation.domain.calendar import changes
from allocation.domain.locking import scheduling
from allocation.formats.calendar import Holiday
from tests import sample
from tests.web.pages import soup, text, url
from tests.web.public.office import march, occurrences


def rows(page, selector):
    return [" ".join(row.get_text(" ").split()) for row in soup(page).select(f"{selector} li")]


def test_today_follows_the_clock_of_the_terms_zone(office, set_clock):
    def board():
        page = office.get("today", {"room": "N1"})
        return [text(page, part) for part in (".clock b", "#now .title", "#next .title", "#earlier .title")]

    office.book("Defence", ["N1"], [march(8)], 1320, 1410)
    set_clock("2027-03-08 08:09")
    assert board() == ["08:09", "", "Cálculo Defence", ""]
    set_clock("2027-03-08 08:10")
    assert board() == ["08:10", "Cálculo", "Defence", ""]
    # It is Tuesday in UTC.
    set_clock("2027-03-08 23:00")
    assert board() == ["23:00", "Defence", "", "Cálculo"]


def test_next_is_the_coming_hour_or_runs_to_the_first_that_is_held(office, set_clock):
    def next_and_later():
        return [len(one.select("li")) for one in soup(office.get("today", {"room": "N1"})).select("#next ul")]

    office.cancel("CALC", march(8))
    for start in (600, 630, 700):
        office.book("Talk", ["N1"], [march(8)], start, start + 20)
    set_clock("2027-03-08 07:00")
    assert next_and_later() == [2, 2]
    set_clock("2027-03-08 09:30")
    assert next_and_later() == [2, 1]


def test_a_building_shows_what_leaves_arrives_is_cancelled_booked_and_closed(office):
    office.move("PHYS", "Hall", march(8), march(8))
    office.cancel("CALC", march(8))
    office.book("Exam", ["N1", "N2", "S1"], [march(8)])
    office.close("N2", march(8), march(9))
    assert rows(office.get("today", {"building": "North", "date": "2027-03-08"}), ".lines") == [
        "All day Room closed N2",
        "08:10 09:50 Cálculo Cancelled CALC Instructor 1 N1",
        "09:00 11:00 Physics Moved from S1 PHYS Instructor 2 Hall",
        "13:00 14:00 Exam Room closed N1, N2",
    ]
    assert rows(office.get("today", {"room": "S1", "date": "2027-03-08"}), ".lines") == [
        "09:00 11:00 Physics Moved to Hall PHYS Instructor 2",
        "13:00 14:00 Exam",
    ]


def test_a_day_says_why_it_is_unusual(office):
    office.set_holidays(Holiday(march(8), march(8), "Carnival"), Holiday(march(12), march(12), follows=0))
    days = ("2027-03-08", "2027-03-12", "2027-05-03")
    assert [text(office.get("today", {"room": "S1", "date": day}), "#lobby-day") for day in days] == [
        "Carnival No classes Nothing is on here on this day.",
        "Classes follow the timetable of Monday 09:00 11:00 Physics PHYS Instructor 2",
        "This day is outside the term. Nothing is on here on this day.",
    ]


@pytest.mark.parametrize("day", ["soon", "2027-02-30", "0001-01-01", "9999-12-31"])
def test_a_date_that_cannot_be_shown_is_named(office, day):
    page = office.get("today", {"room": "S1", "date": day})
    assert (page.status_code, f"“{day}” is not a date" in text(page)) == (400, True)


def test_a_screen_outlasts_the_renaming_of_its_building(office):
    office.rename(models.Building, "South", "Science")
    office.publish()
    assert text(office.get("today", {"building": "South"}), "h1") == "Science"
    assert text(office.get("today", {}), ".doors") == "North Hall N1 N2 Science L1 L1/L2 L2 S1"
    assert office.get("today", {"building": "West"}).status_code == 404


def test_a_page_shows_what_is_coming_at_once_and_drops_it_when_it_has_passed(office, set_clock):
    def coming(**subject):
        return rows(office.get("timetable", subject), ".notices")

    assert coming(room="Hall") == []
    office.move("PHYS", "Hall", march(15), march(22))
    moved = "15 Mar – 22 Mar Monday 09:00–11:00 PHYS Physics In Hall instead of S1"
    assert coming(room="Hall") == coming(room="S1") == coming(instructor="Instructor 2") == [moved]
    office.set_holidays(Holiday(march(26), march(26), "Good Friday"))
    office.book("Club", ["Hall"], [march(9), march(16), march(30)])
    office.close("Hall", march(31), march(31), start=480, end=600)
    assert coming(profile="Year 1") == ["Fri 26 Mar Good Friday No classes"]
    assert coming(room="Hall") == [
        "9 Mar – 16 Mar Tuesday 13:00–14:00 Club Booked: Hall",
        moved,
        "Fri 26 Mar Good Friday No classes",
        "Tue 30 Mar 13:00–14:00 Club Booked: Hall",
        "Wed 31 Mar 08:00–10:00 Hall is closed",
    ]
    set_clock("2027-03-31 23:50")
    assert len(coming(room="Hall")) == 1
    set_clock("2027-04-01 00:00")
    assert coming(room="Hall") == []


def test_an_instructor_has_a_page(office, client):
    listed = client.get(url("public", office.term.public_key), {"kind": "instructor"})
    assert rows(listed, ".entries") == ["Instructor 1", "Instructor 2"]
    assert text(office.get("timetable", {"instructor": "Instructor 1"}), "main > h2") == "Monday Wednesday"


def test_recent_changes_are_those_for_some_dates_and_those_between_versions(office, set_clock, user):
    def listed(**query):
        return rows(office.get("changes", query), ".notices")

    office.move_in_draft("SAT", "S1")
    assert listed() == []
    office.publish()
    office.cancel("CALC", march(8))
    office.move("PHYS", "Hall", date(2027, 4, 5), None)
    changes.undo(office.term, office.cancel("PROG", march(9)).step, by=user)
    with scheduling(office.term):
        past = {"room_key": sample.room(office.term, "L2").pk, "room_code": "L2", "keeps_the_past": True}
        office.term.datedchange_set.create(meeting_key=sample.meeting(office.term, "CHEM").pk, first=march(3), **past)
    assert listed() == [
        "Mon 5 Apr 09:00–11:00 PHYS Physics In Hall instead of S1",
        "Mon 8 Mar 08:10–09:50 CALC Cálculo Cancelled",
        "Saturday 07:00–10:00 SAT Workshop In S1 instead of N1 A change to the weekly timetable",
    ]
    assert listed(about="calculo") == listed()[1:2]
    set_clock("2027-04-02 07:00")
    assert listed() == ["Mon 5 Apr 09:00–11:00 PHYS Physics In Hall instead of S1"]


def test_the_note_of_a_change_is_shown_with_its_date(office):
    office.move("PHYS", "Hall", march(15), march(15), "Guest; bring a pen")
    for page in ("today", "timetable", "changes"):
        assert "Guest; bring a pen" in text(office.get(page, {"room": "Hall", "date": "2027-03-15"}))
    described = [event["description"] for event in occurrences(office.get("calendar", {"class": "PHYS"}).content)]
    assert described[:3] == ["Instructor 2", "Guest; bring a pen\nInstructor 2", "Instructor 2"]


def test_nothing_private_is_shown(office, signed_in):
    office.book("Defence", ["S1"], [march(8)], contact="Hidden", reason="Hidden")
    for state in ("requested", "declined", "cancelled"):
        office.book("Hidden", ["S1"], [march(8)], state=state)
    office.close("S1", march(8), march(8), reason="Hidden")
    office.recode(models.Room, "S1", "Hidden")
    office.recode(models.CourseClass, "PHYS", "Hidden")
    query = {"room": "S1", "date": "2027-03-08"}
    answers = [office.get(page, query) for page in ("today", "timetable", "calendar")]
    for answer in (*answers, signed_in.get(url("api-published-today", office.term), query)):
        assert (b"Defence" in answer.content, b"Hidden" in answer.content) == (True, False)


def test_the_api_gives_a_day_and_the_changes(office, signed_in):
    office.move("PHYS", "Hall", march(8), march(8))
    today = url("api-published-today", office.term)
    (line,) = signed_in.get(today, {"building": "South", "date": "2027-03-08"}).json()["results"]
    assert (line["start"], line["place"], line["former"], line["is_here"]) == ("09:00", "Hall", "S1", False)
    assert [signed_in.get(today, query).status_code for query in ({}, {"room": "None"})] == [400, 400]
    (change,) = signed_in.get(url("api-published-room-changes", office.term)).json()["results"]
    assert (change["what"], change["code"], change["first"], change["day"]) == ("moved", "PHYS", "2027-03-08", None)
