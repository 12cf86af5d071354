"""What every method takes and returns."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from solvers.cost import Score
from solvers.problem import Assignment


class Method(StrEnum):
    AUTO = "auto"
    CGA = "cga"
    MIP = "mip"


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    PARTIAL = "partial"


class Phase(StrEnum):
    COMPILING = "compiling"
    PREPARING = "preparing"
    SEARCHING = "searching"


class SamplingOrder(StrEnum):
    """The order in which the cGA's Algorithm 1 visits meetings."""

    GIVEN = "given"
    RANDOM = "random"
    FEWEST_ROOMS = "fewest-rooms"
    LARGEST = "largest"


@dataclass(frozen=True, slots=True)
class CgaOptions:
    population: int = 3000
    tournament: int = 2
    order: SamplingOrder = SamplingOrder.GIVEN


@dataclass(frozen=True, slots=True)
class Options:
    """How to solve.

    iterations: a budget of work in place of the clock; with the same seed it repeats its result.
    threads: the cores to use, or None for all that the process may.
    start: an allocation to continue from. It may break rules; those meetings lose their room first.
    keep_close_to: move as few meetings as possible from this allocation, and only then lower the cost.
    movable: solve a part. Other meetings stay as `keep_close_to`, or else `start`, has them.
    until_settled: `auto` ends once the gap is negligible or more time is unlikely to help. The limit is then a ceiling.
    """

    time_limit: float = 60
    seed: int = 0
    iterations: int | None = None
    threads: int | None = None
    start: Assignment | None = None
    keep_close_to: Assignment | None = None
    movable: frozenset[int] | None = None
    cga: CgaOptions = CgaOptions()
    until_settled: bool = False


@dataclass(frozen=True, slots=True)
class Progress:
    """The best so far. `assignment` breaks no rule; it, `cost` and `unplaced` are None until there is one."""

    seconds: float
    phase: Phase
    cost: float | None = None
    unplaced: int | None = None
    bound: float | None = None
    assignment: Assignment | None = None


OnProgress = Callable[[Progress], None]
ShouldStop = Callable[[], bool]


@dataclass(frozen=True, slots=True)
class Result:
    """`bound` is a proven floor for the cost of allocations that place as many meetings, or None.

    With `Options.keep_close_to` or `Options.movable`, the bound and `Status.OPTIMAL` speak only of allocations
    that move no more meetings and leave the fixed ones alone.

    `moved` counts the meetings that left the room they had in `Options.keep_close_to`.
    """

    assignment: tuple[int, ...]
    score: Score
    status: Status
    bound: float | None
    seconds: float
    moved: int | None = None

    @property
    def gap(self) -> float | None:
        """The share of the cost that might still be saved."""
        if self.bound is None:
            return None
        return max(self.score.cost - self.bound, 0) / self.score.cost if self.score.cost > 0 else 0
