from playwright.sync_api import expect

from tests.browser import driving, importing


def test_an_import_is_undone_and_a_deleted_term_recovered(page, site, tmp_path):
    term = driving.create_term(page, site, "Regretted")
    (rooms := tmp_path / "rooms.csv").write_text("Room,Seats\nA1,30\n")
    importing.import_files(page, term, rooms)
    page.get_by_role("link", name="Undo this import").click()
    expect(page.get_by_role("row", name="A1")).to_contain_text("Goes")
    driving.assert_accessible(page)
    page.get_by_role("button", name="Restore the term").click()
    page.get_by_role("link", name="Undo this restore").click()
    expect(page.get_by_role("row", name="A1")).to_contain_text("Comes back")

    page.goto(f"{term}settings/delete/")
    page.get_by_label("Type the term's name to confirm").fill("Regretted")
    page.get_by_role("button", name="Delete").click()
    expect(page.get_by_role("link", name="Regretted")).to_have_count(0)
    page.locator(".user-menu summary").click()
    page.get_by_role("link", name="Deleted terms").click()
    page.get_by_role("row", name="Regretted").get_by_role("button", name="Recover").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Regretted")
