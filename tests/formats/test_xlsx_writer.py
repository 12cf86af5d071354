import io
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from allocation.formats import workbook
from allocation.formats.cells import sheet_title, write_xlsx
from allocation.formats.errors import BadInput
from allocation.formats.progress import listening
from allocation.formats.sheets.files.shown import unescaped
from tests.formats.terms import FULL


def test_another_library_reads_back_what_was_written():
    texts = ["<a> & 'b' \"c\"", " edge ", "two\r\nlines", "=1+1", "Álgebra 𝔸"]
    numbers = np.array([0.1 + 0.2, 3, np.nan, 1e-7, 1e9] * 6)
    rows = [[f"h{column}" for column in range(31)], [*texts, None, "", 0, 2.5], ["run", numbers]]
    sheet = openpyxl.load_workbook(io.BytesIO(write_xlsx({"R&D's": rows})))["R&D's"]
    assert [cell.value for cell in sheet[2]][:9] == [*texts, None, None, 0, 2.5]
    assert [cell.value for cell in sheet[3]] == ["run", *[0.1 + 0.2, 3, None, 1e-7, 1e9] * 6]
    assert [(cell.data_type, cell.quotePrefix) for cell in sheet[2][2:4]] == [("s", False), ("s", True)]
    assert (sheet["AE1"].value, sheet["AE1"].font.bold, sheet.freeze_panes) == ("h30", True, "A2")


def test_writing_says_how_far_it_has_come():
    heard = []
    with listening(lambda stage, share: heard.append((stage, share))):
        write_xlsx({"Rooms": [["room"], ["A"], ["B"]]})
    assert heard == [("Writing the sheet “Rooms”…", 0), ("Writing the sheet “Rooms”…", 0.5)]


@pytest.mark.parametrize(
    ("given", "stored"),
    [
        (float("nan"), None),
        (float("inf"), None),
        (np.array([-np.inf]), None),
        (True, True),
        ("a\0b\x1bc\ud800d\uffff", "a b c d "),
        ("a" * 32_767, "a" * 32_767),
        ("a" * 32_768, "a" * 32_766 + "…"),
        ("a" + "𝔸" * 20_000, "a" + "𝔸" * 16_382 + "…"),
    ],
    ids=range(8),
)
def test_a_cell_holds_only_what_the_format_allows(given, stored):
    book = openpyxl.load_workbook(io.BytesIO(write_xlsx({"S": [["a", "b"], ["x", given]]})))
    assert book["S"]["B2"].value == stored


def test_text_that_looks_like_an_escape_is_escaped():
    book = openpyxl.load_workbook(io.BytesIO(write_xlsx({"S": [["_x000A_x0041_"]]})))
    assert unescaped(book["S"]["A1"].value) == "_x000A_x0041_"


@pytest.mark.parametrize(
    ("name", "title"),
    [("'a/b'", "a b"), ("'", "_"), ("𝔸" * 20, "𝔸" * 15), ("a_x002F_", "a x002F_"), ("a\ud800\uffff", "a  ")],
    ids=range(5),
)
def test_a_sheet_has_a_name_that_excel_takes(name, title):
    assert sheet_title(name) == title


def test_a_term_that_excel_cannot_hold_is_refused_rather_than_cut(monkeypatch):
    first, *others = FULL.problem.classes
    crowded = replace(first, members=(), instructors=tuple(f"Instructor {number}" for number in range(3000)))
    with pytest.raises(BadInput, match=r'“Classes”, "Instructors" of "C1" is too long.*\.json'):
        workbook.write_workbook(replace(FULL, problem=replace(FULL.problem, classes=(crowded, *others))))
    monkeypatch.setattr(workbook, "MOST_ROWS", 2)
    with pytest.raises(BadInput, match="larger than Excel allows"):
        workbook.write_workbook(FULL)
