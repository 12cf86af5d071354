from playwright.sync_api import expect

from tests.browser import driving


def publish(page):
    page.locator("#workbench").get_by_role("link", name="Publish").click()
    page.get_by_role("button", name="Publish version 1").click()
    return page.get_by_role("link", name="See the published pages").evaluate("link => link.href")


def test_a_screen_turns_its_pages_refreshes_itself_and_says_when_it_cannot(page, board):
    address = f"{publish(page)}today/?building=North&date=2027-03-08&screen=1"
    page.clock.install(time=0)
    page.goto(address)
    driving.assert_accessible(page)
    page.clock.pause_at(3600)
    page.reload()
    page.locator(".title").evaluate("title => title.textContent = 'Out of date'")
    page.route(address, lambda route: route.fulfill(body="Sign in to this network"), times=1)
    page.clock.fast_forward(20_000)
    expect(page.get_by_text("cannot be refreshed")).to_be_visible()
    expect(page.locator(".title")).to_have_text("Out of date")
    page.clock.fast_forward(20_000)
    expect(page.locator(".title")).to_have_text("Cálculo")
    expect(page.get_by_text("cannot be refreshed")).to_be_hidden()

    page.locator(".lines").evaluate(
        "list => list.append(...Array.from(Array(12), () => list.children[0].cloneNode(true)))"
    )
    last = page.locator(".lines li").last
    expect(last).not_to_be_in_viewport()
    page.clock.fast_forward(8_000)
    expect(last).to_be_in_viewport()
    page.clock.fast_forward(8_000)
    expect(last).not_to_be_in_viewport()


def test_the_copied_address_of_a_private_calendar_needs_no_cookie(page, board, stranger):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(f"{publish(page)}timetable/?class=PHYS")
    page.get_by_role("button", name="Subscribe").click()
    page.get_by_role("button", name="Copy").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert "SUMMARY:PHYS Physics" in stranger.request.get(page.evaluate("navigator.clipboard.readText()")).text()
