"""CSV, TSV and pasted rows."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from allocation.formats import limits
from allocation.formats.cells import unguard
from allocation.formats.errors import BadInput, Issue
from allocation.formats.sheets.files.aligned import aligned_rows
from allocation.formats.sheets.files.grid import Budget, Grid, Row, tidy, trimmed
from allocation.formats.sheets.languages.vocabulary import meaning
from solvers.text import gettext as _

_SEPARATORS = "\t;,|~"
_RARE_SEPARATORS = "^:#$!*@\xa6\xa7\xac\x1f"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_FIGURES = re.compile(r"\d{3}|\d:\d")
_SAMPLE_LENGTH = 300_000
_SAMPLE_ROWS = 80
_FEWEST_WITH_TILDES = 8
_MOST_LINES = 1_048_576


class _Tidied(dict[str, str]):
    """Cells repeat a great deal, so each different one is cleaned and stored once."""

    def __missing__(self, cell: str) -> str:
        self[cell] = text = tidy(unguard(cell))
        return text


def find_separator(text: str) -> tuple[str, int]:
    """With the length of the "sep=;" that declares it, if the text starts so."""
    declared = _DECLARED.match(text)
    if declared and declared[1] not in '" \0\r':
        return declared[1], declared.end()
    sample = text[:_SAMPLE_LENGTH]
    lines = list(islice(filter(str.strip, sample.splitlines()), _SAMPLE_ROWS))
    usual = max(_SEPARATORS, key=lambda candidate: _fitness(sample, candidate))
    if _splits_evenly(lines, usual):
        return usual, 0
    rare = (one for one in _RARE_SEPARATORS if _splits_evenly(lines, one) and lines[0].count(one) > 2)
    return next((one for one in rare if lines[0].count(one) == lines[-1].count(one)), usual), 0


def _splits_evenly(lines: list[str], separator: str) -> bool:
    counts = Counter(line.count(separator) for line in lines)
    if separator in _SEPARATORS:
        return counts[0] * 5 <= len(lines) or any(line.count(separator) > 3 for line in lines)
    return len(lines) > 1 and 0 not in counts and max(counts.values()) >= 0.8 * len(lines)


def read_delimited(text: str, file: str, budget: Budget) -> Grid:
    separator, declared = find_separator(text)
    if not declared and (aligned := aligned_rows(text, separator)):
        budget.spend(file, sum(map(len, aligned)), len(aligned))
        return Grid(file, "", aligned, is_reshaped=True)
    text = text[declared:]
    rows: list[Row] = []
    tidied = _Tidied()
    # The last line lets an unclosed quote show: it would swallow that line too.
    reader = csv.reader(io.StringIO(text + "\n\n", newline=""), delimiter=separator, skipinitialspace=True)
    cells: list[str] = []
    try:
        for cells in reader:
            rows.append(trimmed([tidied[cell] for cell in cells]))
            budget.spend(file, len(cells), bool(rows[-1]))
            if len(rows[-1]) > limits.COLUMNS or len(rows) > _MOST_LINES:
                raise BadInput(Issue(limits.too_many("rows" if len(rows) > _MOST_LINES else "columns"), file))
            if reader.line_num != len(rows) and any(_holds_rows(cell, separator, len(cells)) for cell in cells):
                raise BadInput(Issue(_unclosed_quote(), file, row=len(rows)))
    except csv.Error as error:
        message = _('a cell is longer than %(most)s characters, which is the limit. Look for an unclosed quote (").')
        raise BadInput(Issue(message % {"most": f"{csv.field_size_limit():,}"}, file, row=len(rows) + 1)) from error
    if cells:
        raise BadInput(Issue(_unclosed_quote(), file, row=len(rows)))
    return Grid(file, "", rows)


def _unclosed_quote() -> str:
    return _('a quote (") is opened and not closed, so the rows below it run together. Remove or close it.')


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    """Whether a quoted cell has swallowed whole rows, as it does between two stray quotes."""
    return (
        "\n" in cell
        and width > 2
        and cell.count(separator) == (width - 1) * cell.count("\n")
        and " " + separator not in cell
        and separator + " " not in cell
    )


def _fitness(sample: str, separator: str) -> tuple[int, int, int]:
    """The right separator uncovers column names and gives most rows one width."""
    reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        rows = [row for row in islice(reader, _SAMPLE_ROWS) if len(row) > 1]
    except csv.Error:
        rows = []
    if not rows:
        return 0, 0, 0
    worded = ((cell.strip() for cell in row[:60] if not _FIGURES.search(cell)) for row in rows)
    names = max(len({meaning(cell).concept for cell in row} - {""}) for row in worded)
    width, agreeing = Counter(map(len, rows)).most_common(1)[0]
    if separator == "~" and width < _FEWEST_WITH_TILDES:  # It also joins the ends of a range.
        return 0, 0, 0
    return (names if names > 2 else 0), agreeing, width
