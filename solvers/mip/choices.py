"""Which rooms the model offers each meeting."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.engine.prepared import Ints, Lists, Rank, Tables
from solvers.mip.task import Goal
from solvers.problem import NO_ROOM

MOST_CHOICES = 150_000
"""The most variables x in a model. Past this, HiGHS would fill the memory and not finish its first relaxation."""


class Choices(NamedTuple):
    """`is_whole` says that no allocation which could beat the start is lost, so that the model's floors are true."""

    rooms: Lists
    is_whole: bool


def can_stay(tables: Tables) -> NDArray[np.bool_]:
    """By meeting: it has a home, and the home still fits."""
    return (tables.home != NO_ROOM) & np.isfinite(tables.seat_cost[tables.kind, tables.home])


def forced_moves(tables: Tables) -> int:
    return int(np.count_nonzero((tables.home != NO_ROOM) & ~can_stay(tables)))


def choices_for(tables: Tables, goal: Goal, rank: Rank, start: Ints) -> Choices:
    fits = np.isfinite(tables.seat_cost)
    # If only those have moved that had to, the others cannot move either.
    stays = can_stay(tables) & (goal == Goal.COST and rank.moved == forced_moves(tables))
    widths = np.where(stays, 1, fits.sum(axis=1)[tables.kind])
    is_whole = bool(widths.sum() <= MOST_CHOICES)
    if is_whole:
        length = tables.room_count
    else:
        each = MOST_CHOICES // (int(np.count_nonzero(widths > 1)) + 1)
        length = max(1, each - 1)  # One place is kept for the room that the meeting starts in.
    cheapest = {kind: _cheapest(tables.seat_cost[kind], length) for kind in set(tables.kind[~stays].tolist())}
    rooms = [
        [room] if stay else sorted({room, *cheapest[kind]} - {NO_ROOM})
        for kind, room, stay in zip(tables.kind.tolist(), start.tolist(), stays.tolist(), strict=True)
    ]
    return Choices(Lists.of(rooms), is_whole)


def choices_among(tables: Tables, meetings: NDArray[np.bool_]) -> Lists | None:
    """Every room for these meetings and none for the others, or None if that is too many."""
    fits = np.isfinite(tables.seat_cost)
    if fits.sum(axis=1)[tables.kind[meetings]].sum() > MOST_CHOICES:
        return None
    rooms = {kind: np.flatnonzero(fits[kind]).tolist() for kind in set(tables.kind[meetings].tolist())}
    return Lists.of(
        [rooms[kind] if chosen else [] for kind, chosen in zip(tables.kind.tolist(), meetings, strict=True)]
    )


def _cheapest(costs: NDArray[np.float64], length: int) -> list[int]:
    rooms = np.argpartition(costs, min(length, len(costs)) - 1)[:length]
    return rooms[np.isfinite(costs[rooms])].tolist()


def count_pairs(tables: Tables, choices: Lists) -> int:
    """How many variables k the distance term needs, at most."""
    if not tables.distance.any():
        return 0
    of_class = choices.starts[tables.class_starts]
    pairs = 0
    for profile in range(len(tables.preference)):
        spans = [choices.items[of_class[klass] : of_class[klass + 1]] for klass in tables.classes.at(profile)]
        pairs += len(np.unique(np.concatenate(spans))) ** 2 // 2
    return pairs
