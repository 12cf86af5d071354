"""A few wishes that suit most offices, for a term with no timetable to learn from."""

import re
from collections.abc import Iterable
from dataclasses import replace

from solvers.policy.learning.teaching import back_to_back, is_swayed, people_in, placeholders_in
from solvers.policy.learning.topics import Topic
from solvers.policy.rule import FIRM, STRONG, Effect, OfficeRule
from solvers.problem import Problem

FULLEST = 90
SPECIAL_KINDS = (re.compile(r"\blab", re.IGNORECASE), re.compile(r"\b(stu(dio|\b)|est[uú]dio|ateli)", re.IGNORECASE))


def starter_rules(problem: Problem) -> list[OfficeRule]:
    """They have the topics of learnt rules and no evidence, so learning later takes their place."""
    found = [OfficeRule(Effect.FILL, cost=FIRM, at_most=FULLEST, learnt=Topic.SPARE_SEATS.of())]
    same = "building" if len({room.building for room in problem.rooms}) > 1 else "room"
    placeholders = placeholders_in(problem.classes)
    if not is_swayed(problem, placeholders):
        found.append(replace(back_to_back(same), cost=FIRM))
    elif people := people_in([problem], placeholders):
        found.append(replace(back_to_back(same), classes={"instructor": people}, cost=FIRM))
    for pattern in SPECIAL_KINDS:
        taught = _matching(pattern, problem.policy.class_chooser.known("kind"))
        rooms = _matching(pattern, problem.policy.room_chooser.known("kind"))
        if taught and rooms:
            use = OfficeRule(Effect.USE, {"kind": taught}, {"kind": rooms}, STRONG, learnt=Topic.KIND.of(taught[0]))
            found += [use, replace(use, effect=Effect.RESERVE, cost=FIRM, learnt=Topic.KIND_KEPT.of(rooms[0]))]
    return list({rule.learnt: rule for rule in found}.values())


def _matching(pattern: re.Pattern[str], kinds: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(filter(pattern.search, kinds)))
