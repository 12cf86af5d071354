import io

import numpy as np
import openpyxl

from allocation.formats.cells import write_xlsx
from allocation.formats.progress import listening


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
