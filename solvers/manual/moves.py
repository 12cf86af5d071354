"""The ways to move one meeting by hand, cheapest first."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import islice

from solvers.cost import Weights, weighted
from solvers.manual.occupancy import Board, Effects
from solvers.problem import NO_ROOM
from solvers.times import WeeklyTime

LONGEST_CHAIN = 3
# A person waits for the answer, so on a large, full campus the search for chains is cut short.
_MOST_STEPS = 20_000
_MOST_CHAINS = 150


class Way(StrEnum):
    FREE = "free"
    WHOLE_CLASS = "whole_class"
    SWAP = "swap"
    CLASS_SWAP = "class_swap"
    CHAIN = "chain"


@dataclass(frozen=True, slots=True)
class Suggestion:
    """`moves` starts with the chosen meeting. `terms` and `cost` are changes, so negative is better.

    `wishes` gives the change in each rule's breaches: it breaks those that rise, and meets those that fall.
    `passed_on` gives, for a rule that does not rise, the classes that would bear a breach in another's stead.
    """

    way: Way
    moves: dict[int, int]
    terms: dict[str, float]
    cost: float
    wishes: dict[int, int] = field(default_factory=dict)
    passed_on: dict[int, list[int]] = field(default_factory=dict)


def suggest(board: Board, meeting: int, weights: Weights) -> list[Suggestion]:
    """Free rooms and swaps, for the meeting or its class; and chains when no room is free. Others' pins are kept."""
    problem, here = board.problem, board.assignment[meeting]
    rooms = [room for room in range(len(problem.rooms)) if not board.unfit(meeting, room)]
    occupants = board.in_the_way(meeting)
    found: list[tuple[Way, dict[int, int]]] = []
    for room in rooms:
        others = [other for other in occupants.get(room, ()) if other != meeting]
        if not others:
            if room != here:
                found.append((Way.FREE, {meeting: room}))
            if whole := _whole_class(board, meeting, room):
                found.append((Way.WHOLE_CLASS, whole))
        elif len(others) == 1 and here not in (NO_ROOM, room) and not problem.meetings[others[0]].pinned_room:
            swap = {meeting: room, others[0]: here}
            if board.assignment[others[0]] != here and not board.obstacles(swap):
                found.append((Way.SWAP, swap))
            if both := _class_swap(board, meeting, others[0]):
                found.append((Way.CLASS_SWAP, both))
    if not any(way is Way.FREE for way, _ in found):
        known = [moves for _, moves in found]
        found += [(Way.CHAIN, chain) for chain in _Chains(board).shortest_first(meeting) if chain not in known]
    effects = Effects(problem, board.assignment, weights)
    changes = ((way, moves, effects.of(moves)) for way, moves in found)
    suggestions = [
        Suggestion(way, moves, terms, weighted(terms, weights), *effects.on_wishes(moves))
        for way, moves, terms in changes
    ]
    return sorted(suggestions, key=lambda suggestion: (suggestion.cost, len(suggestion.moves)))


def _whole_class(board: Board, meeting: int, room: int) -> dict[int, int] | None:
    problem = board.problem
    siblings = [
        other
        for other in problem.meetings_of[problem.class_of[meeting]]
        if other != meeting and board.assignment[other] != room and problem.needs_room(other)
    ]
    if not siblings or any(
        problem.meetings[other].pinned_room not in (None, problem.rooms[room].id) for other in siblings
    ):
        return None
    moves = dict.fromkeys([meeting, *siblings], room)
    return None if board.obstacles(moves) else moves


def _class_swap(board: Board, meeting: int, other: int) -> dict[int, int] | None:
    """The two meetings trade rooms, each with all of its class's meetings in that room, so that no class is split."""
    problem, assignment = board.problem, board.assignment
    moves = {meeting: assignment[other]}
    for one, partner in ((meeting, other), (other, meeting)):
        siblings = problem.meetings_of[problem.class_of[one]]
        moves |= {sibling: assignment[partner] for sibling in siblings if assignment[sibling] == assignment[one]}
    is_pinned = any(problem.meetings[moved].pinned_room for moved in moves if moved != meeting)
    same_room = assignment[meeting] == assignment[other]
    return None if len(moves) <= 2 or same_room or is_pinned or board.obstacles(moves) else moves


class _Chains:
    """Depth-first search in which each move may push others out, who then need a room in turn."""

    def __init__(self, board: Board) -> None:
        self._board = board
        self._steps = 0
        self._fits: dict[tuple[int, int], bool] = {}
        self._vacant: dict[WeeklyTime, set[int]] = {}

    def shortest_first(self, meeting: int) -> list[dict[int, int]]:
        chains = (
            chain
            for length in range(2, LONGEST_CHAIN + 1)
            for chain in self._extend({}, [meeting], length)
            if len(chain) == length
        )
        return list(islice(chains, _MOST_CHAINS))

    def _extend(self, moves: dict[int, int], waiting: list[int], length: int) -> Iterator[dict[int, int]]:
        if not waiting:
            yield moves
            return
        board, meeting = self._board, waiting[0]
        meetings = board.problem.meetings
        involved = {*moves, *waiting}
        occupants = board.in_the_way(meeting)
        for room in self._rooms_to_try(meeting, involved, may_push=len(involved) < length):
            self._steps += 1
            if self._steps > _MOST_STEPS:
                return
            pushed = [other for other in occupants.get(room, ()) if other not in involved]
            if (
                room != board.assignment[meeting]
                and len(involved) + len(pushed) <= length
                and self._fit(meeting, room)
                and not any(meetings[other].pinned_room for other in pushed)
                and not any(board.collide(meeting, room, other, to) for other, to in moves.items())
            ):
                yield from self._extend({**moves, meeting: room}, waiting[1:] + pushed, length)

    def _rooms_to_try(self, meeting: int, involved: set[int], *, may_push: bool) -> Iterable[int]:
        problem, assignment = self._board.problem, self._board.assignment
        everywhere = range(len(problem.rooms))
        if may_push:
            return everywhere
        time = problem.policy.held[meeting]
        if time not in self._vacant:
            self._vacant[time] = set(everywhere).difference(self._board.occupants(time))
        left = (problem.sharing[assignment[other]] for other in involved if assignment[other] != NO_ROOM)
        return sorted(self._vacant[time].union(*left))

    def _fit(self, meeting: int, room: int) -> bool:
        if (meeting, room) not in self._fits:
            self._fits[meeting, room] = not self._board.unfit(meeting, room)
        return self._fits[meeting, room]
