"""Why no room at all can hold a meeting, by its nearest miss."""

from collections.abc import Iterable
from dataclasses import dataclass

from solvers.fit import Fit, rooms_in
from solvers.policy.wording import sentence
from solvers.problem import Problem
from solvers.rules import Rule, Violation, explain, objections
from solvers.text import gettext as _

MOST_NAMED = 12


@dataclass(frozen=True, slots=True)
class Misfit:
    """`reason` and `remedy` are sentences about a meeting that the reader knows. `rooms` came nearest."""

    reason: str
    remedy: str
    rooms: tuple[int, ...] = ()


def named(names: Iterable[str]) -> str:
    """The different names, or the first few and how many more."""
    different = list(dict.fromkeys(names))
    if len(different) <= MOST_NAMED + 1:
        return ", ".join(different)
    facts = {"names": ", ".join(different[:MOST_NAMED]), "count": len(different) - MOST_NAMED}
    return _("%(names)s and %(count)s more") % facts


def named_rooms(fit: Fit, rooms: int) -> str:
    return named(fit.problem.rooms[room].id for room in rooms_in(rooms))


def named_rules(problem: Problem, rules: Iterable[int]) -> str:
    return named(f"“{sentence(problem.rules[rule])}”" for rule in rules)


def bans_on(fit: Fit, meeting: int) -> list[int]:
    """The office's hard rules that keep the meeting out of rooms that would otherwise hold it."""
    policy = fit.problem.policy
    if not policy.has_bans or fit.problem.meetings[meeting].pinned_room is not None:
        return []
    banned = fit.rooms_but_for_rules(meeting) & ~fit.unbanned(meeting)
    return sorted({rule for room in rooms_in(banned) for rule in policy.bans(meeting, room)})


def misfit(fit: Fit, meeting: int) -> Misfit:
    """For a meeting whose `fit.rooms_for` is empty."""
    problem = fit.problem
    wanted, enrolled = problem.meetings[meeting], problem.owner(meeting).enrolled
    if wanted.pinned_room is not None:
        return _bad_pin(fit, meeting, problem.room_index[wanted.pinned_room])
    if not problem.rooms:
        return Misfit(_("The term has no rooms."), _("Add rooms."))
    equipped = fit.equipped(wanted.needs)
    if not equipped:
        return _unequipped(fit, wanted.needs)
    large_enough = equipped & fit.seating(enrolled)
    if not large_enough:
        return _too_large(fit, fit.largest(equipped), enrolled, wanted.needs)
    rooms = large_enough & fit.admitting(wanted.needs)
    if not rooms:
        reason = _("It fits only in rooms that are reserved for other uses: %(rooms)s.")
        remedy = _("Lift a room's reservation, or let the meeting need what the room is reserved for.")
        return Misfit(reason % {"rooms": named_rooms(fit, large_enough)}, remedy, tuple(rooms_in(large_enough)))
    if banned := fit.rooms_but_for_rules(meeting):
        facts = {"rooms": named_rooms(fit, banned), "rules": named_rules(problem, bans_on(fit, meeting))}
        reason = _("Every room that could hold it (%(rooms)s) is ruled out by %(rules)s.")
        remedy = _("Make the rule a wish, let it choose other rooms, or accept one of these rooms as an exception.")
        return Misfit(reason % facts, remedy, tuple(rooms_in(banned)))
    if permitted := rooms & fit.unforbidden(meeting):
        reason = _("Every room that could hold it is unavailable at that time: %(rooms)s.")
        remedy = _("Open one of these rooms then, or change the meeting's time.")
        return Misfit(reason % {"rooms": named_rooms(fit, permitted)}, remedy, tuple(rooms_in(permitted)))
    reason = _("Every room that could hold it is forbidden for it: %(rooms)s.")
    return Misfit(reason % {"rooms": named_rooms(fit, rooms)}, _("Allow one of these rooms."), tuple(rooms_in(rooms)))


def _bad_pin(fit: Fit, meeting: int, room: int) -> Misfit:
    problem = fit.problem
    why = " ".join(explain(problem, Violation(rule, meeting, room)) for rule in objections(problem, meeting, room))
    reason = _("It is pinned to a room that cannot hold it. %(why)s") % {"why": why}
    if objections(problem, meeting, room) == [Rule.OFFICE_RULE]:
        return Misfit(reason, _("Accept the room as an exception, remove the pin, or change the rule."), (room,))
    if others := fit.rooms_if_unpinned(meeting):
        remedy = _("Remove the pin, or pin it to a room that fits, such as %(room)s.")
        return Misfit(reason, remedy % {"room": problem.rooms[fit.smallest(others)].id}, (room,))
    return Misfit(reason, _("No other room fits either: correct the meeting or the room."), (room,))


def _unequipped(fit: Fit, needs: frozenset[str]) -> Misfit:
    remedy = _("Add the resource to a room, or take it off the meeting's needs.")
    if absent := sorted(need for need in needs if not fit.equipped([need])):
        return Misfit(_("It needs %(resources)s, which no room has.") % {"resources": ", ".join(absent)}, remedy)
    rooms = fit.problem.rooms
    nearest = max(range(len(rooms)), key=lambda room: (len(needs & rooms[room].resources), rooms[room].capacity))
    facts = {
        "resources": ", ".join(sorted(needs)),
        "room": rooms[nearest].id,
        "lacking": ", ".join(sorted(needs - rooms[nearest].resources)),
    }
    reason = _("It needs %(resources)s, and no room has them all; %(room)s lacks only %(lacking)s.")
    return Misfit(reason % facts, remedy, (nearest,))


def _too_large(fit: Fit, largest: int, enrolled: int, needs: frozenset[str]) -> Misfit:
    room = fit.problem.rooms[largest]
    facts = {"enrolled": enrolled, "capacity": room.capacity, "room": room.id, "resources": ", ".join(sorted(needs))}
    if needs:
        reason = _("It needs %(enrolled)s seats; the largest room with %(resources)s has %(capacity)s (%(room)s).")
    else:
        reason = _("It needs %(enrolled)s seats; the largest room has %(capacity)s (%(room)s).")
    remedy = _("Split the class, lower its enrolment to %(capacity)s, or add a larger room.")
    return Misfit(reason % facts, remedy % facts, (largest,))
