"""How full the office lets a room be, how empty, and which rooms it leaves idle."""

import math
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from solvers.policy.learning.history import History, Shares, Use, classes_in, meetings_in, serves
from solvers.policy.learning.renames import is_nearly
from solvers.policy.learning.strength import CLEAR, MOSTLY, Tally, priced
from solvers.policy.learning.topics import Topic
from solvers.policy.rule import Effect, OfficeRule
from solvers.problem import NO_ROOM
from solvers.times import WeeklyTime

EXCEPTIONS = 0.02
"""The share of classes that may be fuller than the limit that is learnt."""
EMPTIEST = 0.2
"""And the share that may be emptier. The smallest classes often have no room of their size."""
WRONG_SIZE = 2.0
"""The weight of a room's being quite the wrong size, which must stand up to its being the department's usual one."""
FAR_TOO_FULL = 6.0
"""The weight of a class's being far larger than any that such rooms have held. No habit may outweigh it."""
FAR = 1.25
"""How many times fuller than ever before a room must be for that."""
_LIMITS = (70, 75, 80, 85, 90, 95)
_LIMITS_OF_A_KIND = (20, 30, 40, 50, 60)


def seat_rules(history: History) -> list[OfficeRule]:
    found = _spare_seats(history)
    for kind, rooms in history.places("kind").items():
        found += _small_classes_only(history, kind, rooms)
    for seats, names in sorted(_by_seats(history).items()):
        found += _never_fuller(history, seats, names)
    for kind, rooms in (history.places("kind") or {"": list(range(len(history.rooms)))}).items():
        found += _large_rooms(history, kind, rooms)
    return found


def _fill(history: History, use: Use) -> float:
    return float(history.fills[use.situation, use.room])


def _with_evidence(history: History, rule: OfficeRule, rooms: Collection[int]) -> OfficeRule:
    uses = [use for use in history.uses if use.room in rooms]
    within = [use for use in uses if rule.at_least <= _fill(history, use) <= rule.at_most]
    return replace(rule, evidence=(meetings_in(within, rooms)[0], meetings_in(uses, rooms)[0]))


def _spare_seats(history: History) -> list[OfficeRule]:
    """Left alone, a solver takes the tightest room. Did the office, when one was free?"""

    def over(limit: int) -> float:
        return classes_in(use for use in history.uses if _fill(history, use) > limit)

    limit = next((one for one in _LIMITS if over(one) <= EXCEPTIONS * classes_in(history.uses)), _LIMITS[-1])
    taken = _times_taken(history)
    roomy = [use for use in history.uses if _fill(history, use) <= limit]
    declined = classes_in(use for use in roomy if _had_a_tight_room(history, use, limit, taken))
    choices = declined + over(limit)
    tally = Tally(declined, choices, choices / 2)
    rule = OfficeRule(Effect.FILL, at_most=limit, learnt=Topic.SPARE_SEATS.of())
    return priced(_with_evidence(history, rule, range(len(history.rooms))), tally.confidence) if tally.is_clear else []


def _times_taken(history: History) -> dict[tuple[int, int, int], list[WeeklyTime]]:
    """By term, that term's room, and day."""
    taken = defaultdict(list)
    for term, (problem, assignment) in enumerate(history.terms):
        for room, times in enumerate(problem.closed_times):
            for time in times:
                taken[term, room, time.day].append(time)
        for meeting, room in zip(problem.meetings, assignment, strict=True):
            for shared in problem.sharing[room] if room != NO_ROOM else ():
                taken[term, shared, meeting.time.day].append(meeting.time)
    return taken


def _had_a_tight_room(
    history: History, use: Use, limit: int, taken: dict[tuple[int, int, int], list[WeeklyTime]]
) -> bool:
    problem, enrolled = history.terms[use.term][0], use.klass.enrolled
    meetings = [problem.meetings[meeting] for meeting in use.meetings]
    return any(
        serves(room, meetings[0].needs)
        and not any(one.time.overlaps(time) for one in meetings for time in taken[use.term, index, one.time.day])
        for index, room in enumerate(problem.rooms)
        if enrolled <= history.listed[use.term][index].capacity < 100 * enrolled / limit
    )


def _kept_within(history: History, rule: OfficeRule, rooms: list[int], chance: Shares) -> Tally:
    chosen = np.isin(np.arange(len(history.rooms)), rooms)
    outside = (history.fills < rule.at_least) | (history.fills > rule.at_most)
    return history.tally_of_cells(chosen & outside, chance).opposite


def _small_classes_only(history: History, kind: str, rooms: list[int]) -> list[OfficeRule]:
    """A lab that is listed with 99 seats is still no place for a lecture of 70."""
    rule = OfficeRule(Effect.FILL, rooms={"kind": (kind,)}, learnt=Topic.SPARE_SEATS.of(kind))
    found = []
    for limit in _LIMITS_OF_A_KIND:
        limited = _with_evidence(history, replace(rule, at_most=limit), set(rooms))
        held, cases = limited.evidence or (0, 0)
        tally = _kept_within(history, limited, rooms, history.by_size)
        if tally.is_clear and held >= MOSTLY * cases:
            found.append((limited, tally))
    if not found:
        return []
    rule, tally = max(found, key=lambda pair: pair[1].surprise)
    return priced(rule, WRONG_SIZE * tally.confidence)


def _by_seats(history: History) -> dict[int, list[str]]:
    found = defaultdict(list)
    for name, (room,) in history.places("id").items():
        found[history.rooms[room].capacity].append(name)
    return found


def _never_fuller(history: History, seats: int, names: list[str]) -> list[OfficeRule]:
    """A wish costs the same however far it is missed, so a token number of seats needs a second, dearer step."""
    rooms = history.rooms_at("id", names)
    chosen = set(rooms)
    fullest = max((_fill(history, use) for use in history.uses if use.room in chosen), default=0)
    limit = 5 * math.ceil(FAR * fullest / 5)
    if len(names) < 2 or not 0 < limit < _LIMITS[0]:
        return []
    rule = OfficeRule(
        Effect.FILL, rooms={"id": tuple(names)}, at_most=limit, learnt=Topic.NEVER_FULLER.of(f"{seats} seats")
    )
    tally = _kept_within(history, rule, rooms, history.by_size)
    return priced(_with_evidence(history, rule, chosen), FAR_TOO_FULL * tally.confidence) if tally.is_clear else []


def _large_rooms(history: History, kind: str, rooms: list[int]) -> list[OfficeRule]:
    chosen = set(rooms)
    fills = [_fill(history, use) for use in history.uses if use.room in chosen]
    highest = 5 * int(np.quantile(fills, EMPTIEST) // 5) if fills else 0
    selector = {"kind": (kind,)} if kind else {}
    for tries, limit in enumerate(range(highest, 0, -5), 1):
        rule = OfficeRule(Effect.FILL, rooms=selector, at_least=limit, learnt=Topic.LARGE_ROOMS.of(kind))
        tally = _kept_within(history, rule, rooms, history.blind)
        # Each further limit that is tried gives luck another chance.
        if tally.surprise >= CLEAR + math.log(tries):
            return priced(_with_evidence(history, rule, chosen), WRONG_SIZE * tally.confidence)
    return []


def _unused(history: History) -> list[str]:
    used = {use.room for use in history.uses}
    return [name for name, (room,) in history.places("id").items() if room not in used]


def seemingly_idle(history: History) -> dict[str, list[str]]:
    """Unused rooms, each with the places of meetings held elsewhere that may be that room, misspelt."""
    places = sorted({term.meetings[one].elsewhere for term, _rooms in history.terms for one in term.held_elsewhere})
    near = {room: [place for place in places if is_nearly(place, room)] for room in _unused(history)}
    return {room: names for room, names in near.items() if names}


def idle_room_rules(history: History) -> list[OfficeRule]:
    """Rooms that would have done and were never used are likely to be spoken for in a way that the data omit."""
    used, expected = {use.room for use in history.uses}, history.expected(history.uses, history.by_size)
    doubtful = seemingly_idle(history)
    names = tuple(name for name in _unused(history) if name not in doubtful)
    tally = history.tally(history.uses, history.rooms_at("id", names), history.by_size).opposite
    # Chance leaves some rooms idle too, and a timetable that leaves most idle is only a part of the office's.
    idle_by_chance = np.exp(-expected[history.rooms_at("id", history.places("id"))]).sum()
    if not tally.is_clear or not idle_by_chance < len(names) < len(used):
        return []
    meetings = meetings_in(history.uses, ())[1]
    rule = OfficeRule(Effect.AVOID, rooms={"id": names}, learnt=Topic.IDLE_ROOMS.of(), evidence=(meetings, meetings))
    return priced(rule, tally.confidence)
