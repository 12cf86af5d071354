"""What has changed in a term since a snapshot of it was taken."""

from collections import Counter
from collections.abc import Mapping

import numpy as np
from django.utils.translation import gettext as _

from allocation.domain.data.snapshot import Snapshot
from allocation.domain.names import some_of
from solvers.policy.rule import OfficeRule
from solvers.policy.wording import sentence
from solvers.problem import Class, Room

_RULES_NAMED = 3


def drift(then: Snapshot, now: Snapshot) -> list[str]:
    """One sentence per kind of change."""
    rooms = _differences(_rooms(then), _rooms(now))
    classes = _differences(_classes(then), _classes(now))
    sentences = (
        _("Rooms added: %(names)s."),
        _("Rooms changed: %(names)s."),
        _("Rooms deleted: %(names)s."),
        _("Classes added: %(names)s."),
        _("Classes changed: %(names)s."),
        _("Classes deleted or joined to another: %(names)s."),
    )
    found = [text % {"names": some_of(names)} for text, names in zip(sentences, rooms + classes, strict=True) if names]
    if _penalties(then) != _penalties(now):
        found.append(_("Room preferences changed."))
    if then.room_keys == now.room_keys and not _same_distances(then, now):
        found.append(_("Distances changed."))
    if new := _rules_only_in(now, then):
        found.append(_("New or changed rules: %(rules)s.") % {"rules": some_of(new, _RULES_NAMED)})
    named = set(new)
    if gone := [rule for rule in _rules_only_in(then, now) if rule not in named]:
        found.append(_("Rules that no longer apply: %(rules)s.") % {"rules": some_of(gone, _RULES_NAMED)})
    return found


def _rules_only_in(one: Snapshot, other: Snapshot) -> list[str]:
    """By what they ask and not by key, as learning again makes new rows, and a note changes no result."""
    ours, theirs = _active_rules(one), _active_rules(other)
    extra = Counter(meaning for meaning, _rule in ours) - Counter(meaning for meaning, _rule in theirs)
    rules = sorted((rule for meaning, rule in dict(ours).items() if meaning in extra), key=lambda rule: rule.habit)
    return [f"“{sentence(rule)}”" for rule in rules]


def _active_rules(snapshot: Snapshot) -> list[tuple[str, OfficeRule]]:
    return [(rule.meaning, rule) for rule in snapshot.problem.rules if rule.active]


def _rooms(snapshot: Snapshot) -> dict[int, Room]:
    return dict(zip(snapshot.room_keys, snapshot.problem.rooms, strict=True))


def _classes(snapshot: Snapshot) -> dict[int, Class]:
    return dict(zip(snapshot.class_keys, snapshot.problem.classes, strict=True))


def _differences(then: Mapping[int, Room | Class], now: Mapping[int, Room | Class]) -> tuple[list[str], ...]:
    return (
        [item.id for key, item in now.items() if key not in then],
        [item.id for key, item in now.items() if then.get(key, item) != item],
        [item.id for key, item in then.items() if key not in now],
    )


def _penalties(snapshot: Snapshot) -> dict[str, Mapping[str, float]]:
    return {profile.id: profile.room_penalties for profile in snapshot.problem.profiles if profile.room_penalties}


def _same_distances(then: Snapshot, now: Snapshot) -> bool:
    first, second = (
        0 if snapshot.problem.distances is None else snapshot.problem.distances for snapshot in (then, now)
    )
    return bool(np.all(first == second))
