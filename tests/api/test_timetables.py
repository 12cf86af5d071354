import pytest

from allocation.models import Job
from solvers.cost import Weights
from tests import sample
from tests.sample import meeting, room


@pytest.fixture
def path(allocation):
    return f"allocations/{allocation.pk}/"


def test_a_suggestion_is_applied_as_it_comes_and_undone(api, path, allocation, term):
    before = api.get(path)["standing"]["cost"]
    found = api.get(f"{path}meetings/{sample.meeting(term, 'PHYS').pk}/suggestions/")
    swap = next(one for one in found["suggestions"] if one["way"] == "swap")
    edit = api.post(f"{path}moves/", {"version": found["version"], "moves": swap["moves"]})
    assert api.get(path)["standing"]["cost"] == before + swap["cost"]
    assert api.post(f"{path}undo/", {"version": found["version"]}, 409)["code"] == "stale"
    api.post(f"{path}undo/", {"version": edit["version"]})
    assert sample.rooms_of(allocation) == sample.ROOMS
    assert [change["kind"] for change in api.get(f"{path}changes/")["results"]] == ["undo", "edit"]


def test_a_double_booking_is_refused_and_an_exception_accepted(api, path, term):
    def move_to(room, expect):
        move = {"meeting": sample.meeting(term, "PHYS").pk, "room": sample.room(term, room).pk}
        return api.post(f"{path}moves/", {"version": 1, "moves": [move], "exception": "Agreed"}, expect)

    assert "N1 is taken by CALC" in move_to("N1", 409)["details"][0]["message"]
    move_to("N2", 200)
    (meeting,) = api.get(f"{path}meetings/", state="exception")["results"]
    assert (meeting["class_code"], meeting["pinned_room_code"], meeting["exception"]) == ("PHYS", "N2", "Agreed")


def test_compare_reports_free_rooms_and_reasons(api, path, term, user):
    other = sample.allocate(term, {**sample.ROOMS, "SAT": [""]}, by=user)
    (difference,) = api.get(f"{path}compare/", other=other.pk)["differences"]
    assert (difference["before"]["room_code"], difference["after"]["room_code"]) == ("", "N1")
    assert api.get(f"allocations/{other.pk}/unplaced/")["results"][0]["meeting"] == difference["meeting"]
    assert api.get(f"allocations/{other.pk}/meetings/", state="unplaced")["results"][0]["room_code"] is None
    assert api.get(f"{path}reports/")["peak_demand"][0] == {
        "seats": 1,
        "demand": 2,
        "supply": 6,
        "day": "mon",
        "at": "09:00",
    }
    free = api.get(f"{path}free-rooms/", day="wed", start="09:00", end="10:00", resource="lab")
    assert [room["code"] for room in free["results"]] == ["L2"]


def test_a_job_takes_its_allocations_weights_with_overrides_and_can_be_stopped(api, allocation):
    allocation.distance = 7
    allocation.save()
    job = api.post("jobs/", {"based_on": allocation.pk, "keep_close": True, "weights": {"crowding": 9}}, 201)
    assert Job.objects.get().weights == Weights(distance=7, crowding=9)
    api.send("delete", f"jobs/{job['id']}/", expect=409)
    assert api.post(f"jobs/{job['id']}/stop/")["state"] == "stopped"


def test_publishing_and_export(api, allocation, client):
    assert api.post("publications/", {"allocation": allocation.pk, "version": 1}, 201)["number"] == 1
    exported = api.send(
        "get", "publications/1/csv/", {"separator": "semicolon", "day": "sat"}, expect=200, Accept="text/csv"
    )
    assert exported.content.decode().splitlines()[1].startswith("SAT;1;sat;07:00;10:00;N1;")
    assert client.get(f"/public/{api.post('visibility/', {'is_public': True})['public_key']}/").status_code == 200


def test_a_copys_pins_are_its_own_until_they_are_adopted(api, term, allocation):
    copy = api.post(f"allocations/{allocation.pk}/duplicate/", {}, expect=201)
    home, key = f"allocations/{copy['id']}/", meeting(term, "SAT").pk
    moves = [{"meeting": key, "room": room(term, "S1").pk, "pin": True}]
    version = api.post(f"{home}moves/", {"version": copy["version"], "moves": moves})["version"]
    (pin,) = api.get(f"{home}own-pins/")["results"]
    assert (pin["meeting"], pin["term_room"], pin["own_room"], meeting(term, "SAT").pinned_room) == (
        key,
        "",
        "S1",
        None,
    )
    api.post(f"{home}adopt-pins/", {"version": copy["version"]}, expect=409)
    api.post(f"{home}adopt-pins/", {"version": version})
    assert (meeting(term, "SAT").pinned_room.code, api.get(f"{home}own-pins/")["results"]) == ("S1", [])
