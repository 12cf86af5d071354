"""Every kind of workbook reads alike, within the limits, and comes back from write-back."""

import random
import struct
from contextlib import suppress

import pytest

from allocation.formats import limits
from allocation.formats.errors import BadInput
from allocation.formats.reading import Source
from allocation.formats.sheets.files.containers import read_grids
from allocation.formats.sheets.files.grid import Budget
from tests.formats import books
from tests.formats.reading import ROOMS, attempt, current_rooms, messages, outline, read, source
from tests.formats.write_back.round_trip import bookings, imported, in_rooms, written_back

ROWS = [
    ["Autumn timetable"],
    ["Class", "Students", "Name", "Schedule", "Room"],
    ["GEO1", 21, "Rocks & Sédiments", "Mon 8-9", "A-1"],
    [None, None, None, "Wed 8-9", "A-1"],
    ["GEO2", 12, "Maps", "Tue 9-10\nThu 9-10", "A-2"],
]
MERGED = [(0, 0, 0, 4), (2, 0, 3, 0), (2, 1, 3, 1), (2, 2, 3, 2)]
FIRST = {"GEO1": (21, "mon 08:00-09:00", "wed 08:00-09:00")}
BOTH = FIRST | {"GEO2": (12, "tue 09:00-10:00", "thu 09:00-10:00")}
each_kind = pytest.mark.parametrize("save", books.SAVERS.values(), ids=books.SAVERS)


def grids(data):
    return read_grids(Source("f", data if isinstance(data, bytes) else data.encode()), Budget(), [])


def refusal(data):
    with pytest.raises(BadInput) as caught:
        grids(data)
    return str(caught.value)


@each_kind
def test_it_is_told_by_its_content_and_keeps_merged_cells(save):
    data = save(ROWS, merged=MERGED)
    (grid,) = grids(data)
    assert grid.rows[3] == ("GEO1", "21", "Rocks & Sédiments", "Wed 8-9", "A-1")
    assert (grid.spans, len(grid.rows)) == ([(1, 0, 4)], 5)
    assert outline(read(data)) == BOTH


@each_kind
def test_hidden_rows_are_asked_about_and_hidden_columns_noted(save):
    data = save(ROWS, merged=MERGED, hidden_rows=[0, 4], hidden_columns=[1])
    (question,) = attempt(data).open_questions
    assert question.key == "hidden_rows" and "hidden rows (1): 5" in question.detail and "GEO2" in question.detail
    assert outline(read(data, answers={"hidden_rows": "read"})) == BOTH
    reading = attempt(data, answers={"hidden_rows": "skip"})
    assert outline(reading.record()) == FIRST
    assert (5, "it is hidden.") in [(issue.row, issue.message) for issue in reading.left_out]
    assert any('hidden, and were read all the same: "Students"' in note for note in messages(reading.notes))


@each_kind
@pytest.mark.parametrize("hidden", ["read", "skip"])
def test_it_comes_back_as_xlsx_with_its_rooms(save, hidden):
    sources = [source("rooms.csv", ROOMS), Source("classes.xls", save(ROWS, merged=MERGED, hidden_rows=[4]))]
    choose = in_rooms(*["A-2", "Lab 1", "A-1", "Lab 1"][: 4 if hidden == "read" else 2])
    record, assignment, written = written_back(sources, choose, hidden_rows=hidden)
    (grid,) = grids(written.files[0].data)
    assert written.misread == [] and "xl/workbook.xml" in books.unzipped(written.files[0].data)
    assert (grid.hidden_rows, grid.spans) == ({5}, [(1, 0, 4)])
    assert imported(sources, written, hidden_rows=hidden) == bookings(record.problem, assignment)


@each_kind
@pytest.mark.parametrize(("limit", "value"), [("ROWS", 3), ("CELLS", 9), ("COLUMNS", 3), ("SHEETS", 0), ("NESTING", 0)])
def test_the_limits_hold(monkeypatch, save, limit, value):
    data = save(ROWS)
    monkeypatch.setattr(limits, limit, value)
    if (save, limit) == (books.xls, "NESTING"):  # Its records do not nest.
        assert grids(data)
    else:
        assert "which is the limit" in refusal(data)


@each_kind
def test_a_file_that_was_cut_short_is_refused(save):
    data = save(ROWS)
    assert any(cause in refusal(data[: len(data) * 2 // 3]) for cause in ("damaged", "ends in the middle"))


def repeated(rows, columns):
    cell = f'<table:table-cell table:number-columns-repeated="{columns}"><text:p>x</text:p></table:table-cell>'
    return books.ods_of(f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>')


def test_repeats_in_ods_count_against_the_limits(monkeypatch):
    assert grids(repeated(2, 3))[0].rows == [("x", "x", "x")] * 2
    assert "rows, which" in refusal(repeated(10**12, 1))
    assert "columns, which" in refusal(repeated(1, 10**12))
    assert "cells, which" in refusal(repeated(400_000, 9000))
    monkeypatch.setattr(limits, "UNPACKED_BYTES", limits.MEGABYTE)
    assert "unpacks to more" in refusal(books.ods_of(" " * 2_000_000))


def test_a_password_is_told_from_damage_and_from_other_documents():
    data = books.xls(ROWS)

    def with_stream(name):
        entry = "Workbook".encode("utf-16-le").ljust(64, b"\0") + struct.pack("<H", 18)
        return data.replace(entry, name.encode("utf-16-le").ljust(64, b"\0") + struct.pack("<H", 2 * len(name) + 2))

    locked_ods = books.zipped({"content.xml": b"\x9c\x01", "META-INF/manifest.xml": "<manifest:encryption-data/>"})
    locked_xls = data.replace(b"\xe1\0\x02\0", b"\x2f\0\x02\0", 1)
    for locked in (locked_xls, with_stream("EncryptedPackage"), locked_ods):
        assert "has a password" in refusal(locked)
    for other in (with_stream("WordDocument"), books.zipped({"content.xml": "<text/>"}), '<?xml version="1.0"?><a/>'):
        assert "not a spreadsheet" in refusal(other)


def test_an_xls_whose_sectors_run_in_a_circle_is_damaged():
    data = bytearray(books.xls(ROWS))
    (directory,), (table,) = struct.unpack_from("<i", data, 48), struct.unpack_from("<i", data, 76)
    struct.pack_into("<i", data, 512 * (table + 1) + 4 * directory, directory)
    assert "damaged" in refusal(bytes(data))


def test_a_page_is_read_through_its_layout():
    page = """<!-- saved --><html><head><title>Search</title><script>write("<td>x")</script></head><body>
        <table><tr><td><a>Home</a> | <a>Help</a><td>Log out<tr><td>Menu<td><![if !IE]><h2>Geology</h2>
          <table><tr><th>Class<th>Students<th>Schedule<th>Room
            <tr><td><b>GEO</b>1<td>21<td><table><tr><td>Mon<td>8-9<tr><td>Wed<td>8-9</table><td><p>A-1</p> <p>A-2</p>
          </table>
          <table><caption>Mapping</caption><tr><th>Class<th>Students<th>Schedule<th>Room
            <tr><td>GEO2<td>12<td>Tue
               9-10<br/>Thu 9-10<td>Lab&nbsp;1</table>
        </table></body></html>"""
    assert [row for row in grids(page)[1].rows if len(row) == 1] == [("Geology",), ("Mapping",)]
    record = read(page)
    assert (outline(record), current_rooms(record)) == (BOTH, ["A-1", "A-2", "Lab 1", "Lab 1"])


def test_an_empty_line_in_a_cell_of_a_page_keeps_its_place():
    assert grids("<table><tr><td>a<br> <br>b<td><div>c</div><div><p>d</p></div></table>")[0].rows == [
        ("a\n\nb", "c\nd")
    ]


@pytest.mark.parametrize(("named", "encoding"), [("windows-1251", "cp1251"), ("koi8-r", "koi8-r"), ("latin1", "utf-8")])
def test_a_page_is_read_in_the_encoding_that_it_names_unless_it_is_utf8(named, encoding):
    page = f'<meta content="text/html; charset={named}"><table><tr><td>Логика<td>1</table>'
    assert grids(page.encode(encoding))[0].rows == [("Логика", "1")]


def mutated(data, rng):
    data = bytearray(data)
    for _change in range(rng.choice([1, 1, 2, 8])):
        at, other = rng.randrange(len(data)), rng.randrange(len(data))
        new = rng.choice([rng.randbytes(1), b"\xff\xff", b"\0", b"9", b"-", data[other : other + 30]])
        data[at : at + len(new)] = new
        if rng.random() < 0.1 and (number := data.find(b'="', at)) > 0:
            data[number + 2 : number + 2] = rng.choice([b"99999999", b"-", b"999"])
    return bytes(data)


@each_kind
def test_any_bytes_give_rows_of_text_or_a_refusal(save):
    rng, sound, outcomes = random.Random(7), save(ROWS, merged=MERGED, hidden_rows=[4], hidden_columns=[1]), 0
    parts = books.unzipped(sound) if sound.startswith(b"PK") else {}
    for turn in range(120):
        if turn % 6 == 0:
            data = sound[: rng.choice([0, 8, 80, 600])] + rng.randbytes(rng.randrange(900))
        elif parts and turn % 6 > 1:  # Inside the archive, since its checksums would stop every other change.
            name = rng.choice([name for name in parts if "theme" not in name and "docProps" not in name])
            data = books.zipped(parts | {name: mutated(parts[name], rng)})
        else:
            data = mutated(sound, rng)
        with suppress(BadInput):
            assert all(isinstance(cell, str) for grid in grids(data) for row in grid.rows for cell in row)
            outcomes += 1
            attempt(data)
    assert 0 < outcomes < 120
