"""A problem, its weights and its options as arrays: the one form that all three methods solve."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.cost import Weights
from solvers.engine.wishes import WishCosts, Wishes, as_flags
from solvers.fit import Fit
from solvers.interface import Options
from solvers.moments import moments_by_position
from solvers.problem import NO_ROOM, Assignment, Problem

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]


class Lists(NamedTuple):
    """A list of lists: list i is `items[starts[i]:starts[i + 1]]`."""

    starts: Ints
    items: Ints

    @classmethod
    def of(cls, lists: Sequence[Sequence[int]]) -> "Lists":
        starts = np.cumsum([0, *map(len, lists)], dtype=np.int32)
        return cls(starts, np.fromiter(chain.from_iterable(lists), np.int32, starts[-1]))

    def at(self, index: int) -> list[int]:
        return self.items[self.starts[index] : self.starts[index + 1]].tolist()


class Ties(NamedTuple):
    """Meetings that should share a room or a building. Each further one that they use has the tie's cost."""

    meetings: Lists  # by tie
    cost: Floats  # by tie
    by_building: NDArray[np.bool_]  # by tie
    of_meeting: Lists  # by meeting: its ties
    building: Ints  # by room: the first room of its building
    rooms_in: Lists  # by such a first room: all of that building's


_NO_INTS = np.zeros(0, np.int32)
NO_TIES = Ties(Lists.of([]), np.zeros(0), np.zeros(0, bool), Lists.of([]), _NO_INTS, Lists.of([]))


class _Kind(NamedTuple):
    enrolled: int
    rooms: int
    wishes: Wishes
    goes_first: bool


class Tables(NamedTuple):
    """Only meetings that can get a room are here, with their classes and profiles, all numbered afresh.

    Every cost is weighted. Meetings with the same enrolment, choice of rooms, wishes and importance are of one kind.
    """

    kind: Ints  # by meeting
    seat_cost: Floats  # by kind and room: empty seats, keep-empty, crowding and wishes; infinite where a rule objects
    enrolled: Ints  # by meeting
    home: Ints  # by meeting: the room to keep if possible, or NO_ROOM
    class_of: Ints  # by meeting
    class_starts: Ints  # class c has the meetings from class_starts[c] up to class_starts[c + 1]
    moments: Lists  # by meeting
    moment_count: int
    parts: Lists  # by room: the rooms whose floor it takes
    sharing: Lists  # by room: the rooms that a booking here blocks, itself included
    profiles: Lists  # by class
    classes: Lists  # by profile
    change_cost: float
    distance: Floats  # by room and room
    preference: Floats  # by profile and room
    ties: Ties = NO_TIES
    importance: Ints = _NO_INTS  # by kind: what a meeting counts for when unplaced. Empty when each counts 1

    @property
    def room_count(self) -> int:
        """Kernels cannot read a property, and call `jit.room_count` instead."""
        return len(self.distance)

    @property
    def importances(self) -> Ints:
        """By meeting."""
        return self.importance[self.kind] if len(self.importance) else np.ones(len(self.kind), np.int32)


class Rank(NamedTuple):
    """Lower is better. It counts only the meetings in the tables, and the unplaced by their importance."""

    unplaced: int
    moved: int
    cost: float


@dataclass(frozen=True, slots=True)
class Prepared:
    """`meetings` gives each meeting of the tables its position in the problem. `start` may hold clashes."""

    problem: Problem
    tables: Tables
    meetings: Ints
    start: Ints

    def assignment(self, rooms: Ints) -> tuple[int, ...]:
        whole = np.full(len(self.problem.meetings), NO_ROOM)
        whole[self.meetings] = rooms
        return tuple(whole.tolist())


def prepare(problem: Problem, weights: Weights, options: Options) -> Prepared:
    choices = _choices(problem, options)
    meetings = sorted(choices)
    class_numbers: dict[int, int] = {}
    class_of = [class_numbers.setdefault(problem.class_of[meeting], len(class_numbers)) for meeting in meetings]
    enrolled = [problem.owner(meeting).enrolled for meeting in meetings]
    wish_costs, first = WishCosts(problem), problem.policy.goes_first.intersection(meetings)
    kinds: dict[_Kind, int] = {}
    kind = []
    for meeting, size in zip(meetings, enrolled, strict=True):
        own = _Kind(size, choices[meeting], wish_costs.wishes_of(meeting), meeting in first)
        kind.append(kinds.setdefault(own, len(kinds)))
    moments, moment_count = moments_by_position([problem.policy.held[meeting] for meeting in meetings])
    profiles, classes, preference = _profiles(problem, weights, class_numbers)
    no_rooms = [NO_ROOM] * len(problem.meetings)
    home = no_rooms if options.keep_close_to is None else options.keep_close_to
    start = home if options.start is None else options.start
    tables = Tables(
        kind=_ints(kind),
        seat_cost=_seat_costs(problem, weights, list(kinds), wish_costs),
        enrolled=_ints(enrolled),
        home=_ints([home[meeting] for meeting in meetings]),
        class_of=_ints(class_of),
        class_starts=np.searchsorted(class_of, np.arange(len(class_numbers) + 1)).astype(np.int32),
        moments=Lists.of(moments),
        moment_count=moment_count,
        parts=Lists.of([sorted({problem.room_index[part] for part in room.floor}) for room in problem.rooms]),
        sharing=Lists.of(problem.sharing),
        profiles=profiles,
        classes=classes,
        change_cost=float(weights.room_changes),
        distance=_distances(problem, weights),
        preference=preference,
        ties=_ties(problem, meetings),
        importance=_importance(list(kinds), others=len(meetings) - len(first)),
    )
    return Prepared(problem, tables, _ints(meetings), _ints([start[meeting] for meeting in meetings]))


def _ints(values: Sequence[int]) -> Ints:
    return np.array(values, dtype=np.int32)


def _choices(problem: Problem, options: Options) -> dict[int, int]:
    """The set of rooms open to each meeting that has any."""
    fit = Fit(problem)
    if options.movable is None:
        return {meeting: rooms for meeting in problem.to_place if (rooms := fit.rooms_for(meeting))}
    current = options.start if options.keep_close_to is None else options.keep_close_to
    if current is None:
        current = [NO_ROOM] * len(problem.meetings)
    return _choices_around_fixed(fit, current, options.movable)


def _choices_around_fixed(fit: Fit, current: Assignment, movable: frozenset[int]) -> dict[int, int]:
    """A fixed meeting has its one room, which nobody else may have then. One that breaks a rule becomes movable."""
    problem = fit.problem
    moments, moment_count = moments_by_position(problem.policy.held)
    taken = [0] * moment_count

    def free_rooms(meeting: int) -> int:
        rooms = fit.rooms_for(meeting)
        for moment in moments[meeting]:
            rooms &= ~taken[moment]
        return rooms

    choices, loose = {}, set(movable)
    fixed = [meeting for meeting, room in enumerate(current) if room != NO_ROOM and meeting not in movable]
    for meeting in sorted(fixed, key=lambda meeting: problem.meetings[meeting].pinned_room is None):
        room = int(current[meeting])
        if free_rooms(meeting) >> room & 1:
            choices[meeting] = 1 << room
            for moment in moments[meeting]:
                taken[moment] |= fit.sharing[room]
        else:
            loose.add(meeting)
    return choices | {
        meeting: rooms for meeting in loose.intersection(problem.to_place) if (rooms := free_rooms(meeting))
    }


def _seat_costs(problem: Problem, weights: Weights, kinds: Sequence[_Kind], wish_costs: WishCosts) -> Floats:
    count = len(problem.rooms)
    capacity = np.array([room.capacity for room in problem.rooms], dtype=np.int64)
    keep_empty = float(weights.keep_empty) * np.array([room.keep_empty for room in problem.rooms])
    by_size = {}
    for size in {kind.enrolled for kind in kinds}:
        empty = np.where(capacity > 0, 100 * (capacity - size) // np.maximum(capacity, 1), 0)
        crowded = 100 * size > weights.comfort_percent * capacity
        by_size[size] = float(weights.empty_seats) * empty + keep_empty + float(weights.crowding) * crowded
    costs = np.empty((len(kinds), count))
    for row, kind in zip(costs, kinds, strict=True):
        fitting = by_size[kind.enrolled]
        if problem.policy.active:
            fitting = fitting + wish_costs.row(kind.wishes, kind.enrolled)
        row[:] = np.where(as_flags(kind.rooms, count), fitting, np.inf)
    return costs


def _importance(kinds: Sequence[_Kind], others: int) -> Ints:
    """A meeting that goes first counts for more than all the `others` together."""
    if not others or not any(kind.goes_first for kind in kinds):
        return _NO_INTS
    return _ints([others + 1 if kind.goes_first else 1 for kind in kinds])


def _ties(problem: Problem, meetings: Sequence[int]) -> Ties:
    """Those with the same meetings are added up, and those that cannot cost anything are left out."""
    numbers = {meeting: number for number, meeting in enumerate(meetings)} if problem.policy.ties else {}
    has_buildings = len({room.building for room in problem.rooms}) > 1
    costs: dict[tuple[tuple[int, ...], bool], float] = defaultdict(float)
    for tie in problem.policy.ties:
        members = tuple(sorted(numbers[meeting] for meeting in tie.meetings if meeting in numbers))
        cost = problem.rules[tie.rule].cost
        if cost and len(members) > 1 and (has_buildings or not tie.by_building):
            costs[members, tie.by_building] += cost
    if not costs:
        return NO_TIES
    of_meeting: list[list[int]] = [[] for _meeting in meetings]
    for number, (members, _by_building) in enumerate(costs):
        for member in members:
            of_meeting[member].append(number)
    first_in: dict[str, int] = {}
    rooms_in: list[list[int]] = [[] for _room in problem.rooms]
    for index, room in enumerate(problem.rooms):
        rooms_in[first_in.setdefault(room.building, index)].append(index)
    return Ties(
        meetings=Lists.of([members for members, _by_building in costs]),
        cost=np.array(list(costs.values()), np.float64),
        by_building=np.array([by_building for _members, by_building in costs], bool),
        of_meeting=Lists.of(of_meeting),
        building=_ints([first_in[room.building] for room in problem.rooms]),
        rooms_in=Lists.of(rooms_in),
    )


def _distances(problem: Problem, weights: Weights) -> Floats:
    if problem.distances is None:
        return np.zeros((len(problem.rooms), len(problem.rooms)))
    distance = np.ascontiguousarray(problem.distances * float(weights.distance), dtype=np.float64)
    np.fill_diagonal(distance, 0)
    return distance


def _profiles(problem: Problem, weights: Weights, class_numbers: dict[int, int]) -> tuple[Lists, Lists, Floats]:
    """Profiles by class, classes by profile and preference costs. Profiles that cannot cost anything are left out."""
    walking_costs = bool(weights.distance and problem.distances is not None and problem.distances.any())
    kept = []
    for profile, classes in zip(problem.profiles, problem.classes_of_profile, strict=True):
        members = [class_numbers[klass] for klass in classes if klass in class_numbers]
        if members and (walking_costs or (weights.preference and profile.room_penalties)):
            kept.append((profile, members))
    of_class: list[list[int]] = [[] for _ in class_numbers]
    preference = np.zeros((len(kept), len(problem.rooms)))
    for number, (profile, members) in enumerate(kept):
        for klass in members:
            of_class[klass].append(number)
        penalties = profile.room_penalties
        preference[number, list(map(problem.room_index.__getitem__, penalties))] = list(penalties.values())
    preference *= weights.preference
    return Lists.of(of_class), Lists.of([members for _profile, members in kept]), preference
