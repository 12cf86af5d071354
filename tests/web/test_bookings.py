import pytest
from django.test import Client

from allocation.domain.calendar import bookings
from allocation.domain.timetables import editing
from allocation.formats.calendar import Holiday
from allocation.models import Role
from tests import sample
from tests.booking import book, held, march, member, set_holidays
from tests.web.pages import form_values, soup, submit, text, url

MORNING = {"date": "2027-03-08", "start": "09:00", "end": "10:00"}


@pytest.fixture
def asking(asker):
    client = Client()
    client.force_login(asker)
    return client


def press(client, page, selector, **changes):
    return client.post(soup(page).select_one(selector)["action"], form_values(page, selector) | changes, follow=True)


def test_from_an_allocations_free_rooms_to_a_booking(bookable, signed_in, allocation, user):
    book(bookable, user, "L1", day=8, start=540, title="Talk")
    moves = {sample.meeting(bookable, "CALC").pk: sample.room(bookable, "Hall").pk}
    editing.move(allocation, moves, by=user, seen_version=sample.current(allocation))
    found = signed_in.get(url("free-rooms", bookable, allocation), MORNING | {"people": 22})
    assert text(found, "#found tbody th") == "L2"
    found = signed_in.get(url("bookings-find", bookable), MORNING | {"people": 22})
    assert text(found, "#found tbody th") == "L2 Hall"
    page = submit(signed_in, soup(found).select("#found tbody a")[-1]["href"], title="Defence", firm="on")
    assert "Booked Defence." in text(page)
    assert "The draft has CALC in Hall on 8 Mar 2027" in text(page)
    booking = bookable.booking_set.get(title="Defence")
    assert (held(booking), booking.start, booking.people, booking.firm) == (["8: Hall"], 540, 22, True)


def test_an_exam_is_booked_from_its_offer(bookable, signed_in):
    found = signed_in.get(url("bookings-find", bookable), MORNING | {"people": 58, "spacing": 2})
    submit(signed_in, soup(found).select_one(".offer a")["href"], title="Exam")
    assert held(bookable.booking_set.get()) == ["8: Hall", "8: N2"]


def test_a_repeat_takes_its_free_dates_and_each_can_go_and_come_back(bookable, signed_in, user):
    set_holidays(bookable, Holiday(march(16), march(16), "Feast"))
    other = book(bookable, user, "N1", day=23, title="Talk")
    address = f"{url('bookings-add', bookable)}?room={sample.room(bookable, 'N1').pk}&date=2027-03-09&start=10:00"
    typed = {"title": "Club", "end": "11", "until": "2027-03-30"}
    refused = submit(signed_in, address, typed)
    assert "N1 is booked for Talk on 23 Mar 2027" in text(refused)
    page = submit(signed_in, address, typed, leave_out=soup(refused).select_one("button[name=leave_out]")["value"])
    assert "Holidays are left out: 16 Mar 2027 (Feast)." in text(page)
    assert held(club := bookable.booking_set.get(title="Club")) == ["9: N1", "30: N1"]

    assert "is booked for Talk" in text(
        press(signed_in, page, "form[action$='put-back/']", back=url("bookings", bookable))
    )
    bookings.cancel(other, by=user)
    page = press(signed_in, page, "form[action$='put-back/']")
    press(signed_in, page, ".booking-dates form")
    assert held(club) == ["23: N1", "30: N1"]


def test_the_form_keeps_a_dates_own_room_and_refuses_to_overwrite(bookable, signed_in, user):
    booking = book(bookable, user, "N1", until=march(23))
    booking.booked.filter(date=march(16)).update(room_key=sample.room(bookable, "S1").pk, room_code="S1")
    address = url("booking-edit", bookable, booking)
    old = form_values(signed_in.get(address))
    assert "16 Mar 2027 S1 Not the usual room" in text(submit(signed_in, address, title="Viva"))
    assert "Someone else changed this" in text(signed_in.post(address, old | {"contact": "Late"}))
    assert (held(booking), bookable.booking_set.get().title) == (["9: N1", "16: S1", "23: N1"], "Viva")


def test_the_list_has_what_is_to_come_first(bookable, signed_in, user, set_day):
    for title, day, until in (("Old", 2, None), ("Late", 30, None), ("Club", 7, march(21)), ("Recent", 9, None)):
        book(bookable, user, "N2" if until else "N1", day=day, until=until, title=title)
    set_day(10)

    def titles(**query):
        return text(signed_in.get(url("bookings", bookable), query), "tbody th")

    assert titles() == "Club Late Gone by Recent Old"
    assert titles(q="n2") == titles(first="2027-03-10", last="2027-03-29") == "Club"
    assert titles(state="requested") == ""


def test_requests_are_answered_from_the_queue(bookable, signed_in, asking, asker):
    address = f"{url('bookings-add', bookable)}?room={sample.room(bookable, 'N2').pk}"
    for title in ("Choir", "Chess", "Film"):
        assert "has gone to the office" in text(submit(asking, address, MORNING, title=title, firm="on"))
    assert not bookable.booking_set.filter(firm=True)
    queue = signed_in.get(url("requests", bookable))
    assert "Calendar 3 waiting" in text(queue, ".sections")
    assert "Still free Competes with Chess" in text(queue)

    queue = press(signed_in, queue, "form[action$='approve/']")
    assert "No longer free N2 is booked for Choir" in text(queue)
    queue = press(signed_in, queue, "form[action$='approve/']", room=sample.room(bookable, "L1").pk)
    assert "L1 is reserved for lab." in text(queue, "#messages")
    assert "Give a reason" in text(press(signed_in, queue, "form[action$='decline/']", back=url("requests", bookable)))
    assert "No request is waiting" in text(press(signed_in, queue, "form[action$='decline/']", reason="Too loud"))
    assert text(asking.get(url("bookings", bookable)), "tbody td:last-child") == "Approved Approved Declined Too loud"


def test_a_request_that_was_edited_is_not_approved_unseen(bookable, signed_in, asker):
    booking = book(bookable, asker, "N2")
    queue = signed_in.get(url("requests", bookable))
    bookings.edit(booking, {"end": 1200}, by=asker)
    assert "Someone else changed this booking" in text(press(signed_in, queue, "form[action$='approve/']"))


def test_a_requester_meets_no_locked_door_and_nothing_of_the_draft_or_of_others(bookable, asking, asker, user):
    sample.allocate(bookable, {"CALC": ["Hall", "Hall"]}, by=user, name="Secret")
    theirs = book(bookable, member(bookable, "other"), "Hall", day=8, title="Secret")
    book(bookable, user, "N2", day=8, contact="Secret")
    book(bookable, asker, "Hall", day=8, start=540)
    waiting, seen = [url("terms"), f"{url('bookings-find', bookable)}?date=2027-03-08&start=9&end=10"], set()
    while waiting:
        seen.add(address := waiting.pop())
        page = asking.get(address, follow=True)
        assert page.status_code == 200, address
        assert not any(word in text(page, "body") for word in ("Secret", "draft", "Draft", "8 classes")), address
        links = {link["href"] for link in soup(page).select("a[href^='/terms/']")}
        waiting += links - seen - set(waiting)
    assert len(seen) > 8
    assert asking.get(url("term", bookable)).url == url("bookings", bookable)
    tabs = soup(asking.get(url("bookings", bookable))).select(".sections a")
    assert [tab["href"] for tab in tabs] == [url("bookings", bookable), url("public", bookable.public_key)]
    assert asking.get(url("booking", bookable, theirs)).status_code == 404
    assert "has gone by" in text(asking.get(url("bookings-find", bookable), MORNING | {"date": "2027-02-08"}))


def test_a_viewer_reads_but_does_not_change_what_others_asked_for(bookable, client, asker):
    booking = book(bookable, asker, "N2")
    client.force_login(member(bookable, "viewer", Role.VIEWER))
    assert soup(client.get(url("booking", bookable, booking))).select("main form") == []
    assert client.get(url("booking-edit", bookable, booking)).status_code == 403
    assert client.post(url("booking-cancel", bookable, booking), {"version": 1}).status_code == 403
