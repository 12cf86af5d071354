"""Sets of simultaneous meetings that outnumber the rooms able to hold them (Hall's condition)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from solvers.fit import room_set, rooms_in
from solvers.problem import Problem


@dataclass(frozen=True, slots=True)
class Shortage:
    """At least `lacking` of these meetings must go without a room."""

    meetings: tuple[int, ...]
    lacking: int


class Floors:
    """Counts a combined room as one of its parts, since a booking there takes that part whatever else it takes."""

    def __init__(self, problem: Problem) -> None:
        self._parts = {
            index: [problem.room_index[part] for part in room.parts]
            for index, room in enumerate(problem.rooms)
            if room.parts
        }
        self._combined = room_set(self._parts)
        self._ways = min(max(map(len, self._parts.values()), default=1), 4)

    def shortages(self, choices: Mapping[int, int]) -> list[Shortage]:
        """`choices` gives each of some simultaneous meetings its set of rooms, which is not empty."""
        found = (
            list(_shortages({meeting: self._as_parts(rooms, way) for meeting, rooms in choices.items()}))
            for way in range(self._ways)
        )
        return max(found, key=lambda shortages: sum(shortage.lacking for shortage in shortages))

    def _as_parts(self, rooms: int, way: int) -> int:
        for room in rooms_in(rooms & self._combined):
            parts = self._parts[room]
            rooms = rooms & ~(1 << room) | 1 << parts[way % len(parts)]
        return rooms


def _shortages(choices: Mapping[int, int]) -> Iterator[Shortage]:
    """Match meetings to rooms. Those left over, with all that they could displace, are the shortages."""
    matching = _Matching(choices)
    left_over = [m for m in sorted(choices, key=lambda m: choices[m].bit_count()) if not matching.add(m)]
    groups: list[tuple[int, list[int]]] = []
    for meeting in (*left_over, *(matching.holder[room] for room in rooms_in(matching.hopeless))):
        rooms, meetings = choices[meeting], [meeting]
        for group in [group for group in groups if group[0] & rooms]:
            groups.remove(group)
            rooms, meetings = rooms | group[0], group[1] + meetings
        groups.append((rooms, meetings))
    for rooms, meetings in groups:
        yield Shortage(tuple(sorted(meetings)), len(meetings) - rooms.bit_count())


class _Matching:
    def __init__(self, choices: Mapping[int, int]) -> None:
        self.choices = choices
        self.holder: dict[int, int] = {}
        self.room_of: dict[int, int] = {}
        self.free = -1
        self.hopeless = 0  # Rooms from which no chain of moves leads to a free one.

    def add(self, meeting: int) -> bool:
        """Give the meeting a room along the shortest chain of moves, if there is one."""
        seen, queue = self.hopeless, [meeting]
        pushed_by: dict[int, int] = {}
        for mover in queue:
            if free := self.choices[mover] & self.free:
                room = free.bit_length() - 1
                self.free ^= 1 << room
                while mover != meeting:
                    self.holder[room] = mover
                    self.room_of[mover], room = room, self.room_of[mover]
                    mover = pushed_by[mover]
                self.holder[room], self.room_of[meeting] = meeting, room
                return True
            for room in rooms_in(self.choices[mover] & ~seen):
                pushed_by[self.holder[room]] = mover
                queue.append(self.holder[room])
            seen |= self.choices[mover]
        self.hopeless = seen
        return False
