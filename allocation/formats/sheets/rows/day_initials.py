"""A column of initials in which one letter stands for two days, as when the rows go M, T, W, T, F."""

from allocation.formats.errors import quoted
from allocation.formats.sheets.columns.table import Column, Table
from allocation.formats.sheets.files.grid import Row
from allocation.formats.sheets.languages.discovery import LANGUAGES
from allocation.formats.sheets.languages.words import fold, plain
from allocation.formats.sheets.rows.report import Report
from solvers.text import gettext as _
from solvers.times import DAYS, day_name

_WEEKS = [
    "".join(plain(names)[0] for names in language.day_names) for language in LANGUAGES if len(language.day_names) == 7
]
_FEWEST_LETTERS = 3


def tell_initials_apart(table: Table, report: Report) -> None:
    letters = {fold(text) for column in table.all("days") for text in column.values}
    for column in table.all("days"):
        if len(letters) < _FEWEST_LETTERS or any(len(letter) != 1 for letter in letters):
            continue
        week = next((week for week in _WEEKS if letters <= set(week)), "")
        # A letter that two days in a row share, as the M of L M M J V, has a question of its own.
        twice = sorted(letter for letter in letters if week[:5].count(letter) == 2 and letter != "m")
        if twice and _ask(twice[0], week, report) == "by-order":
            _follow_the_week(table, column, week)


def _ask(letter: str, week: str, report: Report) -> str | None:
    facts = {"value": quoted(letter.upper())}
    facts |= {"first": day_name(week.index(letter)), "second": day_name(week.rindex(letter, 0, 5))}
    text = _("The days are single letters, and %(value)s could be %(first)s or %(second)s. Which is it?") % facts
    choices = {"first": _("Always %(first)s") % facts, "by-order": _("Either: the rows follow the order of the week")}
    return report.ask("initials", text, choices)


def _follow_the_week(table: Table, column: Column, week: str) -> None:
    """Each letter is the next day that has it. A row that repeats the one above is on another day."""
    table.restore_repeats()
    day, above = 0, None

    def cell(row: Row) -> str:
        nonlocal day, above
        if row[column.index] not in written:
            return row[column.index]
        first = day + (row == above)
        day, above = next(at % 7 for at in range(first, first + 7) if week[at % 7] == fold(row[column.index])), row
        return DAYS[day]

    written = set(column.values)
    table.rewrite(column, cell)
