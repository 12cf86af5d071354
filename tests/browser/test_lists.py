from playwright.sync_api import expect

from tests.browser import driving


def test_a_selection_is_changed_and_a_row_of_days_is_split(page, board):
    page.goto(board.split("allocations/")[0] + "classes/")
    with page.expect_navigation():
        page.get_by_label("Building").select_option("North")
    page.get_by_label("Select CALC").check()
    page.get_by_label("Select ODD").click(modifiers=["Shift"])
    expect(page.get_by_role("group", name="Selection")).to_contain_text("Selected: 3")
    page.get_by_role("button", name="Change…").click()
    page.get_by_role("combobox", name="Needs").select_option(label="Add")
    page.get_by_role("checkbox", name="lab").check()
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Change 3 classes?")
    driving.assert_accessible(page)
    page.get_by_role("button", name="Make this change").click()
    expect(page.get_by_role("row", name="CALC")).to_contain_text("Mon, Wed 08:10–09:50 · N1 lab")

    page.get_by_role("link", name="CALC").click()
    page.get_by_role("button", name="Split by day").click()
    page.get_by_role("button", name="Remove this row").first.click()
    page.get_by_label("End", exact=True).last.fill("9:00")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("row", name="CALC")).to_contain_text("Wed 08:10–09:00 · N1 lab")
    expect(page.get_by_role("row", name="CALC")).not_to_contain_text("Mon")


def test_typed_coordinates_are_not_lost_to_another_buildings_distances(page, site, board):
    home = board.split("allocations/")[0]
    site.python(
        "from allocation.models import Building\n"
        f"for number in range(14): Building.objects.create(term_id={home.split('/')[-2]}, name=f'Annex {{number}}')"
    )
    page.goto(home + "distances/")
    show = page.get_by_role("button", name="Show", exact=True)
    page.locator("#from").select_option(label="South")
    expect(show).to_be_enabled()
    page.locator(".position").first.fill("42.3709, -72.5170")
    expect(show).to_be_disabled()
    expect(page.get_by_text("Save your changes first.")).to_be_visible()
