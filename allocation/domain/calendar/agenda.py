"""What is in each room on a real day. Every check of a booking or a change for some dates asks this."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from datetime import date
from functools import cached_property
from zoneinfo import ZoneInfo

from django.db.models import Q
from django.utils import timezone

from allocation.domain.calendar.rooms import known_rooms
from allocation.domain.calendar.uses import Kind, Use
from allocation.domain.data.extraction import extract
from allocation.domain.data.snapshot import Snapshot
from allocation.domain.lru import derived_cache
from allocation.domain.timetables.timetable import Timetable
from allocation.domain.timetables.versions import latest_publication, published_timetable
from allocation.formats.records import TermRecord
from allocation.models import BookedRoom, Booking, DatedChange, DatedClosure, Publication, Term
from solvers.policy.rule import Effect, OfficeRule
from solvers.problem import NO_ROOM, Problem
from solvers.times import WeeklyTime

_NOTHING_PUBLISHED = Timetable(Snapshot(TermRecord(Problem((), ())), (), (), ()), ())

Ignored = Collection[tuple[Kind, int]]
"""The uses to pass over, by kind and key: those that are being moved."""


def today_in(term: Term) -> date:
    return timezone.localdate(timezone=ZoneInfo(term.time_zone))


class Agenda:
    """The latest published version, or a `draft` in its place, with all that lies over it.

    Rooms, closures, holidays and turnover are the term's as they are now. It remembers what it has read, so make a new
    one after a write. To check before a write, make it under the term's lock.

    Days before `since` have the classes of the version that held then.

    With `within`, it is complete only for those rooms, and quicker.
    """

    def __init__(self, term: Term, draft: Timetable | None = None, within: Collection[int] | None = None) -> None:
        self.term, self.now = term, extract(term)
        self._show(None if draft else latest_publication(term), draft)
        self._within = None if within is None else set().union(*map(self.rooms.sharing, within))

    def _show(self, publication: Publication | None, draft: Timetable | None = None) -> None:
        self.publication = publication
        self.timetable = draft or (published_timetable(publication) if publication else _NOTHING_PUBLISHED)
        self.rooms = known_rooms(self.now, self.timetable.snapshot)
        frozen, current = self.timetable.snapshot.record.calendar, self.now.record.calendar
        # A version's weeks count from the first day that it was published with.
        dated = frozen if frozen.starts_on else current
        self.calendar = replace(
            dated, ends_on=dated.ends_on or current.ends_on, time_zone=current.time_zone, holidays=current.holidays
        )
        self._versions: dict[int, Agenda] = {}
        self._booked: dict[date, list[Use]] = {}
        self._days: dict[date, list[Use]] = {}
        self._by_room: dict[date, dict[int, list[Use]]] = {}

    @cached_property
    def since(self) -> date:
        """The first day on which its timetable holds. For a draft, were it published now."""
        if self.publication:
            return self.publication.holds_from or date.min
        first, last, today = self.calendar.starts_on, self.calendar.ends_on, today_in(self.term)
        is_under_way = first and last and first < today <= last
        return today if is_under_way and self.term.publication_set.exists() else date.min

    def as_on(self, day: date) -> "Agenda":
        """The one whose timetable holds on this day."""
        if day >= self.since:
            return self
        return self._of_version(next(one for one in self._earlier if (one.holds_from or date.min) <= day))

    def versions(self, first: date = date.min, last: date = date.max) -> Iterator[tuple["Agenda", date]]:
        """Those that hold between these days, the newest first, each with the day on which it no longer does."""
        if self.since <= last:
            yield self, date.max
        until = self.since
        for version in self._earlier if first < until else ():
            since = version.holds_from or date.min
            if first < until and since <= last:
                yield self._of_version(version), until
            until = since

    def held_by_version(self, meeting: int, first: date = date.min, until: date = date.max) -> list[Use]:
        """A meeting of its own timetable, on its dates before `until` on which that holds."""
        first, days = max(first, self.since), self.calendar.dates_of(self.timetable.problem.meetings[meeting].time)
        return [self.meeting_on(meeting, day) for day in days if first <= day < until]

    @cached_property
    def _earlier(self) -> list[Publication]:
        """The versions that have days before `since`, the newest first."""
        found, until = [], self.since
        for version in self.term.publication_set.defer("snapshot", "assignment"):
            is_older = self.publication is None or version.number < self.publication.number
            if is_older and (since := version.holds_from or date.min) < until:
                found.append(version)
                until = since
        return found

    def _of_version(self, version: Publication) -> "Agenda":
        if version.pk not in self._versions:
            # Not through `__init__`, since it shares what has been read of the term.
            earlier = Agenda.__new__(Agenda)
            earlier.term, earlier.now, earlier._within, earlier.changes = (
                self.term,
                self.now,
                self._within,
                self.changes,
            )
            earlier._show(version)
            self._versions[version.pk] = earlier
        return self._versions[version.pk]

    def on(self, day: date) -> list[Use]:
        """Classes, also those cancelled or without a room, then approved bookings, then closures."""
        if day not in self._days:
            self.read_ahead([day])
            closed = *self._unavailable_on(day, self.rooms.current), *self._closed_on(day, self.closures)
            self._days[day] = [*self.as_on(day)._classes_on(day), *self._booked[day], *closed]
        return self._days[day]

    def in_room(self, room: int, day: date) -> list[Use]:
        """Also what takes its floor from another room."""
        if day not in self._by_room:
            found = self._by_room[day] = defaultdict(list)
            for use in self.on(day):
                if use.room is not None:
                    found[use.room].append(use)
        return [use for other in self.rooms.sharing(room) for use in self._by_room[day].get(other, ())]

    def in_the_way(
        self, room: int, day: date, start: int, end: int, held_until: int | None = None, ignoring: Ignored = ()
    ) -> list[Use]:
        """Without `held_until`, it is asked for a booking."""
        held_until = held_until or self.booking_held_until(day, start, end)
        return [
            use
            for use in self.in_room(room, day)
            if use.is_in_the_way(start, end, held_until) and (use.kind, use.key) not in ignoring
        ]

    def free_rooms(
        self, days: Collection[date], start: int, end: int, held_until: int | None = None, ignoring: Ignored = ()
    ) -> list[int]:
        """The keys of the rooms that are free on all of these days."""
        self.read_ahead(days)
        return [
            room
            for room in self.rooms.current
            if not any(self.in_the_way(room, day, start, end, held_until, ignoring) for day in days)
        ]

    def closure_over(self, room: int | None, day: date, start: int, end: int) -> Use | None:
        """What shuts the room or its floor then, a dated closure first. The rest of the day is not read."""
        floor = () if room is None else self.rooms.sharing(room)
        dated = (one for key in floor for one in self._closures_by_room.get(key, ()))
        found = (*self._closed_on(day, dated), *self._unavailable_on(day, floor))
        return next((one for one in found if one.is_in_the_way(start, end, end)), None)

    def meeting_on(self, meeting: int, day: date) -> Use:
        """`day` is one of its dates."""
        timetable, problem = self.timetable, self.timetable.problem
        key, wanted = timetable.snapshot.meeting_keys[meeting], problem.meetings[meeting]
        usual = self.usual_rooms[meeting]
        changes = reversed(self.changes.get(key, ()))
        change = next((one for one in changes if one.first <= day <= (one.last or date.max)), None)
        if change is None or change.as_usual:
            room, place = usual, wanted.elsewhere if usual is None else self.rooms.all[usual].id
        elif change.room_key is None:
            room, place = None, ""
        else:
            room = self.rooms.key_now(change.room_key, change.room_code)
            place = self.rooms.name(room, change.room_code)
        times = wanted.time.start, wanted.time.end, self.held[meeting].end
        title = problem.owner(meeting).codes
        return Use(Kind.CLASS, key, day, *times, room, place, title, meeting, usual, change, timetable)

    def booking_held_until(self, day: date, start: int, end: int) -> int:
        """A turnover that is asked after every class is also kept after a booking."""
        if not self._general_turnovers:
            return end
        weeks = frozenset({self.now.record.calendar.week_of(day)}) if self.now.record.calendar.starts_on else None
        time = WeeklyTime(day.weekday(), start, end, weeks)
        return end + max((rule.minutes for rule in self._general_turnovers if rule.speaks_at(time)), default=0)

    def read_ahead(self, days: Iterable[date]) -> None:
        """The bookings of many days in one query."""
        if not (unread := {day for day in days if day not in self._booked}):
            return
        self._booked |= {day: [] for day in unread}
        rows = BookedRoom.objects.filter(
            booking__term=self.term, booking__state=Booking.State.APPROVED, date__in=unread
        )
        if self._within is not None:
            codes = [self.rooms.name(room, "") for room in self._within]
            rows = rows.filter(Q(room_key__in=self._within) | Q(room_code__in=codes))
        for key, title, start, end, day, stored, code in rows.values_list(
            "booking", "booking__title", "booking__start", "booking__end", "date", "room_key", "room_code"
        ):
            room, held_until = self.rooms.key_now(stored, code), self.booking_held_until(day, start, end)
            place = self.rooms.name(room, code)
            self._booked[day].append(Use(Kind.BOOKING, key, day, start, end, held_until, room, place, title))

    @cached_property
    def changes(self) -> dict[int, list[DatedChange]]:
        """Those in force, oldest first, by the meeting's key."""
        found = defaultdict(list)
        for change in DatedChange.objects.filter(term=self.term, undone_at=None):
            found[change.meeting_key].append(change)
        return dict(found)

    @cached_property
    def closures(self) -> list[DatedClosure]:
        return list(DatedClosure.objects.filter(term=self.term))

    @cached_property
    def _closures_by_room(self) -> dict[int, list[DatedClosure]]:
        found = defaultdict(list)
        for closure in self.closures:
            found[closure.room_id].append(closure)
        return dict(found)

    @cached_property
    def held(self) -> tuple[WeeklyTime, ...]:
        """By meeting: its time, with the turnover after it."""
        return _held(self.timetable.problem, self.now.problem)

    @cached_property
    def _general_turnovers(self) -> list[OfficeRule]:
        rules = (self.now.problem.rules[index] for index in self.now.problem.policy.with_effect(Effect.TURNOVER))
        return [rule for rule in rules if not rule.classes]

    @cached_property
    def usual_rooms(self) -> list[int | None]:
        snapshot = self.timetable.snapshot
        keys = [self.rooms.key_now(*pair) for pair in zip(snapshot.room_keys, snapshot.problem.room_index, strict=True)]
        return [None if room == NO_ROOM else keys[room] for room in self.timetable.assignment]

    @cached_property
    def _meetings_by_time(self) -> dict[WeeklyTime, list[int]]:
        everything, keys = _by_time(self.timetable.problem), self.timetable.snapshot.meeting_keys
        if (within := self._within) is None:
            return everything
        wanted = {one for one, room in enumerate(self.usual_rooms) if room in within or keys[one] in self.changes}
        return {time: own for time, meetings in everything.items() if (own := sorted(wanted.intersection(meetings)))}

    def _classes_on(self, day: date) -> Iterator[Use]:
        for time, meetings in self._meetings_by_time.items():
            if self.calendar.meets_on(time, day):
                yield from (self.meeting_on(meeting, day) for meeting in meetings)

    def _unavailable_on(self, day: date, rooms: Iterable[int]) -> Iterator[Use]:
        for key in rooms:
            if room := self.rooms.current.get(key):
                for time in room.unavailable:
                    if self.now.record.calendar.falls_on(time, day):
                        yield Use(Kind.CLOSURE, 0, day, time.start, time.end, time.end, key, room.id, "")

    def _closed_on(self, day: date, closures: Iterable[DatedClosure]) -> Iterator[Use]:
        for one in closures:
            if one.first <= day <= one.last:
                place = self.rooms.name(one.room_id, "")
                yield Use(Kind.CLOSURE, one.pk, day, one.start, one.end, one.end, one.room_id, place, one.reason)


@derived_cache(4)
def _by_time(problem: Problem) -> dict[WeeklyTime, list[int]]:
    found = defaultdict(list)
    for meeting in (*problem.to_place, *problem.held_elsewhere):
        found[problem.meetings[meeting].time].append(meeting)
    return dict(found)


@derived_cache(4)
def _held(shown: Problem, now: Problem) -> tuple[WeeklyTime, ...]:
    """A published version holds no rules, so the term's present ones are applied to it."""
    turnovers = tuple(now.rules[index] for index in now.policy.with_effect(Effect.TURNOVER))
    return (shown if shown.rules or not turnovers else replace(shown, rules=turnovers)).policy.held
