"""From the files that a user gives to a term, with all that there is to tell about how they were read."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePath

from allocation.formats import limits
from allocation.formats.attributes import DESCRIBING
from allocation.formats.cells import write_csv
from allocation.formats.errors import BadInput, Issue, some
from allocation.formats.gathering import describe, gather_tables
from allocation.formats.identity.memory import RENAMED, Memory, file_names, former_names
from allocation.formats.identity.renames import Renames
from allocation.formats.instance import read_instance
from allocation.formats.merging import EMPTY_TERM, merge
from allocation.formats.options_sheet import is_options_sheet, read_options_sheet
from allocation.formats.patch import Patch, whole_term
from allocation.formats.records import TermRecord
from allocation.formats.rules_file import is_rules_file, read_rules
from allocation.formats.rules_sheet import read_rules_sheet
from allocation.formats.sheets.columns.class_roles import rooms_by_their_names
from allocation.formats.sheets.columns.describing import is_our_timetable
from allocation.formats.sheets.columns.mapping import Mapping
from allocation.formats.sheets.columns.table import Kind, Table
from allocation.formats.sheets.files.containers import check_size, is_instance
from allocation.formats.sheets.files.grid import Grid, Source
from allocation.formats.sheets.rows import small_tables
from allocation.formats.sheets.rows.asking_encoding import awaits_encoding
from allocation.formats.sheets.rows.buildings import read_positions
from allocation.formats.sheets.rows.classes import Classes
from allocation.formats.sheets.rows.closing import Closing
from allocation.formats.sheets.rows.context import Context
from allocation.formats.sheets.rows.crosslisting import join_cross_listed
from allocation.formats.sheets.rows.day_initials import tell_initials_apart
from allocation.formats.sheets.rows.day_masks import spell_out_masks
from allocation.formats.sheets.rows.dead_ends import ask_the_way
from allocation.formats.sheets.rows.distances import Distances
from allocation.formats.sheets.rows.filling_down import (
    courses_from_headings,
    days_from_headers,
    days_from_headings,
    fill_down,
)
from allocation.formats.sheets.rows.ledger import check_times_are_read
from allocation.formats.sheets.rows.machine_times import to_local_clocks
from allocation.formats.sheets.rows.meetings import MeetingBuilder
from allocation.formats.sheets.rows.odd_cells import ask_about_odd_cells
from allocation.formats.sheets.rows.origins import Origin
from allocation.formats.sheets.rows.periods import give_periods_times
from allocation.formats.sheets.rows.plausibility import check_for_times, check_reading, check_untimed
from allocation.formats.sheets.rows.report import Question, Report
from allocation.formats.sheets.rows.rival_columns import find_room_seats, offer_enrolments, settle_rivals
from allocation.formats.sheets.rows.rooms import read_parts, read_rooms, reserve_labs
from allocation.formats.sheets.rows.term_dates import TermDates
from allocation.formats.sheets.rows.terms_in_layout import choose_among_terms
from allocation.formats.sheets.rows.time_codes import give_codes_times
from allocation.formats.sheets.rows.unused_columns import ask_about_unused, check_class_codes
from allocation.formats.sheets.spellings import Codes
from allocation.formats.teaching.rewriting import Rewriter
from solvers.policy.rule import OfficeRule
from solvers.text import gettext as _
from solvers.text import ngettext
from solvers.times import week_ranges

__all__ = ["Mapping", "Reading", "Source", "by_reason", "read_files", "write_issues"]

Rules = tuple[OfficeRule, ...]


@dataclass
class Reading:
    """`patch` is what the files say. It may be used once `is_ready`: no error is left and no question is open.

    `origins` tells where each meeting was read, and `room_names` finds a room by any name that the files have for it.
    """

    patch: Patch = field(default_factory=Patch)
    tables: list[Table] = field(default_factory=list)
    errors: list[Issue] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    notes: list[Issue] = field(default_factory=list)
    left_out: list[Issue] = field(default_factory=list)
    lacking_enrolment: list[str] = field(default_factory=list)
    origins: list[Origin] = field(default_factory=list)
    room_names: Codes = field(default_factory=Codes)
    dated_closures: bool = False

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions if question.answer is None]

    @property
    def is_ready(self) -> bool:
        return not self.errors and not self.open_questions

    def record(self) -> TermRecord:
        """The files as a term of their own."""
        return merge(EMPTY_TERM, self.patch).record


def read_files(
    sources: Sequence[Source],
    mapping: Mapping | None = None,
    base: TermRecord = EMPTY_TERM,
    references: dict[str, str] | None = None,
    memory: Memory | None = None,
    dated_closures: bool = False,
) -> Reading:
    """Never raises for bad input.

    `base` is the term that the files will go into. They may name its rooms, and its classes by code or by `references`.
    Its `memory` tells what the files call those that have been renamed. A spreadsheet's closures become
    unavailable times, unless the caller can offer substitutes for `dated_closures`.
    """
    report = Report(mapping or Mapping())
    reading = Reading(errors=report.errors, notes=report.notes, left_out=report.left_out, dated_closures=dated_closures)
    sources = sorted(sources, key=lambda source: source.name)  # The order given must not matter.
    rewriter = Rewriter(report.errors)
    try:
        if len(sources) > limits.FILES:
            raise BadInput(Issue(limits.too_many("files")))
        instance, added_rules = _json_files([source for source in sources if is_instance(source)], report)
        reading.tables, apart = gather_tables(
            [source for source in sources if not is_instance(source)], report, instance or base
        )
        listed = [(grid, read_rules_sheet(grid)) for grid in apart if not is_options_sheet(grid)]
        options = [read_options_sheet(grid) for grid in apart if is_options_sheet(grid)]
        if instance and not reading.tables:
            reading.patch = _stated_by(instance)
        elif not report.errors and not awaits_encoding(report):
            _interpret(reading, report, instance or base, references or {}, {} if instance else memory or {}, rewriter)
            if instance:
                reading.patch = _stated_by(merge(instance, reading.patch).record)
            reading.patch.merged_names = report.mapping.merge
        _state_rules(reading, added_rules, listed)
        reading.patch.options = {key: value for stated in options for key, value in stated.items()}
    except BadInput as error:
        report.errors += error.issues
    rewriter.restore(reading.origins)
    ask_the_way(reading.tables, report)
    _settle_bad_rows(report)
    reading.questions = list(report.questions.values())
    reading.left_out.sort(key=lambda issue: (issue.file, issue.sheet, issue.row or 0))
    return reading


def _json_files(sources: list[Source], report: Report) -> tuple[TermRecord | None, list[Rules]]:
    """The instance, and the rules of each rules file."""
    instances, rules = [], []
    for source in sources:
        check_size(source)
        if is_rules_file(source.data):
            rules.append(read_rules(source.data, source.name, notes=report.notes))
        else:
            instances.append(source)
    return _instance(instances, report), rules


def _state_rules(reading: Reading, added: list[Rules], sheets: list[tuple[Grid, Rules]]) -> None:
    """In our workbook, the sheet holds all the term's rules. Anywhere else it adds, as a rules file does."""
    patch, workbooks = reading.patch, {table.grid.file for table in reading.tables if table.grid.is_ours}
    if whole := [rules for grid, rules in sheets if grid.file in workbooks]:
        patch.rules = _united([patch.rules or (), *whole])
    patch.added_rules = _united([*added, *(rules for grid, rules in sheets if grid.file not in workbooks)])


def _united(lists: list[Rules]) -> Rules:
    """A rule that two files share counts once."""
    united: list[OfficeRule] = []
    for rules in lists:
        seen = set(map(repr, united))
        united += [rule for rule in rules if repr(rule) not in seen]
    return tuple(united)


def _instance(sources: list[Source], report: Report) -> TermRecord | None:
    if len(sources) > 1:
        raise BadInput(Issue(_("only one instance file can be read at a time. Leave this one out."), sources[1].name))
    for source in sources:
        return read_instance(source.data, source.name, notes=report.notes)
    return None


def _stated_by(instance: TermRecord) -> Patch:
    """A file in which no class has a department is silent about them, and leaves the term's alone. So for the like."""
    patch = whole_term(instance)
    # A term's export always has its grid, and an office's own instance file has no use for one.
    patch.is_ours = instance.grid is not None
    for items in (patch.rooms.values(), patch.classes.values()):
        for name in (*DESCRIBING, "reference"):
            if not any(given.get(name) for given in items):
                for given in items:
                    given.pop(name, None)
    if not any(meeting.elsewhere for meeting in instance.problem.meetings):
        for stated in patch.meetings.values():
            stated.stated -= {"elsewhere"}
    return patch


def _context(tables: list[Table], report: Report, base: TermRecord, memory: Memory) -> tuple[Context, Renames]:
    """The term is shown to the readers under the names that these files have for it, which are also returned."""
    tables = [table for table in tables if table.kind != Kind.IGNORE]
    exact = {table.grid.is_ours for table in tables} == {True}
    timetables = [table for table in tables if is_our_timetable(table)]
    others = [table for table in tables if table.kind in (Kind.CLASSES, Kind.ENROLMENTS) and table not in timetables]
    # The six bare columns could be anyone's, if other tables give the rest.
    if others and base.problem.classes and any(table.one("enrolled") for table in timetables):
        message = _("this timetable only gives rooms to the term's classes. Import it on its own, after the others.")
        raise BadInput(timetables[0].issue(message))
    spelt = file_names(memory, base.problem)
    if is_ours := exact or bool(timetables and not others):
        context = Context(report, base, exact=exact, other_names=former_names(memory))
    else:
        context = Context(report, spelt.record(base), exact=False, other_names=spelt, renamed=memory.get(RENAMED))
    context.patch.is_ours = is_ours
    return context, Renames() if is_ours else spelt


def _interpret(
    reading: Reading, report: Report, base: TermRecord, references: dict[str, str], memory: Memory, rewriter: Rewriter
) -> None:
    def of_kind(*kinds: Kind) -> list[Table]:
        return [table for table in reading.tables if table.kind in kinds and table.rows]

    context, spelt = _context(reading.tables, report, base, memory)
    references = {reference: spelt.klass(code) for reference, code in references.items()}
    patch = reading.patch = context.patch
    for table in of_kind(Kind.SETTINGS):
        small_tables.read_settings(table, context)
    theirs = [table for table in of_kind(*Kind) if not (table.grid.is_ours or is_our_timetable(table))]
    settle_rivals([table for table in theirs if table.kind == Kind.ROOMS], report)
    rewriter.rewrite(of_kind(Kind.ROOMS))
    room_rows = {table: read_rooms(table, context) for table in of_kind(Kind.ROOMS)}
    for table in of_kind(Kind.CLASSES):
        days_from_headers(table)
        rooms_by_their_names(table, context.rooms)
    choose_among_terms(theirs, report)
    theirs = [table for table in theirs if table.rows]
    for table in theirs:
        courses_from_headings(table, report)
        days_from_headings(table)
        fill_down(table, report)
        spell_out_masks(table, report)
        tell_initials_apart(table, report)
        to_local_clocks(table, context)
        find_room_seats(table, context)
        check_class_codes(table, report)
        ask_about_unused(table, report)
    settle_rivals([table for table in theirs if table.kind != Kind.ROOMS], report)
    offer_enrolments(theirs, context)
    for table in reading.tables:
        describe(table, report, exact=context.exact)
    rewriter.rewrite(of_kind(Kind.CLASSES, Kind.ENROLMENTS, Kind.UNAVAILABLE))
    for table in theirs:
        give_periods_times(table, context)
        give_codes_times(table, context)
        ask_about_odd_cells(table, context)
    for rows in room_rows.values():
        read_parts(rows, context)
    for room in patch.rooms.values() if context.exact else ():
        room.setdefault("unavailable", ())
    closing = Closing(context, of_kind(Kind.UNAVAILABLE), of_kind(Kind.HOLIDAYS))
    classes = Classes(context, of_kind(Kind.CLASSES, Kind.ENROLMENTS), references)
    reading.lacking_enrolment = classes.lacking_enrolment
    timed = [draft for draft in classes.drafts.values() if "times" in draft.stated or context.exact]
    sessions = [entry.session for draft in timed for entry in draft.entries]
    calendar = TermDates(context, sessions, closing.sessions)
    closing.finish(calendar, sessions + closing.sessions, keeps_dates=reading.dated_closures)
    builder = MeetingBuilder(context, timed, calendar)
    patch.meetings = {draft.code: builder.build(draft) for draft in timed}
    builder.report_unknown_rooms()
    reading.origins, reading.room_names = builder.origins, context.rooms
    join_cross_listed(context, classes.drafts, classes.known)
    reserve_labs(room_rows, context, [code for rows in room_rows.values() for code, _cells in rows])
    for table in of_kind(Kind.PREFERENCES):
        small_tables.read_preferences(table, context)
    read_positions(of_kind(Kind.BUILDINGS), room_rows, context)
    beside_rooms = {table: rows for table, rows in room_rows.items() if table.one("distance_to")}
    if beside_rooms or of_kind(Kind.DISTANCES):
        distances = Distances(context)
        for table in (*beside_rooms, *of_kind(Kind.DISTANCES)):
            distances.read(table, beside_rooms.get(table))
        distances.finish()
    faulty = {(issue.file, issue.sheet) for issue in report.bad_rows}
    for name, kind in (("rooms", Kind.ROOMS), ("unavailable", Kind.UNAVAILABLE), ("penalties", Kind.PREFERENCES)):
        if any((table.grid.file, table.grid.sheet) in faulty for table in of_kind(kind)):
            patch.incomplete.add(name)
    check_for_times(of_kind(Kind.CLASSES, Kind.ENROLMENTS), context)
    check_reading(of_kind(Kind.CLASSES), context)
    check_untimed(timed, context)
    check_times_are_read(reading.tables, reading.origins, context)
    if not patch.name and not context.exact:
        named_by = (of_kind(Kind.CLASSES) or reading.tables)[:1]
        patch.name = "".join(filter(str.isprintable, "".join(PurePath(table.grid.file).stem for table in named_by)))[
            :200
        ]


def _settle_bad_rows(report: Report) -> None:
    if not (issues := list(dict.fromkeys(report.bad_rows))):
        return
    count = len({(issue.file, issue.sheet, issue.row) for issue in issues})
    text = ngettext(
        "%(count)s row cannot be read. What should be done?",
        "%(count)s rows cannot be read. What should be done?",
        count,
    )
    choices = {"stop": _("Import nothing until the file is mended"), "skip": _("Leave those rows out")}
    skip = report.ask("bad_rows", text % {"count": count}, choices, "stop") == "skip"
    (report.left_out if skip else report.errors).extend(issues)


@dataclass(frozen=True, slots=True)
class RowGroup:
    """The rows of one table that share a reason. `rows` lists the first few."""

    issue: Issue
    count: int
    rows: str


def by_reason(left_out: list[Issue]) -> list[RowGroup]:
    rows = defaultdict(set)
    for issue in left_out:
        rows[issue.message, issue.file, issue.sheet].add(issue.row or 0)
    return [RowGroup(Issue(*key), len(own), some(week_ranges(own).split(", "), 6)) for key, own in rows.items()]


def write_issues(issues: list[Issue]) -> bytes:
    rows = [(issue.file, issue.sheet, issue.row or issue.item, issue.column, issue.message) for issue in issues]
    return write_csv([(_("File"), _("Sheet"), _("Row"), _("Column"), _("Reason")), *rows])
