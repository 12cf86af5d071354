"""Deleting something says first what uses it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from django.contrib.auth.models import User
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from allocation import models
from allocation.domain.calendar.days_off import closure_in_words
from allocation.domain.calendar.promised import promised_in
from allocation.domain.data.renaming import rules_naming
from allocation.domain.errors import Refused
from allocation.domain.locking import changing, note
from allocation.domain.names import some_of
from allocation.domain.restoring.points import Reason, can_come_back, keep_point
from solvers.policy.wording import sentence


@dataclass(frozen=True)
class Use:
    """A use that `blocks` must be removed by hand, since dropping it unseen would change the rules."""

    what: str
    users: list[str]
    blocks: bool

    def __str__(self) -> str:
        return f"{self.what}: {some_of(self.users, 20)}."


def uses_of(item: models.TermItem) -> list[Use]:
    uses = (Use(what, [str(user) for user in users], blocks) for what, users, blocks in _references(item))
    return [use for use in uses if use.users]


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
        item.delete()


def _classes(**meetings: object) -> QuerySet[models.CourseClass]:
    return models.CourseClass.objects.filter(
        **{f"meetings__{key}": value for key, value in meetings.items()}
    ).distinct()


def _pin(meeting: models.Meeting, room: models.Room | None, exception: str) -> str:
    return f"{meeting.course_class}, {meeting}: {room}" + (f" “{exception}”" if exception else "")


def _own_pins(**where: object) -> tuple[str, list[str], bool]:
    pins = models.OwnPin.objects.filter(**where).exclude(room=None).order_by("allocation", "meeting")
    named = [
        f"{_pin(pin.meeting, pin.room, pin.exception)} ({pin.allocation})"
        for pin in pins.select_related("allocation", "meeting__course_class", "room")
    ]
    return _("Pins in copies that will be lost"), named, False


def _references(item: models.TermItem) -> Iterator[tuple[str, Iterable[object], bool]]:
    rules = [f"“{sentence(rule)}”" for rule in rules_naming(item)]
    yield _("Rules that name it. They keep the name, which will choose nothing"), rules, False
    allocations = models.Allocation.objects.distinct()
    match item:
        case models.Building():
            yield _("Rooms in this building"), item.room_set.all(), True
            pairs = models.BuildingDistance.objects.filter(Q(first=item) | Q(second=item)).select_related(
                "first", "second"
            )
            yield _("Distances that go with it"), pairs, False
        case models.Resource():
            yield _("Classes that need it"), _classes(needs=item), True
            yield _("Rooms reserved for it"), item.reserved_rooms.all(), True
            yield _("Rooms that will no longer have it"), item.rooms.all(), False
        case models.Room():
            yield _("Classes pinned to it"), _classes(pinned_room=item), True
            yield _own_pins(room=item)
            yield _("Combined rooms that it is a part of"), item.part_of.all(), True
            yield (
                _("Allocations whose meetings in it will need another room"),
                allocations.filter(placements__room=item),
                False,
            )
            yield _("Bookings and moved meetings that will need another room"), promised_in(item.term, {item.pk}), False
            yield _("Closures that go with it"), map(closure_in_words, item.dated_closures.all()), False
            yield _("Classes that forbid it"), _classes(forbidden_rooms=item), False
            yield _("Profiles that avoid it"), models.Profile.objects.filter(preferences__room=item), False
        case models.Profile():
            yield _("Classes that will lose this profile"), item.classes.all(), False
        case models.Instructor():
            yield _("Classes that will lose this instructor"), item.classes.all(), False
        case models.CourseClass():
            yield _("The booking that it shares, which will have fewer students"), filter(None, [item.joined_to]), False
            yield _("Classes joined to it"), item.joined.all(), True
            pinned = item.meetings.exclude(pinned_room=None).select_related("pinned_room")
            yield _("Its pins"), [_pin(one, one.pinned_room, one.exception) for one in pinned], False
            yield _own_pins(meeting__course_class=item)
            yield _("Allocations that will lose it"), allocations.filter(placements__meeting__course_class=item), False
        case models.Allocation():
            yield _own_pins(allocation=item)
            yield (
                _("Published versions made from it, which stay as they are"),
                item.publications.defer("snapshot"),
                False,
            )
        case models.Job():
            yield _("Jobs that must be stopped first"), [item] if item.is_active else [], True
            yield _("Allocations made by it, which stay"), allocations.filter(job=item), False
