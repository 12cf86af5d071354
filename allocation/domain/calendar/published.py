"""The timetable as its readers have it: the latest version under its own names, and what lies over it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import count, groupby

from django.db.models import Q, QuerySet

from allocation.domain.calendar.agenda import Agenda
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
        return use.place == self.entry.name if use.room is None else use.room in self.floor


@dataclass(frozen=True)
class Booked:
    """What readers may know of an approved booking. `places` has its rooms on each date."""

    key: int
    title: str
    start: int
    end: int
    places: dict[date, str]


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

    def meetings_of(self, subject: Subject) -> list[int]:
        """Its own in the weekly timetable, and those that a change has brought to its floor."""
        known, meeting_at = self.agenda.rooms, self.timetable.snapshot.meeting_at
        arriving = (
            meeting_at[key]
            for key, changes in (self.agenda.changes.items() if subject.floor else ())
            if key in meeting_at
            and any(one.room_key and known.key_now(one.room_key, one.room_code) in subject.floor for one in changes)
        )
        problem = self.timetable.problem
        return list(dict.fromkeys((*subject.entry.meetings, *(one for one in arriving if problem.owner(one).enrolled))))

    def uses_of(self, meeting: int) -> list[Use]:
        """On each of its dates, also those that are cancelled."""
        dates = self.calendar.dates_of(self.timetable.problem.meetings[meeting].time)
        return [self.agenda.meeting_on(meeting, day) for day in dates]

    def bookings_in(self, subject: Subject, since: date = date.min) -> Iterator[Booked]:
        known = self.agenda.rooms
        stored = {key for key, code in self._booked_rooms if known.key_now(key, code) in subject.floor}
        rows = self._approved.filter(room_key__in=stored, date__gte=since).order_by("booking", "date", "id")
        found = rows.values_list(
            "booking", "booking__title", "booking__start", "booking__end", "date", "room_key", "room_code"
        )
        for (key, title, start, end), own in groupby(found, lambda row: row[:4]):
            places = {
                day: ", ".join(self.rooms[known.key_now(*row[5:])].id for row in rooms)
                for day, rooms in groupby(own, lambda row: row[4])
            }
            yield Booked(key, title, start, end, places)

    def floor_of(self, key: int) -> frozenset[int]:
        """Rooms that the version has are combined as they were in it, whatever the draft says."""
        problem, sharing = self.timetable.problem, self.agenda.rooms.sharing(key) & self.rooms.keys()
        if key not in self._keys:
            return frozenset(sharing)
        published = (self._keys[other] for other in problem.sharing[self._keys.index(key)])
        return frozenset(sharing.difference(self._keys).union(published))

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


_lately_read: Recent[Published] = Recent(4)


def published_as_of(publication: Publication) -> Published:
    """For the latest version, whose `term` has just been read."""
    term = publication.term
    key = publication.pk, publication.at, term.revision, term.agenda_revision
    return _lately_read.get(key) or _lately_read.put(key, Published(term))
