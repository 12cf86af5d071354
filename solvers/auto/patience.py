"""When a solve that may end by itself has done enough.

It searches in rounds, each twice as long as the last, since a longer cooling is what finds more.
"""

from collections.abc import Iterator

from solvers.engine.prepared import Rank
from solvers.engine.run import Run

FIRST_ROUND_SECONDS, FIRST_ROUND_SWEEPS = 0.45, 2500
"""Whichever is longer. A shorter cooling says little about what a long one would find."""
LONGEST_ROUND_SECONDS, LONGEST_ROUND_SWEEPS = 30, 50_000
"""Whichever is longer. Past this a round only holds more coolings, and puts off the end."""
NOTABLE_GAIN = 0.002
"""Of the cost. A round that gains less is idle."""
IDLE_SECONDS = 25
"""Of idle rounds in a row. Where coolings disagree, a better one comes by luck, and luck needs time."""
IDLE_SECONDS_IF_TIGHT = 40
"""In a tight packing no cooling is fresh, so their agreeing says nothing, and luck is rarer."""
AGREEING_COOLINGS, AGREEMENT, IDLE_SECONDS_IF_AGREED = 4, 0.0015, 2
"""When so many fresh coolings have ended this close to the best cost, more are likely to end there too."""
WIDE_GAP, IDLE_SECONDS_IF_WIDE = 0.03, 12
"""Agreeing counts for less while the floor leaves this much room below."""


class Patience:
    """One for all the searches of a solve."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.fresh_results: list[Rank] = []
        self.is_tight = False

    def rounds(self, seconds_per_sweep: float) -> Iterator[float]:
        """The seconds for each round. Resume it when that round is over."""
        run, idle = self.run, 0.0
        seconds = max(FIRST_ROUND_SECONDS, FIRST_ROUND_SWEEPS * seconds_per_sweep)
        while not run.is_over and idle < self._most_idle_seconds():
            before = run.best_rank
            # Time for one more would be left over, but not for a longer one.
            yield seconds if 2 * seconds < run.clock.left else run.clock.left
            idle = idle + seconds if before <= _worse_by(NOTABLE_GAIN, run.best_rank) else 0
            seconds = min(2 * seconds, max(LONGEST_ROUND_SECONDS, LONGEST_ROUND_SWEEPS * seconds_per_sweep))

    def _most_idle_seconds(self) -> float:
        if self.is_tight:
            return IDLE_SECONDS_IF_TIGHT
        near_best = _worse_by(AGREEMENT, self.run.best_rank)
        agreeing = sum(result <= near_best for result in self.fresh_results)
        if agreeing < AGREEING_COOLINGS:
            return IDLE_SECONDS
        rank = self.run.best_rank
        floor = self.run.bound(rank)
        return IDLE_SECONDS_IF_WIDE if floor and floor < (1 - WIDE_GAP) * rank.cost else IDLE_SECONDS_IF_AGREED


def _worse_by(share: float, rank: Rank) -> Rank:
    return rank._replace(cost=rank.cost + share * abs(rank.cost))
