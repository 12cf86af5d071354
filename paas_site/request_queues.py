"""Each kind of request has threads of its own, so that a crowd of one kind keeps no other waiting."""

from typing import Any

from django.urls import reverse
from waitress.task import ThreadedTaskDispatcher

# Python runs one thread at a time, so each further thread for the public takes that much from the office.
_THREADS = {"public": 2, "reading": 6, "forms": 4, "api writes": 4}


def kind_of(method: str, path: str) -> str:
    if path.startswith("/public/"):
        return "public"
    if method in ("GET", "HEAD") or path in (reverse("sign-in"), reverse("sign-out")):
        return "reading"
    return "api writes" if path.startswith("/api/") else "forms"


class RequestQueues(ThreadedTaskDispatcher):
    """In place of waitress's dispatcher, which has one queue."""

    def __init__(self) -> None:
        super().__init__()
        self._queues = {kind: ThreadedTaskDispatcher() for kind in _THREADS}
        for kind, queue in self._queues.items():
            queue.set_thread_count(_THREADS[kind])

    def add_task(self, task: Any) -> None:
        request = task.requests[0]
        # A request that could not be parsed has neither.
        kind = kind_of(getattr(request, "command", "GET"), getattr(request, "path", ""))
        self._queues[kind].add_task(task)

    def shutdown(self, cancel_pending: bool = True, timeout: float = 5) -> bool:
        for queue in self._queues.values():
            queue.set_thread_count(0)
        stopped = [queue.shutdown(cancel_pending, int(timeout)) for queue in self._queues.values()]
        return all(stopped)
