"""A class whose room is closed, until the office settles it."""

import pytest

from allocation.domain.calendar import settling
from allocation.domain.locking import changing
from tests import sample
from tests.web.pages import text
from tests.web.public.office import march, occurrences


def warned(office, query):
    events = occurrences(office.get("calendar", query).content)
    return [event.start.date() for event in events if "S1 is closed" in event.get("description", "")]


@pytest.mark.parametrize("is_dated", [True, False])
def test_readers_are_told_until_it_is_settled(office, is_dated):
    if is_dated:
        office.close("S1", march(8), march(9), reason="Asbestos")
    else:
        with changing(office.term):
            sample.room(office.term, "S1").closures.create(day=0, start=600, end=720, weeks=[2])
    queries = [{"class": "PHYS"}, {"profile": "Year 2"}, {"instructor": "Instructor 2"}]
    for query in queries:
        notices = text(office.get("timetable", query), ".notices")
        assert notices == "Mon 8 Mar 09:00–11:00 PHYS Physics S1 is closed No other room has been given yet."
        assert warned(office, query) == [march(8)]
    assert text(office.get("timetable", {"room": "S1"}), ".notices").count("S1 is closed") == 1
    assert "Room closed" in text(office.get("today", {"room": "S1", "date": "2027-03-08"}))
    settling.accept(office.term, None, by=office.user)
    assert "closed" not in text(office.get("timetable", queries[0]), ".notices")
    assert warned(office, queries[0]) == []


def test_a_booking_in_a_closed_room_says_so_in_the_feed(office):
    office.book("Talk", ["S1"], [march(9), march(16)])
    office.close("S1", march(9), march(9))
    assert warned(office, {"room": "S1"}) == [march(9)]
