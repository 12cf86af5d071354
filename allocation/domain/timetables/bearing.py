"""The office's rules that bear on one meeting, and how each stands."""

from collections import defaultdict
from dataclasses import dataclass
from enum import StrEnum

from allocation.domain.timetables.timetable import Timetable
from solvers.policy.breaches import unmet_wishes
from solvers.policy.rule import Effect
from solvers.policy.wording import sentence
from solvers.problem import NO_ROOM
from solvers.rules import Rule


class Standing(StrEnum):
    """In the order shown. A rule APPLIES when there is nothing to judge: no room yet, or only a favour."""

    BROKEN = "broken"
    UNMET = "unmet"
    EXCEPTED = "excepted"
    MET = "met"
    APPLIES = "applies"


@dataclass(frozen=True)
class Bearing:
    """`others` names the meetings to which the rule ties this one."""

    key: int
    sentence: str
    is_wish: bool
    is_hard: bool
    standing: Standing
    others: list[str]

    @property
    def needs_attention(self) -> bool:
        return self.standing not in (Standing.MET, Standing.APPLIES)


def rules_bearing_on(timetable: Timetable, meeting: int) -> list[Bearing]:
    problem, policy, room = timetable.problem, timetable.problem.policy, timetable.assignment[meeting]
    if not policy.active or not problem.needs_room(meeting):
        return []
    tied = _tied_to(timetable, meeting)
    judged = [*policy.own_rules[meeting], *tied, *([policy.turnovers[meeting]] if meeting in policy.turnovers else [])]
    first = [rule for rule in policy.with_effect(Effect.FIRST) if meeting in policy.meetings_of(rule)]
    standings = dict.fromkeys([*judged, *policy.own_reserves[meeting], *first], Standing.APPLIES)
    if room != NO_ROOM:
        standings |= dict.fromkeys(judged, Standing.MET) | _not_met(timetable, meeting, room)
    order = list(Standing)
    return [
        Bearing(
            key=timetable.snapshot.rule_keys[rule],
            sentence=sentence(stated := problem.rules[rule]),
            is_wish=stated.is_wish,
            is_hard=not stated.is_wish and stated.effect is not Effect.FIRST,
            standing=standings[rule],
            others=[problem.label(other) for other in tied.get(rule, ())],
        )
        for rule in sorted(standings, key=lambda rule: (order.index(standings[rule]), bool(problem.rules[rule].habit)))
    ]


def _tied_to(timetable: Timetable, meeting: int) -> dict[int, list[int]]:
    """The other meetings, by rule."""
    problem, found = timetable.problem, defaultdict(list)
    for tie in (problem.policy.ties[index] for index in problem.policy.ties_of.get(meeting, ())):
        for other in tie.meetings:
            if other != meeting and problem.needs_room(other):
                found[tie.rule].append(other)
    return found


def _not_met(timetable: Timetable, meeting: int, room: int) -> dict[int, Standing]:
    """These include the reservations of its room for others, and the turnover of the meeting before it."""
    problem, policy, broken = timetable.problem, timetable.problem.policy, timetable.broken.get(meeting, ())

    def turnover_between(other: int) -> int:
        return policy.turnovers[min(meeting, other, key=lambda one: problem.meetings[one].time.start)]

    found = {breach.rule: Standing.UNMET for breach in unmet_wishes(problem, timetable.assignment, [meeting])}
    is_banned = any(violation.rule is Rule.OFFICE_RULE for violation in broken)
    found |= dict.fromkeys(policy.bans(meeting, room), Standing.BROKEN if is_banned else Standing.EXCEPTED)
    for other in policy.pinned_too_close(meeting, room):
        if timetable.assignment[other] in problem.sharing[room]:
            found[turnover_between(other)] = Standing.EXCEPTED
    for violation in broken:
        if violation.rule is Rule.TURNOVER and violation.other is not None:
            found[turnover_between(violation.other)] = Standing.BROKEN
    return found
