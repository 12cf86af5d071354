"""Whether an instructor's consecutive classes stay in one building, or one room."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations

import numpy as np

from solvers.policy.learning.history import NOBODY, History
from solvers.policy.learning.strength import Tally, priced
from solvers.policy.learning.topics import FOR_ANYONE, Topic
from solvers.policy.rule import MILD, Effect, OfficeRule
from solvers.problem import Class, Problem

SHORT_BREAK_MINUTES = 30
SHARED = 0.7
"""The weight of each rule, as leaving the building breaks both."""
TOLERATED = 0.05
"""The share of a wish's pairs that may be a placeholder's before it lists the real instructors instead."""


def back_to_back(same: str) -> OfficeRule:
    return OfficeRule(Effect.BACK_TO_BACK, minutes=SHORT_BREAK_MINUTES, same=same, learnt=Topic.BACK_TO_BACK.of(same))


def teaching_rules(history: History, placeholders: set[str], target: Problem | None) -> list[OfficeRule]:
    pairs = _consecutive(history)
    found = [*_staying(history, pairs, "building", "building"), *_staying(history, pairs, "room", "id")]
    terms = [*(problem for problem, _rooms in history.terms), *([target] if target else [])]
    if not found or not any(is_swayed(problem, placeholders) for problem in terms):
        return found
    people = people_in(terms, placeholders)
    # No list can hold next term's newcomers. A wish for any name serves them, and is too mild to uproot a class.
    anyone = replace(found[0], cost=min(MILD, found[0].cost or 0), learnt=FOR_ANYONE)
    return [*(replace(rule, classes={"instructor": people}) for rule in found), anyone]


def people_in(problems: Iterable[Problem], placeholders: set[str]) -> tuple[str, ...]:
    names = {name for problem in problems for klass in problem.classes for name in klass.instructors}
    return tuple(sorted(names - placeholders))


def is_swayed(problem: Problem, placeholders: set[str]) -> bool:
    """Whether a wish for all instructors would tie many classes that no one person teaches."""
    ties = replace(problem, rules=(back_to_back("room"),)).policy.ties
    owners = (map(problem.owner, tie.meetings) for tie in ties)
    false = sum(set(first.instructors).intersection(second.instructors) <= placeholders for first, second in owners)
    return false > TOLERATED * len(ties)


def placeholders_in(classes: Iterable[Class]) -> set[str]:
    """Of classes that may have no rooms yet: whoever has two of them at once is not one person."""
    taught = defaultdict(list)
    for klass in classes:
        for name in klass.instructors:
            for meeting in klass.meetings if klass.enrolled else ():
                if not meeting.elsewhere:
                    taught[name, meeting.time.day].append((meeting.time, klass))
    return {
        name
        for (name, _day), day in taught.items()
        if NOBODY.fullmatch(name)
        or any(one is not other and first.overlaps(second) for (first, one), (second, other) in combinations(day, 2))
    }


def _consecutive(history: History) -> Counter[tuple[int, int]]:
    """Positions in `History.uses` of two classes that one person teaches in a row, and on how many days."""
    use_of = {(use.term, meeting): index for index, use in enumerate(history.uses) for meeting in use.meetings}
    pairs: Counter[tuple[int, int]] = Counter()
    for term, (problem, _rooms) in enumerate(history.terms):
        for tie in replace(problem, rules=(back_to_back("room"),)).policy.ties:
            first, second = map(problem.owner, tie.meetings)
            people = set(first.instructors).intersection(second.instructors) - history.placeholders
            if people and first is not second and all((term, meeting) in use_of for meeting in tie.meetings):
                pairs[use_of[term, tie.meetings[0]], use_of[term, tie.meetings[1]]] += 1
    return pairs


def _staying(history: History, pairs: Counter[tuple[int, int]], same: str, key: str) -> list[OfficeRule]:
    place = np.unique([getattr(room, key) for room in history.rooms], return_inverse=True)[1]
    held = cases = expected = 0.0
    days_held = 0
    for pair, days in pairs.items():
        first, second = (history.uses[index] for index in pair)
        chances = [np.bincount(place, history.by_demand[use.situation]) for use in (first, second)]
        weight = min(first.weight, second.weight)
        cases += weight
        expected += weight * float(chances[0] @ chances[1])
        if place[first.room] == place[second.room]:
            held += weight
            days_held += days
    tally = Tally(held, cases, expected)
    rule = replace(back_to_back(same), evidence=(days_held, pairs.total()))
    return priced(rule, SHARED * tally.confidence) if tally.is_clear else []
