"""The cost of an allocation: the paper's equation (I), plus the optional comfort margin and the office's wishes."""

import math
from collections.abc import Iterable
from dataclasses import astuple, dataclass

import numpy as np

from solvers.policy.breaches import cost_of, unmet_wishes
from solvers.problem import NO_ROOM, Assignment, Problem
from solvers.text import gettext as _

PAPER_TERMS = ("empty_seats", "room_changes", "distance", "keep_empty", "preference")
FURTHER_TERMS = ("crowding",)
DECIMALS = 4
RULES = "rules"
"""The term for unmet wishes. It has weight 1, and is there only when a term has rules."""
MAX_WEIGHT = 1_000_000_000
_MORE_THAN_ALL = 10**9


@dataclass(frozen=True, slots=True)
class Weights:
    """α to ε, then the cost of each meeting that fills more than `comfort_percent` of its room."""

    empty_seats: float = 1
    room_changes: float = 5000
    distance: float = 5
    keep_empty: float = 2000
    preference: float = 500
    crowding: float = 0
    comfort_percent: int = 85

    def __post_init__(self) -> None:
        if not all(math.isfinite(weight) and 0 <= weight <= MAX_WEIGHT for weight in astuple(self)):
            raise ValueError(_("Each weight must be a number from 0 to %(most)s.") % {"most": MAX_WEIGHT})
        if not 1 <= self.comfort_percent <= 100:
            raise ValueError(_("The comfort margin must be a percentage from 1 to 100."))

    @property
    def by_term(self) -> dict[str, float]:
        """The five weights of the paper, and each further one that is switched on."""
        names = (*PAPER_TERMS, *(name for name in FURTHER_TERMS if getattr(self, name)))
        return {name: getattr(self, name) for name in names}


DEFAULT_WEIGHTS = Weights()
PRESETS = (Weights(0.1, 10000, 10, 1000, 100), DEFAULT_WEIGHTS, Weights(10, 20000, 100, 3000, 1000))


@dataclass(frozen=True, slots=True)
class Score:
    """`terms` holds the unweighted value of each term, and `unplaced` the meetings lacking a room.

    `unplaced_first` counts those of them that a rule lets go first.
    """

    cost: float
    terms: dict[str, float]
    unplaced: tuple[int, ...]
    unplaced_first: int = 0

    @property
    def rank(self) -> tuple[int, float]:
        """Lower is better: fewer unplaced meetings always wins, and one that goes first outweighs all others."""
        return self.unplaced_first * _MORE_THAN_ALL + len(self.unplaced), self.cost


def empty_percent(capacity: int, enrolled: int) -> int:
    return 100 * (capacity - enrolled) // capacity if capacity else 0


def is_crowded(capacity: int, enrolled: int, comfort_percent: int) -> bool:
    return 100 * enrolled > comfort_percent * capacity


def rooms_used(problem: Problem, assignment: Assignment, classes: Iterable[int]) -> set[int]:
    return {assignment[meeting] for klass in classes for meeting in problem.meetings_of[klass]} - {NO_ROOM}


def spread(problem: Problem, rooms: set[int]) -> float:
    """The sum of distances over all unordered pairs of the rooms."""
    if problem.distances is None or len(rooms) < 2:
        return 0
    chosen = np.fromiter(rooms, dtype=np.intp, count=len(rooms))
    return float(problem.distances[chosen[:, None], chosen].sum()) / 2


def terms_of(
    problem: Problem, assignment: Assignment, weights: Weights, classes: Iterable[int], profiles: Iterable[int]
) -> dict[str, float]:
    """The share of each term that falls on these classes and profiles."""
    terms: dict[str, float] = dict.fromkeys((*PAPER_TERMS, *FURTHER_TERMS), 0)
    classes = list(classes)
    for klass in classes:
        enrolled = problem.classes[klass].enrolled
        placed = [assignment[meeting] for meeting in problem.meetings_of[klass] if assignment[meeting] != NO_ROOM]
        for index in placed:
            room = problem.rooms[index]
            terms["empty_seats"] += empty_percent(room.capacity, enrolled)
            terms["keep_empty"] += room.keep_empty
            terms["crowding"] += is_crowded(room.capacity, enrolled, weights.comfort_percent)
        terms["room_changes"] += max(len(set(placed)) - 1, 0)
    for profile in profiles:
        visited = rooms_used(problem, assignment, problem.classes_of_profile[profile])
        penalties = problem.profiles[profile].room_penalties
        terms["distance"] += spread(problem, visited)
        terms["preference"] += sum(penalties.get(problem.rooms[room].id, 0) for room in visited)
    found = {name: tidy(terms[name]) for name in weights.by_term}
    if problem.policy.active:
        meetings = (meeting for klass in classes for meeting in problem.meetings_of[klass])
        found[RULES] = tidy(cost_of(problem, unmet_wishes(problem, assignment, meetings)))
    return found


def weighted(terms: dict[str, float], weights: Weights) -> float:
    return round(unrounded(terms, weights), DECIMALS)


def unrounded(terms: dict[str, float], weights: Weights) -> float:
    return float(sum(weight * terms[name] for name, weight in weights.by_term.items()) + terms.get(RULES, 0))


def score(problem: Problem, assignment: Assignment, weights: Weights = DEFAULT_WEIGHTS) -> Score:
    terms = terms_of(problem, assignment, weights, range(len(problem.classes)), range(len(problem.profiles)))
    unplaced = tuple(meeting for meeting in problem.to_place if assignment[meeting] == NO_ROOM)
    return Score(weighted(terms, weights), terms, unplaced, len(problem.policy.goes_first.intersection(unplaced)))


def tidy(number: float) -> float:
    """Whole numbers as ints, so that they print without a decimal point."""
    return int(number) if number == int(number) else round(number, 9)
