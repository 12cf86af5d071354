"""What is to be solved: rooms, classes and profiles, as immutable values."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solvers.policy.applied import Policy
from solvers.policy.rule import OfficeRule
from solvers.times import WeeklyTime

NO_ROOM = -1

Assignment = Sequence[int]
"""For each of `Problem.meetings`, a position in `Problem.rooms` or NO_ROOM."""


@dataclass(frozen=True, slots=True)
class Room:
    id: str
    capacity: int
    building: str = ""
    resources: frozenset[str] = frozenset()
    reserved_for: frozenset[str] = frozenset()
    keep_empty: bool = False
    parts: tuple[str, ...] = ()
    unavailable: tuple[WeeklyTime, ...] = ()
    kind: str = ""

    @property
    def floor(self) -> tuple[str, ...]:
        """The rooms that a booking here occupies. A part is never itself combined."""
        return self.parts or (self.id,)


@dataclass(frozen=True, slots=True)
class Meeting:
    """`exception` is a scheduler's note accepting the pinned room although it breaks a rule that may be waived.

    `elsewhere` names a place that this office does not allocate. Such a meeting needs no room.
    """

    time: WeeklyTime
    needs: frozenset[str] = frozenset()
    pinned_room: str | None = None
    forbidden_rooms: frozenset[str] = frozenset()
    exception: str = ""
    elsewhere: str = ""


@dataclass(frozen=True, slots=True)
class Member:
    """One of several classes that meet together, as it was before they were joined."""

    id: str
    enrolled: int
    name: str = ""
    profiles: tuple[str, ...] = ()
    instructors: tuple[str, ...] = ()
    department: str = ""
    course: str = ""
    kind: str = ""
    reference: str = ""


@dataclass(frozen=True, slots=True)
class Class:
    """A class, or several joined into one booking.

    When joined, `members` lists them all, the first giving its id. `enrolled` is then their sum, and
    `profiles` and `instructors` their union, so rules and cost need not know about joining.
    """

    id: str
    enrolled: int
    meetings: tuple[Meeting, ...] = ()
    name: str = ""
    profiles: tuple[str, ...] = ()
    instructors: tuple[str, ...] = ()
    members: tuple[Member, ...] = ()
    department: str = ""
    course: str = ""
    kind: str = ""
    reference: str = ""

    @property
    def codes(self) -> str:
        """As people see it: `A + B` for joined classes."""
        return " + ".join(member.id for member in self.members) or self.id

    @property
    def counts_as(self) -> int:
        """People count joined classes one by one."""
        return len(self.members) or 1


def join_classes(members: Sequence[Member], meetings: Sequence[Meeting]) -> Class:
    """The booking of one class, or of several that meet together. What is not summed or united is the first's."""
    joined = {name: getattr(members[0], name) for name in Member.__slots__}
    joined["enrolled"] = sum(member.enrolled for member in members)
    joined["profiles"] = tuple(dict.fromkeys(name for member in members for name in member.profiles))
    joined["instructors"] = tuple(dict.fromkeys(name for member in members for name in member.instructors))
    return Class(**joined, meetings=tuple(meetings), members=tuple(members) if len(members) > 1 else ())


@dataclass(frozen=True, slots=True)
class Profile:
    id: str
    room_penalties: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Problem:
    """A consistent term: every room and profile that is named exists. `distances` follows the order of `rooms`."""

    rooms: tuple[Room, ...]
    classes: tuple[Class, ...]
    profiles: tuple[Profile, ...] = ()
    distances: NDArray[np.float64] | None = None
    name: str = ""
    rules: tuple[OfficeRule, ...] = ()

    @cached_property
    def policy(self) -> Policy:
        return Policy(self)

    @cached_property
    def meetings(self) -> tuple[Meeting, ...]:
        """Every meeting, class by class. Elsewhere a meeting is its position here."""
        return tuple(meeting for klass in self.classes for meeting in klass.meetings)

    @cached_property
    def class_of(self) -> tuple[int, ...]:
        return tuple(index for index, klass in enumerate(self.classes) for _ in klass.meetings)

    @cached_property
    def meetings_of(self) -> tuple[range, ...]:
        """For each class, the positions of its meetings."""
        ranges, first = [], 0
        for klass in self.classes:
            ranges.append(range(first, first + len(klass.meetings)))
            first += len(klass.meetings)
        return tuple(ranges)

    @cached_property
    def to_place(self) -> tuple[int, ...]:
        return tuple(filter(self.needs_room, range(len(self.meetings))))

    @cached_property
    def held_elsewhere(self) -> tuple[int, ...]:
        """The meetings that have students, in a place that this office does not allocate."""
        return tuple(index for index, one in enumerate(self.meetings) if one.elsewhere and self.owner(index).enrolled)

    @cached_property
    def room_index(self) -> dict[str, int]:
        return {room.id: index for index, room in enumerate(self.rooms)}

    @cached_property
    def class_index(self) -> dict[str, int]:
        return {klass.id: index for index, klass in enumerate(self.classes)}

    @cached_property
    def profile_index(self) -> dict[str, int]:
        return {profile.id: index for index, profile in enumerate(self.profiles)}

    @cached_property
    def classes_of_profile(self) -> tuple[tuple[int, ...], ...]:
        found: list[list[int]] = [[] for _ in self.profiles]
        for index, klass in enumerate(self.classes):
            for profile in set(klass.profiles):
                found[self.profile_index[profile]].append(index)
        return tuple(map(tuple, found))

    @cached_property
    def sharing(self) -> tuple[tuple[int, ...], ...]:
        """For each room, the rooms that it shares floor with, itself included."""
        over: dict[str, list[int]] = defaultdict(list)
        for index, room in enumerate(self.rooms):
            for part in room.floor:
                over[part].append(index)
        return tuple(tuple(sorted({other for part in room.floor for other in over[part]})) for room in self.rooms)

    @cached_property
    def closed_times(self) -> tuple[tuple[WeeklyTime, ...], ...]:
        """For each room, when it or a room that it shares floor with is unavailable."""
        return tuple(tuple(time for other in rooms for time in self.rooms[other].unavailable) for rooms in self.sharing)

    def with_pins(self, pins: Mapping[int, tuple[str | None, str]]) -> "Problem":
        """`pins` gives a pinned room and an exception note by meeting."""
        classes = list(self.classes)
        for index, (room, exception) in pins.items():
            klass = self.class_of[index]
            meetings = list(classes[klass].meetings)
            meetings[self.number(index) - 1] = replace(self.meetings[index], pinned_room=room, exception=exception)
            classes[klass] = replace(classes[klass], meetings=tuple(meetings))
        problem = replace(self, classes=tuple(classes))
        vars(problem)["policy"] = self.policy.repinned(problem)
        return problem

    def owner(self, meeting: int) -> Class:
        return self.classes[self.class_of[meeting]]

    def needs_room(self, meeting: int) -> bool:
        return self.owner(meeting).enrolled > 0 and not self.meetings[meeting].elsewhere

    def number(self, meeting: int) -> int:
        """The meeting's place in its class, from 1."""
        return meeting - self.meetings_of[self.class_of[meeting]].start + 1

    def label(self, meeting: int) -> str:
        return f"{self.owner(meeting).id} ({self.meetings[meeting].time})"
