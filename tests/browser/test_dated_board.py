import re
from datetime import date, timedelta

from playwright.sync_api import expect

from tests.browser import driving
from tests.browser.bench import block, drag, expect_in, row

_PUBLISHED_SAMPLE = """
from datetime import date
from allocation.domain.timetables.publishing import publish
from tests import sample
term = sample.store(sample.PROBLEM, by=None, calendar=sample.Calendar(*map(date.fromisoformat, {dates}), "UTC"))
allocation = sample.allocate(term, sample.ROOMS, by=None)
publish(allocation, by=None, seen_version=sample.current(allocation))
print(f"/terms/{{term.pk}}/allocations/{{allocation.pk}}/")
"""


def test_the_board_on_a_date_changes_that_date_and_leads_to_a_booking(page, site):
    monday = date.today() + timedelta(days=14 - date.today().weekday())
    home = site.url + site.python(_PUBLISHED_SAMPLE.format(dates=[str(monday), str(monday + timedelta(weeks=5))]))
    page.goto(home)
    page.get_by_label("On a date").fill(str(monday))
    expect(page.locator("#date-facts")).to_contain_text("As published")

    drag(page, block(page, "CALC"), row(page, "Hall"))
    expect_in(page, "CALC", "Hall")
    page.keyboard.press("Control+z")
    expect_in(page, "CALC", "N1")
    page.keyboard.press("Control+y")
    expect_in(page, "CALC", "Hall")

    block(page, "PHYS").click()
    page.get_by_label("A note that the public will see").fill("Strike")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Cancel this meeting").click()
    expect(row(page, "S1").locator(".cancelled")).to_have_attribute("title", re.compile("Strike"))
    driving.assert_accessible(page)
    page.get_by_role("link", name="Every week", exact=True).click()
    expect_in(page, "CALC", "N1")

    page.goto(f"{home}?date={monday}")
    box = row(page, "N2").locator(".vacant").bounding_box()
    # The stretch runs from 07:00 to 16:00.
    x_of, y = lambda minute: box["x"] + box["width"] * (minute - 420) / 540, box["y"] + 10
    page.mouse.move(x_of(14 * 60 + 5), y)
    page.mouse.down()
    page.mouse.move(x_of(15 * 60 + 25), y + 50, steps=3)
    expect(page.locator(".stretch")).to_have_text("14:00–15:30")
    page.mouse.up()
    expect(page).to_have_url(re.compile(rf"bookings/add/\?room=\d+&date={monday}&start=14%3A00&end=15%3A30"))

    page.goto(f"{home}?date={monday}")
    block(page, "CALC").focus()
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("Enter")
    expect(page).to_have_url(re.compile("start=07:00&end=08:10"))
