"""Whether a row's class is held, cancelled or in need of no room."""

from functools import cache

from allocation.formats.errors import quoted
from allocation.formats.sheets.columns.table import Column, Table
from allocation.formats.sheets.files.grid import Row
from allocation.formats.sheets.languages.systems import OPEN, PEOPLESOFT_ACTIVE, PEOPLESOFT_CANCELLED
from allocation.formats.sheets.languages.words import fold, known
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.roomless import ask_about_roomless
from allocation.formats.sheets.statuses import Status, is_known, marks_as_cancelled, online_mark, read_status
from allocation.formats.sheets.values import flag, is_flag
from solvers.text import gettext as _

_EXAMS = known(lambda language: language.exams)
_MOST_ASKED = 12
_MAY_BE_MARKED = ("course", "section", "name", "instructors", "room", "building", "schedule", "days")
_MAY_CANCEL = ("x", "c")
"""In some systems, while in others C is a class that is full."""


def status_labels() -> dict[str, str]:
    return {Status.HELD: _("Needs a room"), Status.NO_ROOM: _("Needs no room"), Status.CANCELLED: _("Cancelled")}


def status_in(column: Column, text: str) -> Status | None:
    """None if the user should say."""
    if (of_ticked := read_status(column.header)) not in (Status.HELD, None) and is_flag(text):
        return of_ticked if flag(text) else Status.HELD
    if fold(text) == PEOPLESOFT_CANCELLED and PEOPLESOFT_ACTIVE in column.values:
        return Status.CANCELLED
    if fold(text) == "c" and OPEN in column.values:
        return Status.HELD
    return None if fold(text) in _MAY_CANCEL else read_status(text)


class RowStatuses:
    """Offices also write "cancelled" into a title, or in place of the room or the times."""

    def __init__(self, table: Table, context: Context) -> None:
        self.report, self.asked = context.report, 0
        self.columns, self.read = table.all("status"), cache(self._read)
        others = () if context.patch.is_ours else table.all(*_MAY_BE_MARKED)
        marked = {column: set(filter(marks_as_cancelled, column.values)) for column in others}
        self.kind = None if context.patch.is_ours else table.giving("class_kind")
        self.marked = [(column.index, texts) for column, texts in marked.items() if texts]
        kinds = [one for one in table.columns[:100] if others and (one is self.kind or one.concept == "type")]
        exams = {column: {text for text in column.values if fold(text) in _EXAMS} for column in kinds}
        self.has_numbered_kinds = any(column.number for column in kinds)
        self.exams = [
            (one, texts) for one, texts in exams.items() if texts and (one.number or texts != set(one.values))
        ]
        titles = (column for column in others if column.role in ("course", "section", "name"))
        marks = {column: {text: mark for text in column.values if (mark := online_mark(text))} for column in titles}
        self.roomless = ask_about_roomless(table, self.report) if others else {}
        self.online_marks = [(column, found) for column, found in marks.items() if found]

    def of(self, row: Row) -> Status:
        if not (self.columns or self.marked or self.roomless or self.kind):
            return Status.HELD
        found = {self.read(column, row[column.index]) for column in self.columns}
        if Status.CANCELLED in found or any(row[index] in texts for index, texts in self.marked):
            return Status.CANCELLED
        found |= {status for (column, text), status in self.roomless.items() if row[column.index] == text}
        if self.kind and self.kind not in self.columns:
            found.add(read_status(row[self.kind.index]) or Status.HELD)
        return Status.NO_ROOM if Status.NO_ROOM in found else Status.HELD

    def is_unwanted_exam(self, row: Row, meeting: int) -> bool:
        """Without its date, an exam would take a room in every week. "Type 2" is of the row's second `meeting`."""
        for column, texts in self.exams:
            if row[column.index] in texts and (not self.has_numbered_kinds or (column.number or 1) == meeting):
                text = _("Some rows are of the kind %(value)s. Should they be given rooms too?")
                choices = {"held": _("Yes, they need rooms"), "no_room": _("No, leave them out")}
                return self.report.ask("exams", text % {"value": quoted(row[column.index])}, choices) == "no_room"
        return False

    def is_online_by_title(self, row: Row) -> bool:
        """It is asked, since "Marketing: online" may be what the class is about."""
        for column, marks in self.online_marks:
            if mark := marks.get(row[column.index]):
                text = _("What does %(value)s in the column %(column)s say of a class?")
                text %= {"value": quoted(row[column.index]), "column": quoted(column.label)}
                choices = {key: label for key, label in status_labels().items() if key != Status.CANCELLED}
                return self.report.ask(f"status:{mark[:200]}", text, choices) == Status.NO_ROOM
        return False

    def keeps_listed_rooms(self, example: str) -> bool:
        text = _(
            "Some classes, such as %(class)s, are marked as online but are given one of the rooms. Do they need it?"
        )
        choices = {"no_room": _("No, they need no room"), "held": _("Yes, they meet there")}
        return self.report.ask("online_in_rooms", text % {"class": quoted(example)}, choices, "no_room") == "held"

    def _read(self, column: Column, text: str) -> Status:
        if (column, text) in self.roomless:
            return self.roomless[column, text]
        status, key = status_in(column, text), f"status:{text[:200]}"
        # A rare status in words that we do not know is as likely to cancel a class as not.
        is_rare = 0 < column.values[text] * 2 < column.values.total() and column.concept == "status"
        is_unknown = status == Status.HELD and is_rare and not (is_known(text) or is_flag(text) or fold(text) == "c")
        status = None if is_unknown else status
        if key in self.report.mapping.answers or (status is None and self.asked < _MOST_ASKED):
            self.asked += 1
            question = _("What does %(value)s in the column %(column)s say of a class?")
            facts = {"value": quoted(text), "column": quoted(column.label)}
            # A column with no usual value holds something else, such as kinds.
            has_usual = max(column.values.values(), default=0) * 2 > column.values.total()
            assumed = None if fold(text) in _MAY_CANCEL or (is_unknown and has_usual) else Status.HELD
            return Status(self.report.ask(key, question % facts, status_labels(), assumed) or Status.HELD)
        return status or Status.HELD
