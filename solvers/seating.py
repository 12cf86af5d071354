"""The fewest nearby rooms that seat an exam. Rooms are positions in the lists given."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

_FURTHER_ROOMS = 2
_STEPS = 2000


@dataclass(frozen=True, order=True)
class Seating:
    """Of two with as many rooms, the lesser is better. `walk` sums the distances over all pairs."""

    farthest: float
    walk: float
    seats: int
    rooms: tuple[int, ...]


def seatings(
    people: int, seats: Sequence[int], floors: Sequence[Iterable[str]], distances: NDArray[np.float64], most_rooms: int
) -> list[Seating]:
    """First the fewest rooms that will do; then one or two more, if those lie closer together.

    Rooms whose `floors` meet are never taken together. The number of rooms is always the least. They are also the
    nearest, unless the search for those runs out of steps.
    """
    parts = [frozenset(floor) for floor in floors]
    largest = _largest_sets(seats, parts, most_rooms)
    enough = [rooms for rooms in largest if rooms and sum(seats[room] for room in rooms) >= people]
    found: list[Seating] = []
    for rooms in enough[: 1 + _FURTHER_ROOMS]:
        if found and not found[-1].farthest:
            break
        best = _Search(people, seats, parts, distances, rooms).run()
        if not found or best.farthest < found[-1].farthest:
            found.append(best)
    return found


def _largest_sets(seats: Sequence[int], parts: list[frozenset[str]], most_rooms: int) -> list[tuple[int, ...]]:
    """For each number of rooms, those with the most seats. Taking simply the largest fails on combined rooms."""
    order = [room for room in _by_shared_floor(parts) if seats[room]]
    last_over = {part: room for room in order for part in parts[room]}
    # By the number of rooms, and by which of their parts a later room could still want.
    best: dict[tuple[int, frozenset[str]], tuple[int, tuple[int, ...]]] = {(0, frozenset()): (0, ())}
    for room in order:
        done = {part for part in parts[room] if last_over[part] == room}
        options = [(taken, total, rooms) for (_count, taken), (total, rooms) in best.items()]
        options += [
            (taken | parts[room], total + seats[room], (*rooms, room))
            for taken, total, rooms in options
            if len(rooms) < most_rooms and taken.isdisjoint(parts[room])
        ]
        best = {(len(rooms), taken - done): (total, rooms) for taken, total, rooms in sorted(options, key=_total)}
    return sorted((rooms for _seats, rooms in best.values()), key=len)


def _total(option: tuple[frozenset[str], int, tuple[int, ...]]) -> int:
    return option[1]


def _by_shared_floor(parts: list[frozenset[str]]) -> Iterator[int]:
    """Every room, with those that share floor next to each other."""
    over: dict[str, list[int]] = {}
    for room, own in enumerate(parts):
        for part in own:
            over.setdefault(part, []).append(room)
    seen, waiting = set[int](), list(range(len(parts)))
    while waiting:
        if (room := waiting.pop()) not in seen:
            seen.add(room)
            yield room
            waiting += [other for part in sorted(parts[room]) for other in over[part]]


class _Search:
    """Branch and bound over the sets of as many rooms as `first`, which seats everyone."""

    def __init__(
        self,
        people: int,
        seats: Sequence[int],
        parts: list[frozenset[str]],
        distances: NDArray[np.float64],
        first: tuple[int, ...],
    ) -> None:
        self.people, self.count, self.steps = people, len(first), _STEPS
        self.seats, self.parts, self.distances = np.array(seats), parts, distances
        self.best = self._seating(first)

    def run(self) -> Seating:
        largest_first = np.argsort(-self.seats, kind="stable")[: np.count_nonzero(self.seats)]
        for centre in largest_first:
            self._gather_around(centre, largest_first)
        self._extend((), 0, 0.0, largest_first)
        return self.best

    def _seating(self, rooms: Sequence[int]) -> Seating:
        chosen = sorted(map(int, rooms))
        between = self.distances[np.ix_(chosen, chosen)]
        return Seating(float(between.max()), float(between.sum() / 2), int(self.seats[chosen].sum()), tuple(chosen))

    def _gather_around(self, centre: int, rooms: NDArray[np.intp]) -> None:
        """A good start: the largest rooms within the least radius at which they are enough."""
        away = self.distances[centre, rooms]
        radii = np.unique(away[away <= self.best.farthest])
        while len(radii):
            middle = len(radii) // 2
            chosen = self._first_apart(rooms[away <= radii[middle]])
            if len(chosen) == self.count and self.seats[chosen].sum() >= self.people:
                self.best, radii = min(self.best, self._seating(chosen)), radii[:middle]
            else:
                radii = radii[middle + 1 :]

    def _first_apart(self, rooms: Iterable[int]) -> list[int]:
        chosen, taken = list[int](), set[str]()
        for room in rooms:
            if taken.isdisjoint(self.parts[room]):
                chosen.append(room)
                taken |= self.parts[room]
                if len(chosen) == self.count:
                    break
        return chosen

    def _extend(self, chosen: tuple[int, ...], seated: int, walk: float, rest: NDArray[np.intp]) -> None:
        """`rest` are the rooms that may still join, largest first."""
        self.steps -= 1
        lacking, away = self.count - len(chosen), self.distances[:, list(chosen)][rest]
        farthest = self.distances[np.ix_(chosen, chosen)].max(initial=0)
        reach, added = away.max(axis=1, initial=farthest), away.sum(axis=1)
        near = reach <= self.best.farthest
        rest, reach, added = rest[near], reach[near], added[near]
        if len(rest) < lacking:
            return
        seats = self.seats[rest]
        least_seats = max(self.people, seated + seats[-lacking:].sum())
        bound = np.sort(reach)[lacking - 1], walk + np.sort(added)[:lacking].sum(), least_seats
        if bound >= (self.best.farthest, self.best.walk, self.best.seats):
            return
        # The most seats that can be had by going on with each room.
        most = seated + np.convolve(seats, np.ones(lacking, int), "valid")
        taken = frozenset[str]().union(*(self.parts[room] for room in chosen))
        for place in np.lexsort((most, added[: len(most)], reach[: len(most)])):
            room = rest[place]
            if most[place] < self.people or not taken.isdisjoint(self.parts[room]):
                continue
            if lacking == 1:
                self.best = min(self.best, self._seating((*chosen, room)))
            else:
                self._extend((*chosen, room), seated + seats[place], walk + added[place], rest[place + 1 :])
            if lacking == 1 or self.steps <= 0:
                return
