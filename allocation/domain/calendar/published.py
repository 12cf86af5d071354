"""The timetable as its readers have it: the latest version under its own names, and what lies over it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property
from itertools import count, groupby

from django.db.models import Q, QuerySet

from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.spans import Span, held_in
from allocation.domain.calendar.uses import Use
from allocation.domain.lru import Recent
from allocation.domain.names import natural
from allocation.domain.timetables import directory
from allocation.domain.timetables.directory import Entry
from allocation.domain.timetables.succession import Succession, names_in
from allocation.models import BookedRoom, Booking, Publication, Term
from solvers.problem import Room

# `room` and `place` find each other's, so a subscription lasts when a place joins or leaves the list of rooms.
_ALSO = {"room": ("room", "place"), "place": ("place", "room")}


@dataclass(frozen=True)
class Subject:
    """What a page or a feed is about. `floor` has the keys of the rooms whose uses it shows."""

    kind: str
    entry: Entry
    floor: frozenset[int] = frozenset()
    is_gone: bool = False

    def has(self, use: Use) -> bool:
        """Whether a meeting that may be its own is so on this date."""
        if self.kind not in _ALSO:
            return not use.is_cancelled
        return use.room in self.floor if self.floor and use.room else use.place == self.entry.name


@dataclass(frozen=True)
class Booked:
    """What readers may know of an approved booking. `places` names its `rooms` on each date."""

    key: int
    title: str
    start: int
    end: int
    places: dict[date, str]
    rooms: dict[date, list[int]]
    former: str = ""
    moved_at: datetime | None = None


class Published:
    """Shared between requests, so it asks its `agenda` only about meetings, never about a whole day."""

    def __init__(self, term: Term) -> None:
        self.term, self.agenda = term, Agenda(term)
        assert self.agenda.publication is not None
        self.publication, self.timetable, self.calendar = (
            self.agenda.publication,
            self.agenda.timetable,
            self.agenda.calendar,
        )
        self.succession = Succession(self.publication)
        self._names_by_version: dict[int, dict[str, dict[str, set[int]]]] = {}
        snapshot, known = self.timetable.snapshot, self.agenda.rooms
        self._keys = [known.key_now(*row) for row in zip(snapshot.room_keys, snapshot.problem.room_index, strict=True)]

    @property
    def has_dates(self) -> bool:
        return bool(self.calendar.starts_on and self.calendar.ends_on)

    @cached_property
    def rooms(self) -> dict[int, Room]:
        """By key: the version's, and any other that a booking or a change has been given."""
        rooms = dict(zip(self._keys, self.timetable.problem.rooms, strict=True))
        changes = (one for own in self.agenda.changes.values() for one in own)
        given = [(one.room_key, one.room_code) for one in changes if one.room_key] + self._booked_rooms
        for stored, code in given:
            if (key := self.agenda.rooms.key_now(stored, code)) not in rooms:
                room, taken = self.agenda.rooms.all.get(key) or Room(code, 0), {one.id for one in rooms.values()}
                # Until the next version, a room that has been renamed still goes by the name that this one has taken.
                names = (f"{room.id} ({number})" if number > 1 else room.id for number in count(1))
                rooms[key] = replace(room, id=next(name for name in names if name not in taken))
        return rooms

    @cached_property
    def buildings(self) -> dict[str, Entry]:
        names = sorted({room.building for room in self.rooms.values() if room.building}, key=natural)
        return {name: Entry(name, "", []) for name in names}

    def entries(self, kind: str) -> dict[str, Entry]:
        if kind == "room":
            return self._room_entries
        return self.buildings if kind == "building" else directory.entries(self.timetable, kind)

    def find(self, kind: str, name: str, version: int | None = None) -> Subject | None:
        """What had the name in that `version`; or else what has it now, or had it last. None if nothing ever did."""
        kinds = _ALSO.get(kind, (kind,))
        name = self.succession.name_now(kind, name, version) if version else name
        if subject := self._named(kinds, name):
            return subject
        for one in kinds:
            if name in self._names[one]:
                return Subject(one, Entry(name, "", []))
        for one in kinds:
            if last := self.succession.last_with(one, name):
                name = self.succession.name_now(one, name, last)
                return self._named(kinds, name) or Subject(one, Entry(name, "", []), is_gone=True)
        return self._room_never_published(name) if "room" in kinds else None

    def place_of(self, use: Use) -> str:
        return self.rooms[use.room].id if use.room in self.rooms else use.place

    def usual_place(self, meeting: int) -> str:
        room = self.timetable.room_of(meeting)
        return room.id if room else self.timetable.problem.meetings[meeting].elsewhere

    def own_meetings(self, subject: Subject, version: Agenda) -> list[int]:
        """In the weekly timetable of this version or an earlier one, whatever the subject was called in it."""
        assert version.publication is not None
        if (number := version.publication.number) == self.publication.number:
            return subject.entry.meetings
        timetable, problem = version.timetable, version.timetable.problem
        if subject.floor:
            return [one for one in timetable.placed if version.usual_rooms[one] in subject.floor]
        name = self.succession.name_then(subject.kind, subject.entry.name, number)
        if subject.kind in _ALSO:
            in_room = (one for one in timetable.placed if problem.rooms[timetable.assignment[one]].id == name)
            return [*in_room, *(one for one in problem.held_elsewhere if problem.meetings[one].elsewhere == name)]
        if number not in self._names_by_version:
            self._names_by_version[number] = names_in(timetable)
        keys = self._names_by_version[number][subject.kind].get(name or "", ())
        classes = zip(timetable.snapshot.class_keys, problem.classes, problem.meetings_of, strict=True)
        return [one for key, klass, own in classes if key in keys and klass.enrolled for one in own]

    def meetings_of(self, subject: Subject, version: Agenda | None = None) -> list[int]:
        """Its own in the weekly timetable, and those that a change has brought to its floor."""
        version = version or self.agenda
        known, meeting_at = self.agenda.rooms, version.timetable.snapshot.meeting_at
        arriving = (
            meeting_at[key]
            for key, changes in (self.agenda.changes.items() if subject.floor else ())
            if key in meeting_at
            and any(one.room_key and known.key_now(one.room_key, one.room_code) in subject.floor for one in changes)
        )
        problem, own = version.timetable.problem, self.own_meetings(subject, version)
        return list(dict.fromkeys((*own, *(one for one in arriving if problem.owner(one).enrolled))))

    def uses_of(self, meeting: int) -> list[Use]:
        """On each of its dates, also those that are cancelled."""
        return held_in(self.agenda, self.timetable.snapshot.meeting_keys[meeting], Span(date.min, None))

    def bookings_in(self, subject: Subject, since: date = date.min) -> Iterator[Booked]:
        known = self.agenda.rooms
        stored = {key for key, code in self._booked_rooms if known.key_now(key, code) in subject.floor}
        rows = self._approved.filter(room_key__in=stored, date__gte=since).order_by("booking", "date", "id")
        return self._as_booked(rows)

    def moved_bookings(self) -> Iterator[Booked]:
        """One for each move, with the rooms that it gave in place of the `former`."""
        rows = self._approved.exclude(moved_at=None).order_by("booking", "moved_at", "moved_from", "date", "id")
        return self._as_booked(rows, "moved_from", "moved_at")

    def floor_of(self, key: int) -> frozenset[int]:
        """Rooms that the version has are combined as they were in it, whatever the draft says."""
        problem, sharing = self.timetable.problem, self.agenda.rooms.sharing(key) & self.rooms.keys()
        if key not in self._keys:
            return frozenset(sharing)
        published = (self._keys[other] for other in problem.sharing[self._keys.index(key)])
        return frozenset(sharing.difference(self._keys).union(published))

    def _as_booked(self, rows: QuerySet[BookedRoom], *more: str) -> Iterator[Booked]:
        found = rows.values_list(
            "date", "room_key", "room_code", "booking", "booking__title", "booking__start", "booking__end", *more
        )
        for (key, title, start, end, *rest), own in groupby(found, lambda row: row[3:]):
            by_day = groupby(own, lambda row: row[0])
            rooms = {day: [self.agenda.rooms.key_now(*row[1:3]) for row in held] for day, held in by_day}
            places = {day: ", ".join(self.rooms[room].id for room in keys) for day, keys in rooms.items()}
            yield Booked(key, title, start, end, places, rooms, *rest)

    def _named(self, kinds: tuple[str, ...], name: str) -> Subject | None:
        for kind in kinds:
            if entry := self.entries(kind).get(name):
                if kind not in ("room", "building"):
                    return Subject(kind, entry)
                own = (
                    key for key, room in self.rooms.items() if (room.id if kind == "room" else room.building) == name
                )
                return Subject(kind, entry, frozenset().union(*map(self.floor_of, own)))
        return None

    def _room_never_published(self, name: str) -> Subject | None:
        """A name that readers know only from a booking or a change, or that a room of theirs has in the draft."""
        booked = BookedRoom.objects.filter(booking__term=self.term, room_code=name).filter(
            Q(booking__state=Booking.State.APPROVED)
            | Q(booking__state=Booking.State.CANCELLED, booking__decided_by__isnull=False)
        )
        changed = self.term.datedchange_set.filter(room_code=name)
        given = [key for rows in (booked, changed) for key in rows.values_list("room_key", flat=True)[:1] if key]
        for key in (*(self.agenda.rooms.key_now(key, name) for key in given), self.agenda.rooms.key_now(0, name)):
            if key in self.rooms:
                return self._named(("room",), self.rooms[key].id)
        return Subject("room", Entry(name, "", [])) if given else None

    @property
    def _approved(self) -> QuerySet[BookedRoom]:
        return BookedRoom.objects.filter(booking__term=self.term, booking__state=Booking.State.APPROVED)

    @cached_property
    def _booked_rooms(self) -> list[tuple[int, str]]:
        return sorted(self._approved.order_by().values_list("room_key", "room_code").distinct())

    @cached_property
    def _names(self) -> dict[str, dict[str, set[int]]]:
        return names_in(self.timetable)

    @cached_property
    def _room_entries(self) -> dict[str, Entry]:
        weekly = directory.entries(self.timetable, "room")
        rooms = sorted(self.rooms.items(), key=lambda pair: (natural(pair[1].building), natural(pair[1].id)))
        return {room.id: weekly.get(room.id) or self._entry_of_new_room(key) for key, room in rooms}

    def _entry_of_new_room(self, key: int) -> Entry:
        room, floor, assignment = self.rooms[key], self.floor_of(key), self.timetable.assignment
        meetings = [one for one in self.timetable.placed if self._keys[assignment[one]] in floor]
        place = directory.entries(self.timetable, "place").get(room.id)
        return Entry(room.id, room.building, meetings + (place.meetings if place else []))


_lately_read: Recent[Published] = Recent(4, derived=True)


def published_as_of(publication: Publication) -> Published:
    """For the latest version, whose `term` has just been read."""
    term = publication.term
    key = publication.pk, publication.at, term.revision, term.agenda_revision
    return _lately_read.get(key) or _lately_read.put(key, Published(term))
