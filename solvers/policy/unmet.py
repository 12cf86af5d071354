"""Unmet wishes as people read them: a line for each rule, and one for each group of learnt habits."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from solvers.policy.breaches import Breach, cost_of
from solvers.policy.rule import HABITS
from solvers.policy.wording import sentence
from solvers.problem import Problem
from solvers.text import gettext as _


@dataclass(frozen=True, slots=True)
class Line:
    """`rule` is None for a group of habits."""

    rule: int | None
    habit: str
    sentence: str
    breaches: list[Breach]


def habit_name(habit: str) -> str:
    return {"course": _("Course habits"), "instructor": _("Instructor habits")}[habit]


def lines_of(problem: Problem, breaches: Iterable[Breach]) -> list[Line]:
    """Costliest first."""
    by_rule: dict[int, list[Breach]] = defaultdict(list)
    for breach in breaches:
        by_rule[breach.rule].append(breach)
    by_habit: dict[str, list[Breach]] = defaultdict(list)
    for rule in list(by_rule):
        if habit := problem.rules[rule].habit:
            by_habit[habit] += by_rule.pop(rule)
    lines = [Line(rule, "", sentence(problem.rules[rule]), by_rule[rule]) for rule in sorted(by_rule)]
    lines += [Line(None, habit, habit_name(habit), by_habit[habit]) for habit in HABITS if habit in by_habit]
    return sorted(lines, key=lambda line: -cost_of(problem, line.breaches))
