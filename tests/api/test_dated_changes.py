import pytest

from allocation.domain.timetables.publishing import publish
from tests import sample
from tests.clock import set_today
from tests.domain.calendar.test_agenda import book
from tests.domain.calendar.test_changes import MONDAYS, key, weeks


@pytest.fixture
def chosen(allocation, user, monkeypatch):
    set_today(monkeypatch, sample.CALENDAR.starts_on)
    publish(allocation, by=user, seen_version=sample.current(allocation))
    return {"meeting": key(allocation.term, "CALC"), "first": "2027-03-15"}


def test_a_suggestion_is_made_listed_undone_and_redone(api, term, chosen):
    offered = api.get("dated-changes/suggestions/", **chosen, last="2027-03-24")
    assert offered["dates"] == ["2027-03-15", "2027-03-22"]
    (swap,) = (one["moves"] for one in offered["suggestions"] if one["way"] == "swap")
    body = {**chosen, "last": "2027-03-24", "moves": swap, "seen": offered["seen"], "note": "Works"}
    first, _second = api.post("dated-changes/", body, 201)["changes"]
    assert (first["room_code"], first["dates"], first["standing"]) == ("S1", offered["dates"], "in_force")
    assert api.get("dated-changes/", meeting=chosen["meeting"])["results"] == [first]
    assert api.post("dated-changes/", body, 409)["code"] == "stale"
    api.post(f"dated-changes/{first['id']}/undo/")
    assert weeks(term, "PHYS") == "S1 S1 S1 S1 S1"
    api.post(f"dated-changes/{first['id']}/redo/")
    assert weeks(term, "PHYS") == "S1 N1 N1 S1 S1"


def test_a_class_is_moved_cancelled_and_put_back(api, term, chosen):
    api.post(
        "dated-changes/", {**chosen, "onwards": True, "whole_class": True, "room": sample.room(term, "Hall").pk}, 201
    )
    api.post("dated-changes/", {**chosen, "cancel": True}, 201)
    api.post("dated-changes/", {**chosen, "first": "2027-04-05", "put_back": True}, 201)
    assert (weeks(term), weeks(term, number=2)) == ("N1 - Hall Hall N1", "N1 N1 Hall Hall Hall Hall")


@pytest.mark.parametrize(
    ("body", "status"),
    [
        ({}, 400),
        ({"cancel": True, "room": 1}, 400),
        ({"cancel": True, "last": "2027-03-01"}, 400),
        ({"cancel": True, "last": "2027-03-30", "onwards": True}, 400),
        ({"cancel": True, "meeting": 10**30}, 409),
        ({"room": 10**30}, 409),
    ],
)
def test_what_makes_no_sense_changes_nothing(api, term, chosen, body, status):
    api.post("dated-changes/", {**chosen, **body}, status)
    assert not term.datedchange_set.exists()


def test_the_agenda_tells_what_happens_on_a_day(api, term, chosen, allocation):
    api.post("dated-changes/", {**chosen, "cancel": True, "note": "Strike"}, 201)
    book(term, "L1", MONDAYS[1], 600, 660)
    day = api.get("agenda/", date="2027-03-15")
    assert (day["version"], day["timetable_of"], day["holiday"]) == (1, "mon", None)
    assert [(use["type"], use["title"], use["place"], use["cancelled"], use["note"]) for use in day["uses"]] == [
        ("class", "CALC", "", True, "Strike"),
        ("class", "PHYS", "S1", False, ""),
        ("booking", "Defence", "L1", False, ""),
    ]
    asked = {"date": "2027-03-15", "room": sample.room(term, "L1/L2").pk, "allocation": allocation.pk}
    assert api.get("agenda/", **asked)["uses"] == day["uses"][2:]
    assert api.get("agenda/")["date"] == "2027-03-03"
    api.send("get", "agenda/?date=2027-02-30", expect=400)
