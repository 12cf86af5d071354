"""Asking which encoding a file is in, when its bytes do not tell."""

from allocation.formats.decoding import UnknownEncoding, is_utf8, marked_encoding
from allocation.formats.errors import BadInput, Issue, quoted
from allocation.formats.other_encodings import likely_encodings
from allocation.formats.sheets.files.containers import declared_encoding, is_binary, read_grids
from allocation.formats.sheets.files.grid import Budget, Grid, Source
from allocation.formats.sheets.rows.report import Report
from solvers.text import gettext as _

KEY = "encoding"


def read_or_ask(source: Source, budget: Budget, report: Report) -> list[Grid] | None:
    """None while the question is open. Once answered it is still shown, so that a wrong answer can be changed."""
    given = report.mapping.answers.get(KEY, "").strip()
    if given and not _tells_its_encoding(source):
        _ask(source, report, given)
    try:
        return read_grids(source, budget, report.notes, given)
    except UnknownEncoding as error:
        _ask(source, report, "")
        if KEY not in report.questions:
            raise BadInput(error.issues) from error
        return None


def awaits_encoding(report: Report) -> bool:
    return KEY in report.questions and report.questions[KEY].answer is None


def _tells_its_encoding(source: Source) -> bool:
    return bool(is_binary(source) or marked_encoding(source.data) or is_utf8(source.data) or declared_encoding(source))


def _ask(source: Source, report: Report, given: str) -> None:
    if choices := likely_encodings(source.data, given):
        text = _("%(file)s does not say which encoding it is in. In which of these do its words look right?")
        if given and KEY in report.questions:  # The question shows the words of another file.
            message = _("it was read in the encoding chosen for another file. Check its words in %(sample)s.")
            report.notes.append(Issue(message % {"sample": choices[given]}, source.name))
        report.ask(KEY, text % {"file": quoted(source.name)}, choices)
