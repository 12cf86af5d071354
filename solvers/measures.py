"""What the cost cannot see in a term, and when the lower of two costs does not mean the better allocation."""

from dataclasses import dataclass
from enum import StrEnum

from solvers.cost import RULES, Score
from solvers.problem import Problem
from solvers.text import gettext as _

_ABOUT_PLACE = frozenset({"distance", "preference", RULES})
"""The terms that say where a class belongs. Without any, cheaper means little more than fuller rooms."""


class Lack(StrEnum):
    DISTANCES = "distances"
    PROFILES = "profiles"
    KEEP_EMPTY = "keep_empty"
    PENALTIES = "penalties"
    WISHES = "wishes"


def unmeasured(problem: Problem) -> dict[str, list[Lack]]:
    """The cost terms that are 0 in any allocation, each with the data that it lacks."""
    attended = [one for one, classes in zip(problem.profiles, problem.classes_of_profile, strict=True) if classes]
    has = {
        Lack.DISTANCES: problem.distances is not None and bool(problem.distances.any()),
        Lack.PROFILES: bool(attended),
        Lack.KEEP_EMPTY: any(room.keep_empty for room in problem.rooms),
        Lack.PENALTIES: any(any(profile.room_penalties.values()) for profile in attended),
        Lack.WISHES: any(rule.active and rule.is_wish for rule in problem.rules),
    }
    needs = {
        "distance": (Lack.DISTANCES, Lack.PROFILES),
        "keep_empty": (Lack.KEEP_EMPTY,),
        "preference": (Lack.PENALTIES,),
        RULES: (Lack.WISHES,),
    }
    return {term: lacks for term, data in needs.items() if (lacks := [one for one in data if not has[one]])}


@dataclass(frozen=True, slots=True)
class Side:
    """One of two allocations. `broken` counts its meetings that break a hard rule."""

    score: Score
    broken: int


def cautions(problem: Problem, first: Side, second: Side) -> list[str]:
    """Why the costs do not say which is better. With none, they do."""
    cheaper, dearer = sorted((first, second), key=lambda side: side.score.cost)
    found = []
    if unmeasured(problem).keys() >= _ABOUT_PLACE:
        found.append(_("Nothing in the data says where a class belongs, so a lower cost may only mean fuller rooms."))
    if len(first.score.unplaced) != len(second.score.unplaced):
        found.append(_("They place different numbers of meetings, and a meeting without a room costs nothing."))
    if cheaper.broken > dearer.broken and cheaper.score.cost < dearer.score.cost:
        found.append(_("The cheaper one breaks more hard rules, and a broken rule costs nothing."))
    return found
