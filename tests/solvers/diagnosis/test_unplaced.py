import pytest

from solvers.diagnosis.unplaced import explain_unplaced
from solvers.problem import NO_ROOM, Problem, Room
from solvers.times import WeeklyTime
from tests.solvers.tiny import klass, random_problem, random_rooms

HALL, SMALL = Room("hall", 100), Room("small", 30)
LAB = frozenset({"lab"})


def test_any_allocation_gets_a_reason_and_a_remedy_for_each_unplaced_meeting():
    for seed in range(200):
        problem = random_problem(seed, 14)
        for rooms in (random_rooms(problem, seed), [NO_ROOM] * 14):
            found = explain_unplaced(problem, rooms)
            assert [entry.meeting for entry in found] == [m for m in problem.to_place if rooms[m] == NO_ROOM]
            assert all(entry.reason.endswith(".") and entry.remedy.endswith(".") for entry in found)


@pytest.mark.parametrize(
    ("rooms", "holder", "lacking", "reason", "remedy"),
    [
        ((HALL,), klass("H", 9), klass("L", 130), "needs 130 seats; the largest room has 100", "Split the class"),
        ((HALL, SMALL), klass("H", 9), klass("L", 9), "although small fits and is free", "Move it to small"),
        (
            (HALL, SMALL),
            klass("H", 9),
            klass("L", 80),
            "taken at that time: hall by H.",
            "Move H (Monday 08:00–10:00) to small, which frees hall.",
        ),
        (
            (HALL, SMALL),
            klass("H", 9, pinned_room="hall"),
            klass("L", 35),
            "hall by H",
            "small is free but seats 30, and the class has 35. Change its time: hall fits and is free on Tuesday",
        ),
        (
            (HALL, SMALL),
            klass("H", 90),
            klass("L", 9, pinned_room="hall"),
            "pinned to hall, which is taken by H (Monday",
            "Remove the pin: small fits",
        ),
        (
            (Room("lab", 100, resources=LAB), SMALL),
            klass("H", 90),
            klass("L", 9, needs=LAB),
            "lab by H",
            "small is free and would fit if it had lab.",
        ),
        (
            (HALL, SMALL),
            klass("H", 90),
            klass("L", 9, forbidden_rooms=frozenset({"small"})),
            "hall by H",
            "Allow small",
        ),
        (
            (Room("both", 200, parts=("hall", "small")), HALL, SMALL),
            klass("H", 150),
            klass("L", 90),
            "both by H; hall by H",
            "Change its time",
        ),
    ],
)
def test_reasons_and_remedies(rooms, holder, lacking, reason, remedy):
    [entry] = explain_unplaced(Problem(rooms, (holder, lacking)), (0, NO_ROOM))
    assert reason in entry.reason
    assert remedy in entry.remedy


def test_a_room_used_in_other_weeks_is_free():
    odd, even = (WeeklyTime(0, 480, 600, frozenset({week})) for week in (1, 2))
    [entry] = explain_unplaced(Problem((HALL,), (klass("H", 9, odd), klass("L", 9, even))), (0, NO_ROOM))
    assert entry.remedy.startswith("Move it to hall")
