"""Changing many classes or rooms at once. A preview is the change itself, rolled back, so the two cannot disagree."""

import copy
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext as _

from allocation.domain.data.extraction import extract
from allocation.domain.data.renaming import follow_name, holders, is_in_rules, naming_of, shared_fields
from allocation.domain.data.snapshot import Snapshot
from allocation.domain.errors import Refused
from allocation.domain.lists.edits import EVERY_MEETING, Column, Edit, MeetingsMeant, changeable
from allocation.domain.lists.effects import Effect, Standing, forecast, losses, meetings_named, standing_of
from allocation.domain.lists.seen import fingerprint_of, refuse_unseen
from allocation.domain.locking import changing, locked, note
from allocation.domain.names import natural, some_of
from allocation.domain.restoring.points import Reason, keep_point
from allocation.domain.searching import any_of
from allocation.models import CourseClass, DataChange, Meeting, Term
from allocation.models.terms import kind_of


@dataclass(frozen=True)
class Difference:
    """The classes or rooms in which a field goes from one value to another. All but `field` is in words."""

    field: str
    label: str
    old: str
    new: str
    names: list[str]


@dataclass(frozen=True)
class Outcome:
    """Of the rows that were `selected`, so many are `changed`. `restore_point` is set once it has been saved."""

    selected: int
    changed: int
    differences: list[Difference]
    effects: list[Effect]
    fingerprint: str
    restore_point: int | None = None


def preview_change(
    term: Term, rows: QuerySet[Any], edits: Sequence[Edit], only: MeetingsMeant = EVERY_MEETING
) -> Outcome:
    """Nothing is saved."""
    extract(term)  # Now it is remembered, and need not be read under the lock.
    with locked(term):
        # The change gives the term a revision that will never exist.
        outcome, before, after = _Plan(copy.copy(term), rows, edits, only).carry_out()
        transaction.set_rollback(True)
    return replace(outcome, effects=outcome.effects + forecast(term, before, after)) if outcome.differences else outcome


def change(
    term: Term, rows: QuerySet[Any], edits: Sequence[Edit], only: MeetingsMeant = EVERY_MEETING, *, by: User, seen: str
) -> Outcome:
    """`seen` is the fingerprint of the preview. What that showed must still be all that happens."""
    extract(term)
    with locked(term):
        plan, point = _Plan(term, rows, edits, only), None
        kind, names = kind_of(rows.model, len(plan.changed)), some_of(plan.names(plan.changed), 3)
        if plan.columns:
            point = keep_point(term, by, Reason.BULK_CHANGE, names, kind).pk
            note(term, by, DataChange.Action.EDITED, f"{names} — {'; '.join(map(str, plan.columns))}", kind)
        outcome, _before, _after = plan.carry_out()
        refuse_unseen(seen, outcome.fingerprint)
    return replace(outcome, restore_point=point)


class _Plan:
    """Make it under the lock. The meetings of a joined class are those that it shares."""

    def __init__(self, term: Term, rows: QuerySet[Any], edits: Sequence[Edit], only: MeetingsMeant) -> None:
        self.term, self.model = term, rows.model
        self.codes: dict[int, str] = dict(rows.filter(term=term).values_list("pk", "code"))
        self.lead_of: dict[int, int] = {}
        self.owner_of: dict[int, int] = {}
        if self.model is CourseClass:
            leads = CourseClass.objects.filter(pk__in=any_of(self.codes)).values_list("pk", "joined_to")
            self.lead_of = {key: lead or key for key, lead in leads}
            meetings = Meeting.objects.filter(course_class__in=any_of(self.lead_of.values()))
            self.owner_of = dict(only.among(meetings).values_list("pk", "course_class"))
        self.columns = [column for column in self._columns(edits) if column.changes]
        self.meetings = {key for column in self.columns if column.field.model is Meeting for key in column.changes}
        self.leads = {self.owner_of[meeting] for meeting in self.meetings}
        self.changed = {key for column in self.columns if column.field.model is self.model for key in column.changes}
        self.changed |= {key for key, lead in self.lead_of.items() if lead in self.leads}

    def _columns(self, edits: Sequence[Edit]) -> Iterator[Column]:
        fields = changeable(self.model)
        if unknown := [edit.field for edit in edits if edit.field not in fields]:
            raise ValidationError({name: _("There is no such field.") for name in unknown})
        if not edits:
            raise ValidationError(_("Choose at least one thing to change."))
        for name, field in fields.items():
            if own := [edit for edit in edits if edit.field == name]:
                yield Column(self.term, field, list(self.owner_of if field.model is Meeting else self.codes), own)

    def names(self, keys: Any) -> list[str]:
        return sorted((self.codes[key] for key in keys), key=natural)

    def carry_out(self) -> tuple[Outcome, Standing, Standing]:
        before = after = standing_of(self.term)
        effects = []
        if self.columns:
            with changing(self.term):
                for column in self.columns:
                    self._write(column)
                self._refuse_contradictions(before.snapshot)
            after = standing_of(self.term)
            effects = [*self._joined_along(), *self._newcomers(), *losses(before, after)]
        differences = [one for column in self.columns for one in self._differences(column, before.snapshot)]
        fingerprint = fingerprint_of(differences, effects)
        return Outcome(len(self.codes), len(self.changed), differences, effects, fingerprint), before, after

    def _write(self, column: Column) -> None:
        """When a department or the like, whole and alone, takes a name that is new, rules follow as after a rename."""
        field, rows = column.field.name, holders(self.term, self.model)
        pairs = set(column.changes.values())
        old, new = min(pairs) if field in shared_fields(self.model) and len(pairs) == 1 else ("", "")
        is_new_name = old and new and not rows.filter(**{field: new}).exists()
        column.write()
        if is_new_name and not rows.filter(**{field: old}).exists():
            naming = naming_of(self.model, field)
            if not is_in_rules(self.term, naming, new):
                follow_name(self.term, naming, old, new)

    def _refuse_contradictions(self, snapshot: Snapshot) -> None:
        pinned = Meeting.objects.filter(pk__in=any_of(self.meetings), pinned_room__isnull=False)
        faults = (
            (Q(forbidden_rooms=F("pinned_room")), _("These would be pinned to a room that they forbid: %(names)s.")),
            (~Q(elsewhere=""), _("These would be both pinned to a room and held elsewhere: %(names)s.")),
        )
        reasons = [
            message % {"names": some_of(meetings_named(snapshot.problem, map(snapshot.meeting_at.__getitem__, keys)))}
            for condition, message in faults
            if (keys := list(pinned.filter(condition).values_list("pk", flat=True)))
        ]
        if reasons:
            raise Refused(*reasons, _("Clear one of the two in the same change, or leave those classes out."))

    def _joined_along(self) -> Iterator[Effect]:
        sharing = CourseClass.objects.filter(Q(pk__in=any_of(self.leads)) | Q(joined_to__in=any_of(self.leads)))
        if codes := list(sharing.exclude(pk__in=any_of(self.codes)).values_list("code", flat=True)):
            what = _("Joined classes that are not selected, but share these meetings and change with them")
            yield Effect("joined", what, sorted(codes, key=natural))

    def _newcomers(self) -> Iterator[Effect]:
        if names := [name for column in self.columns for name in column.new_names]:
            yield Effect("instructors_added", _("Instructors who are new to this term"), names)

    def _differences(self, column: Column, snapshot: Snapshot) -> list[Difference]:
        alike = defaultdict(list)
        for key, values in column.changes.items():
            alike[values].append(key)
        found = []
        for (old, new), keys in alike.items():
            if column.field.model is Meeting:
                names = meetings_named(snapshot.problem, (snapshot.meeting_at[key] for key in keys))
            else:
                names = self.names(keys)
            found.append(Difference(column.field.name, column.label, column.in_words(old), column.in_words(new), names))
        return sorted(found, key=lambda one: (-len(one.names), natural(one.old)))
