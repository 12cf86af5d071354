"""HiGHS at arm's length. It can overrun its time limit, but a process can be killed at any point."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path

import solvers
from solvers.engine.prepared import Tables
from solvers.mip.task import News, Task
from solvers.processes.parent import ChildProcess, Ended
from solvers.text import gettext as _

POLL_SECONDS = 0.02


class SolverFailed(RuntimeError):
    """The solving process ended or raised an error, for example for lack of memory."""


class SolverProcess(ChildProcess[News]):
    def __init__(self, tables: Tables, task: Task) -> None:
        super().__init__(["-m", "solvers.mip.worker", str(os.getpid())], (tables, task), _environment())

    def news(self, give_up: Callable[[], bool]) -> Iterator[News]:
        while not give_up():
            news = self.receive(POLL_SECONDS)
            if news is None:
                continue
            if isinstance(news, Ended):
                news = News(error=_("HiGHS ended with status %(status)s.") % {"status": self.exit_code()})
            if news.error:
                raise SolverFailed(_("The integer model could not be solved: %(cause)s") % {"cause": news.error})
            if news.finished:
                return
            yield news


def _environment() -> dict[str, str]:
    """The child imports this very copy of `solvers`, and keeps to one core."""
    search_path = [str(Path(solvers.__file__).parent.parent)]
    if inherited := os.environ.get("PYTHONPATH"):
        search_path.append(inherited)
    return os.environ | {"PYTHONPATH": os.pathsep.join(search_path), "OPENBLAS_NUM_THREADS": "1"}
