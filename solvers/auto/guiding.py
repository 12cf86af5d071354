"""The relaxation's part in `auto`: a floor for every term, and prices where it sees nearly all of the cost."""

import math

from solvers.auto.relaxation import Relaxation
from solvers.auto.scales import Scales
from solvers.engine.run import Run

GUIDING_SHARE, FLOOR_SHARE = 0.4, 0.12
"""The most of the time left for prices that guide the search, and for those that only give a floor."""
MOST_UNSEEN = 0.05
"""Where distances and ties make up more of the cost than this, the prices mislead the search."""
MOST_ROUNDS_AT_ONCE, CHOICES_AT_ONCE = 50, 20_000_000
"""A stalled search is noticed, and a stop is seen, only between calls."""


def can_relax(run: Run) -> bool:
    """In a repair few meetings may move, and the integer model's floor is the one that knows."""
    return not (run.is_huge or run.keeps_close or run.options.iterations is not None)


def prices_can_guide(run: Run, scales: Scales) -> bool:
    rank, rooms = run.best_rank, run.best_rooms
    return can_relax(run) and scales.unseen_cost(rank, rooms) <= MOST_UNSEEN * scales.without_changes(rank, rooms)


def relax(run: Run, scales: Scales, unplaced: int, seconds: float) -> Relaxation:
    """Raise the floor of allocations that leave out at most `unplaced`, until it settles or the time is used."""
    relaxation, ends = Relaxation(run.tables, unplaced), run.clock.seconds + seconds
    rounds = min(CHOICES_AT_ONCE // (len(run.tables.kind) * run.tables.room_count) + 1, MOST_ROUNDS_AT_ONCE)
    rank, rooms = run.best_rank, run.best_rooms
    within_reach = scales.without_changes(rank, rooms) - scales.unseen_cost(rank, rooms)
    while not (run.is_over or relaxation.is_settled or run.clock.seconds > ends):
        relaxation.improve(within_reach, rounds)
        if not math.isfinite(relaxation.floor) or (run.places_most and run.best_rank.unplaced > unplaced):
            break
        run.prove_cost(unplaced, 0, relaxation.floor)
    return relaxation
