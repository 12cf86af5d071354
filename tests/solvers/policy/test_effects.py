"""Each effect on a term small enough to reason about, and what is said when rules leave a meeting out."""

from dataclasses import replace

import pytest

from solvers.cost import score
from solvers.diagnosis.checks import Kind, check
from solvers.diagnosis.unplaced import explain_unplaced
from solvers.interface import Method, Options
from solvers.policy.rule import Effect, OfficeRule
from solvers.policy.wording import sentence
from solvers.problem import NO_ROOM, Class, Meeting, Member, Problem, Room, join_classes
from solvers.rules import Rule, explain, is_waivable, violations
from solvers.solve import solve
from solvers.times import WeeklyTime

pytestmark = pytest.mark.usefixtures("highs_in_process")

SNUG, LAB = Room("Snug", 20, "North"), Room("Lab", 40, "South", kind="lab")
NINE, TEN, ELEVEN = (WeeklyTime(0, 60 * hour, 60 * hour + 55) for hour in (9, 10, 11))
CHEM = {"department": ("CHEM",)}
IN_A_LAB = OfficeRule(Effect.USE, CHEM, {"kind": ("lab",)})
CLEANING = OfficeRule(Effect.TURNOVER, CHEM, minutes=20)


def taught(code, time=NINE, enrolled=20, **wishes):
    return Class(code, enrolled, (Meeting(time, **wishes),), instructors=("T",), department=code.partition("-")[0])


def rooms_given(problem, method):
    result = solve(problem, method=method, options=Options(iterations=300))
    return [problem.rooms[room].id if room != NO_ROOM else None for room in result.assignment]


@pytest.mark.parametrize("method", Method)
@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        (replace(IN_A_LAB, active=False), ["Snug", "Snug"]),
        (IN_A_LAB, ["Lab", "Snug"]),
        (replace(IN_A_LAB, cost=49), ["Snug", "Snug"]),
        (replace(IN_A_LAB, cost=51), ["Lab", "Snug"]),
        (replace(IN_A_LAB, during=(ELEVEN,)), ["Snug", "Snug"]),
        (OfficeRule(Effect.AVOID, CHEM, {"building": ("North",)}), ["Lab", "Snug"]),
        (OfficeRule(Effect.RESERVE, CHEM, {"id": ("Snug",)}), ["Snug", "Lab"]),
        (OfficeRule(Effect.FILL, at_most=90), ["Lab", "Lab"]),
    ],
)
def test_a_rule_on_rooms_moves_just_whom_it_chooses(method, rule, expected):
    assert (
        rooms_given(Problem((SNUG, LAB), (taught("CHEM-1"), taught("ART-1", TEN)), rules=(rule,)), method) == expected
    )


@pytest.mark.parametrize("method", Method)
@pytest.mark.parametrize(
    "tie", [OfficeRule(Effect.SAME_ROOM, cost=60), OfficeRule(Effect.BACK_TO_BACK, cost=60, minutes=5, same="building")]
)
def test_a_tie_draws_another_class_along(method, tie):
    problem = Problem((SNUG, LAB), (taught("CHEM-1"), taught("ART-1", TEN)), rules=(IN_A_LAB, tie))
    assert rooms_given(problem, method) == ["Lab", "Lab"]
    assert score(problem, [1, 0]).terms["rules"] == 60


@pytest.mark.parametrize("method", Method)
def test_one_that_goes_first_outweighs_any_number_of_others(method):
    others = [taught(f"ART-{hour}", WeeklyTime(0, 60 * hour, 60 * hour + 55)) for hour in range(8, 14)]
    problem = Problem((SNUG,), (*others, taught("CHEM-1", WeeklyTime(0, 480, 840))))
    assert rooms_given(problem, method) == ["Snug"] * 6 + [None]
    problem = replace(problem, rules=(OfficeRule(Effect.FIRST, CHEM),))
    assert rooms_given(problem, method) == [None] * 6 + ["Snug"]
    assert "go first" in explain_unplaced(problem, [NO_ROOM] * 6 + [0])[0].reason


def test_a_joined_class_is_chosen_by_any_member_but_not_by_a_mix_of_two():
    members = [Member("A", 5, department="ART", kind="lab"), Member("B", 5, department="CHEM", kind="talk")]
    rules = (IN_A_LAB, replace(IN_A_LAB, classes={"department": ("CHEM",), "kind": ("lab",)}))
    problem = Problem((SNUG, LAB), (join_classes(members, [Meeting(NINE)]),), rules=rules)
    assert problem.policy.bans(0, 0) == [0]


def test_a_rule_that_leaves_no_room_is_named():
    problem = Problem((SNUG,), (taught("CHEM-1"),), rules=(IN_A_LAB,))
    [finding] = check(problem)
    assert finding.kind is Kind.NO_ROOM_FITS
    assert f"Every room that could hold it (Snug) is ruled out by “{sentence(IN_A_LAB)}”." in finding.message


def test_a_shortage_that_a_rule_causes_names_the_rule_and_the_free_room():
    problem = Problem((SNUG, LAB), (taught("CHEM-1"), taught("CHEM-2")), rules=(IN_A_LAB,))
    [finding], [unplaced] = check(problem), explain_unplaced(problem, [1, NO_ROOM])
    assert finding.kind is Kind.TOO_FEW_ROOMS and sentence(IN_A_LAB) in finding.message
    assert unplaced.remedy.startswith(f"Snug is free and would fit but for “{sentence(IN_A_LAB)}”.")


@pytest.mark.parametrize("method", Method)
def test_a_pin_against_a_hard_rule_is_reported_until_it_is_accepted(method):
    pinned = Problem((SNUG, LAB), (taught("CHEM-1", pinned_room="Snug"),), rules=(IN_A_LAB,))
    [finding] = check(pinned)
    assert finding.kind is Kind.PIN_DOES_NOT_FIT and "Accept the room as an exception" in finding.message
    assert rooms_given(pinned, method) == [None]
    accepted = replace(pinned, classes=(taught("CHEM-1", pinned_room="Snug", exception="Theory only"),))
    assert not check(accepted) and rooms_given(accepted, method) == ["Snug"]


def test_a_turnover_is_told_apart_from_a_double_booking():
    problem = Problem((SNUG,), (taught("CHEM-1"), taught("ART-1", TEN), taught("ART-2", ELEVEN)), rules=(CLEANING,))
    [violation] = violations(problem, [0, 0, 0])
    assert violation.rule is Rule.TURNOVER and not is_waivable(problem, violation)
    assert explain(problem, violation).startswith("Snug must stay empty for 20 minutes between this meeting and ART-1")
    assert "keeps a room empty" in check(problem)[0].message
    assert "must stay empty for 20 minutes" in explain_unplaced(problem, [0, NO_ROOM, 0])[0].reason


@pytest.mark.parametrize("method", Method)
def test_an_exception_cuts_a_turnover_short_between_two_pins_and_for_nobody_else(method):
    first, second = taught("CHEM-1", pinned_room="Snug"), taught("ART-1", TEN, pinned_room="Snug")
    problem = Problem((SNUG,), (first, second), rules=(CLEANING,))
    assert "accept one as an exception" in check(problem)[0].message
    assert is_waivable(problem, violations(problem, [0, 0])[0])
    accepted = taught("ART-1", TEN, pinned_room="Snug", exception="Agreed")
    assert rooms_given(replace(problem, classes=(first, accepted)), method) == ["Snug", "Snug"]
    too_large = taught("CHEM-1", enrolled=21, pinned_room="Snug", exception="One is online")
    assert None in rooms_given(replace(problem, classes=(too_large, taught("ART-1", TEN))), method)


@pytest.mark.parametrize("method", Method)
def test_a_meeting_held_elsewhere_needs_no_room_and_may_have_none(method):
    problem = Problem((SNUG,), (taught("MED-1", elsewhere="County Hospital"),))
    assert rooms_given(problem, method) == [None] and score(problem, [NO_ROOM]).unplaced == ()
    assert [one.rule for one in violations(problem, [0])] == [Rule.MEETS_ELSEWHERE]
