"""The process in which a job is solved, so that a crash or a lack of memory cannot take the worker with it.

It reads one pickled `Task` from standard input and writes pickled `Progress` values, then a `Result` or a `Fault`.
One more byte of input asks it to stop. The end of input means that the worker is gone, and it exits at once.
"""

import errno
import os
import pickle
import resource
import sys
import threading
import traceback
from dataclasses import dataclass

from solvers.cost import Weights
from solvers.interface import Method, Options
from solvers.problem import Problem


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
    # Native libraries print to descriptor 1, so messages travel on a private copy of it.
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    # Pages come first on a machine that serves them too.
    os.nice(5)
    task: Task = pickle.load(sys.stdin.buffer)
    stop = threading.Event()
    threading.Thread(target=_listen, args=[stop], daemon=True).start()

    def send(message: object) -> None:
        channel.write(pickle.dumps(message))
        channel.flush()

    try:
        from solvers.solve import is_compiled, solve, warm_up  # Only this process loads numba.

        if is_compiled():
            warm_up()  # Loading the kernels should not eat into a short time limit.
        if task.memory_mb:
            resource.setrlimit(resource.RLIMIT_DATA, (task.memory_mb * 2**20,) * 2)
        send(solve(task.problem, task.weights, task.method, task.options, on_progress=send, should_stop=stop.is_set))
    except Exception as error:
        send(Fault(_is_lack_of_memory(error), f"{type(error).__name__}: {error}"))
        traceback.print_exc()
    os._exit(0)


def _is_lack_of_memory(error: Exception) -> bool:
    """It shows in other ways too, as when there is none left for a thread's stack."""
    signs = ("can't start new thread", os.strerror(errno.ENOMEM), "bad_alloc", "failed to map segment")
    return isinstance(error, MemoryError) or any(sign in str(error) for sign in signs)


def _listen(stop: threading.Event) -> None:
    while sys.stdin.buffer.read(1):
        stop.set()
    os._exit(1)
