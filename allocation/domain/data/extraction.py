"""From the database to a problem, in a fixed number of queries."""

import threading
import uuid
from collections import defaultdict
from collections.abc import Mapping
from functools import partial
from typing import Any

from django.db import connection, transaction
from django.utils.translation import gettext as _

from allocation import models
from allocation.domain.data.campus import read_campus
from allocation.domain.data.distances import read_matrix
from allocation.domain.data.snapshot import Snapshot
from allocation.domain.errors import Stale
from allocation.domain.locking import at_one_moment, locked
from allocation.domain.lru import Recent, forget_derived
from allocation.formats.attributes import CLASS_COLUMNS, ROOM_COLUMNS
from allocation.formats.closures import RoomClosure
from allocation.formats.records import SlotGrid, TermRecord
from allocation.models.rules import rules_by_key
from allocation.models.times import weekly_time
from solvers.cost import tidy
from solvers.problem import Class, Meeting, Member, Problem, Profile, Room, join_classes

_LARGE = 16 * 2**20

_latest: Recent[tuple[uuid.UUID, Snapshot]] = Recent(8, weigh=lambda known: known[1].weight)
"""By the term's key, with its revision."""
_turns: dict[int, threading.Lock] = {}


def extract(term: models.Term) -> Snapshot:
    """The term's data as it is now, never half of somebody's change."""
    if snapshot := _remembered(_fetch(term)):
        return snapshot
    if connection.in_atomic_block:
        # Not remembered: inside a transaction the data can still change under this revision.
        with locked(term):
            return _read(_fetch(term))
    # After a change every page asks at once, and one of them should read it.
    with _turns.setdefault(term.pk, threading.Lock()), at_one_moment():
        fresh = _fetch(term)
        if snapshot := _remembered(fresh):
            return snapshot
        _forget(term)
        return _latest.put(term.pk, (fresh.revision, _read(fresh)))[1]


def _remembered(term: models.Term) -> Snapshot | None:
    revision, snapshot = _latest.get(term.pk) or (None, None)
    return snapshot if revision == term.revision else None


def _forget(term: models.Term) -> None:
    if (outdated := _latest.pop(term.pk)) and outdated[1].weight > _LARGE:
        forget_derived()


def remember_with_pins(term: models.Term, before: Snapshot, pins: Mapping[int, tuple[int | None, str]]) -> None:
    """For a revision that changes nothing but pins: it spares reading the whole term again after each one.

    `pins` gives a room key and an exception note by meeting key.
    """
    after = before.with_pins(pins)
    transaction.on_commit(partial(_latest.put, term.pk, (term.revision, after)))


def _fetch(term: models.Term) -> models.Term:
    if fresh := models.Term.objects.filter(pk=term.pk).first():
        return fresh
    raise Stale(_("This term has been deleted."))


def _read(term: models.Term) -> Snapshot:
    resources = _names(models.Resource, term)
    room_rows: list[Any] = list(
        models.Room.objects.filter(term=term)
        .order_by("id")
        .values_list("id", "code", "building", *ROOM_COLUMNS, named=True)
    )
    codes = {row.id: row.code for row in room_rows}
    profile_names = _names(models.Profile, term)
    meetings = _meetings(term, resources, codes)
    classes = _classes(term, profile_names, meetings)
    rules = rules_by_key(term)
    problem = Problem(
        rooms=_rooms(term, room_rows, resources, codes),
        classes=tuple(classes.values()),
        profiles=_profiles(term, profile_names, codes),
        distances=read_matrix(term, [(row.id, row.building) for row in room_rows]),
        name=term.name,
        rules=tuple(rules.values()),
    )
    record = TermRecord(
        problem,
        calendar=term.calendar,
        grid=SlotGrid(tuple(term.days), tuple((start, end) for start, end in term.slots)),
        closures=_closures(term, codes),
        campus=read_campus(term, problem),
    )
    meeting_keys = tuple(key for klass in classes for key in meetings[klass])
    return Snapshot(record, tuple(codes), tuple(classes), meeting_keys, tuple(rules))


def _closures(term: models.Term, codes: dict[int, str]) -> tuple[RoomClosure, ...]:
    rows = models.DatedClosure.objects.filter(term=term).values_list("room", "first", "last", "start", "end", "reason")
    return tuple(dict.fromkeys(RoomClosure(codes[row[0]], *row[1:]) for row in rows))


def _names(model: Any, term: models.Term) -> dict[int, str]:
    return dict(model.objects.filter(term=term).order_by("id").values_list("id", "name"))


def _linked(relation: Any, term: models.Term, names: dict[int, str]) -> dict[int, list[str]]:
    """A many-to-many field as names by the owner's key."""
    owner, target = relation.field.m2m_field_name(), relation.field.m2m_reverse_field_name()
    found = defaultdict(list)
    for key, other in (
        relation.through.objects.filter(**{f"{target}__term": term}).order_by("id").values_list(owner, target)
    ):
        found[key].append(names[other])
    return found


def _rooms(term: models.Term, rows: list[Any], resources: dict[int, str], codes: dict[int, str]) -> tuple[Room, ...]:
    buildings = _names(models.Building, term)
    offered = _linked(models.Room.resources, term, resources)
    reserved = _linked(models.Room.reserved_for, term, resources)
    parts = _linked(models.Room.parts, term, codes)
    closed = defaultdict(list)
    for room, day, start, end, weeks, dates in models.Closure.objects.filter(room__term=term).values_list(
        "room", "day", "start", "end", "weeks", "dates"
    ):
        closed[room].append(weekly_time(day, start, end, weeks, dates))
    return tuple(
        Room(
            id=row.code,
            **{name: getattr(row, name) for name in ROOM_COLUMNS},
            building=buildings[row.building] if row.building else "",
            resources=frozenset(offered[row.id]),
            reserved_for=frozenset(reserved[row.id]),
            parts=tuple(parts[row.id]),
            unavailable=tuple(closed[row.id]),
        )
        for row in rows
    )


def _profiles(term: models.Term, names: dict[int, str], codes: dict[int, str]) -> tuple[Profile, ...]:
    penalties: dict[int, dict[str, float]] = {key: {} for key in names}
    rows = models.RoomPreference.objects.filter(profile__term=term).values_list("profile", "room", "penalty")
    for profile, room, penalty in rows:
        penalties[profile][codes[room]] = tidy(penalty)
    return tuple(Profile(name, penalties[key]) for key, name in names.items())


def _meetings(term: models.Term, resources: dict[int, str], codes: dict[int, str]) -> dict[int, dict[int, Meeting]]:
    """Meetings by their key, by their class's key."""
    needs = _linked(models.Meeting.needs, term, resources)
    forbidden = _linked(models.Meeting.forbidden_rooms, term, codes)
    found: dict[int, dict[int, Meeting]] = defaultdict(dict)
    rows = models.Meeting.objects.filter(course_class__term=term).values_list(
        "id", "course_class", "pinned_room", "exception", "elsewhere", "day", "start", "end", "weeks", "dates"
    )
    for key, klass, pinned, exception, elsewhere, day, start, end, weeks, dates in rows:
        found[klass][key] = Meeting(
            time=weekly_time(day, start, end, weeks, dates),
            needs=frozenset(needs.get(key, ())),
            pinned_room=codes[pinned] if pinned else None,
            forbidden_rooms=frozenset(forbidden.get(key, ())),
            exception=exception,
            elsewhere=elsewhere,
        )
    return found


def _classes(term: models.Term, profiles: dict[int, str], meetings: dict[int, dict[int, Meeting]]) -> dict[int, Class]:
    attending = _linked(models.CourseClass.profiles, term, profiles)
    teaching = _linked(models.CourseClass.instructors, term, _names(models.Instructor, term))
    rows = models.CourseClass.objects.filter(term=term).order_by("id")
    leads: dict[int, Member] = {}
    joined = defaultdict(list)
    for key, code, lead, *plain in rows.values_list("id", "code", "joined_to", *CLASS_COLUMNS):
        given = dict(zip(CLASS_COLUMNS, plain, strict=True))
        member = Member(code, **given, profiles=tuple(attending[key]), instructors=tuple(teaching[key]))
        if lead is None:
            leads[key] = member
        else:
            joined[lead].append(member)
    return {key: join_classes([lead, *joined[key]], list(meetings[key].values())) for key, lead in leads.items()}
