"""The worker's end of the pipe to `solver_child`."""

from allocation.domain.jobs import solver_child
from allocation.domain.jobs.solver_child import Fault, Task
from solvers.interface import Progress, Result
from solvers.processes.parent import ChildProcess, Ended

__all__ = ["Ended", "Message", "SolverProcess"]

Message = Progress | Result | Fault | Ended


class SolverProcess(ChildProcess[Message]):
    def __init__(self, task: Task) -> None:
        super().__init__(["-c", f"from {solver_child.__name__} import main; main()"], task)
