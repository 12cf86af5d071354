"""Importing in the browser, for tests to reuse."""

from playwright.sync_api import expect


def upload(page, term_url, *paths):
    page.goto(f"{term_url}import/")
    page.get_by_label("Choose files or drop them here").set_input_files(paths)
    page.get_by_role("button", name="Read the files").click()
    page.wait_for_url(lambda url: url.endswith(("/columns/", "/preview/")))


def proceed(page):
    with page.expect_navigation():
        page.get_by_role("button", name="Continue").click()


def to_preview(page):
    """Accept the guessed columns and the assumed answers."""
    for _ in range(5):
        if not page.url.endswith("/preview/"):
            proceed(page)
    expect(page.get_by_role("heading", level=1)).to_have_text("Preview")


def confirm(page):
    with page.expect_navigation():
        page.get_by_role("button", name="Confirm the import").click()
    expect(page.locator("#messages .success")).to_be_visible()


def import_files(page, term_url, *paths):
    upload(page, term_url, *paths)
    to_preview(page)
    confirm(page)
