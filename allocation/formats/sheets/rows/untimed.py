"""Words in place of a class's times, such as "Placement" or a campus."""

from allocation.formats.errors import quoted, some
from allocation.formats.sheets.columns.table import Kind, Table
from allocation.formats.sheets.columns.value_tests import is_days
from allocation.formats.sheets.languages.words import NO_ROOM_NEEDED, fold
from allocation.formats.sheets.rows.report import Report
from allocation.formats.sheets.statuses import marks_as_cancelled
from allocation.formats.sheets.times.clocks import with_noon
from solvers.text import gettext as _

_SHORTEST = 3


def ask_about_words_for_times(table: Table, report: Report) -> None:
    """In the columns of days too, where they have the same words."""
    if table.kind != Kind.CLASSES:
        return
    timed = [one for one in table.all("schedule", "start", "end") if one.share(_has_digits) > 0]
    if not (words := list(dict.fromkeys(text for column in timed for text in column.values if _is_wordy(text)))):
        return
    text = _("%(place)s: some classes have words in place of their times: %(values)s. What do they mean?")
    choices = {"no_time": _("Those classes have no time, and need no room yet"), "errors": _("They are mistakes")}
    facts = {"place": table.issue("").place, "values": some(map(quoted, words), 10)}
    if report.ask("words_for_times", text % facts, choices) == "no_time":
        for column in table.all("schedule", "start", "end", "days"):
            table.respell(column, dict.fromkeys(words, "TBA"))


def _has_digits(text: str) -> bool:
    return any(map(str.isdigit, text))


def _is_wordy(text: str) -> bool:
    if _has_digits(text) or len(words := fold(text)) < _SHORTEST or text.startswith("#"):
        return False
    return not (words in NO_ROOM_NEEDED or _has_digits(with_noon(words)) or is_days(text) or marks_as_cancelled(text))
