"""Adding and editing a term's rooms, classes and the rest. Errors are ValidationErrors, by field."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from allocation import models
from allocation.domain.data.campus import checked_position, forget_pairs
from allocation.domain.data.redating import placed_meeting, stored_calendar
from allocation.domain.data.renaming import following_renames
from allocation.domain.locking import changing, locked, note
from allocation.domain.names import some_of
from allocation.domain.restoring.points import Reason, keep_point
from allocation.models import DataChange
from allocation.models.terms import NamedItem
from allocation.models.times import time_fields
from solvers.times import WeeklyTime


@dataclass(frozen=True)
class MeetingDraft:
    """Resources and rooms by key. With `key`, it replaces that meeting, which keeps its place in allocations.

    With `elsewhere` None, that stays as it is, unless the meeting is now pinned.
    Errors call it by its `number`, or else by its place in the list.
    """

    time: WeeklyTime
    key: int | None = None
    needs: Collection[int] = ()
    pinned_room: int | None = None
    forbidden_rooms: Collection[int] = ()
    elsewhere: str | None = None
    number: int | None = None


@contextmanager
def _saving(item: models.TermItem, by: User, name_field: str | None) -> Iterator[None]:
    action = DataChange.Action.EDITED if item.pk else DataChange.Action.ADDED
    with changing(item.term):
        item.clean_fields()
        if name_field:
            _refuse_taken_name(item, name_field)
        with following_renames(item):
            item.save()
        yield
        note(item.term, by, action, item)


def _refuse_taken_name(item: models.TermItem, field: str) -> None:
    name, peers = getattr(item, field), type(item)._default_manager.filter(term=item.term)
    # Spreadsheets do not tell names apart by letter case, so neither may we.
    if named(peers.exclude(pk=item.pk), name, field) and not peers.filter(pk=item.pk, **{field: name}).exists():
        raise ValidationError({field: _("“%(name)s” is already in this term. Choose another.") % {"name": name}})


def named(rows: QuerySet[Any], name: str, field: str = "name") -> Any:
    """The row with this name, or else one that has it in another letter case, or None."""
    if exact := rows.filter(**{field: name}).first():
        return exact
    return rows.filter(
        pk__in=[key for key, other in rows.values_list("pk", field) if other.casefold() == name.casefold()]
    ).first()


def save_named(item: NamedItem, *, by: User) -> None:
    """For a building, resource, instructor or weight set."""
    with _saving(item, by, "name"):
        pass


def save_building(building: models.Building, *, by: User) -> None:
    building.position = checked_position(building.latitude, building.longitude)
    save_named(building, by=by)


def save_profile(profile: models.Profile, penalties: Sequence[tuple[int, float]], *, by: User) -> None:
    """`penalties` pairs each room's key with its penalty."""
    if len(dict(penalties)) < len(penalties):
        raise ValidationError({"preferences": _("A room is listed twice. Give each room one penalty.")})
    with _saving(profile, by, "name"):
        profile.preferences.all().delete()
        models.RoomPreference.objects.bulk_create(
            models.RoomPreference(profile=profile, room_id=room, penalty=penalty)
            for room, penalty in penalties
            if penalty
        )


def save_room(
    room: models.Room,
    *,
    by: User,
    resources: Collection[int],
    reserved_for: Collection[int],
    parts: Collection[int],
    unavailable: Sequence[WeeklyTime],
) -> None:
    with changing(room.term):
        _check_parts(room, set(parts))
        with _saving(room, by, "code"):
            room.resources.set(resources)
            room.reserved_for.set(reserved_for)
            room.parts.set(parts)
            room.closures.all().delete()
            calendar = stored_calendar(room.term)
            times = map(calendar.placed, unavailable)
            models.Closure.objects.bulk_create(models.Closure(room=room, **time_fields(time)) for time in times)


def _check_parts(room: models.Room, parts: set[int]) -> None:
    if not parts:
        return
    if room.pk in parts:
        raise ValidationError({"parts": _("A room cannot be a part of itself.")})
    if room.pk and (whole := room.part_of.first()):
        raise ValidationError(
            {"parts": _("This room is a part of %(room)s, so it cannot have parts.") % {"room": whole}}
        )
    if combined := list(
        models.Room.objects.filter(pk__in=parts, parts__isnull=False).values_list("code", flat=True).distinct()
    ):
        message = _("Already combined: %(rooms)s. Choose the single rooms instead.") % {"rooms": some_of(combined)}
        raise ValidationError({"parts": message})


def save_class(
    klass: models.CourseClass,
    *,
    by: User,
    profiles: Collection[int],
    instructors: Sequence[str],
    meetings: Sequence[MeetingDraft] | None,
) -> None:
    """Instructors are by name, and new names are added. With `meetings` None, they stay as they are."""
    with _keeping_dropped_meetings(klass, meetings, by), _saving(klass, by, "code"):
        klass.profiles.set(profiles)
        known = models.Instructor.objects.filter(term=klass.term)
        klass.instructors.set(named(known, name) or known.create(term=klass.term, name=name) for name in instructors)
        if meetings is not None:
            meetings = _placed(klass, meetings)
            if klass.joined_to and [draft.time for draft in meetings] != [one.time for one in klass.meetings.all()]:
                message = _("This class takes its times from %(lead)s. Edit that one, or separate them first.")
                raise ValidationError({"meetings": message % {"lead": klass.joined_to}})
            replace_meetings(klass, meetings)


def _placed(klass: models.CourseClass, drafts: Sequence[MeetingDraft]) -> list[MeetingDraft]:
    if not any(draft.time.dates for draft in drafts):
        return list(drafts)
    calendar, found = stored_calendar(klass.term), []
    for number, draft in enumerate(drafts, 1):
        try:
            found.append(replace(draft, time=placed_meeting(draft.time, calendar)))
        except ValidationError as error:
            message = _("Meeting %(number)s: %(fault)s") % {"number": number, "fault": error.messages[0]}
            raise ValidationError({"meetings": message}) from error
    return found


@contextmanager
def _keeping_dropped_meetings(
    klass: models.CourseClass, drafts: Sequence[MeetingDraft] | None, by: User
) -> Iterator[None]:
    """A meeting that is left out of its class is deleted, with its pin and its rooms."""
    with locked(klass.term):
        if klass.pk and drafts is not None:
            dropped = klass.meetings.exclude(pk__in=[draft.key for draft in drafts if draft.key])
            if times := [str(meeting) for meeting in dropped]:
                keep_point(klass.term, by, Reason.DELETION, f"{klass}, {some_of(times)}", kind="meeting")
        yield


def replace_meetings(klass: models.CourseClass, drafts: Sequence[MeetingDraft]) -> None:
    old = {meeting.pk: meeting for meeting in models.Meeting.objects.filter(course_class=klass)}
    places = {meeting.time.undated: meeting.elsewhere for meeting in old.values()}
    for position, draft in enumerate(drafts):
        facts = {"number": draft.number or position + 1}
        if draft.pinned_room in draft.forbidden_rooms:
            raise ValidationError({"meetings": _("Meeting %(number)s is pinned to a room that it forbids.") % facts})
        if draft.pinned_room and draft.elsewhere:
            message = _("Meeting %(number)s cannot be both pinned to a room and held elsewhere. Clear one of the two.")
            raise ValidationError({"meetings": message % facts})
        if draft.key is not None and draft.key not in old:
            raise ValidationError({"meetings": _("Meeting %(number)s is not one of this class's.") % facts})
        meeting = models.Meeting(course_class=klass) if draft.key is None else old.pop(draft.key)
        if draft.elsewhere and draft.elsewhere not in places.values():
            _refuse_listed_room(klass.term, draft.elsewhere, facts["number"])
        if meeting.pinned_room_id != draft.pinned_room:
            meeting.pinned_room_id, meeting.exception = draft.pinned_room, ""
        if draft.elsewhere is not None or draft.pinned_room:
            meeting.elsewhere = draft.elsewhere or ""
        elif draft.key is None:
            meeting.elsewhere = places.get(draft.time.undated, "")
        for name, value in {"position": position, **time_fields(draft.time)}.items():
            setattr(meeting, name, value)
        meeting.save()
        meeting.needs.set(draft.needs)
        meeting.forbidden_rooms.set(draft.forbidden_rooms)
    models.Meeting.objects.filter(pk__in=old).delete()


def _refuse_listed_room(term: models.Term, place: str, number: int) -> None:
    if room := named(models.Room.objects.filter(term=term), place.strip(), "code"):
        message = _(
            "Meeting %(number)s: %(room)s is one of your rooms, and “held elsewhere” would not book it. "
            "Clear that, and choose it as the pinned room."
        )
        raise ValidationError({"meetings": message % {"number": number, "room": room}})


def save_distance(pair: models.RoomDistance | models.BuildingDistance, *, by: User) -> None:
    pair.first_id, pair.second_id = sorted((pair.first_id, pair.second_id))
    if isinstance(pair, models.RoomDistance) and pair.first_id == pair.second_id:
        raise ValidationError({"second": _("Choose two different rooms.")})
    with changing(pair.term):
        if type(pair).objects.filter(first=pair.first_id, second=pair.second_id).exclude(pk=pair.pk).exists():
            raise ValidationError({"second": _("This pair already has a distance. Edit that one instead.")})
        with _saving(pair, by, None):
            pass


def set_building_distances(term: models.Term, distances: Mapping[tuple[int, int], float | None], *, by: User) -> None:
    """`distances` is by pair of building keys, with None to forget one. Other pairs stay as they are."""
    forgotten = {(min(pair), max(pair)) for pair, distance in distances.items() if distance is None}
    rows = [
        models.BuildingDistance(term=term, first_id=min(pair), second_id=max(pair), distance=distance)
        for pair, distance in distances.items()
        if distance is not None
    ]
    with changing(term):
        keep_point(term, by, Reason.BULK_CHANGE, "", kind="buildingdistance")
        forget_pairs(term, forgotten)
        models.BuildingDistance.objects.bulk_create(
            rows, update_conflicts=True, unique_fields=["first", "second"], update_fields=["distance"]
        )
        DataChange.objects.create(term=term, by=by, action=DataChange.Action.EDITED, kind="buildingdistance")


def drop_packed_distances(term: models.Term, *, by: User) -> None:
    """The buildings' distances then count, and the single pairs that are listed."""
    with changing(term):
        if term.packeddistances_set.exists():
            keep_point(term, by, Reason.BULK_CHANGE, "", kind="buildingdistance")
            term.packeddistances_set.all().delete()
            DataChange.objects.create(term=term, by=by, action=DataChange.Action.EDITED, kind="buildingdistance")
