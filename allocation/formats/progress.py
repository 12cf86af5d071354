"""Long work says how far it has come, to whoever listens. Usually nobody does."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Listener = Callable[[str, float | None], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_REPORTS = 50


def report(stage: str, share: float | None = None) -> None:
    """`stage` is a sentence for the user, and `share` how full its bar is, if it can be told."""
    if listener := _listener.get():
        listener(stage, share)


def counted(stage: str, items: Sequence[Item]) -> Iterator[Item]:
    step = len(items) // _REPORTS + 1
    for position, item in enumerate(items):
        if position % step == 0:
            report(stage, position / len(items))
        yield item


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
