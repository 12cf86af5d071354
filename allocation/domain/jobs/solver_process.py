"""The worker's end of the pipe to `solver_child`."""

import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from typing import IO, Self, cast

from allocation.domain.jobs import solver_child
from allocation.domain.jobs.solver_child import Fault, Task
from solvers.interface import Progress, Result


class Ended:
    """The process closed its output."""


Message = Progress | Result | Fault | Ended


class SolverProcess:
    def __init__(self, task: Task) -> None:
        command = [sys.executable, "-P", "-c", f"from {solver_child.__name__} import main; main()"]
        # In its own session, so that Ctrl-C reaches only the worker, which decides what becomes of the job.
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True)
        self._input, self._output = cast(IO[bytes], self._process.stdin), cast(IO[bytes], self._process.stdout)
        self._messages: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()
        self._write(pickle.dumps(task))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._input.close()
        self._reader.join()
        self._output.close()

    @property
    def pid(self) -> int:
        return self._process.pid

    def receive(self, timeout: float) -> Message | None:
        try:
            return self._messages.get(timeout=timeout)
        except queue.Empty:
            return None

    def ask_to_stop(self) -> None:
        self._write(b".")

    def exit_code(self) -> int:
        return self._process.wait()

    def _write(self, data: bytes) -> None:
        with suppress(BrokenPipeError):  # `receive` reports the end.
            self._input.write(data)
            self._input.flush()

    def _read(self) -> None:
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                self._messages.put(pickle.load(self._output))
        self._messages.put(Ended())
