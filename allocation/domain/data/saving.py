"""From a record to rows in the database. Only what differs is written, so other rows keep their keys."""

import json
import uuid
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from django.db.models import Model
from django.utils.translation import gettext as _

from allocation import models
from allocation.domain.data.campus import pairs_not_given, store_campus
from allocation.domain.data.distances import store_matrix
from allocation.domain.data.options import store_options
from allocation.domain.data.renaming import follow_codes
from allocation.domain.data.snapshot import Snapshot
from allocation.domain.locking import changing
from allocation.domain.plain_sql import insert_rows
from allocation.formats import progress
from allocation.formats.attributes import (
    CLASS_COLUMNS,
    ROOM_COLUMNS,
)
from allocation.formats.closures import RoomClosure
from allocation.formats.identity.renames import Renames
from allocation.formats.merging import EMPTY_TERM
from allocation.formats.patch import single_classes
from allocation.formats.records import TermRecord
from allocation.formats.rules_file import rule_to_json
from allocation.models.times import time_fields
from solvers.problem import Meeting

_KEYS_PER_QUERY = 900


def fill_term(term: models.Term, record: TermRecord) -> None:
    """Store a record in a term that has no data yet."""
    update_term(term, Snapshot(EMPTY_TERM, (), (), ()), record, [None] * len(record.problem.meetings), distances=True)
    if record.calendar.time_zone:
        mark_zone_chosen(term)


def mark_zone_chosen(term: models.Term) -> None:
    term.time_zone_chosen = True
    term.save(update_fields=["time_zone_chosen"])


def update_term(
    term: models.Term,
    before: Snapshot,
    record: TermRecord,
    origins: Sequence[int | None],
    *,
    distances: bool,
    renames: Renames | None = None,
) -> Snapshot:
    """Turn the term from `before` into `record`, which has all its rooms, and return the record with its keys.

    `origins` gives each meeting's position in `before`, or None. `distances` says whether to store those anew.
    `renames` gives the record's codes for rooms and classes that have others in `before`.
    """
    with changing(term):
        _store_settings(term, record)
        store_options(term, before.record.options, record.options)
        if renames:
            before = replace(before, record=renames.record(before.record))
            _store_codes(term, models.Room, renames.rooms)
            _store_codes(term, models.CourseClass, renames.classes)
        writer = _Writer(term, before, record)
        progress.report(_("Saving the rooms and their distances…"), 0.5)
        writer.store_rooms(distances)
        store_campus(term, before.record.campus, record.campus)
        _store_days_off(term, before.record, record, writer.rooms)
        writer.store_preferences()
        progress.report(_("Saving the classes…"), 0.7)
        writer.store_classes()
        progress.report(_("Saving the meetings…"), 0.8)
        meeting_keys = writer.store_meetings(origins)
        writer.delete_classes()
        rule_keys = writer.store_rules()
        if renames:
            follow_codes(term, models.Room, renames.rooms)
            follow_codes(term, models.CourseClass, renames.classes)
    problem = record.problem
    room_keys = tuple(writer.rooms[room.id] for room in problem.rooms)
    class_keys = tuple(writer.classes[klass.id] for klass in problem.classes)
    return Snapshot(record, room_keys, class_keys, meeting_keys, rule_keys)


def link(relation: Any, pairs: Iterable[tuple[int, int]]) -> None:
    """Add (owner key, target key) pairs to a many-to-many field."""
    ends = relation.field.m2m_field_name(), relation.field.m2m_reverse_field_name()
    insert_rows(relation.through, ends, dict.fromkeys(pairs))


def _store_settings(term: models.Term, record: TermRecord) -> None:
    calendar = record.calendar
    if calendar.starts_on or calendar.ends_on:
        term.starts_on, term.ends_on = calendar.starts_on, calendar.ends_on
    term.time_zone = calendar.time_zone or term.time_zone
    if record.grid:
        term.days, term.slots = sorted(record.grid.days), sorted(list(slot) for slot in record.grid.slots)
    term.save(update_fields=["starts_on", "ends_on", "time_zone", "days", "slots"])


def _store_days_off(term: models.Term, before: TermRecord, record: TermRecord, rooms: Mapping[str, int]) -> None:
    if record.calendar.holidays != before.calendar.holidays:
        term.holidays = [holiday.as_json() for holiday in record.calendar.holidays]
        term.save(update_fields=["holidays"])
    held, wanted = set(before.closures), set(record.closures)

    def columns(closure: RoomClosure) -> dict[str, Any]:
        return asdict(closure) | {"term": term, "room": models.Room(pk=rooms[closure.room])}

    for closure in held - wanted:
        models.DatedClosure.objects.filter(**columns(closure)).delete()
    models.DatedClosure.objects.bulk_create(
        models.DatedClosure(**columns(closure)) for closure in record.closures if closure not in held
    )


def _store_codes(term: models.Term, model: Any, codes: Mapping[str, str]) -> None:
    """In two steps, since two rows may trade codes."""
    rows = {row: codes[row.code] for row in model.objects.filter(term=term) if row.code in codes} if codes else {}
    for step in ({row: uuid.uuid4().hex for row in rows}, rows):
        for row, code in step.items():
            row.code = code
        model.objects.bulk_update(step, ["code"], batch_size=200)


def _batches(keys: Sequence[int]) -> Iterator[Sequence[int]]:
    return (keys[start : start + _KEYS_PER_QUERY] for start in range(0, len(keys), _KEYS_PER_QUERY))


def _delete(model: Any, field: str, keys: Sequence[int]) -> None:
    for batch in _batches(keys):
        model.objects.filter(**{f"{field}__in": batch}).delete()


@dataclass
class _Saved:
    """Rows that were just written. `earlier` holds the keys of those that existed before."""

    rows: Sequence[Any]
    earlier: list[int]

    def relink(self, relation: Any, names: Iterable[Iterable[str]], keys: Mapping[str, int]) -> None:
        _delete(relation.through, relation.field.m2m_field_name(), self.earlier)
        link(relation, ((row.pk, keys[name]) for row, own in zip(self.rows, names, strict=True) for name in own))


def _save(model: Any, rows: Sequence[Model], fields: list[str]) -> _Saved:
    """Update the rows that have a key, and create the others."""
    earlier, new = [row for row in rows if row.pk], [row for row in rows if not row.pk]
    model.objects.bulk_create(earlier, update_conflicts=True, unique_fields=["id"], update_fields=fields)
    model.objects.bulk_create(new)
    return _Saved(rows, [row.pk for row in earlier])


class _Writer:
    def __init__(self, term: models.Term, before: Snapshot, record: TermRecord) -> None:
        self.term, self.before, self.old, self.new = term, before, before.problem, record.problem
        self.campus = record.campus
        offered = [name for room in self.new.rooms for name in sorted(room.resources | room.reserved_for)]
        needed = [name for meeting in self.new.meetings for name in sorted(meeting.needs)]
        self.resources = self._named(models.Resource, offered + needed)
        self.profiles = self._named(models.Profile, (profile.id for profile in self.new.profiles))
        self.rooms = dict(zip(self.old.room_index, before.room_keys, strict=True))
        self.classes = dict(models.CourseClass.objects.filter(term=term).values_list("code", "id"))
        self.old_singles, self.new_singles = single_classes(self.old), single_classes(self.new)

    def _named(self, model: Any, names: Iterable[str]) -> dict[str, int]:
        keys = dict(model.objects.filter(term=self.term).values_list("name", "id"))
        new = (model(term=self.term, name=name) for name in dict.fromkeys(names) if name and name not in keys)
        return keys | {row.name: row.pk for row in model.objects.bulk_create(new)}

    def store_rooms(self, distances: bool) -> None:
        buildings = self._named(models.Building, (room.building for room in self.new.rooms))
        unchanged = set(self.old.rooms)
        rooms = [room for room in self.new.rooms if room not in unchanged]
        rows = [
            models.Room(
                pk=self.rooms.get(room.id),
                term=self.term,
                code=room.id,
                building_id=buildings.get(room.building),
                **{name: getattr(room, name) for name in ROOM_COLUMNS},
            )
            for room in rooms
        ]
        saved = _save(models.Room, rows, [*ROOM_COLUMNS, "building"])
        self.rooms |= {row.code: row.pk for row in rows}
        saved.relink(models.Room.resources, (room.resources for room in rooms), self.resources)
        saved.relink(models.Room.reserved_for, (room.reserved_for for room in rooms), self.resources)
        saved.relink(models.Room.parts, (room.parts for room in rooms), self.rooms)
        _delete(models.Closure, "room", saved.earlier)
        models.Closure.objects.bulk_create(
            models.Closure(room_id=self.rooms[room.id], **time_fields(time))
            for room in rooms
            for time in room.unavailable
        )
        if distances:
            keys = [(self.rooms[room.id], buildings.get(room.building)) for room in self.new.rooms]
            store_matrix(self.term, keys, self.new.distances, pairs_not_given(self.campus, buildings))

    def store_preferences(self) -> None:
        held = {profile.id: profile.room_penalties for profile in self.old.profiles}
        changed = [profile for profile in self.new.profiles if profile.room_penalties != held.get(profile.id, {})]
        _delete(models.RoomPreference, "profile", [self.profiles[profile.id] for profile in changed])
        rows = (
            (self.profiles[profile.id], self.rooms[room], float(penalty))
            for profile in changed
            for room, penalty in profile.room_penalties.items()
        )
        insert_rows(models.RoomPreference, ("profile", "room", "penalty"), rows)

    def store_rules(self) -> tuple[int, ...]:
        held: dict[str, list[int]] = defaultdict(list)
        for rule, key in zip(self.old.rules, self.before.rule_keys, strict=True):
            held[json.dumps(rule_to_json(rule), sort_keys=True)].append(key)
        rows = []
        for rule in self.new.rules:
            definition = rule_to_json(rule)
            keys = held[json.dumps(definition, sort_keys=True)]
            rows.append(models.Rule(pk=keys.pop(0) if keys else None, term=self.term, definition=definition))
        _delete(models.Rule, "pk", [key for keys in held.values() for key in keys])
        models.Rule.objects.bulk_create(row for row in rows if not row.pk)
        return tuple(row.pk for row in rows)

    def store_classes(self) -> None:
        changed = {code: given for code, given in self.new_singles.items() if given != self.old_singles.get(code)}
        instructors = self._named(
            models.Instructor, (name for given in changed.values() for name in given["instructors"])
        )
        # A joined class points at its lead, which must have its key first.
        for joined in (False, True):
            batch = {code: given for code, given in changed.items() if bool(given["joined_to"]) == joined}
            rows = [
                models.CourseClass(
                    pk=self.classes.get(code),
                    term=self.term,
                    code=code,
                    joined_to_id=self.classes.get(given["joined_to"]),
                    **{name: given[name] for name in CLASS_COLUMNS},
                )
                for code, given in batch.items()
            ]
            saved = _save(models.CourseClass, rows, [*CLASS_COLUMNS, "joined_to"])
            self.classes |= {row.code: row.pk for row in rows}
            saved.relink(models.CourseClass.profiles, (given["profiles"] for given in batch.values()), self.profiles)
            saved.relink(
                models.CourseClass.instructors, (given["instructors"] for given in batch.values()), instructors
            )

    def delete_classes(self) -> None:
        """Last, as a class that was joined to one of them may have taken over its meetings."""
        gone = [self.classes[code] for code in self.old_singles if code not in self.new_singles]
        _delete(models.CourseClass, "pk", gone)

    def store_meetings(self, origins: Sequence[int | None]) -> tuple[int, ...]:
        keys = [None if origin is None else self.before.meeting_keys[origin] for origin in origins]
        _delete(models.Meeting, "pk", sorted(set(self.before.meeting_keys) - set(keys)))
        wanted: list[tuple[models.Meeting, Meeting]] = []
        written: dict[int, models.Meeting] = {}
        dormant = []
        for klass, span in zip(self.new.classes, self.new.meetings_of, strict=True):
            held = (
                self.old.classes[self.old.class_index[klass.id]].meetings if klass.id in self.old.class_index else None
            )
            if held is None and klass.id in self.old_singles:
                dormant.append(self.classes[klass.id])
            if held != klass.meetings or keys[span.start : span.stop] != self._held_keys(klass.id):
                for position, index in enumerate(span):
                    written[index] = self._row(klass.id, position, klass.meetings[position], keys[index])
                    wanted.append((written[index], klass.meetings[position]))
            # Joined classes each get the booking's meetings, so that they have their times when separated.
            retimed = [meeting.time for meeting in held or ()] != [meeting.time for meeting in klass.meetings]
            for member in klass.members[1:]:
                if retimed or self.old_singles.get(member.id, {}).get("joined_to") != klass.id:
                    dormant.append(self.classes[member.id])
                    wanted += [
                        (self._row(member.id, position, Meeting(meeting.time, elsewhere=meeting.elsewhere)), meeting)
                        for position, meeting in enumerate(klass.meetings)
                    ]
        # A row that goes on, perhaps under another class of its booking, is not among the dormant.
        stale = (
            key
            for batch in _batches(dormant)
            for key in models.Meeting.objects.filter(course_class__in=batch).values_list("pk", flat=True)
        )
        _delete(models.Meeting, "pk", sorted(set(stale) - set(keys)))
        fields = [
            "course_class",
            "position",
            "day",
            "start",
            "end",
            "weeks",
            "dates",
            "pinned_room",
            "exception",
            "elsewhere",
        ]
        saved = _save(models.Meeting, [row for row, _meeting in wanted], fields)
        saved.relink(models.Meeting.needs, (meeting.needs for _row, meeting in wanted), self.resources)
        saved.relink(models.Meeting.forbidden_rooms, (meeting.forbidden_rooms for _row, meeting in wanted), self.rooms)
        return tuple(key or written[index].pk for index, key in enumerate(keys))

    def _held_keys(self, code: str) -> list[int]:
        span = self.old.meetings_of[self.old.class_index[code]]
        return list(self.before.meeting_keys[span.start : span.stop])

    def _row(self, code: str, position: int, meeting: Meeting, key: int | None = None) -> models.Meeting:
        return models.Meeting(
            pk=key,
            course_class_id=self.classes[code],
            position=position,
            pinned_room_id=self.rooms[meeting.pinned_room] if meeting.pinned_room else None,
            exception=meeting.exception if meeting.pinned_room else "",
            elsewhere=meeting.elsewhere,
            **time_fields(meeting.time),
        )
