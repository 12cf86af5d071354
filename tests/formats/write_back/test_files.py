"""What changes in a file that is written back, and what does not."""

import io
import zipfile

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.styles import Font

from allocation.formats.reading import Source
from tests.formats.reading import source
from tests.formats.write_back.round_trip import bookings, imported, in_rooms, written_back

ROOMS = source(
    "rooms.csv",
    """
    Building,Building code,Room,Capacity
    Science,SCI,101,30
    Science,SCI,102,40
    Arts,ART,007,50
    """,
)
HEADER = "Class,Enrolled,Schedule,Room\n"


def result(text, *rooms, listed=ROOMS, **options):
    written = written_back([listed, source("classes.csv", text)], in_rooms(*rooms), **options)[2]
    assert written.misread == []
    return written


def text_of(text, *rooms, **options):
    return result(text, *rooms, **options).files[0].data.decode()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be"])
def test_nothing_but_the_rooms_changes(encoding):
    text = (
        'sep=;\r\nOferta é\r\n\r\nTerm;Class;Enrolled;Schedule;Room;Note\r\n2027-1;A1;9;Mon 8-9;"{}"; "x ""y""\nz"\r\n'
        "2026-2;A1;9;Mon 8-9;SCI 101;=1\n2027-1;A2; 9 ;Tue 8-9;{}"
    )
    written = result(text.format("SCI 101", "").encode(encoding), "SCI 102", "ART 007", term="2027-1")
    assert written.files == [Source("classes.csv", text.format("SCI 102", "ART 007").encode(encoding))]


@pytest.mark.parametrize(
    ("header", "old", "same_building", "other"),
    [
        ("Room", "SCI-101", "SCI-102", "ART-007"),
        ("Room", "sci101", "sci102", "art007"),
        ("Room", "Science 101", "Science 102", "Arts 007"),
        ("Room", "Room 101", "Room 102", "Room 007"),
        ("Building,Room", "SCI,101", "SCI,102", "ART,007"),
        ("Building,Room", "Science,101", "Science,102", "Arts,007"),
    ],
)
def test_rooms_are_spelled_as_the_file_spells_them(header, old, same_building, other):
    text = f"Class,Enrolled,Schedule,{header}\nA1,9,Mon 8-9,{{}}\nA2,9,Tue 8-9,{{}}\n"
    assert text_of(text.format(old, old), "SCI 102", "ART 007") == text.format(same_building, other)


def test_a_column_is_added_in_the_files_language():
    written = result("Disciplina,Alunos,Horário\nA1,9,Seg 8-9\nA2,9,\n", "SCI 101")
    assert written.files[0].data.decode() == "Disciplina,Alunos,Horário,Sala\nA1,9,Seg 8-9,SCI 101\nA2,9,,\n"
    assert '"Sala" was added' in written.notes[0].message


def test_a_repeated_header_gets_the_added_column_too():
    page = "Class,Enrolled,Schedule{0}\nA{1},9,Mon 8-9{2}\n"
    text = text_of(page.format("", 1, "") + page.format("", 2, ""), "SCI 101", "SCI 102")
    assert text == page.format(",Room", 1, ",SCI 101") + page.format(",Room", 2, ",SCI 102")


def test_a_row_is_split_by_its_days_and_its_seats_follow():
    header = "Class,Enrolled,Days,Start,End,Building,Room,Room capacity\n"
    written = result(header + "A1,9,MWF,8:00,9:00,SCI,101,30", "SCI 101", "ART 007", "SCI 101")
    assert written.files[0].data.decode() == header + "A1,9,MF,8:00,9:00,SCI,101,30\nA1,9,W,8:00,9:00,ART,007,50"
    assert "was split" in written.notes[0].message


def test_rooms_are_listed_where_a_row_cannot_be_split():
    written = result(HEADER + "A1,9,MWF 8-9,SCI 101\n", "SCI 101", "", "ART 007")
    assert written.files[0].data.decode() == HEADER + "A1,9,MWF 8-9,SCI 101; TBA; ART 007\n"
    assert "listed in the order" in written.notes[0].message
    assert [issue.message for issue in written.warnings] == [
        '"A1" (Wednesday 08:00–09:00) has no room, so none is written.'
    ]


@pytest.mark.parametrize(
    ("header", "before", "after"),
    [
        ("Schedule,Room", '"Mon 8-9\nTue 10-11",SCI 101', '"Mon 8-9\nTue 10-11","SCI 102\nART 007"'),
        ("Monday,Room,Tuesday,Room", "8-9,SCI 101,10-11,SCI 101", "8-9,SCI 102,10-11,ART 007"),
        (
            "Building,Schedule 1,Room 1,Schedule 2,Room 2",
            "SCI,Mon 8-9,101,Tue 10-11,101",
            ",Mon 8-9,SCI 102,Tue 10-11,ART 007",
        ),
        ("Schedule,Building,Room", "MT 8-9,SCI,101", "MT 8-9,SCI; ART,102; 007"),
    ],
)
def test_two_rooms_take_the_rows_own_shape(header, before, after):
    text = f"Class,Enrolled,{header}\nA1,9,{{}}\n"
    assert text_of(text.format(before), "SCI 102", "ART 007") == text.format(after)


def test_a_room_among_the_times_changes_there_too():
    text = text_of("Class,Enrolled,Meeting Patterns\nA1,9,Mon | 8:00 AM - 9:00 AM | SCI 101\n", "ART 007")
    assert text.endswith("A1,9,Mon | 8:00 AM - 9:00 AM | ART 007,ART 007\n")


def test_a_stale_room_goes_and_another_place_stays():
    rows = "A1,9,Mon 8-9,{}\nA2,9,Mon 8-9,{}\nA3,9,Mon 8-9,Town hall 7\nA4,9,Mon 9-10,TBA\nA5,9,Mon 8-9,Online\n"
    text = text_of(HEADER + rows.format("SCI 101", "SCI 102"), "", "SCI 101", "", "")
    assert text == HEADER + rows.format("", "SCI 101")


def test_every_row_of_a_booking_gets_its_room():
    text = "Class,Enrolled,Schedule,Cross list,Room\nA1,9,Mon 8-9,X,{0}\nB1,9,Mon 8-9,X,{0}\nA1,9,Mon 8-9,X,{0}\n"
    assert text_of(text.format("SCI 101"), "SCI 102") == text.format("SCI 102")


def test_a_room_is_said_to_be_taken_out_only_if_its_row_is_in_the_result():
    text = HEADER + "A1,0,Mon 8-9,SCI 101\nA2,9,Wed 8-9,SCI 101\n"
    assert "its room was taken out: A1." in result(text, "", "SCI 102").warnings[0].message
    assert result(text, "", "SCI 102", since=in_rooms("", "SCI 101")).warnings == []


def test_a_class_with_a_changed_row_comes_whole_with_those_joined_to_it():
    head = "Class,Enrolled,Schedule,Room,Cross list\n"
    rows = "A1,9,Mon 8-9,SCI 101,X\n,,Tue 8-9,{0},\nA1,9,TBA,,X\nB1,9,Mon 8-9,SCI 101,X\nB1,9,Tue 8-9,{0},X\n"
    text = head + rows.format("SCI 101") + "A2,9,Wed 8-9,SCI 101,\n"
    written = result(text, "SCI 101", "SCI 102", "SCI 102", since=in_rooms("SCI 101", "SCI 101", "SCI 102"))
    assert (written.files[0].data.decode(), written.moved, written.rows) == (head + rows.format("SCI 102"), 2, 4)


@pytest.mark.parametrize("name", ["=1+1", "+A", "-A", "@SUM(A1)"])
def test_no_room_runs_as_a_formula(name):
    listed = source("rooms.csv", f"Room,Capacity\n{name},30\nB2,30\n")
    assert text_of(HEADER + "A1,9,Mon 8-9,B2\n", name, listed=listed).endswith(f",'{name}\n")
    book = Workbook()
    for row in (HEADER.strip().split(","), ["A1", 9, "Mon 8-9", "B2"]):
        book.active.append(row)
    cell = load_workbook(io.BytesIO(result(saved(book), name, listed=listed).files[0].data)).active["D2"]
    assert (cell.value, cell.data_type) == (name, "s")


def test_a_room_that_the_encoding_cannot_hold_makes_it_a_workbook():
    listed = source("rooms.csv", "Room,Capacity\nŁódź,30\n")
    written = result((HEADER + "Ação,9,Mon 8-9,\n").encode("cp1252"), "Łódź", listed=listed)
    [file] = written.files
    assert file.name == "classes.xlsx" and "cannot hold" in written.notes[0].message
    assert list(load_workbook(io.BytesIO(file.data)).active.values)[1] == ("Ação", "9", "Mon 8-9", "Łódź")


def saved(book):
    book.save(out := io.BytesIO())
    return out.getvalue()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_a_workbook_keeps_its_sheets_formats_and_calculated_values():
    book = Workbook()
    sheet = book.active
    sheet.append(HEADER.strip().split(","))
    for row in (["A1", "=4+5", "Mon 8-9", "SCI 101"], ["A2", 9, "Tue 8-9"], ["A3", 9, "Wed 8-9", '="SCI 101"']):
        sheet.append(row)
    sheet.merge_cells("D2:D3")
    sheet["D2"].font = Font(bold=True)
    book.create_sheet("Notes")["A1"] = "Keep me"
    parts, name, out = parts_of(saved(book)), "xl/worksheets/sheet1.xml", io.BytesIO()
    xml = parts[name].replace(b"<v />", b"<v/>").replace(b"<v></v>", b"<v/>").replace(b"<v/>", b"<v>9</v>", 1)
    parts[name] = xml.replace(b"<v/>", b"<v>SCI 101</v>").replace(b'r="D4"', b'r="D4" t="str"')
    parts["customXml/item1.xml"] = b"<theirs/>"
    with zipfile.ZipFile(out, "w") as archive:
        for path, content in (parts | {"xl/calcChain.xml": b"<calcChain/>"}).items():
            archive.writestr(path, content)
    sources = [ROOMS, Source("classes.xlsx", out.getvalue())]
    record, assignment, written = written_back(sources, in_rooms("ART 007", "SCI 101", "SCI 102"))
    assert imported(sources, written) == bookings(record.problem, assignment)
    after = parts_of(written.files[0].data)
    assert after.keys() == parts.keys()
    assert {path for path in parts if parts[path] != after[path]} == {name}
    sheet = load_workbook(io.BytesIO(written.files[0].data)).active
    assert [cell.value for cell in sheet["D"]] == ["Room", "ART 007", "SCI 101", "SCI 102"]
    assert (sheet["B2"].value, sheet["D2"].font.bold, sheet.merged_cells.ranges) == ("=4+5", True, set())
    assert "were unmerged: Sheet!D2:D3." in written.notes[-1].message


def test_what_does_not_read_back_is_reported():
    text = "Class,Enrolled,Schedule 1,Room 1,Schedule 2\nA1,9,Mon 8-9,SCI 101,Tue 8-9\n"
    written = written_back([ROOMS, source("classes.csv", text)], in_rooms("SCI 101", "SCI 102"))[2]
    [issue] = written.misread
    assert issue.row == 2 and 'no room, and not "SCI 102"' in issue.message
