"""Tiny problems with departments, instructors and random rules of every effect."""

import random
from dataclasses import replace

from solvers.cost import score
from solvers.policy.rule import ABOUT_ROOMS, ALWAYS_WISHES, Effect, OfficeRule
from solvers.problem import Member, join_classes
from solvers.rules import violations
from tests.solvers.tiny import lawful_allocations, moved, random_problem, random_time

VALUES = {
    "department": ("ART", "BIO"),
    "course": ("ART-1", "BIO-1", "BIO-2"),
    "kind": ("lab", "talk"),
    "instructor": ("T1", "T2"),
    "profile": ("P0", "P1"),
    "id": ("C0", "C1", "C2", "C1b"),
}
ROOM_VALUES = {"id": ("R0", "R1", "R2"), "building": ("N", "S"), "kind": ("lab", "hall"), "resource": ("screen",)}


def selector(rng, values):
    keys = rng.sample(sorted(values), rng.choice((0, 1, 1, 1, 2)))
    return {key: tuple(rng.sample((*values[key], "unknown"), rng.choice((1, 2)))) for key in keys}


def random_rule(rng):
    effect = rng.choice([*Effect, Effect.BACK_TO_BACK])
    is_wish = effect in ALWAYS_WISHES or (effect in ABOUT_ROOMS and rng.random() < 0.7)
    details = {
        Effect.FILL: {"at_least": rng.choice((0, 40)), "at_most": rng.choice((50, 66.7, 100))},
        Effect.TURNOVER: {"minutes": rng.choice((0, 10, 61))},
        Effect.BACK_TO_BACK: {"minutes": rng.choice((0, 60)), "same": rng.choice(("room", "building"))},
    }
    return OfficeRule(
        effect,
        {} if effect is Effect.BACK_TO_BACK and rng.random() < 0.6 else selector(rng, VALUES),
        selector(rng, ROOM_VALUES) if effect in ABOUT_ROOMS else {},
        rng.choice((0, 0.5, 30, 300, 6000)) if is_wish else None,
        (random_time(rng), random_time(rng)) if rng.random() < 0.25 else None,
        active=rng.random() < 0.9,
        **details.get(effect, {}),
    )


def _member(rng, code, enrolled, profiles):
    given = {key: rng.choice(("", *VALUES[key])) for key in ("department", "course", "kind")}
    return Member(
        code, enrolled, "", profiles, tuple(name for name in VALUES["instructor"] if rng.random() < 0.6), **given
    )


def ruled_problem(seed, meetings=6, rooms=3, *, exceptions=True):
    problem, rng = random_problem(seed, meetings, rooms), random.Random(-seed)
    classes = []
    for klass in problem.classes:
        members = [_member(rng, klass.id, klass.enrolled, klass.profiles)]
        members += [_member(rng, f"{klass.id}b", 0, ())] * (rng.random() < 0.3)
        own = [
            replace(one, elsewhere="Clinic" * (rng.random() < 0.07), exception=one.exception * exceptions)
            for one in klass.meetings
        ]
        classes.append(join_classes(members, own))
    return replace(
        problem,
        rooms=tuple(
            replace(room, building=rng.choice(("", "N", "S")), kind=rng.choice(("", "lab", "hall")))
            for room in problem.rooms
        ),
        classes=tuple(classes),
        rules=tuple(random_rule(rng) for _ in range(rng.randint(1, 7))),
    )


def ruled_rank(problem, rooms, weights, before=None):
    scored = score(problem, rooms, weights)
    return scored.unplaced_first, len(scored.unplaced), moved(problem, rooms, before), scored.cost


def ruled_optimum(problem, weights, before=None):
    ranked = sorted((ruled_rank(problem, rooms, weights, before), rooms) for rooms in lawful_allocations(problem))
    return next(rank for rank, rooms in ranked if not violations(problem, rooms))
