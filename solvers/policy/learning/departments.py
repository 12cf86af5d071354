"""Each department's buildings, its usual rooms, and the rooms that it has to itself.

These rules are read one by one, so none that is weaker than MILD is proposed.
"""

from collections import defaultdict
from dataclasses import replace

from solvers.policy.learning.circles import circles
from solvers.policy.learning.history import History, Use, classes_in, meetings_in
from solvers.policy.learning.loyalty import Loyalty, loyalty
from solvers.policy.learning.strength import priced
from solvers.policy.learning.topics import Topic
from solvers.policy.rule import MILD, Effect, OfficeRule

WEIGHTS = {"building": 2.5, "id": 2.0}
"""High, as a department's places are all that speaks for a new course with a new instructor."""
OWN_SHARE = 0.85
"""A department has a room to itself when this share of the room's classes are its own."""

_TOPICS = {"building": (Topic.HOME, Topic.BUILDINGS), "id": (Topic.FAVOURITE_ROOMS, Topic.USUAL_ROOMS)}


def department_rules(history: History) -> list[OfficeRule]:
    departments = history.by("department")
    loyalties = {key: loyalty(history, departments, key) for key in _TOPICS}
    in_room = defaultdict(list)
    for use in history.uses:
        in_room[history.rooms[use.room].id].append(use)
    found = []
    for (name,), uses in departments.items():
        if len({(use.term, use.klass.id) for use in uses}) > 1:
            for key, loyal in loyalties.items():
                found += _places(history, name, uses, key, loyal)
        if loyalties["id"].following:
            found += _own_rooms(history, name, uses, in_room)
    return found


def _places(history: History, name: str, uses: list[Use], key: str, loyal: Loyalty) -> list[OfficeRule]:
    if (name,) not in loyal.following:
        return []
    found = []
    wishes = circles(history, {"department": (name,)}, _by_teacher(uses), key)
    for topic, (rule, gain) in zip(_TOPICS[key], wishes, strict=False):
        found += priced(replace(rule, learnt=topic.of(name)), WEIGHTS[key] * loyal.following[name,] * gain, MILD)
    return found


def _by_teacher(uses: list[Use]) -> list[Use]:
    """One instructor's classes go together, so each instructor has one voice in where the department belongs."""
    voices = [use.klass.instructors or use.klass.course or use.klass.id for use in uses]
    classes: dict[object, float] = defaultdict(float)
    for voice, use in zip(voices, uses, strict=True):
        classes[voice] += use.weight
    return [replace(use, weight=use.weight / classes[voice]) for voice, use in zip(voices, uses, strict=True)]


def _own_rooms(history: History, name: str, uses: list[Use], in_room: dict[str, list[Use]]) -> list[OfficeRule]:
    names = sorted(room for room, own in history.counts(uses, "id") if own >= OWN_SHARE * classes_in(in_room[room]))
    if not names:
        return []
    rooms, there = history.rooms_at("id", names), [use for room in names for use in in_room[room]]
    evidence = meetings_in(uses, rooms)[0], meetings_in(there, rooms)[0]
    rule = OfficeRule(
        Effect.RESERVE,
        {"department": (name,)},
        {"id": tuple(names)},
        learnt=Topic.OWN_ROOMS.of(name),
        evidence=evidence,
    )
    own = history.tally(uses, rooms, history.by_demand)
    # Each room had to have a first class, so that one shows little.
    confidence = (own.held - own.expected) / (classes_in(there) - own.expected + len(names))
    return priced(rule, WEIGHTS["id"] * confidence, MILD)
