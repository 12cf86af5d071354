import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from rest_framework.throttling import UserRateThrottle

from allocation.domain.data.extraction import extract
from allocation.formats.instance import write_instance
from allocation.models import ApiToken
from allocation.web.kinds import KINDS
from solvers.problem import Class, Meeting
from solvers.times import WeeklyTime
from tests import sample

MONDAY = {"day": "mon", "start": "08:00", "end": "09:30"}


def test_a_class_is_created_with_its_meetings(api, term):
    lab, room = term.resource_set.get().pk, sample.room(term, "L1").pk
    meeting = {**MONDAY, "weeks": [3, 1], "needs": [lab], "pinned_room": room}
    made = api.post(
        "classes/", {"code": "NEW", "enrolled": 9, "instructors": ["Instructor 5"], "meetings": [meeting]}, 201
    )
    assert made["meetings"][0] | meeting | {"weeks": [1, 3]} == made["meetings"][0]
    wanted = Meeting(WeeklyTime(0, 480, 570, frozenset({1, 3})), sample.LAB, "L1")
    assert extract(term).problem.classes[-1] == Class("NEW", 9, (wanted,), instructors=("Instructor 5",))


def test_whatever_is_read_can_be_written_back_or_patched_without_loss(api, term, allocation):
    before = write_instance(extract(term).record)
    for path in (*(kind.slug for kind in KINDS), "building-distances"):
        for item in api.get(f"{path}/")["results"]:
            assert api.send("put", f"{path}/{item['id']}/", item, expect=200).json() == item
            assert api.send("patch", f"{path}/{item['id']}/", {}, expect=200).json() == item
    api.send("patch", "", api.get(""), expect=200)
    assert write_instance(extract(term).record) == before
    assert sample.rooms_of(allocation) == sample.ROOMS


@pytest.mark.parametrize(
    ("path", "body", "field"),
    [
        ("rooms/", {"code": "n1", "capacity": 3}, "code"),
        ("rooms/", {"code": "X", "capacity": True}, "capacity"),
        ("rooms/", {"code": "X", "capacity": 3, "seats": 3}, "seats"),
        ("rooms/", {"code": "X", "capacity": 3, "resources": [10**30]}, "resources"),
        ("rooms/", {"code": "X\0", "capacity": 3}, "code"),
        ("classes/", {"code": "X", "enrolled": 3, "meetings": [MONDAY, {**MONDAY, "end": "07:00"}]}, "meetings.1.end"),
        ("classes/", {"code": "X", "enrolled": 3, "meetings": [{**MONDAY, "id": 10**9}]}, "meetings"),
        ("jobs/", {"weights": {"distance": -1}}, "weights.distance"),
    ],
)
def test_an_error_names_its_field_and_saves_nothing(api, term, path, body, field):
    history = term.datachange_set.count()
    error = api.post(path, body, 400)
    assert (error["code"], [detail["field"] for detail in error["details"]]) == ("invalid", [field])
    assert term.datachange_set.count() == history


def test_every_kind_of_error_has_the_same_shape(api, term, monkeypatch):
    building = term.building_set.first().pk
    answers = [
        api.send("delete", f"buildings/{building}/", expect=409),
        api.send("get", "rooms/999999/", expect=404),
        api.send("get", "/api/v1/nothing", expect=404),
        api.send("put", "jobs/", expect=405),
        api.send("post", "rooms/", {"code": "X"}, format="multipart", expect=415),
        api.client.post(f"{api.root}rooms/", "[" * 100_000, content_type="application/json"),
    ]
    monkeypatch.setitem(UserRateThrottle.THROTTLE_RATES, "user", "1/minute")
    answers.append(api.send("get", "", expect=429))
    ApiToken.objects.all().delete()
    answers.append(api.send("get", "", expect=401))
    assert all(answer.json().keys() == {"code", "message", "details"} for answer in answers)
    assert [answer.json()["code"] for answer in answers] == [
        *("refused", "not_found", "not_found", "method_not_allowed", "unsupported_media_type", "parse_error"),
        *("throttled", "authentication_failed"),
    ]


@pytest.mark.parametrize(
    "query", ["page=0", "page_size=x", "code=A&code=B", "building=", "min_seats=0.5", "search=%00"]
)
def test_a_query_that_would_be_misread_is_refused(api, query):
    assert api.send("get", f"rooms/?{query}", expect=400).json()["code"] in ("invalid", "parse_error")


def test_rows_of_another_term_are_out_of_reach(api, user):
    foreign = sample.store(sample.PROBLEM, by=user)
    api.send("get", f"rooms/{sample.room(foreign, 'N1').pk}/", expect=404)
    api.post("rooms/", {"code": "X", "capacity": 3, "building": foreign.building_set.first().pk}, 400)


def test_an_etag_keeps_a_write_from_overwriting(api, term):
    path = f"rooms/{sample.room(term, 'N1').pk}/"
    seen = {"If-Match": api.send("get", path, expect=200)["ETag"]}
    api.send("patch", path, {"capacity": 41}, expect=200, **seen)
    assert api.send("patch", path, {"capacity": 42}, expect=409, **seen).json()["code"] == "stale"
    assert sample.room(term, "N1").capacity == 41


def test_lists_are_filtered_and_paged(api):
    page = api.get("rooms/", resource="lab", max_seats=30, page_size=1)
    assert (page["count"], page["results"][0]["code"], "page=2" in page["next"]) == (2, "L1", True)
    assert [one["code"] for one in api.get("classes/", profile="Year 1", search="prog")["results"]] == ["PROG"]


def test_a_term_is_copied_shared_and_deleted(api, django_user_model):
    copy = api.post("copy/", {"name": "Next", "with_classes": True, "days": ["sat"]}, 201)
    root = f"/api/v1/terms/{copy['id']}/"
    assert (copy["days"], api.get(f"{root}classes/")["count"]) == (["sat"], 8)
    django_user_model.objects.create_user("clerk")
    assert api.post(f"{root}members/", {"username": "clerk", "role": "viewer"}, 201)["role"] == "viewer"
    api.send("delete", root, expect=204)
    assert [one["name"] for one in api.get("/api/v1/terms/")["results"]] == ["Sample"]


def test_an_import_is_previewed_corrected_and_applied(api, term):
    def send(path, expect, **more):
        rooms = SimpleUploadedFile("rooms.csv", b"Room,Seats,Exam seats\nW1,30,15\n")
        return api.send("post", path, {"files": [rooms], **more}, format="multipart", expect=expect).json()

    preview = send("imports/preview/", 200)
    assert ([one["name"] for one in preview["differences"]], term.room_set.count()) == (["W1"], 7)
    preview["mapping"]["tables"][0]["columns"] |= {"Seats": "ignore", "Exam seats": "capacity"}
    corrected = json.dumps(preview["mapping"]).encode()
    assert (
        send("imports/", 409, mapping=SimpleUploadedFile("m.json", corrected), seen=preview["fingerprint"])["code"]
        == "stale"
    )
    send("imports/", 201, mapping=SimpleUploadedFile("m.json", corrected))
    assert sample.room(term, "W1").capacity == 15
