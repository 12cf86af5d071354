"""HiGHS at arm's length. It can overrun its time limit, but a process can be killed at any point."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Self

import solvers
from solvers.engine.prepared import Tables
from solvers.mip.task import News, Task
from solvers.text import gettext as _

POLL_SECONDS = 0.02


class SolverFailed(RuntimeError):
    """The solving process ended or raised an error, for example for lack of memory."""


class SolverProcess:
    def __init__(self, tables: Tables, task: Task) -> None:
        search_path = [str(Path(solvers.__file__).parent.parent), *filter(None, [os.environ.get("PYTHONPATH")])]
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "solvers.mip.worker", str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(search_path), "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C is for the parent to handle.
        )
        self._news: SimpleQueue[News] = SimpleQueue()
        self._courier = threading.Thread(target=self._converse, args=(tables, task), daemon=True)
        self._courier.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self._process.kill()
        self._courier.join()

    def news(self, give_up: Callable[[], bool]) -> Iterator[News]:
        while not give_up():
            try:
                news = self._news.get(timeout=POLL_SECONDS)
            except Empty:
                continue
            if news.error:
                raise SolverFailed(_("The integer model could not be solved: %(cause)s") % {"cause": news.error})
            if news.finished:
                return
            yield news

    def _converse(self, tables: Tables, task: Task) -> None:
        """In a thread, since both writing and reading can block for as long as the process is busy."""
        with suppress(BrokenPipeError, EOFError, pickle.UnpicklingError), self._process as process:
            assert process.stdin is not None and process.stdout is not None
            pickle.dump((tables, task), process.stdin, protocol=pickle.HIGHEST_PROTOCOL)
            process.stdin.flush()
            while True:
                self._news.put(pickle.load(process.stdout))
        self._news.put(News(error=_("HiGHS ended with status %(status)s.") % {"status": self._process.wait()}))
