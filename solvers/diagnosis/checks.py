"""What can be seen to be impossible before solving, in plain words."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import reduce
from itertools import combinations
from operator import or_

from solvers.diagnosis.nearest_miss import Misfit, bans_on, misfit, named, named_rooms, named_rules
from solvers.diagnosis.shortage import Floors, Shortage
from solvers.fit import Fit, rooms_in
from solvers.moments import moments_by_position
from solvers.problem import Problem
from solvers.text import gettext as _
from solvers.text import ngettext
from solvers.times import WeeklyTime

MOST_OF_A_KIND = 15
"""Further findings of one kind are gathered into one."""


class Kind(StrEnum):
    NO_ROOM_FITS = "no_room_fits"
    PIN_DOES_NOT_FIT = "pin_does_not_fit"
    PINS_CLASH = "pins_clash"
    TOO_FEW_ROOMS = "too_few_rooms"


@dataclass(frozen=True, slots=True)
class Finding:
    """A reason why some of `meetings` must go without a room. Meetings and rooms are positions in the problem."""

    kind: Kind
    message: str
    meetings: tuple[int, ...]
    rooms: tuple[int, ...]


def check(problem: Problem) -> list[Finding]:
    """Every finding is certain. Having none does not prove that everything fits."""
    fit = Fit(problem)
    choices = {meeting: fit.rooms_for(meeting) for meeting in problem.to_place}
    possible = [meeting for meeting, rooms in choices.items() if rooms]
    moments, count = moments_by_position([problem.policy.held[meeting] for meeting in possible])
    running: list[list[int]] = [[] for _moment in range(count)]
    for meeting, numbers in zip(possible, moments, strict=True):
        for number in numbers:
            running[number].append(meeting)
    by_kind: dict[Kind, list[Finding]] = {kind: [] for kind in Kind}
    for finding in (
        *_misfits(fit, [meeting for meeting, rooms in choices.items() if not rooms]),
        *_clashing_pins(problem, running),
        *_too_few_rooms(fit, choices, running),
    ):
        by_kind[finding.kind].append(finding)
    return [finding for findings in by_kind.values() for finding in _without_flood(problem, findings)]


def _labels(problem: Problem, meetings: Sequence[int]) -> str:
    """Meetings with their times when they are few, and otherwise just their classes."""
    if len(meetings) <= 3:
        return ", ".join(map(problem.label, meetings))
    return _classes(problem, meetings)


def _classes(problem: Problem, meetings: Iterable[int]) -> str:
    return named(problem.owner(meeting).id for meeting in meetings)


def _misfits(fit: Fit, meetings: Iterable[int]) -> Iterator[Finding]:
    problem = fit.problem
    alike: dict[Misfit, list[int]] = defaultdict(list)
    for meeting in meetings:
        alike[misfit(fit, meeting)].append(meeting)
    for cause, group in alike.items():
        kind = Kind.NO_ROOM_FITS if problem.meetings[group[0]].pinned_room is None else Kind.PIN_DOES_NOT_FIT
        message = ngettext(
            "%(meetings)s cannot get a room. %(reason)s %(remedy)s",
            "%(meetings)s cannot get a room, each for the same reason. %(reason)s %(remedy)s",
            len(group),
        ) % {"meetings": _labels(problem, group), "reason": cause.reason, "remedy": cause.remedy}
        yield Finding(kind, message, tuple(group), cause.rooms)


def _clashing_pins(problem: Problem, running: Iterable[list[int]]) -> Iterator[Finding]:
    """One finding for each set of classes that are pinned to the same floor at once, however often."""
    alike: dict[tuple[frozenset[int], frozenset[int]], set[int]] = defaultdict(set)
    for meetings in running:
        by_part: dict[str, dict[int, int]] = defaultdict(dict)
        for meeting in meetings:
            if (pinned := problem.meetings[meeting].pinned_room) is not None:
                room = problem.room_index[pinned]
                for part in problem.rooms[room].floor:
                    by_part[part][meeting] = room
        for rivals in by_part.values():
            if len(rivals) > 1:
                alike[frozenset(problem.class_of[m] for m in rivals), frozenset(rivals.values())].update(rivals)
    for (_rivals, rooms), group in alike.items():
        ordered = sorted(group)
        facts = {
            "meetings": named(map(problem.label, ordered)),
            "rooms": named(problem.rooms[room].id for room in sorted(rooms)),
        }
        if not any(problem.meetings[a].time.overlaps(problem.meetings[b].time) for a, b in combinations(ordered, 2)):
            message = _(
                "%(meetings)s are pinned to %(rooms)s with less time between them than a rule asks for. "
                "Change a pin, or accept one as an exception."
            )
        elif len(rooms) == 1:
            message = _("%(meetings)s are pinned to %(rooms)s at the same time. Remove or change a pin.")
        else:
            message = _(
                "%(meetings)s are pinned at the same time to rooms that share space: %(rooms)s. Remove or change a pin."
            )
        yield Finding(Kind.PINS_CLASH, message % facts, tuple(ordered), tuple(sorted(rooms)))


def _without_clashing_pins(fit: Fit, choices: dict[int, int], meetings: Iterable[int]) -> dict[int, int]:
    kept, pinned = {}, 0
    for meeting in meetings:
        rooms = choices[meeting]
        if fit.problem.meetings[meeting].pinned_room is not None:
            if rooms & pinned:
                continue
            pinned |= fit.sharing[rooms.bit_length() - 1]
        kept[meeting] = rooms
    return kept


def _too_few_rooms(fit: Fit, choices: dict[int, int], running: Iterable[list[int]]) -> Iterator[Finding]:
    """One finding for each set of rooms that runs short: its worst time in full, and the others by name."""
    problem, floors = fit.problem, Floors(fit.problem)
    by_rooms: dict[int, dict[Shortage, None]] = defaultdict(dict)
    for meetings in running:
        for shortage in floors.shortages(_without_clashing_pins(fit, choices, meetings)):
            by_rooms[reduce(or_, (choices[meeting] for meeting in shortage.meetings))][shortage] = None
    for rooms, shortages in by_rooms.items():
        worst = max(shortages, key=lambda shortage: shortage.lacking)
        when = _common_time(problem, worst.meetings)
        message = ngettext(
            "On %(time)s, %(count)s meetings (%(classes)s) fit only in %(rooms)s, with space for %(space)s at a time. "
            "At least %(lacking)s will have no room. Change a meeting's time, or add or open a room like these.",
            "On %(time)s, %(count)s meetings (%(classes)s) fit only in %(rooms)s, with space for %(space)s at a time. "
            "At least %(lacking)s will have no room. Change some meetings' times, or add or open rooms like these.",
            worst.lacking,
        ) % {
            "time": when,
            "count": len(worst.meetings),
            "classes": _classes(problem, worst.meetings),
            "rooms": named_rooms(fit, rooms),
            "space": len(worst.meetings) - worst.lacking,
            "lacking": worst.lacking,
        }
        if any(problem.meetings[meeting].time.end <= when.start for meeting in worst.meetings):
            message += " " + _("This counts the minutes for which a rule keeps a room empty after a meeting.")
        narrowing = [rule for meeting in worst.meetings for rule in bans_on(fit, meeting)]
        if narrowing:
            message += " " + _("Other rooms are ruled out by %(rules)s.") % {"rules": named_rules(problem, narrowing)}
        others = [time for shortage in shortages if (time := _common_time(problem, shortage.meetings)) != when]
        if others:
            message += " " + _("The same rooms also run short on %(times)s.") % {"times": named(map(str, others))}
        involved = sorted({meeting for shortage in shortages for meeting in shortage.meetings})
        yield Finding(Kind.TOO_FEW_ROOMS, message, tuple(involved), tuple(rooms_in(rooms)))


def _common_time(problem: Problem, meetings: Iterable[int]) -> WeeklyTime:
    times = [problem.policy.held[meeting] for meeting in meetings]
    return WeeklyTime(times[0].day, max(time.start for time in times), min(time.end for time in times))


def _without_flood(problem: Problem, findings: list[Finding]) -> list[Finding]:
    shown, rest = findings[:MOST_OF_A_KIND], findings[MOST_OF_A_KIND:]
    if len(rest) < 2:
        return findings
    meetings = sorted({meeting for finding in rest for meeting in finding.meetings})
    rooms = sorted({room for finding in rest for room in finding.rooms})
    message = ngettext(
        "%(count)s more problem of this kind concerns %(classes)s.",
        "%(count)s more problems of this kind concern %(classes)s.",
        len(rest),
    ) % {"count": len(rest), "classes": _classes(problem, meetings)}
    return [*shown, Finding(rest[0].kind, message, tuple(meetings), tuple(rooms))]
