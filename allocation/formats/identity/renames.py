"""The same term, or the same patch, with other codes for its rooms and classes."""

from collections.abc import Container, Iterable
from dataclasses import dataclass, field, replace

from allocation.formats import limits
from allocation.formats.closures import RoomClosure
from allocation.formats.patch import Fields, Meetings, Patch
from allocation.formats.records import TermRecord
from solvers.problem import Class, Meeting, Profile

ROOM, CLASS = "room", "class"
KINDS = (ROOM, CLASS)


@dataclass(frozen=True)
class Renames:
    """New codes by old. All are made at once, so two may trade places."""

    rooms: dict[str, str] = field(default_factory=dict)
    classes: dict[str, str] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.rooms or self.classes)

    def of(self, kind: str) -> dict[str, str]:
        return self.rooms if kind == ROOM else self.classes

    def room(self, code: str) -> str:
        return self.rooms.get(code, code)

    def klass(self, code: str) -> str:
        return self.classes.get(code, code)

    def record(self, record: TermRecord) -> TermRecord:
        """Everything keeps its position. Rules are left as they are."""
        if not self:
            return record
        problem = record.problem
        rooms = (
            replace(room, id=self.room(room.id), parts=tuple(map(self.room, room.parts))) for room in problem.rooms
        )
        profiles = (Profile(one.id, self._by_room(dict(one.room_penalties))) for one in problem.profiles)
        classes = map(self._class, problem.classes)
        problem = replace(problem, rooms=tuple(rooms), classes=tuple(classes), profiles=tuple(profiles))
        return replace(record, problem=problem, closures=self._closures(record.closures))

    def patch(self, patch: Patch) -> Patch:
        if not self:
            return patch
        return replace(
            patch,
            rooms={self.room(code): self.fields(given) for code, given in patch.rooms.items()},
            classes={self.klass(code): self.fields(given) for code, given in patch.classes.items()},
            meetings={self.klass(code): self.meetings(stated) for code, stated in patch.meetings.items()},
            penalties={name: self._by_room(stated) for name, stated in patch.penalties.items()},
            distance_rooms=list(map(self.room, patch.distance_rooms)),
            references={reference: self.klass(code) for reference, code in patch.references.items()},
            derived={self.klass(code): given for code, given in patch.derived.items()},
            timetable={self.klass(code): rows for code, rows in patch.timetable.items()},
            closures=self._closures(patch.closures),
        )

    def fields(self, given: Fields) -> Fields:
        """Of a room, a class or a meeting, whether as a patch or as the memory holds them."""
        found = dict(given)
        for name in ("pinned_room", "room"):
            if found.get(name):
                found[name] = self.room(found[name])
        for name in found.keys() & {"parts", "forbidden_rooms"}:
            rooms = tuple(map(self.room, found[name]))
            found[name] = sorted(rooms) if isinstance(found[name], list) else rooms
        if found.get("joined_to"):
            found["joined_to"] = self.klass(found["joined_to"])
        return found

    def meetings(self, stated: Meetings) -> Meetings:
        current = [room and self.room(room) for room in stated.current]
        return replace(stated, meetings=list(map(self._meeting, stated.meetings)), current=current)

    def _closures(self, closures: tuple[RoomClosure, ...]) -> tuple[RoomClosure, ...]:
        return tuple(replace(closure, room=self.room(closure.room)) for closure in closures)

    def _by_room(self, values: dict[str, float]) -> dict[str, float]:
        return {self.room(room): value for room, value in values.items()}

    def _class(self, klass: Class) -> Class:
        members = tuple(replace(member, id=self.klass(member.id)) for member in klass.members)
        meetings = tuple(map(self._meeting, klass.meetings))
        return replace(klass, id=self.klass(klass.id), members=members, meetings=meetings)

    def _meeting(self, meeting: Meeting) -> Meeting:
        if not (meeting.pinned_room or meeting.forbidden_rooms):
            return meeting
        pin = meeting.pinned_room and self.room(meeting.pinned_room)
        return replace(meeting, pinned_room=pin, forbidden_rooms=frozenset(map(self.room, meeting.forbidden_rooms)))


def unused(code: str, *taken: Container[str]) -> str:
    """The code, with a number after it if something else has it."""
    found, number = code, 1
    while any(found in codes for codes in taken):
        number += 1
        found = f"{code[: limits.ID_LENGTH - 10]} ({number})"
    return found


def making_way(moves: dict[str, str], codes: Iterable[str], new: Iterable[str] = ()) -> dict[str, str]:
    """`moves`, and a spare code for each of `codes` that stays where another is going, or one of `new` comes."""
    codes = list(codes)
    arriving = {*moves.values(), *new}
    taken = arriving | set(codes)
    found = {old: code for old, code in moves.items() if old != code}
    for code in codes:
        if code in arriving and code not in moves:
            found[code] = unused(code, taken)
            taken.add(found[code])
    return found
