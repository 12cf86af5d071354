"""A file in an invented language, read without writing a mapping."""

from playwright.sync_api import expect

from tests.browser.driving import assert_accessible, create_term
from tests.browser.importing import confirm, proceed, to_preview, upload

CLASSES = """Brelk;Numbo;Dovu;Tikk;Stavo
KEM101;31;Zor, Qip;1-2;fumi
KEM102;24;Qip;3;fumi
VOL201;18;Zor;2;nixa
VOL202;45;Vex;3;fumi
"""
ROLES = {"Brelk": "course", "Numbo": "enrolled", "Dovu": "days", "Tikk": "slots", "Stavo": "status"}


def test_days_periods_and_statuses_are_taught_and_remembered(page, site, tmp_path):
    term, file = create_term(page, site, "Taught"), tmp_path / "brelki.csv"
    file.write_text(CLASSES)
    upload(page, term, file)
    if page.get_by_label("This table holds").input_value() != "classes":
        page.get_by_label("This table holds").select_option("classes")
        proceed(page)
    for name, role in ROLES.items():
        page.get_by_label(f"Meaning of the column {name}", exact=True).select_option(role)
    page.get_by_role("button", name="Read again").click()
    page.get_by_role("link", name="Say what they mean").click()

    def value(text):
        return page.get_by_role("group", name=text, exact=True)

    expect(value("Qip")).to_contain_text("2 rows")
    assert_accessible(page)
    for word, day in {"Zor": "Mon", "Qip": "Wed", "Vex": "Fri"}.items():
        value(word).get_by_label(day).check()
    for period, (start, end) in {"1": ("08:00", "08:45"), "2": ("09:00", "09:45"), "3": ("13:00", "14:30")}.items():
        value(period).get_by_label("Start time").fill(start)
        value(period).get_by_label("End time").fill(end)
    value("nixa").get_by_label("Cancelled").check()
    to_preview(page)
    first = page.locator(".sample-row").first
    for text in ("Zor, Qip", "Monday 08:00–09:45", "Wednesday 08:00–09:45"):
        expect(first).to_contain_text(text)
    expect(page.locator("#week .total")).to_have_text(["1", "0", "2", "0", "1"])
    assert_accessible(page)
    confirm(page)
    upload(page, term, file)
    to_preview(page)
    expect(page.get_by_text("The term already matches these files.")).to_be_visible()
