"""A term's rules applied to its meetings and rooms. The scorer, the checks and the solvers all read them from here.

They come to four things: a cost or a ban for a meeting in a room, ties between meetings, the time for which a
meeting holds its room, and who goes first. A rule is its position in `Problem.rules`, and a set of rooms is an int
whose bit r stands for room r.
"""

from __future__ import annotations

import copy
import hashlib
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from solvers.policy.choosing import Chooser
from solvers.policy.rule import ABOUT_ROOMS, Effect
from solvers.times import WeeklyTime

if TYPE_CHECKING:
    from solvers.problem import Problem


@dataclass(frozen=True, slots=True)
class Tie:
    """Meetings that should be in one place. Each further room, or building, that they use is a breach."""

    rule: int
    meetings: tuple[int, ...]
    by_building: bool


@dataclass(frozen=True, slots=True)
class Breach:
    """`meetings` break `rule`, `count` times over. Only meetings that should share a room count more than once."""

    rule: int
    meetings: tuple[int, ...]
    count: int = 1


class Policy:
    def __init__(self, problem: Problem) -> None:
        # A twin, since the problem holds this policy, and a cycle would keep both in memory until a full collection.
        self.problem, self.rules = replace(problem), problem.rules
        self.active = [index for index, rule in enumerate(self.rules) if rule.active]
        self._classes: dict[int, set[int]] = {}
        self._rooms: dict[int, int] = {}
        self._misfilled: dict[tuple[int, int], int] = {}
        self._silent_reserves: dict[WeeklyTime, frozenset[int]] = {}
        self._reserved: dict[frozenset[int], int] = {}
        self._banned: dict[int, int] = {}
        self._own_wishes: dict[tuple[tuple[int, ...], int], list[tuple[int, int]]] = {}
        self._last_unmet: dict[int, tuple[int, list[Breach]]] = {}

    def repinned(self, problem: Problem) -> Policy:
        """For a problem that differs only in its pins and exceptions. Whom the rules choose need not be found again."""
        policy = copy.copy(self)
        policy.problem = replace(problem)
        for name in ("_pinned_to", "held"):
            vars(policy).pop(name, None)
        return policy

    @cached_property
    def costs(self) -> list[float]:
        """By rule: what one breach costs."""
        return [rule.cost or 0 for rule in self.rules]

    @cached_property
    def wishes_digest(self) -> str:
        """Changes when the wishes do. Empty when there are none."""
        wishes = sorted(self.rules[rule].meaning for rule in self.active if self.rules[rule].is_wish)
        return hashlib.sha256("\n".join(wishes).encode()).hexdigest() if wishes else ""

    @cached_property
    def class_chooser(self) -> Chooser:
        return Chooser.of_classes(self.problem.classes)

    @cached_property
    def room_chooser(self) -> Chooser:
        return Chooser.of_rooms(self.problem.rooms)

    def classes_of(self, rule: int) -> set[int]:
        if rule not in self._classes:
            self._classes[rule] = self.class_chooser.choose(self.rules[rule].classes)
        return self._classes[rule]

    def rooms_of(self, rule: int) -> int:
        if rule not in self._rooms:
            self._rooms[rule] = sum(1 << room for room in self.room_chooser.choose(self.rules[rule].rooms))
        return self._rooms[rule]

    def meetings_of(self, rule: int) -> list[int]:
        """Those of the chosen classes at the rule's times."""
        problem, stated = self.problem, self.rules[rule]
        meetings = (meeting for klass in sorted(self.classes_of(rule)) for meeting in problem.meetings_of[klass])
        if stated.during is None:
            return list(meetings)
        return [meeting for meeting in meetings if stated.speaks_at(problem.meetings[meeting].time)]

    def with_effect(self, *effects: Effect) -> list[int]:
        return [rule for rule in self.active if self.rules[rule].effect in effects]

    def _by_meeting(self, *effects: Effect) -> list[tuple[int, ...]]:
        found: dict[int, list[int]] = defaultdict(list)
        for rule in self.with_effect(*effects):
            for meeting in self.meetings_of(rule):
                found[meeting].append(rule)
        return [tuple(found.get(meeting, ())) for meeting in range(len(self.problem.meetings))]

    # One meeting in one room.

    @cached_property
    def own_rules(self) -> list[tuple[int, ...]]:
        """By meeting: the rules on its rooms that choose it. Reservations are apart, as they bind everyone else."""
        return self._by_meeting(*ABOUT_ROOMS - {Effect.RESERVE})

    @cached_property
    def reserves(self) -> list[int]:
        return self.with_effect(Effect.RESERVE)

    @cached_property
    def own_reserves(self) -> list[tuple[int, ...]]:
        """By meeting: the reservations that are for it."""
        return self._by_meeting(Effect.RESERVE)

    @cached_property
    def _reserves_on(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _room in self.problem.rooms]
        for rule in self.reserves:
            for room in self.room_chooser.choose(self.rules[rule].rooms):
                found[room].append(rule)
        return found

    def exemptions(self, meeting: int) -> frozenset[int]:
        """The reservations that do not bind the meeting: its own, and those for other times."""
        time = self.problem.meetings[meeting].time
        if time not in self._silent_reserves:
            self._silent_reserves[time] = frozenset(one for one in self.reserves if not self.rules[one].speaks_at(time))
        return self._silent_reserves[time].union(self.own_reserves[meeting])

    def breaching_rooms(self, rule: int, enrolled: int) -> int:
        """Where a meeting of this size breaks the rule, given that the rule binds it."""
        stated, chosen = self.rules[rule], self.rooms_of(rule)
        if stated.effect is Effect.USE:
            return (1 << len(self.problem.rooms)) - 1 - chosen
        if stated.effect is not Effect.FILL:
            return chosen
        if (rule, enrolled) not in self._misfilled:
            self._misfilled[rule, enrolled] = chosen & sum(
                rooms
                for capacity, rooms in self._rooms_by_capacity.items()
                if not stated.at_least * capacity <= 100 * enrolled <= stated.at_most * capacity
            )
        return self._misfilled[rule, enrolled]

    @cached_property
    def _rooms_by_capacity(self) -> dict[int, int]:
        found: dict[int, int] = defaultdict(int)
        for index, room in enumerate(self.problem.rooms):
            found[room.capacity] |= 1 << index
        return found

    def breached(self, meeting: int, room: int) -> list[int]:
        """The rules, hard or not, that the meeting breaks by being in the room."""
        enrolled = self.problem.owner(meeting).enrolled
        own = [rule for rule in self.own_rules[meeting] if self.breaching_rooms(rule, enrolled) >> room & 1]
        return own + self._intruded(meeting, room)

    def _intruded(self, meeting: int, room: int) -> list[int]:
        own, time = self.own_reserves[meeting], self.problem.meetings[meeting].time
        return [rule for rule in self._reserves_on[room] if rule not in own and self.rules[rule].speaks_at(time)]

    def unmet_in(self, meeting: int, room: int) -> list[Breach]:
        """The wishes among `breached`. The last answer is kept, as few meetings move between one score and the next."""
        last = self._last_unmet.get(meeting)
        if last is None or last[0] != room:
            unmet = [rule for rule, rooms in self._wishes_of(meeting) if rooms >> room & 1]
            unmet += [rule for rule in self._intruded(meeting, room) if self.rules[rule].is_wish]
            alone = (meeting,)
            last = self._last_unmet[meeting] = room, [Breach(rule, alone) for rule in unmet]
        return last[1]

    def _wishes_of(self, meeting: int) -> list[tuple[int, int]]:
        """Each of its own wishes, with the rooms in which it is unmet. A class's meetings mostly share one list."""
        rules, enrolled = alike = self.own_rules[meeting], self.problem.owner(meeting).enrolled
        if alike not in self._own_wishes:
            wishes = (rule for rule in rules if self.rules[rule].is_wish)
            self._own_wishes[alike] = [(rule, self.breaching_rooms(rule, enrolled)) for rule in wishes]
        return self._own_wishes[alike]

    @cached_property
    def _hard_on_rooms(self) -> list[int]:
        return [rule for rule in self.with_effect(*ABOUT_ROOMS) if not self.rules[rule].is_wish]

    @cached_property
    def has_bans(self) -> bool:
        return bool(self._hard_on_rooms)

    def bans(self, meeting: int, room: int) -> list[int]:
        """The hard rules that keep the meeting out of the room."""
        if not self.banned_rooms(meeting) >> room & 1:
            return []
        return [rule for rule in self.breached(meeting, room) if not self.rules[rule].is_wish]

    def banned_rooms(self, meeting: int) -> int:
        if not self.has_bans:
            return 0
        if meeting not in self._banned:
            self._banned[meeting] = self._find_banned(meeting)
        return self._banned[meeting]

    def _find_banned(self, meeting: int) -> int:
        exempt, enrolled = self.exemptions(meeting), self.problem.owner(meeting).enrolled
        if exempt not in self._reserved:
            reserved = 0
            for rule in self.reserves:
                if rule not in exempt and not self.rules[rule].is_wish:
                    reserved |= self.rooms_of(rule)
            self._reserved[exempt] = reserved
        rooms = self._reserved[exempt]
        for rule in self.own_rules[meeting]:
            if not self.rules[rule].is_wish:
                rooms |= self.breaching_rooms(rule, enrolled)
        return rooms

    def banned_at(self, meeting: int, time: WeeklyTime) -> int:
        """The same, were the meeting at another time."""
        klass, rooms = self.problem.class_of[meeting], 0
        for rule in self._hard_on_rooms:
            stated = self.rules[rule]
            if stated.speaks_at(time) and (klass in self.classes_of(rule)) != (stated.effect is Effect.RESERVE):
                rooms |= self.breaching_rooms(rule, self.problem.classes[klass].enrolled)
        return rooms

    # Several meetings at once.

    @cached_property
    def ties(self) -> list[Tie]:
        found = []
        for rule in self.with_effect(Effect.SAME_ROOM, Effect.BACK_TO_BACK):
            if self.rules[rule].effect is Effect.BACK_TO_BACK:
                by_building = self.rules[rule].same == "building"
                found += [Tie(rule, pair, by_building) for pair in sorted(set(self._consecutive(rule)))]
            elif len(meetings := self.meetings_of(rule)) > 1:
                found.append(Tie(rule, tuple(meetings), by_building=False))
        return found

    def _consecutive(self, rule: int) -> Iterator[tuple[int, int]]:
        times = [meeting.time for meeting in self.problem.meetings]
        taught: dict[tuple[str, int], list[int]] = defaultdict(list)
        for meeting in self.meetings_of(rule):
            for instructor in self.problem.owner(meeting).instructors:
                taught[instructor, times[meeting].day].append(meeting)
        for meetings in taught.values():
            meetings.sort(key=lambda meeting: times[meeting].start)
            starts = [times[meeting].start for meeting in meetings]
            for first in meetings:
                end = times[first].end
                for second in meetings[bisect_left(starts, end) : bisect_right(starts, end + self.rules[rule].minutes)]:
                    if times[first].shares_a_week(times[second]):
                        yield first, second

    @cached_property
    def ties_of(self) -> dict[int, list[int]]:
        """Positions in `ties`, for the meetings that have any."""
        found = defaultdict(list)
        for index, tie in enumerate(self.ties):
            for meeting in tie.meetings:
                found[meeting].append(index)
        return dict(found)

    @cached_property
    def goes_first(self) -> frozenset[int]:
        return frozenset(meeting for rule in self.with_effect(Effect.FIRST) for meeting in self.meetings_of(rule))

    # Time.

    @cached_property
    def turnovers(self) -> dict[int, int]:
        """For each meeting after which its room stays empty, the rule that asks for the longest."""
        shortest_first = sorted(self.with_effect(Effect.TURNOVER), key=lambda rule: self.rules[rule].minutes)
        return {meeting: rule for rule in shortest_first for meeting in self.meetings_of(rule)}

    def _with_turnover(self, meeting: int) -> WeeklyTime:
        time = self.problem.meetings[meeting].time
        if meeting not in self.turnovers:
            return time
        return replace(time, end=time.end + self.rules[self.turnovers[meeting]].minutes)

    def pinned_too_close(self, meeting: int, room: int) -> list[int]:
        """The meetings pinned to the room's floor that leave less than the turnover before or after this one."""
        problem, time = self.problem, self.problem.meetings[meeting].time
        return [
            other
            for shared in (problem.sharing[room] if self.turnovers else ())
            for other in self._pinned_to.get(problem.rooms[shared].id, ())
            if not time.overlaps(problem.meetings[other].time)
            and self._with_turnover(meeting).overlaps(self._with_turnover(other))
        ]

    @cached_property
    def _pinned_to(self) -> dict[str, list[int]]:
        found = defaultdict(list)
        for meeting in self.problem.to_place:
            if room := self.problem.meetings[meeting].pinned_room:
                found[room].append(meeting)
        return found

    @cached_property
    def held(self) -> tuple[WeeklyTime, ...]:
        """By meeting: for how long it takes up its room. Clashes are judged on these times.

        Between two pinned meetings, an exception on either cuts the turnover short.
        """
        problem = self.problem
        held = [self._with_turnover(meeting) for meeting in range(len(problem.meetings))]
        for meeting, wanted in enumerate(problem.meetings if self.turnovers else ()):
            if wanted.exception and wanted.pinned_room:
                for other in self.pinned_too_close(meeting, problem.room_index[wanted.pinned_room]):
                    first, second = sorted((meeting, other), key=lambda one: held[one].start)
                    held[first] = replace(held[first], end=min(held[first].end, held[second].start))
        return tuple(held)
