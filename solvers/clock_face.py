"""Times of day as the present reader sees them. Files and the API use `times.clock`, which never changes."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_twelve_hours = ContextVar("twelve_hours", default=False)


@contextmanager
def showing(*, twelve_hours: bool) -> Iterator[None]:
    token = _twelve_hours.set(twelve_hours)
    try:
        yield
    finally:
        _twelve_hours.reset(token)


def has_twelve_hours() -> bool:
    """Whatever remembers text with times in it must have this in its key, as it has the language."""
    return _twelve_hours.get()


def time_shown(minutes: int) -> str:
    """`14:30` or `2:30 PM`."""
    return f"{_digits(minutes)}{_half(minutes)}"


def span_shown(start: int, end: int) -> str:
    """`14:30–15:20` or `2:30–3:20 PM`."""
    is_one_half = start // 720 == end // 720
    return f"{_digits(start) if is_one_half else time_shown(start)}–{time_shown(end)}"


def tick_shown(minutes: int) -> str:
    """On an axis, where there is little room: `14:00` or `2 PM`."""
    return time_shown(minutes).replace(":00", "") if has_twelve_hours() else time_shown(minutes)


def _digits(minutes: int) -> str:
    hour, minute = divmod(minutes, 60)
    return f"{hour % 12 or 12}:{minute:02d}" if has_twelve_hours() else f"{hour:02d}:{minute:02d}"


def _half(minutes: int) -> str:
    return ("\xa0AM", "\xa0PM")[minutes // 720 % 2] if has_twelve_hours() else ""
