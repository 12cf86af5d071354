import pytest

from allocation.formats.calendar import Holiday
from allocation.models import Role
from tests import sample
from tests.api.conftest import TermClient
from tests.booking import book, march, member, set_holidays

WHEN = {"date": "2027-03-10", "start": "14:00", "end": "16:00"}


@pytest.fixture
def defence(bookable):
    return {"title": "Defence", "rooms": [sample.room(bookable, "N1").pk], **WHEN}


def test_a_scheduler_books_edits_and_cancels(bookable, api, defence):
    made = api.post("bookings/", defence, 201)
    assert made.items() >= {**defence, "state": "approved", "warnings": [], "asked_by": "scheduler"}.items()
    assert "is booked for Defence" in api.post("bookings/", defence, 409)["message"]
    assert "is taken by CALC" in api.post("bookings/", defence | {"start": "09:00", "end": "10:00"}, 409)["message"]

    path = f"bookings/{made['id']}/"
    seen = {"If-Match": api.send("get", path, expect=200)["ETag"]}
    set_holidays(bookable, Holiday(march(17), march(17), "Feast"))
    edited = api.send("patch", path, {"until": "2027-03-31"}, expect=200, **seen).json()
    assert edited["warnings"] == ["Holidays are left out: 17 Mar 2027 (Feast)."]
    api.send("patch", path, {"title": "Late"}, expect=409, **seen)
    assert api.send("patch", path, {"title": "Late", "version": 1}, expect=409).json()["code"] == "stale"
    assert api.post(f"{path}cancel/", {"date": "2027-03-24"})["skipped"] == ["2027-03-17", "2027-03-24"]
    api.send("delete", path, expect=204)
    assert api.get(path)["state"] == "cancelled"
    api.post("bookings/", defence, 201)


@pytest.mark.parametrize(
    ("wrong", "field"),
    [
        ({"rooms": []}, "rooms"),
        ({"rooms": [10**6]}, "rooms.0"),
        ({"end": "14:00"}, "end"),
        ({"date": "0027-03-10"}, "date"),
        ({"state": "approved"}, "state"),
    ],
)
def test_bad_input_names_its_field(api, defence, wrong, field):
    assert [one["field"] for one in api.post("bookings/", defence | wrong, 400)["details"]] == [field]


def test_filters(bookable, api, user, asker):
    book(bookable, user, "N1", until=march(23), title="Club")
    book(bookable, asker, "S1", day=17, title="Talk")

    def titles(**query):
        return [one["title"] for one in api.get("bookings/", **query)["results"]]

    assert titles() == titles(first="2027-03-17") == ["Club", "Talk"]
    assert titles(date="2027-03-16") == titles(room=sample.room(bookable, "N1").pk) == titles(search="club") == ["Club"]
    assert (
        titles(first="2027-03-17", last="2027-03-22")
        == titles(state="requested")
        == titles(asked_by="asker")
        == ["Talk"]
    )


def test_a_request_is_approved_or_declined_and_is_nobody_elses(bookable, api, asker, defence):
    own, other = TermClient(asker, bookable), TermClient(member(bookable, "other"), bookable)
    viewer = TermClient(member(bookable, "viewer", Role.VIEWER), bookable)
    assert [term["id"] for term in own.get("/api/v1/terms/")["results"]] == [bookable.pk]
    first, second = own.post("bookings/", defence, 201), viewer.post("bookings/", defence, 201)
    assert first["state"] == second["state"] == "requested"
    assert other.get("bookings/")["count"] == 0
    other.post(f"bookings/{first['id']}/cancel/", expect=404)
    viewer.post(f"bookings/{first['id']}/cancel/", expect=403)

    assert [one["rivals"] for one in api.get("bookings/requests/")["results"]] == [[second["id"]], [first["id"]]]
    api.post(f"bookings/{second['id']}/approve/")
    api.post(f"bookings/{first['id']}/approve/", expect=409)
    api.post(f"bookings/{first['id']}/decline/", expect=400)
    api.post(f"bookings/{first['id']}/decline/", {"reason": "Taken"})
    assert [(one["state"], one["reason"]) for one in own.get("bookings/")["results"]] == [("declined", "Taken")]


def test_a_requester_finds_rooms_and_learns_nothing_of_the_draft(bookable, api, user, asker):
    sample.allocate(bookable, {"CALC": ["Hall", "Hall"]}, by=user)
    own, morning = TermClient(asker, bookable), WHEN | {"start": "09:00", "end": "10:00"}

    def found(client):
        return [
            (one["code"], one["notes"]) for one in client.get("bookings/free-rooms/", **morning, seats=30)["results"]
        ]

    assert found(own) == [("S1", []), ("Hall", [])]
    assert found(api) == [("S1", []), ("Hall", ["The draft has CALC here"])]
    [offer] = own.get("bookings/exam-offers/", **morning, seats=60, spacing=2)["results"]
    assert [(one["code"], one["seats"]) for one in offer["rooms"]] == [("Hall", 50), ("N2", 10)]
    exam = {"title": "Exam", "rooms": [one["id"] for one in offer["rooms"]], **morning}
    assert own.post("bookings/", exam, 201)["warnings"] == []
    assert "The draft has CALC in Hall" in api.post("bookings/", exam, 201)["warnings"][0]
