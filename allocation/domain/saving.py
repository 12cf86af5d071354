"""From a record to rows in the database."""

from collections.abc import Iterable
from typing import Any

from allocation import models
from allocation.domain.changes import changing
from allocation.domain.distances import store_matrix
from allocation.formats.records import TermRecord
from allocation.models.times import time_fields
from solvers.problem import Member, Problem


def fill_term(term: models.Term, record: TermRecord) -> None:
    """Store a record in a term that has no data yet."""
    problem = record.problem
    with changing(term):
        _store_settings(term, record)
        resources = _named(
            models.Resource,
            term,
            [name for room in problem.rooms for name in sorted(room.resources | room.reserved_for)]
            + [name for meeting in problem.meetings for name in sorted(meeting.needs)],
        )
        rooms = _store_rooms(term, problem, resources)
        profiles = _named(models.Profile, term, (profile.id for profile in problem.profiles))
        models.RoomPreference.objects.bulk_create(
            models.RoomPreference(profile_id=profiles[profile.id], room_id=rooms[room], penalty=penalty)
            for profile in problem.profiles
            for room, penalty in profile.room_penalties.items()
        )
        classes = _store_classes(term, problem, profiles)
        _store_meetings(problem, classes, rooms, resources)


def link(relation: Any, pairs: Iterable[tuple[int, int]]) -> None:
    """Add (owner key, target key) pairs to a many-to-many field."""
    owner, target = relation.field.m2m_column_name(), relation.field.m2m_reverse_name()
    through = relation.through
    through.objects.bulk_create(through(**{owner: first, target: second}) for first, second in dict.fromkeys(pairs))


def _store_settings(term: models.Term, record: TermRecord) -> None:
    term.starts_on, term.ends_on = record.calendar.starts_on or term.starts_on, record.calendar.ends_on or term.ends_on
    term.time_zone = record.calendar.time_zone or term.time_zone
    if record.grid:
        term.days, term.slots = list(record.grid.days), [list(slot) for slot in record.grid.slots]
    term.save(update_fields=["starts_on", "ends_on", "time_zone", "days", "slots"])


def _named(model: Any, term: models.Term, names: Iterable[str]) -> dict[str, int]:
    rows = model.objects.bulk_create(model(term=term, name=name) for name in dict.fromkeys(names) if name)
    return {row.name: row.pk for row in rows}


def _store_rooms(term: models.Term, problem: Problem, resources: dict[str, int]) -> dict[str, int]:
    buildings = _named(models.Building, term, (room.building for room in problem.rooms))
    rows = models.Room.objects.bulk_create(
        models.Room(
            term=term,
            code=room.id,
            capacity=room.capacity,
            keep_empty=room.keep_empty,
            building_id=buildings.get(room.building),
        )
        for room in problem.rooms
    )
    keys = {row.code: row.pk for row in rows}
    rooms = [(keys[room.id], room) for room in problem.rooms]
    link(models.Room.resources, ((key, resources[name]) for key, room in rooms for name in room.resources))
    link(models.Room.reserved_for, ((key, resources[name]) for key, room in rooms for name in room.reserved_for))
    link(models.Room.parts, ((key, keys[part]) for key, room in rooms for part in room.parts))
    models.Closure.objects.bulk_create(
        models.Closure(room_id=key, **time_fields(time)) for key, room in rooms for time in room.unavailable
    )
    store_matrix(term, [(row.pk, row.building_id) for row in rows], problem.distances)
    return keys


def _store_classes(term: models.Term, problem: Problem, profiles: dict[str, int]) -> dict[str, int]:
    groups = [
        klass.members or (Member(klass.id, klass.enrolled, klass.name, klass.profiles, klass.instructors),)
        for klass in problem.classes
    ]
    members = [member for group in groups for member in group]
    keys: dict[str, int] = {}
    for batch in ([(group[0], "") for group in groups], [(one, group[0].id) for group in groups for one in group[1:]]):
        rows = models.CourseClass.objects.bulk_create(
            models.CourseClass(
                term=term, code=one.id, name=one.name, enrolled=one.enrolled, joined_to_id=keys.get(lead)
            )
            for one, lead in batch
        )
        keys |= {row.code: row.pk for row in rows}
    instructors = _named(models.Instructor, term, (name for member in members for name in member.instructors))
    link(models.CourseClass.profiles, ((keys[one.id], profiles[name]) for one in members for name in one.profiles))
    link(
        models.CourseClass.instructors,
        ((keys[one.id], instructors[name]) for one in members for name in one.instructors),
    )
    return keys


def _store_meetings(
    problem: Problem, classes: dict[str, int], rooms: dict[str, int], resources: dict[str, int]
) -> None:
    # Joined classes each get the booking's meetings, so that they have their times when separated.
    wanted = [
        (classes[code], position, meeting, code == klass.id)
        for klass in problem.classes
        for code in [member.id for member in klass.members] or [klass.id]
        for position, meeting in enumerate(klass.meetings)
    ]
    rows = models.Meeting.objects.bulk_create(
        models.Meeting(
            course_class_id=klass,
            position=position,
            pinned_room_id=rooms[meeting.pinned_room] if leads and meeting.pinned_room else None,
            exception=meeting.exception if leads and meeting.pinned_room else "",
            **time_fields(meeting.time),
        )
        for klass, position, meeting, leads in wanted
    )
    stored = [(row.pk, entry[2]) for row, entry in zip(rows, wanted, strict=True)]
    link(models.Meeting.needs, ((key, resources[name]) for key, meeting in stored for name in meeting.needs))
    link(
        models.Meeting.forbidden_rooms,
        ((key, rooms[room]) for key, meeting in stored for room in meeting.forbidden_rooms),
    )
