"""All that a reading has to tell its user: errors, questions, notes and rows left out."""

import zlib
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TypeVar

from allocation.formats.errors import Issue, Unreadable, quoted
from allocation.formats.sheets.columns.mapping import Mapping
from allocation.formats.sheets.columns.table import Column, Table
from allocation.formats.sheets.files.grid import Row
from solvers.text import gettext as _

T = TypeVar("T")
Default = TypeVar("Default")
_LONGEST_KEY = 150
ON_A_GUESS = ("periods", "slots", "time_codes", "monday", "duration", "two_sets_of_days", "bare_numbers")
"""Questions that have no right answer if the columns of times were guessed wrongly, and so can be answered MISREAD."""
MISREAD = "misread"


@dataclass(frozen=True, slots=True)
class Question:
    """`answer` is the user's, or else the one assumed, or None when the import must wait for one.

    `choices` gives a label for each answer; without them the answer is typed.
    """

    key: str
    text: str
    choices: dict[str, str]
    answer: str | None
    assumed: bool
    detail: str = ""

    @property
    def answer_label(self) -> str:
        return self.choices.get(self.answer or "", self.answer or "")


@dataclass(frozen=True, slots=True)
class Retyped:
    """`topic` is days, times, weeks, or also for a remark. `fault` says why its answer cannot be read either."""

    topic: str
    written: str
    fault: str = ""

    @property
    def key(self) -> str:
        text = " ".join(self.written.replace("=", " ").split())
        if len(text) > _LONGEST_KEY:
            text = f"{text[:_LONGEST_KEY]} {zlib.crc32(text.encode(errors='replace')):x}"
        return f"{self.topic}:{''.join(filter(str.isprintable, text))}"


@dataclass
class Report:
    """`errors` stop the import. `bad_rows` do too, unless the user chooses to leave them out.

    `lacking` has the topics of what was not found in each table, and `retyped` the first place of each cell that
    cannot be read as it stands. Both become questions at the end.
    """

    mapping: Mapping
    errors: list[Issue] = field(default_factory=list)
    bad_rows: list[Issue] = field(default_factory=list)
    notes: list[Issue] = field(default_factory=list)
    left_out: list[Issue] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    lacking: dict[Table, set[str]] = field(default_factory=lambda: defaultdict(set))
    retyped: dict[Retyped, Issue] = field(default_factory=dict)

    def ask(self, key: str, text: str, choices: dict[str, str], default: str | None = None) -> str | None:
        is_on_a_guess = key.partition(":")[0] in ON_A_GUESS
        if key not in self.questions:
            given = self.mapping.answers.get(key, "").strip() or None
            if is_on_a_guess and choices:
                choices = choices | {MISREAD: _("The column holds something else")}
            if given is not None and choices:
                spelled = {choice.casefold(): choice for choice in choices} | {choice: choice for choice in choices}
                if (chosen := spelled.get(given) or spelled.get(given.casefold())) is None:
                    text = _("%(answer)s is not one of the choices.") % {"answer": quoted(given)} + " " + text
                given, default = chosen, None
            self.questions[key] = Question(key, text, choices, given or default, assumed=given is None)
        answer = self.questions[key].answer
        return None if is_on_a_guess and answer == MISREAD else answer

    def offer(self, key: str, text: str, choices: dict[str, str], detail: str = "") -> str | None:
        """A way to read cells that are otherwise errors. Whoever leaves out the rows with errors needs none."""
        is_new, skips = key not in self.questions, self.mapping.answers.get("bad_rows") == "skip"
        answer = self.ask(key, text, choices | {"errors": _("They are mistakes")}, "errors" if skips else None)
        if is_new:
            self.questions[key] = replace(self.questions[key], detail=detail)
        return answer

    def ask_for(
        self, key: str, text: str, read: Callable[[str], T], default: str | None = None, detail: str = ""
    ) -> T | None:
        """A typed answer. One that cannot be read leaves the question open, and says why."""
        answer = self.ask(key, text, {}, default)
        if key.partition(":")[0] in ON_A_GUESS:
            detail = f"{detail} " + _('If the column holds something else, write "%(word)s".') % {"word": MISREAD}
        self.questions[key] = replace(self.questions[key], detail=detail.strip())
        try:
            return None if answer is None else read(answer)
        except Unreadable as error:
            cause = str(error)
            self.questions[key] = Question(
                key, text, {}, None, True, f"{cause[:1].upper()}{cause[1:]} {detail}".strip()
            )
            return None


class Cells:
    """One row's cells. Every faulty one is reported, so that a single attempt lists all that needs mending."""

    __slots__ = ("number", "report", "row", "sound", "table")

    def __init__(self, report: Report, table: Table, number: int, row: Row) -> None:
        self.report, self.table, self.number, self.row, self.sound = report, table, number, row, True

    def get(self, column: Column | None, read: Callable[[str], T], default: Default) -> T | Default:
        if column is None:
            return default
        try:
            return read(self.row[column.index])
        except Unreadable as error:
            self.fail(str(error), column)
            return default

    def fail(self, message: str, column: Column | None = None) -> None:
        self.sound = False
        self.report.bad_rows.append(self.table.issue(message, self.number, column))

    def leave_out(self, reason: str, column: Column | None = None) -> None:
        self.report.left_out.append(self.table.issue(reason, self.number, column))

    def note(self, message: str, column: Column | None = None) -> None:
        self.report.notes.append(self.table.issue(message, self.number, column))
