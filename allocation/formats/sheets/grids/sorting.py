"""Telling the sheets that are drawn as grids from those that are lists."""

from dataclasses import replace

from allocation.formats.errors import quoted, some
from allocation.formats.sheets.columns.table_finding import rule_for
from allocation.formats.sheets.files.grid import Grid
from allocation.formats.sheets.grids.finding import Head, cell_at, filled, first_head
from allocation.formats.sheets.grids.foreign_days import with_known_days
from allocation.formats.sheets.grids.relabelling import with_hours, without_captions
from allocation.formats.sheets.languages.vocabulary import meaning
from allocation.formats.sheets.languages.words import fold
from allocation.formats.sheets.rows.report import Report
from solvers.text import gettext as _


def find_drawn(sheets: list[Grid], report: Report) -> tuple[list[Grid], list[tuple[Grid, Head]]]:
    """The sheets that are lists, and those that are drawn as grids."""
    lists, drawn = [], []
    for sheet in sheets:
        of_closures = any(meaning(word).concept == "unavailable" for word in fold(sheet.sheet or sheet.file).split())
        head = None if sheet.is_ours else first_head(sheet.rows)
        if not sheet.is_ours and (bare := without_captions(sheet)) is not sheet and (found := first_head(bare.rows)):
            sheet, head = bare, found
        if head and (rows := with_known_days(sheet.rows, head)) and (renamed := first_head(rows)):
            sheet, head = replace(sheet, rows=rows), renamed
        if head and of_closures and meaning(cell_at(sheet.rows[head.bottom], 0)).concept == "room":
            head = None
        if head and (not head.in_doubt or _is_said_to_be_drawn(sheet, head, report)):
            drawn.append((with_hours(sheet, head, report) if len(sheets) == 1 or not sheet.hidden else sheet, head))
        else:
            lists.append(sheet)
    return lists, drawn


def _is_said_to_be_drawn(sheet: Grid, head: Head, report: Report) -> bool:
    names = filled(sheet.rows[head.bottom][head.first :])
    if not rule_for(sheet, report.mapping).columns.keys().isdisjoint(names):
        return False
    text = _("What are the columns %(columns)s of %(file)s?") % {
        "columns": some(map(quoted, names), 4),
        "file": sheet.file,
    }
    choices = {
        "grid": _("Rooms, profiles or instructors, with their classes under them"),
        "list": _("The columns of a list"),
    }
    return report.ask(f"grid:{sheet.file}", text, choices) != "list"
