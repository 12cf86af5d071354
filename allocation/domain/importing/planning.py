"""What an import would do to a term. Nothing here writes."""

import hashlib
import json
import uuid
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from allocation.domain.data.extraction import extract
from allocation.domain.data.options import options_of
from allocation.domain.data.remembering import keys_of, recall
from allocation.domain.data.snapshot import Snapshot
from allocation.domain.importing import uploads
from allocation.domain.importing.completing import completed
from allocation.domain.importing.days_off import days_off_notes
from allocation.domain.importing.differences import Difference, differences
from allocation.domain.importing.losses import Loss, losses
from allocation.domain.importing.settling import Settler
from allocation.domain.importing.slots import with_fitted_slots
from allocation.domain.importing.widening import widening_notes
from allocation.domain.lru import Recent
from allocation.domain.timetables.allocations import draft_made_here
from allocation.domain.timetables.timetable import timetable_of
from allocation.formats import progress
from allocation.formats.campus.doubts import doubts_about
from allocation.formats.dating import too_long
from allocation.formats.errors import Issue
from allocation.formats.identity.matching import Matching, match
from allocation.formats.identity.memory import RENAMED, Keys, former_names, references_of
from allocation.formats.identity.renames import KINDS
from allocation.formats.limits import MEGABYTE, RULES, too_many
from allocation.formats.merging import Memory, Merged, comparable, merge
from allocation.formats.patch import Patch
from allocation.formats.reading import Mapping, Reading, Source, read_files
from allocation.formats.sheets.rows.duplicates import Duplicate, likely_duplicates
from allocation.formats.sheets.rows.report import Question, Report
from allocation.models import Allocation, Term, Upload
from solvers.clock_face import has_twelve_hours
from solvers.problem import NO_ROOM

ALLOCATIONS = "allocations"
"""The memory's entry for the offices' allocations: each one's key, by a digest of its rooms."""

# Each page of an import reads the same files.
_readings: Recent[Reading] = Recent(2)
_LARGEST_REMEMBERED = 8 * MEGABYTE
_large_readings: Recent[Reading] = Recent(0)


@dataclass
class Plan:
    """`merged` is the term as it would be, or None until `reading.is_ready`.

    `matching` then tells which of the rooms, classes and meetings in `before` the files speak of. `decisions` and
    `remarks` are those of the reading's questions and notes that concern what the term already has.
    """

    term: Term
    revision: uuid.UUID
    before: Snapshot
    sources: Sequence[Source]
    mapping: Mapping
    reading: Reading
    merged: Merged | None = None
    differences: list[Difference] = field(default_factory=list)
    new_allocation: str = ""
    matching: Matching = field(default_factory=Matching)
    losses: list[Loss] = field(default_factory=list)
    decisions: list[Question] = field(default_factory=list)
    remarks: list[Issue] = field(default_factory=list)

    @property
    def title(self) -> str:
        return ", ".join(source.name for source in self.sources)

    @property
    def changes_something(self) -> bool:
        return bool(self.differences or self.new_allocation)

    @property
    def keeps_edits(self) -> bool:
        """Whether the term goes on differing from the files, because what was edited here counts."""
        return any(one.answer == "keep" and "overwrite" in one.choices for one in self.decisions)

    @cached_property
    def fingerprint(self) -> str:
        """Equal for plans that do the same, so that what is confirmed is what was previewed."""
        digest = hashlib.sha256(f"{self.revision} {uploads.dump(self.mapping)}".encode())
        for source in self.sources:
            digest.update(hashlib.sha256(source.data).digest() + ascii(source.name).encode())
        return digest.hexdigest()

    @cached_property
    def duplicates(self) -> list[Duplicate]:
        """Those that this import can merge: the name to be replaced is in its files."""
        patch, found = self.reading.patch, []
        given = [*patch.rooms.values(), *patch.classes.values()]
        named = {name for own in given for key in ("profiles", "instructors", "resources") for name in own.get(key, ())}
        named |= {own.get("building") for own in given}
        named |= {name for stated in patch.meetings.values() for meeting in stated.meetings for name in meeting.needs}
        for pair in likely_duplicates((self.merged or merge(self.before.record, patch)).record.problem):
            if pair.name in named:
                found.append(pair)
            elif pair.keep in named:
                found.append(replace(pair, name=pair.keep, keep=pair.name))
        return found


def remember_large_readings() -> None:
    """The last one, in a process that will soon give its memory back."""
    global _large_readings
    _large_readings = Recent(1)


def plan_upload(upload: Upload) -> Plan:
    return plan_import(upload.term, uploads.sources_of(upload), uploads.load(upload.mapping))


def plan_import(term: Term, sources: Sequence[Source], mapping: Mapping | None = None) -> Plan:
    """Bad input is not raised: it is in the plan's `reading`, with the questions, notes and rows left out."""
    mapping = uploads.usual_mapping(term) if mapping is None else mapping
    # Read before the data: if the term changes in between, confirming finds this revision stale.
    revision = Term.objects.filter(pk=term.pk).values_list("revision", flat=True).first() or term.revision
    before = extract(term)
    before = replace(before, record=replace(before.record, options=options_of(term)))
    plan = Plan(term, revision, before, sources, mapping, Reading())
    keys = keys_of(term, before)
    memory = recall(term, before, keys)
    references = references_of(memory, before.problem)
    names = repr([memory.get(f"{kind} names") for kind in KINDS] + [former_names(memory), memory.get(RENAMED)])
    key = plan.fingerprint, get_language(), has_twelve_hours(), frozenset(references.items()), names
    readings = _readings if sum(len(source.data) for source in sources) <= _LARGEST_REMEMBERED else _large_readings
    if (reading := readings.get(key)) is None:
        _large_readings.clear()
        progress.report(_("Reading the files…"), 0.1)
        reading = readings.put(
            key, read_files(sources, mapping, before.record, references, memory, dated_closures=True)
        )
    plan.reading = replace(reading, questions=list(reading.questions))
    if plan.reading.is_ready:
        progress.report(_("Comparing the files with the term…"), 0.3)
        _merge(plan, memory, keys)
    return plan


def _merge(plan: Plan, memory: Memory, keys: Keys) -> None:
    base, reading, report = plan.before.record, plan.reading, Report(plan.mapping)
    plan.matching = match(base.problem, reading.patch, memory, keys, report.ask)
    merged = Settler(base, reading.patch, memory, plan.matching, report).merged()
    merged = completed(plan.term, plan.before, merged, report)
    merged = with_fitted_slots(base, reading, merged, report)
    report.notes += days_off_notes(merged, reading.patch)
    report.notes += widening_notes(base, merged)
    if reading.patch.positions:
        report.notes += map(Issue, doubts_about(merged.record.campus.positions, merged.record.calendar.time_zone))
    plan.decisions, plan.remarks = list(report.questions.values()), report.notes
    reading.questions += plan.decisions
    reading.notes, reading.left_out = report.notes + reading.notes, reading.left_out + report.left_out
    if len(merged.record.problem.rules) > RULES:
        reading.errors = [*reading.errors, Issue(too_many("rules"), plan.title)]
    if message := too_long(merged.record.problem, merged.record.calendar):
        reading.errors = [*reading.errors, Issue(message, plan.title)]
    if reading.is_ready:
        plan.merged, plan.differences = merged, differences(base, merged)
        plan.losses = losses(plan.term, plan.before, merged) if plan.differences else []
        digest = _allocation_digest(reading.patch, merged)
        earlier = Allocation.objects.filter(term=plan.term, pk=memory.get(ALLOCATIONS, {}).get(digest, 0))
        if merged.record.current is not None and not earlier.exists() and not _repeats_the_draft(plan, merged):
            plan.new_allocation = digest


def _repeats_the_draft(plan: Plan, merged: Merged) -> bool:
    """Whether each room in the office's files is the draft's, as it is once the rooms have been handed back."""
    if merged.placed or merged.record.current is None or (draft := draft_made_here(plan.term)) is None:
        return False
    problem, given = merged.record.problem, merged.record.current
    held, ours = merged.held_before(plan.before.record).rooms, timetable_of(draft).assignment
    return all(
        (origin := merged.origins[meeting]) is not None
        and ours[origin] != NO_ROOM
        and held[ours[origin]].id == problem.rooms[given[meeting]].id
        for meeting in problem.to_place
        if given[meeting] != NO_ROOM
    )


def _allocation_digest(patch: Patch, merged: Merged) -> str:
    """A timetable's allocation also depends on the rooms that the meetings outside it have."""
    if merged.placed:
        return hashlib.sha256(repr((merged.record.current, merged.origins)).encode()).hexdigest()
    placed = sorted(
        (code, comparable(meeting.time), room)
        for code, stated in patch.meetings.items()
        for meeting, room in zip(stated.meetings, stated.current, strict=True)
        if room
    )
    return hashlib.sha256(json.dumps(placed).encode()).hexdigest()
