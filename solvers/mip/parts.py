"""Improve an allocation by solving small parts of it exactly, in turn a few rooms and a band of time."""

import time
from collections.abc import Callable
from dataclasses import replace
from itertools import cycle

import numpy as np
from numpy.typing import NDArray

from solvers.engine.prepared import Ints, Lists, Tables
from solvers.mip.highs import carry_out
from solvers.mip.task import News, Task

Marks = NDArray[np.bool_]

FIRST_CLASSES, FEWEST_CLASSES, RESIZING = 150, 20, 1.15
QUICK_SECONDS, SLOW_SECONDS, MOST_SECONDS = 0.3, 0.6, 1.5
"""Parts grow after a quick one and shrink after a slow one. Many easy parts gain more than a few hard ones."""
CLASSES_AT_ONCE, SHUFFLE = 10, 0.3
"""A band takes in so many classes at a time: those that lie most within it, give or take this share."""


def improve_in_parts(tables: Tables, task: Task, tell: Callable[[News], None]) -> None:
    """The task's start places every meeting. A part's floor says nothing of the whole, so only rooms are told."""
    ends, parts = time.monotonic() + task.seconds, _Parts(tables, task)

    def take(news: News) -> None:
        if news.rooms is not None and (news.rooms != parts.rooms).any():
            parts.rooms = news.rooms
            tell(News(rooms=news.rooms))
        elif news.error:
            tell(news)

    sizes = dict.fromkeys((parts.in_some_rooms, parts.in_a_band), float(FIRST_CLASSES))
    for choose in cycle(list(sizes)):
        if (began := time.monotonic()) >= ends:
            return
        choices = parts.choices_with(choose(sizes[choose]))
        seconds = min(MOST_SECONDS, ends - began)
        carry_out(tables, replace(task, start=parts.rooms, choices=choices, seconds=seconds), take)
        taken = time.monotonic() - began
        if taken < QUICK_SECONDS:
            sizes[choose] = min(sizes[choose] * RESIZING, len(tables.class_starts))
        elif taken > SLOW_SECONDS:
            sizes[choose] = max(sizes[choose] / RESIZING, FEWEST_CLASSES)


class _Parts:
    """A part marks which of the task's choices are open, and has about the given number of classes."""

    def __init__(self, tables: Tables, task: Task) -> None:
        self.tables, self.rooms, self.dice = tables, task.start, np.random.default_rng(task.seed)
        self.owners = _owners(task.choices)
        self.offered = task.choices.items
        self.runs_at = np.zeros((len(tables.class_starts) - 1, tables.moment_count), bool)
        self.runs_at[tables.class_of[_owners(tables.moments)], tables.moments.items] = True

    def choices_with(self, part: Marks) -> Lists:
        kept = part | (self.offered == self.rooms[self.owners])
        counts = np.bincount(self.owners[kept], minlength=len(self.rooms))
        return Lists(np.concatenate([[0], counts.cumsum()]).astype(np.int32), self.offered[kept])

    def in_some_rooms(self, size: float) -> Marks:
        """Rooms that are good alternatives for each other's meetings."""
        count, present = self.tables.room_count, self.rooms[self.owners]
        kinship = np.zeros((count, count))
        np.add.at(kinship, (present, self.offered), 1)
        kinship += kinship.T
        classes_in = np.bincount(self.rooms[self.tables.class_starts[:-1]], minlength=count)
        chosen = np.arange(count) == self.dice.choice(self.rooms)
        while classes_in[chosen].sum() < size and (odds := kinship[chosen].sum(axis=0) ** 2 * ~chosen).any():
            chosen[self.dice.choice(count, p=odds / odds.sum())] = True
        part: Marks = chosen[present] & chosen[self.offered]
        return part

    def in_a_band(self, size: float) -> Marks:
        """Classes that meet at about the same times, in any of their rooms."""
        count, lengths = len(self.runs_at), self.runs_at.sum(axis=1)
        chosen = np.arange(count) == self.dice.integers(count)
        while chosen.sum() < min(size, count):
            within = self.runs_at[:, self.runs_at[chosen].any(axis=0)].sum(axis=1) / lengths
            closeness = np.where(chosen, -1, within + SHUFFLE * self.dice.random(count) * (within > 0))
            chosen[np.argsort(-closeness)[:CLASSES_AT_ONCE]] = True
        part: Marks = chosen[self.tables.class_of[self.owners]]
        return part


def _owners(lists: Lists) -> Ints:
    """For each item, the list that it is in."""
    return np.repeat(np.arange(len(lists.starts) - 1, dtype=np.int32), np.diff(lists.starts))
