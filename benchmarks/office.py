"""Invented departments, instructors and rules for any term, in the proportions that learning gives."""

import random
from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle, islice

from solvers.policy.rule import FIRM, MILD, STRONG, Effect, OfficeRule
from solvers.problem import Problem

_CLASSES_IN_A_DEPARTMENT = 25
_CLASSES_IN_A_COURSE = 2
_CLASSES_TAUGHT = 3


def with_departments(problem: Problem) -> Problem:
    classes = tuple(
        replace(
            klass,
            department=f"Department {index // _CLASSES_IN_A_DEPARTMENT}",
            course=f"Course {index // _CLASSES_IN_A_COURSE}",
            instructors=(f"Instructor {index // _CLASSES_TAUGHT}",),
            members=(),
        )
        for index, klass in enumerate(problem.classes)
    )
    return replace(problem, classes=classes)


def with_rules(problem: Problem, count: int) -> Problem:
    """For a term `with_departments`. Rooms are drawn at random, so far more wishes go unmet than in a real office."""
    rng = random.Random(0)
    rules = [*_general(problem, rng), *islice(_habits(problem, rng), count)]
    return replace(problem, rules=tuple(rules[:count]))


def _general(problem: Problem, rng: random.Random) -> Iterator[OfficeRule]:
    departments = sorted({klass.department for klass in problem.classes})
    yield OfficeRule(Effect.FILL, at_most=95, cost=STRONG)
    yield OfficeRule(Effect.FILL, at_least=30, cost=MILD)
    yield OfficeRule(Effect.BACK_TO_BACK, minutes=30, same="building", cost=FIRM)
    yield OfficeRule(Effect.BACK_TO_BACK, minutes=30, same="room", cost=MILD)
    yield OfficeRule(Effect.TURNOVER, {"department": (departments[0],)}, minutes=10)
    yield OfficeRule(Effect.FIRST, {"department": (departments[0],)})
    for department in departments:
        chosen, (home, own, barred) = {"department": (department,)}, rng.choices(problem.rooms, k=3)
        yield OfficeRule(Effect.USE, chosen, _building_or_room(home.building, home.id), cost=STRONG)
        yield OfficeRule(Effect.RESERVE, chosen, {"id": (own.id,)}, cost=FIRM)
        yield OfficeRule(Effect.AVOID, chosen, {"id": (barred.id,)})


def _habits(problem: Problem, rng: random.Random) -> Iterator[OfficeRule]:
    for klass in cycle(rng.sample(problem.classes, len(problem.classes))):
        room = rng.choice([room for room in problem.rooms if room.capacity >= klass.enrolled] or problem.rooms)
        for group, name in (("course", klass.course), ("instructor", klass.instructors[0])):
            for place, rooms in (("room", {"id": (room.id,)}), ("building", _building_or_room(room.building, room.id))):
                yield OfficeRule(Effect.USE, {group: (name,)}, rooms, cost=MILD, learnt=f"{group}-{place}:{name}")


def _building_or_room(building: str, room: str) -> dict[str, tuple[str, ...]]:
    return {"building": (building,)} if building else {"id": (room,)}
