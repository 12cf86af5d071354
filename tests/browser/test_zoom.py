from playwright.sync_api import expect

from tests.browser.bench import block, drag, expect_in, row


def test_a_zoomed_board_stays_so_through_a_drag_and_a_reload(page, board):
    def width():
        return round(block(page, "PHYS").bounding_box()["width"])

    expect(page.locator(".ruler span")).to_have_text([f"{hour:02}:00" for hour in range(8, 14)])
    usual = width()
    page.get_by_role("button", name="Zoom in").click()
    block(page, "CALC").focus()
    page.keyboard.press("+")
    expect(block(page, "CALC")).to_be_in_viewport()
    zoomed = width()
    assert zoomed > 2 * usual

    page.keyboard.press("ArrowDown")
    expect(block(page, "PHYS")).to_be_focused()
    drag(page, block(page, "PHYS"), row(page, "Hall").locator(".room-label"))
    expect_in(page, "PHYS", "Hall")
    assert width() == zoomed
    page.reload()
    assert width() == zoomed
    page.keyboard.press("0")
    assert width() == usual
