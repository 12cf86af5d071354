"""Who is where, for judging moves made by hand."""

from collections import defaultdict
from collections.abc import Mapping

from solvers.cost import Weights, terms_of
from solvers.policy.breaches import Breach, count_by_rule, unmet_wishes
from solvers.problem import NO_ROOM, Assignment, Problem
from solvers.rules import Rule, Violation, clash, objections
from solvers.times import WeeklyTime

Moves = Mapping[int, int]
"""The new room of each meeting that moves, all at once."""


class Board:
    def __init__(self, problem: Problem, assignment: Assignment) -> None:
        self.problem = problem
        self.assignment = assignment
        self._placed: dict[WeeklyTime, list[int]] = defaultdict(list)
        for meeting, room in enumerate(assignment):
            if room != NO_ROOM:
                self._placed[problem.policy.held[meeting]].append(meeting)
        self._occupants: dict[WeeklyTime, dict[int, list[int]]] = {}

    def occupants(self, time: WeeklyTime) -> Mapping[int, list[int]]:
        """For each room that is taken at this time, the meetings in it or on its floor."""
        if time not in self._occupants:
            found: dict[int, list[int]] = {}
            for other, meetings in self._placed.items():
                if time.overlaps(other):
                    for meeting in meetings:
                        for room in self.problem.sharing[self.assignment[meeting]]:
                            found.setdefault(room, []).append(meeting)
            self._occupants[time] = found
        return self._occupants[time]

    def in_the_way(self, meeting: int) -> Mapping[int, list[int]]:
        """The occupants for as long as the meeting would hold a room."""
        return self.occupants(self.problem.policy.held[meeting])

    def unfit(self, meeting: int, room: int) -> list[Rule]:
        """Objections to a move by hand. The meeting's own pin is none: it goes along."""
        return [rule for rule in objections(self.problem, meeting, room) if rule is not Rule.PINNED_ELSEWHERE]

    def collide(self, first: int, first_room: int, second: int, second_room: int) -> bool:
        held = self.problem.policy.held
        return second_room in self.problem.sharing[first_room] and held[first].overlaps(held[second])

    def obstacles(self, moves: Moves) -> list[Violation]:
        """Every rule that the moved meetings would break."""
        found = []
        for meeting, room in moves.items():
            if room == NO_ROOM:
                continue
            found += [Violation(rule, meeting, room) for rule in self.unfit(meeting, room)]
            in_the_way = [other for other in self.in_the_way(meeting).get(room, ()) if other not in moves]
            in_the_way += [
                other for other, to in moves.items() if other < meeting and self.collide(meeting, room, other, to)
            ]
            found += [clash(self.problem, meeting, room, other) for other in in_the_way]
        return found


class Effects:
    """The change in each cost term that some moves would make. Only the classes and profiles touched are scored."""

    def __init__(self, problem: Problem, assignment: Assignment, weights: Weights) -> None:
        self._problem, self._weights = problem, weights
        self._assignment = list(assignment)
        self._before: dict[frozenset[int], dict[str, float]] = {}
        self._breaches: dict[frozenset[int], list[Breach]] = {}

    def of(self, moves: Moves) -> dict[str, float]:
        classes = frozenset(self._problem.class_of[meeting] for meeting in moves)
        if classes not in self._before:
            self._before[classes] = self._terms(classes)
        undo = {meeting: self._assignment[meeting] for meeting in moves}
        self._apply(moves)
        after = self._terms(classes)
        self._apply(undo)
        return {name: after[name] - before for name, before in self._before[classes].items()}

    def on_wishes(self, moves: Moves) -> tuple[dict[int, int], dict[int, list[int]]]:
        """By rule: how many more breaches there would be, or with a negative number how many fewer.

        And, for the rules whose count does not rise, the classes to which a breach would pass.
        """
        if not self._problem.policy.active:
            return {}, {}
        moved = frozenset(moves)
        if moved not in self._breaches:
            self._breaches[moved] = list(unmet_wishes(self._problem, self._assignment, moves))
        undo = {meeting: self._assignment[meeting] for meeting in moves}
        self._apply(moves)
        before, after = self._breaches[moved], list(unmet_wishes(self._problem, self._assignment, moves))
        self._apply(undo)
        changes = count_by_rule(after)
        changes.subtract(count_by_rule(before))
        passed: dict[int, list[int]] = {}
        if lasting := [breach for breach in after if changes[breach.rule] <= 0]:
            for rule, klass in sorted(self._bearers(lasting) - self._bearers(before)):
                passed.setdefault(rule, []).append(klass)
        return {rule: change for rule, change in sorted(changes.items()) if change}, passed

    def _bearers(self, breaches: list[Breach]) -> set[tuple[int, int]]:
        class_of = self._problem.class_of
        return {(breach.rule, class_of[meeting]) for breach in breaches for meeting in breach.meetings}

    def _terms(self, classes: frozenset[int]) -> dict[str, float]:
        problem = self._problem
        profiles = {problem.profile_index[name] for klass in classes for name in problem.classes[klass].profiles}
        return terms_of(problem, self._assignment, self._weights, classes, profiles)

    def _apply(self, moves: Moves) -> None:
        for meeting, room in moves.items():
            self._assignment[meeting] = room
