"""`rules.objections` for all rooms at once. A set of rooms is an int whose bit r stands for room r."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import accumulate
from operator import or_

from solvers.problem import Problem
from solvers.times import WeeklyTime


def room_set(rooms: Iterable[int]) -> int:
    return sum(1 << room for room in set(rooms))


def rooms_in(rooms: int) -> Iterator[int]:
    while rooms:
        lowest = rooms & -rooms
        yield lowest.bit_length() - 1
        rooms ^= lowest


class Fit:
    """Which rooms pass each rule."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.everywhere = (1 << len(problem.rooms)) - 1
        self.sharing = [room_set(rooms) for rooms in problem.sharing]
        by_size = sorted(range(len(problem.rooms)), key=lambda room: problem.rooms[room].capacity)
        self._by_size = by_size
        self._capacities = [problem.rooms[room].capacity for room in by_size]
        self._smallest = list(accumulate((1 << room for room in by_size), or_, initial=0))
        self._having: dict[str, int] = defaultdict(int)
        self._reserved_for: dict[str, int] = defaultdict(int)
        self._unreserved = room_set(index for index, room in enumerate(problem.rooms) if not room.reserved_for)
        self._closures: dict[int, dict[WeeklyTime, int]] = defaultdict(lambda: defaultdict(int))
        for index, room in enumerate(problem.rooms):
            for resource in room.resources:
                self._having[resource] |= 1 << index
            for resource in room.reserved_for:
                self._reserved_for[resource] |= 1 << index
            for time in room.unavailable:
                self._closures[time.day][time] |= self.sharing[index]
        self.open_at = cache(self._open_at)

    def seating(self, enrolled: int) -> int:
        return self.everywhere ^ self._smallest[bisect_left(self._capacities, enrolled)]

    def smallest(self, rooms: int) -> int:
        """The room with the fewest seats in a set that is not empty."""
        return self._by_size[bisect_left(self._smallest, True, key=lambda some: bool(rooms & some)) - 1]

    def largest(self, rooms: int) -> int:
        return self._by_size[bisect_left(self._smallest, True, key=lambda some: not rooms & ~some) - 1]

    def equipped(self, needs: Iterable[str]) -> int:
        rooms = self.everywhere
        for need in needs:
            rooms &= self._having[need]
        return rooms

    def admitting(self, needs: Iterable[str]) -> int:
        """The rooms that are not reserved for something else."""
        rooms = self._unreserved
        for need in needs:
            rooms |= self._reserved_for[need]
        return rooms

    def _open_at(self, time: WeeklyTime) -> int:
        rooms = self.everywhere
        for closure, closed in self._closures[time.day].items():
            if time.overlaps(closure):
                rooms &= ~closed
        return rooms

    def unforbidden(self, meeting: int) -> int:
        index = self.problem.room_index
        forbidden = self.problem.meetings[meeting].forbidden_rooms
        return self.everywhere & ~room_set(index[room] for room in forbidden) if forbidden else self.everywhere

    def unbanned(self, meeting: int) -> int:
        """The rooms that the office's hard rules allow."""
        return self.everywhere & ~self.problem.policy.banned_rooms(meeting)

    def rooms_if_unpinned(self, meeting: int) -> int:
        return self.rooms_but_for_rules(meeting) & self.unbanned(meeting)

    def rooms_but_for_rules(self, meeting: int) -> int:
        """Where it could go without its pin and without the office's rules."""
        wanted = self.problem.meetings[meeting]
        suitable = self.seating(self.problem.owner(meeting).enrolled) & self.equipped(wanted.needs)
        return suitable & self._permitted(meeting)

    def rooms_for(self, meeting: int) -> int:
        """The rooms to which `rules.objections` has none."""
        wanted = self.problem.meetings[meeting]
        if wanted.pinned_room is None:
            return self.rooms_if_unpinned(meeting)
        rooms = self._permitted(meeting) if wanted.exception else self.rooms_if_unpinned(meeting)
        return rooms & 1 << self.problem.room_index[wanted.pinned_room]

    def _permitted(self, meeting: int) -> int:
        wanted = self.problem.meetings[meeting]
        if wanted.elsewhere:
            return 0
        return self.admitting(wanted.needs) & self.open_at(wanted.time) & self.unforbidden(meeting)
