"""One thread's plan: which coolings, in what order and for how long.

Threads differ only in their random numbers, and each builds on the best allocation that any has found.
"""

from collections.abc import Callable
from itertools import cycle, islice

from solvers.auto.annealer import Annealer
from solvers.auto.budget import Budget
from solvers.auto.packer import Packer
from solvers.auto.scales import Scales
from solvers.auto.schedules import EASE, FINISH, PACK, PILOT, POLISH, RESTLESS, REWORK, SHAPE, Scale, Schedule
from solvers.engine.prepared import Ints
from solvers.engine.run import Run
from solvers.kernels.jit import new_dice
from solvers.kernels.state import Costs

PILOT_SHARE, PILOT_SWEEPS = 0.04, 2000
CHANGES_THAT_MATTER = 0.02
"""The share of the cost from which room changes get stages of their own."""
NEARLY_PACKED = 2
"""With so few clashes left, more tabu search is likely to remove them."""
AMPLE_SWEEPS = 45_000
"""Past this, several coolings beat a single longer one."""
MOST_ROUNDS = 30


class Searcher:
    def __init__(self, run: Run, costs: Costs, scales: Scales, number: int) -> None:
        self.run, self.scales, self.budget = run, scales, Budget(run)
        self.dice = new_dice(run.options.seed, number)
        self.annealer = Annealer(run, self.budget, costs, self.dice)
        self.usual_changes = 0

    def pilot(self) -> None:
        """A quick cooling: a good allocation to show early, and to measure the problem by."""
        self._anneal(PILOT, PILOT_SHARE * min(1, PILOT_SWEEPS / max(self.budget.sweeps_in(PILOT_SHARE), 1)))
        self.usual_changes = self._changes()

    def finish(self) -> None:
        if self.budget.sweeps_in(PILOT_SHARE) < PILOT_SWEEPS / 2 and self._changes_matter():
            self._anneal(PILOT, 0.12)
            self.usual_changes = self._changes()
        if self._changes_matter() and self._packs_better():
            self._cool_packed()
        else:
            self._cool_afresh()

    def _anneal(
        self, schedule: Schedule, part: float, start: Ints | None = None, enough: Callable[[], bool] = bool
    ) -> None:
        """For a part of the budget that is left."""
        assert self.run.best is not None
        rank, best = self.run.best
        if not self.budget.left:
            return
        by_change = schedule.scale == Scale.ROOM_CHANGE
        scale = self.run.tables.change_cost if by_change else self.scales.temperature(rank, best)
        self.annealer.anneal(best if start is None else start, part * self.budget.left, schedule, scale, enough)

    def _changes(self) -> int:
        return self.scales.avoidable_changes(self.run.best_rooms)

    def _is_packed(self) -> bool:
        return not self._changes()

    def _changes_matter(self) -> bool:
        assert self.run.best is not None
        rank, best = self.run.best
        change_cost = self.run.tables.change_cost
        return (
            not self.run.keeps_close
            and change_cost * PACK.temperatures[0] > self.scales.temperature(rank, best)
            and change_cost * self.usual_changes > CHANGES_THAT_MATTER * rank.cost
        )

    def _packs_better(self) -> bool:
        """Whether searches that look at room changes alone save some, as they do when rooms are nearly full."""
        start = self._pack_by_tabu()
        if not self._is_packed():
            self._anneal(PACK, 0.15, start, self._is_packed)
        return self._changes() < self.usual_changes

    def _pack_by_tabu(self) -> Ints | None:
        """Rooms with a few clashes, if that is a better start than the best allocation."""
        if self._is_packed() or self.run.is_huge or not self.budget.left:
            return None
        packer = Packer(self.run.tables, self.run.best_rooms, self.dice)
        rooms = packer.pack(self.budget, 0.06 * self.budget.left, self._is_packed)
        if packer.clashes >= self.usual_changes:
            return None
        if 0 < packer.clashes <= NEARLY_PACKED:
            rooms = packer.pack(self.budget, 0.55 * self.budget.left, self._is_packed)
        self.run.offer(rooms)
        return rooms

    def _cool_packed(self) -> None:
        if not self._is_packed():
            self._anneal(PACK, 0.5, enough=self._is_packed)
        self._anneal_in_turn([(POLISH, 1), (EASE, 3), (POLISH, 1), (EASE, 3), (POLISH, 1), (FINISH, 0.3)])

    def _cool_afresh(self) -> None:
        rounds = min(int(self.budget.sweeps_in(self.budget.left) / AMPLE_SWEEPS), MOST_ROUNDS)
        shapes = (RESTLESS, SHAPE) if self._changes() else (SHAPE, SHAPE, RESTLESS)
        stages = [(shape, 6.0) for shape in islice(cycle(shapes), max(rounds, 1))]
        stages += [(REWORK, 1), (REWORK, 1), (POLISH, 0.5)] * rounds
        self._anneal_in_turn([*stages, (FINISH, 0.15)])

    def _anneal_in_turn(self, stages: list[tuple[Schedule, float]]) -> None:
        """Share the rest of the budget among the stages, in the given proportions."""
        for index, (schedule, size) in enumerate(stages):
            self._anneal(schedule, size / sum(later for _schedule, later in stages[index:]))
