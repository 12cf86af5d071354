"""Each reference set of spreadsheets, from upload to an allocation."""

import csv

from playwright.sync_api import expect

from tests.browser.driving import allocate, assert_accessible, create_term, download_csv
from tests.browser.importing import confirm, proceed, to_preview, upload
from tests.needs import shared_file


def files(pattern):
    return sorted(shared_file("spreadsheets").glob(pattern))


def expect_added(page, rooms, classes):
    for tile, count in zip(page.locator("#counts section").all(), (rooms, classes), strict=False):
        expect(tile).to_contain_text(f"{count:,} to add" if count else "No change")


def placed(page, term, tmp_path):
    """How many meetings a new allocation gives a room."""
    allocate(page, term)
    with download_csv(page, tmp_path / "timetable.csv").open(encoding="utf-8-sig") as file:
        return sum(bool(row["room"]) for row in csv.DictReader(file))


def test_icmc_with_a_merge_of_profiles_and_the_same_file_again(page, site, tmp_path):
    term = create_term(page, site, "ICMC import")
    upload(page, term, *files("icmc-2025.xlsx"))
    expect(page.get_by_label("Meaning of the column Lugares")).to_have_value("capacity")
    proceed(page)
    page.get_by_role("checkbox", name="Eng. Computação").check()
    to_preview(page)
    expect_added(page, 26, 168)
    confirm(page)
    expect(page.get_by_role("link", name="15 profiles")).to_be_visible()
    assert placed(page, term, tmp_path) == 237
    upload(page, term, *files("icmc-2025.xlsx"))
    to_preview(page)
    expect(page.get_by_text("The term already matches these files.")).to_be_visible()


def test_the_departments_draft_asks_for_its_enrolments_and_takes_pasted_rooms(page, site, tmp_path):
    term = create_term(page, site, "Department import")
    page.goto(f"{term}import/")
    page.get_by_label("Choose files or drop them here").set_input_files(files("icmc-department.xlsx"))
    page.get_by_text("Or paste rows").click()
    page.get_by_label("Rows, with their header").fill(
        "Sala\tLugares\tLaboratório\n" + "".join(f"S{n}\t60\t{'Não' if n else 'Sim'}\n" for n in range(9))
    )
    assert_accessible(page)
    page.get_by_role("button", name="Read the files").click()
    expect(page.get_by_role("heading", name="Pasted rows")).to_be_visible()
    assert_accessible(page)
    proceed(page)
    page.get_by_label("The enrolment of 38 classes is missing").fill("30")
    page.get_by_label("SME0121-2", exact=True).fill("0")
    assert_accessible(page)
    to_preview(page)
    expect_added(page, 9, 38)
    expect(page.get_by_role("row", name="not marked to be included")).to_contain_text("24")
    assert_accessible(page)
    confirm(page)
    assert placed(page, term, tmp_path) == 69


def test_amherst_asks_for_the_term_and_its_own_rooms_can_be_compared_with_ours(page, site, tmp_path):
    term = create_term(page, site, "Amherst import")
    upload(page, term, *files("amherst-*"))
    proceed(page)
    page.get_by_label("1112F (662 rows)").check()
    to_preview(page)
    expect_added(page, 86, 515)
    expect(page.locator("#notes")).to_contain_text("not in the list of rooms")
    confirm(page)
    theirs = page.url
    expect(page.get_by_role("heading", name="Meetings that break a rule")).to_be_visible()
    assert_accessible(page)
    assert placed(page, term, tmp_path) == 851  # The other 64 are held in rooms that the list lacks.
    page.goto(theirs)
    page.get_by_role("link", name="Compare with").click()
    expect(page.get_by_role("main")).to_contain_text("The office's allocation (amherst-classes.csv)")


def test_iscte(page, site, tmp_path):
    term = create_term(page, site, "ISCTE import")
    upload(page, term, *files("iscte-*"))
    expect(page.get_by_text("26,019 rows")).to_be_visible()
    to_preview(page)
    expect_added(page, 131, 1727)
    confirm(page)
    # How many of its 5,342 meetings are placed within a second depends on the machine.
    assert placed(page, term, tmp_path) > 0


def test_ufpb(page, site, tmp_path):
    term = create_term(page, site, "UFPB import")
    upload(page, term, *files("ufpb-*"))
    to_preview(page)
    expect_added(page, 23, 32)
    confirm(page)
    # Two classes of 60 ask for a lab, and the largest seats 57.
    assert placed(page, term, tmp_path) == 37
