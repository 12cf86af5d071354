"""Every method behind one signature."""

import logging
import math
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait

from solvers import cga
from solvers.auto import method as auto
from solvers.compiling import is_compiled, warm_up
from solvers.cost import DECIMALS, DEFAULT_WEIGHTS, Weights, score, unrounded
from solvers.engine.prepared import Ints, prepare
from solvers.engine.run import Clock, Run, never
from solvers.interface import Method, OnProgress, Options, Phase, Progress, Result, ShouldStop, Status
from solvers.mip import method as mip
from solvers.problem import NO_ROOM, Assignment, Problem
from solvers.rules import violations
from solvers.text import gettext as _

__all__ = ["is_compiled", "solve", "warm_up"]

SEARCHES = {Method.AUTO: auto.search, Method.CGA: cga.search, Method.MIP: mip.search}
TICK_SECONDS = 0.25
"""How often the callbacks are called."""
GLANCES_PER_TICK = 5
LEAST_SEARCH_SECONDS = 0.4
"""On a busy machine, loading the kernels could otherwise use up a short time limit."""
TERM_ROUNDING = 1e-9
"""What the scorer may take off a term before it is weighted."""
AGREEMENT = 1e-7
"""The share by which two sums of the same costs may differ."""

logger = logging.getLogger(__name__)


def solve(
    problem: Problem,
    weights: Weights = DEFAULT_WEIGHTS,
    method: Method = Method.AUTO,
    options: Options = Options(),
    *,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> Result:
    """The best allocation found in the time. It breaks no rule; what does not fit is left without a room.

    The work is done in other threads, and the callbacks are called from this one only. The time limit
    begins once the kernels are compiled.
    """
    _check_options(problem, options)
    solving = _Solving(problem, weights, options, on_progress or (lambda _progress: None), should_stop or never)
    if not is_compiled() and not solving.compile():
        return solving.unsolved()
    return solving.search(SEARCHES[Method(method)])


def _check_options(problem: Problem, options: Options) -> None:
    if not options.time_limit >= 0 or (options.iterations is None and math.isinf(options.time_limit)):
        raise ValueError(_("The time limit must be a number of seconds, 0 or more."))
    if (options.iterations or 0) < 0 or (options.threads is not None and options.threads < 1):
        raise ValueError(_("Iterations must be 0 or more, and threads 1 or more."))
    if options.cga.population < 1 or options.cga.tournament < 2:
        raise ValueError(_("The population must be 1 or more, and the tournament 2 or more."))
    for given in (options.start, options.keep_close_to):
        if given is not None and (
            len(given) != len(problem.meetings) or not all(NO_ROOM <= room < len(problem.rooms) for room in given)
        ):
            raise ValueError(_("The allocation to start from belongs to other meetings or rooms."))
    if not all(0 <= meeting < len(problem.meetings) for meeting in options.movable or ()):
        raise ValueError(_("The part to solve names a meeting that does not exist."))


def _in_background(work: Callable[[], None]) -> Future[None]:
    """A daemon thread, so that a stop during compiling need not wait for the compiler."""
    future: Future[None] = Future()

    def target() -> None:
        try:
            work()
            future.set_result(None)
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=target, name="solver", daemon=True).start()
    return future


class _Solving:
    """The calling thread's side of a solve: it reports, passes on a stop request and writes the result."""

    def __init__(
        self, problem: Problem, weights: Weights, options: Options, on_progress: OnProgress, should_stop: ShouldStop
    ) -> None:
        self.problem, self.weights, self.options = problem, weights, options
        self.on_progress, self.should_stop = on_progress, should_stop
        self.clock = self._new_clock()
        self.run: Run | None = None
        self._shown: tuple[Ints, tuple[int, ...], int] | None = None

    def _new_clock(self) -> Clock:
        return Clock(self.options.time_limit if self.options.iterations is None else math.inf)

    def compile(self) -> bool:
        """False if asked to stop first."""
        compiling = _in_background(warm_up)
        while not compiling.done():
            self.on_progress(Progress(0, Phase.COMPILING))
            if self.should_stop():
                return False
            wait([compiling], TICK_SECONDS)
        compiling.result()
        self.clock = self._new_clock()
        return True

    def search(self, method: Callable[[Run], None]) -> Result:
        def work() -> None:
            warm_up()
            self.clock.leave_at_least(LEAST_SEARCH_SECONDS)
            run = self.run = Run(prepare(self.problem, self.weights, self.options), self.options, self.clock)
            if len(run.prepared.meetings):
                method(run)
            else:
                run.prove_cost(0, 0, 0)
            if run.best is None:
                run.offer(run.prepared.start)

        searching = _in_background(work)
        try:
            while not searching.done():
                self.on_progress(self._progress())
                if self.should_stop():
                    self.clock.stop()
                self._wait_a_tick(searching)
        finally:
            self.clock.stop()
            wait([searching])
        searching.result()
        assert self.run is not None
        last = self._progress()
        self.on_progress(last)
        assert last.assignment is not None
        rank = self.run.best_rank
        return self._result(last.assignment, self.run.bound(rank), self.run.is_proven, rank.cost)

    def _wait_a_tick(self, searching: Future[None]) -> None:
        """The first allocation is worth showing at once."""
        for _glance in range(GLANCES_PER_TICK):
            wait([searching], TICK_SECONDS / GLANCES_PER_TICK)
            if self._shown is None and self.run is not None and self.run.best is not None:
                return

    def _progress(self) -> Progress:
        run = self.run
        if run is None or run.best is None:
            return Progress(self.clock.seconds, Phase.PREPARING)
        rank, rooms = run.best
        if self._shown is None or self._shown[0] is not rooms:
            assignment = run.prepared.assignment(rooms)
            self._shown = rooms, assignment, sum(assignment[meeting] == NO_ROOM for meeting in self.problem.to_place)
        _rooms, assignment, unplaced = self._shown
        bound = run.bound(rank)
        bound = None if bound is None else round(min(bound, rank.cost), DECIMALS)
        return Progress(self.clock.seconds, Phase.SEARCHING, round(rank.cost, DECIMALS), unplaced, bound, assignment)

    def unsolved(self) -> Result:
        """What is lawful of the given allocation, for a stop that comes before any kernel can run."""
        given = self.options.start if self.options.keep_close_to is None else self.options.keep_close_to
        rooms = [NO_ROOM] * len(self.problem.meetings) if given is None else list(given)
        for violation in violations(self.problem, rooms):
            rooms[violation.meeting] = NO_ROOM
        return self._result(rooms, None, proven=False)

    def _result(self, assignment: Assignment, bound: float | None, proven: bool, cost: float | None = None) -> Result:
        """`cost` is the engine's own. A floor or a proof speaks of that, so it holds only if the scorer agrees."""
        scored = score(self.problem, assignment, self.weights)
        exact, lost = unrounded(scored.terms, self.weights), TERM_ROUNDING * sum(self.weights.by_term.values())
        if cost is not None and not math.isclose(cost, exact, rel_tol=AGREEMENT, abs_tol=lost):
            logger.error("The engine's cost is %r and the scorer's %r, so nothing is proven.", cost, scored.cost)
            bound, proven = None, False
        status = Status.PARTIAL if scored.unplaced else Status.OPTIMAL if proven else Status.FEASIBLE
        if bound is not None:
            bound = scored.cost if proven else min(round(bound, DECIMALS), scored.cost)
        moved, before = None, self.options.keep_close_to
        if before is not None:
            moved = sum(int(before[meeting]) not in (NO_ROOM, assignment[meeting]) for meeting in self.problem.to_place)
        return Result(tuple(assignment), scored, status, bound, self.clock.seconds, moved)
