"""Days, times or weeks that cannot be read as they stand. The user types what they mean, once for all rows alike."""

from dataclasses import replace

from allocation.formats.sheets.rows.report import Question, Report
from solvers.text import gettext as _

_MOST_ASKED = 30


def ask_to_retype(report: Report, *, is_waiting: bool) -> None:
    """New ones come last, and not for those who leave out the rows with errors."""
    skips = report.mapping.answers.get("bad_rows") == "skip"
    left = 0 if is_waiting or skips else _MOST_ASKED
    wording = {
        "days": (_("%(place)s: which days does %(value)s mean?"), _('Write them as in "Mon Wed".')),
        "weeks": (_("%(place)s: which weeks does %(value)s mean?"), _('Write them as in "1-7, 9", or "all".')),
        "times": (
            _("%(place)s: when does a class with %(value)s meet?"),
            _('Write it as in "Mon Wed 09:00-10:15; Fri 14:00-16:00", or "TBA" if it has no time.'),
        ),
    }
    for cell, issue in report.retyped.items():
        answer = report.mapping.answers.get(cell.key, "").strip()
        if (answer or left) and cell.key not in report.questions:
            left -= not answer
            text, how = wording[cell.topic]
            text %= {"place": issue.place, "value": f'"{cell.key.partition(":")[2]}"'}
            question = Question(cell.key, text, {}, answer or None, not answer, how)
            if cell.fault and not skips:
                question = replace(question, answer=None, detail=f"{cell.fault[:1].upper()}{cell.fault[1:]} {how}")
            report.questions[cell.key] = question
