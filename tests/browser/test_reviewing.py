import re

import icalendar
import openpyxl
from playwright.sync_api import expect

from tests.browser import driving
from tests.browser.bench import block, drag, expect_in, row
from tests.browser.conftest import watched_page


def test_filters_live_in_the_address_and_follow_from_view_to_view(page, board, tmp_path):
    page.get_by_label("Building").select_option("South")
    expect(page.locator("a.room-label")).to_have_count(4)
    page.get_by_label("Most seats").fill("45")
    expect(page.locator("a.room-label")).to_have_count(3)
    page.go_back()
    expect(page.locator("a.room-label")).to_have_count(4)
    page.get_by_role("link", name="Table").click()
    page.get_by_role("link", name="Students").click()
    expect(page.locator("#grid tbody th")).to_have_text(["CHEM", "PHYS", "PROG"])
    page.get_by_label("Resource").select_option("lab")
    expect(page.locator("#grid tbody th")).to_have_text(["CHEM", "PROG"])
    page.get_by_role("searchbox").press_sequentially("programming")
    expect(page.locator("#grid tbody th")).to_have_text(["PROG"])
    expect(page.get_by_role("searchbox")).to_be_focused()
    page.reload()
    page.get_by_text("Export", exact=True).click()
    page.get_by_label("Only this view").check()
    expect(page.get_by_role("link", name="CSV", exact=True)).to_have_count(1)
    lines = (
        driving.download(page, page.locator("#export-view a").nth(1), tmp_path / "view.csv").read_text().splitlines()
    )
    assert [line.split(";")[0] for line in lines[1:]] == ["PROG"]


def test_meetings_are_drawn_at_their_true_times(page, board):
    page.goto(f"{board}by-room/?room=Hall")
    page.locator("#rail a", has_text="N1").click()
    expect(page.locator("h3.day-name").last).to_have_text("Saturday")
    slot, meeting = page.locator(".slot").first.bounding_box(), block(page, "CALC").bounding_box()
    minute = slot["height"] / 50
    assert (round((meeting["y"] - slot["y"]) / minute), round((meeting["height"] + 1) / minute)) == (40, 100)
    odd, even = block(page, "ODD").bounding_box(), block(page, "EVEN").bounding_box()
    assert odd["x"] + odd["width"] < even["x"]
    page.get_by_role("link", name="By instructor").click()
    page.locator("#rail a", has_text="Instructor 2").click()
    expect(page.locator("#grid [data-meeting] b")).to_have_text(["PHYS"])


def test_selecting_a_meeting_in_the_tray_turns_the_board_to_its_day(page, board):
    page.goto(f"{board}?day=sat")
    block(page, "SAT").click()
    page.get_by_role("button", name="Take out").click()
    expect(page.locator("#panel-room")).to_have_text("No room")
    page.goto(f"{board}?day=mon")
    page.locator("#unplaced [data-meeting]").click()
    expect(page.locator(".days [aria-current]")).to_contain_text("Saturday")
    expect(page.locator("#panel-title")).to_be_focused()


def test_an_allocation_is_duplicated_named_and_compared(page, board):
    page.get_by_text("More", exact=True).click()
    page.get_by_role("button", name="Duplicate").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Copy of Draft")
    page.get_by_text("More", exact=True).click()
    page.get_by_label("Name", exact=True).fill("Plan B")
    page.get_by_role("button", name="Rename").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Plan B")
    drag(page, block(page, "PHYS"), row(page, "Hall"))
    expect_in(page, "PHYS", "Hall")
    page.get_by_text("More", exact=True).click()
    page.get_by_role("link", name="Compare with another").click()
    expect(page.locator("#comparison tfoot td").last).to_have_text("+57")
    expect(page.get_by_role("heading", name="1 meeting differs")).to_be_visible()
    driving.assert_accessible(page)


def test_reports_and_the_free_room_finder(page, board):
    page.get_by_role("link", name="Reports").click()
    bars = page.locator("#seat-fill tr", has_text="L1/L2").locator(".bar, .bar i")
    assert round(100 * bars.last.bounding_box()["width"] / bars.first.bounding_box()["width"]) == 90
    page.get_by_role("link", name="Free rooms").click()
    page.get_by_role("link", name="Every week").click()
    page.get_by_label("Day").select_option(label="Wednesday")
    page.get_by_label("Start").fill("9")
    page.get_by_label("End").fill("10")
    page.get_by_label("lab").check()
    page.get_by_role("button", name="Find").click()
    expect(page.locator("#found tbody th")).to_have_text(["L2"])
    driving.assert_accessible(page)


def test_a_workbook_and_one_door_sheet_per_page(page, board, tmp_path):
    page.get_by_text("Export", exact=True).click()
    workbook = driving.download(page, page.get_by_role("link", name="Excel workbook").first, tmp_path / "all.xlsx")
    assert len(openpyxl.load_workbook(workbook).sheetnames) == 1 + 7
    page.get_by_text("Export", exact=True).click()
    page.get_by_role("link", name="Door sheets").first.click()
    expect(page.locator(".sheet")).to_have_count(7)
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == 7


PART_TERM = """
from solvers.problem import Class, Meeting, Problem, Room
from solvers.times import WeeklyTime
from tests import sample
weeks = ([1], [2], [3, 5, 6], [4])
classes = tuple(Class(f"SEMINAR-10{n}", 5, (Meeting(WeeklyTime(3, 600, 620, frozenset(weeks[n]))),)) for n in range(4))
closed = (WeeklyTime(3, 0, 1440, frozenset([7])), WeeklyTime(4, 0, 1440))
term = sample.store(Problem((Room("A", 9, unavailable=closed),), classes), by=None)
print(f"/terms/{term.pk}/allocations/{sample.allocate(term, {one.id: ['A'] for one in classes}, by=None).pk}/")
"""
IS_WHOLE_IN_ITS_CELL = """parts => parts.every(part => {
  const own = part.getBoundingClientRect(), cell = part.closest("td").getBoundingClientRect();
  return own.width > 0 && own.right <= cell.right && own.bottom <= cell.bottom && part.scrollWidth <= part.clientWidth;
})"""


def test_a_door_sheet_cuts_nothing_when_short_part_term_classes_share_a_slot(page, site):
    page.goto(f"{site.url}{site.python(PART_TERM)}door-sheets/")
    page.emulate_media(media="print")
    expect(page.locator(".meeting .hours")).to_have_text(["10:00–10:20"] * 4)
    expect(page.locator(".meeting .weeks").nth(2)).to_have_text("weeks 3, 5-6: 18 Mar, 1 Apr – 8 Apr")
    expect(page.locator(".closures")).to_contain_text("Thursday 00:00–24:00 (week 7)")
    assert page.locator(".entry > *").evaluate_all(IS_WHOLE_IN_ITS_CELL)


def test_publishing_reaches_a_phone_without_an_account(page, board, browser, tmp_path):
    page.locator("#workbench").get_by_role("link", name="Publish").click()
    page.get_by_role("button", name="Publish version 1").click()
    page.get_by_role("button", name="Open to people without an account").click()
    address = page.locator("#public-address").inner_text()
    driving.assert_accessible(page)
    page.goto(board)
    drag(page, block(page, "PHYS"), row(page, "Hall"))
    expect_in(page, "PHYS", "Hall")
    with watched_page(browser, viewport={"width": 360, "height": 700}, is_mobile=True) as phone:
        phone.goto(address)
        driving.assert_accessible(phone)
        phone.get_by_role("searchbox").fill("physics")
        phone.keyboard.press("Enter")
        phone.get_by_role("link", name="PHYS").click()
        expect(phone.locator(".agenda .room")).to_have_text("S1")
        assert phone.evaluate("document.documentElement.scrollWidth") == 360
        driving.assert_accessible(phone)

        page.locator("#workbench").get_by_role("link", name="Publish").click()
        expect(page.locator("#differences tbody tr")).to_have_count(1)
        page.get_by_role("button", name="Publish version 2").click()
        expect(page.get_by_role("heading", name="1 meeting changed in this version")).to_be_visible()
        phone.reload()
        expect(phone.locator(".agenda .room")).to_have_text("Hall")
        feed = driving.download(phone, phone.get_by_role("link", name="Download"), tmp_path / "feed.ics")
        assert icalendar.Calendar.from_ical(feed.read_bytes()).events[0]["location"] == "Hall"
