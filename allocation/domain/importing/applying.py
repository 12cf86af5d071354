"""Carrying out a previewed import, in one transaction."""

from dataclasses import replace
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from allocation import models
from allocation.domain.calendar.clashes import refusing_double_bookings
from allocation.domain.data.remembering import keys_of, remember
from allocation.domain.data.saving import mark_zone_chosen, update_term
from allocation.domain.errors import Refused, Stale
from allocation.domain.importing import uploads
from allocation.domain.importing.keeping import keep_imported
from allocation.domain.importing.pins_in_copies import hand_on, pins_in_copies
from allocation.domain.importing.planning import ALLOCATIONS, Plan
from allocation.domain.locking import locked, note
from allocation.domain.restoring.points import Reason, keep_point
from allocation.domain.timetables.allocations import create_allocation, draft_made_here, keep_working_on
from allocation.formats import progress
from allocation.formats.identity.memory import with_keys
from allocation.formats.identity.renames import unused
from allocation.formats.reading import Mapping
from allocation.formats.sheets.columns.mapping import TableRule, rule_of
from allocation.formats.sheets.columns.table import Kind
from allocation.formats.sheets.columns.table_finding import rule_for

_MOST_RULES = 300
_UNUSED: dict[str, tuple[Any, dict[str, None]]] = {
    "profiles": (models.Profile, {"classes": None, "preferences": None}),
    "instructors": (models.Instructor, {"classes": None}),
    "resources": (models.Resource, {"rooms": None, "reserved_rooms": None, "meetings": None}),
    "buildings": (models.Building, {"room": None}),
}


def apply_import(plan: Plan, *, by: User | None) -> models.Allocation | None:
    """Returns the office's own allocation, when the files hold one that the term did not have."""
    term, merged = plan.term, plan.merged
    if merged is None:
        reading = plan.reading
        raise Refused(*map(str, reading.errors[:100]), *(question.text for question in reading.open_questions))
    with locked(term):
        term.refresh_from_db()
        if term.revision != plan.revision:
            raise Stale(_("The term has changed since this preview was made. Check it again."))
        progress.report(_("Keeping a restore point…"), 0.45)
        keep_point(term, by, Reason.IMPORT if plan.changes_something else Reason.IDLE_IMPORT, plan.title)
        after, allocation, memory = plan.before, None, dict(merged.memory)
        if plan.differences:
            in_copies = pins_in_copies(term, plan.before, merged)
            with refusing_double_bookings(term):
                after = update_term(
                    term,
                    plan.before,
                    merged.record,
                    merged.origins,
                    distances=merged.distances_changed,
                    renames=merged.renames,
                )
            hand_on(in_copies, after)
            _delete_merged_names(term, plan.mapping)
        progress.report(_("Finishing…"), 0.95)
        if plan.reading.patch.calendar.time_zone == merged.record.calendar.time_zone:
            mark_zone_chosen(term)
        if plan.changes_something:
            note(term, by, models.DataChange.Action.IMPORTED, plan.title)
        if plan.new_allocation and merged.record.current is not None:
            rooms = after.by_key(merged.record.current)
            title = _("Timetable (%(file)s)") if merged.placed else _("The office's allocation (%(file)s)")
            taken = set(term.allocation_set.values_list("name", flat=True))
            name = unused(title % {"file": _file_with_rooms(plan)}, taken)
            draft = draft_made_here(term)
            allocation = create_allocation(term, name, rooms, by=by, origin=models.Allocation.Origin.IMPORTED)
            # The office's files may lag behind the work done here. One of our own timetables is brought in to be used.
            if draft and not merged.placed:
                keep_working_on(draft)
            memory[ALLOCATIONS] = memory.get(ALLOCATIONS, {}) | {plan.new_allocation: allocation.pk}
        remember(term, with_keys(memory, keys_of(term, after), merged.places), uploads.dump(_lasting(plan)))
        keep_imported(term, plan.sources, plan.mapping, plan.reading)
    return allocation


def confirm_upload(upload: models.Upload, plan: Plan, *, seen: str, save_as: str = "") -> models.Allocation | None:
    """`seen` is the fingerprint of the plan that the user was shown."""
    if seen != plan.fingerprint:
        raise Stale(_("The term or the files have changed since this preview was made. Check it again."))
    with locked(upload.term):
        if not models.Upload.objects.filter(pk=upload.pk).delete()[0]:
            raise Stale(_("This import has already been finished or cancelled."))
        if save_as:
            uploads.save_mapping(upload.term, save_as, whole_mapping(plan))
        return apply_import(plan, by=upload.by)


def whole_mapping(plan: Plan) -> Mapping:
    """With a rule for every table, guessed or corrected."""
    return replace(plan.mapping, tables=[rule_of(table) for table in plan.reading.tables])


def _file_with_rooms(plan: Plan) -> str:
    tables = (table for table in plan.reading.tables if table.kind == Kind.CLASSES and table.one("room"))
    return next((table.grid.file for table in tables), plan.title)


def _lasting(plan: Plan) -> Mapping:
    """What the next import into this term starts from. A rule is kept only with column names to know its table by."""
    tables = plan.reading.tables
    corrected = [
        rule_of(table)
        for table in tables
        if not table.grid.is_ours and rule_for(table.grid, plan.mapping) != TableRule()
    ]
    names = {(table.grid.file, table.grid.sheet) for table in tables}
    others = [rule for rule in plan.mapping.tables if (rule.file, rule.sheet) not in names]
    lasting = plan.mapping.for_another_term()
    same_term = {key: answer for key, answer in plan.mapping.answers.items() if key in ("term", "year")}
    rules = [rule for rule in corrected + others if rule.header_row != 0][:_MOST_RULES]
    return replace(lasting, tables=rules, answers=lasting.answers | same_term)


def _delete_merged_names(term: models.Term, mapping: Mapping) -> None:
    for kind, names in mapping.merge.items():
        model, unused = _UNUSED[kind]
        model.objects.filter(term=term, name__in=list(names), **unused).delete()
