"""What the office's wishes cost a meeting in each room."""

import numpy as np
from numpy.typing import NDArray

from solvers.problem import Problem

Wishes = tuple[tuple[int, ...], frozenset[int]]
"""The wishes that choose a meeting, and the reservations that do not bind it. Meetings alike in both pay alike."""


def as_flags(rooms: int, count: int) -> NDArray[np.uint8]:
    """A set of rooms as a 1 or 0 for each."""
    packed = np.frombuffer(rooms.to_bytes(count // 8 + 1, "little"), np.uint8)
    return np.unpackbits(packed, count=count, bitorder="little")


class WishCosts:
    def __init__(self, problem: Problem) -> None:
        self._policy, self._count = problem.policy, len(problem.rooms)
        self._reserved: dict[frozenset[int], NDArray[np.float64]] = {}
        self._reserves = [rule for rule in self._policy.reserves if problem.rules[rule].cost]
        self._all_reserved = self._sum(self._reserves, 0)

    def wishes_of(self, meeting: int) -> Wishes:
        policy = self._policy
        if not policy.active:
            return (), frozenset()
        return tuple(rule for rule in policy.own_rules[meeting] if policy.rules[rule].cost), policy.exemptions(meeting)

    def row(self, wishes: Wishes, enrolled: int) -> NDArray[np.float64]:
        own, exempt = wishes
        if exempt not in self._reserved:
            # Most meetings are exempt from few reservations, so taking those away is quicker than adding the rest.
            self._reserved[exempt] = np.maximum(self._all_reserved - self._sum(sorted(exempt), 0), 0)
        return self._reserved[exempt] + self._sum(own, enrolled)

    def _sum(self, rules: list[int] | tuple[int, ...], enrolled: int) -> NDArray[np.float64]:
        total = np.zeros(self._count)
        for rule in rules:
            if cost := self._policy.rules[rule].cost:
                total += float(cost) * as_flags(self._policy.breaching_rooms(rule, enrolled), self._count)
        return total
