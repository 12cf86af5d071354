"""The wishes that an allocation does not meet."""

from collections import Counter
from collections.abc import Iterable, Iterator

from solvers.policy.applied import Breach as Breach
from solvers.problem import NO_ROOM, Assignment, Problem


def unmet_wishes(problem: Problem, assignment: Assignment, meetings: Iterable[int] | None = None) -> Iterator[Breach]:
    """All of them, or those in which one of `meetings` has a part."""
    policy = problem.policy
    if not policy.active:
        return
    ties, ties_of = set(), policy.ties_of
    for meeting in range(len(assignment)) if meetings is None else meetings:
        if meeting in ties_of:
            ties.update(ties_of[meeting])
        if assignment[meeting] != NO_ROOM:
            yield from policy.unmet_in(meeting, assignment[meeting])
    for tie in map(policy.ties.__getitem__, sorted(ties)):
        placed = [meeting for meeting in tie.meetings if assignment[meeting] != NO_ROOM]
        rooms = {assignment[meeting] for meeting in placed}
        places = len({problem.rooms[room].building for room in rooms} if tie.by_building else rooms)
        if places > 1:
            yield Breach(tie.rule, tuple(placed), places - 1)


def count_by_rule(breaches: Iterable[Breach]) -> Counter[int]:
    counts: Counter[int] = Counter()
    for breach in breaches:
        counts[breach.rule] += breach.count
    return counts


def cost_of(problem: Problem, breaches: Iterable[Breach]) -> float:
    costs = problem.policy.costs
    return sum([costs[breach.rule] * breach.count for breach in breaches])
