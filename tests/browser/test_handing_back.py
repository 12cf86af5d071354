from playwright.sync_api import expect

from tests.browser.driving import assert_accessible, create_term, download
from tests.browser.importing import import_files


def test_the_imported_file_comes_back_and_another_can_be_given(page, site, tmp_path):
    rooms, classes, newer = (tmp_path / name for name in ("rooms.csv", "classes.csv", "newer.csv"))
    rooms.write_text("Room,Capacity\nN-1,30\nN-2,30\n")
    classes.write_text("Class,Enrolled,Schedule,Room\nC1,9,Mon 8-9,N-1\nC2,9,Mon 8-9,N-2\n")
    newer.write_text("Class;Enrolled;Schedule\nC2;9;Mon 8-9\n")
    term = create_term(page, site, "Handed back")
    import_files(page, term, rooms, classes)
    page.goto(f"{term}allocations/")
    page.get_by_role("link", name="The office's allocation").first.click()
    page.get_by_text("Export", exact=True).click()
    page.get_by_role("link", name="Your own file, with the rooms filled in").click()
    link = page.get_by_role("link", name="Download")
    assert download(page, link, tmp_path / "back.csv").read_bytes() == classes.read_bytes()
    page.get_by_label("Excel or CSV file").set_input_files(newer)
    page.get_by_role("button", name="Fill it in").click()
    expect(page.get_by_text("1 class with a room has no row here: C1.")).to_be_visible()
    assert_accessible(page)
    assert download(page, link, tmp_path / "back.csv").read_text() == "Class;Enrolled;Schedule;Room\nC2;9;Mon 8-9;N-2\n"
