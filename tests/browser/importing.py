"""Importing in the browser, for tests to reuse."""

from playwright.sync_api import expect


def upload(page, term_url, *paths):
    page.goto(f"{term_url}import/")
    page.get_by_label("Choose files or drop them here").set_input_files(paths)
    page.get_by_role("button", name="Read the files").click()
    page.wait_for_url(lambda url: url.partition("?")[0].endswith(("/columns/", "/preview/")))


def _wait_for_the_worker(page):
    """It reads large files, behind a page of progress."""
    page.wait_for_url(lambda url: "/progress/" not in url)


def proceed(page):
    with page.expect_navigation():
        page.get_by_role("button", name="Continue").click()
    _wait_for_the_worker(page)


def to_preview(page):
    """Accept the guessed columns and the assumed answers."""
    for _ in range(5):
        if not page.url.partition("?")[0].endswith("/preview/"):
            proceed(page)
    expect(page.get_by_role("heading", level=1)).to_have_text("Preview")


def confirm(page):
    with page.expect_navigation():
        page.get_by_role("button", name="Confirm the import").click()
    _wait_for_the_worker(page)
    expect(page.locator("#messages .success")).to_be_visible()


def import_files(page, term_url, *paths):
    upload(page, term_url, *paths)
    to_preview(page)
    confirm(page)
