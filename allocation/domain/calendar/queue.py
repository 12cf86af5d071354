"""The requests that wait for a decision, with what a scheduler needs to make it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet

from allocation.domain.calendar.agenda import Agenda, today_in
from allocation.domain.calendar.bookings import has_begun, obstacles
from allocation.domain.calendar.cautions import Office, cautions
from allocation.domain.calendar.finding import FreeRoom, free_rooms
from allocation.domain.calendar.wanted import Held, held_by, usual_rooms, wanted_of
from allocation.models import Booking, Term


@dataclass(frozen=True)
class Waiting:
    """`rivals` are the other requests that could not be approved with it. `instead` are free rooms that seat it.

    `smaller` are free rooms with fewer seats than were asked for, which no head count rules out. The largest is first.
    """

    booking: Booking
    held: Held
    rooms: list[str]
    has_begun: bool
    obstacles: list[str]
    cautions: list[str]
    rivals: list[Booking]
    instead: list[FreeRoom]
    smaller: list[FreeRoom]


def waiting_in(term: Term) -> QuerySet[Booking]:
    """In the order in which they were made."""
    waiting = Booking.objects.filter(term=term, state=Booking.State.REQUESTED).order_by("id")
    return waiting.select_related("asked_by", "decided_by").prefetch_related("booked")


def review(agenda: Agenda, requests: Iterable[Booking]) -> list[Waiting]:
    everyone: dict[date, list[tuple[Booking, Iterable[int]]]] = defaultdict(list)
    for other in waiting_in(agenda.term):
        for day, rooms in held_by(other, agenda.rooms).items():
            everyone[day].append((other, rooms))
    office, today, found = Office(agenda), today_in(agenda.term), []
    asked = {booking: held_by(booking, agenda.rooms) for booking in requests}
    agenda.read_ahead({day for held in asked.values() for day in held})
    for booking, held in asked.items():
        wanted = wanted_of(booking, held, today)
        held = {day: held[day] for day in wanted.dates(agenda.calendar)} or held
        rivals = {
            other
            for day, rooms in held.items()
            for other, theirs in everyone[day]
            if other != booking and _at_once(agenda, day, booking, other)
            if any(not agenda.rooms.sharing(room).isdisjoint(theirs) for room in rooms)
        }
        reasons = obstacles(agenda, held, booking.start, booking.end)
        free = [one for one in free_rooms(agenda, wanted, office=office) if {one.key} != wanted.rooms]
        # Several rooms may be for spaced seats, which the number of people does not tell.
        size = sum(agenda.rooms.all[key].capacity for key in wanted.rooms & agenda.rooms.all.keys())
        seats = booking.people if booking.people and len(wanted.rooms) == 1 else max(size, booking.people)
        found.append(
            Waiting(
                booking,
                held,
                rooms=list(usual_rooms(held, today).values()),
                has_begun=has_begun(agenda.term, min(held, default=booking.date), booking.start),
                obstacles=list(dict.fromkeys(reason for own in reasons.values() for reason in own)),
                cautions=cautions(agenda, booking, held, office),
                rivals=sorted(rivals, key=lambda other: other.pk),
                instead=[one for one in free if one.seats >= seats],
                smaller=sorted(
                    (one for one in free if booking.people <= one.seats < seats), key=lambda one: -one.seats
                ),
            )
        )
    return found


def _at_once(agenda: Agenda, day: date, first: Booking, second: Booking) -> bool:
    first_end, second_end = (agenda.booking_held_until(day, one.start, one.end) for one in (first, second))
    return first.start < second_end and second.start < first_end
