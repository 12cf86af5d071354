"""Days, times or weeks that cannot be read as they stand. The user types what they mean, once for all rows alike."""

from dataclasses import replace

from allocation.formats.errors import Unreadable, quoted
from allocation.formats.sheets import values
from allocation.formats.sheets.columns.table import TIME_ROLES, Table
from allocation.formats.sheets.rows.report import Question, Report, Retyped
from allocation.formats.sheets.rows.sessions import Session
from allocation.formats.sheets.times.gleaning import ranges_in
from allocation.formats.sheets.times.schedule import Habits, read_schedule
from solvers.text import gettext as _
from solvers.times import DAYS, clock, week_ranges

_MOST_ASKED = 30


def ask_to_retype(report: Report, *, is_waiting: bool) -> None:
    """New ones come last, and not for those who leave out the rows with errors."""
    skips = report.mapping.answers.get("bad_rows") == "skip"
    left = 0 if is_waiting or skips else _MOST_ASKED
    wording = {
        "days": (_("%(place)s: which days does %(value)s mean?"), _('Write them as in "Mon Wed".')),
        "weeks": (_("%(place)s: which weeks does %(value)s mean?"), _('Write them as in "1-7, 9", or "all".')),
        "also": (
            _("%(place)s: what further meetings does %(value)s give its class?"),
            _('Write them as in "Fri 14:00-16:00", or "none".'),
        ),
        "times": (
            _("%(place)s: when does a class with %(value)s meet?"),
            _('Write it as in "Mon Wed 09:00-10:15; Fri 14:00-16:00", or "TBA" if it has no time.'),
        ),
    }
    for cell, issue in report.retyped.items():
        answer = report.mapping.answers.get(cell.key, "").strip()
        if (answer or left or cell.topic == "also") and cell.key not in report.questions:
            left -= bool(left and not answer)
            text, how = wording[cell.topic]
            text %= {"place": issue.place, "value": f'"{cell.key.partition(":")[2]}"'}
            question = Question(cell.key, text, {}, answer or None, not answer, how)
            if cell.fault and (cell.topic == "also" or not skips):
                question = replace(question, answer=None, detail=f"{cell.fault[:1].upper()}{cell.fault[1:]} {how}")
            report.questions[cell.key] = question


def as_typed(topic: str, answer: str) -> str:
    """In words that mean the same in every table."""
    if topic == "weeks":
        return "" if (weeks := values.weeks(answer)) is None else week_ranges(weeks)
    parts = read_schedule(answer, Habits())
    if not all(part.days and bool(part.time) == (topic != "days") for part in parts):
        raise Unreadable(_("cannot read %(value)s.") % {"value": quoted(answer)})
    return "; ".join(
        " ".join([*(DAYS[day] for day in part.days), "-".join(map(clock, part.time or ())), part.dates]).strip()
        for part in parts
    )


def further_sessions(table: Table, report: Report) -> dict[tuple[int, str], list[Session]]:
    """The meetings that the user has found in remarks, by the column's index and the cell."""
    answers = report.mapping.answers
    found: dict[tuple[int, str], list[Session]] = {}
    for column in table.columns if any(key.startswith("also:") for key in answers) else ():
        for text in (text for text in column.values if column.role not in TIME_ROLES and ranges_in(text)):
            cell, place = Retyped("also", text), table.issue("", None, column)
            if answer := answers.get(cell.key, "").strip():
                try:
                    parts = read_schedule(as_typed("also", answer), Habits())
                except Unreadable as error:
                    cell, parts = replace(cell, fault=str(error)), []
                report.retyped.setdefault(cell, place)
                found[column.index, text] = [
                    Session(day, *part.time, part.dates) for part in parts if part.time for day in part.days
                ]
    return found
