"""Narrowing a timetable down to some rooms and meetings."""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

from allocation.domain.names import finder, natural
from allocation.domain.timetables.timetable import Timetable
from allocation.domain.timetables.wishes import departments_of
from solvers.problem import NO_ROOM, Class, Problem, Room

STATES = {
    "unplaced": _("Without a room"),
    "broken": _("Breaking a rule"),
    "unmet": _("With unmet wishes"),
    "pinned": _("Pinned"),
    "exception": _("Exceptions"),
    "elsewhere": _("Held elsewhere"),
}


def class_text(klass: Class) -> str:
    others = (f"{member.id} {member.name} {member.reference}" for member in klass.members)
    return " ".join((klass.id, klass.name, klass.reference, *klass.profiles, *klass.instructors, *others))


def rooms_in_order(problem: Problem) -> list[int]:
    rooms = problem.rooms
    return sorted(range(len(rooms)), key=lambda room: (natural(rooms[room].building), natural(rooms[room].id)))


@dataclass(frozen=True)
class Filter:
    """Empty fields let everything through. `state` is one of STATES.

    `rule` is a wish's key, and `habit` a group of habits: they let through the meetings that leave it unmet.
    """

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
    department: str = ""
    no_department: bool = False
    rule: int | None = None
    habit: str = ""

    @property
    def narrows_rooms(self) -> bool:
        return bool(self.building or self.resource or self.room) or (self.min_seats, self.max_seats) != (None, None)

    @property
    def _picks_department(self) -> bool:
        return bool(self.department) or self.no_department

    @property
    def picks_wish(self) -> bool:
        return self.rule is not None or bool(self.habit)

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
        picks_meetings = self.state or self.profile or self.instructor or self._picks_department or self.picks_wish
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
        place = room.id if room else problem.meetings[meeting].elsewhere
        return (
            self.day in (None, problem.meetings[meeting].time.day)
            and (not self.profile or self.profile in klass.profiles)
            and (not self.instructor or self.instructor in klass.instructors)
            and (self.admits(room) if room else not self.narrows_rooms)
            and (not self.text or finder(self.text)(f"{class_text(klass)} {place}"))
            and (not self._picks_department or self.department in departments_of(klass))
            and (not self.picks_wish or self._leaves_unmet(timetable, meeting))
            and (not self.state or self._is_in_state(timetable, meeting))
        )

    def _leaves_unmet(self, timetable: Timetable, meeting: int) -> bool:
        return any(
            self.rule in (None, timetable.snapshot.rule_keys[rule])
            and self.habit in ("", timetable.problem.rules[rule].habit)
            for rule in timetable.unmet_by_meeting.get(meeting, ())
        )

    def _is_in_state(self, timetable: Timetable, meeting: int) -> bool:
        wanted = timetable.problem.meetings[meeting]
        match self.state:
            case "unplaced":
                return timetable.assignment[meeting] == NO_ROOM and timetable.problem.needs_room(meeting)
            case "broken":
                return meeting in timetable.broken
            case "unmet":
                return meeting in timetable.unmet_by_meeting
            case "elsewhere":
                return bool(wanted.elsewhere)
            case "pinned":
                return wanted.pinned_room is not None
            case _:
                return bool(wanted.exception)
