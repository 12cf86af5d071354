import json
import random
import re
import runpy
from dataclasses import replace

import pytest

from allocation.formats.instance import read_instance
from allocation.formats.rules_file import read_rules, write_rules
from benchmarks.planted_office import College, at_random, by_seats, with_habits
from solvers.interface import Options
from solvers.policy.breaches import count_by_rule, unmet_wishes
from solvers.policy.learning.learner import learn, study
from solvers.policy.learning.overruling import revivals
from solvers.policy.learning.starters import starter_rules
from solvers.policy.learning.strength import priced
from solvers.policy.learning.wording import evidence_sentence
from solvers.policy.rule import Effect, OfficeRule
from solvers.policy.wording import sentence
from solvers.problem import NO_ROOM, Class, Meeting, Member, Problem, Room, join_classes
from solvers.solve import solve
from solvers.times import WeeklyTime
from tests.needs import shared_file
from tests.solvers.random_rules import ruled_problem
from tests.solvers.tiny import random_rooms


def learnt(*terms, rooms=None):
    return {rule.learnt: rule for rule in learn(terms, rooms)}


def with_classes(problem, change):
    return replace(problem, classes=tuple(map(change, problem.classes)))


@pytest.fixture(scope="module")
def office():
    return College().allocated(with_habits)


@pytest.mark.parametrize("seed", range(5))
def test_planted_habits_are_recovered(seed):
    rules = learnt(College(seed=seed).allocated(with_habits))
    for number in range(6):
        assert rules[f"home:D{number}"].rooms == {"building": (f"B{number}",)}
        assert f"B{number}-lab" in rules[f"own-rooms:D{number}"].rooms["id"]
    assert rules["kind:LAB"].rooms == {"kind": ("lab",)}
    assert rules["kind:LEC"].rooms == {"kind": ("classroom",)}
    assert rules["spare-seats:"].at_most == 90
    assert rules["back-to-back:building"].same == "building"
    assert sum(rule.topic == "course-room" for rule in rules.values()) > 60


@pytest.mark.parametrize("liking", [at_random, by_seats])
def test_an_office_without_habits_gets_no_rule_about_places(liking):
    for seed in range(12):
        topics = {rule.topic for rule in learn([College(seed=seed).allocated(liking)])}
        assert topics <= {"spare-seats" if liking is at_random else "large-rooms"}, seed


def test_the_next_term_follows_what_was_learnt(office):
    following = replace(College(seed=1).term(), rules=tuple(learn([office])))
    result = solve(following, options=Options(iterations=300))
    given = [(following.owner(meeting), following.rooms[room]) for meeting, room in enumerate(result.assignment)]
    assert not result.score.unplaced
    assert sum(klass.department[1:] == room.building[1:] for klass, room in given) > 0.95 * len(given)
    assert sum((klass.kind == "LAB") == (room.kind == "lab") for klass, room in given) > 0.9 * len(given)


def test_evidence_counts_the_meetings_that_met_the_wish(office):
    problem, rooms = office
    rules = learn([office])
    breaches = count_by_rule(unmet_wishes(replace(problem, rules=tuple(rules)), rooms))
    assert [cases - held for held, cases in (rule.evidence for rule in rules)] == [
        breaches[index] for index in range(len(rules))
    ]
    taught = sum(len(klass.meetings) for klass in problem.classes if klass.department == "D0")
    assert evidence_sentence(learnt(office)["home:D0"]) == f"{taught} of {taught} D0 meetings were in B0"


def test_strength_follows_the_evidence(office):
    problem, rooms = office

    def home_from(count):
        kept = [klass.id for klass in problem.classes if klass.department == "D0"][:count]
        seen = [
            room if problem.owner(meeting).department != "D0" or problem.owner(meeting).id in kept else NO_ROOM
            for meeting, room in enumerate(rooms)
        ]
        rule = learnt((problem, seen)).get("home:D0")
        return rule.cost if rule else 0

    assert 0 == home_from(1) < home_from(2) < home_from(5) < home_from(25)


def test_several_terms_add_up(office):
    other = College(seed=1).allocated(with_habits)
    cases = [learnt(*terms)["home:D0"].evidence[1] for terms in ([office], [other], [office, other])]
    assert cases[0] + cases[1] == cases[2]


def test_meetings_held_elsewhere_are_no_evidence(office):
    def away(klass):
        meetings = tuple(replace(meeting, elsewhere="Hospital") for meeting in klass.meetings)
        return replace(klass, meetings=meetings) if klass.department == "D0" else klass

    rules = learnt((with_classes(office[0], away), office[1]))
    assert "home:D1" in rules and not [key for key in rules if "D0" in key]


def test_a_joined_class_counts_for_each_member(office):
    def joined(klass):
        own = Member(klass.id, klass.enrolled - 1, "", (), klass.instructors, klass.department, klass.course)
        guest = Member(f"G{klass.id}", 1, department="Guest", course=f"G{klass.course}")
        return join_classes([own, guest], klass.meetings) if klass.department == "D0" else klass

    rules = learnt((with_classes(office[0], joined), office[1]))
    assert (rules["home:Guest"].rooms, rules["home:Guest"].evidence) == (
        {"building": ("B0",)},
        rules["home:D0"].evidence,
    )
    assert rules["course-building:GD0-101"].rooms == {"building": ("B0",)}


@pytest.mark.parametrize(("name", "classes"), [("Pool", "D0"), ("Staff", "D0-101-0"), ("TBA", "D0-101-0")])
def test_a_placeholder_is_not_a_person(office, name, classes):
    def named(klass):
        return replace(klass, instructors=(name,)) if klass.id.startswith(classes) else klass

    rules = learnt((with_classes(office[0], named), office[1]))
    assert any(rule.habit == "instructor" for rule in rules.values())
    assert not [key for key in rules if name in key]


def test_no_rule_names_a_place_that_the_target_lacks(office):
    rooms = [
        replace(room, building="Annexe") if room.building == "B2" else room
        for room in office[0].rooms
        if room.building != "B0" and room.id != "B1-lab"
    ]
    rules, chooser = learnt(office, rooms=rooms), Problem(tuple(rooms), ()).policy.room_chooser
    assert all(set(names) <= chooser.known(key) for rule in rules.values() for key, names in rule.rooms.items())
    assert "home:D0" not in rules and rules["home:D2"].rooms == {"building": ("Annexe",)}


@pytest.mark.parametrize(
    ("class_fields", "room_fields", "kept", "lost"),
    [
        ({"department": ""}, {}, "course-room", "home"),
        ({"kind": ""}, {}, "home", "kind"),
        ({"instructors": ()}, {}, "home", "back-to-back"),
        ({}, {"kind": ""}, "home", "kind"),
        ({}, {"building": ""}, "own-rooms", "home"),
        ({"department": "", "course": "", "kind": "", "instructors": ()}, {"building": ""}, "spare-seats", "own-rooms"),
    ],
)
def test_a_term_teaches_what_its_data_allow(office, class_fields, room_fields, kept, lost):
    problem = with_classes(office[0], lambda klass: replace(klass, **class_fields))
    problem = replace(problem, rooms=tuple(replace(room, **room_fields) for room in problem.rooms))
    topics = {rule.topic for rule in learn([(problem, office[1])])}
    assert kept in topics and lost not in topics


def test_a_lab_listed_with_many_seats_is_kept_for_small_classes(office):
    problem, rooms = office
    halls = tuple(replace(room, capacity=99) if room.kind == "lab" else room for room in problem.rooms)
    rule = learnt((replace(problem, rooms=halls), rooms))["spare-seats:lab"]
    assert (rule.rooms, rule.at_most) == ({"kind": ("lab",)}, 30)


def test_a_token_number_of_seats_outweighs_every_habit(office):
    problem, rooms = office
    labs = tuple(replace(room, capacity=99) if room.kind == "lab" else room for room in problem.rooms)
    halls = tuple(Room(f"Hall {number}", 120 + number, building="Far") for number in range(2))
    past = replace(problem, rooms=labs + halls)
    # Large lectures show that the office had reason to use the labs, and did not.
    lectures = [klass for klass in problem.classes if klass.kind == "LEC"][::6]
    large = {klass.id for klass in lectures}
    past = with_classes(past, lambda klass: replace(klass, enrolled=70) if klass.id in large else klass)
    rooms = [len(labs) + one % 2 if past.owner(one).id in large else room for one, room in enumerate(rooms)]
    found = study([(past, rooms)])
    assert any("listed with 99 seats" in caution for caution in found.cautions)
    grown = replace(next(klass for klass in past.classes if klass.kind == "LAB"), enrolled=70)
    rule = next(rule for rule in found.rules if rule.learnt == "never-fuller:99 seats")
    assert set(rule.rooms["id"]) == {room.id for room in labs if room.kind == "lab"} and rule.at_most <= 50
    policy = replace(past, classes=(grown,), rules=(rule,)).policy
    assert policy.breached(0, past.room_index["B0-lab"]) and rule.cost > 1000
    mended = learnt((past, rooms), rooms=problem.rooms + halls)
    assert not [key for key in mended if key.startswith(("never-fuller:99", "spare-seats:lab"))]


def test_courses_tell_studio_work_from_lectures_of_the_same_kind():
    problem, rooms = College(departments=12).allocated(with_habits)
    lab_of = {room.building: index for index, room in enumerate(problem.rooms) if room.kind == "lab"}
    plain = {room.building: index for index, room in enumerate(problem.rooms) if room.kind != "lab"}

    def room_of(klass, room):
        if klass.department == "D0":
            return (lab_of if int(klass.course[-1]) % 2 else plain)["B0"]
        return plain[problem.rooms[room].building] if problem.rooms[room].kind == "lab" else room

    rooms = [room_of(problem.owner(meeting), room) for meeting, room in enumerate(rooms)]
    rules = learnt((with_classes(problem, lambda klass: replace(klass, kind="")), rooms))
    assert "department-kind:D0" not in rules and "course-kind:D1-101" not in rules
    assert [rules[f"course-kind:D0-{number}"].effect for number in (101, 102)] == [Effect.USE, Effect.AVOID]


def test_a_room_that_is_nearly_named_is_not_idle(office):
    spare = tuple(Room(name, 40, building="B0", kind="classroom") for name in ("Annexe 7A", "Annexe 8", "Annexe 9"))
    spare += tuple(replace(spare[0], id=f"Shed {number}") for number in range(6))
    away = replace(office[0].classes[0], id="Away")
    away = replace(away, meetings=(replace(away.meetings[0], elsewhere="annexe 7"),))
    problem = replace(office[0], rooms=office[0].rooms + spare, classes=(*office[0].classes, away))
    found = study([(problem, (*office[1], NO_ROOM))])
    idle = next(rule for rule in found.rules if rule.topic == "idle-rooms").rooms["id"]
    assert "Annexe 8" in idle and "Annexe 7A" not in idle
    assert [("Annexe 7A" in one, "annexe 7" in one) for one in found.cautions] == [(True, True)]


@pytest.mark.parametrize("name", ["Staff", "Pool"])
def test_a_placeholder_is_spared_the_back_to_back_wish(office, name):
    problem = with_classes(office[0], lambda one: replace(one, instructors=(name,)) if one.department == "D0" else one)
    found = study([(problem, office[1])])
    for rules, most in ((found.rules, 30), (starter_rules(problem), 0)):
        policy = replace(problem, rules=tuple(rules)).policy
        costs = {True: set(), False: set()}
        for tie in policy.ties:
            costs[problem.owner(tie.meetings[0]).department == "D0"].add(rules[tie.rule].cost)
        assert max(costs[True], default=0) == most and max(costs[False]) > 100
    assert any(name in caution for caution in found.cautions)
    refused = [rule for rule in found.rules if rule.learnt == "back-to-back:building"]
    assert list(revivals(refused, found.rules)) == ["back-to-back:anyone"]


def test_a_wish_that_seldom_held_is_mild():
    rule = OfficeRule(Effect.USE)
    words = [sentence(priced(replace(rule, evidence=(held, 44)), 2)[0]).split()[-1] for held in (11, 33)]
    assert words == ["mildly", "firmly"]


@pytest.mark.filterwarnings("error")
def test_any_term_gives_wishes_that_survive_a_file(office):
    terms = [
        (problem := ruled_problem(seed, 2 + seed % 40, 1 + seed % 7), random_rooms(problem, seed))
        for seed in range(150)
    ]
    rng = random.Random(0)
    for share in (0, 0.02, 0.2, 0.6, 1):
        # Moved at random, meetings overfill rooms, clash, and split their classes.
        terms.append((office[0], [room if rng.random() < share else rng.randrange(-1, 54) for room in office[1]]))
    terms += [(Problem((), ()), ()), (office[0], [NO_ROOM] * len(office[1]))]
    for number, term in enumerate(terms):
        rules = learn([term, *terms[number + 1 : number + 1 + number % 2]])
        assert read_rules(write_rules(rules)) == tuple(rules)
        assert len({rule.learnt for rule in rules}) == len(rules)
        assert all(rule.cost > 0 and 0 < rule.evidence[0] <= rule.evidence[1] for rule in rules)
        assert all(re.search(r"\d", evidence_sentence(rule)) for rule in rules)


def test_starters_match_labs_only_where_classes_and_rooms_have_them(office):
    assert [(rule.effect, rule.classes, rule.rooms) for rule in starter_rules(office[0])] == [
        (Effect.FILL, {}, {}),
        (Effect.BACK_TO_BACK, {}, {}),
        (Effect.USE, {"kind": ("LAB",)}, {"kind": ("lab",)}),
        (Effect.RESERVE, {"kind": ("LAB",)}, {"kind": ("lab",)}),
    ]
    assert len(starter_rules(replace(office[0], classes=()))) == 2


def test_a_real_colleges_spring_is_like_its_offices(monkeypatch):
    folder = shared_file("history/amherst")
    monkeypatch.syspath_prepend(folder.parents[1])
    past, spring = (read_instance((folder / name).read_bytes()) for name in ("past.json", "next.json"))
    problem = replace(spring.problem, rules=tuple(learn([(past.problem, past.current)])))
    rooms = solve(problem, options=Options(iterations=4000, threads=1)).assignment
    placed = {(problem.owner(one).id, problem.number(one)): problem.rooms[room].id for one, room in enumerate(rooms)}
    figures = runpy.run_path(str(shared_file("likeness.py")))["figures"](folder, placed)
    # A short solve, so the floors are a little under what benchmarks/learning.py measures.
    floors = {"same_building": 0.58, "same_room": 0.33, "labs_kept": 0.85, "seat_fill": 0.5}
    assert all(figures[name] >= floor for name, floor in floors.items()), json.dumps(figures)
    special = [one for one, room in enumerate(rooms) if problem.rooms[room].kind in ("lab", "studio")]
    assert max(problem.owner(one).enrolled for one in special) < 50
    assert figures["intrusions"] <= 10 and figures["over_95_full"] <= 0.05


def test_labs_are_learnt_even_where_the_seats_alone_explain_them():
    rooms = (Room("L", 24, kind="lab"), Room("C", 40, kind="classroom"))
    classes = tuple(
        Class(
            f"X{n}",
            (18, 35)[n % 2],
            (Meeting(WeeklyTime(n % 5, 480 + 60 * n, 530 + 60 * n)),),
            kind=("LAB", "LEC")[n % 2],
        )
        for n in range(8)
    )
    rules = learn([(Problem(rooms, classes), (0, 1) * 4)])
    assert [(rule.rooms, rule.evidence) for rule in rules if rule.classes == {"kind": ("LAB",)}] == [
        ({"kind": ("lab",)}, (4, 4))
    ]
