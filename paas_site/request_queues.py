"""Each kind of request has threads of its own, so that a crowd of one kind keeps no other waiting."""

import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import Any

from django.urls import reverse
from waitress.task import ThreadedTaskDispatcher

_THREADS = {"public": 8, "reading": 6, "forms": 4, "api writes": 4}
_PUBLIC_BESIDE_THE_OFFICE = 2
_LONGEST_GIVING_WAY = 1.0


def kind_of(method: str, path: str) -> str:
    if path.startswith("/public/"):
        return "public"
    if method in ("GET", "HEAD") or path in (reverse("sign-in"), reverse("sign-out")):
        return "reading"
    return "api writes" if path.startswith("/api/") else "forms"


class _Turns:
    """Python runs one thread at a time, so while the office is being answered only a few of the public are."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._running: Counter[str] = Counter()

    def _has_room_for_public(self) -> bool:
        return not self._running["office"] or self._running["public"] < _PUBLIC_BESIDE_THE_OFFICE

    @contextmanager
    def taken(self, who: str) -> Iterator[None]:
        with self._changed:
            if who == "public":
                self._changed.wait_for(self._has_room_for_public, _LONGEST_GIVING_WAY)
            self._running[who] += 1
        try:
            yield
        finally:
            with self._changed:
                self._running[who] -= 1
                if who == "office":
                    self._changed.notify_all()
                else:
                    self._changed.notify()


@dataclass
class _InTurn:
    task: Any
    turn: AbstractContextManager[None]

    def service(self) -> None:
        with self.turn:
            self.task.service()

    def cancel(self) -> None:
        self.task.cancel()


class RequestQueues(ThreadedTaskDispatcher):
    """In place of waitress's dispatcher, which has one queue."""

    def __init__(self) -> None:
        super().__init__()
        self._turns = _Turns()
        self._queues = {kind: ThreadedTaskDispatcher() for kind in _THREADS}
        for kind, queue in self._queues.items():
            queue.set_thread_count(_THREADS[kind])

    def add_task(self, task: Any) -> None:
        request = task.requests[0]
        # A request that could not be parsed has neither.
        kind = kind_of(getattr(request, "command", "GET"), getattr(request, "path", ""))
        in_turn: Any = _InTurn(task, self._turns.taken("public" if kind == "public" else "office"))
        self._queues[kind].add_task(in_turn)

    def shutdown(self, cancel_pending: bool = True, timeout: float = 5) -> bool:
        for queue in self._queues.values():
            queue.set_thread_count(0)
        stopped = [queue.shutdown(cancel_pending, int(timeout)) for queue in self._queues.values()]
        return all(stopped)
