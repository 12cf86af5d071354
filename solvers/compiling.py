"""Compile the kernels once, and know whether that has been done."""

import hashlib
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

from llvmlite.binding import get_host_cpu_name  # type: ignore[import-untyped]

from solvers.auto.annealer import Annealer
from solvers.auto.budget import Budget
from solvers.auto.packer import Packer
from solvers.auto.relaxation import Relaxation
from solvers.cga import new_population
from solvers.cost import DEFAULT_WEIGHTS
from solvers.engine.prepared import prepare
from solvers.engine.run import Clock, Run
from solvers.interface import Options
from solvers.kernels.compact_ga import evolve
from solvers.kernels.jit import EDITION, SOURCES, new_dice
from solvers.kernels.state import new_costs
from solvers.problem import Class, Meeting, Problem, Room
from solvers.times import WeeklyTime

_loaded = threading.Event()


def warm_up() -> None:
    """Compile every kernel, or load it from numba's cache on disk."""
    if _loaded.is_set():
        return
    problem = Problem((Room("room", 1),), (Class("class", 1, (Meeting(WeeklyTime(0, 0, 1)),)),))
    options = Options()
    run = Run(prepare(problem, DEFAULT_WEIGHTS, options), options, Clock(float("inf")))
    run.offer(run.prepared.start)
    evolve(run.tables, new_population(run.tables, options.cga, 0), 1)
    Annealer(run, Budget(run), new_costs(run.tables), new_dice(0)).warm_up()
    Packer(run.tables, run.best_rooms, new_dice(0)).take(1)
    Relaxation(run.tables, 0, 1).improve(1, 1)
    _loaded.set()
    with suppress(OSError):
        if marker := _marker():
            marker.touch()


def is_compiled() -> bool:
    """Whether a solve can begin without compiling."""
    if _loaded.is_set():
        return True
    marker = _marker()
    return marker is not None and marker.exists()


def _marker() -> Path | None:
    """A file in numba's cache, named after all that would make numba compile again."""
    folder = cast(Any, evolve).stats.cache_path
    facts = (EDITION, get_host_cpu_name(), [path.stat().st_mtime for path in SOURCES])
    return Path(folder, f"compiled-{hashlib.sha256(repr(facts).encode()).hexdigest()[:12]}") if folder else None
