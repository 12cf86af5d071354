"""From allocations to proposed rules."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from solvers.policy.learning.cautions import cautions
from solvers.policy.learning.departments import department_rules
from solvers.policy.learning.habits import habit_rules
from solvers.policy.learning.history import Allocated, History
from solvers.policy.learning.kinds import kind_rules
from solvers.policy.learning.seats import idle_room_rules, seat_rules
from solvers.policy.learning.teaching import placeholders_in, teaching_rules
from solvers.policy.rule import OfficeRule
from solvers.problem import Problem, Room


@dataclass(frozen=True, slots=True)
class Findings:
    rules: list[OfficeRule]
    cautions: list[str]


def learn(terms: Sequence[Allocated], rooms: Sequence[Room] | None = None) -> list[OfficeRule]:
    """Wishes with their evidence. Given the `rooms` of the term that they are for, none names a place that it lacks."""
    return study(terms, None if rooms is None else Problem(tuple(rooms), ())).rules


def study(
    terms: Sequence[Allocated],
    target: Problem | None = None,
    renames: Sequence[Mapping[str, str]] = (),
) -> Findings:
    """The same, with cautions. `renames` give, for each term, the codes that its rooms have in the `target`."""
    history = History(terms, target.rooms if target else None, renames)
    if not history.uses:
        return Findings([], [])
    departments = department_rules(history)
    habits = habit_rules(history, trusting=bool(departments))
    # In an office that keeps to no places, which rooms stood idle is an accident.
    idle = idle_room_rules(history) if departments or habits else []
    placeholders = history.placeholders | (placeholders_in(target.classes if target else ()) - history.people)
    teaching = teaching_rules(history, placeholders, target)
    rules = [*seat_rules(history), *idle, *teaching, *kind_rules(history), *departments, *habits]
    return Findings(rules, list(cautions(history, rules, sorted(placeholders))))
