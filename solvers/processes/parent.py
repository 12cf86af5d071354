"""The parent's end: start a child, read its messages, and kill it when done."""

import pickle
import subprocess
import sys
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Generic, Self, TypeVar, cast

Message = TypeVar("Message")


class Ended:
    """The process closed its output."""


class ChildProcess(Generic[Message]):
    """Runs Python with `arguments`, which should start a program that opens a `child.ParentLink`."""

    def __init__(self, arguments: Sequence[str], task: object, environment: Mapping[str, str] | None = None) -> None:
        self._unsent = pickle.dumps(task, protocol=pickle.HIGHEST_PROTOCOL)
        self._process = subprocess.Popen(
            [sys.executable, "-P", *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            start_new_session=True,  # Ctrl-C is for the parent to handle.
        )
        self._input = cast(IO[bytes], self._process.stdin)
        self._output = cast(IO[bytes], self._process.stdout)
        self._task_sent = threading.Event()
        self._messages: SimpleQueue[Message | Ended] = SimpleQueue()
        self._courier = threading.Thread(target=self._converse, daemon=True)
        self._courier.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._process.kill()
        self._process.wait()
        self._courier.join()
        with suppress(OSError):
            self._input.close()
        self._output.close()

    @property
    def pid(self) -> int:
        return self._process.pid

    def receive(self, timeout: float) -> Message | Ended | None:
        """The next message, or None if there is none in time."""
        try:
            return self._messages.get(timeout=timeout)
        except Empty:
            return None

    def ask_to_stop(self) -> None:
        self._task_sent.wait()  # Or the byte would land inside the task.
        self._write(b".")

    def exit_code(self) -> int:
        return self._process.wait()

    def _write(self, data: bytes) -> None:
        with suppress(BrokenPipeError):  # `receive` reports the end.
            self._input.write(data)
            self._input.flush()

    def _converse(self) -> None:
        """In a thread, since both writing and reading can block for as long as the process is busy."""
        self._write(self._unsent)
        self._unsent = b""  # A task can be large.
        self._task_sent.set()
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                self._messages.put(pickle.load(self._output))
        self._messages.put(Ended())
