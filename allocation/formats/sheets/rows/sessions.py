"""A time as one row gives it, before its dates are read."""

from dataclasses import dataclass, replace


@dataclass(frozen=True, slots=True)
class Session:
    """A time as one row gives it. `day` is None when only `dates`, still text, can tell it.

    It is on the `line`, from 0, of cells that have this many `lines`.
    """

    day: int | None
    start: int
    end: int
    dates: str = ""
    weeks: frozenset[int] | None = None
    room: str = ""
    line: int = 0
    lines: int = 1


def without_seams(sessions: list[Session]) -> list[Session]:
    """Each that starts just as another ends is joined to that one."""
    whole: list[Session] = []
    for session in sessions:
        for position, earlier in enumerate(whole):
            alike = replace(session, start=earlier.start, end=earlier.end, line=earlier.line) == earlier
            if alike and earlier.end == session.start:
                whole[position] = replace(earlier, end=session.end)
                break
        else:
            whole.append(session)
    return whole
