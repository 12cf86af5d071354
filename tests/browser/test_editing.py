import re

from playwright.sync_api import expect

from tests.browser import driving
from tests.browser.bench import block, centre, drag, drop_on, expect_in, pick_up, row
from tests.browser.conftest import watched_page


def edit_class(page, code, students):
    block(page, code).click()
    page.get_by_role("link", name="Edit or join").click()
    page.get_by_label("Students").fill(str(students))
    page.get_by_role("button", name="Save").click()


def test_dragging_shows_which_rooms_fit_and_moves_the_meeting(page, board):
    pick_up(page, block(page, "PHYS"))
    fits = {room: row(page, room).get_attribute("data-fit") for room in ("Hall", "N1", "N2", "S1")}
    assert fits == {"Hall": "fits", "N1": "unfit", "N2": "unfit", "S1": "current"}
    driving.assert_accessible(page)
    drop_on(page, row(page, "Hall"))
    expect_in(page, "PHYS", "Hall")
    expect(page.locator("#messages")).to_contain_text("Moved PHYS (Monday 09:00–11:00) from S1 to Hall.")

    page.get_by_role("button", name="Undo").click()
    expect_in(page, "PHYS", "S1")
    page.get_by_role("button", name="Redo").click()
    expect_in(page, "PHYS", "Hall")
    page.get_by_role("link", name="Changes").click()
    expect(page.locator("#changes tbody tr")).to_have_text(
        [re.compile(f"office\\s*{kind}") for kind in ("Redo", "Undo", "Edit")]
    )


def test_a_drag_names_the_wishes_at_stake_and_a_meeting_held_elsewhere_stays(page, site):
    demo = f"{site.url}/terms/1/allocations/1/"
    page.goto(f"{demo}table/?department=Economics&q=ECO310")
    pick_up(page, block(page, "ECO310"))
    page.mouse.move(*centre(page.locator(".dock-rooms > div", has_text="B11")), steps=3)
    expect(page.locator(".ghost")).to_contain_text("Breaks “Economics prefers Atrium, firmly”")
    page.keyboard.press("Escape")
    page.mouse.up()

    page.goto(f"{demo}table/?state=elsewhere")
    x, y = centre(block(page, "BIO340"))
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 12, y + 12, steps=3)
    expect(page.locator(".ghost")).to_have_count(0)


def test_a_drop_with_shift_takes_the_whole_class(page, board):
    pick_up(page, block(page, "CALC"))
    page.keyboard.down("Shift")
    drop_on(page, row(page, "Hall"))
    expect(page.locator("#messages")).to_contain_text("Moved CALC (Wednesday 08:10–09:50) from N1 to Hall.")
    expect_in(page, "CALC", "Hall")


def test_going_back_shows_the_allocation_as_it_is_now(page, board):
    drag(page, block(page, "PHYS"), row(page, "Hall"))
    expect_in(page, "PHYS", "Hall")
    page.get_by_role("link", name="Table").click()
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_role("button", name="Redo")).to_be_enabled()
    page.go_back()
    expect_in(page, "PHYS", "S1")


def test_a_drop_anywhere_else_changes_nothing(page, board):
    drag(page, block(page, "PHYS"), row(page, "N1"))
    expect(page.get_by_role("alert")).to_contain_text("N1 is taken by CALC")
    drag(page, block(page, "PHYS"), page.get_by_role("heading", level=1))
    drag(page, block(page, "PHYS"), row(page, "S1"))
    pick_up(page, block(page, "PHYS"))
    page.keyboard.press("Escape")
    drop_on(page, row(page, "Hall"))
    page.get_by_role("link", name="Changes").click()
    expect(page.get_by_text("Nothing has been changed by hand")).to_be_visible()


def test_dragging_works_from_the_weekly_grids_and_the_tray(page, board):
    page.goto(f"{board}by-room/?room=S1")
    drag(page, block(page, "PHYS"), page.locator("#rail a", has_text="Hall"))
    expect(block(page, "PHYS")).to_have_count(0)
    page.goto(f"{board}by-profile/?profile=Year+2")
    drag(page, block(page, "PHYS"), page.locator("#dock [data-room]", has_text="S1"))
    expect(block(page, "PHYS")).to_contain_text("S1")
    page.goto(board)
    block(page, "PHYS").click()
    page.get_by_role("button", name="Take out").click()
    expect(page.locator("#panel-room")).to_have_text("No room")
    page.get_by_role("link", name="Close").click()
    drag(page, page.locator("#unplaced [data-meeting]"), row(page, "Hall"))
    expect_in(page, "PHYS", "Hall")


def test_everything_works_by_keyboard(page, board):
    page.locator("#grid").focus()
    page.keyboard.press("ArrowDown")
    expect(block(page, "CALC")).to_be_focused()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("#panel-title")).to_have_text("PHYS")
    expect(page.locator("#panel-title")).to_be_focused()
    for _ in range(5):
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect_in(page, "PHYS", "Hall")
    page.keyboard.press("Escape")
    expect(block(page, "PHYS")).to_be_focused()
    page.keyboard.press("Control+z")
    expect_in(page, "PHYS", "S1")
    page.keyboard.press("Control+y")
    expect_in(page, "PHYS", "Hall")


def test_one_click_applies_a_swap_or_a_whole_class_at_the_cost_shown(page, board):
    def number(locator):
        return float(locator.inner_text().replace(",", "").replace("−", "-"))

    for way, room in (("swap", "S1"), ("whole_class", "Hall")):
        page.goto(board)
        block(page, "CALC").click()
        option = page.locator(f'.option[data-way="{way}"]', has=page.get_by_text(room, exact=True))
        expected = number(page.locator("#cost")) + number(option.locator(".delta"))
        option.click()
        expect_in(page, "CALC", room)
        expect_in(page, "PHYS", "N1")
        assert number(page.locator("#cost")) == expected
    page.get_by_role("link", name="Wednesday").click()
    expect_in(page, "CHEM", "L1")
    expect_in(page, "CALC", "Hall")


def test_a_chain_frees_a_room_when_none_is_free(page, board):
    drag(page, block(page, "CALC"), row(page, "Hall"))
    expect_in(page, "CALC", "Hall")
    edit_class(page, "PHYS", 60)
    expect(page.locator("#broken")).to_contain_text("S1 seats 45 and the class has 60.")
    driving.assert_accessible(page)
    page.locator('.option[data-way="chain"]', has_text="CALC goes to N1").click()
    expect_in(page, "PHYS", "Hall")
    expect_in(page, "CALC", "N1")
    expect(page.locator("#needs-repair")).to_have_count(0)


def test_an_exception_stays_visible_and_survives_a_solve(page, board):
    block(page, "PHYS").click()
    page.get_by_text("Accept a room that falls short").click()
    page.get_by_label("Why it will do").fill("Half attend online")
    driving.assert_accessible(page)
    page.get_by_role("button", name="Accept and pin").click()
    expect_in(page, "PHYS", "N2")
    driving.allocate(page, board.split("allocations/")[0])
    expect_in(page, "PHYS", "N2")
    expect(block(page, "PHYS")).to_have_attribute(
        "aria-label", re.compile("Pinned, Accepted as an exception: “Half attend")
    )


def test_changed_data_is_shown_and_repaired_with_few_changes(page, board):
    edit_class(page, "PHYS", 60)
    expect(page.locator("#needs-repair")).to_contain_text("1 meeting breaks a rule.")
    page.get_by_role("link", name="Update this allocation").click()
    driving.start_job(page, 1)
    expect(page.locator("#moved")).to_have_text("1", timeout=driving.SOLVE_TIMEOUT)
    page.get_by_role("link", name="See what moved").click()
    expect(page.locator("#differences tbody tr")).to_have_text([re.compile(r"PHYS[\s\S]*S1\s*Hall")])


def test_classes_that_meet_together_are_joined(page, board):
    term = board.split("allocations/")[0]
    page.goto(f"{term}classes/add/")
    for label, value in (("Code", "GRAD"), ("Students", "9"), ("Start", "9:00"), ("End", "11:00")):
        page.get_by_label(label, exact=True).fill(value)
    page.get_by_label("Monday").check()
    page.get_by_role("button", name="Save", exact=True).click()
    page.goto(board)
    expect(page.locator("#unplaced")).to_contain_text("GRAD New")
    block(page, "PHYS").click()
    page.get_by_role("link", name="Edit or join").click()
    page.get_by_label("Another class at the same times").select_option(index=1)
    page.get_by_role("button", name="Join").click()
    expect(block(page, "PHYS + GRAD")).to_contain_text("39/45")
    expect(page.locator("#unplaced")).to_contain_text("Every meeting has a room.")


def test_the_second_of_two_editors_is_refused_and_shown_the_fresh_state(page, board, browser, site):
    block(page, "PHYS").click()
    expect(page.locator("#panel-title")).to_be_visible()
    with watched_page(browser, storage_state=site.cookies) as colleague:
        colleague.goto(board)
        drag(colleague, block(colleague, "CALC"), row(colleague, "Hall"))
        expect_in(colleague, "CALC", "Hall")
    page.locator('.option[data-way="free"]').click()
    expect(page.get_by_role("alert")).to_contain_text("has changed since you loaded it")
    expect_in(page, "CALC", "Hall")
    expect_in(page, "PHYS", "S1")
