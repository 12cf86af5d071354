import json
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from allocation.domain.calendar.agenda import Agenda
from allocation.domain.timetables.publishing import is_published_as, publish
from allocation.domain.timetables.timetable import timetable_of
from tests import sample
from tests.domain.calendar.test_agenda import book

BREAK = {"from": "2027-03-22", "to": "2027-03-26", "name": "Spring break"}
MAKE_UP = {"from": "2027-03-30", "to": "2027-03-30", "name": "Make-up day", "follows": "mon"}
MONDAY = date(2027, 3, 22)


def patch(api, holidays, expect=200):
    return api.send("patch", "", {"holidays": holidays}, expect=expect).json()


def send(api, instance, expect=201):
    file = SimpleUploadedFile("term.json", json.dumps(instance).encode())
    return api.send("post", "imports/", {"files": [file]}, expect=expect, format="multipart").json()


def with_holidays(*holidays):
    return {"format": "paas-instance/1", "rooms": [], "classes": [], "calendar": {"holidays": holidays}}


def test_a_term_takes_holidays_and_its_copy_does_not(api):
    assert api.post("/api/v1/terms/", {"name": "New", "holidays": [BREAK]}, 201)["holidays"] == [BREAK]
    assert patch(api, [BREAK, MAKE_UP, BREAK])["holidays"] == [BREAK, MAKE_UP]
    assert api.send("patch", "", {"name": "Renamed"}, expect=200).json()["holidays"] == [BREAK, MAKE_UP]
    assert api.get("instance/")["calendar"]["holidays"] == [BREAK, MAKE_UP]
    assert api.post("copy/", {"name": "Next"}, 201)["holidays"] == []
    assert api.post("copy/", {"name": "Next", "holidays": [BREAK]}, 201)["holidays"] == [BREAK]
    assert patch(api, [{"from": "2027-03-08"}])["holidays"] == [{"from": "2027-03-08", "to": "2027-03-08", "name": ""}]


@pytest.mark.parametrize(
    ("holiday", "field"),
    [
        (BREAK | {"to": "2027-03-21"}, "to"),
        (BREAK | {"to": "2072-03-26"}, "to"),
        (BREAK | {"from": "0027-03-22"}, "from"),
        (BREAK | {"follows": "someday"}, "follows"),
        ({"name": "No date"}, "from"),
    ],
)
def test_a_faulty_holiday_is_named(api, holiday, field):
    assert [one["field"] for one in patch(api, [BREAK, holiday], 400)["details"]] == [f"holidays.1.{field}"]
    assert f"holiday 2, {field}" in send(api, with_holidays(BREAK, holiday), 409)["message"].replace('"', "")
    assert api.get("")["holidays"] == []


def test_holidays_leave_nothing_to_publish(api, allocation, user):
    publication = publish(allocation, by=user, seen_version=sample.current(allocation))
    patch(api, [BREAK])
    assert Agenda(allocation.term).on(MONDAY) == []
    assert is_published_as(publication, timetable_of(allocation))


def test_an_import_keeps_what_was_typed_and_follows_its_own_list(api):
    patch(api, [MAKE_UP])
    send(api, with_holidays(BREAK))
    send(api, with_holidays())
    assert api.get("")["holidays"] == [MAKE_UP, BREAK]
    moved = BREAK | {"from": "2027-04-05", "to": "2027-04-06"}
    point = send(api, with_holidays(moved))["restore_point"]
    assert api.get("")["holidays"] == [MAKE_UP, moved]
    preview = api.get(f"restore-points/{point}/preview/")["differences"]
    assert {(one["name"], one["action"]) for one in preview if one["kind"] == "holiday"} == {
        ("Spring break (22 Mar 2027 – 26 Mar 2027)", "added"),
        ("Spring break (5 Apr 2027 – 6 Apr 2027)", "removed"),
    }
    patch(api, [])
    send(api, with_holidays(moved))
    assert api.get("")["holidays"] == []


def test_no_write_brings_classes_back_under_a_booking(api, allocation, user):
    publish(allocation, by=user, seen_version=sample.current(allocation))
    point = send(api, with_holidays(BREAK))["restore_point"]
    book(allocation.term, "N1", MONDAY, 480, 540)
    refusals = (
        patch(api, [], 409),
        send(api, with_holidays(MAKE_UP), 409),
        api.post(f"restore-points/{point}/restore/", expect=409),
    )
    assert all("Defence: N1 is taken by CALC" in refusal["message"] for refusal in refusals)
    assert api.get("")["holidays"] == [BREAK]


def test_files_and_countries_offer_holidays_without_saving_them(api):
    patch(api, [BREAK])
    file = SimpleUploadedFile("days.csv", b"Date,Name\n2027-03-10,Founders\n2027-12-25,Christmas")
    found = api.send("post", "holiday-offers/file/", {"file": file}, expect=200, format="multipart").json()
    assert [[one["holiday"]["name"] for one in found["offers"]], found["outside"][0]["name"]] == [
        ["Founders"],
        "Christmas",
    ]
    offers = api.get("holiday-offers/country/", country="BR", region="SP")["offers"]
    assert [(one["holiday"]["name"], one["is_held"]) for one in offers] == [("Good Friday", True)]
    api.send("get", "holiday-offers/country/", {"country": "BR", "region": "TX"}, expect=400)
    assert api.get("")["holidays"] == [BREAK]
