"""From allocations to proposed rules."""

from collections.abc import Sequence

from solvers.policy.learning.departments import department_rules
from solvers.policy.learning.habits import habit_rules
from solvers.policy.learning.history import Allocated, History
from solvers.policy.learning.kinds import kind_rules
from solvers.policy.learning.seats import idle_room_rules, seat_rules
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
    # In an office that keeps to no places, which rooms stood idle is an accident.
    idle = idle_room_rules(history) if departments or habits else []
    return [*seat_rules(history), *idle, *teaching_rules(history), *kind_rules(history), *departments, *habits]
