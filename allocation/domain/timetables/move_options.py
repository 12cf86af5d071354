"""Where one meeting could go, and why it cannot go elsewhere."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from allocation.domain.timetables.filters import rooms_in_order
from allocation.domain.timetables.timetable import Timetable
from allocation.domain.timetables.wording import effect
from solvers.manual.moves import Suggestion, Way, suggest
from solvers.problem import Problem, Room
from solvers.rules import WAIVABLE, explain


@dataclass(frozen=True)
class Verdict:
    """One room, for one meeting. `waivable` means that a scheduler could accept every reason against it."""

    key: int
    room: Room
    is_current: bool
    reasons: list[str]
    waivable: bool


@dataclass(frozen=True)
class Option:
    """A way to move. `rooms` goes straight to `editing.move`; `others` says in words who else moves."""

    way: Way
    room: Room
    fill: int
    rooms: dict[int, int]
    others: list[str]
    cost: float
    terms: dict[str, float]

    @property
    def effect(self) -> str:
        return effect(self.terms)


def verdicts(timetable: Timetable, meeting: int) -> list[Verdict]:
    problem, found = timetable.problem, []
    for room in rooms_in_order(problem):
        obstacles = timetable.board.obstacles({meeting: room})
        found.append(
            Verdict(
                key=timetable.snapshot.room_keys[room],
                room=problem.rooms[room],
                is_current=room == timetable.assignment[meeting],
                reasons=[explain(problem, obstacle) for obstacle in obstacles],
                waivable=bool(obstacles) and all(obstacle.rule in WAIVABLE for obstacle in obstacles),
            )
        )
    return found


def options(timetable: Timetable, meeting: int) -> list[Option]:
    """Cheapest first."""
    problem, snapshot = timetable.problem, timetable.snapshot
    if not (enrolled := problem.owner(meeting).enrolled):
        return []
    return [
        Option(
            way=suggestion.way,
            room=(room := problem.rooms[suggestion.moves[meeting]]),
            fill=round(100 * enrolled / max(room.capacity, 1)),
            rooms={snapshot.meeting_keys[moved]: snapshot.room_keys[to] for moved, to in suggestion.moves.items()},
            others=_who_makes_way(problem, meeting, suggestion),
            cost=suggestion.cost,
            terms=suggestion.terms,
        )
        for suggestion in suggest(timetable.board, meeting, timetable.weights)
    ]


def _who_makes_way(problem: Problem, meeting: int, suggestion: Suggestion) -> list[str]:
    takes_class = suggestion.way in (Way.WHOLE_CLASS, Way.CLASS_SWAP)
    going = problem.meetings_of[problem.class_of[meeting]] if takes_class else [meeting]
    pairs = (
        (problem.owner(moved).id, problem.rooms[to].id) for moved, to in suggestion.moves.items() if moved not in going
    )
    return [_("%(meeting)s goes to %(room)s") % {"meeting": code, "room": room} for code, room in dict.fromkeys(pairs)]
