"""Whether an instructor's consecutive classes stay in one building, or one room."""

from collections import Counter
from dataclasses import replace

import numpy as np

from solvers.policy.learning.history import History
from solvers.policy.learning.strength import Tally, priced
from solvers.policy.learning.topics import Topic
from solvers.policy.rule import Effect, OfficeRule

SHORT_BREAK_MINUTES = 30
SHARED = 0.7
"""The weight of each rule, as leaving the building breaks both."""


def back_to_back(same: str) -> OfficeRule:
    return OfficeRule(Effect.BACK_TO_BACK, minutes=SHORT_BREAK_MINUTES, same=same, learnt=Topic.BACK_TO_BACK.of(same))


def teaching_rules(history: History) -> list[OfficeRule]:
    pairs = _consecutive(history)
    return [*_staying(history, pairs, "building", "building"), *_staying(history, pairs, "room", "id")]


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
