"""The hard rules, written once for solvers, pages and the API."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from solvers.problem import NO_ROOM, Assignment, Problem
from solvers.text import gettext as _


class Rule(StrEnum):
    TOO_SMALL = "too_small"
    LACKS_RESOURCE = "lacks_resource"
    RESERVED = "reserved"
    PINNED_ELSEWHERE = "pinned_elsewhere"
    FORBIDDEN = "forbidden"
    UNAVAILABLE = "unavailable"
    DOUBLE_BOOKED = "double_booked"


WAIVABLE = frozenset({Rule.TOO_SMALL, Rule.LACKS_RESOURCE})
"""What a scheduler may knowingly accept."""


@dataclass(frozen=True, slots=True)
class Violation:
    """`meeting` in `room` breaks `rule`. In a double booking, `other` is the meeting in the way."""

    rule: Rule
    meeting: int
    room: int
    other: int | None = None


def objections(problem: Problem, meeting: int, room: int) -> list[Rule]:
    """Why the room cannot hold the meeting, whatever the other meetings do."""
    wanted, offered = problem.meetings[meeting], problem.rooms[room]
    broken = [] if wanted.exception and wanted.pinned_room == offered.id else shortcomings(problem, meeting, room)
    if offered.reserved_for and offered.reserved_for.isdisjoint(wanted.needs):
        broken.append(Rule.RESERVED)
    if wanted.pinned_room not in (None, offered.id):
        broken.append(Rule.PINNED_ELSEWHERE)
    if offered.id in wanted.forbidden_rooms:
        broken.append(Rule.FORBIDDEN)
    if any(wanted.time.overlaps(closed) for closed in problem.closed_times[room]):
        broken.append(Rule.UNAVAILABLE)
    return broken


def shortcomings(problem: Problem, meeting: int, room: int) -> list[Rule]:
    """The waivable rules that the room breaks, whether or not they have been waived."""
    broken = []
    if problem.rooms[room].capacity < problem.owner(meeting).enrolled:
        broken.append(Rule.TOO_SMALL)
    if not problem.meetings[meeting].needs <= problem.rooms[room].resources:
        broken.append(Rule.LACKS_RESOURCE)
    return broken


def violations(problem: Problem, assignment: Assignment) -> list[Violation]:
    """Every broken rule. A double booking is listed once per pair of meetings."""
    found = [
        Violation(rule, meeting, room)
        for meeting, room in enumerate(assignment)
        if room != NO_ROOM
        for rule in objections(problem, meeting, room)
    ]
    pairs = sorted(set(_double_bookings(problem, assignment)))
    return found + [Violation(Rule.DOUBLE_BOOKED, first, assignment[first], second) for first, second in pairs]


def _double_bookings(problem: Problem, assignment: Assignment) -> Iterator[tuple[int, int]]:
    times = [meeting.time for meeting in problem.meetings]
    booked: dict[tuple[str, int], list[int]] = defaultdict(list)
    for meeting, room in enumerate(assignment):
        if room != NO_ROOM:
            for part in problem.rooms[room].floor:
                booked[part, times[meeting].day].append(meeting)
    for meetings in booked.values():
        running: list[int] = []
        for meeting in sorted(meetings, key=lambda index: times[index].start):
            running = [other for other in running if times[other].end > times[meeting].start]
            for other in running:
                if times[meeting].overlaps(times[other]):
                    yield min(meeting, other), max(meeting, other)
            running.append(meeting)


def explain(problem: Problem, violation: Violation) -> str:
    """The violation as a sentence about the room, for a reader who knows which meeting is meant."""
    meeting, room = problem.meetings[violation.meeting], problem.rooms[violation.room]
    facts: dict[str, object] = {"room": room.id}
    match violation.rule:
        case Rule.TOO_SMALL:
            facts |= {"capacity": room.capacity, "enrolled": problem.owner(violation.meeting).enrolled}
            return _("%(room)s seats %(capacity)s and the class has %(enrolled)s.") % facts
        case Rule.LACKS_RESOURCE:
            facts["resources"] = ", ".join(sorted(meeting.needs - room.resources))
            return _("%(room)s lacks %(resources)s.") % facts
        case Rule.RESERVED:
            facts["resources"] = ", ".join(sorted(room.reserved_for))
            return _("%(room)s is reserved for meetings that need %(resources)s.") % facts
        case Rule.PINNED_ELSEWHERE:
            facts["pinned"] = meeting.pinned_room
            return _("The meeting is pinned to %(pinned)s, not %(room)s.") % facts
        case Rule.FORBIDDEN:
            return _("%(room)s is forbidden for this meeting.") % facts
        case Rule.UNAVAILABLE:
            facts["time"] = next(time for time in problem.closed_times[violation.room] if time.overlaps(meeting.time))
            return _("%(room)s is unavailable on %(time)s.") % facts
        case Rule.DOUBLE_BOOKED:
            assert violation.other is not None
            facts["other"] = problem.label(violation.other)
            return _("%(room)s is taken by %(other)s.") % facts
