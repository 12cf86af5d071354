from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser import driving
from tests.needs import missing
from tests.site import Site

expect.set_options(timeout=30_000)


@pytest.fixture(scope="package")
def browser():
    if not (path := driving.chromium_path()):
        missing("Chromium is not on PATH; set CHROMIUM to its path")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=driving.QUIET)


@contextmanager
def watched_page(browser, **options):
    """A page that fails its test on any console error, or any request to another host."""
    context = browser.new_context(**{"viewport": {"width": 1440, "height": 900}, "locale": "en-GB", **options})
    page, faults = context.new_page(), []
    page.set_default_timeout(60_000)
    page.on("console", lambda message: message.type == "error" and faults.append(f"{page.url}: {message.text}"))
    page.on("pageerror", lambda error: faults.append(f"{page.url}: {error}"))
    page.on("request", lambda sent: sent.url.startswith(("http://127.0.0.1:", "data:")) or faults.append(sent.url))
    yield page
    context.close()
    assert not faults


@pytest.fixture(scope="package")
def shared_site(browser, tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("site"))
    try:
        site.serve("--demo")
        with watched_page(browser) as page:
            driving.create_first_account(page, site)
            site.cookies = page.context.storage_state()
        yield site
    finally:
        site.close()


@pytest.fixture
def site(shared_site):
    """One `paas serve --demo` for all browser tests. Each test makes a term of its own."""
    return shared_site


@pytest.fixture
def page(browser, site):
    """Signed in as the site's administrator."""
    with watched_page(browser, storage_state=site.cookies) as page:
        yield page


@pytest.fixture
def stranger(browser):
    """A page that is not signed in."""
    with watched_page(browser) as page:
        yield page


_SAMPLE_TERMS = """
from tests import sample
for _ in range({count}):
    term = sample.store(sample.PROBLEM, by=None)
    print(f"/terms/{{term.pk}}/allocations/{{sample.allocate(term, sample.ROOMS, by=None).pk}}/")
"""


@pytest.fixture(scope="package")
def unused_samples():
    return []


@pytest.fixture
def board(page, site, unused_samples):
    """The address of an allocation of a fresh `tests.sample` term, with `page` on its day board."""
    if not unused_samples:
        unused_samples += site.python(_SAMPLE_TERMS.format(count=12)).split()
    page.goto(site.url + unused_samples.pop())
    return page.url
