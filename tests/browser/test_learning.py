"""From a college's autumn to a spring that looks like it, through a real worker."""

import csv
from collections import Counter

from playwright.sync_api import expect

from tests.browser import driving
from tests.browser.importing import confirm, proceed, to_preview, upload
from tests.browser.test_rules import open_list
from tests.needs import shared_file


def import_term(page, term, code):
    upload(page, term, *sorted(shared_file("spreadsheets").glob("amherst-*")))
    proceed(page)
    page.get_by_label(f"{code} (").check()
    to_preview(page)
    confirm(page)


def buildings(page, path):
    """By department: how many of its meetings each building holds."""
    found = {}
    with driving.download_csv(page, path).open(encoding="utf-8-sig") as file:
        for row in csv.DictReader(file):
            if row["room"]:
                found.setdefault(row["department"], Counter())[row["building"]] += 1
    return found


def share_alike(first, second):
    return sum((first[name] & second.get(name, Counter())).total() for name in first) / sum(
        counts.total() for counts in first.values()
    )


def test_autumn_teaches_spring_and_an_edited_rule_shows_in_the_next_allocation(page, site, tmp_path):
    autumn = driving.create_term(page, site, "Amherst autumn")
    import_term(page, autumn, "1112F")
    page.get_by_role("link", name="Learn from").first.click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Proposed rules")
    expect(page.get_by_role("main")).to_contain_text("CHEM meetings were in Merrill")
    driving.assert_accessible(page)
    page.locator("form.rule-columns button.primary").click()
    expect(page.locator("#messages .success")).to_be_visible()

    page.goto(f"{site.url}/terms/new/")
    page.get_by_label("Name").fill("Amherst spring")
    page.get_by_label("Start from").select_option(label="Amherst autumn")
    page.get_by_role("button", name="Create the term").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Amherst spring")
    spring = page.url
    import_term(page, spring, "1112S")
    page.goto(f"{spring}allocations/")
    page.get_by_role("link", name="The office's allocation").first.click()
    offices = buildings(page, tmp_path / "office.csv")

    allocation = driving.allocate(page, spring, 3)
    ours = buildings(page, tmp_path / "ours.csv")
    assert share_alike(offices, ours) > 0.6
    [(home, _count)] = ours["ECON"].most_common(1)
    assert home == offices["ECON"].most_common(1)[0][0] == "Merrill"

    page.goto(f"{spring}rules/?q=ECON+Merrill")
    page.locator(".rule a", has_text="ECON prefers Merrill").first.click()
    open_list(page, "rooms", "Building")
    page.get_by_role("checkbox", name="Merrill").uncheck()
    page.get_by_role("checkbox", name="Converse").check()
    page.keyboard.press("Escape")
    page.get_by_label("Cost of each breach").fill("2000")
    expect(page.locator("#preview")).to_contain_text("ECON prefers Converse")
    page.get_by_role("button", name="Save", exact=True).click()

    page.goto(f"{allocation}wishes/")
    expect(page.get_by_role("main")).to_contain_text("ECON prefers Converse")
    page.get_by_role("link", name="Allocate again", exact=True).first.click()
    driving.start_job(page, 3)
    driving.open_result(page)
    after = buildings(page, tmp_path / "after.csv")["ECON"]
    assert after["Converse"] > 0.8 * after.total() > ours["ECON"]["Converse"]
