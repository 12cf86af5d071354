"""How much of a search's allowance is spent, by the clock or by a count of work that repeats exactly."""

from collections.abc import Iterator

from solvers.engine.run import Run

BATCHES_PER_STAGE = 300
"""The temperature changes only between batches. More of them cool more smoothly, and spend more time in Python."""
BATCHES_PER_LOOK = 10
"""How often a search looks up from its work, to report and to see what the others have found."""
FIRST_BATCH = 1000
LONGEST_BATCH_SECONDS = 0.03
"""A kernel cannot be interrupted, so this bounds how late a stop is seen."""
SHORTEST_BATCH_SECONDS = 0.0005
"""Any shorter and the time would go to calling the kernel."""
GUESSED_SECONDS_PER_ROOM, GUESSED_OVERHEAD_ROOMS = 2e-8, 20
"""A rough time for a step, until one is measured: it prices every room, and does other work worth so many more."""
SMOOTHING_BATCHES = 4
"""The time for a step is averaged over about so many batches, so that one pause of the machine does not skew it."""
LONGEST_BATCH_ROOMS, COUNTED_OVERHEAD_ROOMS = 2e7, 100
"""What stands for LONGEST_BATCH_SECONDS when the clock must play no part: the rooms priced in a batch."""


class Budget:
    """A step handles one class. An iteration of `Options.iterations` is as many steps as there are classes."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.classes = len(run.tables.class_starts) - 1
        self.steps = 0
        self._counts_steps = run.options.iterations is not None
        self._began = run.clock.seconds
        self._total = (run.options.iterations or 0) * self.classes if self._counts_steps else run.horizon
        self._step_seconds = GUESSED_SECONDS_PER_ROOM * (run.tables.room_count + GUESSED_OVERHEAD_ROOMS)

    def renew(self, seconds: float) -> None:
        self._began, self._total = self.run.clock.seconds, seconds

    @property
    def seconds_per_sweep(self) -> float:
        return self._step_seconds * self.classes

    @property
    def spent(self) -> float:
        """From 0 to 1."""
        used = self.steps if self._counts_steps else self.run.clock.seconds - self._began
        return 1 if self.run.is_over or used >= self._total else used / self._total

    @property
    def left(self) -> float:
        return 1 - self.spent

    @property
    def seconds_left(self) -> float:
        """0 when the clock must play no part."""
        return 0 if self._counts_steps else self.left * self._total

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
            measured = (self.run.clock.seconds - asked) / steps
            self._step_seconds += (measured - self._step_seconds) / SMOOTHING_BATCHES

    def _batch(self, share: float) -> int:
        portion = share * self._total / BATCHES_PER_STAGE
        if self._counts_steps:
            most = LONGEST_BATCH_ROOMS / (self.run.tables.room_count + COUNTED_OVERHEAD_ROOMS)
            return int(min(max(portion, self.classes), most))
        seconds = min(max(portion, SHORTEST_BATCH_SECONDS), LONGEST_BATCH_SECONDS)
        return max(int(seconds / self._step_seconds), 1)
