"""Learnt wishes that would undo what a scheduler did to another."""

from collections.abc import Iterable, Sequence

from solvers.policy.choosing import Chooser
from solvers.policy.learning.topics import FOR_ANYONE, WIDER, Topic
from solvers.policy.rule import Effect, OfficeRule, Review
from solvers.problem import Class, Room


def revivals(turned_down: Iterable[OfficeRule], learnt: Sequence[OfficeRule]) -> dict[str, OfficeRule]:
    """By `learnt`, the wishes that would bring back one that was turned down, as a wider circle or the reverse."""
    by_name, found = {rule.learnt: rule for rule in learnt}, {}
    narrower = {wide: narrow for narrow, wide in WIDER.items()}
    for rule in turned_down:
        topic, _colon, subject = rule.learnt.partition(":")
        wider, favourite = (by_name.get(f"{topics.get(topic)}:{subject}") for topics in (WIDER, narrower))
        if wider and _places(rule) <= _places(wider):
            found[wider.learnt] = rule
        if favourite and favourite.asks_the_same(rule):
            found[favourite.learnt] = rule
        if (anyone := by_name.get(FOR_ANYONE)) and rule.learnt == Topic.BACK_TO_BACK.of(anyone.same):
            found[anyone.learnt] = rule
    return found


def _places(rule: OfficeRule) -> set[str]:
    return {name for names in rule.rooms.values() for name in names}


def overruled(
    held: Sequence[OfficeRule], learnt: Sequence[OfficeRule], classes: Sequence[Class], rooms: Sequence[Room]
) -> dict[str, OfficeRule]:
    """By `learnt`, the wishes that go against one of the term's reviewed rules, with that rule."""
    found = revivals((rule for rule in held if rule.review is not Review.UNTOUCHED and not rule.active), learnt)
    homes = {rule.learnt: rule for rule in learnt if rule.topic == Topic.HOME}
    edited = [rule for rule in held if rule.learnt in homes and rule.review is Review.EDITED and rule.active]
    who, where = Chooser.of_classes(classes), Chooser.of_rooms(rooms)
    for home in edited:
        was, named = where.choose(homes[home.learnt].rooms), where.choose(home.rooms)
        left = {Effect.USE: was - named, Effect.AVOID: was & named}.get(home.effect, set())
        moved = who.choose(home.classes)
        for rule in learnt if left else ():
            pulls = rule.effect is Effect.USE and "kind" not in rule.rooms and rule.learnt != home.learnt
            if pulls and set() < who.choose(rule.classes) <= moved and where.choose(rule.rooms) & left:
                found[rule.learnt] = home
    return found
