import sqlite3
from contextlib import closing

from playwright.sync_api import expect

from allocation.domain.errands.sizes import MANY_BYTES
from allocation.formats.instance import write_instance
from allocation.formats.records import TermRecord
from tests import sample
from tests.browser import driving


def test_an_upload_waits_for_a_writer_while_others_sign_in_and_then_goes_to_the_worker(browser, site, stranger):
    large = write_instance(TermRecord(sample.PROBLEM)) + b" " * MANY_BYTES
    # Not a watched page: the browser logs the status of the page that says to wait.
    with browser.new_context(storage_state=site.cookies) as context:
        page = context.new_page()
        page.goto(f"{driving.create_term(page, site, 'Large')}import/")
        page.locator("[type=file]").set_input_files({"name": "a.json", "mimeType": "text/plain", "buffer": large})
        with closing(sqlite3.connect(site.folder / "data/paas.sqlite3", timeout=60)) as writer:
            writer.execute("BEGIN IMMEDIATE")
            page.locator("main form:has([type=file]) .button.primary").click()
            expect(page.get_by_role("heading", name="Not saved yet")).to_be_visible()
            driving.sign_in(stranger, site)
        expect(page.get_by_role("heading", name="Reading your files")).to_be_visible()
        page.locator("form:has([name=seen]) .button.primary").click(timeout=120_000)
        expect(page.get_by_text("Imported a.json.")).to_be_visible()
