from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from allocation.domain.calendar.agenda import Agenda
from allocation.domain.data.deletion import uses_of
from tests import sample

WEEK = {"from": "2027-03-15", "to": "2027-03-19"}


def closed(api):
    codes = {room["id"]: room["code"] for room in api.get("rooms/")["results"]}
    return [f"{codes[one['room']]} {one['from'][5:]} {one['to'][5:]}" for one in api.get("closures/")["results"]]


def send(api, *rows, path="imports/", expect=201):
    file = SimpleUploadedFile("works.csv", "\n".join(["Room,Start date,End date", *rows]).encode())
    return api.send("post", path, {"files": [file]}, expect=expect, format="multipart").json()


def test_a_building_is_closed_once_edited_and_reopened(api, term):
    north = sample.room(term, "N1").building_id
    for _again in range(2):
        hall, first, second = api.post("closures/", WEEK | {"building": north, "reason": "Works"}, 201)
    assert closed(api) == ["Hall 03-15 03-19", "N1 03-15 03-19", "N2 03-15 03-19"]
    changes = {"start": "08:00", "end": "12:00", "room": sample.room(term, "S1").pk}
    assert api.send("patch", f"closures/{first['id']}/", changes, expect=200).json() == first | changes
    api.send("delete", f"closures/{hall['id']}/", expect=204)
    uses = Agenda(term).on(date(2027, 3, 16))
    assert [(use.place, use.hours, use.title) for use in uses] == [
        ("S1", "08:00–12:00", "Works"),
        ("N2", "00:00–24:00", "Works"),
    ]
    assert api.get("closures/", room=second["room"])["results"] == [second]
    assert "15 Mar 2027 – 19 Mar 2027 (Works)" in " ".join(map(str, uses_of(sample.room(term, "N2"))))
    copy = api.post("copy/", {"name": "Next"}, 201)
    assert api.get(f"/api/v1/terms/{copy['id']}/closures/")["results"] == []


@pytest.mark.parametrize(
    ("fault", "field"),
    [({"to": "2027-03-14"}, "to"), ({"start": "10:00", "end": "09:00"}, "end"), ({"rooms": []}, "rooms")],
)
def test_a_faulty_closure_is_refused(api, term, fault, field):
    answer = api.post("closures/", WEEK | {"rooms": [sample.room(term, "N1").pk]} | fault, 400)
    assert [one["field"] for one in answer["details"]] == [field]


def test_a_file_closes_rooms_once_and_its_restore_point_reopens_them(api, term):
    row = "N1,2027-03-15,2027-03-19"
    assert [
        (one["kind"], one["name"], one["details"])
        for one in send(api, row, path="imports/preview/", expect=200)["differences"]
    ] == [("closure", "N1", ["15 Mar 2027 – 19 Mar 2027"])]
    point = send(api, row)["restore_point"]
    assert send(api, row)["plan"]["differences"] == []
    send(api, "S1,2027-03-22,2027-03-23")
    send(api, "N1,2027-03-15,2027-03-26")
    assert closed(api) == ["N1 03-15 03-26", "S1 03-22 03-23"]
    assert api.get("instance/")["closures"][1] == {"room": "S1", "from": "2027-03-22", "to": "2027-03-23"}
    preview = api.get(f"restore-points/{point}/preview/")["differences"]
    assert [(one["name"], one["action"]) for one in preview if one["kind"] == "closure"] == [
        ("N1", "removed"),
        ("S1", "removed"),
    ]
    api.post(f"restore-points/{point}/restore/")
    assert closed(api) == []


def test_an_unavailable_time_stays_hard_until_it_is_converted(api, term):
    brief, weekly = {"day": "mon", "start": "08:00", "end": "10:00", "weeks": [3]}, {"day": "tue", "weeks": None}
    room = f"rooms/{sample.room(term, 'N1').pk}/"
    api.send("patch", room, {"unavailable": [brief, brief | weekly]}, expect=200)
    assert closed(api) == []
    assert api.get("closures/brief-times/")["results"] == [brief | {"room": sample.room(term, "N1").pk, "dates": None}]
    assert [one["start"] for one in api.post("closures/convert/")] == ["08:00"]
    assert (closed(api), api.get(room)["unavailable"]) == (
        ["N1 03-15 03-15"],
        [brief | weekly | {"dates": None, "falls_on": None}],
    )


def test_a_file_closes_a_renamed_room_by_either_name(api, term):
    rooms = SimpleUploadedFile("rooms.csv", b"Room,Seats\nN1,40")
    api.send("post", "imports/", {"files": [rooms]}, expect=201, format="multipart")
    send(api, "N1,2027-03-08,2027-03-09")
    api.send("patch", f"rooms/{sample.room(term, 'N1').pk}/", {"code": "Aula Magna"}, expect=200)
    send(api, "N1,2027-03-08,2027-03-10", "Aula Magna,2027-03-22,2027-03-23")
    assert closed(api) == ["Aula Magna 03-08 03-10", "Aula Magna 03-22 03-23"]


def test_a_brief_time_given_as_dates_is_a_closure(api, term):
    time, room = {"day": "mon", "start": "08:00", "end": "18:00"}, sample.room(term, "N1")
    given = [time | {"dates": [WEEK]}, time | {"dates": [{"from": "2027-03-15", "to": "2027-04-05"}]}]
    kept = api.send("patch", f"rooms/{room.pk}/", {"unavailable": given}, expect=200).json()["unavailable"]
    assert [len(one["falls_on"]) for one in kept] == [4]
    assert closed(api) == ["N1 03-15 03-15"]


def test_a_stored_brief_time_with_dates_is_listed_and_converted(api, term):
    room = sample.room(term, "N1")
    room.closures.create(day=0, start=480, end=600, weeks=[3], dates=[["2027-03-15", "2027-03-15"]])
    api.send("patch", f"rooms/{room.pk}/", {"capacity": 41}, expect=200)
    assert [one["room"] for one in api.get("closures/brief-times/")["results"]] == [room.pk]
    api.post("closures/convert/", {}, 200)
    assert closed(api) == ["N1 03-15 03-15"]
