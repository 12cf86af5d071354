"""Narrowing a timetable down to some rooms and meetings."""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

from allocation.domain.names import finder, natural
from allocation.domain.timetables.timetable import Timetable
from solvers.problem import NO_ROOM, Class, Problem, Room

STATES = {
    "unplaced": _("Without a room"),
    "broken": _("Breaking a rule"),
    "pinned": _("Pinned"),
    "exception": _("Exceptions"),
}


def class_text(klass: Class) -> str:
    others = (f"{member.id} {member.name}" for member in klass.members)
    return " ".join((klass.id, klass.name, *klass.profiles, *klass.instructors, *others))


def rooms_in_order(problem: Problem) -> list[int]:
    rooms = problem.rooms
    return sorted(range(len(rooms)), key=lambda room: (natural(rooms[room].building), natural(rooms[room].id)))


@dataclass(frozen=True)
class Filter:
    """Empty fields let everything through. `state` is one of STATES."""

    building: str = ""
    min_seats: int | None = None
    max_seats: int | None = None
    resource: str = ""
    text: str = ""
    state: str = ""
    room: str = ""
    profile: str = ""
    instructor: str = ""
    day: int | None = None

    @property
    def narrows_rooms(self) -> bool:
        return bool(self.building or self.resource or self.room) or (self.min_seats, self.max_seats) != (None, None)

    def admits(self, room: Room) -> bool:
        return (
            self.building in ("", room.building)
            and self.room in ("", room.id)
            and (self.min_seats is None or room.capacity >= self.min_seats)
            and (self.max_seats is None or room.capacity <= self.max_seats)
            and (not self.resource or self.resource in room.resources)
        )

    def meetings(self, timetable: Timetable) -> list[int]:
        everything = range(len(timetable.problem.meetings))
        return list(everything) if self == Filter() else [one for one in everything if self._passes(timetable, one)]

    def rooms(self, timetable: Timetable) -> list[int]:
        """In display order. When meetings are filtered, only rooms that hold one that passes, or are named."""
        problem = timetable.problem
        rooms = [room for room in rooms_in_order(problem) if self.admits(problem.rooms[room])]
        picks_meetings = self.state or self.profile or self.instructor
        if not (self.text or picks_meetings):
            return rooms
        holding = {timetable.assignment[meeting] for meeting in self.meetings(timetable)}
        return [
            room
            for room in rooms
            if room in holding or (not picks_meetings and finder(self.text)(problem.rooms[room].id))
        ]

    def _passes(self, timetable: Timetable, meeting: int) -> bool:
        problem = timetable.problem
        klass, room = problem.owner(meeting), timetable.room_of(meeting)
        return (
            self.day in (None, problem.meetings[meeting].time.day)
            and (not self.profile or self.profile in klass.profiles)
            and (not self.instructor or self.instructor in klass.instructors)
            and (self.admits(room) if room else not self.narrows_rooms)
            and (not self.text or finder(self.text)(f"{class_text(klass)} {room.id if room else ''}"))
            and (not self.state or self._is_in_state(timetable, meeting))
        )

    def _is_in_state(self, timetable: Timetable, meeting: int) -> bool:
        wanted = timetable.problem.meetings[meeting]
        match self.state:
            case "unplaced":
                return timetable.assignment[meeting] == NO_ROOM and timetable.problem.owner(meeting).enrolled > 0
            case "broken":
                return meeting in timetable.broken
            case "pinned":
                return wanted.pinned_room is not None
            case _:
                return bool(wanted.exception)
