"""One solve in progress: its clock, its best allocation and its bound, shared by the threads that work on it."""

import math
import threading
import time
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from solvers.engine.prepared import Ints, Prepared, Rank, Tables
from solvers.interface import Options
from solvers.kernels.settle import hardest_first, settle
from solvers.kernels.tally import rank_of
from solvers.problem import NO_ROOM

GRACE_SECONDS = 0.5
"""How long placing may take even though time is up. Half an allocation is of little use."""
HUGE = 5_000_000
"""Meetings times rooms from which a single pass over them takes a noticeable time."""
SAME_COST = 1e-9
"""Two costs are equal when they differ by less than this share, whatever the scale of the weights."""
GRAIN_SLACK = 1e-3
"""A floor that rounding has put just above a possible cost must not count as the next one."""
NEGLIGIBLE_GAP = 0.001
"""A solve that may end by itself does so this close to its floor."""
SETTLING_HORIZON = 8
"""In seconds: what such a solve plans its first stages for, as it does not know how long it will take."""


def never() -> bool:
    """The default for a callback that could end some work early."""
    return False


@dataclass(slots=True)
class Clock:
    """`limit` is infinite when a budget of iterations takes the clock's place."""

    limit: float
    started: float = field(default_factory=time.monotonic)
    stopped: bool = False

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    @property
    def left(self) -> float:
        return 0 if self.stopped else self.limit - self.seconds

    def stop(self) -> None:
        self.stopped = True

    def leave_at_least(self, seconds: float) -> None:
        """Or the whole limit again, if that is less."""
        self.limit = max(self.limit, self.seconds + min(seconds, self.limit))


class Pace:
    """Sizes a kernel's batches so that each takes a few milliseconds, whatever the problem and the machine."""

    def __init__(self, seconds: float = 0.02, most: int = 2**31) -> None:
        self._seconds, self._most, self._steps, self._asked = seconds, most, 0, 0.0

    def steps(self) -> int:
        """The size of the next batch. Call it once before each."""
        now = time.monotonic()
        last_batch_seconds = max(now - self._asked, 1e-6)
        growth = min(self._seconds / last_batch_seconds, 2)  # One quick batch may be luck, so at most double.
        self._steps = min(max(1, math.ceil(self._steps * growth - 0.5)), self._most)
        self._asked = now
        return self._steps


class Run:
    def __init__(self, prepared: Prepared, options: Options, clock: Clock) -> None:
        self.prepared, self.tables, self.options, self.clock = prepared, prepared.tables, options, clock
        self.best: tuple[Rank, Ints] | None = None
        self._floors: dict[tuple[int, int], float] = {}
        self._evident_floor = -math.inf
        self._least_unplaced = 0
        self._least_moved: dict[int, int] = {}
        self._grain = _grain(self.tables)
        self._order = hardest_first(self.tables)
        self._lock = threading.Lock()

    @property
    def is_huge(self) -> bool:
        return len(self.tables.kind) * self.tables.room_count > HUGE

    @property
    def best_rank(self) -> Rank:
        assert self.best is not None
        return self.best[0]

    @property
    def best_rooms(self) -> Ints:
        assert self.best is not None
        return self.best[1]

    def offer(self, rooms: Ints, first: NDArray[np.bool_] | None = None) -> tuple[Rank, Ints]:
        """Make the rooms lawful, place what they leave out, and keep the outcome if it is the best so far.

        Every allocation of every method passes through here, which is why none can break a rule.
        The meetings marked `first` win a clash with the others.
        """
        patience = self.clock.seconds + GRACE_SECONDS
        rooms = settle(
            self.tables, self._order, rooms, first, lambda: self.clock.left <= 0 and self.clock.seconds > patience
        )
        rank = rank_of(self.tables, rooms)
        with self._lock:
            if self.best is None or rank < self.best[0]:
                self.best = rank, rooms
        return rank, rooms

    def prove_unplaced(self, least: int) -> None:
        self._least_unplaced = max(self._least_unplaced, least)

    def prove_moved(self, unplaced: int, least: int) -> None:
        """No allocation with at most `unplaced` meetings left out moves fewer than `least`."""
        with self._lock:
            self._least_moved[unplaced] = max(self._least_moved.get(unplaced, 0), least)

    def prove_cost(self, unplaced: int, moved: int, floor: float) -> None:
        """No allocation with at most so many meetings left out and moved costs less than `floor`."""
        if self._grain and math.isfinite(floor):
            floor = self._grain * math.ceil(floor / self._grain - GRAIN_SLACK - SAME_COST * abs(floor / self._grain))
        with self._lock:
            self._floors[unplaced, moved] = max(self._floors.get((unplaced, moved), -np.inf), floor)

    def may_end_at(self, floor: float) -> None:
        """A floor for complete allocations that is too low to be worth showing, unless it is reached."""
        self._evident_floor = floor

    def bound(self, rank: Rank) -> float | None:
        """The highest proven floor that applies to an allocation of this rank."""
        with self._lock:
            floors = [
                floor
                for (unplaced, moved), floor in self._floors.items()
                if rank.unplaced <= unplaced and rank.moved <= moved
            ]
        highest = max([*floors, -math.inf if rank.unplaced else self._evident_floor])
        if math.isclose(highest, rank.cost, rel_tol=SAME_COST):
            return rank.cost
        return highest if floors and highest > 0 else None

    @property
    def places_most(self) -> bool:
        return self.best_rank.unplaced <= self._least_unplaced

    @property
    def moves_fewest(self) -> bool:
        rank = self.best_rank
        with self._lock:
            proven = [least for unplaced, least in self._least_moved.items() if rank.unplaced <= unplaced]
        return rank.moved <= max(proven, default=0)

    @property
    def is_proven(self) -> bool:
        return self._is_within(0)

    def _is_within(self, gap: float) -> bool:
        if self.best is None or not (self.places_most and self.moves_fewest):
            return False
        rank = self.best_rank
        bound = self.bound(rank)
        return bound is not None and bound >= rank.cost - gap * abs(rank.cost)

    @property
    def is_over(self) -> bool:
        return self.clock.left <= 0 or self._is_within(NEGLIGIBLE_GAP if self.options.until_settled else 0)

    @property
    def horizon(self) -> float:
        """The seconds to plan for."""
        return min(self.clock.left, SETTLING_HORIZON) if self.options.until_settled else self.clock.left

    @property
    def keeps_close(self) -> bool:
        return bool((self.tables.home != NO_ROOM).any())


def _grain(tables: Tables) -> int:
    """What every allocation's cost is a multiple of, or 0 unless all costs are whole numbers."""
    parts = (tables.seat_cost, tables.preference, tables.distance, tables.ties.cost, np.array([tables.change_cost]))
    if sum(part.size for part in parts) > HUGE:
        return 0
    costs = np.concatenate([np.unique(part[np.isfinite(part)]) for part in parts])
    is_whole = (costs == costs.round()).all() and abs(costs).max() < 2**53
    return int(np.gcd.reduce(costs.astype(np.int64))) if is_whole else 0
