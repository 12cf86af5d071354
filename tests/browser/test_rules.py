import pytest
from playwright.sync_api import expect

from tests.browser import driving
from tests.browser.conftest import watched_page


@pytest.fixture
def rules(board):
    """The Rules page of a fresh sample term."""
    return board.split("allocations/")[0] + "rules/"


def open_list(page, part, label):
    page.locator(f"summary:has([data-phrase={part}])").click()
    page.locator(".part[open] .names summary", has_text=label).click()


def test_a_rule_is_written_with_live_counts_and_warnings(page, rules):
    page.goto(rules)
    driving.assert_accessible(page)
    page.get_by_role("link", name="Add a rule").click()
    preview = page.locator("#preview")
    expect(preview).to_contain_text("8 classes")

    page.locator("summary:has([data-phrase=classes])").focus()
    for key in ("Enter", "Tab", "Tab", "Tab", "Enter", "Tab", "Space"):
        page.keyboard.press(key)
    expect(page.locator("[data-phrase=classes]")).to_have_text("Classes taken by Year 1")
    expect(preview).to_contain_text("2 classes")
    driving.assert_accessible(page)
    page.keyboard.press("Escape")

    page.get_by_label("Strength").select_option(label="must")
    expect(page.get_by_label("Cost of each breach")).to_be_hidden()
    open_list(page, "rooms", "Building")
    page.get_by_role("checkbox", name="North").check()
    expect(preview).to_contain_text("3 rooms")
    expect(preview).to_contain_text("It leaves 1 class no room: PROG.")
    page.locator(".names summary", has_text="Resource").click()
    page.get_by_role("checkbox", name="lab").check()
    expect(preview).to_contain_text("It chooses no room.")
    page.get_by_role("checkbox", name="lab").uncheck()
    page.get_by_role("button", name="Close").click()

    page.get_by_label("Strength").select_option(label="mildly prefer to")
    expect(page.get_by_label("Cost of each breach")).to_have_value("30")
    page.get_by_label("Cost of each breach").fill("1500")
    expect(page.get_by_label("Strength")).to_have_value("2000")
    page.locator("summary:has([data-phrase=times])").click()
    page.get_by_role("button", name="Add a time").click()
    page.keyboard.press("Space")
    expect(preview).to_contain_text("Classes taken by Year 1 prefer North on Mondays, strongly")
    expect(preview.locator(".warning")).to_have_count(0)
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Save", exact=True).click()

    expect(page.locator(".rule")).to_contain_text("Strong · 1,500")
    switch = page.get_by_role("switch", name="Classes taken by Year 1 prefer North on Mondays, strongly")
    switch.click()
    expect(switch).not_to_be_checked()
    expect(switch).to_be_focused()
    driving.assert_accessible(page)
    page.goto(page.locator(".rule a").evaluate("link => link.href").split("?")[0] + "delete/")
    driving.assert_accessible(page)


def test_a_rule_is_saved_without_scripts(browser, site, rules):
    with watched_page(browser, storage_state=site.cookies, java_script_enabled=False) as page:
        page.goto(rules + "add/")
        expect(page.get_by_label("Minutes")).to_be_hidden()
        page.get_by_label("Effect").select_option("turnover")
        page.get_by_label("Minutes").fill("10")
        page.get_by_role("button", name="Save", exact=True).click()
        expect(page.locator(".rule")).to_contain_text("All classes need the room left empty for 10 minutes")
