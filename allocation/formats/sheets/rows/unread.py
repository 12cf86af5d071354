"""What can still be told of a class's row that is not imported, so that what it stands for is left alone."""

from allocation.formats.patch import Unread
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.report import Cells, Report
from allocation.formats.sheets.rows.timing import Group


def unread_row(
    context: Context, cells: Cells, groups: list[Group], code: str, reference: str, term: str = ""
) -> Unread:
    """Its times are read without a word to the user. If any of them is faulty, none is given."""
    asked = dict(context.report.questions)
    quiet = Cells(Report(context.report.mapping), cells.table, cells.number, cells.row)
    sessions = [session for group in groups for session in group.sessions(quiet)]
    context.report.questions = asked
    hours = frozenset(
        (day, session.start, session.end)
        for session in sessions
        for day in (range(7) if session.day is None else [session.day])
    )
    return Unread(code, reference, hours if quiet.sound else frozenset(), term)
