"""The wishes that an allocation does not meet."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from solvers.problem import NO_ROOM, Assignment, Problem


@dataclass(frozen=True, slots=True)
class Breach:
    """`meetings` break `rule`, `count` times over. Only meetings that should share a room count more than once."""

    rule: int
    meetings: tuple[int, ...]
    count: int = 1


def unmet_wishes(problem: Problem, assignment: Assignment, meetings: Iterable[int] | None = None) -> Iterator[Breach]:
    """All of them, or those in which one of `meetings` has a part."""
    policy = problem.policy
    if not policy.active:
        return
    ties: set[int] = set()
    for meeting in range(len(assignment)) if meetings is None else meetings:
        ties.update(policy.ties_of.get(meeting, ()))
        if assignment[meeting] != NO_ROOM:
            for rule in policy.breached(meeting, assignment[meeting]):
                if problem.rules[rule].is_wish:
                    yield Breach(rule, (meeting,))
    for tie in map(policy.ties.__getitem__, sorted(ties)):
        placed = tuple(meeting for meeting in tie.meetings if assignment[meeting] != NO_ROOM)
        rooms = {assignment[meeting] for meeting in placed}
        places = len({problem.rooms[room].building for room in rooms} if tie.by_building else rooms)
        if places > 1:
            yield Breach(tie.rule, placed, places - 1)


def count_by_rule(breaches: Iterable[Breach]) -> Counter[int]:
    counts: Counter[int] = Counter()
    for breach in breaches:
        counts[breach.rule] += breach.count
    return counts


def cost_of(problem: Problem, breaches: Iterable[Breach]) -> float:
    return sum((problem.rules[breach.rule].cost or 0) * breach.count for breach in breaches)
