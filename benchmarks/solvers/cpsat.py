"""The problem for CP-SAT, given what `mip` is given: the same compact model and the same first allocation.

ortools and highspy can clash in one process, so nothing here may import the `mip` method.
"""

from collections import defaultdict
from itertools import combinations
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from solvers.cost import Weights, score
from solvers.engine.prepared import Ints, Tables, prepare
from solvers.engine.run import Clock, Run
from solvers.interface import Options, Result, Status
from solvers.problem import NO_ROOM, Problem

WORKERS = 8
"""CP-SAT's full portfolio of searches needs this many, also when they have to share cores."""
MOST_PAIRS = 1_000_000
"""Past this, the distance term is left out of the model, which would otherwise take all the time to build."""


def solve_with_cpsat(problem: Problem, weights: Weights, options: Options) -> Result:
    clock = Clock(options.time_limit)
    run = Run(prepare(problem, weights, options), options, clock)
    rank, start = run.offer(run.prepared.start)
    model = _Model(run.tables, start, rank.unplaced)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(clock.left, 0.01)
    solver.parameters.num_workers = WORKERS
    solver.parameters.random_seed = options.seed
    outcome = solver.solve(model.model)
    bound = None
    if outcome in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        rooms = (next((room for room, x in row.items() if solver.value(x)), NO_ROOM) for row in model.x)
        run.offer(np.fromiter(rooms, np.int32))
        bound = None if rank.unplaced else solver.best_objective_bound
    assignment = run.prepared.assignment(run.best_rooms)
    scored = score(problem, assignment, weights)
    return Result(assignment, scored, Status.PARTIAL if scored.unplaced else Status.FEASIBLE, bound, clock.seconds)


class _Model:
    def __init__(self, tables: Tables, start: Ints, unplaced: int) -> None:
        self.tables, self.model = tables, cp_model.CpModel()
        self.hints: dict[int, bool] = {}
        self.costs: list[tuple[Any, float]] = []
        self.x = [self._choose_room(meeting, room, unplaced > 0) for meeting, room in enumerate(start.tolist())]
        self._forbid_clashes()
        class_uses = [self._class_uses(klass) for klass in range(len(tables.class_starts) - 1)]
        profile_uses = [
            self._any_by_room([class_uses[klass] for klass in tables.classes.at(profile)])
            for profile in range(len(tables.preference))
        ]
        walking = sum(len(uses) ** 2 for uses in profile_uses) <= 2 * MOST_PAIRS
        for profile, uses in enumerate(profile_uses):
            self.costs += [(used, tables.preference[profile, room]) for room, used in uses.items()]
            if walking:
                self._price_pairs(uses)
        variables, costs = zip(*self.costs, strict=True)
        whole = all(float(cost).is_integer() for cost in costs)
        self.model.minimize(cp_model.LinearExpr.weighted_sum(variables, list(map(int if whole else float, costs))))

    def _flag(self, hint: bool) -> Any:
        flag = self.model.new_bool_var("")
        self.model.add_hint(flag, hint)
        self.hints[flag.index] = hint
        return flag

    def _choose_room(self, meeting: int, start: int, may_leave_out: bool) -> dict[int, Any]:
        costs = self.tables.seat_cost[self.tables.kind[meeting]]
        row = {room: self._flag(room == start) for room in np.flatnonzero(np.isfinite(costs)).tolist()}
        self.costs += [(x, costs[room]) for room, x in row.items()]
        options = list(row.values())
        if may_leave_out:
            options.append(self._flag(start == NO_ROOM))
            self.costs.append((options[-1], 1e9))
        self.model.add_exactly_one(options)
        return row

    def _forbid_clashes(self) -> None:
        parts = [self.tables.parts.at(room) for room in range(self.tables.room_count)]
        users = defaultdict(list)
        for meeting, row in enumerate(self.x):
            for moment in self.tables.moments.at(meeting):
                for room, x in row.items():
                    for part in parts[room]:
                        users[moment, part].append(x)
        for rivals in users.values():
            self.model.add_at_most_one(rivals)

    def _any_by_room(self, rows: list[dict[int, Any]]) -> dict[int, Any]:
        uses = {}
        for room in sorted(set().union(*rows)):
            options = [row[room] for row in rows if room in row]
            if len(options) == 1:
                uses[room] = options[0]
            else:
                uses[room] = self._flag(any(self.hints[option.index] for option in options))
                self.model.add_max_equality(uses[room], options)
        return uses

    def _class_uses(self, klass: int) -> dict[int, Any]:
        rows = self.x[self.tables.class_starts[klass] : self.tables.class_starts[klass + 1]]
        uses = self._any_by_room(rows)
        if len(rows) > 1:
            changes = self.model.new_int_var(0, len(rows) - 1, "")
            self.model.add_hint(changes, max(sum(self.hints[used.index] for used in uses.values()) - 1, 0))
            self.model.add(sum(uses.values()) <= changes + 1)
            self.costs.append((changes, self.tables.change_cost))
        return uses

    def _price_pairs(self, uses: dict[int, Any]) -> None:
        for (room, here), (other, there) in combinations(uses.items(), 2):
            if distance := self.tables.distance[room, other]:
                both = self._flag(self.hints[here.index] and self.hints[there.index])
                self.model.add_bool_or(~here, ~there, both)
                self.costs.append((both, distance))
