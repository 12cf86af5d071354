"""What a scheduler does in the browser, for tests to reuse."""

import os
import shutil

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.site import PASSWORD, USERNAME

QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
SOLVE_TIMEOUT = 180_000


def chromium_path():
    """The headless shell is the same engine without the browser's own windows, and does far less work."""
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    found = (shutil.which(name) for name in names)
    return os.environ.get("CHROMIUM") or next(filter(None, found), None)


def create_first_account(page, site):
    page.goto(site.welcome_link)
    page.get_by_label("Username").fill(USERNAME)
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    page.get_by_label("Password confirmation").fill(PASSWORD)
    page.get_by_role("button", name="Create the account").click()
    expect(page.get_by_role("heading", name="Terms", exact=True)).to_be_visible()


def sign_in(page, site, username=USERNAME, password=PASSWORD):
    page.goto(f"{site.url}/sign-in/")
    page.get_by_label("Username").fill(username)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in", exact=True).click()
    expect(page.get_by_role("heading", name="Terms", exact=True)).to_be_visible()


def create_term(page, site, name, copy_of=None):
    """Returns the new term's address."""
    page.goto(f"{site.url}/terms/new/")
    page.get_by_label("Name").fill(name)
    if copy_of:
        page.get_by_label("Start from").select_option(label=copy_of)
        page.get_by_label("Copy its classes too").check()
    page.get_by_role("button", name="Create the term").click()
    expect(page.get_by_role("heading", level=1)).to_have_text(name)
    return page.url


def choose_method(page, method):
    if not page.get_by_label("Seed").is_visible():
        page.get_by_text("Advanced", exact=True).click()
    page.get_by_role("radio", name=method).check()


def start_job(page, seconds, method="Automatic"):
    """From the job form."""
    choose_method(page, method)
    page.get_by_label("Time limit in seconds").fill(str(seconds))
    page.get_by_role("button", name="Start").click()


def open_result(page):
    """From the job page. Returns the allocation's address."""
    page.get_by_role("link", name="Open the allocation").click(timeout=SOLVE_TIMEOUT)
    expect(page.locator("#workbench")).to_be_visible()
    return page.url


def allocate(page, term_url, seconds=1, method="Automatic"):
    page.goto(f"{term_url}jobs/new/")
    start_job(page, seconds, method)
    return open_result(page)


def download(page, link, path):
    with page.expect_download() as started:
        link.click()
    started.value.save_as(path)
    return path


def download_csv(page, path):
    page.get_by_text("Export", exact=True).click()
    return download(page, page.get_by_role("link", name="CSV", exact=True).first, path)


def assert_accessible(page):
    violations = Axe().run(page).response["violations"]
    grave = [
        (violation["id"], [(node["html"][:200], node["failureSummary"]) for node in violation["nodes"][:3]])
        for violation in violations
        if violation["impact"] in ("serious", "critical")
    ]
    assert not grave, f"{page.url}: {grave}"
