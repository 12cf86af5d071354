"""From allocations to proposed rules."""

from collections.abc import Sequence

from solvers.policy.learning.departments import department_rules
from solvers.policy.learning.habits import habit_rules
from solvers.policy.learning.history import Allocated, History
from solvers.policy.learning.kinds import kind_rules
from solvers.policy.learning.seats import seat_rules
from solvers.policy.learning.teaching import teaching_rules
from solvers.policy.rule import OfficeRule
from solvers.problem import Room


def learn(terms: Sequence[Allocated], rooms: Sequence[Room] | None = None) -> list[OfficeRule]:
    """Wishes with their evidence. Given the `rooms` of the term that they are for, none names a place that it lacks."""
    history = History(terms, rooms)
    if not history.uses:
        return []
    departments = department_rules(history)
    habits = habit_rules(history, trusting=bool(departments))
    return [*seat_rules(history), *teaching_rules(history), *kind_rules(history), *departments, *habits]
