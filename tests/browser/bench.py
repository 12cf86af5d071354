"""The sample term in the browser."""

from playwright.sync_api import expect


def block(page, code):
    return page.locator("#grid [data-meeting]", has_text=code).first


def row(page, room):
    return page.locator(".board-row").filter(has=page.locator(f'.room-label[title="{room}"]'))


def expect_in(page, code, room):
    expect(row(page, room).locator("[data-meeting]", has_text=code)).to_be_visible()


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def pick_up(page, source):
    x, y = centre(source)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 12, y + 12, steps=3)
    expect(page.locator("#dock")).to_be_visible()


def drop_on(page, target):
    page.mouse.move(*centre(target), steps=5)
    page.mouse.up()


def drag(page, source, target):
    pick_up(page, source)
    drop_on(page, target)
