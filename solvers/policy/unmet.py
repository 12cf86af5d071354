"""Unmet wishes as people read them: a line for each rule, and one for each group of learnt habits."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from solvers.policy.breaches import Breach, cost_of
from solvers.policy.rule import HABITS, OfficeRule, Review
from solvers.policy.wording import sentence
from solvers.problem import Problem
from solvers.text import gettext as _
from solvers.text import grouped, ngettext


@dataclass(frozen=True, slots=True)
class Line:
    """`rule` is None for a group of habits."""

    rule: int | None
    habit: str
    sentence: str
    breaches: list[Breach]


@dataclass(frozen=True, slots=True)
class Missed:
    """Meetings, each counted once: one in the wrong building misses several nested wishes, and is one thing to mend."""

    own: int
    only_learnt: int

    def __str__(self) -> str:
        if not self.own and not self.only_learnt:
            return _("Every wish is met")
        if self.own:
            parts = [
                ngettext("%(own)s meeting misses a wish of yours", "%(own)s meetings miss a wish of yours", self.own)
            ]
            if self.only_learnt:
                parts.append(_("%(learnt)s more only a learnt one"))
        else:
            parts = [
                ngettext(
                    "%(learnt)s meeting misses only a learnt wish",
                    "%(learnt)s meetings miss only a learnt wish",
                    self.only_learnt,
                )
            ]
        return ", ".join(parts) % {"own": grouped(self.own), "learnt": grouped(self.only_learnt)}


def missed(problem: Problem, breaches: Iterable[Breach]) -> Missed:
    by_rule: dict[int, list[int]] = defaultdict(list)
    for breach in breaches:
        by_rule[breach.rule] += breach.meetings
    own = set[int]().union(*(meetings for rule, meetings in by_rule.items() if is_own(problem.rules[rule])))
    return Missed(len(own), len(own.union(*by_rule.values())) - len(own))


def is_own(rule: OfficeRule) -> bool:
    """Written, edited or taken from the starters. A learnt wish is a tendency, which the office itself often missed."""
    return rule.review is Review.EDITED or not (rule.habit or (rule.learnt and rule.evidence))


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
