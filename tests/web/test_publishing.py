import icalendar
import pytest
from django.test import Client

from allocation.domain.data import deletion
from allocation.domain.errors import Refused, Stale
from allocation.domain.timetables import editing, publishing
from tests import sample
from tests.web.pages import submit, text, url


@pytest.fixture
def published(allocation, term, user):
    publishing.publish(allocation, by=user, seen_version=1)
    publishing.set_public(term, True, by=user)


def move_physics(allocation, user):
    term = allocation.term
    editing.move(allocation, {sample.meeting(term, "PHYS").pk: sample.room(term, "Hall").pk}, by=user, seen_version=1)


def events(term, **subject):
    return icalendar.Calendar.from_ical(Client().get(url("public-calendar", term.public_key), subject).content).events


def test_a_version_is_private_until_opened_and_again_once_closed(signed_in, allocation, term):
    submit(signed_in, url("publish", term))
    address, stranger = url("public", term.public_key), Client()
    assert (stranger.get(address).status_code, signed_in.get(address).status_code) == (404, 200)
    signed_in.post(url("visibility", term), {"public": "yes"})
    assert "Hall" in text(stranger.get(address))
    signed_in.post(url("visibility", term), {"new_address": ""})
    assert (stranger.get(address).status_code, signed_in.get(address).status_code) == (404, 404)


def test_later_edits_stay_in_the_draft_until_published_with_a_list_of_changes(
    published, signed_in, allocation, term, user
):
    def physics():
        return text(Client().get(url("public-timetable", term.public_key), {"class": "PHYS"}), ".agenda .room")

    move_physics(allocation, user)
    deletion.delete(term.courseclass_set.get(code="SAT"), by=user)
    assert physics() == "S1"
    page = submit(signed_in, url("publish", term))
    assert (
        text(page, "#differences tbody")
        == "PHYS Physics Monday 09:00–11:00 S1 Hall SAT Workshop Saturday 07:00–10:00 N1 Removed"
    )
    assert physics() == "Hall"
    assert b"SAT,1,sat,07:00,10:00,N1" in signed_in.get(url("version-csv", term, 1)).content


def test_calendar_events_keep_their_uid_from_version_to_version(published, allocation, term, user):
    (before,) = events(term, **{"class": "PHYS"})
    move_physics(allocation, user)
    publishing.publish(allocation, by=user, seen_version=2)
    (after,) = events(term, room="Hall")
    assert (after["uid"], after["sequence"], after["location"]) == (before["uid"], 2, "Hall")
    assert after.start.isoformat() == "2027-03-08T09:00:00-03:00"


def test_search_ignores_accents_and_a_part_shows_its_combined_room(published, term):
    assert text(Client().get(url("public", term.public_key), {"q": "CALCULO"}), ".entries") == "CALC Cálculo"
    assert [event["location"] for event in events(term, room="L2")] == ["L1/L2"]
    assert len(events(term, profile="Year 1")) == 3


def test_what_cannot_be_published(published, allocation, term, user):
    with pytest.raises(Refused, match="Nothing has changed since version 1"):
        publishing.publish(allocation, by=user, seen_version=1)
    with pytest.raises(Refused, match="2 meetings are double-booked"):
        publishing.publish(sample.allocate(term, {**sample.ROOMS, "PHYS": ["N1"]}, by=user), by=user, seen_version=1)
    move_physics(allocation, user)
    deletion.delete(sample.room(term, "N1"), by=user)
    with pytest.raises(Stale):
        publishing.publish(allocation, by=user, seen_version=2)
