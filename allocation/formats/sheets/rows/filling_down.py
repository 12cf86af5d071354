"""Days and times that are written once for several rows."""

from allocation.formats.errors import quoted
from allocation.formats.sheets.columns.table import CLASS_ID_ROLES, Column, Table
from allocation.formats.sheets.files.grid import Row
from allocation.formats.sheets.rows.report import Report
from solvers.text import gettext as _

_DITTO = frozenset(('"', "''", "”", "“", "〃", "„"))


def fill_down(table: Table, report: Report) -> None:
    """A ditto mark always means the value above. An empty cell may, in a column that stands before the classes."""
    naming = table.all(*CLASS_ID_ROLES, "name")
    for column in table.all("days", "date", "schedule", "start", "end", "slots"):
        is_leading = bool(naming) and column.index < naming[0].index and bool(table.rows[0][column.index])
        gaps = is_leading and any(not row[column.index] and row[naming[0].index] for row in table.rows)
        fills_gaps = gaps and _ask(table, column, report) == "above"
        if fills_gaps or any(row[column.index] in _DITTO for row in table.rows):
            _fill(table, column, _DITTO | {""} if fills_gaps else _DITTO)


def _ask(table: Table, column: Column, report: Report) -> str | None:
    text = _("%(place)s: some classes have nothing in the column %(column)s. What does an empty cell mean?")
    choices = {"above": _("The same as in the row above"), "nothing": _("It is not known yet")}
    return report.ask("empty_times", text % {"place": table.issue("").place, "column": quoted(column.label)}, choices)


def _fill(table: Table, column: Column, marks: frozenset[str]) -> None:
    """Rows that looked like repeats may be none under another day, so they are read after all."""
    table.restore_repeats()
    above = ""

    def cell(row: Row) -> str:
        nonlocal above
        above = above if row[column.index] in marks else row[column.index]
        return above

    table.rewrite(column, cell)
