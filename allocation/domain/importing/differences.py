"""How a term would differ after an import, in words."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from allocation.domain.calendar.days_off import closure_in_words, holiday_in_words
from allocation.domain.data.date_wording import as_given
from allocation.domain.data.options import options_in_words
from allocation.domain.names import natural
from allocation.formats.attributes import CLASS_ATTRIBUTES, ROOM_ATTRIBUTES
from allocation.formats.identity.judging import Edit
from allocation.formats.merging import Merged, comparable
from allocation.formats.patch import MEETING_FIELDS, Fields, room_fields, single_classes
from allocation.formats.records import TermRecord
from allocation.formats.rules_file import rule_to_json
from solvers.cost import tidy
from solvers.policy.rule import OfficeRule
from solvers.policy.wording import sentence
from solvers.problem import Problem
from solvers.times import WeeklyTime

_LABELS: dict[str, Any] = {
    "id": gettext_lazy("Code"),
    "time": gettext_lazy("Time"),
    "unavailable": gettext_lazy("Unavailable"),
    "joined_to": gettext_lazy("Joined to"),
    "needs": gettext_lazy("Needs"),
    "pinned_room": gettext_lazy("Pinned room"),
    "forbidden_rooms": gettext_lazy("Forbidden rooms"),
    "exception": gettext_lazy("Exception"),
    "elsewhere": gettext_lazy("Held elsewhere"),
    "room_penalties": gettext_lazy("Room penalties"),
    "starts_on": gettext_lazy("First day"),
    "ends_on": gettext_lazy("Last day"),
    "time_zone": gettext_lazy("Time zone"),
    "coordinates": gettext_lazy("Coordinates"),
    "default_distance": gettext_lazy("Distance to another building"),
}
_RULES_LISTED = 60
_ATTRIBUTES = {"room": ROOM_ATTRIBUTES, "class": CLASS_ATTRIBUTES}


class Action(StrEnum):
    ADDED = "added"
    CHANGED = "changed"
    REMOVED = "removed"


@dataclass(frozen=True, slots=True)
class Difference:
    """`kind` is "room", "class", "profile", "holiday", "closure", "rule" or "term".

    One line may stand for a `count` of rules.
    """

    kind: str
    name: str
    action: Action
    details: tuple[str, ...] = ()
    count: int = 1


def differences(base: TermRecord, merged: Merged) -> list[Difference]:
    old, new = merged.held_before(base), merged.record.problem
    rooms, classes = _new_codes(merged.renames.rooms), _meeting_changes(old, new, merged.origins)
    for code, lines in _new_codes(merged.renames.classes).items():
        classes[code] = lines + classes.get(code, [])
    old_rooms, new_rooms = ({room.id: room_fields(room) for room in problem.rooms} for problem in (old, new))
    old_profiles, new_profiles = (
        {one.id: {"room_penalties": dict(one.room_penalties)} for one in problem.profiles} for problem in (old, new)
    )
    found = [
        *_compare("room", old_rooms, new_rooms, rooms),
        *_compare("class", single_classes(old), single_classes(new), classes),
        *_compare("profile", old_profiles, new_profiles, {}),
        *_building_differences(base, merged.record),
        *_days_off_differences(merged.renames.record(base), merged.record),
        *_rule_differences(_lacking(old.rules, new.rules), Action.REMOVED),
        *_rule_differences(_lacking(new.rules, old.rules), Action.ADDED),
    ]
    settings = [_("The distances between rooms are set.")] if merged.distances_changed else []
    settings += _changes(_settings(base), _settings(merged.record))
    held, stated = options_in_words(base.options), options_in_words(merged.record.options)
    settings += _changes(held, stated, {label: label for label in stated})
    if base.grid != merged.record.grid:
        settings.append(_("The grid of days and slots is replaced."))
    return found + ([Difference("term", new.name, Action.CHANGED, tuple(settings))] if settings else [])


def _building_differences(old: TermRecord, new: TermRecord) -> Iterator[Difference]:
    for name, position in new.campus.positions.items():
        if position != (held := old.campus.positions.get(name)):
            change = _changes({"coordinates": str(held or "")}, {"coordinates": str(position)})
            yield Difference("building", name, Action.CHANGED, tuple(change))


def _days_off_differences(old: TermRecord, new: TermRecord) -> Iterator[Difference]:
    for one, other, action in ((old, new, Action.REMOVED), (new, old, Action.ADDED)):
        holidays, closures = set(other.calendar.holidays), set(other.closures)
        for holiday in one.calendar.holidays:
            if holiday not in holidays:
                yield Difference("holiday", holiday_in_words(holiday), action)
        for closure in one.closures:
            if closure not in closures:
                yield Difference("closure", closure.room, action, (closure_in_words(closure),))


def _new_codes(renames: dict[str, str]) -> dict[str, list[str]]:
    return {new: [f"{_LABELS['id']}: {old} → {new}"] for old, new in renames.items()}


def edit_in_words(edit: Edit) -> str:
    labels = _LABELS | {attribute.name: attribute.label for attribute in _ATTRIBUTES.get(edit.kind, ())}
    facts = {"name": edit.name, "field": labels.get(edit.field, edit.field)}
    values = {"here": _shown(edit.here), "files": _shown(edit.in_files)}
    return _("%(name)s, %(field)s: %(here)s here, %(files)s in the files") % (facts | values)


def _lacking(rules: Sequence[OfficeRule], others: Sequence[OfficeRule]) -> list[OfficeRule]:
    """Those of `rules` that are not among `others`."""
    unmatched, found = Counter(map(_definition, others)), []
    for rule in rules:
        unmatched[key := _definition(rule)] -= 1
        if unmatched[key] < 0:
            found.append(rule)
    return found


def _definition(rule: OfficeRule) -> str:
    return json.dumps(rule_to_json(rule), sort_keys=True)


def _rule_differences(rules: list[OfficeRule], action: Action) -> Iterator[Difference]:
    """Hard rules come first. Too many to read are one line, with a few examples."""
    rules = sorted(rules, key=lambda rule: (bool(rule.habit), rule.is_wish))
    listed = len(rules) if len(rules) <= _RULES_LISTED else min(sum(not rule.habit for rule in rules), _RULES_LISTED)
    for rule in rules[:listed]:
        details = (rule.note, "" if rule.active else _("Switched off"))
        yield Difference("rule", sentence(rule), action, tuple(filter(None, details)))
    if rest := rules[listed:]:
        if all(rule.habit for rule in rest):
            name = ngettext(
                "%(count)s habit of a course or an instructor", "%(count)s habits of courses and instructors", len(rest)
            )
        else:
            name = ngettext("%(count)s more rule", "%(count)s more rules", len(rest))
        examples = [*map(sentence, rest[:3]), *["…"] * (len(rest) > 3)]
        yield Difference("rule", name % {"count": len(rest)}, action, tuple(examples), len(rest))


def _settings(record: TermRecord) -> Fields:
    dates = {name: str(getattr(record.calendar, name) or "") for name in ("starts_on", "ends_on", "time_zone")}
    default = record.campus.default_distance
    return dates | {"default_distance": None if default is None else tidy(default)}


def _compare(
    kind: str, old: dict[str, Fields], new: dict[str, Fields], more: dict[str, list[str]]
) -> Iterator[Difference]:
    labels = _LABELS | {attribute.name: attribute.label for attribute in _ATTRIBUTES.get(kind, ())}
    for name in sorted(old | new, key=natural):
        if name not in new:
            yield Difference(kind, name, Action.REMOVED)
        elif name not in old:
            given = (
                f"{labels[key]}: {_shown(value)}" for key, value in new[name].items() if value or key == "enrolled"
            )
            yield Difference(kind, name, Action.ADDED, (*given, *more.get(name, ())))
        elif details := (*_changes(old[name], new[name], labels), *more.get(name, ())):
            yield Difference(kind, name, Action.CHANGED, details)


def _changes(old: Fields, new: Fields, labels: dict[str, Any] = _LABELS) -> list[str]:
    return [
        f"{labels[key]}: {_shown(old[key])} → {_shown(value)}"
        for key, value in new.items()
        if old[key] != value and comparable(old[key]) != comparable(value)
    ]


def _meeting_changes(old: Problem, new: Problem, origins: list[int | None]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    kept = set(origins)
    for klass, span in zip(new.classes, new.meetings_of, strict=True):
        lines = found[klass.id] = []
        held = old.meetings_of[old.class_index[klass.id]] if klass.id in old.class_index else None
        for index in span:
            meeting, origin = new.meetings[index], origins[index]
            if origin is None:
                time = _shown(meeting.time)
                lines.append(time if held is None else _("New meeting: %(time)s") % {"time": time})
            elif (earlier := old.meetings[origin]) != meeting:
                if earlier.time != meeting.time:
                    lines.append(f"{_shown(earlier.time)} → {_shown(meeting.time)}")
                wishes = ({name: getattr(one, name) for name in MEETING_FIELDS} for one in (earlier, meeting))
                lines += [f"{meeting.time}, {change}" for change in _changes(*wishes)]
        gone = (_shown(old.meetings[index].time) for index in held or () if index not in kept)
        lines += [_("Meeting removed: %(time)s") % {"time": time} for time in gone]
    return found


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, WeeklyTime):
        return as_given(value)
    if isinstance(value, dict):
        value = tuple(f"{name} ({amount})" for name, amount in value.items())
    if isinstance(value, tuple | frozenset):
        value = ", ".join(map(_shown, sorted(value) if isinstance(value, frozenset) else value))
    return _("none") if value in ("", None) else str(value)
