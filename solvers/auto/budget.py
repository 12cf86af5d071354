"""How much of a search's allowance is spent, by the clock or by a count of work that repeats exactly."""

from collections.abc import Iterator

from solvers.engine.run import Run

BATCHES_PER_STAGE = 300
BATCHES_PER_LOOK = 10
"""How often a search looks up from its work, to report and to see what the others have found."""
FIRST_BATCH = 1000
LONGEST_BATCH_SECONDS = 0.03
SHORTEST_BATCH_SECONDS = 0.0005


class Budget:
    """A step handles one class. An iteration of `Options.iterations` is as many steps as there are classes."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.classes = len(run.tables.class_starts) - 1
        self.steps = 0
        self._counts_steps = run.options.iterations is not None
        self._began = run.clock.seconds
        self._total = (run.options.iterations or 0) * self.classes if self._counts_steps else run.clock.left
        self._step_seconds = 2e-8 * (len(run.tables.distance) + 20)

    @property
    def spent(self) -> float:
        """From 0 to 1."""
        used = self.steps if self._counts_steps else self.run.clock.seconds - self._began
        return 1 if self.run.is_over or used >= self._total else used / self._total

    @property
    def left(self) -> float:
        return 1 - self.spent

    def sweeps_in(self, share: float) -> float:
        """About how many times a share of the budget lets every class take a step."""
        return share * self._total / self.classes / (1 if self._counts_steps else self._step_seconds)

    def batches(self, share: float) -> Iterator[tuple[float, int]]:
        """Spend a share of the budget. Yields how far the stage has come, from 0 to 1, and the steps to take next."""
        began = self.spent
        share = min(share, 1 - began)
        steps = FIRST_BATCH // 2
        while (spent := self.spent) < min(began + share, 1):
            # Steps of this stage may be far slower than those of the last, so batches grow with care.
            steps = self._batch(share) if self._counts_steps else min(self._batch(share), 2 * steps)
            asked = self.run.clock.seconds
            self.steps += steps
            yield (spent - began) / share, steps
            self._step_seconds += ((self.run.clock.seconds - asked) / steps - self._step_seconds) / 4

    def _batch(self, share: float) -> int:
        portion = share * self._total / BATCHES_PER_STAGE
        if self._counts_steps:
            return int(min(max(portion, self.classes), 2e7 / (len(self.run.tables.distance) + 100)))
        seconds = min(max(portion, SHORTEST_BATCH_SECONDS), LONGEST_BATCH_SECONDS)
        return max(int(seconds / self._step_seconds), 1)
