"""The hard rules, written once for solvers, pages and the API."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from solvers.policy.wording import sentence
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
    MEETS_ELSEWHERE = "meets_elsewhere"
    OFFICE_RULE = "office_rule"
    TURNOVER = "turnover"


WAIVABLE = frozenset({Rule.TOO_SMALL, Rule.LACKS_RESOURCE, Rule.OFFICE_RULE})
"""What a scheduler may knowingly accept."""


@dataclass(frozen=True, slots=True)
class Violation:
    """`meeting` in `room` breaks `rule`. In a double booking or a turnover, `other` is the meeting in the way."""

    rule: Rule
    meeting: int
    room: int
    other: int | None = None


def is_waivable(problem: Problem, violation: Violation) -> bool:
    """A turnover is too, beside a pinned meeting. Any other might move, and the exception would outlive its reason."""
    if violation.rule is Rule.TURNOVER:
        return violation.other in problem.policy.pinned_too_close(violation.meeting, violation.room)
    return violation.rule in WAIVABLE


def objections(problem: Problem, meeting: int, room: int) -> list[Rule]:
    """Why the room cannot hold the meeting, whatever the other meetings do."""
    wanted, offered = problem.meetings[meeting], problem.rooms[room]
    broken = [] if wanted.exception and wanted.pinned_room == offered.id else _unsuitable(problem, meeting, room)
    if wanted.elsewhere:
        broken.append(Rule.MEETS_ELSEWHERE)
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
    too_close = [Rule.TURNOVER] if problem.policy.pinned_too_close(meeting, room) else []
    return _unsuitable(problem, meeting, room) + too_close


def _unsuitable(problem: Problem, meeting: int, room: int) -> list[Rule]:
    broken = []
    if problem.rooms[room].capacity < problem.owner(meeting).enrolled:
        broken.append(Rule.TOO_SMALL)
    if not problem.meetings[meeting].needs <= problem.rooms[room].resources:
        broken.append(Rule.LACKS_RESOURCE)
    if problem.policy.bans(meeting, room):
        broken.append(Rule.OFFICE_RULE)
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
    return found + [clash(problem, first, assignment[first], second) for first, second in pairs]


def clash(problem: Problem, meeting: int, room: int, other: int) -> Violation:
    """For two meetings that hold one floor at once."""
    at_once = problem.meetings[meeting].time.overlaps(problem.meetings[other].time)
    return Violation(Rule.DOUBLE_BOOKED if at_once else Rule.TURNOVER, meeting, room, other)


def _double_bookings(problem: Problem, assignment: Assignment) -> Iterator[tuple[int, int]]:
    times = problem.policy.held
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
        case Rule.MEETS_ELSEWHERE:
            return _("The meeting is held in %(place)s, so it needs no room.") % {"place": meeting.elsewhere}
        case Rule.OFFICE_RULE:
            bans = problem.policy.bans(violation.meeting, violation.room)
            message = _("%(room)s is against the rule “%(rule)s”.")
            return " ".join(message % {**facts, "rule": sentence(problem.rules[rule])} for rule in bans)
        case Rule.TURNOVER:
            assert violation.other is not None
            earlier = min(violation.meeting, violation.other, key=lambda one: problem.meetings[one].time.start)
            facts["other"] = problem.label(violation.other)
            facts["minutes"] = problem.rules[problem.policy.turnovers[earlier]].minutes
            return _("%(room)s must stay empty for %(minutes)s minutes between this meeting and %(other)s.") % facts
