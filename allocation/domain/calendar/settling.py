"""What has lost its room on some dates, each with a replacement to accept."""

import uuid
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date

from django.contrib.auth.models import User
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.clashes import Clash, clashes, clashes_in_publishing
from allocation.domain.calendar.replacements import replacements_for, seats_to_replace
from allocation.domain.calendar.spans import Span, spans_over
from allocation.domain.calendar.uses import Kind, Use
from allocation.domain.errors import Refused, Stale
from allocation.domain.locking import note, scheduling
from allocation.domain.timetables.allocations import working_allocation
from allocation.domain.timetables.timetable import Timetable, timetable_of
from allocation.models import Booking, DataChange, DatedChange, Term
from solvers.problem import Room
from solvers.times import clock

_MOST_OFFERED = 8

Choices = Mapping[str, int]
"""A room's key by the id of what is displaced."""


@dataclass(frozen=True)
class Displaced:
    """One room of a booking, or one meeting, on the dates of its `clashes`. `offered` is by key, best first.

    `smaller` are those of them with fewer seats than a booking had. They come last, and are never proposed.
    """

    clashes: list[Clash]
    booking: Booking | None
    offered: dict[int, Room]
    smaller: list[int]
    people: int

    @property
    def use(self) -> Use:
        return self.clashes[0].use

    @property
    def dates(self) -> list[date]:
        return [clash.use.date for clash in self.clashes]

    @property
    def id(self) -> str:
        """Another one as soon as its hours or dates differ, so nobody accepts what they have not seen."""
        when = zlib.crc32(f"{clock(self.use.start)}–{clock(self.use.end)} {self.dates}".encode())
        return f"{self.use.kind}-{self.use.key}-{self.use.room}-{when:x}"

    @property
    def reason(self) -> str:
        return str(self.clashes[0])

    @property
    def large_enough(self) -> list[int]:
        return [room for room in self.offered if room not in self.smaller]

    @property
    def proposed(self) -> int | None:
        """A firm booking gives way to a class only when someone chooses so."""
        stands_firm = self.booking and self.booking.firm and self.clashes[0].is_double_booking
        return None if stands_firm else next(iter(self.large_enough), None)


def agenda_to_settle(term: Term) -> Agenda:
    """Until something is published, closures are settled against the working draft."""
    agenda = Agenda(term)
    draft = None if agenda.publication else working_allocation(term)
    return Agenda(term, timetable_of(draft)) if draft else agenda


def to_settle(agenda: Agenda) -> list[Displaced]:
    return _with_replacements(agenda, clashes(agenda))


def displaced_by(term: Term, draft: Timetable) -> list[Displaced]:
    """What publishing the draft would take a room from."""
    agenda = Agenda(term, draft)
    return _with_replacements(agenda, clashes_in_publishing(agenda))


def accept(term: Term, choices: Choices | None, *, by: User) -> list[Displaced]:
    """Give each its chosen room, or with None the proposed one, all or nothing. Returns those that were settled."""
    with scheduling(term):
        agenda = agenda_to_settle(term)
        return _store(agenda, to_settle(agenda), choices, by)


def make_way_for(term: Term, draft: Timetable, choices: Choices, *, by: User) -> None:
    """In the transaction that publishes the draft, since a replacement may be free only once it is published."""
    with scheduling(term):
        displaced = displaced_by(term, draft)
        if displaced or choices:
            _store(Agenda(term, draft), displaced, choices, by)
        if left := [one for one in displaced if one.id not in choices]:
            raise Refused(
                _("This timetable takes rooms that are promised on some dates. Settle these before you publish."),
                *(_described(one) for one in left),
            )


def _described(one: Displaced) -> str:
    if one.proposed is None:
        return f"{one.use.title}: {one.reason}"
    return f"{one.use.title}: {one.reason} " + _("%(room)s could replace it.") % {"room": one.offered[one.proposed].id}


class _Promises:
    """The replacements given out so far, which must not clash with each other."""

    def __init__(self, agenda: Agenda) -> None:
        self._agenda = agenda
        self._given: dict[tuple[int, date], list[Use]] = defaultdict(list)

    def add(self, room: int, found: Iterable[Clash]) -> None:
        for clash in found:
            for shared in self._agenda.rooms.sharing(room):
                self._given[shared, clash.use.date].append(clash.use)

    def rival(self, room: int, found: Iterable[Clash]) -> Use | None:
        for use in (clash.use for clash in found):
            for other in self._given.get((room, use.date), ()):
                if other.is_in_the_way(use.start, use.end, use.held_until):
                    return other
        return None


def _with_replacements(agenda: Agenda, found: list[Clash]) -> list[Displaced]:
    groups: dict[tuple[Kind, int, int | None], list[Clash]] = defaultdict(list)
    for clash in found:
        groups[clash.use.kind, clash.use.key, clash.use.room].append(clash)
    bookings = Booking.objects.in_bulk({key for kind, key, _room in groups if kind is Kind.BOOKING})
    promises, settled = _Promises(agenda), []

    parties = [(own, bookings[key] if kind is Kind.BOOKING else None) for (kind, key, _room), own in groups.items()]
    # The largest choose first, as they have the fewest rooms to choose from.
    for own, booking in sorted(parties, key=lambda party: _people(agenda, party[0][0].use, party[1]), reverse=True):
        for one in _offers(agenda, own, booking, promises):
            settled.append(one)
            if one.proposed:
                promises.add(one.proposed, one.clashes)
    return sorted(settled, key=lambda one: (one.use.date, one.use.start, one.use.title))


def _people(agenda: Agenda, use: Use, booking: Booking | None) -> int:
    if use.meeting is not None:
        return agenda.timetable.problem.owner(use.meeting).enrolled
    return booking.people if booking else 0


def _offers(agenda: Agenda, own: list[Clash], booking: Booking | None, promises: _Promises) -> Iterator[Displaced]:
    """One room for all the dates if there is one, and otherwise one for each date."""
    rooms = replacements_for(agenda, own[0].use, [clash.use.date for clash in own], booking)
    rooms = [room for room in rooms if not promises.rival(room, own)][:_MOST_OFFERED]
    offered = {room: agenda.rooms.current[room] for room in rooms}
    seats = seats_to_replace(agenda, own[0].use, booking) if booking else 0
    smaller = [key for key, room in offered.items() if room.capacity < seats]
    if len(smaller) == len(rooms) and len(own) > 1:
        apart = [one for clash in own for one in _offers(agenda, [clash], booking, promises)]
        better = [one for one in apart if (one.large_enough if rooms else one.offered)]
        yield from better
        own = [one.clashes[0] for one in apart if one not in better]
    if own:
        yield Displaced(own, booking, offered, smaller, _people(agenda, own[0].use, booking))


def _store(agenda: Agenda, displaced: list[Displaced], choices: Choices | None, by: User) -> list[Displaced]:
    by_id, promises, step = {one.id: one for one in displaced}, _Promises(agenda), uuid.uuid4()
    if choices is None:
        choices = {one.id: one.proposed for one in displaced if one.proposed}
    if any(key not in by_id or room not in by_id[key].offered for key, room in choices.items()):
        raise Stale(_("The calendar has changed since these rooms were offered. Check them again."))
    for key, room in choices.items():
        one, code = by_id[key], agenda.rooms.current[room].id
        if rival := promises.rival(room, one.clashes):
            facts = {"room": code, "first": rival.title, "second": one.use.title}
            raise Refused(_("%(first)s and %(second)s cannot both have %(room)s. Choose another for one.") % facts)
        promises.add(room, one.clashes)
        if one.booking:
            _move_booking(agenda, one.booking, one, room, by)
        else:
            _move_meeting(agenda, one, room, step, by)
    return [by_id[key] for key in choices]


def _move_booking(agenda: Agenda, booking: Booking, one: Displaced, room: int, by: User) -> None:
    code, rows = agenda.rooms.current[room].id, booking.booked.filter(date__in=one.dates)
    lost = [row.pk for row in rows if agenda.rooms.key_now(row.room_key, row.room_code) == one.use.room]
    rows.filter(pk__in=lost).update(room_key=room, room_code=code, moved_from=one.use.place, moved_at=timezone.now())
    Booking.objects.filter(pk=booking.pk).update(version=F("version") + 1, updated_at=timezone.now())
    note(agenda.term, by, DataChange.Action.EDITED, f"{booking}: {one.use.place} → {code}", "booking")


def _move_meeting(agenda: Agenda, one: Displaced, room: int, step: uuid.UUID, by: User) -> None:
    assert one.use.meeting is not None
    code, cause = agenda.rooms.current[room].id, one.clashes[0].other
    why = cause.title if cause and cause.kind is Kind.CLOSURE else ""
    held = agenda.calendar.dates_of(agenda.timetable.problem.meetings[one.use.meeting].time)
    shared = {"term": agenda.term, "meeting_key": one.use.key, "room_key": room, "room_code": code, "note": why}
    spans = spans_over(set(one.dates), held or one.dates, Span(one.dates[0], one.dates[-1]))
    DatedChange.objects.bulk_create(
        DatedChange(**shared, first=span.first, last=span.last, step=step, by=by) for span in spans
    )
    note(agenda.term, by, DataChange.Action.ADDED, f"{one.use.title}: {one.use.place} → {code}", "datedchange")
