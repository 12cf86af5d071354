import random
from dataclasses import replace
from itertools import combinations

import pytest

from solvers.diagnosis.checks import MOST_OF_A_KIND, Kind, check
from solvers.diagnosis.doubts import idle_rules
from solvers.fit import Fit, rooms_in
from solvers.moments import moments_by_position
from solvers.policy.rule import Effect, OfficeRule
from solvers.problem import NO_ROOM, Class, Meeting, Problem, Room
from solvers.rules import objections
from solvers.times import WeeklyTime
from tests.solvers.tiny import MONDAY, TUESDAY, klass, lawful_allocations, random_problem, random_time

LAB, WET = frozenset({"lab"}), frozenset({"sink"})
ROOMS = (
    Room("hall", 124, unavailable=(TUESDAY,)),
    Room("lab", 30, resources=LAB),
    Room("wet", 130, resources=WET, reserved_for=WET),
)


def test_fit_agrees_with_the_rules():
    for seed in range(150):
        problem = random_problem(seed, 10, rooms=5)
        fit = Fit(problem)
        for meeting in range(10):
            expected = [room for room in range(len(problem.rooms)) if not objections(problem, meeting, room)]
            assert list(rooms_in(fit.rooms_for(meeting))) == expected, seed


def test_two_times_overlap_exactly_when_they_share_a_moment():
    for seed in range(150):
        rng = random.Random(seed)
        times = [random_time(rng) for _ in range(12)]
        moments, _count = moments_by_position(times)
        assert all(moments), seed
        for a, b in combinations(range(12), 2):
            assert times[a].overlaps(times[b]) == bool(set(moments[a]) & set(moments[b])), seed


def test_every_finding_is_certain():
    kinds = set()
    for seed in range(200):
        problem = random_problem(seed)
        for finding in check(problem):
            kinds.add(finding.kind)
            assert all(NO_ROOM in (rooms[m] for m in finding.meetings) for rooms in lawful_allocations(problem)), seed
    assert kinds == set(Kind)


def test_a_shortage_at_one_time_is_always_found():
    for seed in range(100):
        rng = random.Random(seed)
        rooms = tuple(Room(f"R{number}", 9) for number in range(4))
        forbidden = (frozenset(rng.sample([room.id for room in rooms], rng.randint(1, 3))) for _ in range(4))
        problem = Problem(rooms, tuple(klass(f"C{n}", 5, forbidden_rooms=ids) for n, ids in enumerate(forbidden)))
        assert bool(check(problem)) == all(NO_ROOM in rooms for rooms in lawful_allocations(problem)), seed


@pytest.mark.parametrize(
    ("lonely", "words"),
    [
        (klass("A", 131), "It needs 131 seats; the largest room has 130 (wet)."),
        (klass("A", 40, needs=LAB), "It needs 40 seats; the largest room with lab has 30 (lab)."),
        (klass("A", 9, needs=frozenset({"piano"})), "It needs piano, which no room has."),
        (klass("A", 9, needs=LAB | WET), "no room has them all; wet lacks only lab."),
        (klass("A", 125), "reserved for other uses: wet."),
        (klass("A", 99, TUESDAY), "unavailable at that time: hall."),
        (klass("A", 99, forbidden_rooms=frozenset({"hall"})), "forbidden for it: hall."),
        (klass("A", 40, pinned_room="lab"), "lab seats 30 and the class has 40. Remove the pin, or pin it to a room"),
    ],
)
def test_a_meeting_that_no_room_fits_is_told_its_nearest_miss(lonely, words):
    [finding] = check(Problem(ROOMS, (lonely,)))
    assert finding.message.startswith("A (")
    assert words in finding.message
    assert finding.meetings == (0,)


def test_a_term_without_rooms_gets_one_finding():
    [finding] = check(Problem((), tuple(klass(f"C{size}", size) for size in range(40))))
    assert "The term has no rooms." in finding.message
    assert len(finding.meetings) == 39


def test_pins_to_a_combined_room_and_its_part_clash_once():
    rooms = Room("A", 20), Room("B", 20), Room("A/B", 40, parts=("A", "B"))
    classes = klass("X", 9, MONDAY, TUESDAY, pinned_room="A"), klass("Y", 9, MONDAY, TUESDAY, pinned_room="A/B")
    [finding] = check(Problem(rooms, classes))
    assert (finding.kind, finding.meetings, finding.rooms) == (Kind.PINS_CLASH, (0, 1, 2, 3), (0, 2))
    assert "rooms that share space: A, A/B" in finding.message


def test_a_shortage_names_both_sets_and_its_other_times():
    late = WeeklyTime(0, 540, 660)
    classes = klass("X", 9, MONDAY, TUESDAY, needs=LAB), klass("Y", 9, late, TUESDAY, needs=LAB), klass("Z", 9)
    [finding] = check(Problem(ROOMS, classes))
    assert finding.message.startswith("On Monday 09:00–10:00, 2 meetings (X, Y) fit only in lab, with space for 1")
    assert finding.message.endswith("also run short on Tuesday 08:00–10:00.")
    assert (finding.meetings, finding.rooms) == ((0, 1, 2, 3), (1,))


def test_a_combined_room_is_not_counted_beside_its_parts():
    rooms = Room("A", 20), Room("B", 20), Room("A/B", 40, parts=("A", "B"))
    [finding] = check(Problem(rooms, (klass("X", 9), klass("Y", 9), klass("Z", 30))))
    assert "3 meetings (X, Y, Z) fit only in A, B, A/B, with space for 2" in finding.message


def test_a_flood_of_findings_is_gathered_and_loses_no_meeting():
    findings = check(Problem(ROOMS, tuple(klass(f"C{size}", size) for size in range(200, 300))))
    assert len(findings) == MOST_OF_A_KIND + 1
    assert sorted(meeting for finding in findings for meeting in finding.meetings) == list(range(100))


def test_a_room_that_two_rules_keep_for_different_classes_is_pointed_out():
    classes = tuple(Class(code, 5, (Meeting(WeeklyTime(0, 480, 540)),)) for code in "AB")
    rules = [OfficeRule(Effect.RESERVE, {"id": codes}, {"id": ("R",)}) for codes in (("A",), ("B",), ("A", "B"))]
    problem = Problem((Room("R", 9), Room("S", 9)), classes)
    assert [text[:19] for text in idle_rules(replace(problem, rules=tuple(rules[:2])))] == ["No class may use R,"]
    assert list(idle_rules(replace(problem, rules=tuple(rules[1:])))) == []
