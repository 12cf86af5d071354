"""Which rooms are free on real dates, and which of them together seat an exam."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.cautions import Office, reservations_on
from allocation.domain.calendar.uses import Kind
from allocation.domain.calendar.wanted import MOST_ROOMS, When
from allocation.domain.names import natural
from solvers.problem import Room
from solvers.seating import seatings

MOST_SPACING = 3


@dataclass(frozen=True)
class FreeRoom:
    """`seats` are those that the spacing leaves. `notes` are for the office's eyes only."""

    key: int
    room: Room
    seats: int
    is_reserved: bool
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Offer:
    rooms: list[FreeRoom]

    @property
    def seats(self) -> int:
        return sum(one.seats for one in self.rooms)

    @property
    def buildings(self) -> list[str]:
        return sorted({one.room.building for one in self.rooms} - {""}, key=natural)


def free_rooms(
    agenda: Agenda,
    when: When,
    *,
    resources: Collection[str] = (),
    spacing: int = 1,
    office: Office | None = None,
    booking_key: int = 0,
) -> list[FreeRoom]:
    """Those free on every date, smallest first. Rooms that are reserved, or better left empty, come last.

    A `spacing` of 2 counts every second seat. The rooms of the booking with this key count as free.
    """
    if not (dates := when.dates(agenda.calendar)):
        return []
    wanted, reserved = set(resources), reservations_on(agenda, dates, when.start, when.end)
    found = []
    for key in agenda.free_rooms(dates, when.start, when.end, ignoring=[(Kind.BOOKING, booking_key)]):
        if wanted <= (room := agenda.rooms.current[key]).resources:
            is_reserved = room.id in reserved or bool(room.reserved_for and wanted.isdisjoint(room.reserved_for))
            notes = office.about_room(key, dates, when.start, when.end, reserved) if office else []
            found.append(FreeRoom(key, room, room.capacity // spacing, is_reserved, tuple(notes)))
    return sorted(found, key=lambda one: (one.is_reserved or bool(one.notes), one.seats, natural(one.room.id)))


def exam_offers(agenda: Agenda, free: list[FreeRoom], people: int) -> list[Offer]:
    """The fewest rooms first; then more, if they lie closer together. Reserved rooms only if it takes them."""
    for rooms in ([one for one in free if not one.is_reserved], free):
        seats, floors = [one.seats for one in rooms], [one.room.floor for one in rooms]
        if found := seatings(people, seats, floors, _distances(agenda, rooms), MOST_ROOMS):
            chosen = ([rooms[place] for place in seating.rooms] for seating in found)
            return [Offer(sorted(own, key=lambda one: natural(one.room.id))) for own in chosen]
    return []


def _distances(agenda: Agenda, rooms: list[FreeRoom]) -> NDArray[np.float64]:
    """In a term without distances, rooms are near when they are in one building."""
    given = agenda.now.problem.distances
    if given is not None and given.any():
        places = np.array([agenda.now.room_at[one.key] for one in rooms], dtype=np.intp)
        return given[np.ix_(places, places)]
    buildings = np.array([one.room.building for one in rooms], dtype=object)
    return (buildings[:, None] != buildings).astype(np.float64)
