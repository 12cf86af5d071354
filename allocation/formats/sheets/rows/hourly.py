"""Tables with a row for each period, in which a longer lesson is several rows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from allocation.formats.sheets.columns.table import Table
from allocation.formats.sheets.rows.class_rows import Draft
from allocation.formats.sheets.rows.entries import Entry
from allocation.formats.sheets.rows.report import Report
from solvers.text import gettext as _

_LONGEST_PERIOD, _LONGEST_BREAK = 60, 15


def join_periods(drafts: Iterable[Draft], report: Report) -> None:
    """Each row of a lesson gets the whole lesson's times, so that they fold into one meeting."""
    by_table: dict[Table, list[list[Entry]]] = defaultdict(list)
    drafts = [draft for draft in drafts if draft.entries]
    sessions = (entry.session for draft in drafts for entry in draft.entries)
    is_numbered = "periods" in report.questions
    if not is_numbered and any(session.end - session.start > _LONGEST_PERIOD for session in sessions):
        return
    if any(
        len(entry.in_row) > 1 and entry.in_row[0].session.day != entry.session.day
        for one in drafts
        for entry in one.entries
    ):
        return  # Rows with days such as MWF are sections.
    for draft in drafts:
        for lesson in _lessons(draft.entries):
            by_table[lesson[0].cells.table].append(lesson)
    for table, lessons in by_table.items():
        longer = [lesson for lesson in lessons if lesson[0].session.start != lesson[-1].session.start]
        if len(longer) < 2 or _ask(table, report, most=is_numbered or 4 * len(longer) >= len(lessons)) != "join":
            continue
        for lesson in longer:
            start, end = lesson[0].session.start, lesson[-1].session.end
            for entry in lesson:
                entry.session = replace(entry.session, start=start, end=end)


def _lessons(entries: list[Entry]) -> Iterator[list[Entry]]:
    alike = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: entry.session.start):
        when = entry.session.day, entry.session.dates, entry.session.weeks
        alike[entry.cells.table, when, entry.room, entry.pin, entry.needs, entry.kind].append(entry)
    for own in alike.values():
        lesson = own[:1]
        for entry in own[1:]:
            if entry.session.start - lesson[-1].session.end > _LONGEST_BREAK:
                yield lesson
                lesson = []
            lesson.append(entry)
        yield lesson


def _ask(table: Table, report: Report, *, most: bool) -> str | None:
    text = _(
        "%(place)s: some classes have rows for periods that follow one another in one room. Is each run one lesson?"
    )
    choices = {"join": _("Yes, one meeting that keeps its room"), "apart": _("No, each row is a meeting")}
    return report.ask("periods_in_a_row", text % {"place": table.issue("").place}, choices, "join" if most else "apart")
