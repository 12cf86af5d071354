"""Saying by hand that a meeting is held elsewhere."""

import pytest

from allocation import models
from allocation.domain.data import catalog, joining
from allocation.domain.errors import Refused
from solvers.times import WeeklyTime
from tests.api.conftest import TermClient
from tests.web.pages import form_values, submit, text, url


def new_class(term, user, code, place=""):
    klass = models.CourseClass(term=term, code=code, enrolled=5)
    draft = catalog.MeetingDraft(WeeklyTime(0, 540, 600), elsewhere=place)
    catalog.save_class(klass, by=user, profiles=[], instructors=[], meetings=[draft])
    return klass


def test_the_form_saves_it_but_not_with_a_pin(signed_in, term, user):
    klass = new_class(term, user, "NUR-1")
    address = url("classes-edit", term, klass)
    submit(signed_in, address, {"meetings-0-elsewhere": "City Hospital"})
    assert form_values(signed_in.get(address))["meetings-0-elsewhere"] == ["City Hospital"]
    assert "Elsewhere: City Hospital" in text(signed_in.get(url("classes", term)))
    refused = submit(signed_in, address, {"meetings-0-pinned_room": term.room_set.first().pk})
    assert "both pinned to a room and held elsewhere" in text(refused)
    assert klass.meetings.get().pinned_room is None


@pytest.mark.parametrize("with_id", [True, False])
def test_a_client_that_does_not_know_it_leaves_it(term, user, with_id):
    klass, api = new_class(term, user, "NUR-1", "Pool"), TermClient(user, term)
    meeting = {"day": "mon", "start": "09:00", "end": "10:00"}

    def send(expect=200, **more):
        key = {"id": klass.meetings.get().pk} if with_id else {}
        api.send("patch", f"classes/{klass.pk}/", {"meetings": [meeting | key | more]}, expect=expect)
        return api.get(f"classes/{klass.pk}/")["meetings"][0]["elsewhere"]

    room = term.room_set.first().pk
    assert send() == "Pool"
    assert send(400, pinned_room=room, elsewhere="Gym") == "Pool"
    assert send(elsewhere="") == ""
    assert send(elsewhere="Gym") == "Gym"
    assert send(pinned_room=room) == ""


def test_joined_classes_share_one_place_and_keep_it_when_separated(term, user):
    lead, other = new_class(term, user, "A", "Pool"), new_class(term, user, "B", "Pool")
    with pytest.raises(Refused, match="same place"):
        joining.join(lead, new_class(term, user, "C"), by=user)
    joining.join(lead, other, by=user)
    catalog.replace_meetings(lead, [catalog.MeetingDraft(WeeklyTime(0, 540, 600), elsewhere="Gym")])
    joining.separate(other, by=user)
    assert other.meetings.get().elsewhere == "Gym"
