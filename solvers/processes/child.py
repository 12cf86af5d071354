"""The child's end: read the task, send messages, and die with the parent."""

import os
import pickle
import sys
import threading
import time
from typing import Any, NoReturn

WATCH_SECONDS = 0.05
"""How often the child looks for a request to stop, and whether its parent lives."""


class ParentLink:
    """`parent` is a process id. Whatever the child prints from now on goes to the descriptor `printing_to`."""

    def __init__(self, parent: int, printing_to: int) -> None:
        self._parent = parent
        self._stop = threading.Event()
        # Native libraries print to standard output, so messages travel on a private copy of it.
        self._channel = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
        os.dup2(printing_to, sys.stdout.fileno())

    def receive_task(self) -> Any:
        """Call it once. From then on the process ends by itself when the parent is gone."""
        try:
            task = pickle.load(sys.stdin.buffer)
        except (EOFError, pickle.UnpicklingError):
            _exit_as_orphan()
        threading.Thread(target=self._watch, daemon=True).start()
        return task

    def send(self, message: object) -> None:
        try:
            self._channel.write(pickle.dumps(message))
            self._channel.flush()
        except BrokenPipeError:
            _exit_as_orphan()

    def should_stop(self) -> bool:
        return self._stop.is_set()

    def _watch(self) -> None:
        """A dead parent's pipe closes, unless a fork of it holds it open. But its orphan always gets a new parent."""
        os.set_blocking(sys.stdin.fileno(), False)
        while os.getppid() == self._parent:
            request = sys.stdin.buffer.read(1)  # None while the pipe is open and empty.
            if request == b"":
                break
            if request:
                self._stop.set()
            time.sleep(WATCH_SECONDS)
        _exit_as_orphan()


def _exit_as_orphan() -> NoReturn:
    """At once and from any thread, even while native code runs in another."""
    os._exit(1)
