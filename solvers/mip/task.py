"""What the solving process is asked, and what it answers."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from numpy.typing import NDArray

from solvers.engine.prepared import Ints, Lists, Rank


class Goal(Enum):
    """What to minimise. Each goal holds the ones before it at the level that the start has."""

    UNPLACED = auto()
    MOVED = auto()
    COST = auto()


@dataclass(frozen=True, slots=True)
class Task:
    """Improve on `start`, a lawful allocation of rank `rank`.

    choices: the rooms to consider for each meeting. One that has none is no part of the model.
    walking: False leaves the distance term out, which keeps floors true and the model small.
    nodes: a limit on branch-and-bound nodes.
    together: by class, whether its meetings, which then have the same choices, must share a room.
    floor_first: spend no time on looking for allocations, as annealing finds better ones.
    in_parts: solve small parts one after another, which finds better allocations sooner and proves nothing.
    """

    goal: Goal
    start: Ints
    rank: Rank
    choices: Lists
    seconds: float
    seed: int = 0
    walking: bool = True
    nodes: int | None = None
    together: NDArray[np.bool_] | None = None
    floor_first: bool = False
    in_parts: bool = False


@dataclass(frozen=True, slots=True)
class News:
    """A better allocation, a higher floor for the goal, or the end of the task."""

    rooms: Ints | None = None
    floor: float | None = None
    finished: bool = False
    error: str = ""
