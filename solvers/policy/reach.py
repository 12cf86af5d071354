"""Whom a rule reaches, as every page counts them, and whether it asks anything of them."""

from solvers.policy.rule import Effect, OfficeRule
from solvers.problem import Problem


def classes_chosen(problem: Problem, rule: int) -> set[str]:
    """Their codes. With times, only the classes that meet then."""
    policy, stated = problem.policy, problem.rules[rule]
    meeting_then = None if stated.during is None else {problem.class_of[one] for one in policy.meetings_of(rule)}
    return policy.class_chooser.codes(stated.classes, meeting_then)


def asks_nothing(rule: OfficeRule) -> bool:
    """Whether no allocation of any term could go against it, as with "All classes prefer any room"."""
    return {
        Effect.USE: not rule.rooms,
        Effect.RESERVE: not rule.classes,
        Effect.FILL: (rule.at_least, rule.at_most) == (0, 100),
        Effect.TURNOVER: not rule.minutes,
        Effect.FIRST: not rule.classes and rule.during is None,
    }.get(rule.effect, False)


def has_empty_list(rule: OfficeRule) -> bool:
    """An empty list matches nothing, whereas a key that is left out matches everything."""
    return rule.during == () or not all([*rule.classes.values(), *rule.rooms.values()])
