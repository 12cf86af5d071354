"""What an import would do to a term. Nothing here writes."""

import hashlib
import json
import uuid
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from django.utils.translation import get_language, ngettext
from django.utils.translation import gettext as _

from allocation.domain.data.extraction import extract
from allocation.domain.data.snapshot import Snapshot
from allocation.domain.importing import uploads
from allocation.domain.importing.differences import Difference, differences
from allocation.domain.lru import Recent
from allocation.domain.names import some_of
from allocation.formats.errors import Issue
from allocation.formats.limits import MEGABYTE, RULES, too_many
from allocation.formats.merging import REFERENCES, Memory, Merged, comparable, merge, with_rules
from allocation.formats.patch import Patch, single_classes
from allocation.formats.reading import Mapping, Reading, Source, read_files
from allocation.formats.sheets.rows.duplicates import Duplicate, likely_duplicates
from allocation.formats.sheets.rows.report import Report
from allocation.models import Allocation, ImportMemory, Term, Upload
from solvers.policy.rule import OfficeRule
from solvers.policy.wording import sentence

ALLOCATIONS = "allocations"
"""The memory's entry for the offices' allocations: each one's key, by a digest of its rooms."""

# Each page of an import reads the same files.
_readings: Recent[Reading] = Recent(2)
_LARGEST_REMEMBERED = 8 * MEGABYTE


@dataclass
class Plan:
    """`merged` is the term as it would be, or None until `reading.is_ready`."""

    term: Term
    revision: uuid.UUID
    before: Snapshot
    sources: Sequence[Source]
    mapping: Mapping
    reading: Reading
    merged: Merged | None = None
    differences: list[Difference] = field(default_factory=list)
    new_allocation: str = ""

    @property
    def title(self) -> str:
        return ", ".join(source.name for source in self.sources)

    @property
    def changes_something(self) -> bool:
        return bool(self.differences or self.new_allocation)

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


def plan_upload(upload: Upload) -> Plan:
    return plan_import(upload.term, uploads.sources_of(upload), uploads.load(upload.mapping))


def plan_import(term: Term, sources: Sequence[Source], mapping: Mapping | None = None) -> Plan:
    """Bad input is not raised: it is in the plan's `reading`, with the questions, notes and rows left out."""
    mapping = uploads.usual_mapping(term) if mapping is None else mapping
    # Read before the data: if the term changes in between, confirming finds this revision stale.
    revision = Term.objects.filter(pk=term.pk).values_list("revision", flat=True).first() or term.revision
    before = extract(term)
    plan = Plan(term, revision, before, sources, mapping, Reading())
    memory = _memory(term)
    references = memory.get(REFERENCES, {})
    key = plan.fingerprint, get_language(), frozenset(references.items())
    reading = _readings.get(key) or read_files(sources, mapping, before.record, references)
    if sum(len(source.data) for source in sources) <= _LARGEST_REMEMBERED:
        _readings.put(key, reading)
    plan.reading = replace(reading, questions=list(reading.questions))
    if plan.reading.is_ready:
        _merge(plan, memory)
    return plan


def _memory(term: Term) -> Memory:
    said = ImportMemory.objects.filter(term=term).values_list("said", flat=True).first()
    return json.loads(zlib.decompress(said)) if said else {}


def _merge(plan: Plan, memory: Memory) -> None:
    base, patch, report = plan.before.record, plan.reading.patch, Report(plan.mapping)
    remove = _classes_to_remove(plan, memory, report)
    merged = merge(base, patch, memory, remove)
    if kept := merged.edits_kept:
        text = ngettext(
            "%(count)s room or class has been edited or deleted here since these values were imported (%(names)s). "
            "Which should count?",
            "%(count)s rooms or classes have been edited or deleted here since these values were imported (%(names)s). "
            "Which should count?",
            len(kept),
        )
        choices = {"keep": _("The edits made here"), "overwrite": _("The values in the files")}
        if report.ask("edits", text % {"count": len(kept), "names": some_of(kept)}, choices, "keep") == "overwrite":
            merged = replace(merge(base, patch, None, remove), memory=merged.memory)
    merged = _settle_rules(plan, merged, memory, report)
    plan.reading.questions += report.questions.values()
    if plan.reading.is_ready:
        plan.merged, plan.differences = merged, differences(base, merged)
        digest = _allocation_digest(patch)
        earlier = Allocation.objects.filter(term=plan.term, pk=memory.get(ALLOCATIONS, {}).get(digest, 0))
        plan.new_allocation = digest if merged.record.current is not None and not earlier.exists() else ""


def _settle_rules(plan: Plan, merged: Merged, memory: Memory, report: Report) -> Merged:
    laid = partial(with_rules, merged, plan.before.record, plan.reading.patch, memory)
    merged, keep_edits = laid(keep_edits=True), True
    if edited := merged.rule_edits_kept:
        text = ngettext(
            "%(count)s rule in these files has been edited or deleted here (%(rules)s). Which should count?",
            "%(count)s rules in these files have been edited or deleted here (%(rules)s). Which should count?",
            len(edited),
        )
        choices = {"keep": _("The edits made here"), "overwrite": _("The values in the files")}
        if report.ask("rule_edits", text % _some_rules(edited), choices, "keep") == "overwrite":
            keep_edits = False
            merged = laid(keep_edits=False)
    if absent := merged.absent_rules:
        text = ngettext(
            "%(count)s of the term's rules is not in these files (%(rules)s). What should be done?",
            "%(count)s of the term's rules are not in these files (%(rules)s). What should be done?",
            len(absent),
        )
        choices = {"keep": _("Keep those rules"), "remove": _("Remove those rules")}
        if report.ask("absent_rules", text % _some_rules(absent), choices, "keep") == "remove":
            merged = laid(keep_edits=keep_edits, remove_absent=True)
    if len(merged.record.problem.rules) > RULES:
        plan.reading.errors = [*plan.reading.errors, Issue(too_many("rules"), plan.title)]
    return merged


def _some_rules(rules: Sequence[OfficeRule]) -> dict[str, object]:
    shown = [sentence(rule) for rule in rules[:3]] + ["…"] * (len(rules) > 3)
    return {"count": len(rules), "rules": "; ".join(shown)}


def _classes_to_remove(plan: Plan, memory: Memory, report: Report) -> list[str]:
    """Classes that an earlier import brought and these files lack. They may just be another department's."""
    patch = plan.reading.patch
    absent = [
        code for code in single_classes(plan.before.problem) if f"class:{code}" in memory and code not in patch.classes
    ]
    if not absent or not patch.meetings:
        return []
    text = ngettext(
        "%(count)s class from an earlier import is not in these files (%(names)s). What should be done?",
        "%(count)s classes from earlier imports are not in these files (%(names)s). What should be done?",
        len(absent),
    )
    choices = {"keep": _("Keep them"), "remove": _("Remove them from the term and its allocations")}
    answer = report.ask("absent_classes", text % {"count": len(absent), "names": some_of(absent)}, choices, "keep")
    return absent if answer == "remove" else []


def _allocation_digest(patch: Patch) -> str:
    placed = sorted(
        (code, comparable(meeting.time), room)
        for code, stated in patch.meetings.items()
        for meeting, room in zip(stated.meetings, stated.current, strict=True)
        if room
    )
    return hashlib.sha256(json.dumps(placed).encode()).hexdigest()
