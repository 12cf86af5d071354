"""An allocation's unmet wishes, by rule and by department."""

from collections import defaultdict
from dataclasses import dataclass

from allocation.domain.names import natural
from allocation.domain.timetables.timetable import Timetable
from allocation.models import Allocation
from solvers.policy.breaches import Breach, cost_of
from solvers.policy.unmet import lines_of
from solvers.problem import Class


@dataclass(frozen=True)
class Tally:
    """`count` breaches that cost `cost` together, and the keys of their meetings and the codes of their classes."""

    count: int
    cost: float
    meetings: list[int]
    classes: list[str]


@dataclass(frozen=True)
class UnmetRule:
    """One rule, by its key; or, with `habit`, all the habits of that group."""

    key: int | None
    habit: str
    sentence: str
    tally: Tally


@dataclass(frozen=True)
class UnmetInDepartment:
    """`department` is empty for the classes that have none. `placed` counts all its meetings that have a room."""

    department: str
    placed: int
    tally: Tally


def wishes_have_changed(allocation: Allocation, timetable: Timetable) -> bool:
    """Whether it leaves wishes unmet, and was solved under other wishes than the term has now."""
    if allocation.wishes_digest == timetable.problem.policy.wishes_digest or not timetable.unmet:
        return False
    return not has_imported_rooms(allocation)


def has_imported_rooms(allocation: Allocation) -> bool:
    """Whether it is a file's allocation or a copy of one, so that no wishes ever chose its rooms."""
    original = allocation
    while original.origin == Allocation.Origin.COPIED and not original.wishes_digest and original.source:
        original = original.source
    return original.origin == Allocation.Origin.IMPORTED


def departments_of(klass: Class) -> set[str]:
    """A joined class belongs to each member's."""
    return {klass.department, *(member.department for member in klass.members)} - {""} or {""}


def by_rule(timetable: Timetable) -> list[UnmetRule]:
    """Costliest first."""
    keys = timetable.snapshot.rule_keys
    return [
        UnmetRule(
            None if line.rule is None else keys[line.rule], line.habit, line.sentence, _tally(timetable, line.breaches)
        )
        for line in lines_of(timetable.problem, timetable.unmet)
    ]


def by_department(timetable: Timetable) -> list[UnmetInDepartment]:
    """Costliest first. A breach that involves several departments counts for each."""
    problem = timetable.problem
    departments = [departments_of(klass) for klass in problem.classes]
    placed: dict[str, set[int]] = defaultdict(set)
    for meeting in timetable.placed:
        for name in departments[problem.class_of[meeting]]:
            placed[name].add(meeting)
    shares: dict[str, list[Breach]] = defaultdict(list)
    for breach in timetable.unmet:
        if len(breach.meetings) == 1:
            for name in departments[problem.class_of[breach.meetings[0]]]:
                shares[name].append(breach)
            continue
        for name in {name for meeting in breach.meetings for name in departments[problem.class_of[meeting]]}:
            shares[name].append(Breach(breach.rule, tuple(placed[name].intersection(breach.meetings)), breach.count))
    found = [UnmetInDepartment(name, len(placed[name]), _tally(timetable, own)) for name, own in shares.items()]
    return sorted(found, key=lambda row: (-row.tally.cost, natural(row.department)))


def _tally(timetable: Timetable, breaches: list[Breach]) -> Tally:
    problem, meetings = timetable.problem, sorted({meeting for breach in breaches for meeting in breach.meetings})
    return Tally(
        count=sum(breach.count for breach in breaches),
        cost=cost_of(problem, breaches),
        meetings=[timetable.snapshot.meeting_keys[meeting] for meeting in meetings],
        classes=sorted({problem.owner(meeting).id for meeting in meetings}, key=natural),
    )
