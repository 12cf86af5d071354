"""What a process remembers, and how that is kept from outgrowing it."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Generic, ParamSpec, TypeVar, cast

Value = TypeVar("Value")
Arguments = ParamSpec("Arguments")

_BUDGET = 250 * 2**20
_forgetters: list[Callable[[], None]] = []


class Recent(Generic[Value]):
    """The values last used in this process. Unlike Django's caches it does not copy them, so they must not change.

    With `weigh`, which estimates a value's bytes, large values are fewer than `size`. The last one is always kept.
    A cache is `derived` if its keys or values hold on to a term's snapshot: see `forget_derived`.
    """

    def __init__(self, size: int, *, weigh: Callable[[Value], int] | None = None, derived: bool = False) -> None:
        self._size, self._weigh = size, weigh
        self._values: OrderedDict[Hashable, Value] = OrderedDict()
        self._lock = threading.Lock()
        if derived:
            _forgetters.append(self.clear)

    def get(self, key: Hashable) -> Value | None:
        with self._lock:
            if key in self._values:
                self._values.move_to_end(key)
            return self._values.get(key)

    def put(self, key: Hashable, value: Value) -> Value:
        with self._lock:
            self._values[key] = value
            self._values.move_to_end(key)
            while len(self._values) > self._size or self._is_too_heavy():
                self._values.popitem(last=False)
        return value

    def pop(self, key: Hashable) -> Value | None:
        with self._lock:
            return self._values.pop(key, None)

    def clear(self) -> None:
        with self._lock:
            self._values.clear()

    def _is_too_heavy(self) -> bool:
        return bool(self._weigh and len(self._values) > 1 and sum(map(self._weigh, self._values.values())) > _BUDGET)


def derived_cache(size: int) -> Callable[[Callable[Arguments, Value]], Callable[Arguments, Value]]:
    """`lru_cache`, for a function of a snapshot, a problem or a timetable."""

    def decorate(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
        cached = lru_cache(size)(function)
        _forgetters.append(cached.cache_clear)
        return cast(Callable[Arguments, Value], cached)

    return decorate


def forget_derived() -> None:
    """For when a large term has changed. Each of these caches would keep several of its outdated snapshots alive."""
    for forget in _forgetters:
        forget()
