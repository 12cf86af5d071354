"""What the office and the public are told when a booking loses its room."""

import pytest

from allocation.domain.calendar import bookings, queue, settling
from allocation.domain.calendar.agenda import Agenda
from allocation.domain.data import deletion
from allocation.domain.locking import changing
from allocation.domain.restoring.points import Reason, keep_point
from allocation.domain.restoring.preview import preview_restore
from tests import sample
from tests.booking import book, keys, member
from tests.web.pages import soup, text, url
from tests.web.public.office import march


def test_a_room_that_would_go_names_what_is_promised_in_it(office, user, set_clock):
    term = office.term
    point = keep_point(term, user, Reason.DELETION, "Before")
    with changing(term):
        annex = term.room_set.create(code="Annex", capacity=99)
    book(term, user, "Annex", day=2, title="Over")
    book(term, user, "Annex", day=9, until=march(16))
    office.move("PHYS", "Annex", march(8), march(8))
    set_clock("2027-03-04 07:00")
    promised = ["PHYS (Annex, 8 Mar 2027, 09:00–11:00)", "Defence (Annex, 9 Mar 2027 – 16 Mar 2027, 10:00–11:00)"]
    (use,) = deletion.uses_of(annex)
    assert (use.users, use.blocks) == (promised, False)
    assert str(use) in preview_restore(point).losses


def test_room_changes_tell_of_a_booking_that_is_settled_or_given_another_room(office, user, signed_in):
    booking = book(office.term, user, "S1")
    assert text(office.get("changes", {}), ".notices") == ""
    office.close("S1", march(9), march(9))
    settling.accept(office.term, None, by=user)
    assert "Defence In Hall instead of S1" in text(office.get("changes", {}), ".notices")
    bookings.edit(booking, {"rooms": keys(office.term, "N1")}, by=user)
    (row,) = signed_in.get(f"/api/v1/terms/{office.term.pk}/published/room-changes/").json()["results"]
    assert (row["booking"], row["meeting"], row["former"], row["place"]) == (booking.pk, None, "Hall", "N1")


def test_smaller_rooms_are_offered_and_marked_but_never_chosen(office, user, signed_in):
    term = office.term
    request = book(term, member(term, "asker"), "Hall", start=700, end=760)
    book(term, user, "Hall")
    office.close("Hall", march(9), march(9))
    (one,) = settling.to_settle(Agenda(term))
    assert (one.proposed, one.smaller) == (None, list(one.offered))
    assert settling.accept(term, None, by=user) == []
    (waiting,) = queue.review(Agenda(term), [request])
    assert (waiting.instead, [free.seats for free in waiting.smaller]) == ([], [50, 45, 40, 25, 25, 20])
    for page in (url("to-settle", term), url("booking", term, request.pk)):
        options = soup(signed_in.get(page)).select("main select option")
        assert [("smaller than" in option.text) for option in options if option["value"]] == [True] * 6
        assert next((option for option in options if option.has_attr("selected")), options[0])["value"] == ""
    assert settling.accept(term, {one.id: sample.room(term, "S1").pk}, by=user)


def test_a_requester_is_not_told_why_a_room_is_closed(office, user, client):
    asker = member(office.term, "asker")
    request = book(office.term, asker, "Hall")
    office.close("Hall", march(9), march(9), reason="Asbestos")
    for person in (asker, user):
        with pytest.raises(bookings.Taken, match="Hall is closed") as refusal:
            book(office.term, person, "Hall")
        client.force_login(person)
        for told in (str(refusal.value), client.get(url("booking", office.term, request.pk)).text):
            assert ("Asbestos" in told) == (person == user)
