"""The process in which a job is solved, so that a crash or a lack of memory cannot take the worker with it.

It gets one `Task` and sends `Progress` values, then a `Result` or a `Fault`.
"""

import errno
import os
import resource
import sys
import traceback
from dataclasses import dataclass

from solvers.cost import Weights
from solvers.interface import Method, Options
from solvers.problem import Problem
from solvers.processes.child import ParentLink


@dataclass(frozen=True)
class Task:
    problem: Problem
    weights: Weights
    method: Method
    options: Options
    memory_mb: int | None = None


@dataclass(frozen=True)
class Fault:
    out_of_memory: bool
    detail: str


def main() -> None:
    link = ParentLink(os.getppid(), printing_to=sys.stderr.fileno())
    # Pages come first on a machine that serves them too.
    os.nice(5)
    task: Task = link.receive_task()
    try:
        from solvers.solve import is_compiled, solve, warm_up  # Only this process loads numba.

        if is_compiled():
            warm_up()  # Loading the kernels should not eat into a short time limit.
        if task.memory_mb:
            resource.setrlimit(resource.RLIMIT_DATA, (task.memory_mb * 2**20,) * 2)
        result = solve(
            task.problem, task.weights, task.method, task.options, on_progress=link.send, should_stop=link.should_stop
        )
        link.send(result)
    except Exception as error:
        link.send(Fault(_is_lack_of_memory(error), f"{type(error).__name__}: {error}"))
        traceback.print_exc()
    os._exit(0)


def _is_lack_of_memory(error: Exception) -> bool:
    """It shows in other ways too, as when there is none left for a thread's stack."""
    signs = ("can't start new thread", os.strerror(errno.ENOMEM), "bad_alloc", "failed to map segment")
    return isinstance(error, MemoryError) or any(sign in str(error) for sign in signs)
