"""Deleting something says first what uses it."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from django.contrib.auth.models import User
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from allocation import models
from allocation.domain.calendar.days_off import closure_in_words
from allocation.domain.calendar.promised import promised_in
from allocation.domain.data.joining import hand_over_bookings, heirs_of
from allocation.domain.data.renaming import rules_naming_only
from allocation.domain.errors import Refused
from allocation.domain.locking import changing, note
from allocation.domain.names import natural, some_of
from allocation.domain.restoring.points import Reason, can_come_back, keep_point
from allocation.domain.searching import any_of
from solvers.policy.wording import sentence


@dataclass(frozen=True)
class Use:
    """A use that `blocks` must be removed by hand, since dropping it unseen would change the rules."""

    what: str
    users: list[str]
    blocks: bool
    way_out: str = ""

    def __str__(self) -> str:
        return f"{self.what}: {some_of(self.users, 20)}."


# The rows that keep another from being deleted: their model, and the way from them to it.
_BLOCKING: dict[type, tuple[tuple[Any, str], ...]] = {
    models.Building: ((models.Room, "building"),),
    models.Resource: ((models.CourseClass, "meetings__needs"), (models.Room, "reserved_for")),
    models.Room: ((models.CourseClass, "meetings__pinned_room"), (models.Room, "parts")),
}


def uses_of(item: models.TermItem) -> list[Use]:
    return uses_of_all(item.term, type(item), [item.pk])


def uses_of_all(term: models.Term, model: type, keys: Collection[int], going: Collection[int] = ()) -> list[Use]:
    """The rows with these keys are not in one another's way, and nor are those that are `going` too."""
    uses = [
        Use(_as_obstacle(way, len(keys)), list(rows.values_list("code", flat=True).distinct()), True, _way_out(way))
        for way, rows in _blockers(model, keys, {*keys, *going})
    ]
    uses += (Use(what, list(map(str, users)), blocks) for what, users, blocks in _references(term, model, keys))
    return [use for use in uses if use.users]


def in_use(model: type, keys: Collection[int]) -> set[int]:
    """Those that cannot be deleted, even with the others. One that must stay can hold back more."""
    free = set(keys)
    while held := {
        key for way, rows in _blockers(model, free, free) for key in rows.values_list(way, flat=True) if key in free
    }:
        free -= held
    return set(keys) - free


def _blockers(model: type, keys: Collection[int], going: Collection[int]) -> Iterator[tuple[str, QuerySet[Any]]]:
    for user, way in _BLOCKING.get(model, ()):
        rows = user.objects.filter(**{f"{way}__in": any_of(keys)})
        yield way, rows.exclude(pk__in=any_of(going)) if user is model else rows


def _as_obstacle(way: str, count: int) -> str:
    return {
        "building": ngettext("Rooms in this building", "Rooms in these buildings", count),
        "meetings__needs": ngettext("Classes that need it", "Classes that need them", count),
        "reserved_for": ngettext("Rooms reserved for it", "Rooms reserved for them", count),
        "meetings__pinned_room": ngettext("Classes pinned to it", "Classes pinned to them", count),
        "parts": ngettext("Combined rooms that it is a part of", "Combined rooms that they are parts of", count),
    }[way]


def _way_out(way: str) -> str:
    return {
        "building": _("First give these rooms another building, or delete them."),
        "meetings__needs": _("First take the need away from these classes."),
        "reserved_for": _("First clear “Reserved for” in these rooms."),
        "meetings__pinned_room": _("First clear the pins of these classes."),
        "parts": _("First change or delete these combined rooms."),
    }[way]


def delete(item: models.TermItem, *, by: User) -> None:
    with changing(item.term):
        if blocking := [str(use) for use in uses_of(item) if use.blocks]:
            raise Refused(_("%(name)s is in use.") % {"name": item}, *blocking)
        if can_come_back(item):
            keep_point(item.term, by, Reason.DELETION, item)
        note(item.term, by, models.DataChange.Action.DELETED, item)
        if isinstance(item, models.Allocation):
            # What was made from it still lacks whatever it lacked of its own source.
            made_from_it = models.Allocation.objects.filter(source=item)
            made_from_it.update(source=item.source_id, source_change=item.source_change)
        if isinstance(item, models.CourseClass):
            hand_over_bookings([item.pk])
        item.delete()


def _codes(model: Any, **where: object) -> QuerySet[Any]:
    return model.objects.filter(**where).values_list("code", flat=True).distinct()


def _pin(meeting: models.Meeting, room: models.Room | None, exception: str) -> str:
    return f"{meeting.course_class}, {meeting}: {room}" + (f" “{exception}”" if exception else "")


def _own_pins(**where: object) -> tuple[str, list[str], bool]:
    pins = models.OwnPin.objects.filter(**where).exclude(room=None).order_by("allocation", "meeting")
    named = [
        f"{_pin(pin.meeting, pin.room, pin.exception)} ({pin.allocation})"
        for pin in pins.select_related("allocation", "meeting__course_class", "room")
    ]
    return _("Pins in copies that will be lost"), named, False


_Reference = tuple[str, Iterable[object], bool]


def _references(term: models.Term, model: type, keys: Collection[int]) -> Iterator[_Reference]:
    these, count = any_of(keys), len(keys)
    what = ngettext(
        "Rules that name it. They keep the name, which will choose nothing",
        "Rules that name them. They keep the names, which will choose nothing",
        count,
    )
    yield what, [f"“{sentence(rule)}”" for rule in rules_naming_only(term, model, keys)], False
    match model:
        case models.Building:
            pairs = models.BuildingDistance.objects.filter(Q(first__in=these) | Q(second__in=these))
            what = ngettext("Distances that go with it", "Distances that go with them", count)
            yield what, pairs.select_related("first", "second"), False
        case models.Resource:
            what = ngettext("Rooms that will no longer have it", "Rooms that will no longer have them", count)
            yield what, _codes(models.Room, resources__in=these), False
        case models.Room:
            yield from _of_rooms(term, keys)
        case models.Profile:
            what = ngettext("Classes that will lose this profile", "Classes that will lose these profiles", count)
            yield what, _codes(models.CourseClass, profiles__in=these), False
        case models.Instructor:
            what = ngettext("Classes that will lose this instructor", "Classes that will lose these instructors", count)
            yield what, _codes(models.CourseClass, instructors__in=these), False
        case models.CourseClass:
            yield from _of_classes(keys)
        case models.Allocation:
            yield _own_pins(allocation__in=these)
            versions = models.Publication.objects.filter(allocation__in=these).defer("snapshot")
            yield _("Published versions made from it, which stay as they are"), versions, False
        case models.Job:
            jobs = models.Job.objects.filter(pk__in=these)
            yield _("Jobs that must be stopped first"), [job for job in jobs if job.is_active], True
            yield _("Allocations made by it, which stay"), models.Allocation.objects.filter(job__in=these), False


def _of_rooms(term: models.Term, keys: Collection[int]) -> Iterator[_Reference]:
    these, count = any_of(keys), len(keys)
    yield _own_pins(room__in=these)
    what = ngettext(
        "Allocations whose meetings in it will need another room",
        "Allocations whose meetings in them will need another room",
        count,
    )
    yield what, models.Allocation.objects.filter(placements__room__in=these).distinct(), False
    yield _("Bookings and moved meetings that will need another room"), promised_in(term, set(keys)), False
    closures = models.DatedClosure.objects.filter(room__in=these).select_related("room")
    named = [closure_in_words(one) if count == 1 else f"{one.room}: {closure_in_words(one)}" for one in closures]
    yield ngettext("Closures that go with it", "Closures that go with them", count), named, False
    what = ngettext("Classes that forbid it", "Classes that forbid them", count)
    yield what, _codes(models.CourseClass, meetings__forbidden_rooms__in=these), False
    what = ngettext("Profiles that avoid it", "Profiles that avoid them", count)
    yield what, models.Profile.objects.filter(preferences__room__in=these).distinct(), False


def _of_classes(keys: Collection[int]) -> Iterator[_Reference]:
    these, count = any_of(keys), len(keys)
    leads = models.CourseClass.objects.filter(pk__in=these).values_list("pk", "joined_to")
    shared = any_of({lead or key for key, lead in leads})
    staying = _codes(models.CourseClass).filter(Q(pk__in=shared) | Q(joined_to__in=shared)).exclude(pk__in=these)
    yield _("Joined classes that keep the meetings and their rooms, with fewer students"), staying, False
    these = any_of(set(keys).difference(heirs_of(keys)))
    pinned = models.Meeting.objects.filter(course_class__in=these).exclude(pinned_room=None)
    pins = [_pin(one, one.pinned_room, one.exception) for one in pinned.select_related("course_class", "pinned_room")]
    yield ngettext("Its pins", "Their pins", count), sorted(pins, key=natural), False
    yield _own_pins(meeting__course_class__in=these)
    what = ngettext("Allocations that will lose it", "Allocations that will lose them", count)
    yield what, models.Allocation.objects.filter(placements__meeting__course_class__in=these).distinct(), False
