"""Tiny problems with every feature, and their optimum by trying everything."""

import random
from itertools import product

import numpy as np

from solvers.cost import Weights, score
from solvers.problem import NO_ROOM, Class, Meeting, Problem, Profile, Room
from solvers.rules import objections
from solvers.times import WeeklyTime

MONDAY, TUESDAY = WeeklyTime(0, 480, 600), WeeklyTime(1, 480, 600)


def klass(name, enrolled, *times, profiles=(), **wishes):
    meetings = tuple(Meeting(time, **wishes) for time in times or (MONDAY,))
    return Class(name, enrolled, meetings, profiles=profiles)


def random_time(rng):
    start = rng.choice((480, 480, 540, 600))
    weeks = rng.choice((None, None, None, frozenset({1}), frozenset({2}), frozenset({1, 3}), frozenset({2, 3})))
    return WeeklyTime(rng.randrange(2), start, start + rng.choice((60, 120)), weeks)


def some(rng, things, chance):
    return frozenset(thing for thing in things if rng.random() < chance)


def random_problem(seed, meetings=6, rooms=3):
    rng = random.Random(seed)
    names = [f"R{number}" for number in range(rng.randint(max(rooms - 1, 1), rooms))]
    parts = dict.fromkeys(names, ())
    while len(names) > 1 and len(parts) < len(names) + 2 and rng.random() < 0.35:
        parts[f"joint{len(parts)}"] = tuple(rng.sample(names, 2))
    all_rooms = tuple(
        Room(
            name,
            rng.choice((20, 30, 45, 60)),
            resources=some(rng, ("lab", "screen"), 0.6),
            reserved_for=some(rng, ("lab",), 0.1),
            keep_empty=rng.random() < 0.2,
            parts=parts[name],
            unavailable=(random_time(rng),) if rng.random() < 0.2 else (),
        )
        for name in parts
    )
    profiles = tuple(
        Profile(f"P{number}", {name: rng.choice((0.5, 1, 3)) for name in parts if rng.random() < 0.3})
        for number in range(3)
    )
    classes = []
    while meetings:
        count = min(rng.choice((0, 1, 1, 2, 2, 3)), meetings)
        meetings -= count
        own = tuple(random_meeting(rng, list(parts)) for _ in range(count))
        attending = tuple(profile.id for profile in profiles if rng.random() < 0.5)
        classes.append(Class(f"C{len(classes)}", rng.choice((0, 10, 15, 18, 20, 28, 40)), own, profiles=attending))
    upper = np.triu([[rng.choice((0, 0.3, 1, 7.25, 40)) for _ in parts] for _ in parts], 1).astype(float)
    return Problem(all_rooms, tuple(classes), profiles, None if rng.random() < 0.1 else upper + upper.T)


def random_meeting(rng, rooms):
    pinned = rng.choice(rooms) if rng.random() < 0.15 else None
    exception = "agreed" if rng.random() < 0.4 else ""
    return Meeting(random_time(rng), some(rng, ("lab", "screen"), 0.1), pinned, some(rng, rooms, 0.08), exception)


def random_weights(seed):
    rng = random.Random(seed)
    choices = ((0, 0.1, 1, 10), (0, 20, 5000), (0, 5, 100), (0, 2000), (0, 500), (0, 0, 70), (50, 85))
    return Weights(*map(rng.choice, choices))


def random_rooms(problem, seed):
    """An allocation that pays no heed to the rules."""
    rng = random.Random(seed)
    return tuple(rng.randrange(NO_ROOM, len(problem.rooms)) for _ in problem.meetings)


def lawful_allocations(problem):
    choices = [
        [NO_ROOM, *(room for room in range(len(problem.rooms)) if not objections(problem, meeting, room))]
        if meeting in problem.to_place
        else [NO_ROOM]
        for meeting in range(len(problem.meetings))
    ]
    times = [meeting.time for meeting in problem.meetings]
    overlapping = [(a, b) for a in range(len(times)) for b in range(a) if times[a].overlaps(times[b])]
    for rooms in product(*choices):
        if not any(
            NO_ROOM not in (rooms[a], rooms[b]) and rooms[a] in problem.sharing[rooms[b]] for a, b in overlapping
        ):
            yield rooms


def moved(problem, rooms, before):
    return sum(before[meeting] not in (NO_ROOM, rooms[meeting]) for meeting in problem.to_place) if before else 0


def optimum(problem, weights, keep_close_to=None):
    """The least (unplaced, moved, cost)."""
    counted = [
        ((sum(rooms[m] == NO_ROOM for m in problem.to_place), moved(problem, rooms, keep_close_to)), rooms)
        for rooms in lawful_allocations(problem)
    ]
    least = min(counts for counts, _ in counted)
    return (*least, min(score(problem, rooms, weights).cost for counts, rooms in counted if counts == least))


def rank(result):
    return len(result.score.unplaced), result.moved or 0, result.score.cost
