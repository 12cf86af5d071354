"""Deleting many rows at once. Those that are in use stay, and the preview names them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from allocation.domain.data.deletion import Use, in_use, uses_of_all
from allocation.domain.data.joining import hand_over_bookings
from allocation.domain.lists.seen import fingerprint_of, refuse_unseen
from allocation.domain.locking import changing, locked, note
from allocation.domain.names import natural, some_of
from allocation.domain.restoring.points import Reason, keep_point
from allocation.domain.searching import any_of
from allocation.domain.timetables.allocations import working_allocation
from allocation.models import BuildingDistance, CourseClass, DataChange, Room, RoomDistance, Term
from allocation.models.terms import kind_of


@dataclass(frozen=True)
class Deletion:
    """What goes, with its `losses`; and what is `kept`, for the `obstacles`. `restore_point` is set once it is done."""

    keys: list[int]
    deleted: list[str]
    losses: list[Use]
    kept: list[str]
    obstacles: list[Use]
    restore_point: int | None = None

    @property
    def fingerprint(self) -> str:
        return fingerprint_of(self.keys, self.deleted, self.losses)


def preview_deletion(term: Term, rows: QuerySet[Any]) -> Deletion:
    model, names = rows.model, _names(rows.filter(term=term))
    kept = in_use(model, names)
    keys = sorted(names.keys() - kept)
    return Deletion(
        keys,
        sorted((names[key] for key in keys), key=natural),
        [*uses_of_all(term, model, keys), *_turned_out(term, model, keys)] if keys else [],
        sorted((names[key] for key in kept), key=natural),
        [use for use in uses_of_all(term, model, kept, going=keys) if use.blocks] if kept else [],
    )


def delete_all(term: Term, rows: QuerySet[Any], *, by: User, seen: str) -> Deletion:
    """`seen` is the fingerprint of the preview."""
    with locked(term):
        deletion = preview_deletion(term, rows)
        refuse_unseen(seen, deletion.fingerprint)
        if not deletion.keys:
            return deletion
        kind = kind_of(rows.model, len(deletion.keys))
        point = keep_point(term, by, Reason.DELETION, some_of(deletion.deleted, 3), kind)
        with changing(term):
            note(term, by, DataChange.Action.DELETED, some_of(deletion.deleted), kind)
            if rows.model is CourseClass:
                hand_over_bookings(deletion.keys)
            rows.model.objects.filter(pk__in=any_of(deletion.keys)).delete()
    return replace(deletion, restore_point=point.pk)


def _turned_out(term: Term, model: type, keys: list[int]) -> Iterator[Use]:
    if model is Room and (allocation := working_allocation(term)):
        placed = allocation.placements.filter(room__in=any_of(keys))
        if codes := set(placed.values_list("meeting__course_class__code", flat=True)):
            what = _("Classes that will need another room in “%(allocation)s”") % {"allocation": allocation.name}
            yield Use(what, sorted(codes, key=natural), False)


def _names(rows: QuerySet[Any]) -> dict[int, str]:
    if rows.model in (RoomDistance, BuildingDistance):
        return {pair.pk: str(pair) for pair in rows.select_related("first", "second")}
    return dict(rows.values_list("pk", "code" if rows.model in (Room, CourseClass) else "name"))
