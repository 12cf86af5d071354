from dataclasses import replace

import pytest

from allocation.domain.data.extraction import extract
from allocation.domain.errors import Refused
from allocation.domain.timetables import editing, move_options, publishing, reports
from allocation.domain.timetables.bearing import rules_bearing_on
from allocation.domain.timetables.timetable import timetable_of
from solvers.diagnosis.unplaced import explain_unplaced
from solvers.policy.rule import Effect, OfficeRule
from solvers.problem import Class, Meeting, Problem, Room
from solvers.times import WeeklyTime
from tests import sample
from tests.sample import current, meeting, room, rooms_of

NINE, TEN = WeeklyTime(0, 540, 600), WeeklyTime(0, 600, 660)
PROBLEM = Problem(
    rooms=tuple(Room(name, 30) for name in "ABCDE"),
    classes=(
        Class("LAB", 20, (Meeting(NINE),)),
        Class("NEXT", 20, (Meeting(TEN),)),
        Class("OTHER", 20, (Meeting(TEN),)),
        Class("WARD", 20, (Meeting(WeeklyTime(1, 540, 600)), Meeting(NINE, elsewhere="Hospital"))),
    ),
    rules=(
        OfficeRule(Effect.TURNOVER, {"id": ("LAB",)}, minutes=15),
        OfficeRule(Effect.AVOID, {"id": ("LAB",)}, {"id": ("E",)}),
    ),
)
ROOMS = {"LAB": ["A"], "NEXT": ["B"], "OTHER": ["C"], "WARD": ["A", ""]}


@pytest.fixture
def term(user):
    return sample.store(PROBLEM, by=user)


@pytest.fixture
def allocation(term, user):
    return sample.allocate(term, ROOMS, by=user)


def standings(allocation):
    return [rule.standing for rule in rules_bearing_on(timetable_of(allocation), 0)]


def test_a_hard_rule_refuses_a_move_unless_it_is_accepted_as_an_exception(allocation, move, undo, redo):
    with pytest.raises(Refused, match="E is against the rule “LAB must not use room E”"):
        move(LAB="E", pin=True)
    move(LAB="E", exception="Only this term")
    assert not timetable_of(allocation).broken and standings(allocation) == ["excepted", "met"]
    undo()
    assert rooms_of(allocation) == ROOMS and not meeting(allocation.term, "LAB").exception
    redo()
    move(LAB="E", unpin=True)
    assert standings(allocation) == ["broken", "met"]


def test_a_turnover_is_waived_only_beside_a_pinned_meeting(allocation, move):
    def waivable():
        return [one.room.id for one in move_options.verdicts(timetable_of(allocation), 0) if one.waivable]

    with pytest.raises(Refused, match=r"(?s)B must stay empty for 15 minutes.*Or pin NEXT there"):
        move(LAB="B", exception="They are quick")
    assert waivable() == ["E"]
    move(NEXT="B", pin=True)
    assert waivable() == ["B", "E"]
    move(LAB="B", exception="They are quick")
    assert not timetable_of(allocation).broken and standings(allocation) == ["excepted", "met"]


def test_a_waived_turnover_counts_in_full_in_any_other_room(allocation, move):
    move(NEXT="B", pin=True)
    move(LAB="B", exception="They are quick")
    offered = {one.room.id for one in move_options.options(timetable_of(allocation), 0) if one.way == "free"}
    assert offered == {"A", "D"}
    for rooms in ({"LAB": "C"}, {"NEXT": "C", "OTHER": "B"}):
        with pytest.raises(Refused, match="must stay empty for 15 minutes"):
            move(**rooms)


def test_a_pin_made_in_another_allocation_keeps_its_turnover(allocation, move, user):
    move(target=sample.allocate(allocation.term, ROOMS, by=user), NEXT="D", pin=True)
    with pytest.raises(Refused, match="D must stay empty for 15 minutes"):
        move(LAB="D", pin=True)
    move(LAB="D", exception="They are quick")
    assert rooms_of(allocation)["LAB"] == ["D"]


def test_a_short_turnover_is_no_double_booking(term, user, move, undo):
    tight = sample.allocate(term, ROOMS | {"NEXT": ["A"]}, by=user)
    publishing.publish(tight, by=user, seen_version=current(tight))
    assert not move(target=tight, NEXT="B").steps[0]["clashed"]
    undo(tight)
    assert standings(tight) == ["broken", "met"]


def test_a_meeting_kept_out_by_a_turnover_is_told_so():
    [left] = explain_unplaced(replace(PROBLEM, rooms=PROBLEM.rooms[:1], classes=PROBLEM.classes[:2]), [0, -1])
    assert "A must stay empty for 15 minutes" in left.reason and "taken" not in left.reason
    assert "shorten the rule “LAB needs the room left empty" in left.remedy


def test_a_room_is_not_free_during_a_turnover(allocation):
    assert [one.id for one in reports.free_rooms(timetable_of(allocation), TEN)] == ["D", "E"]


def test_a_meeting_held_elsewhere_stays_there(allocation, term, user):
    with pytest.raises(Refused, match="held in Hospital"):
        editing.move(allocation, {meeting(term, "WARD", 2).pk: room(term, "D").pk}, by=user, seen_version=1)
    rooms = editing.whole_class(allocation, meeting(term, "WARD").pk, room(term, "D").pk)
    editing.move(allocation, rooms, by=user, seen_version=1)
    assert rooms_of(allocation)["WARD"] == ["D", ""]


def test_new_pins_leave_nothing_stale_in_the_policy(term):
    problem = extract(term).problem
    assert problem.policy.held[0].end == 615
    pinned = problem.with_pins({0: ("B", "They are quick"), 1: ("B", "")})
    assert (pinned.policy.held[0].end, pinned.policy.pinned_too_close(0, 1)) == (600, [1])
    assert (problem.policy.held[0].end, problem.policy.pinned_too_close(0, 1)) == (615, [])
