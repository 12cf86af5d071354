"""What stops no allocation, but would make its result other than the office meant."""

from collections.abc import Iterator

from solvers.diagnosis.nearest_miss import named
from solvers.policy.rule import ABOUT_ROOMS
from solvers.policy.wording import sentence
from solvers.problem import Problem
from solvers.text import gettext as _


def idle_rules(problem: Problem) -> Iterator[str]:
    """Learnt wishes are left out: many are for courses that are not given every term."""
    if not problem.classes or not problem.rooms:
        return
    policy = problem.policy
    for index in policy.active:
        rule = policy.rules[index]
        if rule.learnt and rule.is_wish:
            continue
        if not policy.classes_of(index):
            message = _("The rule “%(rule)s” chooses no class. Check its names and their letter case.")
        elif rule.effect in ABOUT_ROOMS and not policy.rooms_of(index):
            message = _("The rule “%(rule)s” chooses no room. Check its names and their letter case.")
        else:
            continue
        yield message % {"rule": sentence(rule)}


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
