"""One thread's plan: which coolings, in what order and for how long.

Threads differ only in their random numbers, and each builds on the best allocation that any has found.
The shares and lengths below are tuned, not derived, so each says what it trades off.
"""

from collections.abc import Callable, Sequence
from itertools import cycle, islice

import numpy as np

from solvers.auto.annealer import Annealer
from solvers.auto.budget import Budget
from solvers.auto.packer import Packer
from solvers.auto.patience import NOTABLE_GAIN, Patience
from solvers.auto.proving import LEAST_SECONDS_FOR_PARTS, solve_parts
from solvers.auto.relaxation import Relaxation
from solvers.auto.scales import Scales
from solvers.auto.schedules import (
    EASE,
    FINISH,
    FROM_OUTLINE,
    PACK,
    PILOT,
    POLISH,
    RESTLESS,
    REWORK,
    SHAPE,
    Scale,
    Schedule,
)
from solvers.auto.wandering import Wander
from solvers.engine.prepared import Ints
from solvers.engine.run import Run, never
from solvers.kernels.jit import new_dice
from solvers.kernels.state import Costs
from solvers.problem import NO_ROOM

PILOT_SHARE, PILOT_SWEEPS = 0.04, 2000
"""The pilot ends at whichever comes first. A longer one measures better, but later coolings discard its work."""
SECOND_PILOT_SHARE = 0.12
"""After a pilot of under half its sweeps, whose room changes may come from haste and not from full rooms."""
TABU_TRIAL_SHARE, PACK_TRIAL_SHARE = 0.06, 0.15
"""To find out whether packing saves room changes. They are small because the time is lost if it does not."""
TABU_SHARE, PACK_SHARE = 0.55, 0.5
"""Once a trial has shown promise. Both end when no change is left, and otherwise leave about half for cooling."""
CHANGES_THAT_MATTER = 0.02
"""The share of the cost from which room changes get stages of their own."""
NEARLY_PACKED, CHANGES_PER_CLASH = 2, 3
"""With so few clashes left, or so few for the room changes that annealing leaves, tabu search is likely to end them."""
EASING_TRIAL_SHARE, EASING_SHARE, REPACKING_SHARE, REPACKED_SWEEPS = 0.05, 0.3, 0.85, 100
"""If a packing is too tight for a trial to ease it, most of the time goes to other packings, each briefly polished."""
SHAKEN_CLASSES, SHAKEN_SWEEPS = (15, 60), 300
"""Other packings come from shaking one and packing it again. With more classes shaken, that seldom succeeds."""
AMPLE_SWEEPS = 45_000
"""Past this, several coolings beat a single longer one."""
MOST_ROUNDS = 30
"""Past this, more time makes the coolings longer again."""
PARTS_SHARE = 0.55
"""Of the first search's time, where prices guide. Parts gain most on an allocation that has been cooled well."""

# Stages are schedules with their lengths, which count only in proportion to each other.
PACKED_STAGES = ((POLISH, 1), (EASE, 3), (POLISH, 1), (EASE, 3), (POLISH, 1), (FINISH, 0.3))
"""Most goes to EASE, whose rare clashes let classes pass each other in full rooms."""
FRESH = (PILOT, SHAPE, RESTLESS, FROM_OUTLINE)
FRESH_LENGTH = 6.0
"""A cooling from the top settles the outline, so it gets more than all the stages that refine it."""
REFINING_STAGES = ((REWORK, 1), (REWORK, 1), (POLISH, 0.5))
LAST_STAGE = (FINISH, 0.15)


class Searcher:
    def __init__(self, run: Run, costs: Costs, scales: Scales, number: int, patience: Patience | None = None) -> None:
        self.run, self.scales, self.budget = run, scales, Budget(run)
        self.dice = new_dice(run.options.seed, number)
        self.annealer = Annealer(run, self.budget, costs, self.dice)
        self.patience = patience or Patience(run)
        self.usual_changes, self.is_first = 0, number == 0
        self.outline: Relaxation | None = None
        self.wander: Wander | None = None

    def pilot(self, enough: Callable[[], bool] = never) -> None:
        """A quick cooling: a good allocation to show early, and to measure the problem by."""
        sweeps = max(self.budget.sweeps_in(PILOT_SHARE), 1)
        self._anneal(PILOT, PILOT_SHARE * min(1, PILOT_SWEEPS / sweeps), enough=enough)
        self.usual_changes = self._changes()

    def finish(self) -> None:
        if self.patience.is_tight:
            self._cool_packed()
            return
        if self.budget.sweeps_in(PILOT_SHARE) < PILOT_SWEEPS / 2 and self._changes_matter():
            self._anneal(PILOT, SECOND_PILOT_SHARE)
            self._count_usual_changes()
        if self._changes_matter() and self._packs_better():
            self._cool_packed()
        elif (guide := self.scales.guide) and self.is_first and self._seconds_for_parts() >= LEAST_SECONDS_FOR_PARTS:
            seconds = self._seconds_for_parts()
            self.budget.renew(self.budget.seconds_left - seconds)
            self._cool_afresh()
            solve_parts(self.run, guide, seconds, int(np.random.default_rng(self.dice).integers(2**30)))
        else:
            self._cool_afresh()

    def finish_in_rounds(self) -> None:
        """Until more time is unlikely to help."""
        for seconds in self.patience.rounds(self.budget.seconds_per_sweep):
            self.budget.renew(seconds)
            self.finish()

    def _anneal(
        self, schedule: Schedule, part: float, start: Ints | None = None, enough: Callable[[], bool] = never
    ) -> None:
        """For a part of the budget that is left."""
        assert self.run.best is not None
        rank, best = self.run.best
        if not self.budget.left:
            return
        guide = self.scales.guide
        if schedule is FROM_OUTLINE and self.outline:
            guide, rooms = self.outline, self.outline.rooms
            start = np.where(rooms == NO_ROOM, best, rooms)
        self.annealer.value_cells(guide.prices if guide else 0)
        by_change = schedule.scale == Scale.ROOM_CHANGE
        scale = self.run.tables.change_cost if by_change else self.scales.temperature(rank, best)
        self.annealer.anneal(best if start is None else start, part * self.budget.left, schedule, scale, enough)
        if schedule in FRESH and (result := self.annealer.fresh_result):
            self.patience.fresh_results.append(result)

    def _count_usual_changes(self) -> None:
        """Those that annealing leaves. Once packing has saved some, the best allocation no longer tells."""
        if self.scales.packable is None:
            self.usual_changes = self._changes()
        elif self.annealer.fresh_result:
            self.usual_changes = min(self.usual_changes, self.scales.avoidable_changes(self.annealer.record.rooms))

    def _seconds_for_parts(self) -> float:
        return PARTS_SHARE * self.budget.seconds_left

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
            self._anneal(PACK, PACK_TRIAL_SHARE, start, self._is_packed)
        return self._changes() < self.usual_changes

    def _pack_by_tabu(self) -> Ints | None:
        """Rooms with a few clashes, if that is a better start than the best allocation."""
        if self._is_packed() or self.run.is_huge or not self.budget.left:
            return None
        start = self.run.best_rooms
        packer = self._new_packer(start)
        rooms = packer.pack(self.budget, TABU_TRIAL_SHARE * self.budget.left, self._is_packed)
        if packer.clashes >= self.usual_changes:
            return None
        if packer.clashes <= max(NEARLY_PACKED, self.usual_changes / CHANGES_PER_CLASH):
            self.scales.packable = start
            rooms = packer.pack(self.budget, TABU_SHARE * self.budget.left, self._is_packed)
        self.run.offer(rooms)
        return rooms

    def _cool_packed(self) -> None:
        if not self._is_packed():
            self._anneal(PACK, PACK_SHARE, enough=self._is_packed)
        if self._is_packed() and self.scales.packable is not None and self._eases_no_further():
            self.patience.is_tight = True
            self._repack(self.scales.packable)
        self._anneal_in_turn(PACKED_STAGES)

    def _new_packer(self, start: Ints) -> Packer:
        packer = Packer(self.run.tables, start, self.dice)
        if priced := self.outline or self.scales.priced:
            packer.follow(priced.meeting_prices, self.scales.temperature(self.run.best_rank, self.run.best_rooms))
        return packer

    def _part_for(self, sweeps: int) -> float:
        """Of the budget that is left."""
        return min(sweeps / max(self.budget.sweeps_in(self.budget.left), 1), EASING_TRIAL_SHARE)

    def _eases_no_further(self) -> bool:
        """A trial that gains may be luck, so a longer cooling and a second trial follow it."""
        if self._is_too_tight():
            return True
        self._anneal(EASE, EASING_SHARE)
        return self._is_too_tight()

    def _is_too_tight(self) -> bool:
        self._anneal(POLISH, self._part_for(REPACKED_SWEEPS))
        before = self.run.best_rank
        self._anneal(EASE, EASING_TRIAL_SHARE)
        result = self.annealer.result
        return result is None or result.cost > (1 - NOTABLE_GAIN) * before.cost

    def _repack(self, unpacked: Ints) -> None:
        assert self.run.best is not None
        kept = (1 - REPACKING_SHARE) * self.budget.left
        self.wander = wander = self.wander or Wander(*self.run.best)
        while (left := self.budget.left) > kept:
            packer = self._new_packer(unpacked if wander.is_stuck else self._shaken(wander.rooms))
            share = min(left - kept, TABU_TRIAL_SHARE) if wander.is_stuck else self._part_for(SHAKEN_SWEEPS) * left
            rooms = packer.pack(self.budget, share, never)
            if not packer.clashes and self.budget.left:
                self._anneal(POLISH, self._part_for(REPACKED_SWEEPS), rooms)
                if self.annealer.result:
                    wander.consider(*self.run.offer(self.annealer.record.rooms))

    def _shaken(self, rooms: Ints) -> Ints:
        """With some classes in any room."""
        tables, dice = self.run.tables, np.random.default_rng(self.dice)
        is_shaken = dice.permutation(self.budget.classes) < dice.integers(*SHAKEN_CLASSES)
        anywhere = dice.integers(tables.room_count, size=self.budget.classes, dtype=np.int32)
        return np.where(is_shaken[tables.class_of] & (rooms != NO_ROOM), anywhere[tables.class_of], rooms)

    def _cool_afresh(self) -> None:
        count = min(int(self.budget.sweeps_in(self.budget.left) / AMPLE_SWEEPS), MOST_ROUNDS)
        shapes: tuple[Schedule, ...] = (RESTLESS, SHAPE) if self._changes() else (SHAPE, SHAPE, RESTLESS)
        if self.outline:
            shapes = (FROM_OUTLINE, *shapes)
        stages = [(shape, FRESH_LENGTH) for shape in islice(cycle(shapes), max(count, 1))]
        stages += REFINING_STAGES * count
        self._anneal_in_turn([*stages, LAST_STAGE])

    def _anneal_in_turn(self, stages: Sequence[tuple[Schedule, float]]) -> None:
        """Share the rest of the budget among the stages, in the given proportions."""
        for index, (schedule, length) in enumerate(stages):
            length_left = sum(later for _schedule, later in stages[index:])
            self._anneal(schedule, length / length_left)
