"""What a rule would do in a term, for someone who is still writing it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from allocation.domain.data.snapshot import Snapshot
from allocation.domain.names import natural, some_of
from allocation.formats.dating import retimed_rule
from solvers.diagnosis.checks import Kind, check
from solvers.diagnosis.doubts import misspellings
from solvers.fit import Fit, rooms_in
from solvers.policy.reach import asks_nothing, classes_chosen
from solvers.policy.rule import ABOUT_ROOMS, Effect, OfficeRule
from solvers.policy.wording import sentence
from solvers.problem import Problem
from solvers.text import grouped

_MOST_NAMED = 5


@dataclass(frozen=True)
class RuleWarning:
    code: str
    message: str


@dataclass(frozen=True)
class Preview:
    """`rooms` is None for an effect that chooses none. `meetings` counts those that need a room."""

    sentence: str
    classes: list[str]
    meetings: int
    rooms: list[str] | None
    warnings: list[RuleWarning]


def preview(snapshot: Snapshot, rule: OfficeRule, replacing: int | None = None) -> Preview:
    """As if it were on, beside the term's hard rules. `replacing` is the key of the rule that is being edited."""
    rule = retimed_rule(rule, snapshot.record.calendar.placed)
    held = zip(snapshot.rule_keys, snapshot.problem.rules, strict=True)
    hard = tuple(other for key, other in held if key != replacing and not other.is_wish)
    before = replace(snapshot.problem, rules=hard)
    # A wish is tried as a hard rule, to find the classes that cannot meet it.
    after = replace(before, rules=(replace(rule, active=True, cost=None), *hard))
    meetings = list(filter(after.needs_room, after.policy.meetings_of(0)))
    rooms = (after.rooms[room].id for room in rooms_in(after.policy.rooms_of(0)))
    warnings = list(_choosing_nothing(after, meetings))
    if rule.effect in ABOUT_ROOMS:
        warnings += _leaving_no_room(before, after, rule.is_wish)
    if not rule.is_wish and rule.effect is not Effect.FIRST:
        warnings += _shortages(before, after)
    return Preview(
        sentence(rule),
        sorted(classes_chosen(after, 0), key=natural),
        len(meetings),
        sorted(rooms, key=natural) if rule.effect in ABOUT_ROOMS else None,
        warnings,
    )


def _choosing_nothing(problem: Problem, meetings: list[int]) -> Iterator[RuleWarning]:
    """Of the problem's first rule."""
    policy, rule = problem.policy, problem.rules[0]
    if asks_nothing(rule):
        yield RuleWarning("asks_nothing", _("As it stands it asks for nothing, so it changes no allocation."))
    if not policy.classes_of(0):
        closes = rule.effect is Effect.RESERVE and policy.rooms_of(0)
        message = _("It chooses no class, so it keeps its rooms for nobody.") if closes else _("It chooses no class.")
        yield RuleWarning("no_classes", message)
    elif not meetings:
        yield RuleWarning("no_meetings", _("It chooses no meeting that needs a room."))
    elif rule.effect in (Effect.BACK_TO_BACK, Effect.SAME_ROOM) and not policy.ties:
        yield RuleWarning("no_meetings", _("It finds no two meetings to keep together."))
    if rule.effect in ABOUT_ROOMS and not policy.rooms_of(0):
        yield RuleWarning("no_rooms", _("It chooses no room."))
    unknown = [
        f"“{name}”"
        for selector, chooser in ((rule.classes, policy.class_chooser), (rule.rooms, policy.room_chooser))
        for key, names in selector.items()
        for name in sorted(set(names) - chooser.known(key))
    ]
    if unknown:
        message = ngettext(
            "%(names)s names nothing in this term.", "%(names)s name nothing in this term.", len(unknown)
        )
        said = message % {"names": some_of(unknown, _MOST_NAMED)}
        yield RuleWarning("unknown_names", " ".join([said, *misspellings(problem, rule)]))
    elif len(rule.classes) > 1 and not policy.classes_of(0):
        yield RuleWarning("no_overlap", _("Each name is in this term, but no class matches all the lists at once."))


def _leaving_no_room(before: Problem, after: Problem, is_wish: bool) -> Iterator[RuleWarning]:
    had, has = Fit(before), Fit(after)
    losing = [meeting for meeting in after.to_place if had.rooms_for(meeting) and not has.rooms_for(meeting)]
    if is_wish:
        if classes := _classes(after, losing):
            message = ngettext(
                "%(count)s class cannot meet this wish in any room that is open to it: %(names)s.",
                "%(count)s classes cannot meet this wish in any room that is open to them: %(names)s.",
                len(classes),
            )
            yield _warning("cannot_be_met", message, classes)
        return
    if classes := _classes(after, (one for one in losing if not after.meetings[one].pinned_room)):
        message = ngettext(
            "It leaves %(count)s class no room: %(names)s.",
            "It leaves %(count)s classes no room: %(names)s.",
            len(classes),
        )
        yield _warning("no_room_left", message, classes)
    if classes := _classes(after, (one for one in after.to_place if _is_pinned_against(after, one))):
        message = ngettext(
            "%(count)s class is pinned against it: %(names)s. Change the pin, or accept it as an exception.",
            "%(count)s classes are pinned against it: %(names)s. Change the pins, or accept them as exceptions.",
            len(classes),
        )
        yield _warning("pinned_against", message, classes)


def _is_pinned_against(problem: Problem, meeting: int) -> bool:
    room = problem.meetings[meeting].pinned_room
    return room is not None and 0 in problem.policy.breached(meeting, problem.room_index[room])


def _shortages(before: Problem, after: Problem) -> Iterator[RuleWarning]:
    """Where each class has a room by itself, but not all of them at once."""
    short = _competing(after)
    if short and (classes := _classes(after, short - _competing(before))):
        message = ngettext(
            "With it there are too few rooms at some times. %(count)s class may be left out: %(names)s.",
            "With it there are too few rooms at some times. Some of %(count)s classes will be left out: %(names)s.",
            len(classes),
        )
        yield _warning("too_few_rooms", message, classes)


def _competing(problem: Problem) -> set[int]:
    kinds = (Kind.TOO_FEW_ROOMS, Kind.PINS_CLASH)
    return {meeting for finding in check(problem) if finding.kind in kinds for meeting in finding.meetings}


def _classes(problem: Problem, meetings: Iterable[int]) -> list[str]:
    owners = map(problem.owner, meetings)
    return sorted({one.id for klass in owners for one in klass.members or (klass,)}, key=natural)


def _warning(code: str, message: str, classes: list[str]) -> RuleWarning:
    return RuleWarning(code, message % {"count": grouped(len(classes)), "names": some_of(classes, _MOST_NAMED)})
