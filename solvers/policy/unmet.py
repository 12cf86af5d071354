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
    return {"course": _("Courses' usual rooms"), "instructor": _("Instructors' usual rooms")}[habit]


def lines_of(problem: Problem, breaches: Iterable[Breach]) -> list[Line]:
    """Costliest first, and then the groups of habits."""
    by_rule: dict[int, list[Breach]] = defaultdict(list)
    by_habit: dict[str, list[Breach]] = defaultdict(list)
    for breach in breaches:
        habit = problem.rules[breach.rule].habit
        (by_habit[habit] if habit else by_rule[breach.rule]).append(breach)
    costliest = sorted(by_rule, key=lambda rule: (-cost_of(problem, by_rule[rule]), rule))
    return [
        *(Line(rule, "", sentence(problem.rules[rule]), by_rule[rule]) for rule in costliest),
        *(Line(None, habit, habit_name(habit), by_habit[habit]) for habit in HABITS if habit in by_habit),
    ]
