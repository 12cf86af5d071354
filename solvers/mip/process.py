"""HiGHS at arm's length. It can overrun its time limit, but a process can be killed at any point."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Self

import solvers
from solvers.mip.task import News, Task
from solvers.prepared import Tables

POLL_SECONDS = 0.02


class SolverFailed(RuntimeError):
    """The solving process ended or raised an error, for example for lack of memory."""


class SolverProcess:
    def __init__(self, tables: Tables) -> None:
        search_path = [str(Path(solvers.__file__).parent.parent), *filter(None, [os.environ.get("PYTHONPATH")])]
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "solvers.mip.worker", str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(search_path), "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C is for the parent to handle.
        )
        self._news: SimpleQueue[News] = SimpleQueue()
        self._writer = ThreadPoolExecutor(1)
        self._writer.submit(self._write, tables)
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self._process.kill()
        self._writer.shutdown()
        self._reader.join()
        with suppress(BrokenPipeError):
            self._process.__exit__(None, None, None)
        self._process.wait()

    def solve(self, task: Task, give_up: Callable[[], bool]) -> Iterator[News]:
        """News until the task ends. After giving up, the process is of no further use."""
        self._writer.submit(self._write, task)
        while not give_up():
            try:
                news = self._news.get(timeout=POLL_SECONDS)
            except Empty:
                continue
            if news.error:
                raise SolverFailed(news.error)
            if news.finished:
                return
            yield news
        self._process.kill()

    def _write(self, message: Tables | Task) -> None:
        assert self._process.stdin is not None
        with suppress(BrokenPipeError):
            pickle.dump(message, self._process.stdin, protocol=pickle.HIGHEST_PROTOCOL)
            self._process.stdin.flush()

    def _read(self) -> None:
        assert self._process.stdout is not None
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                self._news.put(pickle.load(self._process.stdout))
        self._news.put(News(error=f"HiGHS ended with status {self._process.wait()}."))
