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
