"""A new term starts from the browser's time zone, typed weeks show their dates, and dates have one style."""

import re

from playwright.sync_api import expect

from tests.browser.conftest import watched_page


def test_a_new_terms_zone_and_the_dates_of_typed_weeks(browser, site):
    with watched_page(browser, storage_state=site.cookies, timezone_id="America/Sao_Paulo") as page:
        page.goto(f"{site.url}/terms/new/")
        expect(page.get_by_label("Time zone")).to_have_value("America/Sao_Paulo")
        for label, value in (("Name", "Dated"), ("First day", "2027-03-01"), ("Last day", "2027-06-25")):
            page.get_by_label(label, exact=True).fill(value)
        page.get_by_role("button", name="Create the term").click()
        page.wait_for_url(lambda address: "new" not in address)
        page.goto(f"{page.url}classes/add/")
        page.get_by_label("Wednesday").check()
        page.get_by_label("Weeks or dates").fill("7-8")
        expect(page.locator(".field:has(.when) .help")).to_have_text("14 Apr – 21 Apr")
        page.goto(page.url.replace("classes/add/", "history/"))
        expect(page.locator("time").first).to_have_text(re.compile(r"^\d+ [A-Z][a-z]{2} \d{4}, \d\d:\d\d$"))
