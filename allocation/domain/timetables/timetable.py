"""An allocation laid over the term's data: what pages, reports and exports read."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from allocation.domain.data.extraction import extract
from allocation.domain.data.snapshot import Snapshot
from allocation.domain.lru import Recent
from allocation.domain.timetables.pins import own_pins_of, with_own_pins
from allocation.models import Allocation, Placement
from solvers.cost import DEFAULT_WEIGHTS, Score, Weights, score
from solvers.diagnosis.broken import broken_by_meeting
from solvers.manual.occupancy import Board
from solvers.policy.breaches import Breach, unmet_wishes
from solvers.policy.unmet import Missed, missed
from solvers.problem import NO_ROOM, Problem, Room
from solvers.rules import Violation


@dataclass(frozen=True, eq=False)
class Timetable:
    """`new` holds the meetings that have come to need a room since it was made: added, or their room deleted."""

    snapshot: Snapshot
    assignment: tuple[int, ...]
    weights: Weights = DEFAULT_WEIGHTS
    new: frozenset[int] = frozenset()

    @property
    def problem(self) -> Problem:
        return self.snapshot.problem

    @cached_property
    def score(self) -> Score:
        return score(self.problem, self.assignment, self.weights)

    @cached_property
    def board(self) -> Board:
        return Board(self.problem, self.assignment)

    @cached_property
    def broken(self) -> dict[int, list[Violation]]:
        return broken_by_meeting(self.problem, self.assignment)

    @cached_property
    def unmet(self) -> list[Breach]:
        return list(unmet_wishes(self.problem, self.assignment))

    @cached_property
    def unmet_count(self) -> int:
        return sum(breach.count for breach in self.unmet)

    @cached_property
    def missed(self) -> Missed:
        return missed(self.problem, self.unmet)

    @cached_property
    def unmet_by_meeting(self) -> dict[int, list[int]]:
        """The wishes, each once, for the meetings that have a part in any breach."""
        found: dict[int, list[int]] = {}
        for breach in self.unmet:
            for meeting in breach.meetings:
                if breach.rule not in found.setdefault(meeting, []):
                    found[meeting].append(breach.rule)
        return found

    @cached_property
    def placed(self) -> list[int]:
        return [meeting for meeting, room in enumerate(self.assignment) if room != NO_ROOM]

    def room_of(self, meeting: int) -> Room | None:
        room = self.assignment[meeting]
        return None if room == NO_ROOM else self.problem.rooms[room]


_lately_seen: Recent[Timetable] = Recent(4, derived=True)


def timetable_of(allocation: Allocation) -> Timetable:
    """While neither its rooms nor the data change, it is the same object, and so is scored and checked only once."""
    rooms = dict(Placement.objects.filter(allocation=allocation).values_list("meeting", "room"))
    fresh = lay_over(snapshot_for(allocation), rooms, allocation.weights)
    key = fresh.snapshot, fresh.assignment, fresh.weights, fresh.new
    return _lately_seen.get(key) or _lately_seen.put(key, fresh)


def snapshot_for(allocation: Allocation) -> Snapshot:
    """The term's data, with the allocation's own pins if it has any."""
    return with_own_pins(extract(allocation.term), own_pins_of([allocation])[allocation.pk])


def lay_over(snapshot: Snapshot, rooms: Mapping[int, int | None], weights: Weights = DEFAULT_WEIGHTS) -> Timetable:
    """`rooms` gives room keys by meeting key. A class that has lost all its students gives its rooms up."""
    assignment = [NO_ROOM] * len(snapshot.meeting_keys)
    new = set()
    for meeting in snapshot.problem.to_place:
        key = snapshot.meeting_keys[meeting]
        if key not in rooms:
            new.add(meeting)
        elif room := rooms[key]:
            assignment[meeting] = snapshot.room_at.get(room, NO_ROOM)
    return Timetable(snapshot, tuple(assignment), weights, frozenset(new))
