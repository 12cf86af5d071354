"""Times such as 7:00-9:45 in a table with no am or pm, which may be in the evening."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from allocation.formats.errors import quoted
from allocation.formats.lazy_pattern import lazy_pattern
from allocation.formats.sheets.columns.table import Table
from allocation.formats.sheets.languages.patterns import HALF_OF_DAY, any_of
from allocation.formats.sheets.languages.words import AM_PM_LETTERS, fold, known, plain
from allocation.formats.sheets.rows.ambiguities import keeps_24_hours
from allocation.formats.sheets.rows.class_rows import Draft
from allocation.formats.sheets.rows.entries import Entry
from allocation.formats.sheets.rows.report import Report
from allocation.formats.sheets.times.clocks import NOON
from solvers.text import gettext as _
from solvers.times import DAYS, clock

_LATE = known(lambda language: language.late_in_the_day)
_HALF_OF_DAY = lazy_pattern(rf"(?<![a-z]){HALF_OF_DAY}\b|\d{any_of(AM_PM_LETTERS)}\b")
_CLOCK_ROLES = ("schedule", "days", "start", "end", "time_suffix", *DAYS)
_FIRST_SURE_MORNING = 8 * 60
_MOST_WORDS, _MOST_VALUES, _MOST_ASKED = 4, 200, 12


def settle_evenings(drafts: Iterable[Draft], report: Report) -> None:
    mornings: dict[Table, list[Entry]] = defaultdict(list)
    for entry in (entry for draft in drafts for entry in draft.entries if entry.session.end <= NOON):
        mornings[entry.cells.table].append(entry)
    for table, entries in mornings.items():
        by_slots = table.one("slots") or not report.questions.keys().isdisjoint(("shifts", "periods"))
        if by_slots or table.grid.drawn_at or keeps_24_hours(table):
            continue
        clocks, late = table.all(*_CLOCK_ROLES), _late_cells(table)
        for entry in entries:
            row, session = entry.cells.row, entry.session
            word = next((row[index] for index, texts in late.items() if row[index] in texts), "")
            # Where 2:00 is the afternoon, a long class at 7:00 is as likely to be in the evening.
            is_early = session.start < _FIRST_SURE_MORNING and session.end - session.start > 60
            is_doubtful = word or (is_early and "early_hours" in report.questions)
            if not is_doubtful or any(_HALF_OF_DAY.search(plain(row[column.index])) for column in clocks):
                continue
            if _ask(entry, word, report) == "evening":
                entry.session = replace(session, start=session.start + NOON, end=session.end + NOON)


def _late_cells(table: Table) -> dict[int, set[str]]:
    """By column. Not the titles, of which one may be "Night photography"."""

    def is_late(text: str) -> bool:
        return len(words := fold(text).split()) <= _MOST_WORDS and not _LATE.isdisjoint(words)

    columns = (one for one in table.columns[:100] if one.role not in ("name", "instructors"))
    found = {one.index: set(filter(is_late, one.values)) for one in columns if len(one.values) <= _MOST_VALUES}
    return {index: texts for index, texts in found.items() if texts}


def _ask(entry: Entry, word: str, report: Report) -> str | None:
    hours = f"{clock(entry.session.start)}-{clock(entry.session.end)}"
    key = "evening" if word else f"evening:{hours}"
    if key not in report.questions and sum(one.startswith("evening:") for one in report.questions) >= _MOST_ASKED:
        return None
    if word:
        text = _("%(place)s: the times %(hours)s say neither am nor pm, and the row says %(word)s. When are such rows?")
    else:
        text = _("%(place)s: the times %(hours)s say neither am nor pm. When are they?")
    facts = {"place": entry.cells.table.issue("", entry.cells.number).place, "hours": hours, "word": quoted(word)}
    return report.ask(key, text % facts, {"evening": _("In the evening"), "morning": _("In the morning")})
