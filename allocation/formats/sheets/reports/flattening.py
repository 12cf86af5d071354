"""Telling a report from a list, and writing it as one."""

from dataclasses import replace
from itertools import chain, islice

from allocation.formats import limits
from allocation.formats.errors import BadInput, Issue
from allocation.formats.sheets.files.grid import Grid, Row, trimmed
from allocation.formats.sheets.grids.finding import first_head
from allocation.formats.sheets.languages.words import fold
from allocation.formats.sheets.reports.lines import COURSES, TIMES, concepts_of, is_header, is_timed
from allocation.formats.sheets.reports.records import read_records
from solvers.text import gettext as _
from solvers.times import DAYS

_LINES_JUDGED, _TITLE_LINES = 150, 8
_MOSTLY = 0.8


def as_lists(sheets: list[Grid], notes: list[Issue]) -> list[Grid]:
    """The tables of a web page make one report, with the text between them."""
    if any(sheet.text_before for sheet in sheets):
        page = replace(sheets[0], sheet="", rows=list(chain.from_iterable(map(_with_text, sheets))))
        if _is_report(page) and not any(sheet.struck or sheet.hidden_rows for sheet in sheets):
            return [_flattened(page, notes)]
    return [sheet if sheet.is_ours else _as_list(sheet, notes) for sheet in sheets]


def _as_list(sheet: Grid, notes: list[Issue]) -> Grid:
    return _flattened(sheet, notes) if _is_report(sheet) and not sheet.struck else _stacked(sheet, notes)


def _with_text(sheet: Grid) -> list[Row]:
    rows: list[Row] = []
    for number, row in enumerate([*sheet.rows, ()], 1):
        text = [(line,) for line in sheet.text_before.get(number, ())]
        rows += text if text[-1:] == [row] else [*text, row]
    return rows


def _is_report(sheet: Grid) -> bool:
    top = list(islice(filter(None, sheet.rows), _LINES_JUDGED))
    named = concepts_of(next(filter(is_header, top[:_TITLE_LINES]), ()))
    if (named & COURSES - {"code"} and named & TIMES) or not any(map(is_timed, top)):
        return False
    timed = [record for record in read_records(top, sheet.file) if record.is_timed]
    if not timed or sum(record.is_spread for record in timed) < _MOSTLY * len(timed):
        return False
    concepts = {field.concept for record in timed for field in record.values}
    return bool(concepts & TIMES and concepts.isdisjoint(DAYS)) or not first_head(sheet.rows)


def _flattened(sheet: Grid, notes: list[Issue]) -> Grid:
    """Each record keeps the row number of its times, so that messages lead to them."""
    records = read_records(sheet.rows, sheet.file)
    fields = list(dict.fromkeys(field for record in records for field, value in record.values.items() if value))
    if len(fields) > limits.NAMED_COLUMNS or len(fields) * len(records) > limits.CELLS:
        raise BadInput(Issue(limits.too_many("cells"), sheet.file, sheet.sheet))
    rows: list[Row] = [()] * len(sheet.rows)
    for record in records:
        rows[record.index] = trimmed([record.values.get(field, "") for field in fields])
    rows[: not rows[0]] = [tuple(field.name for field in fields)]
    message = _("each class has several lines here. They were read as a list, with a row for each time.")
    notes.append(Issue(message, sheet.file, sheet.sheet))
    return Grid(sheet.file, sheet.sheet, rows, hidden=sheet.hidden, hidden_rows=sheet.hidden_rows, is_reshaped=True)


def _stacked(sheet: Grid, notes: list[Issue]) -> Grid:
    """Lists with one header may stand side by side, to save paper. Their rows have nothing to do with each other."""
    top = next((at for at, row in enumerate(sheet.rows[:_TITLE_LINES]) if is_header(row)), None)
    header = () if top is None else sheet.rows[top]
    names = list(map(fold, header))
    starts = [at for at, name in enumerate(names) if name and name == next(filter(None, names))]
    if top is None or len(starts) < 2 or sheet.struck or sheet.hidden_rows:
        return sheet
    width = len(trimmed(names[starts[0] : starts[1]]))
    own = header[starts[0] : starts[0] + width]
    is_repeated = len({tuple(names[start : start + width]) for start in starts}) == 1
    is_all = starts[-1] + width == len(header) and all(len(row) <= len(header) for row in sheet.rows)
    has_titles = any(sum(map(bool, row)) > 1 for row in sheet.rows[:top])  # Such as a day over each list.
    if has_titles or not (is_repeated and is_all and concepts_of(own) & (COURSES | {"class"})):
        return sheet
    cells = {
        (number, start): row[start : start + width]
        for start in starts
        for number, row in enumerate(sheet.rows[top + 1 :], top + 2)
        if any(row[start : start + width])
    }
    notes.append(Issue(_("its lists side by side were read one after the other."), sheet.file, sheet.sheet))
    rows = [own, *(trimmed(list(row)) for row in cells.values())]
    return Grid(
        sheet.file, sheet.sheet, rows, hidden=sheet.hidden, drawn_at=dict(enumerate(cells, 2)), is_reshaped=True
    )
