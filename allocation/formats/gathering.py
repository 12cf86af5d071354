"""From files to tables with their roles, and the notes that say how each was taken."""

from allocation.formats.errors import BadInput, Issue, quoted, some
from allocation.formats.options_sheet import is_options_sheet
from allocation.formats.records import TermRecord
from allocation.formats.rules_sheet import is_rules_sheet
from allocation.formats.sheets.columns import told
from allocation.formats.sheets.columns.describing import is_our_timetable
from allocation.formats.sheets.columns.mapping import TableRule
from allocation.formats.sheets.columns.own_workbook import mark_own_sheets
from allocation.formats.sheets.columns.roles import assign_roles
from allocation.formats.sheets.columns.table import IGNORE, Kind, Table, role_labels
from allocation.formats.sheets.columns.table_finding import find_table, rule_for, split_stacked
from allocation.formats.sheets.files.grid import Budget, Grid, Row, Source
from allocation.formats.sheets.grids.sorting import find_drawn
from allocation.formats.sheets.reports.flattening import as_lists
from allocation.formats.sheets.rows.asking_encoding import read_or_ask
from allocation.formats.sheets.rows.hidden import ask_about_hidden_rows, note_hidden_columns
from allocation.formats.sheets.rows.report import Report
from allocation.formats.sheets.rows.shifted import ask_about_shifted_rows
from allocation.formats.sheets.rows.struck import ask_about_struck_rows
from allocation.formats.teaching.rewriting import attach
from solvers.text import gettext as _


def gather_tables(sources: list[Source], report: Report, base: TermRecord) -> tuple[list[Table], list[Grid]]:
    """Sheets of rules and of options come apart, since nothing in them is guessed."""
    tables, drawings, budget = [], [], Budget()
    apart: list[Grid] = []
    for source in sources:
        try:
            sheets = read_or_ask(source, budget, report)
        except BadInput as error:
            report.errors += error.issues
            if budget.is_spent:
                break
            continue
        if sheets is None:
            continue
        apart += filter(_comes_apart, sheets)
        if sheets and all(map(_comes_apart, sheets)):
            continue
        sheets = [sheet for sheet in sheets if not _comes_apart(sheet)]
        mark_own_sheets(sheets)
        lists, drawn = find_drawn(as_lists(sheets, report.notes), report)
        grids = [grid for sheet in lists for grid in split_stacked(sheet) if any(grid.rows)]
        own, chosen = [], False
        names: dict[Row, str] = {}
        for grid in grids:
            # One answer serves all the sheets that start alike.
            name = names.setdefault(next(filter(None, grid.rows)), told.name_of(grid))
            answers = told.answers_for(name, report.mapping.answers)
            rule = told.with_layout(rule_for(grid, report.mapping), answers)
            own.append(_table(grid, rule, answers, report, alone=len(grids) == 1 and not drawn))
            own[-1].name = "" if grid.is_ours else name
            chosen |= rule.kind is not None
            if len(own) == 1 and len(sheets) > 1 and is_our_timetable(own[0]) and _only_grids_follow(sheets):
                drawn = []
                break
        if drawn:
            drawings.append((drawn, own))
        elif not any(table.rows or table.faults for table in own):
            report.errors.append(Issue(_("it has no rows of data. Export it again."), source.name))
        elif not chosen and all(table.kind == Kind.IGNORE for table in own):
            message = _(
                'no table of rooms or classes was recognised. Head its columns as in "Room" and "Capacity", '
                'or "Class", "Students" and "Schedule".'
            )
            report.errors.append(Issue(message, source.name))
            report.lacking[max(own, key=lambda table: len(table.rows))].add(told.TABLE)
        tables += own
    # Grids come last, since the list of rooms tells what their labels and cells mean.
    for drawn, own in drawings:
        from allocation.formats.sheets.grids.unfolding import known_rooms, unfold  # Most files have no grid.

        for table in unfold(drawn, own, known_rooms(tables, base.problem.rooms), report):
            attach(table, rule_for(table.grid, report.mapping))
            tables.append(table)
    return tables, apart


def _comes_apart(sheet: Grid) -> bool:
    return is_rules_sheet(sheet) or is_options_sheet(sheet)


def _table(grid: Grid, rule: TableRule, answers: dict[str, str], report: Report, *, alone: bool) -> Table:
    table = find_table(grid, rule)
    assign_roles(table, rule, alone=alone)
    if (answered := told.with_columns(rule, table, answers)) is not rule:
        rule, table = answered, find_table(grid, answered)
        assign_roles(table, rule, alone=alone)
    left_out: list[Issue] = []
    for ask in (ask_about_hidden_rows, ask_about_struck_rows, ask_about_shifted_rows):
        if thinned := ask(table, report):
            table = find_table(thinned[0], rule)
            assign_roles(table, rule, alone=alone)
            left_out += thinned[1]
    told.drop_guesses(table, answers)
    told.drop_faulty(table, report.mapping.answers)
    table.passed_over += left_out
    table.is_unwanted = rule.kind == Kind.IGNORE
    attach(table, rule)
    return table


def _only_grids_follow(sheets: list[Grid]) -> bool:
    """After its list of meetings, a timetable of ours has a sheet for each room, titled with the room's seats."""
    return all(len([cell for row in sheet.rows[:1] for cell in row if cell]) == 1 for sheet in sheets[1:])


def describe(table: Table, report: Report, *, exact: bool) -> None:
    if table.kind == Kind.IGNORE:
        message = _("this hidden sheet was not imported.") if table.grid.hidden else _("this table was not imported.")
        report.notes.append(table.issue(message))
        return
    report.left_out += table.passed_over
    report.bad_rows += table.faults
    report.notes += table.notes
    note_hidden_columns(table, report)
    if table.kind == Kind.UNAVAILABLE and not exact:
        report.notes.append(table.issue(_("this table was read as times when rooms are unavailable.")))
    if table.kind == Kind.HOLIDAYS and not exact:
        report.notes.append(table.issue(_("this table was read as holidays: no class meets on its dates.")))
    if not table.rows and not exact:
        report.notes.append(table.issue(_("this table has no rows.")))
    for column in table.columns:
        if column.role != IGNORE and (column.guessed_from_values or (column.loose and column.role != "resource")):
            message = _("judging by its values, this column was read as %(role)s.")
            report.notes.append(table.issue(message % {"role": quoted(role_labels()[column.role])}, None, column))
    if is_our_timetable(table):
        return
    if unused := [
        quoted(column.label) for column in table.all(IGNORE) if column.values and column not in table.combined
    ]:
        report.notes.append(table.issue(_("these columns were not used: %(columns)s.") % {"columns": some(unused, 20)}))
