"""Making, copying, editing and deleting terms."""

from itertools import pairwise
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from allocation import models
from allocation.domain.data.extraction import extract
from allocation.domain.data.redating import Redating, follow_in_copy, redate, stored_calendar
from allocation.domain.data.remembering import pass_on
from allocation.domain.data.saving import link
from allocation.domain.jobs.lifecycle import end_job
from allocation.domain.locking import changing, locked, note
from allocation.domain.restoring.deleted_terms import purge_expired
from allocation.formats.records import SlotGrid
from allocation.formats.slot_fitting import fitted_grid, times_taught
from allocation.models import DataChange, Membership, Role, Term
from solvers.clock_face import time_shown
from solvers.times import MINUTES_PER_DAY

SETTINGS = ("name", "starts_on", "ends_on", "time_zone", "days", "slots", "twelve_hour_clock", "default_distance")


@transaction.atomic
def create_term(name: str, *, by: User | None, **settings: Any) -> Term:
    """A term with no data, administered by its maker. `settings` are among SETTINGS."""
    term = Term(name=name, time_zone_chosen="time_zone" in settings, **settings)
    _validate(term)
    term.save()
    if by:
        Membership.objects.create(term=term, user=by, role=Role.ADMINISTRATOR)
    note(term, by, DataChange.Action.ADDED, term)
    return term


def save_settings(term: Term, *, by: User, keep_week_numbers: bool = False, cut_dates: bool = False) -> None:
    """Every time keeps its dates, but with `keep_week_numbers` those given as weeks move with the first day.

    Meetings lose the dates that would be outside the term only with `cut_dates`.
    """
    _validate(term)
    with changing(term):
        stored = Term.objects.get(pk=term.pk)
        if (stored.starts_on, stored.ends_on) != (term.starts_on, term.ends_on):
            redate(term, Redating(stored.calendar, term.calendar, keep_week_numbers), by=by, cut_dates=cut_dates)
        term.time_zone_chosen |= stored.time_zone_chosen or stored.time_zone != term.time_zone
        term.save(update_fields=[*SETTINGS, "time_zone_chosen"])
        note(term, by, DataChange.Action.EDITED, term)


def grid_from_classes(term: Term) -> SlotGrid | None:
    return fitted_grid(times_taught(extract(term).problem), SlotGrid(tuple(term.days), ()))


def fit_slots(term: Term) -> None:
    """Give the term the days and slots that its classes use most, for `save_settings` to store."""
    if (grid := grid_from_classes(term)) is None:
        raise ValidationError(
            {"slots": _("The term has no meetings to take the slots from. Import its classes first.")}
        )
    term.days, term.slots = list(grid.days), [list(slot) for slot in grid.slots]


def delete_term(term: Term, *, by: User | None = None) -> None:
    """Hide the term and stop its jobs. See `restoring.deleted_terms` for what becomes of it."""
    active = (models.Job.State.QUEUED, models.Job.State.RUNNING)
    with locked(term):
        for job in term.job_set.filter(state__in=active):
            end_job(job, models.Job.State.STOPPED, only_if={"state__in": active})
        note(term, by, DataChange.Action.DELETED, term)
        Term.objects.filter(pk=term.pk).update(deleted_at=timezone.now(), deleted_by=by)
    purge_expired()


def _validate(term: Term) -> None:
    term.full_clean()
    term.days, term.slots = sorted(set(term.days)), sorted(list(slot) for slot in term.slots)
    for start, end in term.slots:
        if not 0 <= start < end <= MINUTES_PER_DAY:
            raise ValidationError(
                {"slots": _("The slot at %(start)s must end after it starts.") % {"start": time_shown(start)}}
            )
    for (first, end), (second, _end) in pairwise(term.slots):
        if second < end:
            times = {"first": time_shown(first), "second": time_shown(second)}
            raise ValidationError({"slots": _("The slots at %(first)s and %(second)s overlap.") % times})


_ROOM_DATA: tuple[tuple[Any, str], ...] = (
    (models.Building, "term"),
    (models.Resource, "term"),
    (models.Room, "term"),
    (models.Closure, "room__term"),
    (models.BuildingDistance, "term"),
    (models.RoomDistance, "term"),
    (models.PackedDistances, "term"),
    (models.Profile, "term"),
    (models.RoomPreference, "profile__term"),
    (models.WeightSet, "term"),
    (models.Rule, "term"),
)
_CLASS_DATA = (
    (models.Instructor, "term"),
    (models.CourseClass, "term"),
    (models.Meeting, "course_class__term"),
    (models.WaivedBreach, "term"),
)


def copy_term(source: Term, name: str, *, by: User, with_classes: bool, **settings: Any) -> Term:
    """A new term with the source's rooms, distances, profiles, rules and weight sets, but no allocation or member."""
    with locked(source):
        term = create_term(name, by=by, **settings)
        for kept in {"time_zone", "days", "slots", "twelve_hour_clock", "default_distance"} - settings.keys():
            setattr(term, kept, getattr(source, kept))
        term.time_zone_chosen |= source.time_zone_chosen
        term.report_targets = source.report_targets
        term.save()
        new_keys: dict[Any, dict[int, int]] = {Term: {source.pk: term.pk}}
        for model, path in _ROOM_DATA + (_CLASS_DATA if with_classes else ()):
            _copy_rows(model, {path: source}, new_keys)
        follow_in_copy(term, stored_calendar(source), term.calendar)
        pass_on(source, extract(source), term, extract(term))
    return term


def _copy_rows(model: Any, belonging: dict[str, Term], new_keys: dict[Any, dict[int, int]]) -> None:
    # In key order, so that pairs stored lowest key first stay that way.
    rows = list(model.objects.filter(**belonging).order_by("id"))
    old_keys = [row.pk for row in rows]
    references = [field for field in model._meta.concrete_fields if field.is_relation]
    own_kind = [
        (row, field.attname, key)
        for field in references
        if field.related_model is model
        for row in rows
        if (key := getattr(row, field.attname))
    ]
    for row in rows:
        row.pk = None
        for field in references:
            setattr(row, field.attname, new_keys.get(field.related_model, {}).get(getattr(row, field.attname)))
    keys = new_keys[model] = dict(zip(old_keys, (row.pk for row in model.objects.bulk_create(rows)), strict=True))
    for row, column, key in own_kind:
        model.objects.filter(pk=row.pk).update(**{column: keys[key]})
    for field in model._meta.many_to_many:
        relation, owner = getattr(model, field.name), field.m2m_field_name()
        pairs = relation.through.objects.filter(**{f"{owner}__{path}": term for path, term in belonging.items()})
        targets = new_keys[field.related_model]
        old_pairs = pairs.order_by("id").values_list(owner, field.m2m_reverse_field_name())
        link(relation, ((keys[first], targets[second]) for first, second in old_pairs))
