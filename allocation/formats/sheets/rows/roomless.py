"""A word that no class with a room has, as a university's own code for an online class."""

from allocation.formats.errors import quoted, some
from allocation.formats.sheets.columns.table import IGNORE, Column, Kind, Table
from allocation.formats.sheets.columns.value_tests import is_class_kind
from allocation.formats.sheets.files.grid import Row
from allocation.formats.sheets.languages.vocabulary import describes
from allocation.formats.sheets.languages.words import fold, is_blank, known
from allocation.formats.sheets.rows.report import Report
from allocation.formats.sheets.statuses import Status, is_in_a_room, read_status
from solvers.text import gettext as _
from solvers.times import DAYS

_OF_MODES = known(lambda language: language.mode_headers)
_MOST_VALUES, _MOST_ASKED = 12, 3
_MOSTLY = 0.7


def ask_about_roomless(table: Table, report: Report) -> dict[tuple[Column, str], Status]:
    """What the user says of each such value, with its column."""
    room, clocks = table.one("room"), table.all("schedule", "start", *DAYS)
    columns = list(filter(_could_be_modes, table.all(IGNORE, "status", "class_kind")[:60]))
    if table.kind != Kind.CLASSES or not (room and columns):
        return {}

    def is_held(row: Row) -> bool:
        timed = any(sign.isdigit() for column in clocks for sign in row[column.index])
        return timed and all(read_status(row[column.index]) in (Status.HELD, None) for column in columns)

    timed = list(filter(is_held, table.rows))
    placed = [row for row in timed if not is_blank(row[room.index])]
    for column in columns if len(placed) >= _MOSTLY * len(timed) else ():
        never = {row[column.index] for row in timed} - {row[column.index] for row in placed}
        odd = sorted(text for text in never if _is_unknown(text) and f"status:{text}" not in report.mapping.answers)
        if 0 < len(odd) <= _MOST_ASKED:
            text = _("Classes with %(values)s in the column %(column)s have times, but never a room. Do they need one?")
            text %= {"values": some(map(quoted, odd)), "column": quoted(column.label)}
            choices = {"held": _("Yes, they need rooms"), "no_room": _("No, they need no room")}
            status = Status(report.ask("roomless", text, choices) or Status.HELD)
            return {(column, value): status for value in odd}
    return {}


def _could_be_modes(column: Column) -> bool:
    is_named = column.role == "status" or describes(column.header, "class_kind")
    is_named = is_named or not _OF_MODES.isdisjoint(fold(column.header).split())
    # Remarks in any language: a few rows have them, and those say the same.
    is_remarks = (
        column.role == IGNORE and column.concept in ("", "other") and column.values.total() * 2 < len(column.rows)
    )
    if is_remarks and not column.in_doubt and 0 < len(column.values) <= _MOST_VALUES:
        return column.mostly(lambda text: len(text) > 1 and not any(map(str.isdigit, text)))
    return is_named and not column.in_doubt and 1 < len(column.values) <= _MOST_VALUES


def _is_unknown(text: str) -> bool:
    return not (is_blank(text) or is_class_kind(text) or is_in_a_room(text))
