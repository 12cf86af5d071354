import pytest

from allocation.formats.sheets.times.dates import read_spans


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("8 Mar, 15 Mar", [(8, 8), (15, 15)]),
        ("8 Mar - 19 Mar, 31 Mar", [(8, 19), (31, 31)]),
        ("8 Mar-19 Mar, 31 Mar", [(8, 19), (31, 31)]),
        ("8-Mar, 15-Mar", [(8, 8), (15, 15)]),
        ("8 de mar, 15 mar 2025", [(8, 8), (15, 15)]),
        ("8 mars, 15 mars", [(8, 8), (15, 15)]),
        ("mar 11 mar, mar 18 mar", [(11, 11), (18, 18)]),
        ("mar 11/03 mar 18/03", [(11, 18)]),
        ("mar 11/03/25, mar 18/03/25", [(11, 11), (18, 18)]),
    ],
)
def test_mar_is_march_after_a_day_and_else_tuesday_before_a_date(text, days):
    spans = read_spans(text, "dmy", 2025)
    assert [(first.day, last.day) for first, last in spans] == days
    assert {(day.year, day.month) for span in spans for day in span} == {(2025, 3)}
