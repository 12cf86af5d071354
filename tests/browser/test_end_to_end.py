"""The whole job, from nothing to a CSV, through a real worker."""

import csv

from playwright.sync_api import expect

from tests.browser import driving
from tests.browser.importing import import_files
from tests.needs import referee, shared_file


def rooms_in(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {(row["class"], int(row["meeting"])): row["room"] for row in csv.DictReader(file)}


def checked_csv(page, path):
    verdict = referee(shared_file("instances/icmc-2025.json"), driving.download_csv(page, path))
    assert (verdict["violations"], verdict["unplaced"]) == ([], 0)
    assert verdict["cost"] == float(page.locator("#cost").inner_text().replace(",", ""))
    assert sum(map(bool, rooms_in(path).values())) == 237
    return rooms_in(path)


def test_the_icmc_workbook_goes_from_upload_to_csv(stranger, site, tmp_path):
    page, workbook = stranger, shared_file("spreadsheets/icmc-2025.xlsx")
    driving.sign_in(page, site)
    term = driving.create_term(page, site, "ICMC end to end")
    import_files(page, term, workbook)
    for method in ("Compact genetic algorithm", "Integer model", "Automatic"):
        allocation = driving.allocate(page, term, 3, method)
        before = checked_csv(page, tmp_path / "solved.csv")

    page.goto(f"{allocation}table/?q=SME0214-1")
    page.locator("#grid [data-meeting]").first.click()
    page.get_by_label("Pin it there too").check()
    page.locator("#more-options summary").click()
    dearest = page.locator('.option[data-way="free"]').last
    room = dearest.locator("b").first.inner_text()
    dearest.click()
    expect(page.locator("#panel-room")).to_have_text(room)
    assert checked_csv(page, tmp_path / "moved.csv") == {**before, ("SME0214-1", 1): room} != before

    driving.allocate(page, term, 2)
    assert checked_csv(page, tmp_path / "again.csv")["SME0214-1", 1] == room


def test_rooms_and_classes_entered_by_hand_reach_a_csv(page, site, tmp_path):
    term = driving.create_term(page, site, "By hand")
    page.goto(f"{term}resources/add/")
    page.get_by_label("Name").fill("piano")
    page.get_by_role("button", name="Save", exact=True).click()

    page.goto(term)
    page.get_by_role("link", name="Add a room").click()
    for code, building, seats in (("Small", "East", 20), ("Large", "East", 60), ("Música", "West", 70)):
        page.get_by_label("Room", exact=True).fill(code)
        page.get_by_label("Building").fill(building)
        page.get_by_label("Seats").fill(str(seats))
        if code == "Música":
            page.get_by_role("group", name="Resources").get_by_label("piano").check()
        if code == "Small":
            page.get_by_role("button", name="Add a time").click()
            fill_time(page.locator("[data-row]").last, "Friday", "8", "12")
        page.get_by_role("button", name="Save and add another").click()
        expect(page.get_by_text(f"Saved {code}.")).to_be_visible()

    page.get_by_role("link", name="Distances").click()
    page.get_by_label("From East to West").fill("4")
    page.get_by_role("button", name="Save").click()

    for code, students, days in (
        ("SONG", 15, ["Monday"]),
        ("MATH", 50, ["Monday", "Saturday"]),
        ("LATE", 10, ["Friday"]),
    ):
        page.goto(f"{term}classes/add/")
        page.get_by_label("Code").fill(code)
        page.get_by_label("Students").fill(str(students))
        for index, day in enumerate(days):
            if index:
                page.get_by_role("button", name="Add a meeting").click()
                page.get_by_role("button", name="Remove this row").last.click()
                page.get_by_role("button", name="Add a meeting").click()
            fill_time(page.locator("[data-row]").last, day, "8:10", "9h50")
        if code == "SONG":
            page.get_by_label("piano").check()
        page.get_by_role("button", name="Save", exact=True).click()
        expect(page.get_by_text(f"Saved {code}.")).to_be_visible()

    page.goto(term)
    page.get_by_role("link", name="Allocate rooms").click()
    driving.start_job(page, 1)
    driving.open_result(page)
    assert rooms_in(driving.download_csv(page, tmp_path / "out.csv")) == {
        ("SONG", 1): "Música",
        ("MATH", 1): "Large",
        ("MATH", 2): "Large",
        ("LATE", 1): "Large",
    }


def fill_time(row, day, start, end):
    row.get_by_label(day).check()
    row.get_by_label("Start").fill(start)
    row.get_by_label("End").fill(end)


def test_a_job_shows_its_progress_and_stops_with_the_best_so_far(page, site):
    term = driving.create_term(page, site, "Stopped early", copy_of="Demo term")
    page.goto(f"{term}jobs/new/")
    driving.choose_method(page, "Compact genetic algorithm")
    page.get_by_label("Population").fill("1000000")
    driving.start_job(page, 600, "Compact genetic algorithm")
    expect(page.locator('#progress[data-state="running"] .line-chart .cost')).to_be_attached(
        timeout=driving.SOLVE_TIMEOUT
    )
    driving.assert_accessible(page)
    page.get_by_role("button", name="Stop and keep the best so far").click()
    expect(page.locator("#progress")).to_have_attribute("data-state", "stopped")
    cost = page.locator("#cost").inner_text()
    driving.assert_accessible(page)
    driving.open_result(page)
    expect(page.locator("#cost")).to_have_text(cost)
