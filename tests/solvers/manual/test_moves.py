import random
from itertools import combinations, product

import numpy as np
import pytest

from solvers.cost import Weights, score
from solvers.manual.moves import LONGEST_CHAIN, Way, suggest
from solvers.manual.occupancy import Board
from solvers.problem import NO_ROOM, Class, Meeting, Problem, Profile, Room
from solvers.rules import violations
from solvers.times import WeeklyTime

WEIGHTS = Weights(crowding=300)


def crowded_term(seed):
    """A few rooms, most of them taken, in an allocation that breaks no rule."""
    rng = random.Random(seed)
    rooms = [Room(name, rng.choice([20, 30, 40]), keep_empty=rng.random() < 0.2) for name in "ABCD"]
    rooms.append(Room("AB", 60, parts=("A", "B")))

    def meeting():
        start = rng.randrange(4) * 60
        weeks = rng.choice([None, None, None, frozenset({1}), frozenset({2})])
        return Meeting(WeeklyTime(0, start, start + rng.choice([60, 120]), weeks))

    classes = [
        Class(
            f"C{index}",
            rng.choice([10, 25, 35, 50]),
            tuple(meeting() for _ in range(rng.choice([1, 1, 2]))),
            profiles=("P",),
        )
        for index in range(8)
    ]
    distances = np.abs(np.subtract.outer(range(5), range(5))).astype(float)
    problem = Problem(tuple(rooms), tuple(classes), (Profile("P", {"C": 2}),), distances)
    assignment = [NO_ROOM] * len(problem.meetings)
    for index in range(len(assignment)):
        fitting = (
            room for room in rng.sample(range(5), 5) if not violations(problem, moved(assignment, {index: room}))
        )
        assignment[index] = next(fitting, NO_ROOM)
    return problem, assignment


def moved(assignment, moves):
    return [moves.get(meeting, room) for meeting, room in enumerate(assignment)]


@pytest.mark.parametrize("seed", range(30))
def test_every_suggestion_is_legal_and_states_its_true_cost(seed):
    problem, assignment = crowded_term(seed)
    before = score(problem, assignment, WEIGHTS).cost
    for meeting in problem.to_place:
        found = suggest(Board(problem, assignment), meeting, WEIGHTS)
        assert [one.cost for one in found] == sorted(one.cost for one in found)
        for suggestion in found:
            after = moved(assignment, suggestion.moves)
            assert not violations(problem, after)
            assert suggestion.cost == pytest.approx(score(problem, after, WEIGHTS).cost - before)


def fewest_moves(problem, assignment, meeting):
    others = [other for other, room in enumerate(assignment) if room != NO_ROOM and other != meeting]
    for count in range(LONGEST_CHAIN):
        for chosen in combinations(others, count):
            for rooms in product(range(len(problem.rooms)), repeat=count + 1):
                if not violations(problem, moved(assignment, dict(zip((meeting, *chosen), rooms, strict=True)))):
                    return count + 1
    return None


def test_a_chain_is_found_whenever_brute_force_finds_one():
    lengths = set()
    for seed in range(45, 65):
        problem, assignment = crowded_term(seed)
        for meeting in score(problem, assignment).unplaced[:1]:
            found = suggest(Board(problem, assignment), meeting, WEIGHTS)
            shortest = min((len(one.moves) for one in found if one.way is not Way.WHOLE_CLASS), default=None)
            assert shortest == fewest_moves(problem, assignment, meeting), seed
            lengths.add(shortest)
    assert lengths == {2, 3, None}


def test_two_classes_trade_rooms_whole():
    meetings = (Meeting(WeeklyTime(0, 480, 540)), Meeting(WeeklyTime(2, 480, 540)))
    problem = Problem((Room("one", 30), Room("two", 30)), (Class("A", 20, meetings), Class("B", 20, meetings)))
    best = suggest(Board(problem, [0, 0, 1, 1]), 0, WEIGHTS)[0]
    assert (best.way, best.moves, best.cost) == (Way.CLASS_SWAP, {0: 1, 1: 1, 2: 0, 3: 0}, 0)


def test_a_pinned_meeting_never_makes_way():
    time = WeeklyTime(0, 480, 540)
    rooms = (Room("big", 50), Room("small", 20))

    def ways(pin):
        problem = Problem(
            rooms, (Class("in", 10, (Meeting(time, pinned_room=pin),)), Class("out", 40, (Meeting(time),)))
        )
        return [(one.way, one.moves) for one in suggest(Board(problem, [0, NO_ROOM]), 1, WEIGHTS)]

    assert ways(None) == [(Way.CHAIN, {1: 0, 0: 1})]
    assert ways("big") == []
