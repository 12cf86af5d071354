"""What was typed comes back after signing in again."""

import pytest
from playwright.sync_api import expect

from tests.browser import driving
from tests.browser.bench import block, drop_on, expect_in, pick_up, row
from tests.site import PASSWORD, USERNAME

FORM = "main form[method=post]:has(.primary)"
ENTRIES = """form => [...form.elements]
    .filter(one => one.name && !["csrfmiddlewaretoken", "shown_to", "key"].includes(one.name))
    .map(one => [one.name, one.value, one.checked, one.closest("[data-row]")?.hidden])"""
CHANGE_EVERYTHING = """form => {
    for (const add of form.querySelectorAll("[data-add-row]")) add.click(), add.click();
    form.querySelector("[data-remove-row]")?.click();
    for (const one of form.elements) {
        if (!one.name || one.name.endsWith("DELETE")) continue;
        if (one.type === "checkbox") one.checked = !one.checked;
        else if (one.type === "radio") one.checked = true;
        else if (one.options) one.selectedIndex = one.options.length - 1;
        else if (one.type === "number") one.value = 7;
        else if (one.type === "date") one.value = "2030-01-02";
        else if (one.type === "text") one.value = `<é> ${one.name}`;
        else if (one.type === "textarea") one.value = "a\\tb\\nç\\td";
    }
    form.noValidate = true;
}"""


@pytest.fixture
def home(board):
    return board.split("allocations/")[0]


def expire(page):
    page.context.clear_cookies(name="paas_session")


def sign_in_again(page):
    expect(page.get_by_role("alert")).to_contain_text("your change was not made")
    page.get_by_label("Username").fill(USERNAME)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in", exact=True).click()
    expect(page.locator("#unsaved")).to_contain_text("your change was not made")


def edit_class(page, home):
    page.goto(home + "classes/")
    page.get_by_role("link", name="PHYS").click()


def test_every_form_comes_back_as_it_was_sent(page, site, home):
    pages = "rooms/add/ classes/add/ profiles/add/ weight-sets/add/ distances/ rules/add/ settings/ members/ jobs/new/"
    addresses = [home + path for path in (*pages.split(), "import/", "publish/")]
    # The rule editor's preview would be refused without the cookie, which the browser logs as an error.
    page.route("**/rules/preview/*", lambda route: route.fulfill(json={"phrases": {}, "preview": ""}))
    for address in (*addresses, f"{site.url}/terms/new/", f"{site.url}/users/add/"):
        page.goto(address)
        form = page.locator(FORM).first
        form.evaluate(CHANGE_EVERYTHING)
        typed = form.evaluate(ENTRIES)
        page.context.clear_cookies(name="paas_csrf")
        form.locator("button.primary").click()
        expect(page.locator("#unsaved [data-back]"), address).to_be_visible()
        expect(page.locator("#unsaved [data-left]"), address).to_be_hidden()
        assert form.evaluate(ENTRIES) == typed, address


def test_an_added_row_waits_through_signing_in_and_can_then_be_saved(page, home):
    edit_class(page, home)
    page.get_by_role("button", name="Add a meeting").click()
    for label, value in (("Start", "15:00"), ("End", "16:30")):
        page.get_by_label(label, exact=True).last.fill(value)
    page.get_by_label("Friday").last.check()
    expire(page)
    page.get_by_role("button", name="Save", exact=True).click()
    sign_in_again(page)
    driving.assert_accessible(page)
    assert "16:30" not in page.request.get(home + "classes/").text()
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("row", name="PHYS")).to_contain_text("15:00–16:30")


def test_a_form_that_went_stale_while_it_waited_overwrites_nothing(page, stranger, site, home):
    edit_class(page, home)
    page.get_by_label("Name", exact=True).fill("Optics")
    expire(page)
    page.get_by_role("button", name="Save", exact=True).click()
    stranger.context.add_cookies(site.cookies["cookies"])
    edit_class(stranger, home)
    stranger.get_by_label("Students").fill("33")
    stranger.get_by_role("button", name="Save", exact=True).click()
    sign_in_again(page)
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("alert")).to_contain_text("Name: Optics")
    expect(page.get_by_label("Students")).to_have_value("33")


def test_a_move_is_said_not_to_have_been_made_and_an_exceptions_note_comes_back(page, site, board):
    pick_up(page, block(page, "PHYS"))
    expire(page)
    drop_on(page, row(page, "Hall"))
    sign_in_again(page)
    expect(page.locator("#unsaved [data-again]")).to_be_visible()
    expect(page.locator("#unsaved [data-left]")).to_be_hidden()
    expect_in(page, "PHYS", "S1")

    block(page, "PHYS").click()
    page.get_by_text("Accept a room that falls short").click()
    page.get_by_label("Why it will do").fill("Half attend online")
    driving.sign_in(page.context.new_page(), site)
    page.get_by_role("button", name="Accept and pin").click()
    expect(page.locator("#unsaved [data-back]")).to_be_visible()
    expect_in(page, "PHYS", "S1")
    page.get_by_role("button", name="Accept and pin").click()
    expect_in(page, "PHYS", "N2")
    expect(page.locator("#panel")).to_contain_text("Half attend online")
