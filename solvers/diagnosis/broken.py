"""Broken hard rules by meeting, which is how every page and command counts them."""

from collections.abc import Mapping

from solvers.problem import Assignment, Problem
from solvers.rules import Rule, Violation, violations


def broken_by_meeting(problem: Problem, assignment: Assignment) -> dict[int, list[Violation]]:
    """A double booking, or too short a turnover, counts against both meetings."""
    found: dict[int, list[Violation]] = {}
    for violation in violations(problem, assignment):
        found.setdefault(violation.meeting, []).append(violation)
        if (other := violation.other) is not None:
            found.setdefault(other, []).append(Violation(violation.rule, other, assignment[other], violation.meeting))
    return found


def double_booked(broken: Mapping[int, list[Violation]]) -> int:
    """How many of those meetings."""
    return sum(any(one.rule is Rule.DOUBLE_BOOKED for one in own) for own in broken.values())
