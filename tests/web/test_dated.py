"""Changes for some dates, and the grids on a date."""

from datetime import date

import pytest

from allocation.domain.calendar import changes
from allocation.domain.calendar.day_grid import week_around
from allocation.domain.data import rules
from allocation.domain.timetables import editing
from allocation.domain.timetables.publishing import publish
from allocation.formats.calendar import Calendar, Holiday
from solvers.policy.rule import Effect, OfficeRule
from tests import sample
from tests.clock import set_today
from tests.domain.calendar.test_agenda import book, set_holidays
from tests.domain.calendar.test_changes import MONDAYS, key, move, on, onwards, weeks
from tests.web.pages import form_values, soup, text, url

MARKUP = '"><mark>'


@pytest.fixture(autouse=True)
def first_day(monkeypatch):
    set_today(monkeypatch, sample.CALENDAR.starts_on)


@pytest.fixture
def home(allocation, user):
    publish(allocation, by=user, seen_version=sample.current(allocation))
    return url("allocation", allocation.term, allocation)


def row(page, term, room, selector=".block"):
    return text(page, f'[data-room="{sample.room(term, room).pk}"] {selector}')


def test_the_board_draws_each_kind_of_use_and_keeps_text_as_text(signed_in, home, term, user):
    move(term, user, "CALC", "Hall", on(0), note=MARKUP)
    changes.cancel(term, [key(term, "PHYS")], on(0), by=user, note=MARKUP)
    book(term, "L1", MONDAYS[0], 1380, 1440)
    term.booking_set.update(title=MARKUP)
    term.datedclosure_set.create(room=sample.room(term, "N2"), first=MONDAYS[0], last=MONDAYS[0], reason=MARKUP)
    set_holidays(term, Holiday(date(2027, 3, 9), date(2027, 3, 9), MARKUP))
    asked = {"date": MONDAYS[0], "meeting": key(term, "CALC")}
    page = signed_in.get(home, asked)
    assert row(page, term, "Hall", ".moved b") == "CALC"
    assert row(page, term, "N1", ".left") == "CALC → Hall"
    assert row(page, term, "S1", ".cancelled") == "PHYS Cancelled"
    assert row(page, term, "N2", ".closed") == f"Closed {MARKUP}"
    assert row(page, term, "L1/L2", ".elsewhere") == f"{MARKUP} In L1"
    assert soup(page).select_one(".board.z1440 a.booking")["href"] == url("booking", term, term.booking_set.get())
    assert text(page, "#dated-lines li") == f"Moved to Hall on 8 Mar 2027 {MARKUP}"
    others = [signed_in.get(f"{home}by-{view}/", asked) for view in ("room", "profile", "instructor")]
    assert not any(soup(one).select("mark") for one in (page, *others))
    assert row(signed_in.get(home, {"date": MONDAYS[1]}), term, "N1", "b").endswith("CALC")


def test_filters_go_by_the_rooms_of_that_day(signed_in, home, term, user):
    move(term, user, "CALC", "Hall", on(0))
    book(term, "L1", MONDAYS[0], 600, 660)
    for query, rooms in (("calc", "Hall"), ("defence", "L1")):
        assert text(signed_in.get(home, {"date": MONDAYS[0], "q": query}), "a.room-label b") == rooms


def test_a_week_names_its_holidays_and_borrows_a_timetable(signed_in, home, term):
    tuesday = date(2027, 3, 9)
    set_holidays(term, Holiday(MONDAYS[0], MONDAYS[0], "Carnival"), Holiday(tuesday, tuesday, follows=0))
    page = signed_in.get(f"{home}by-instructor/", {"date": "2027-03-14", "instructor": "Instructor 1"})
    assert text(page, ".day h3").startswith("Mon 8 Carnival Tue 9 Monday's timetable Wed 10")
    assert [one["data-date"] for one in soup(page).select("#grid .meeting")] == ["2027-03-09", "2027-03-10"]
    assert "Outside the term" in text(signed_in.get(home, {"date": "2027-05-03"}), "#date-facts")


def test_a_term_that_starts_on_a_sunday_has_weeks_from_sunday():
    week = week_around(Calendar(date(2027, 3, 7), date(2027, 4, 9)), date(2027, 3, 14))
    assert [day.date.day for day in week] == list(range(14, 21))


@pytest.mark.parametrize("asked", ["2027-02-30", "0001-01-01", "soon"])
def test_what_is_not_a_date_is_said_to_be_none(signed_in, home, asked):
    assert "is not a date" in text(signed_in.get(home, {"date": asked}), "#messages")


def test_the_board_says_when_it_is_not_what_is_published(signed_in, allocation, term, user):
    home, asked = url("allocation", term, allocation), {"date": MONDAYS[0], "meeting": key(term, "CALC")}
    assert "Nothing is published yet" in text(signed_in.get(home, asked), "#not-published")
    publish(allocation, by=user, seen_version=sample.current(allocation))
    assert not text(signed_in.get(home, asked), "#not-published")
    rooms = {key(term, "CALC"): sample.room(term, "Hall").pk}
    editing.move(allocation, rooms, by=user, seen_version=sample.current(allocation))
    book(term, "Hall", MONDAYS[0], 500, 560)
    draft, published = signed_in.get(home, asked), signed_in.get(home, {**asked, "published": 1})
    assert "1 meeting differs from version 1" in text(draft, "#not-published")
    assert (text(draft, "a.booking.broken b"), text(published, "a.booking.broken")) == ("Defence", "")
    assert "As published, it is at 08:10–09:50 (N1)" in text(draft, "#panel")
    assert (row(draft, term, "Hall", ".meeting b"), row(published, term, "N1", ".meeting b")) == ("CALC", "CALC")


def test_a_day_gone_by_shows_the_room_of_the_time_as_usual(client, home, allocation, term, user, monkeypatch):
    set_today(monkeypatch, MONDAYS[1])
    rooms = {key(term, "CALC"): sample.room(term, "Hall").pk}
    editing.move(allocation, rooms, by=user, seen_version=sample.current(allocation))
    publish(allocation, by=user, seen_version=sample.current(allocation))
    client.force_login(user)
    page = client.get(home, {"date": MONDAYS[0]})
    assert (row(page, term, "N1", ".meeting:not(.moved) b"), row(page, term, "Hall")) == ("CALC", "")


def test_empty_stretches_leave_the_turnover_and_lead_to_a_booking(signed_in, home, term, user):
    rules.add_rule(term, OfficeRule(Effect.TURNOVER, minutes=10), by=user)
    room, page = sample.room(term, "S1").pk, signed_in.get(home, {"date": MONDAYS[0]})
    start = f"{url('bookings-add', term)}?room={room}&date=2027-03-08&start="
    links = [one["href"] for one in soup(page).select(f'[data-room="{room}"] .vacant')]
    assert links == [f"{start}07:00&end=08:50", f"{start}11:10&end=16:00"]
    assert not soup(signed_in.get(home, {"date": "2027-03-02"})).select(".vacant")


def test_the_panel_on_a_date_changes_that_date_and_the_board_undoes_it(signed_in, home, allocation, term):
    address = f"{home}?date={MONDAYS[1]}&meeting={key(term, 'CALC')}"
    page = signed_in.get(address)
    form, chosen = soup(page).select_one("#options"), soup(page).select_one('.option[data-way="free"]')
    sent = {**form_values(page, "#options"), "moves": chosen["value"], "back": address}
    page = signed_in.post(form["action"], sent, follow=True)
    assert (weeks(term), sample.rooms_of(allocation)) == ("N1 Hall N1 N1 N1", sample.ROOMS)
    assert "since you looked" in text(signed_in.post(form["action"], sent, follow=True), "#messages")
    for button, expected in (("#undo", "N1 N1 N1 N1 N1"), ("#redo", "N1 Hall N1 N1 N1")):
        page = signed_in.post(soup(page).select_one(button)["formaction"], {"back": address}, follow=True)
        assert weeks(term) == expected
    weekly = signed_in.get(f"{home}meetings/{key(term, 'CALC')}/")
    assert "Moved to Hall on 15 Mar" in text(weekly, "#dated-lines")
    assert soup(weekly).select(f'a[href="{form["action"]}"]')


def test_a_button_does_only_what_it_said_and_a_refusal_keeps_the_note(signed_in, home, term):
    address = url("dated-changes-meeting", term, key(term, "CALC"))
    sent = {**form_values(signed_in.get(address)), "note": "Strike", "action": "cancel"}
    page = signed_in.post(address, {**sent, "extent": "between", "last": MONDAYS[1], "whole_class": "on"})
    assert "choose again" in text(page, ".notice.error")
    assert text(page, 'button[value="cancel"]') == "Cancel these 3 meetings"
    page = signed_in.post(address, {**form_values(page), "action": "cancel"}, follow=True)
    assert (weeks(term), weeks(term, number=2)) == ("- - N1 N1 N1", "N1 - N1 N1 N1 N1")
    assert text(page, "#dated-changes").count("Cancelled from 8 Mar 2027 to 15 Mar 2027 Strike In force") == 2


def test_a_small_room_is_accepted_only_with_a_reason(signed_in, home, term):
    address = url("dated-changes-meeting", term, key(term, "CALC"))
    sent = {**form_values(signed_in.get(address)), "action": "accept"}
    assert "Say why" in text(signed_in.post(address, sent), ".notice.error")
    signed_in.post(address, {**sent, "exception": "Half are away"})
    assert weeks(term) == "N2 N1 N1 N1 N1"


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"first": "2027-03-09"}, "does not meet on 9 Mar"),
        ({"first": "x"}, "Enter a valid date"),
        ({"extent": "between"}, "Give the last day"),
    ],
)
def test_dates_that_will_not_do_are_explained(signed_in, home, term, asked, message):
    page = signed_in.get(url("dated-changes-meeting", term, key(term, "CALC")), asked)
    assert message in text(page)
    assert not soup(page).select("#options")


def test_the_list_is_searched_and_the_publish_page_warns(signed_in, home, term, user):
    move(term, user, "CALC", "Hall", onwards(0))
    changes.cancel(term, [key(term, "PHYS")], on(0), by=user)
    assert text(signed_in.get(url("dated-changes", term), {"q": "hall"}), "tbody th") == "CALC (Monday 08:10–09:50)"
    signed_in.post(url("classes-delete", term, term.courseclass_set.get(code="PHYS")))
    assert "Cancelled on 8 Mar 2027. It lapses" in text(signed_in.get(url("publish", term)), "#lapsing")
