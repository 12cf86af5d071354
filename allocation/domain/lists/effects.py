"""What a change of data does to pins, rules and rooms, found by comparing the term before and after it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from django.utils.translation import gettext as _

from allocation.domain.data.date_wording import days_and_hours
from allocation.domain.data.extraction import extract
from allocation.domain.data.snapshot import Snapshot
from allocation.domain.names import natural
from allocation.domain.timetables.allocations import working_allocation
from allocation.domain.timetables.pins import differing, own_pins_of
from allocation.domain.timetables.timetable import lay_over
from allocation.models import Term
from solvers.diagnosis.broken import broken_by_meeting
from solvers.diagnosis.checks import Kind, check
from solvers.fit import Fit
from solvers.policy.rule import Review
from solvers.policy.wording import sentence
from solvers.problem import NO_ROOM, Problem
from solvers.rules import Violation, explain


@dataclass(frozen=True)
class Effect:
    """`code` is for programs, `what` heads the `lines`."""

    code: str
    what: str
    lines: list[str]

    @property
    def is_names(self) -> bool:
        """Whether the lines are only names, and not sentences."""
        return self.code in ("joined", "instructors_added", "no_room_fits", "rooms_needed", "rooms_freed")


@dataclass(frozen=True)
class Standing:
    """A term's data. `in_copies` is the same with each copy's own pins, by its key and name."""

    snapshot: Snapshot
    in_copies: Mapping[tuple[int, str], Problem]


def standing_of(term: Term) -> Standing:
    snapshot, copies = extract(term), list(term.allocation_set.filter(has_own_pins=True).order_by("id"))
    own = own_pins_of(copies)
    pins = {(copy.pk, copy.name): differing(snapshot, own[copy.pk]) for copy in copies}
    return Standing(snapshot, {copy: snapshot.with_pins(one).problem for copy, one in pins.items() if one})


def meetings_named(problem: Problem, meetings: Iterable[int]) -> list[str]:
    """One name for each class. It has the times, unless all the class's meetings are meant."""
    by_class = defaultdict(list)
    for meeting in sorted(meetings):
        by_class[problem.class_of[meeting]].append(problem.meetings[meeting].time)
    names = []
    for index, times in by_class.items():
        klass, by_hours = problem.classes[index], defaultdict(list)
        if len(times) == len(klass.meetings):
            names.append(klass.codes)
            continue
        for time in sorted(times, key=lambda time: time.day):
            by_hours[time.start, time.end].append(time)
        names.append(f"{klass.codes} ({'; '.join(map(days_and_hours, by_hours.values()))})")
    return sorted(names, key=natural)


def losses(before: Standing, after: Standing) -> list[Effect]:
    """What happens to the office's own decisions. The change must have kept every room, meeting and rule."""
    old, new = before.snapshot.problem, after.snapshot.problem
    broken, ended, lost = _pins_broken(old, new), _exceptions_ended(old, new), list[str]()
    in_term = {*broken, *ended}
    for copy, then in before.in_copies.items():
        now = after.in_copies.get(copy, new)
        broken += (f"{line} ({copy[1]})" for line in _pins_broken(then, now) if line not in in_term)
        ended += (f"{line} ({copy[1]})" for line in _exceptions_ended(then, now) if line not in in_term)
        lost += (f"{line} ({copy[1]})" for line in _own_pins_lost(old, then, now))
    renamed = [f"“{sentence(now)}”" for then, now in zip(old.rules, new.rules, strict=True) if then != now]
    return _said(
        Effect("pins_broken", _("Pins that will break a rule"), broken),
        Effect("own_pins_lost", _("Pins in copies that will no longer hold"), lost),
        Effect("exceptions_ended", _("Accepted exceptions that will end"), ended),
        Effect("rules_renamed", _("Rules that will follow the new name"), renamed),
        Effect("rules_idle", _("Rules with a name that will choose nothing"), _left_idle(old, new)),
    )


def forecast(term: Term, before: Standing, after: Standing) -> list[Effect]:
    """What will be harder to place. It reads no more than the working allocation, so it needs no lock."""
    old, new = before.snapshot.problem, after.snapshot.problem
    had, has = Fit(old), Fit(new)
    unfit = [
        one
        for one in new.to_place
        if not (new.meetings[one].pinned_room or has.rooms_for(one)) and (had.rooms_for(one) or not old.needs_room(one))
    ]
    known, short = ([one for one in check(problem) if one.kind is Kind.TOO_FEW_ROOMS] for problem in (old, new))
    were_short = {meeting for finding in known for meeting in finding.meetings}
    return _said(
        Effect("no_room_fits", _("Classes that no room will fit"), meetings_named(new, unfit)),
        Effect(
            "too_few_rooms",
            _("Times at which there will be too few rooms"),
            [finding.message for finding in short if not were_short.issuperset(finding.meetings)],
        ),
        *_in_working_allocation(term, before, after),
    )


def _said(*effects: Effect) -> list[Effect]:
    return [effect for effect in effects if effect.lines]


def _in_working_allocation(term: Term, before: Standing, after: Standing) -> Iterator[Effect]:
    if (allocation := working_allocation(term)) is None:
        return
    rooms = dict(allocation.placements.values_list("meeting", "room"))
    then, now = (lay_over(standing.snapshot, rooms).assignment for standing in (before, after))
    old, new = (one.in_copies.get((allocation.pk, allocation.name), one.snapshot.problem) for one in (before, after))
    facts = {"allocation": allocation.name}
    lines = _newly_broken(new, broken_by_meeting(old, then), broken_by_meeting(new, now))
    yield Effect("rooms_unsuited", _("Classes that will need another room in “%(allocation)s”") % facts, lines)
    needed = [meeting for meeting in new.to_place if now[meeting] == NO_ROOM and not old.needs_room(meeting)]
    what = _("Classes that will need a room, and have none in “%(allocation)s”") % facts
    yield Effect("rooms_needed", what, meetings_named(new, needed))
    freed = [meeting for meeting, room in enumerate(then) if room != NO_ROOM and now[meeting] == NO_ROOM]
    what = _("Classes that will give up their rooms in “%(allocation)s”") % facts
    yield Effect("rooms_freed", what, meetings_named(new, freed))


def _newly_broken(
    problem: Problem, then: Mapping[int, list[Violation]], now: Mapping[int, list[Violation]]
) -> list[str]:
    by_reason = defaultdict(set)
    for meeting, violations in now.items():
        if fresh := [one for one in violations if one not in then.get(meeting, ())]:
            by_reason[explain(problem, fresh[0])].add(meeting)
    lines = [f"{name}: {why}" for why, meetings in by_reason.items() for name in meetings_named(problem, meetings)]
    return sorted(lines, key=natural)


def _pins_broken(old: Problem, new: Problem) -> list[str]:
    def broken(problem: Problem) -> dict[int, list[Violation]]:
        pinned = [
            problem.room_index[meeting.pinned_room] if meeting.pinned_room and problem.needs_room(at) else NO_ROOM
            for at, meeting in enumerate(problem.meetings)
        ]
        return broken_by_meeting(problem, pinned)

    return _newly_broken(new, broken(old), broken(new))


def _exceptions_ended(old: Problem, new: Problem) -> list[str]:
    return [
        f"{old.label(at)}: {then.pinned_room} “{then.exception}”"
        for at, (then, now) in enumerate(zip(old.meetings, new.meetings, strict=True))
        if then.exception and then.exception != now.exception
    ]


def _own_pins_lost(of_term: Problem, old: Problem, new: Problem) -> list[str]:
    return [
        f"{old.label(at)}: {then.pinned_room}"
        for at, (then, now) in enumerate(zip(old.meetings, new.meetings, strict=True))
        if then.pinned_room not in (None, now.pinned_room, of_term.meetings[at].pinned_room)
    ]


def _left_idle(old: Problem, new: Problem) -> list[str]:
    gone: dict[tuple[str, str], set[str]] = {}
    found = []
    for rule in new.rules:
        sides = (("class_chooser", rule.classes), ("room_chooser", rule.rooms))
        given = [((chooser, key), names) for chooser, selector in sides for key, names in selector.items()]
        for (chooser, key), _names in given:
            if (chooser, key) not in gone:
                gone[chooser, key] = getattr(old.policy, chooser).known(key) - getattr(new.policy, chooser).known(key)
        if rule.review is not Review.REFUSED and any(not gone[where].isdisjoint(names) for where, names in given):
            found.append(f"“{sentence(rule)}”")
    return found
