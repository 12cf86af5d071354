"""Which rooms could stand in for the one that a booking or a meeting has lost."""

from collections.abc import Sequence
from datetime import date

from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.options import rooms_for
from allocation.domain.calendar.uses import Use
from allocation.domain.names import natural
from allocation.models import Booking
from solvers.problem import Room


def replacements_for(agenda: Agenda, use: Use, days: Sequence[date], booking: Booking | None) -> list[int]:
    """The keys of rooms that are free on all of these days, best first."""
    if booking is None:
        assert use.meeting is not None
        return rooms_for(agenda, use.meeting, list(days))
    rooms, lost = agenda.rooms.current, agenda.rooms.all.get(use.room or 0) or Room("", 0)
    seats = seats_to_replace(agenda, use, booking)
    free = agenda.free_rooms(days, use.start, use.end)
    usable = [key for key in free if not booking.people or rooms[key].capacity >= seats]

    def rank(key: int) -> tuple[object, ...]:
        room = rooms[key]
        return (
            max(seats - room.capacity, 0),
            len(lost.resources - room.resources),
            room.keep_empty or not room.reserved_for <= lost.reserved_for,
            room.building != lost.building,
            _distance(agenda, use.room, key),
            room.capacity,
            natural(room.id),
        )

    return sorted(usable, key=rank)


def seats_to_replace(agenda: Agenda, use: Use, booking: Booking) -> int:
    """Without a head count, or with people spread over several rooms, the lost room's seats are the measure."""
    lost = agenda.rooms.all.get(use.room or 0) or Room("", 0)
    return min(booking.people, lost.capacity or booking.people) or lost.capacity


def _distance(agenda: Agenda, first: int | None, second: int) -> float:
    distances, at = agenda.now.problem.distances, agenda.now.room_at
    return 0 if distances is None or first not in at else float(distances[at[first], at[second]])
