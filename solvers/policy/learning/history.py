"""What the office did, as uses of rooms, beside what chance would have done."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from solvers.policy.choosing import values_of
from solvers.policy.learning.renames import as_in_target
from solvers.policy.learning.strength import Tally
from solvers.problem import NO_ROOM, Assignment, Class, Problem, Room

Allocated = tuple[Problem, Assignment]
Shares = NDArray[np.float64]
Subject = tuple[str, ...]

_BAND_PERCENT = 5
_FITTING_ROUNDS = 12
NOBODY = re.compile(r"\W*((the )?staff|tb[ad]|a (definir|designar|contratar))?\W*", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Use:
    """A class in a room. Its meetings are one decision, so all the uses of a class have a `weight` of 1 together.

    `room` is a position in `History.rooms`. Uses with the same `situation` had the same rooms to choose from.
    """

    term: int
    klass: Class
    room: int
    meetings: tuple[int, ...]
    weight: float
    situation: int


class History:
    """`target` holds the rooms that the rules are for. No rule names a room, building or kind that it lacks."""

    def __init__(
        self,
        terms: Sequence[Allocated],
        target: Sequence[Room] | None = None,
        renames: Sequence[Mapping[str, str]] = (),
    ) -> None:
        self.terms = terms
        # Each term's rooms are described as in the target, where names or a token number of seats may have been mended.
        self.listed = [
            as_in_target(problem.rooms, target or (), renames[term] if renames else {})
            for term, (problem, _rooms) in enumerate(terms)
        ]
        self.rooms = tuple({room.id: room for rooms in self.listed for room in rooms}.values())
        self.target = self.rooms if target is None else tuple(target)
        self._position = {room.id: position for position, room in enumerate(self.rooms)}
        self._situations: dict[tuple[int, int, frozenset[str]], int] = {}
        self.uses = [use for term in range(len(terms)) for use in self._uses_in(term)]
        self._places: dict[str, dict[str, list[int]]] = {}

    def _uses_in(self, term: int) -> Iterable[Use]:
        problem, assignment = self.terms[term]
        for klass, meetings in zip(problem.classes, problem.meetings_of, strict=True):
            by_room = defaultdict(list)
            for meeting in meetings:
                if assignment[meeting] != NO_ROOM and problem.needs_room(meeting):
                    by_room[assignment[meeting]].append(meeting)
            placed = sum(map(len, by_room.values()))
            for index, here in by_room.items():
                # An office may overfill a room or do without a resource. The class then asked for no more than it got.
                room, had = self.listed[term][index], problem.rooms[index].resources
                asked = (term, min(klass.enrolled, room.capacity), problem.meetings[here[0]].needs & had)
                situation = self._situations.setdefault(asked, len(self._situations))
                yield Use(term, klass, self._position[room.id], tuple(here), len(here) / placed, situation)

    # Who, and where.

    def by(self, *keys: str) -> dict[Subject, list[Use]]:
        """The uses under each value of these keys of a class. A joined class counts for each of its members."""
        found = defaultdict(list)
        for use in self.uses:
            for values in self.labels(use, *keys):
                found[values].append(use)
        return dict(sorted(found.items()))

    def labels(self, use: Use, *keys: str) -> set[Subject]:
        if keys == ("instructor",):
            return {(name,) for name in use.klass.instructors if name not in self.placeholders}
        labels = {tuple(getattr(member, key) for key in keys) for member in use.klass.members or (use.klass,)}
        return set(filter(all, labels))

    @cached_property
    def placeholders(self) -> set[str]:
        """Instructors such as "Staff". Under any name, whoever is in two rooms at once is not one person."""
        taught = defaultdict(list)
        for use in self.uses:
            meetings = self.terms[use.term][0].meetings
            for time in (meetings[meeting].time for meeting in use.meetings):
                for name in use.klass.instructors:
                    taught[name, use.term, time.day].append((time, use))
        return {
            name
            for (name, _term, _day), day in taught.items()
            if NOBODY.fullmatch(name)
            or any(
                one.room != other.room and one.klass is not other.klass and first.overlaps(second)
                for (first, one), (second, other) in combinations(day, 2)
            )
        }

    @cached_property
    def people(self) -> set[str]:
        return {name for use in self.uses for name in use.klass.instructors} - self.placeholders

    def places(self, key: str) -> dict[str, list[int]]:
        """The rooms under each `id`, `building` or `kind` that the target has."""
        if key not in self._places:
            known = {value for room in self.target for value in values_of(room, key)}
            found = defaultdict(list)
            for position, room in enumerate(self.rooms):
                if getattr(room, key) in known:
                    found[getattr(room, key)].append(position)
            self._places[key] = dict(sorted(found.items()))
        return self._places[key]

    def rooms_at(self, key: str, values: Iterable[str]) -> list[int]:
        return [room for value in values for room in self.places(key)[value]]

    def counts(self, uses: Iterable[Use], key: str) -> list[tuple[str, float]]:
        """The places of these uses, the commonest first."""
        found: dict[str, float] = defaultdict(float)
        for use in uses:
            if (value := getattr(self.rooms[use.room], key)) in self.places(key):
                found[value] += use.weight
        return sorted(found.items(), key=lambda item: (-item[1], item[0]))

    # What chance would have done.

    @cached_property
    def _options(self) -> tuple[NDArray[np.bool_], Shares]:
        """By situation and room: whether the room would do, and how full it would be."""
        fits = np.zeros((len(self._situations), len(self.rooms)), bool)
        fills = np.zeros(fits.shape)
        columns = [np.array([self._position[room.id] for room in rooms], int) for rooms in self.listed]
        seats = [np.array([room.capacity for room in rooms]) for rooms in self.listed]
        equipped: dict[tuple[int, frozenset[str]], NDArray[np.bool_]] = {}
        for (term, enrolled, needs), row in self._situations.items():
            if (term, needs) not in equipped:
                equipped[term, needs] = np.array([serves(room, needs) for room in self.terms[term][0].rooms])
            fits[row, columns[term]] = equipped[term, needs] & (seats[term] >= enrolled)
            fills[row, columns[term]] = 100 * enrolled / np.maximum(seats[term], 1)
        return fits | (self._taken > 0), fills

    @property
    def fills(self) -> Shares:
        """By situation, the percentage of each room's seats that the class would take."""
        return self._options[1]

    @cached_property
    def _bands(self) -> NDArray[np.intp]:
        return (np.minimum(self.fills, 100) // _BAND_PERCENT).astype(np.intp)

    @cached_property
    def _taken(self) -> Shares:
        taken = np.zeros((len(self._situations), len(self.rooms)))
        for use in self.uses:
            taken[use.situation, use.room] += use.weight
        return taken

    @cached_property
    def blind(self) -> Shares:
        """By situation, each room's chance when any that would do is as likely as another."""
        return _as_shares(self._options[0].astype(float))

    @cached_property
    def by_size(self) -> Shares:
        """The same, for an office that fills rooms as this one does and cares for nothing else."""
        return self._fitted(self._bands)

    @cached_property
    def by_demand(self) -> Shares:
        """The same, when each room is also as busy as it really was. Only who goes where is left to chance."""
        return self._fitted(self._bands, np.broadcast_to(np.arange(len(self.rooms)), self._taken.shape))

    def _fitted(self, *groupings: NDArray[np.intp]) -> Shares:
        """Iterative proportional fitting: each group of cells comes to be taken as often as the office took it."""
        shares, classes = self.blind, self._taken.sum(axis=1, keepdims=True)
        for groups in groupings * _FITTING_ROUNDS:
            wanted = np.bincount(groups.ravel(), self._taken.ravel())
            reached = np.bincount(groups.ravel(), (shares * classes).ravel())
            shares = _as_shares(shares * (wanted / np.maximum(reached, 1e-12))[groups])
        return shares

    def expected(self, uses: Iterable[Use], chance: Shares) -> Shares:
        """How many of these classes chance puts in each room."""
        weights: dict[int, float] = defaultdict(float)
        for use in uses:
            weights[use.situation] += use.weight
        return np.array(list(weights.values())) @ chance[list(weights)]

    def tally_of_cells(self, cells: NDArray[np.bool_], chance: Shares) -> Tally:
        """Of all classes, those in these cells of situation and room."""
        classes = self._taken.sum(axis=1, keepdims=True)
        return Tally(float(self._taken[cells].sum()), float(classes.sum()), float((chance * classes)[cells].sum()))

    def tally(self, uses: Sequence[Use], rooms: Collection[int], chance: Shares) -> Tally:
        inside = set(rooms)
        held = classes_in(use for use in uses if use.room in inside)
        return Tally(held, classes_in(uses), float(self.expected(uses, chance)[list(rooms)].sum()))


def serves(room: Room, needs: frozenset[str]) -> bool:
    return needs <= room.resources and (not room.reserved_for or bool(needs & room.reserved_for))


def classes_in(uses: Iterable[Use]) -> float:
    return sum(use.weight for use in uses)


def meetings_in(uses: Sequence[Use], rooms: Collection[int]) -> tuple[int, int]:
    """As evidence: how many meetings of these uses were in the rooms, and how many there were."""
    inside = set(rooms)
    counts: Counter[bool] = Counter()
    for use in uses:
        counts[use.room in inside] += len(use.meetings)
    return counts[True], counts.total()


def _as_shares(weights: Shares) -> Shares:
    return weights / weights.sum(axis=1, keepdims=True)
