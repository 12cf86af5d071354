"""Changing cells of a workbook. Saving it with openpyxl would drop its formulas' values and some of its parts."""

import io
import warnings
import zipfile

from allocation.formats.sheets.files.grid import Grid, tidy
from allocation.formats.sheets.files.xlsx import open_workbook
from allocation.formats.write_back.edits import CannotWrite, Sheets
from allocation.formats.write_back.sheet_xml import SheetEditor, parse, spliced
from solvers.text import gettext as _

_CHAIN = "calcChain.xml"


def edit_workbook(data: bytes, grids: list[Grid], sheets: Sheets) -> tuple[bytes, int, list[str]]:
    """The workbook, how many formulas gave way to rooms, and the merged cells that were parted."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {info.filename: archive.read(info) for info in archive.infolist()}
    main, part_of = _find_parts(data)
    replaced, unmerged = 0, list[str]()
    try:
        for grid in grids:
            if grid.sheet in sheets and sheets[grid.sheet].rows:
                editor = SheetEditor(parts[part_of[grid.sheet]], grid, sheets[grid.sheet])
                parts[part_of[grid.sheet]] = editor.run()
                replaced += editor.formulas_replaced
                unmerged += [f"{grid.sheet}!{cells}" for cells in editor.unmerged]
        if replaced:
            _drop_chain(parts)
        parts[main] = _recalculating(parts[main])
    except (ValueError, KeyError) as error:
        raise CannotWrite(_("this kind of workbook cannot be edited")) from error
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return out.getvalue(), replaced, unmerged


def _find_parts(data: bytes) -> tuple[str, dict[str, str]]:
    """The workbook's own part, and each sheet's."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl warns of every feature that it does not keep.
        reader = open_workbook(data)
        sheets = {tidy(sheet.name): link.target for sheet, link in reader.parser.find_sheets()}
    return reader.parser.workbook_part_name, sheets


def _drop_chain(parts: dict[str, bytes]) -> None:
    """Excel calls a workbook damaged if this list of formulas names a cell that has none. It makes the list again."""
    for name, xml in list(parts.items()):
        if name.endswith(_CHAIN):
            del parts[name]
        elif name.endswith((".rels", "[Content_Types].xml")) and _CHAIN.encode() in xml:
            links = [one for one in parse(xml).children if _CHAIN.encode() in xml[one.start : one.end]]
            parts[name] = spliced(xml, [(link.start, link.end, b"") for link in links])


def _recalculating(xml: bytes) -> bytes:
    """Formulas may look at the rooms, so they are worked out again when the workbook is opened."""
    settings = [one for one in parse(xml).all("calcPr") if "fullCalcOnLoad" not in one.attributes]
    places = [one.start + 1 + len(one.tag) for one in settings]
    return spliced(xml, [(at, at, b' fullCalcOnLoad="1"') for at in places])
