"""`make screenshots` remakes the pictures in docs/images from the demo term."""

import tempfile
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from playwright.sync_api import expect, sync_playwright

from tests.browser import driving
from tests.browser.bench import block, centre, pick_up
from tests.needs import ROOT
from tests.site import Site

IMAGES = ROOT / "docs/images"


def next_wednesday():
    """That of next week, where the demo has two bookings."""
    today = datetime.now(ZoneInfo("America/Sao_Paulo")).date()
    return today + timedelta(days=9 - today.weekday())


def close_a_room_for(page, term, day):
    page.goto(f"{term}closures/add/")
    page.get_by_role("checkbox", name="A202").check()
    page.get_by_label("First day").fill(str(day))
    page.get_by_label("Reason").fill("Painting")
    page.get_by_role("button", name="Save").click()
    page.get_by_role("link", name="To settle").first.click()
    page.get_by_role("button", name="Accept these rooms").click()
    expect(page.locator("#messages")).to_contain_text("Accepted")


def take_all(browser, site):
    page = browser.new_page(viewport={"width": 1360, "height": 880}, locale="en-GB")
    term, allocation = f"{site.url}/terms/1/", f"{site.url}/terms/1/allocations/1/"

    def take(name):
        page.screenshot(path=IMAGES / f"{name}.png")

    driving.create_first_account(page, site)
    page.goto(term)
    take("overview")

    page.goto(f"{allocation}?day=wed")
    block(page, "MAT2").click()
    expect(page.locator("#panel-title")).to_be_visible()
    take("day-board")
    page.keyboard.press("Escape")
    pick_up(page, block(page, "MAT2"))
    page.mouse.move(*centre(page.locator(".landing").first), steps=3)
    expect(page.locator(".ghost")).to_contain_text("seats")
    take("dragging")
    page.keyboard.press("Escape")
    page.mouse.up()

    page.goto(f"{allocation}by-profile/?profile=Computing+1")
    take("week")
    page.goto(f"{allocation}reports/")
    take("reports")

    page.goto(f"{term}jobs/new/")
    driving.start_job(page, 10)
    page.get_by_role("link", name="Open the allocation").wait_for(timeout=driving.SOLVE_TIMEOUT)
    take("job")

    page.goto(f"{term}publish/?allocation=1")
    page.get_by_role("button", name="Publish version 1").click()
    page.get_by_role("button", name="Open to people without an account").click()
    address = page.locator("#public-address").inner_text()
    close_a_room_for(page, term, day := next_wednesday())
    page.goto(f"{allocation}?date={day}")
    take("real-day")

    page.set_viewport_size({"width": 390, "height": 720})
    page.goto(f"{address}timetable/?profile=Computing+1")
    take("phone")


def main():
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        site = Site(folder)
        try:
            take_all(
                playwright.chromium.launch(executable_path=driving.chromium_path(), args=driving.QUIET),
                site.serve("--demo"),
            )
        finally:
            site.close()


if __name__ == "__main__":
    main()
