"""What stops no allocation, but would make its result other than the office meant."""

from collections.abc import Iterator

from solvers.diagnosis.nearest_miss import named
from solvers.policy.reach import asks_nothing, has_empty_list
from solvers.policy.rule import ABOUT_ROOMS, Effect, OfficeRule
from solvers.policy.wording import sentence
from solvers.problem import Problem
from solvers.text import gettext as _


def idle_rules(problem: Problem) -> Iterator[str]:
    """Learnt wishes are left out: many are for courses that are not given every term."""
    if not problem.classes or not problem.rooms:
        return
    for index in problem.policy.active:
        rule = problem.rules[index]
        if not (rule.learnt and rule.is_wish):
            hints = misspellings(problem, rule)
            if message := _why_idle(problem, index, is_misspelt=bool(hints)):
                yield " ".join([message % {"rule": sentence(rule)}, *hints])
    yield from _rooms_for_nobody(problem)


def _rooms_for_nobody(problem: Problem) -> Iterator[str]:
    """Each of two hard rules that give a room to different classes keeps out the other's."""
    policy = problem.policy
    allowed: dict[int, list[set[int]]] = {}
    for index in policy.active:
        rule = problem.rules[index]
        if rule.effect is Effect.RESERVE and not (rule.is_wish or rule.during) and policy.classes_of(index):
            for room in sorted(policy.room_chooser.choose(rule.rooms)):
                allowed.setdefault(room, []).append(policy.classes_of(index))
    if rooms := [problem.rooms[room].id for room, classes in allowed.items() if not set.intersection(*classes)]:
        message = _(
            "No class may use %(rooms)s, which different rules keep for different classes. "
            "To share a room, choose them all in one rule."
        )
        yield message % {"rooms": named(rooms)}


def _why_idle(problem: Problem, index: int, *, is_misspelt: bool) -> str:
    policy, rule = problem.policy, problem.rules[index]
    if has_empty_list(rule):
        return _(
            "The rule “%(rule)s” has an empty list, which chooses nothing. Fill it, or leave it out to choose all."
        )
    if not policy.classes_of(index):
        return _("The rule “%(rule)s” chooses no class. Check its names.")
    if rule.effect in ABOUT_ROOMS and not policy.rooms_of(index):
        return _("The rule “%(rule)s” chooses no room. Check its names.")
    if is_misspelt:
        return _("The rule “%(rule)s” has a name that chooses nothing.")
    if asks_nothing(rule):
        return _("The rule “%(rule)s” asks for nothing, so it changes no allocation.")
    return ""


def misspellings(problem: Problem, rule: OfficeRule) -> list[str]:
    """A sentence for each of its names that the term has only in another letter case."""
    policy, message = problem.policy, _("This term spells “%(given)s” as “%(known)s”.")
    return [
        message % {"given": name, "known": known}
        for selector, chooser in ((rule.classes, policy.class_chooser), (rule.rooms, policy.room_chooser))
        for key, names in selector.items()
        for name in names
        for known in chooser.spellings(key, name)
    ]


def unbooked_rooms(problem: Problem) -> Iterator[str]:
    """A meeting held elsewhere books nothing, even if its place has since joined the list of rooms."""
    listed = {room.id.casefold(): room.id for room in problem.rooms}
    classes: dict[str, list[str]] = {}
    for meeting in problem.held_elsewhere:
        if room := listed.get(problem.meetings[meeting].elsewhere.casefold()):
            classes.setdefault(room, []).append(problem.owner(meeting).id)
    message = _(
        "%(room)s is one of your rooms, but is given as “held elsewhere” for %(classes)s, so it can be booked twice. "
        "Clear “held elsewhere” and pin the room."
    )
    for room, names in classes.items():
        yield message % {"room": room, "classes": named(names)}
