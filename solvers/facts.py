"""Plain facts about an allocation, which need no weights."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations

from solvers.cost import is_crowded
from solvers.problem import NO_ROOM, Assignment, Problem

NEARLY_FULL_PERCENT = 95
CONSECUTIVE_MINUTES = 30


@dataclass(frozen=True, slots=True)
class Facts:
    """Of the placed meetings. `building_changes` is None in a term without instructors or without buildings."""

    placed: int
    fill_percent: int
    nearly_full: int
    building_changes: int | None


def facts_of(problem: Problem, assignment: Assignment) -> Facts:
    placed = [meeting for meeting in problem.to_place if assignment[meeting] != NO_ROOM]
    seats = [(problem.rooms[assignment[meeting]].capacity, problem.owner(meeting).enrolled) for meeting in placed]
    is_known = _has_buildings(problem) and any(klass.instructors for klass in problem.classes)
    return Facts(
        placed=len(placed),
        fill_percent=round(100 * sum(enrolled / max(capacity, 1) for capacity, enrolled in seats) / max(len(seats), 1)),
        nearly_full=sum(is_crowded(capacity, enrolled, NEARLY_FULL_PERCENT) for capacity, enrolled in seats),
        building_changes=_building_changes(problem, assignment, placed) if is_known else None,
    )


def _has_buildings(problem: Problem) -> bool:
    return any(room.building for room in problem.rooms)


def _building_changes(problem: Problem, assignment: Assignment, placed: list[int]) -> int:
    """How often an instructor's next meeting is soon after, and in another building."""
    days = defaultdict(list)
    for meeting in placed:
        time, building = problem.meetings[meeting].time, problem.rooms[assignment[meeting]].building
        for instructor in problem.owner(meeting).instructors if building else ():
            days[instructor, time.day].append((time, building))
    return sum(
        here != there and 0 <= second.start - first.end <= CONSECUTIVE_MINUTES and first.shares_a_week(second)
        for taught in days.values()
        for (first, here), (second, there) in combinations(sorted(taught, key=lambda one: one[0].start), 2)
    )


@dataclass(frozen=True, slots=True)
class Likeness:
    """Of the meetings that two allocations both place. `same_building` is None in a term without buildings."""

    placed_in_both: int
    same_room: int
    same_building: int | None


def likeness(problem: Problem, first: Assignment, second: Assignment) -> Likeness:
    pairs = [
        (problem.rooms[first[meeting]], problem.rooms[second[meeting]])
        for meeting in problem.to_place
        if NO_ROOM not in (first[meeting], second[meeting])
    ]
    together = sum(one is other or (bool(one.building) and one.building == other.building) for one, other in pairs)
    same_room = sum(one is other for one, other in pairs)
    return Likeness(len(pairs), same_room, together if _has_buildings(problem) else None)
