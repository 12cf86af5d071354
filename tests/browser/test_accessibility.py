"""axe-core on the pages that no flow's own test already checks."""

from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser import driving

TERM, ALLOCATION = "/terms/1/", "/terms/1/allocations/1/"
EXAM = f"date={date.today() + timedelta(weeks=1)}&start=12:00&end=14:00&people=150"
PAGES = {
    "site": ["/terms/", "/terms/new/", "/account/", "/users/", "/users/1/"],
    "term": [
        TERM + page for page in ("", "settings/", "members/", "history/", "jobs/", "jobs/new/?from=1&part", "publish/")
    ],
    "data": [
        TERM + page
        for page in (
            "rooms/",
            "rooms/2/",
            "rooms/2/delete/",
            "buildings/",
            "distances/",
            "classes/?q=CS",
            "classes/5/",
            "profiles/1/",
        )
    ],
    "rules": [TERM + page for page in ("rules/", "rules/add/", "rules/habits/course/", "rules/?show=refused")],
    "bookings": [
        TERM + page for page in ("bookings/", "bookings/1/", "bookings/add/", f"bookings/find/?{EXAM}", "requests/")
    ],
    "days off": [
        TERM + page
        for page in ("holidays/", "holidays/add/", "holidays/import/", "holidays/country/?country=BR", "closures/add/")
    ],
    "grids": [
        ALLOCATION + page for page in ("?day=wed&q=CS", "by-room/?room=B12&meeting=1", "by-profile/", "table/?q=CS")
    ],
    "around": [
        TERM + "allocations/",
        ALLOCATION + "reports/",
        ALLOCATION + "reports/rooms/",
        ALLOCATION + "wishes/",
        ALLOCATION + "door-sheets/?room=B21",
    ],
}

# A closed room to settle, a moved lecture, and a draft that would displace a booking.
RUNNING_TERM = """
from datetime import date, timedelta
from django.contrib.auth.models import User
from tests import sample
from tests.web.public.office import Office
monday, user = date.today() + timedelta(days=14 - date.today().weekday()), User.objects.earliest("id")
term = sample.store(sample.PROBLEM, by=None, calendar=sample.Calendar(monday, monday + timedelta(weeks=6), "UTC"))
office = Office(sample.allocate(term, sample.ROOMS, by=None), user)
office.publish()
office.move("PHYS", "Hall", monday, monday, "Guest lecture")
office.close("N1", monday, monday, reason="Painting")
office.book("Defence", ["Hall"], [monday + timedelta(weeks=1)], 490, 590)
office.move_in_draft("CALC", "Hall")
term.feedaddress_set.create(user=user)
print(f"/terms/{term.pk}/ /public/{term.public_key}/")
print(f"/terms/{term.pk}/dated-changes/meetings/{sample.meeting(term, 'PHYS').pk}/?first={monday}")
"""


@pytest.mark.parametrize("group", PAGES)
def test_no_serious_problem(page, site, group):
    for address in PAGES[group]:
        assert page.goto(site.url + address).status == 200
        driving.assert_accessible(page)


def test_no_serious_problem_once_the_term_runs(page, site):
    term, public, meeting = site.python(RUNNING_TERM).split()
    for address in (
        *(term + own for own in ("closures/", "to-settle/", "dated-changes/", "dated-changes/add/", "feed-addresses/")),
        f"{term}publish/",
        meeting,
        f"{public}changes/",
    ):
        assert page.goto(site.url + address).status == 200
        driving.assert_accessible(page)


def test_the_api_reference_is_browsable_under_the_strict_policy(page, site):
    page.goto(f"{site.url}/api/v1/docs/")
    page.locator('[data-tag="terms"]').click()
    page.locator("#operations-terms-terms_list").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"results"')


def test_the_language_is_chosen_before_signing_in(stranger, site):
    stranger.goto(site.url)
    driving.assert_accessible(stranger)
    stranger.get_by_role("link", name="Português").click()
    expect(stranger.get_by_role("heading")).to_have_text("Entrar")
    expect(stranger.locator("html")).to_have_attribute("lang", "pt-br")
