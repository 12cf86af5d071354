"""From the files that a term was read from, and an allocation, to those files with the rooms filled in."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from allocation.formats.errors import BadInput, Issue, some
from allocation.formats.identity.memory import Keys, Memory
from allocation.formats.patch import bookings
from allocation.formats.reading import Reading, Source
from allocation.formats.records import TermRecord
from allocation.formats.rules_file import is_rules_file
from allocation.formats.sheets.columns.table import Kind
from allocation.formats.sheets.files.containers import is_delimited, is_instance, is_xlsx, read_grids
from allocation.formats.sheets.files.grid import Budget
from allocation.formats.sheets.rows.entries import Entry
from allocation.formats.workbook import write_workbook
from allocation.formats.write_back.belonging import belonging
from allocation.formats.write_back.checking import misreadings
from allocation.formats.write_back.choosing import Choices, Chooser, meetings_lacking, moved_entries, rooms_taken_out
from allocation.formats.write_back.edits import CannotWrite, Edits, Sheets, plain_workbook
from allocation.formats.write_back.files import Files as Files
from allocation.formats.write_back.filling import TableFiller
from allocation.formats.write_back.text_file import edit_text
from solvers.problem import Assignment, Problem
from solvers.text import gettext as _
from solvers.text import ngettext


@dataclass(frozen=True)
class Earlier:
    """An allocation to compare with, and the term as it was then. `memory` has the codes of that time."""

    problem: Problem
    assignment: Assignment
    memory: Memory = field(default_factory=dict)
    keys: Keys = field(default_factory=Keys)


@dataclass(frozen=True)
class _Selection:
    moved: set[Entry]
    kept: set[Entry]


@dataclass
class Written:
    """`notes` say what was done, and `warnings` what is left for someone to do. `misread` rows do not read back.

    `rows` counts those of meetings that the files now hold, and `changed` those that were altered. `moved` counts
    those whose room is not the earlier allocation's, if one was given.
    """

    files: list[Source] = field(default_factory=list)
    rows: int = 0
    changed: int = 0
    notes: list[Issue] = field(default_factory=list)
    warnings: list[Issue] = field(default_factory=list)
    misread: list[Issue] = field(default_factory=list)
    moved: int = 0


def files_of_classes(reading: Reading) -> list[str]:
    """The names of those that give meetings their times."""
    return sorted({origin.entry.cells.table.grid.file for origin in reading.origins})


def names_written(files: Files, reading: Reading) -> list[str]:
    """Every name that `write_back` might give a file."""
    names = files_of_classes(reading)
    return [*names, *map(_as_xlsx, names or [source.name for source in _instances(files)])]


def write_back(
    files: Files, reading: Reading, record: TermRecord, assignment: Assignment, since: Earlier | None = None
) -> Written:
    """`reading` is that of `files`. With `since`, the result keeps just the classes that have a row in another room."""
    if not reading.origins:
        return _from_instance(files, record, assignment)
    for table in reading.tables:
        if table.grid.is_reshaped and table.kind == Kind.CLASSES:
            message = _("rooms can be written only into a list with a row for each time. Export the timetable instead.")
            raise BadInput(table.issue(message))
        if table.grid.drawn_at and table.kind == Kind.CLASSES:
            message = _("rooms cannot be written into a timetable drawn as a grid. Export the timetable instead.")
            raise BadInput(table.issue(message))
    problem = record.problem
    found = belonging(problem, reading.patch, files.memory, files.keys)
    choices = Chooser(reading, problem, assignment, found).run()
    only = _select(reading, choices, since) if since else None
    written = Written(warnings=choices.warnings + rooms_taken_out(choices, only.kept if only else None))
    written.warnings += meetings_lacking(problem, assignment, choices, found.matching)
    whole = {source.name: source for source in files.sources}
    for name in files_of_classes(reading):
        whole[name] = _write_file(whole[name], files, reading, choices, written, only)
    answers = {question.key: question.answer for question in reading.questions if question.answer}
    if answers.get("room_column") == "pins":
        message = _(
            "The column of rooms held pins, and now holds every room. If you import the result, "
            "answer that its rooms are the current allocation."
        )
        written.notes.append(Issue(message))
    if "bad_rows" in answers:
        written.warnings.append(Issue(_("Rows that cannot be read keep the rooms that they had, which may be taken.")))
    clashes = {"shared_rooms": "apart", "shared_meetings": "apart"}  # The allocation may have some.
    gaps = {"roomless": "held", "two_rooms": "each"}  # And may leave a kind of class unplaced.
    answers = clashes | gaps | files.mapping.answers | answers | {"room_column": "current"}
    # A file that comes back as xlsx has a new name, under which its tables' rules must still find it.
    rules = [replace(rule, file=whole[rule.file].name) if rule.file in whole else rule for rule in files.mapping.tables]
    mapping = replace(files.mapping, answers=answers, tables=rules)
    again = replace(files, sources=list(whole.values()), mapping=mapping).read()
    if not again.is_ready:
        refusal = Issue(_("The rooms cannot be written into this file: the result would not import."))
        raise BadInput([refusal, *again.errors, *(Issue(question.text) for question in again.open_questions)])
    written.misread = misreadings(reading, again, choices)
    return written


def _select(reading: Reading, now: Choices, since: Earlier) -> _Selection:
    """Classes come whole, with those that the files join to them: an import takes away what a class's rows lack."""
    found = belonging(since.problem, reading.patch, since.memory, since.keys)
    moved = moved_entries(reading, Chooser(reading, since.problem, since.assignment, found).run(), now)
    codes = {origin.code for origin in reading.origins if origin.entry in moved}
    joins = {code: {"joined_to": given.get("joined_to")} for code, given in reading.patch.classes.items()}
    codes.update(*(own for own in bookings(joins).values() if not codes.isdisjoint(own)))
    return _Selection(moved, {origin.entry for origin in reading.origins if origin.code in codes})


def _write_file(
    source: Source, files: Files, reading: Reading, choices: Choices, written: Written, only: _Selection | None
) -> Source:
    """Adds the file to `written`, and returns it with all its rows."""
    timed = {origin.entry.cells.table for origin in reading.origins}
    tables = [table for table in reading.tables if table in timed and table.grid.file == source.name]
    fillers = [TableFiller(table, reading, choices, may_split=not _is_workbook(source)) for table in tables]
    sheets: Sheets = defaultdict(Edits)
    for filler in fillers:
        filler.fill(sheets[filler.table.grid.sheet])
    encoding = files.mapping.answers.get("encoding", "")
    notes: list[Issue] = []
    result = whole = _edited(source, sheets, encoding, notes)
    dropped = {filler: set() if only is None else filler.rows_without(only.kept) for filler in fillers}
    if only is not None:
        for filler, numbers in dropped.items():
            sheets[filler.table.grid.sheet].rows |= {number: [] for number in numbers}
            written.moved += len(filler.rows_with(only.moved))
        notes = []
        result = _shortened(source, sheets, encoding, notes)
    for filler, numbers in dropped.items():
        written.rows += len(filler.rows.keys() - numbers)
        written.changed += len(filler.changed - numbers)
        written.notes += filler.notes(numbers)
    written.files.append(result)
    written.notes += notes
    return whole


def _edited(source: Source, sheets: Sheets, encoding: str, notes: list[Issue]) -> Source:
    from allocation.formats.write_back.workbook_file import edit_workbook  # openpyxl is slow to load.

    try:
        if not _is_workbook(source):
            return Source(source.name, edit_text(source.data, sheets[""], encoding))
        if not is_xlsx(source):
            raise CannotWrite(_("this kind of file cannot be edited"))
        data, formulas, unmerged = edit_workbook(source.data, read_grids(source, Budget(), []), sheets)
    except CannotWrite as error:
        message = _("%(cause)s, so it comes back as a plain xlsx workbook.") % {"cause": error}
        notes.append(Issue(message, source.name))
        return Source(_as_xlsx(source.name), plain_workbook(read_grids(source, Budget(), [], encoding), sheets))
    if formulas:
        message = ngettext("%(count)s formula gave way to a room.", "%(count)s formulas gave way to rooms.", formulas)
        notes.append(Issue(message % {"count": formulas}, source.name))
    if unmerged:
        message = _("merged cells whose rows now differ were unmerged: %(cells)s.")
        notes.append(Issue(message % {"cells": some(unmerged, 12)}, source.name))
    return Source(source.name, data)


def _shortened(source: Source, sheets: Sheets, encoding: str, notes: list[Issue]) -> Source:
    if not _is_workbook(source):
        return _edited(source, sheets, encoding, notes)
    message = _("with rows taken out, formulas would go wrong. This copy has only the text of the sheets of classes.")
    notes.append(Issue(message, source.name))
    grids = [grid for grid in read_grids(source, Budget(), [], encoding) if grid.sheet in sheets]
    return Source(_as_xlsx(source.name), plain_workbook(grids, sheets))


def _from_instance(files: Files, record: TermRecord, assignment: Assignment) -> Written:
    if not (instances := _instances(files)):
        names = ", ".join(source.name for source in files.sources)
        raise BadInput(Issue(_("no classes with times were found. Give the file of classes."), names))
    name, count = instances[0].name, len(assignment)
    note = Issue(_("an instance file comes back as a term workbook."), name)
    return Written([Source(_as_xlsx(name), write_workbook(replace(record, current=assignment)))], count, count, [note])


def _instances(files: Files) -> list[Source]:
    return [source for source in files.sources if is_instance(source) and not is_rules_file(source.data)]


def _is_workbook(source: Source) -> bool:
    return not is_delimited(source)


def _as_xlsx(name: str) -> str:
    return name.removesuffix(PurePath(name).suffix) + ".xlsx"
