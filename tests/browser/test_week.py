"""A week of a running term, as its office, a requester and a subscriber live it."""

from datetime import date, timedelta

import icalendar
import recurring_ical_events
from playwright.sync_api import expect

from tests.browser import driving
from tests.site import PASSWORD

# The term began last week. The week that is lived is far enough off to lie ahead in any time zone.
FIRST_DAY = date.today() - timedelta(days=7 + date.today().weekday())
MON, TUE, WED, THU, FRI, SAT = (FIRST_DAY + timedelta(weeks=3, days=day) for day in range(6))
WEEK = timedelta(weeks=1)

PREPARE = f"""
import datetime
from allocation.domain.timetables.publishing import publish
from tests import booking, sample
calendar = sample.Calendar({FIRST_DAY!r}, {SAT + WEEK!r}, "America/Sao_Paulo")
term = sample.store(sample.PROBLEM, by=None, calendar=calendar)
publish(draft := sample.allocate(term, sample.ROOMS, by=None), by=None, seen_version=sample.current(draft))
asker = booking.member(term, "society")
asker.set_password({PASSWORD!r})
asker.save()
print(f"/terms/{{term.pk}}/")
"""


def follow(page, *links):
    for name in links:
        page.get_by_role("link", name=name).first.click()


def fill_in(page, fields, button, room=None):
    for label, value in fields.items():
        page.get_by_label(label, exact=True).fill(str(value))
    if room:
        page.get_by_role("checkbox", name=room).check()
    page.get_by_role("button", name=button, exact=True).click()


def ask_for(page, title, room, day):
    follow(page, "Bookings", "New request")
    fill_in(page, {"Title": title, "Date": day, "Start": "18:00", "End": "20:00"}, "Send the request", room)
    expect(page.get_by_role("heading", level=1)).to_contain_text(title)


def subscribe(page, timetables, room):
    page.goto(f"{timetables}timetable/?room={room}")
    return page.get_by_label("Or paste this address").input_value()


def week_in(feed, monday):
    events = recurring_ical_events.of(icalendar.Calendar.from_ical(feed)).between(monday, monday + WEEK)
    return [f"{one.start:%a %H:%M} {one['summary']}" for one in sorted(events, key=lambda one: one.start)]


def test_a_week_with_a_holiday_a_closed_room_a_moved_lecture_and_two_requests(page, stranger, site):
    term = site.url + site.python(PREPARE)
    page.goto(f"{term}publish/")
    page.get_by_role("button", name="Open to people without an account").click()
    timetables = page.locator("#public-address").inner_text()
    feeds = {room: subscribe(stranger, timetables, room) for room in ("N1", "S1", "Hall")}

    def seen(monday):
        return {room: week_in(stranger.request.get(address).text(), monday) for room, address in feeds.items()}

    next_week = seen(MON + WEEK)
    assert seen(MON) == {
        "N1": [
            "Mon 08:10 CALC Cálculo",
            "Wed 08:10 CALC Cálculo",
            "Thu 10:00 EVEN Seminar B",
            "Sat 07:00 SAT Workshop",
        ],
        "S1": ["Mon 09:00 PHYS Physics"],
        "Hall": [],
    }

    follow(page, "Calendar", "Holidays", "Add a holiday")
    fill_in(page, {"Name": "University day", "First day": SAT}, "Save")

    follow(page, "Closures", "Close rooms")
    fill_in(page, {"First day": WED, "Last day": SAT, "Reason": "Painting"}, "Save", room="N1")
    follow(page, "To settle")
    # Saturday's workshop needs no substitute, as it falls on the holiday.
    expect(page.locator("#displaced tbody th")).to_contain_text(["CALC", "EVEN"])
    expect(page.locator("#displaced tbody tr")).to_have_count(2)
    page.get_by_label("Replacement for CALC").select_option(label="Hall, 100 seats")
    page.get_by_label("Replacement for EVEN").select_option(label="S1, 45 seats")
    page.get_by_role("button", name="Accept these rooms").click()
    expect(page.get_by_role("heading", name="Nothing to settle")).to_be_visible()

    follow(page, "Changes", "Move or cancel a meeting", "PHYS")
    page.locator('[name="first"]').fill(str(MON))
    page.get_by_role("button", name="Show the rooms for these dates").click()
    page.get_by_label("A note that the public will see").fill("Guest lecture")
    page.locator('.option[data-way="free"]', has_text="Hall").click()
    expect(page.locator("#messages")).to_contain_text("Hall")

    driving.sign_in(stranger, site, "society")
    stranger.goto(term)
    ask_for(stranger, "Debate", "Hall", TUE)
    ask_for(stranger, "Concert", "S1", FRI)

    follow(page, "Calendar", "Requests")
    page.locator(".request", has_text="Debate").get_by_role("button", name="Approve").click()
    expect(page.locator(".request")).to_have_count(1)
    fill_in(page, {"Reason to decline": "The building shuts early"}, "Decline")
    expect(page.get_by_role("heading", name="No request is waiting")).to_be_visible()

    follow(stranger, "Bookings")
    expect(stranger.get_by_role("row", name="Debate")).to_contain_text("Approved")
    expect(stranger.get_by_role("row", name="Concert")).to_contain_text("Declined The building shuts early")

    stranger.context.clear_cookies()
    assert seen(MON) == {
        "N1": ["Mon 08:10 CALC Cálculo"],
        "S1": ["Thu 10:00 EVEN Seminar B"],
        "Hall": ["Mon 09:00 PHYS Physics", "Tue 18:00 Debate", "Wed 08:10 CALC Cálculo"],
    }
    assert seen(MON + WEEK) == next_week
