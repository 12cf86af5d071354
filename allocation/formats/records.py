"""A term as files hold it: the problem, and what else travels with it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from allocation.formats.calendar import Calendar
from allocation.formats.campus.walking import Campus
from allocation.formats.closures import RoomClosure
from solvers.problem import Assignment, Problem

Options = Mapping[str, Any]
"""The clock and the reports' targets, as `options_sheet` reads them. What is left out is not stated."""


@dataclass(frozen=True, slots=True)
class SlotGrid:
    """The days shown (0 is Monday) and each day's slots as (start, end) in minutes from midnight."""

    days: tuple[int, ...]
    slots: tuple[tuple[int, int], ...]


@dataclass(frozen=True, slots=True)
class TermRecord:
    """`current` is the office's own allocation, when the files hold one. It may break rules.

    `exported_from` is in a term's download, and tells the state of the term: see `identity.age`.
    """

    problem: Problem
    calendar: Calendar = Calendar()
    grid: SlotGrid | None = None
    current: Assignment | None = None
    exported_from: str = ""
    closures: tuple[RoomClosure, ...] = ()
    campus: Campus = field(default_factory=Campus)
    options: Options = field(default_factory=dict)
