"""Kinds of class, and departments, that go with kinds of room."""

from collections.abc import Sequence

from solvers.policy.learning.history import History, Use, classes_in, meetings_in
from solvers.policy.learning.loyalty import loyalty
from solvers.policy.learning.starters import SPECIAL_KINDS
from solvers.policy.learning.strength import MOSTLY, Tally, priced
from solvers.policy.learning.topics import Topic
from solvers.policy.rule import Effect, OfficeRule, Selector

MARKED = 2.0
"""A kind of room is sought when its odds are this many times chance's, and shunned when chance's are."""
NEEDED = 2.0
"""The weight of a kind of class's own kind of room. A lab class cannot be taught in its usual classroom."""
SHARED = 0.5
"""The weight of a rule that says much the same as others do."""
_MORE_THAN_ONCE = 1.5


def kind_rules(history: History) -> list[OfficeRule]:
    if not history.places("kind"):
        return []
    found = []
    for (kind,), uses in history.by("kind").items():
        seeking = _seeking(history, Topic.KIND.of(kind), {"kind": (kind,)}, uses, weight=NEEDED)
        found += seeking or _namesakes(history, kind, uses) or _shunning(history, kind, uses)
    if loyalty(history, history.by("department"), "kind").following:
        kept = [rule for kind in history.places("kind") for rule in _kept(history, kind)]
        found += [*kept, *_sides(history, kept)]
    keys = ("department", "kind") if history.by("kind") else ("department",)
    groups = history.by(*keys)
    for subject in loyalty(history, groups, "kind").following:
        own = {key: (value,) for key, value in zip(keys, subject, strict=True)}
        found += _seeking(history, Topic.DEPARTMENT_KIND.of(*subject), own, groups[subject], weight=1)
    return found


def _is_marked(tally: Tally) -> bool:
    against = tally.opposite
    return tally.held > tally.expected and tally.held * against.expected >= MARKED * tally.expected * against.held


def _seeking(
    history: History, learnt: str, classes: Selector, uses: Sequence[Use], *, weight: float
) -> list[OfficeRule]:
    """The kinds of room that these classes seek, if those held most of them."""
    kinds = tuple(
        kind
        for kind, count in history.counts(uses, "kind")
        if count > _MORE_THAN_ONCE and _is_marked(history.tally(uses, history.places("kind")[kind], history.by_demand))
    )
    rooms = history.rooms_at("kind", kinds)
    tally = history.tally(uses, rooms, history.by_demand)
    if not tally.is_clear or tally.held < MOSTLY * tally.cases:
        return []
    rule = OfficeRule(Effect.USE, classes, {"kind": kinds}, learnt=learnt, evidence=meetings_in(uses, rooms))
    return priced(rule, weight * tally.confidence)


def _namesakes(history: History, kind: str, uses: Sequence[Use]) -> list[OfficeRule]:
    """Lab classes that were in labs need them, even where the seats alone would have put them there."""
    patterns = [pattern for pattern in SPECIAL_KINDS if pattern.search(kind)]
    kinds = tuple(sorted(one for one in history.places("kind") if any(pattern.search(one) for pattern in patterns)))
    there, meetings = meetings_in(uses, history.rooms_at("kind", kinds))
    if there < _MORE_THAN_ONCE or there < MOSTLY * meetings:
        return []
    rule = OfficeRule(
        Effect.USE, {"kind": (kind,)}, {"kind": kinds}, learnt=Topic.KIND.of(kind), evidence=(there, meetings)
    )
    return priced(rule, NEEDED * there / meetings)


def _shunning(history: History, kind: str, uses: Sequence[Use]) -> list[OfficeRule]:
    places = history.places("kind")
    kinds = tuple(one for one in places if _is_marked(history.tally(uses, places[one], history.by_size).opposite))
    rooms = history.rooms_at("kind", kinds)
    tally = history.tally(uses, rooms, history.by_size).opposite
    there, meetings = meetings_in(uses, rooms)
    learnt, evidence = Topic.KIND_AVOIDS.of(kind), (meetings - there, meetings)
    rule = OfficeRule(Effect.AVOID, {"kind": (kind,)}, {"kind": kinds}, learnt=learnt, evidence=evidence)
    return priced(rule, SHARED * tally.confidence) if tally.is_clear and tally.held >= MOSTLY * tally.cases else []


def _kept(history: History, kind: str) -> list[OfficeRule]:
    """Rooms such as labs, which the departments that teach most of the classes hardly ever have."""
    rooms = set(history.places("kind")[kind])
    owners = {
        subject
        for subject, uses in history.by("department").items()
        if classes_in(use for use in uses if use.room in rooms) > _MORE_THAN_ONCE
    }
    others = [use for use in history.uses if owners.isdisjoint(history.labels(use, "department"))]
    tally = history.tally(others, rooms, history.by_demand).opposite
    if not owners or not tally.is_clear or 2 * classes_in(others) < classes_in(history.uses):
        return []
    there = meetings_in(history.uses, rooms)[0]
    evidence = there - meetings_in(others, rooms)[0], there
    classes = {"department": tuple(sorted(name for (name,) in owners))}
    rule = OfficeRule(Effect.RESERVE, classes, {"kind": (kind,)}, learnt=Topic.KIND_KEPT.of(kind), evidence=evidence)
    return priced(rule, SHARED * tally.confidence)


def _sides(history: History, kept: Sequence[OfficeRule]) -> list[OfficeRule]:
    """A department with studios also lectures, often under one kind of class. Its courses and people tell which."""
    kinds = tuple(kind for rule in kept for kind in rule.rooms["kind"])
    owners = {(name,) for rule in kept for name in rule.classes["department"]}
    rooms, found = history.rooms_at("kind", kinds), []
    for sort, topic in (("course", Topic.COURSE_KIND), ("instructor", Topic.INSTRUCTOR_KIND)):
        groups = history.by(sort)
        for subject, following in loyalty(history, groups, "kind").following.items():
            uses = groups[subject]
            there, meetings = meetings_in(uses, rooms)
            if there in (0, meetings) and any(owners & history.labels(use, "department") for use in uses):
                effect, evidence = Effect.USE if there else Effect.AVOID, (meetings, meetings)
                rule = OfficeRule(
                    effect, {sort: subject}, {"kind": kinds}, learnt=topic.of(*subject), evidence=evidence
                )
                found += priced(rule, NEEDED * following)
    return found
