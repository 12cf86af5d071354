"""Files that could be read in a wrong way that looks right."""

import io

import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from openpyxl.xml.constants import SHARED_STRINGS

from tests.formats import books
from tests.formats.reading import attempt, current_rooms, messages, outline, read, workbook

ROWS = [["Class", "Students", "Schedule"], ["GEO1", 21, "Mon 8-9"], ["GEO2", 12, "Tue 9-10"]]
FIRST = {"GEO1": (21, "mon 08:00-09:00")}


def waiting(*files, **options):
    return [question.key for question in attempt(*files, **options).open_questions]


def struck_xlsx(rows=ROWS, cell="A3"):
    return workbook(lambda book: setattr(book["T"][cell], "font", Font(strike=True)), T=rows)


def struck_xls():
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("T")
    for top, row in enumerate(ROWS):
        for left, value in enumerate(row):
            sheet.write(top, left, value, xlwt.easyxf(f"font: struck_out {top == 2}"))
    book.save(out)
    return out.getvalue()


def struck_ods():
    style = '<style:style style:name="x"><style:text-properties style:text-line-through-style="solid"/></style:style>'
    page = books.flat_ods(ROWS).decode().replace("<office:automatic-styles>", "<office:automatic-styles>" + style)
    above, _row, last = page.rpartition("<table:table-row>")
    return (above + '<table:table-row table:default-cell-style-name="x">' + last).encode()


def struck_excel_xml():
    return books.excel_xml(ROWS).replace(b'ss:ID="s2-0">', b'ss:ID="s2-0"><Font ss:StrikeThrough="1"/>')


def struck_html():
    return b'<tr style="text-decoration: line-through">'.join(books.html(ROWS).rsplit(b"<tr>", 1))


@pytest.mark.parametrize("save", [struck_xlsx, struck_xls, struck_ods, struck_excel_xml, struck_html])
def test_a_row_that_is_struck_through(save):
    (question,) = attempt(save()).open_questions
    assert question.key == "struck" and "GEO2" in question.detail
    reading = attempt(save(), answers={"struck": "skip"})
    assert (outline(reading.record()), [issue.row for issue in reading.left_out]) == (FIRST, [3])
    assert len(outline(read(save(), answers={"struck": "read"}))) == 2


@pytest.mark.parametrize("shared", [False, True])
def test_a_time_that_is_struck_through_beside_its_correction(shared):
    cell = CellRichText(TextBlock(InlineFont(strike=True), "Fri 9-10"), " Mon 8-9")
    parts = books.unzipped(workbook(T=[ROWS[0], ["GEO1", 21, cell]]))
    if shared:
        above, rest = parts["xl/worksheets/sheet1.xml"].split(b'<c r="C2" t="inlineStr"><is>')
        runs, below = rest.split(b"</is>")
        parts["xl/worksheets/sheet1.xml"] = above + b'<c r="C2" t="s"><v>0</v>' + below
        parts["xl/sharedStrings.xml"] = b"<sst><si>%s</si></sst>" % runs
        listed = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{SHARED_STRINGS}"/></Types>'
        parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(b"</Types>", listed.encode())
    assert outline(read(books.zipped(parts), answers={"struck": "skip"})) == FIRST


def test_a_struck_cell_of_a_grid():
    data = struck_xlsx([["", "Monday", "Tuesday"], ["8:00-9:00", "GEO1", "GEO2"], ["9:00-10:00"]], "C2")
    assert outline(read(data, answers={"struck": "skip", "enrolment": "21"})) == FIRST


def test_a_row_that_says_evening():
    text = "Class,Students,Schedule,Notes\nGEO1,9,Mon 8:00-9:45,Evening class\nGEO2,9,Tue 8:00-9:45,"
    assert waiting(text) == ["evening"]
    read_as = outline(read(text, answers={"evening": "evening"}))
    assert read_as == {"GEO1": (9, "mon 20:00-21:45"), "GEO2": (9, "tue 08:00-09:45")}
    assert waiting(text.replace("9:45", "9:45am")) == waiting(text + "\nGEO3,9,Wed 19:00-20:00,") == []


def test_a_long_class_at_seven_where_two_is_the_afternoon():
    text = "Class,Students,Schedule\nGEO1,9,Mon 7:00-9:45\nGEO2,9,Tue 2:00-3:00"
    assert waiting(text) == ["evening:07:00-09:45"]
    assert outline(read(text, answers={"evening:07:00-09:45": "evening"}))["GEO1"] == (9, "mon 19:00-21:45")


@pytest.mark.parametrize("letters", ["MTWTF", "STQQS"])
def test_an_initial_that_two_days_share(letters):
    text = "Class,Students,Day,Time\n" + "".join(f"GEO1,9,{letter},8:00-9:00\n" for letter in letters)
    assert "initials" in waiting(text)
    (klass,) = read(text, answers={"initials": "by-order"}).problem.classes
    assert [meeting.time.day for meeting in klass.meetings] == [0, 1, 2, 3, 4]


def test_marks_in_a_grids_cells():
    grid = """
        ,Monday,Tuesday,Wednesday
        8:00-9:00,GEO1 Rocks (35),GEO2 Maps (online),"CANCELLED
        GEO3 Soils"
        9:00-10:00,Cancelled,GEO4 Internet (20 students),GEO5 Ice - cancelled
    """
    assert "grid_numbers" in waiting(grid)
    assert outline(read(grid, answers={"grid_numbers": "students", "enrolment": "5"})) == {
        "GEO1": (35, "mon 08:00-09:00"),
        "GEO2": (5,),
        "GEO4": (20, "tue 09:00-10:00"),
    }


def test_online_beside_one_time_or_in_a_title():
    text = "Class,Title,Students,Schedule\nGEO1,Rocks,21,Mon 8:00-9:00; Wed 8:00-9:00 (online)"
    assert outline(read(text)) == FIRST
    text += "\nGEO2,Maps (Online),12,Tue 9:00-10:00"
    assert waiting(text) == ["status:Online"]
    assert outline(read(text, answers={"status:Online": "no_room"})) == FIRST | {"GEO2": (12,)}


def classes(count, rest):
    return "Class,Students,Schedule,Room\n" + "".join(f"GEO{n},{rest(n)}\n" for n in range(count))


def test_an_empty_day_in_a_busy_week():
    assert waiting(classes(5, lambda _n: "9,Mon Tue Wed Fri 8:00-9:00,")) == ["empty_day"]


def test_a_few_odd_hours_get_a_note_and_many_a_question():
    assert waiting(classes(5, lambda _n: "9,MW 1:00am-2:00am,")) == ["odd_hours"]
    assert waiting(classes(1, lambda _n: "9,MW 9:00am-10:00pm,")) == ["odd_hours"]
    reading = attempt(classes(120, lambda n: "9,MW 9:00am-10:00" + ("am," if n else "pm,")))
    assert reading.is_ready and any("GEO0 09:00-22:00" in note for note in messages(reading.notes))


def test_classes_that_mostly_overfill_their_rooms():
    assert waiting(classes(5, lambda n: f"301,Mon {n + 8}:00-{n + 9}:00,A-1")) == ["overfull"]


def test_a_column_for_each_day_under_one_header_and_a_remark_inside_a_class():
    text = """
        Class,Title,Days and times,,,,,,Students,Dates,Weeks
        GEO1,Rocks,M,,W,,,0800-0900,21,2025-09-01 - 2025-12-12,15
        ,Bring boots and a hammer,,,,,,,,,
        ,,,,,,F,1400-1600,,,
        GEO2,Maps,,T,,R,,0900-1000,12,2025-09-01 - 2025-12-12,15
    """
    assert outline(read(text)) == {
        "GEO1": (21, "mon 08:00-09:00", "wed 08:00-09:00", "fri 14:00-16:00"),
        "GEO2": (12, "tue 09:00-10:00", "thu 09:00-10:00"),
    }


def test_words_in_place_of_times():
    text = "Class,Students,Schedule,Destination\nGEO1,21,Mon 8-9,Arts\nGEO2,12,Placement,Arts"
    assert waiting(text) == ["words_for_times"]
    assert outline(read(text, answers={"words_for_times": "no_time"})) == FIRST | {"GEO2": (12,)}
    assert [error.row for error in attempt(text, answers={"words_for_times": "errors"}).errors] == [3]


def test_two_meetings_in_a_row_with_no_header():
    text = """
        GEO 101,Rocks and soils,X,101,102 (wet lab),Mon,Wed,08:00:AM - 09:00:AM,01:00:PM - 02:00:PM
        GEO 101,Rocks and soils,Z,102,103,Mon,Wed,08:00:AM - 09:00:AM,01:00:PM - 02:00:PM
        GEO 102,Maps and charts,X,103,101,Tue,Thu,08:00:AM - 09:00:AM,01:00:PM - 02:00:PM
    """
    rooms = "Room,Capacity\n101,30\n102,30\n103,30"
    assert waiting(text, rooms, answers={"enrolment": "9"}) == ["column:C", "two_rooms"]
    record = read(text, rooms, answers={"enrolment": "9", "column:C": "section"})
    assert outline(record)["GEO 101-Z"] == (9, "mon 08:00-09:00", "wed 13:00-14:00")
    assert current_rooms(record) == ["101", "102", "102", "103", "103", "101"]


def test_parts_of_one_size_are_each_counted():
    text = "Class,Students,Schedule,Quota\n" + "".join(
        f"GEO1,{size},Mon 8-9,{name} and its allied programmes\n"
        for size, name in ((8, "Arts"), (8, "Law"), (5, "Music"))
    )
    assert outline(read(text, answers={"parallel_rows": "sum"})) == FIRST


def test_remarks_beside_a_grid():
    grid = ",Monday,Tuesday,Remarks\n8:00-9:00,GEO1,,checked\n9:00-10:00,,,"
    assert outline(read(grid, answers={"enrolment": "21"})) == FIRST
