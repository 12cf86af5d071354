"""The paper's model (I)-(XII) in a compact form with the same optimum.

(III) is met by having x only where the room fits. (IV) is one row per part of a room and moment. (V) is one
indicator per class and room. (VII) is left out, since no distance is negative.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise
from typing import TypeAlias

import numpy as np
import pulp

from solvers.engine.prepared import Ints, Tables
from solvers.mip.task import Goal, Task
from solvers.problem import NO_ROOM

Variable: TypeAlias = pulp.LpVariable
Terms = Iterable[tuple[Variable, float]]
AT_MOST, EXACTLY, AT_LEAST = pulp.LpConstraintLE, pulp.LpConstraintEQ, pulp.LpConstraintGE

MAX_PAIRS = 300_000
"""Beyond this many variables k, the distance term takes one variable per profile and room instead."""
STAYING_REWARD = 0.5
"""For all meetings together. It is under 1, so that staying never outweighs placing one more."""


class Model:
    """`start` holds every variable's value in the task's allocation, for HiGHS to begin with."""

    def __init__(self, tables: Tables, task: Task) -> None:
        self.tables, self.task = tables, task
        self.program = pulp.LpProblem("rooms", pulp.LpMinimize)
        self.start: dict[Variable, float] = {}
        self.offset = 0.0
        self._objective: dict[Variable, float] = defaultdict(float)
        self._yes = self._variable(1)  # Fixed at 1, it stands for every choice that is already certain.
        self._yes.lowBound = 1
        self._objective[self._yes] = 0
        self._may_leave_out = task.rank.unplaced > 0
        self.x = self._choose_rooms()
        self._forbid_clashes()
        self._count_unplaced()
        if task.goal == Goal.UNPLACED:
            self._prefer_start()
        else:
            self._count_moved()
        if task.goal == Goal.COST:
            self._price()
        self.program.setObjective(pulp.LpAffineExpression(self._objective))

    def rooms(self, values: Sequence[float]) -> Ints:
        """The allocation in a solution of HiGHS."""
        chosen = (next((room for room, x in row.items() if values[x.index] > 0.5), NO_ROOM) for row in self.x)
        return np.fromiter(chosen, np.int32, len(self.x))

    def _variable(self, start: float, *, binary: bool = True, most: float | None = 1) -> Variable:
        category = pulp.LpInteger if binary else pulp.LpContinuous
        variable = self.program.add_variable(f"v{len(self.start):08}", 0, most, category)
        self.start[variable] = float(start)
        return variable

    def _require(self, terms: Terms, sense: int, limit: float) -> None:
        merged: dict[Variable, float] = defaultdict(float)
        for variable, factor in terms:
            merged[variable] += factor
        self.program.addConstraint(pulp.LpConstraint(pulp.LpAffineExpression(merged), sense, rhs=limit))

    def _open_choices(self) -> list[list[int]]:
        """The task's choices, less the rooms that meetings with no other choice are sure to take."""
        tables = self.tables
        choices = [self.task.choices.at(meeting) for meeting in range(len(tables.kind))]
        if self._may_leave_out:
            return choices
        taken = np.zeros((tables.moment_count, tables.room_count), bool)
        for meeting, rooms in enumerate(choices):
            if len(rooms) == 1:
                taken[np.ix_(tables.moments.at(meeting), tables.sharing.at(rooms[0]))] = True
        for meeting, rooms in enumerate(choices):
            if len(rooms) > 1:
                barred = set(np.flatnonzero(taken[tables.moments.at(meeting)].any(axis=0)).tolist())
                rooms[:] = [room for room in rooms if room not in barred]
        return choices

    def _choose_rooms(self) -> list[dict[int, Variable]]:
        """The meetings of a class that keeps together share their variables."""
        choices, together = self._open_choices(), self.task.together
        rows: list[dict[int, Variable]] = []
        for klass, (first, last) in enumerate(pairwise(self.tables.class_starts.tolist())):
            if together is not None and together[klass]:
                common = sorted(set(choices[first]).intersection(*choices[first + 1 : last]))
                rows += [self._choose_room(first, common)] * (last - first)
            else:
                rows += [self._choose_room(meeting, choices[meeting]) for meeting in range(first, last)]
        return rows

    def _choose_room(self, meeting: int, rooms: list[int]) -> dict[int, Variable]:
        """(II) and (III)."""
        if len(rooms) == 1 and not self._may_leave_out:
            return {rooms[0]: self._yes}
        row = {room: self._variable(self.task.start[meeting] == room) for room in rooms}
        if row:
            self._require(((x, 1) for x in row.values()), AT_MOST if self._may_leave_out else EXACTLY, 1)
        return row

    def _forbid_clashes(self) -> None:
        """(IV)."""
        parts = [self.tables.parts.at(room) for room in range(self.tables.room_count)]
        users: dict[tuple[int, int], list[Variable]] = defaultdict(list)
        for meeting, row in enumerate(self.x):
            for moment in self.tables.moments.at(meeting):
                for room, x in row.items():
                    for part in parts[room]:
                        users[moment, part].append(x)
        for rivals in users.values():
            if len(rivals) > 1:
                self._require(((x, 1) for x in rivals), AT_MOST, 1)

    def _minimise_or_hold(self, goal: Goal, kept: list[tuple[Variable, int]], wanted: int, level: int) -> None:
        """The count is `wanted` less the weighted sum of `kept`."""
        if self.task.goal == goal:
            self.offset += wanted
            for x, weight in kept:
                self._objective[x] -= weight
        elif kept:
            self._require(kept, AT_LEAST, wanted - level)

    def _count_unplaced(self) -> None:
        if not self._may_leave_out:
            return
        rows = list(zip(self.x, self.tables.importances.tolist(), strict=True))
        placed = [(x, importance) for row, importance in rows for x in row.values()]
        wanted = sum(importance for row, importance in rows if row)
        self._minimise_or_hold(Goal.UNPLACED, placed, wanted, self.task.rank.unplaced)

    def _prefer_start(self) -> None:
        """Of the ways to place as many, take the one that disturbs least. It all weighs under one meeting."""
        kept = [row[room] for row, room in zip(self.x, self.task.start.tolist(), strict=True) if room in row]
        for x in kept:
            self._objective[x] -= STAYING_REWARD / len(kept)

    def _count_moved(self) -> None:
        homes = [(row, home) for row, home in zip(self.x, self.tables.home.tolist(), strict=True) if home != NO_ROOM]
        stayed = [(row[home], 1) for row, home in homes if home in row]
        self._minimise_or_hold(Goal.MOVED, stayed, len(homes), self.task.rank.moved)

    def _price(self) -> None:
        """(I)."""
        tables = self.tables
        for meeting, row in enumerate(self.x):
            costs = tables.seat_cost[tables.kind[meeting]].tolist()
            for room, x in row.items():
                self._objective[x] += costs[room]
        class_uses = [self._price_room_changes(klass) for klass in range(len(tables.class_starts) - 1)]
        for tie in range(len(tables.ties.cost)):
            self._price_tie(tie)
        walking = self.task.walking and bool(tables.distance.any())
        profile_uses = [
            self._price_preference(profile, class_uses, walking) for profile in range(len(tables.preference))
        ]
        if walking:
            by_pairs = sum(len(uses) ** 2 for uses in profile_uses) <= 2 * MAX_PAIRS
            for profile, uses in enumerate(profile_uses):
                if by_pairs:
                    self._require_company(profile, uses, self._price_pairs(uses))
                else:
                    self._price_walks(uses)

    def _any_of(self, options: list[Variable]) -> Variable:
        """A variable that is 1 when any of these is."""
        if any(option is self._yes for option in options):
            return self._yes
        if len(options) == 1:
            return options[0]
        used = self._variable(max(self.start[option] for option in options))
        for option in options:
            self._require(((option, 1), (used, -1)), AT_MOST, 0)
        return used

    def _price_room_changes(self, klass: int) -> dict[int, Variable]:
        """(V). Returns the class's indicator for each room."""
        rows = self.x[self.tables.class_starts[klass] : self.tables.class_starts[klass + 1]]
        if all(row is rows[0] for row in rows):
            return rows[0]
        uses = {room: self._any_of(options) for room, options in _by_room(rows).items()}
        if uses:
            changes = self._variable(max(sum(self.start[used] for used in uses.values()) - 1, 0), most=len(rows) - 1)
            self._require([*((used, 1) for used in uses.values()), (changes, -1)], AT_MOST, 1)
            self._objective[changes] += self.tables.change_cost
        return uses

    def _price_tie(self, tie: int) -> None:
        """Like (V), for any meetings, and for rooms or buildings."""
        ties = self.tables.ties
        place_of = ties.building.tolist() if ties.by_building[tie] else range(self.tables.room_count)
        ways: dict[int, dict[int, list[Variable]]] = defaultdict(lambda: defaultdict(list))
        for meeting in ties.meetings.at(tie):
            for room, x in self.x[meeting].items():
                ways[place_of[room]][meeting].append(x)
        uses = []
        for by_meeting in ways.values():
            used = self._variable(max(sum(self.start[x] for x in there) for there in by_meeting.values()), binary=False)
            for there in by_meeting.values():
                self._require([*((x, 1) for x in there), (used, -1)], AT_MOST, 0)
            uses.append(used)
        further = self._variable(max(sum(self.start[used] for used in uses) - 1, 0), most=len(uses))
        self._require([*((used, 1) for used in uses), (further, -1)], AT_MOST, 1)
        self._objective[further] += float(ties.cost[tie])

    def _price_preference(
        self, profile: int, class_uses: list[dict[int, Variable]], walking: bool
    ) -> dict[int, Variable]:
        """(VI). Returns the profile's w for each room that matters."""
        penalties = self.tables.preference[profile].tolist()
        options = _by_room(class_uses[klass] for klass in self.tables.classes.at(profile))
        uses = {room: self._any_of(options[room]) for room in options if walking or penalties[room]}
        for room, used in uses.items():
            self._objective[used] += penalties[room]
        return uses

    def _price_pairs(self, uses: dict[int, Variable]) -> dict[tuple[int, int], Variable]:
        """(VIII). Returns k for the pairs of rooms that lie apart."""
        pairs = {}
        for (room, here), (other, there) in combinations(uses.items(), 2):
            if distance := float(self.tables.distance[room, other]):
                if here is self._yes or there is self._yes:
                    both = there if here is self._yes else here
                else:
                    both = self._variable(self.start[here] * self.start[there], binary=False)
                    self._require(((here, 1), (there, 1), (both, -1)), AT_MOST, 1)
                self._objective[both] += distance
                pairs[room, other] = pairs[other, room] = both
        return pairs

    def _require_company(self, profile: int, uses: dict[int, Variable], pairs: dict[tuple[int, int], Variable]) -> None:
        """Cuts: a profile with n meetings at once among some rooms pairs each room it uses with n of those."""
        if self._may_leave_out:
            return
        at_once: dict[int, list[frozenset[int]]] = defaultdict(list)
        for klass in self.tables.classes.at(profile):
            for meeting in range(self.tables.class_starts[klass], self.tables.class_starts[klass + 1]):
                for moment in self.tables.moments.at(meeting):
                    at_once[moment].append(frozenset(self.x[meeting]))
        needs: dict[frozenset[int], int] = {}
        for choices in at_once.values():
            for rooms in choices:
                needs[rooms] = max(needs.get(rooms, 0), sum(others <= rooms for others in choices))
        for rooms, count in needs.items():
            if not any(others < rooms and many >= count for others, many in needs.items()):
                for room, here in uses.items():
                    company = [(pairs.get((room, other), uses[other]), 1) for other in rooms - {room}]
                    if wanted := count - (room in rooms):
                        self._require([*company, (here, -wanted)], AT_LEAST, 0)

    def _price_walks(self, uses: dict[int, Variable]) -> None:
        """Glover's form: a used room pays the distances to the used rooms listed before it."""
        listed = list(uses.items())
        for place, (room, here) in enumerate(listed):
            distances = self.tables.distance[room].tolist()
            before = [(there, distances[other]) for other, there in listed[:place] if distances[other]]
            if most := sum(distance for _there, distance in before):
                walked = self.start[here] * sum(self.start[there] * distance for there, distance in before)
                walk = self._variable(walked, binary=False, most=None)
                self._require([*before, (here, most), (walk, -1)], AT_MOST, most)
                self._objective[walk] += 1


def _by_room(rows: Iterable[dict[int, Variable]]) -> dict[int, list[Variable]]:
    found: dict[int, list[Variable]] = defaultdict(list)
    for row in rows:
        for room, variable in row.items():
            found[room].append(variable)
    return found
