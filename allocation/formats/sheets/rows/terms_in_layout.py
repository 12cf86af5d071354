"""Terms that no column lists: as headings over the rows, as the names of sheets, or each with a column of times."""

from bisect import bisect

from allocation.formats.sheets.columns.table import IGNORE, Column, Kind, Table
from allocation.formats.sheets.columns.value_tests import is_term_name
from allocation.formats.sheets.rows.report import Report
from solvers.text import gettext as _

ALL_TERMS = "all"


def choose_among_terms(tables: list[Table], report: Report) -> None:
    tables = [table for table in tables if table.kind == Kind.CLASSES]
    if any(table.one("term") for table in tables):
        return
    headings = {table: _headings(table) for table in tables}
    columns = [column for table in tables for column in table.all("schedule") if is_term_name(column.header)]
    named = [*(text for own in headings.values() for _number, text in own), *(column.header for column in columns)]
    if len(choices := {name: name for name in named}) < 2:
        return
    text = _("The files hold more than one term. Which should be imported?")
    term = report.ask("term", text, choices | {ALL_TERMS: _("All of them, as one term")})
    if term not in (None, ALL_TERMS):
        for table, own in headings.items():
            _keep_rows(table, own, term or "", report)
        _keep_column(columns, term or "")


def _headings(table: Table) -> list[tuple[int, str]]:
    grid = table.grid
    above = enumerate(grid.rows[: max(table.header_row - grid.first_row, 0)], grid.first_row)
    titles = [(number, max(row)) for number, row in above if sum(map(bool, row)) == 1]
    found = [(number, text) for number, text in [(0, grid.sheet), *titles] if is_term_name(text)][-1:]
    lone = (
        (number, row) for number, row in zip(table.numbers, table.rows, strict=True) if row.count("") == len(row) - 1
    )
    below = [*table.headings, *((number, max(row)) for number, row in lone)]
    return found + sorted((number, text) for number, text in below if is_term_name(text))


def _keep_rows(table: Table, headings: list[tuple[int, str]], term: str, report: Report) -> None:
    def is_kept(number: int) -> bool:
        above = bisect(headings, (number + 1,))
        return not above or (headings[above - 1][1] == term and headings[above - 1][0] != number)

    table.restore_repeats()
    reason = _("it belongs to another term.")
    report.left_out += [table.issue(reason, number) for number in table.numbers if not is_kept(number)]
    table.keep_rows(is_kept)


def _keep_column(columns: list[Column], term: str) -> None:
    for column in columns:
        column.in_doubt = True
        column.role = column.role if column.header == term else IGNORE
