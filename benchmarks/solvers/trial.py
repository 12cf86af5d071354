"""One solve in a process of its own, so that its memory can be told from the others'."""

import pickle
import resource
import subprocess
import sys
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from solvers.cost import DEFAULT_WEIGHTS, Weights
from solvers.interface import Method, Options, Progress, Result
from solvers.problem import Problem
from solvers.rules import violations

CPSAT = "cpsat"
KB_PER_MB = 1024


@dataclass(frozen=True, slots=True)
class Trial:
    problem: Problem
    method: str
    options: Options
    weights: Weights = DEFAULT_WEIGHTS
    stop_after: float | None = None


@dataclass(frozen=True, slots=True)
class Outcome:
    """`seconds` is the whole call; `first_seconds` is until progress showed every meeting placed."""

    result: Result
    seconds: float
    first_seconds: float | None
    megabytes: float


def run_all(trials: Iterable[Trial], at_once: int = 1) -> list[Outcome]:
    with ThreadPoolExecutor(at_once) as pool:
        return list(pool.map(run, trials))


def run(trial: Trial) -> Outcome:
    command = [sys.executable, "-c", f"from {__name__} import serve; serve()"]
    outcome: Outcome = pickle.loads(
        subprocess.run(command, input=pickle.dumps(trial), stdout=subprocess.PIPE, check=True).stdout
    )
    if broken := violations(trial.problem, outcome.result.assignment):
        raise AssertionError(f"{trial.method} broke a rule on {trial.problem.name}: {broken[0]}")
    return outcome


def serve() -> None:
    trial: Trial = pickle.load(sys.stdin.buffer)
    outcome = _measure_cpsat(trial) if trial.method == CPSAT else _measure_ours(trial)
    own = _peak_megabytes("self") or resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / KB_PER_MB**2
    pickle.dump(replace(outcome, megabytes=outcome.megabytes + own), sys.stdout.buffer)


def _measure_cpsat(trial: Trial) -> Outcome:
    from benchmarks.solvers.cpsat import solve_with_cpsat
    from solvers.compiling import warm_up

    warm_up()
    result = solve_with_cpsat(trial.problem, trial.weights, trial.options)
    return Outcome(result, result.seconds, None, 0)


def _measure_ours(trial: Trial) -> Outcome:
    from solvers.solve import solve

    first, children = None, 0.0
    began = time.monotonic()

    def watch(progress: Progress) -> None:
        nonlocal first, children
        if first is None and progress.unplaced == 0:
            first = time.monotonic() - began
        with suppress(OSError):
            pids = [pid for path in Path("/proc/self/task").glob("*/children") for pid in path.read_text().split()]
            children = max(children, sum(map(_peak_megabytes, pids)))

    def should_stop() -> bool:
        return trial.stop_after is not None and time.monotonic() - began >= trial.stop_after

    method = Method(trial.method)
    result = solve(trial.problem, trial.weights, method, trial.options, on_progress=watch, should_stop=should_stop)
    return Outcome(result, time.monotonic() - began, first, children)


def _peak_megabytes(pid: str) -> float:
    """0 where there is no /proc, or the process has ended."""
    with suppress(OSError, IndexError):
        return int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0]) / KB_PER_MB
    return 0
