"""A workbook's cell means what it shows."""

import random

import pytest

from allocation.formats.cells import write_xlsx
from allocation.formats.reading import Source
from allocation.formats.sheets.files.containers import read_grids
from allocation.formats.sheets.files.grid import Budget, Grid
from allocation.formats.sheets.files.shown import DAYS_TO_1904, shown_number, shown_text
from allocation.formats.write_back.edits import plain_workbook
from tests.formats import books
from tests.formats.reading import outline, read

SHOWN = [
    (4, '"C"000', "C004"),
    (4, "000;@", "004"),
    (215, r"\L\-000", "L-215"),
    (2014, r"0\-000", "2-014"),
    (12014, "0-000", "12-014"),
    (7, '[<100]"G"00;"F"0', "G07"),
    (2.1, "0.00", "2.10"),
    (2, '"B"0.00', "B2.00"),
    (30, "0.00", "30"),
    (24.9999, "0", "25"),
    (24.5, "0", "25"),
    (24.999999999999996, "General", "25"),
    (1250, "#,##0", "1250"),
    (1250.5, "[Blue]#,##0.00_)", "1250.50"),
    (0, '#,##0;(#,##0);"-"', "0"),
    (-3, "0;(0)", "-3"),
    (1, '"Yes";;"No"', "Yes"),
    (0.25, "0%", "25%"),
    (12345, "0.00E+00", "12345"),
    (40, 'General" seats"', "40 seats"),
    (4, "dddd", "Wednesday"),
    (46090, "ddd", "Monday"),
    (46090.375, "ddd h:mm", "Monday 09:00"),
    (46090.5625, "h:mm AM/PM", "13:30"),
    (0.37499999, "h:mm", "09:00"),
    (1, "h:mm", "24:00"),
    (1.25, "[h]:mm", "30:00"),
    (46090, "m/d", "2026-03-09"),
    (46090, "[$-416]dddd, d mmm", "2026-03-09"),
    ("12", '"Room "@', "Room 12"),
    ("12", '"C"000', "12"),
]


def rows_of(data):
    return read_grids(Source("f", data), Budget(), [])[0].rows


@pytest.mark.parametrize("save", [books.xlsx, books.strict, books.xls, books.excel_xml])
def test_a_cell_is_what_its_format_shows(save):
    assert rows_of(save([[(value, code)] for value, code, _text in SHOWN])) == [(text,) for *_cell, text in SHOWN]


def test_dates_counted_from_1904():
    assert shown_number(46090 - DAYS_TO_1904, "d/m", DAYS_TO_1904) == "2026-03-09"
    assert shown_number(46090 - DAYS_TO_1904, "dddd", DAYS_TO_1904) == "Monday"
    assert shown_number(0.375, "h:mm", DAYS_TO_1904) == "09:00"


DIGITS = '<n:number n:decimal-places="0" n:min-integer-digits="{}">{}</n:number>'


@pytest.mark.parametrize(
    ("kind", "style", "stored", "text"),
    [
        ("number", "<n:text>C</n:text>" + DIGITS.format(3, ""), 'float" o:value="4', "C004"),
        (
            "number",
            DIGITS.format(4, '<n:embedded-text n:position="3">-</n:embedded-text>'),
            'float" o:value="2014',
            "2-014",
        ),
        ("number", DIGITS.format(1, ""), 'float" o:value="24.9999', "25"),
        ("number", '<n:number n:min-integer-digits="1"/>', 'float" o:value="2.5', "2.5"),
        (
            "text",
            '<n:text-content/><s:map s:condition="value()&gt;=0" s:apply-style-name="P"/>',
            'float" o:value="4',
            "04",
        ),
        ("date", "<n:day-of-week/>", 'date" o:date-value="2026-03-09', "Monday"),
        ("date", "<n:month/><n:text>/</n:text><n:day/>", 'date" o:date-value="2026-03-09', "2026-03-09"),
        ("time", "<n:hours/><n:text>:</n:text><n:minutes/>", 'date" o:date-value="2026-03-09T09:30:00', "09:30"),
        ("time", "<n:hours/><n:minutes/><n:am-pm/>", 'time" o:time-value="PT13H30M00S', "13:30"),
    ],
)
def test_an_ods_cell_is_what_its_style_shows(kind, style, stored, text):
    styles = (
        f'<n:number-style s:name="P">{DIGITS.format(2, "")}</n:number-style>'
        f'<n:{kind}-style s:name="N">{style}</n:{kind}-style>'
        '<s:style s:name="base" s:family="table-cell" s:data-style-name="N"/>'
        '<s:style s:name="own" s:family="table-cell" s:parent-style-name="base"/>'
    )
    cells = f'<t:table-cell o:value-type="{stored}"/><t:table-cell t:style-name="base" o:value-type="{stored}"/>'
    table = f'<t:table-column t:default-cell-style-name="own"/><t:table-row>{cells}</t:table-row>'
    assert rows_of(books.ods_of(table, styles)) == [(text, text)]


def test_codes_days_and_counts_are_as_shown_and_distances_keep_their_values():
    first, second, third = (7, '"C"000'), (7, "000"), (2014, r"0\-000")
    rooms = books.xlsx([["Room", "Capacity"], [first, (1200, "#,##0")], [second, (39.6, '0" seats"')], [third, 9]])
    times = [(3, "dddd"), (46090.375, "h:mm"), (46090.4375, "h:mm")]
    classes = books.xlsx([["Class", "Students", "Day", "Start", "End"], ["GEO1", (24.9999, "0"), *times]])
    near, far = (12.25, "0"), (12.375, "0")
    matrix = [["", "C007", "007", "2-014"], ["C007", 0, near, far], ["007", near, 0, 1.125], ["2-014", far, 1.125, 0]]
    plain = plain_workbook([Grid("f", "T", rows_of(books.xls(matrix)))], {})
    for distances in (books.xlsx(matrix), plain):
        record = read(classes, rooms, distances=distances)
        assert {room.id: room.capacity for room in record.problem.rooms} == {"C007": 1200, "007": 40, "2-014": 9}
        assert outline(record) == {"GEO1": (25, "tue 09:00-10:30")}
        assert set(record.problem.distances.flat) == {0, 1.125, 12.25, 12.375}


def test_escapes_are_decoded_once_and_our_own_text_survives():
    stored = ["a_x000A_b", "a_x000D__x000A_b", "_x005F_x000A_", "_xD83D__xDE00_"]
    assert rows_of(books.xlsx([stored])) == [("a\nb", "a\nb", "_x000A_", "😀")]
    assert rows_of(write_xlsx({"T": [["lab_x0041_"]]})) == [("lab_x0041_",)]


def test_any_format_shows_something():
    rng = random.Random(3)
    pieces = [*'0#?.,%@;"\\_*[]/- dmyhsE+', "[h]", "[>5]", "General", "dddd", "AM/PM"]
    for _turn in range(3000):
        code = "".join(rng.choices(pieces, k=rng.randrange(12)))
        value = rng.choice([0, -1.5, 0.004, 7, 46090.4, 9e14, 1e300, float("nan")])
        assert shown_number(value, code) and "x" in shown_text("x", code)
