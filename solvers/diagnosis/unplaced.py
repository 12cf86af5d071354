"""Why each unplaced meeting has no room, and what would give it one."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice

from solvers.diagnosis.nearest_miss import bans_on, misfit, named, named_rules
from solvers.diagnosis.turnover import turnover_remedy
from solvers.fit import Fit, rooms_in
from solvers.moments import moments_by_position
from solvers.problem import NO_ROOM, Assignment, Problem
from solvers.rules import Rule, Violation, clash, explain
from solvers.text import gettext as _
from solvers.text import ngettext
from solvers.times import WeeklyTime

ROOMS_NAMED = 3


@dataclass(frozen=True, slots=True)
class Unplaced:
    meeting: int
    reason: str
    remedy: str


def explain_unplaced(problem: Problem, assignment: Assignment) -> list[Unplaced]:
    """Each remedy holds for the allocation as it stands; two of them may count on the same free room."""
    lacking = [meeting for meeting in problem.to_place if assignment[meeting] == NO_ROOM]
    if not lacking:
        return []
    bookings = _Bookings(problem, assignment)
    return [Unplaced(meeting, *bookings.explain(meeting)) for meeting in lacking]


class _Bookings:
    def __init__(self, problem: Problem, assignment: Assignment) -> None:
        self.problem, self.assignment, self.fit = problem, assignment, Fit(problem)
        self.moments, count = moments_by_position(problem.policy.held)
        self.taken = [0] * count
        self.holders: dict[tuple[int, int], list[int]] = defaultdict(list)
        self.rooms_at: dict[WeeklyTime, int] = defaultdict(int)
        for meeting, room in enumerate(assignment):
            if room != NO_ROOM:
                self.rooms_at[problem.policy.held[meeting]] |= self.fit.sharing[room]
                for moment in self.moments[meeting]:
                    self.taken[moment] |= self.fit.sharing[room]
                    self.holders[moment, room].append(meeting)
        self._elsewhere = cache(self._free_and_fitting)
        self._vacant_at = cache(self._find_vacant)
        self._making_way = cache(self._find_way)

    def explain(self, meeting: int) -> tuple[str, str]:
        rooms = self.fit.rooms_for(meeting)
        if not rooms:
            cause = misfit(self.fit, meeting)
            return cause.reason, cause.remedy
        if free := self._elsewhere(meeting):
            facts = {"room": self._name(self.fit.smallest(free))}
            reason = _("It has not been given a room, although %(room)s fits and is free.")
            return reason % facts, _("Move it to %(room)s, or solve again.") % facts
        way = self._making_way(tuple(self.moments[meeting]), rooms)
        if tight := self._too_close(meeting, rooms):
            reasons = [_("No room that fits it is free for long enough."), explain(self.problem, tight)]
            return " ".join([*reasons, *self._part_of_rules(meeting, rooms)]), way or turnover_remedy(
                self.problem, tight
            )
        remedy = (
            way
            or self._unpinning(meeting)
            or " ".join(filter(None, (self._near_miss(meeting), self._other_day(meeting))))
            or _("Change its time, or add or open a room that fits it.")
        )
        return " ".join([self._all_taken(meeting, rooms), *self._part_of_rules(meeting, rooms)]), remedy

    def _too_close(self, meeting: int, rooms: int) -> Violation | None:
        """In a room that is free at the meeting's own time, and closed to it only by a turnover."""
        for room in rooms_in(rooms) if self.problem.policy.turnovers else ():
            blockers = self._blockers(tuple(self.moments[meeting]), room)
            clashes = [clash(self.problem, meeting, room, other) for other in blockers]
            if clashes and all(one.rule is Rule.TURNOVER for one in clashes):
                return clashes[0]
        return None

    def _part_of_rules(self, meeting: int, rooms: int) -> Iterator[str]:
        """What the office's rules add to the reason."""
        problem = self.problem
        if not problem.policy.active:
            return
        blockers = [self._blockers(tuple(self.moments[meeting]), room) for room in rooms_in(rooms)]
        if bans := bans_on(self.fit, meeting):
            yield _("Other rooms are ruled out by %(rules)s.") % {"rules": named_rules(problem, bans)}
        first = problem.policy.goes_first
        if meeting not in first and any(first.intersection(others) for others in blockers):
            yield _("A rule lets some of those classes go first.")

    def _name(self, room: int) -> str:
        return self.problem.rooms[room].id

    def _free(self, meeting: int) -> int:
        rooms = self.fit.everywhere
        for moment in self.moments[meeting]:
            rooms &= ~self.taken[moment]
        return rooms

    def _free_and_fitting(self, meeting: int) -> int:
        return self._free(meeting) & self.fit.rooms_for(meeting)

    def _blockers(self, moments: tuple[int, ...], room: int) -> list[int]:
        found = (self.holders.get((moment, other), ()) for moment in moments for other in self.problem.sharing[room])
        return sorted(set().union(*found))

    def _all_taken(self, meeting: int, rooms: int) -> str:
        problem, moments = self.problem, tuple(self.moments[meeting])
        if problem.meetings[meeting].pinned_room is not None:
            room = rooms.bit_length() - 1
            facts = {"room": self._name(room), "others": named(map(problem.label, self._blockers(moments, room)))}
            return _("It is pinned to %(room)s, which is taken by %(others)s.") % facts
        holders = "; ".join(
            _("%(room)s by %(classes)s")
            % {"room": self._name(room), "classes": named(problem.owner(m).id for m in self._blockers(moments, room))}
            for room in islice(rooms_in(rooms), ROOMS_NAMED)
        )
        count = rooms.bit_count()
        if count > ROOMS_NAMED:
            text = _("All %(count)s rooms that fit it are taken at that time, among them %(holders)s.")
        else:
            text = ngettext(
                "The %(count)s room that fits it is taken at that time: %(holders)s.",
                "The %(count)s rooms that fit it are taken at that time: %(holders)s.",
                count,
            )
        return text % {"count": count, "holders": holders}

    def _find_way(self, moments: tuple[int, ...], rooms: int) -> str:
        for room in rooms_in(rooms):
            blockers = self._blockers(moments, room)
            if len(blockers) == 1 and (free := self._elsewhere(blockers[0]) & ~self.fit.sharing[room]):
                return _("Move %(other)s to %(free)s, which frees %(room)s.") % {
                    "other": self.problem.label(blockers[0]),
                    "free": self._name(self.fit.smallest(free)),
                    "room": self._name(room),
                }
        return ""

    def _unpinning(self, meeting: int) -> str:
        if self.problem.meetings[meeting].pinned_room is None:
            return ""
        if free := self._free(meeting) & self.fit.rooms_if_unpinned(meeting):
            return _("Remove the pin: %(room)s fits and is free.") % {"room": self._name(self.fit.smallest(free))}
        return _("Remove the pin, or change the time of one of these meetings.")

    def _near_miss(self, meeting: int) -> str:
        """A free room that breaks just one rule."""
        fit, wanted = self.fit, self.problem.meetings[meeting]
        enrolled = self.problem.owner(meeting).enrolled
        if rooms := self._free(meeting) & fit.rooms_but_for_rules(meeting):
            room = fit.smallest(rooms)
            bans = named_rules(self.problem, self.problem.policy.bans(meeting, room))
            text = _("%(room)s is free and would fit but for %(rules)s. Accept it as an exception, or change the rule.")
            return text % {"room": self._name(room), "rules": bans}
        free = self._free(meeting) & fit.open_at(wanted.time) & fit.unbanned(meeting)
        seating, equipped = fit.seating(enrolled), fit.equipped(wanted.needs)
        admitting, unforbidden = fit.admitting(wanted.needs), fit.unforbidden(meeting)
        if rooms := free & seating & equipped & admitting:
            room, text = fit.smallest(rooms), _("Allow %(room)s, which is free but forbidden for this meeting.")
        elif rooms := free & seating & admitting & unforbidden:
            room, text = fit.smallest(rooms), _("%(room)s is free and would fit if it had %(lacking)s.")
        elif rooms := free & seating & equipped & unforbidden:
            room, text = fit.smallest(rooms), _("%(room)s is free and would fit if it were not reserved.")
        elif rooms := free & equipped & admitting & unforbidden:
            room, text = (
                fit.largest(rooms),
                _("%(room)s is free but seats %(capacity)s, and the class has %(enrolled)s."),
            )
        else:
            return ""
        offered = self.problem.rooms[room]
        lacking = ", ".join(sorted(wanted.needs - offered.resources))
        return text % {"room": offered.id, "lacking": lacking, "capacity": offered.capacity, "enrolled": enrolled}

    def _other_day(self, meeting: int) -> str:
        """The same hours on another teaching day."""
        fit, wanted, klass = self.fit, self.problem.meetings[meeting], self.problem.owner(meeting)
        suitable = fit.seating(klass.enrolled) & fit.equipped(wanted.needs)
        suitable &= fit.admitting(wanted.needs) & fit.unforbidden(meeting)
        policy = self.problem.policy
        for day in range(5):
            time = replace(wanted.time, day=day)
            if not any(time.overlaps(own.time) for own in klass.meetings) and (
                free := suitable & self._vacant_at(time, policy.held[meeting].end) & ~policy.banned_at(meeting, time)
            ):
                facts = {"room": self._name(fit.smallest(free)), "time": time}
                return _("Change its time: %(room)s fits and is free on %(time)s.") % facts
        return ""

    def _find_vacant(self, time: WeeklyTime, held_until: int) -> int:
        rooms, held = self.fit.open_at(time), replace(time, end=held_until)
        for other, taken in self.rooms_at.items():
            if held.overlaps(other):
                rooms &= ~taken
        return rooms
