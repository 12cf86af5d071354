from dataclasses import replace

import pytest
from django.core.exceptions import ValidationError

from allocation import models
from allocation.domain.data import catalog, deletion, rules
from allocation.domain.data.extraction import extract
from allocation.domain.data.rule_groups import Renamed, rename_group
from allocation.domain.data.rule_listing import listed_rules
from allocation.domain.data.rule_preview import preview
from allocation.domain.data.saving import update_term
from allocation.domain.data.terms import copy_term
from allocation.domain.locking import changing
from allocation.domain.overview import findings_of
from allocation.domain.restoring import points
from allocation.domain.timetables import editing
from allocation.domain.timetables.allocations import duplicate
from allocation.formats.rules_file import rule_to_json
from solvers.policy.rule import Effect, OfficeRule, Review
from solvers.problem import Meeting, Member, Problem, Room, join_classes
from solvers.times import WeeklyTime
from tests import sample
from tests.domain.restoring.doing import keep

NORTH, SOUTH = {"building": ("North",)}, {"building": ("South",)}
HOME = OfficeRule(Effect.USE, {"department": ("Maths",)}, NORTH, 100, learnt="home:Maths", evidence=(9, 10))


@pytest.fixture
def add(term, user):
    return lambda rule: rules.add_rule(term, rule, by=user)


def stored(term):
    return list(extract(term).problem.rules)


def edit_class(term, user, code, /, **changes):
    klass = term.courseclass_set.get(code=code)
    for name, value in changes.items():
        setattr(klass, name, value)
    people = {"profiles": list(klass.profiles.all()), "instructors": list(map(str, klass.instructors.all()))}
    catalog.save_class(klass, by=user, meetings=None, **people)
    return klass


def edit_room(term, user, code, /, **changes):
    room = sample.room(term, code)
    for name, value in changes.items():
        setattr(room, name, value)
    catalog.save_room(room, by=user, resources=[], reserved_for=[], parts=[], unavailable=[])


def rename(rows, user, old, new):
    item = rows.get(name=old)
    item.name = new
    catalog.save_named(item, by=user)


def test_a_learnt_rule_remembers_what_a_scheduler_did_to_it(term, user, add):
    row = add(HOME)
    rules.edit_rule(row, HOME, by=user)
    assert stored(term) == [HOME]
    rules.edit_rule(row, replace(HOME, cost=30, learnt=""), by=user)
    edited = replace(HOME, cost=30, review=Review.EDITED)
    assert stored(term) == [edited]
    rules.delete_rule(row, by=user)
    assert stored(term) == [replace(edited, active=False, review=Review.REFUSED)]
    rules.switch_rule(row, True, by=user)
    assert stored(term) == [edited]
    rules.edit_rule(row, replace(edited, rooms=SOUTH), by=user)
    assert stored(term)[0].evidence is None
    history = term.datachange_set.filter(kind="rule")
    assert [one.action for one in history] == ["edited", "edited", "deleted", "edited", "added"]
    assert history[1].subject == "Switched on: Maths prefers North, mildly"


def test_a_written_rule_is_really_deleted_and_a_senseless_one_is_not_stored(term, user, add):
    rules.delete_rule(add(OfficeRule(Effect.FIRST)), by=user)
    with pytest.raises(ValidationError, match="can only be a wish"):
        add(OfficeRule(Effect.SAME_ROOM))
    assert stored(term) == []


def test_a_habit_group_scales_and_switches_only_its_untouched_rules(term, user, add):
    for learnt, cost in (("course-room:A", 100), ("course-building:A", 25), ("instructor-room:B", 50)):
        add(replace(HOME, learnt=learnt, cost=cost))
    add(replace(HOME, learnt="course-room:C", cost=900, review=Review.EDITED))
    rules.set_habits(term, "course", active=False, strength=30, by=user)
    assert [(rule.cost, rule.active) for rule in stored(term)] == [(30, False), (7.5, False), (50, True), (900, True)]
    assert rules.habit_group(stored(term), "course") == rules.HabitGroup("course", 2, 1, False, 30)
    with pytest.raises(ValidationError):
        rules.set_habits(term, "course", active=True, strength=0, by=user)


def test_scaling_habits_there_and_back_leaves_round_costs(term, user, add):
    for number, cost in enumerate((700, 120, 35)):
        add(replace(HOME, learnt=f"course-room:{number}", cost=cost))
    for strength in (30, 2000, 700):
        rules.set_habits(term, "course", active=True, strength=strength, by=user)
    assert [rule.cost for rule in stored(term)] == [700, 120, 35]


def test_a_saved_rule_takes_the_terms_spelling_and_no_empty_list(term, user, add):
    row = add(OfficeRule(Effect.USE, {"id": ("calc", "CALC", "new")}, {"building": ("NORTH",)}))
    assert stored(term) == [OfficeRule(Effect.USE, {"id": ("CALC", "new")}, NORTH)]
    rules.edit_rule(row, replace(row.rule, rooms={"building": ("south",)}), by=user)
    assert stored(term)[0].rooms == SOUTH
    with pytest.raises(ValidationError, match="“department” is empty"):
        rules.edit_rule(row, replace(row.rule, classes={"department": ()}), by=user)
    with pytest.raises(ValidationError, match="“kind” is empty"):
        add(OfficeRule(Effect.USE, rooms={"kind": ()}))


def test_a_department_of_several_classes_is_renamed_with_its_rules(term, user, add):
    for code, department in (("CALC", "Maths"), ("PROG", "Maths"), ("PHYS", "Physics")):
        edit_class(term, user, code, department=department)
    add(HOME)
    assert rename_group(term, "department", "Maths", "MAT", by=user) == Renamed("MAT", items=2, rules=1)
    assert stored(term) == [replace(HOME, classes={"department": ("MAT",)}, learnt="home:MAT")]
    with pytest.raises(ValidationError, match="“Physics” is already"):
        rename_group(term, "department", "MAT", "physics", by=user)
    with pytest.raises(ValidationError, match="not in this term"):
        rename_group(term, "course", "MAT", "X", by=user)
    rename_group(term, "department", "MAT", "physics", by=user, merge=True)
    assert listed_rules(extract(term))[0].classes == 3


def test_the_list_and_the_preview_count_the_same_classes(user):
    def booking(time, *members):
        return join_classes([Member(code, 5, department=code[:-1]) for code in members], [Meeting(time)])

    classes = booking(sample.MON_8, "ART1", "ART2", "LAW1"), booking(sample.TUE_14, "LAW2", "ART3")
    art = OfficeRule(Effect.FIRST, {"department": ("ART",)})
    problem = Problem((Room("A", 30),), classes, rules=(art, replace(art, during=(sample.MON_8,))))
    snapshot = extract(sample.store(problem, by=user))
    assert [one.classes for one in listed_rules(snapshot)] == [3, 2]
    assert [preview(snapshot, rule).classes for rule in problem.rules] == [["ART1", "ART2", "ART3"], ["ART1", "ART2"]]


def test_a_listed_room_cannot_be_typed_as_held_elsewhere(term, user):
    drafts = [catalog.MeetingDraft(sample.MON_8, elsewhere="s1")]
    with pytest.raises(ValidationError, match=r"S1 is one of your rooms.*pinned room"):
        catalog.save_class(term.courseclass_set.get(code="SAT"), by=user, profiles=[], instructors=[], meetings=drafts)


def test_rules_follow_every_rename(term, user, add):
    classes = {"id": ("CALC", "PHYS"), "instructor": ("Instructor 1",), "profile": ("Year 1",)}
    add(OfficeRule(Effect.USE, classes, {"id": ("N1",), **NORTH, "resource": ("lab",), "kind": ("lab",)}))
    add(OfficeRule(Effect.USE, {"instructor": ("Instructor 1",)}, NORTH, 9, learnt="instructor-room:Instructor 1"))
    edit_class(term, user, "CALC", code="MAT1")
    edit_room(term, user, "N1", code="N9")
    rename(term.instructor_set, user, "Instructor 1", "A/B \\1")
    rename(term.profile_set, user, "Year 1", "First")
    rename(term.building_set, user, "North", "Old")
    rename(term.resource_set, user, "lab", "benches")
    written, learnt = stored(term)
    assert written.classes == {"id": ("MAT1", "PHYS"), "instructor": ("A/B \\1",), "profile": ("First",)}
    assert written.rooms == {"id": ("N9",), "building": ("Old",), "resource": ("benches",), "kind": ("lab",)}
    assert (learnt.learnt, learnt.review) == ("instructor-room:A/B \\1", Review.UNTOUCHED)


def test_plain_text_is_renamed_only_when_its_last_holder_takes_a_new_value(term, user, add):
    for code, department in (("CALC", "Maths"), ("PROG", "Maths"), ("PHYS", "Physics")):
        edit_class(term, user, code, department=department)
    add(HOME)
    add(OfficeRule(Effect.FIRST, {"department": ("Law",)}))
    assert edit_class(term, user, "PROG", department="PHYSICS").department == "Physics"
    assert stored(term)[0] == HOME
    for not_new in ("Physics", "Law", ""):
        edit_class(term, user, "CALC", department=not_new)
        assert stored(term)[0] == HOME
        with changing(term):
            term.courseclass_set.filter(code="CALC").update(department="Maths")
    edit_class(term, user, "CALC", department="MATHS")
    assert stored(term)[0] == replace(HOME, classes={"department": ("MATHS",)}, learnt="home:MATHS")


def test_a_kind_of_room_is_not_the_kind_of_class_with_its_name(term, user, add):
    edit_room(term, user, "S1", kind="lab")
    add(OfficeRule(Effect.USE, {"kind": ("lab",)}, {"kind": ("lab",)}, 9, learnt="kind:lab"))
    edit_room(term, user, "S1", kind="wet lab")
    assert stored(term) == [OfficeRule(Effect.USE, {"kind": ("lab",)}, {"kind": ("wet lab",)}, 9, learnt="kind:lab")]


def test_deleting_what_a_rule_names_says_so_and_does_not_widen_it(term, user, add):
    rule = OfficeRule(Effect.AVOID, rooms={"id": ("Hall",)})
    add(rule)
    assert deletion.uses_of(sample.room(term, "Hall"))[0].users == ["“No class may use Hall”"]
    deletion.delete(sample.room(term, "Hall"), by=user)
    assert stored(term) == [rule]


def accept(allocation, user, code, room):
    allocation.refresh_from_db()
    rooms = {sample.meeting(allocation.term, code).pk: sample.room(allocation.term, room).pk}
    editing.move(allocation, rooms, by=user, seen_version=allocation.version, exception="Agreed")


def accepted(term):
    problem = extract(term).problem
    return {problem.owner(index).id for index, meeting in enumerate(problem.meetings) if meeting.exception}


def test_an_exception_outlives_renames_wishes_and_a_reworded_import(term, user, allocation, add):
    row = add(OfficeRule(Effect.USE, {"id": ("SAT",)}, NORTH))
    accept(allocation, user, "SAT", "S1")
    rename(term.building_set, user, "North", "Old")
    edit_class(term, user, "SAT", code="SAB")
    edit_room(term, user, "S1", code="S9")
    add(OfficeRule(Effect.AVOID, rooms=SOUTH, cost=30))
    add(OfficeRule(Effect.AVOID, {"id": ("CALC",)}, SOUTH))
    row.refresh_from_db()
    rules.edit_rule(row, replace(row.rule, note="The dean's"), by=user)
    before = extract(term)
    noted = replace(before.problem, rules=tuple(replace(rule, note="Imported") for rule in before.problem.rules))
    update_term(term, before, replace(before.record, problem=noted), range(len(noted.meetings)), distances=False)
    assert accepted(term) == {"SAB"}


@pytest.mark.parametrize("change", ["new rule", "made hard", "switched on", "class", "room"])
def test_an_exception_is_withdrawn_when_another_hard_rule_is_broken(term, user, allocation, add, change):
    add(OfficeRule(Effect.USE, {"id": ("SAT",)}, NORTH))
    add(OfficeRule(Effect.AVOID, {"department": ("Art",)}, SOUTH))
    add(OfficeRule(Effect.RESERVE, {"id": ("CALC",)}, {"kind": ("studio",)}))
    ban = OfficeRule(Effect.AVOID, rooms=SOUTH)
    wish, off = add(replace(ban, cost=30)), add(replace(ban, active=False))
    accept(allocation, user, "SAT", "S1")
    assert accepted(term) == {"SAT"}
    {
        "new rule": lambda: add(ban),
        "made hard": lambda: rules.edit_rule(wish, ban, by=user),
        "switched on": lambda: rules.switch_rule(off, True, by=user),
        "class": lambda: edit_class(term, user, "SAT", department="Art"),
        "room": lambda: edit_room(term, user, "S1", kind="studio"),
    }[change]()
    assert accepted(term) == set()
    assert sample.meeting(term, "SAT").pinned_room.code == "S1"
    [line] = term.datachange_set.filter(action=models.DataChange.Action.OUTGROWN)
    assert line.subject.startswith("SAT, S1: Agreed — It did not cover the rule “") and "must use" not in line.subject


@pytest.mark.parametrize("way", ["switched off", "made a wish", "deleted", "imported off", "renamed", "copied term"])
def test_an_exception_still_covers_a_rule_that_comes_back(term, user, allocation, add, way):
    rule = OfficeRule(Effect.USE, {"id": ("SAT",)}, NORTH)
    row = add(rule)
    accept(allocation, user, "SAT", "S1")
    if way == "deleted":
        rules.delete_rule(row, by=user)
        add(rule)
    elif way == "imported off":
        for active in (False, True):
            before = extract(term)
            problem = replace(before.problem, rules=(replace(rule, active=active),))
            update_term(term, before, replace(before.record, problem=problem), range(9), distances=False)
    else:
        rules.edit_rule(row, replace(rule, cost=30) if way == "made a wish" else replace(rule, active=False), by=user)
        if way == "renamed":
            rename(term.building_set, user, "North", "Old")
        if way == "copied term":
            term = copy_term(term, "Next", by=user, with_classes=True)
        row = term.rule_set.get()
        rules.edit_rule(row, replace(row.rule, active=True, cost=None), by=user)
    assert accepted(term) == {"SAT"}


def test_a_restore_point_holds_what_an_exception_covered(term, user, allocation, add):
    row = add(OfficeRule(Effect.USE, {"id": ("SAT",)}, NORTH))
    accept(allocation, user, "SAT", "S1")
    rules.switch_rule(row, False, by=user)
    point = keep(term, user)
    accept(allocation, user, "SAT", "N1")
    points.restore(point, by=user)
    rules.switch_rule(row, True, by=user)
    assert accepted(term) == {"SAT"}


def test_a_copys_exception_covers_a_rule_that_comes_back(term, user, allocation, add):
    row, copy = add(OfficeRule(Effect.USE, {"id": ("SAT",)}, NORTH)), duplicate(allocation, by=user)
    accept(copy, user, "SAT", "S1")
    for on in (False, True):
        rules.switch_rule(row, on, by=user)
    assert copy.own_pins.get().exception == "Agreed"


def test_a_new_exception_does_not_inherit_what_an_ended_one_covered(term, user, allocation, add):
    row = add(OfficeRule(Effect.AVOID, {"id": ("SAT",)}, {"id": ("N2",)}))
    accept(allocation, user, "SAT", "N2")
    rules.switch_rule(row, False, by=user)
    accept(allocation, user, "SAT", "N1")
    accept(allocation, user, "SAT", "N2")
    rules.switch_rule(row, True, by=user)
    assert accepted(term) == set()


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        (OfficeRule(Effect.USE, {"id": ("CALC",)}, NORTH), None),
        (OfficeRule(Effect.USE, {"id": ("calc",)}, NORTH), "chooses no class"),
        (OfficeRule(Effect.USE, {"id": ("calc",)}, NORTH, active=False), None),
        (OfficeRule(Effect.AVOID, rooms={"building": ("West",)}, cost=30), "chooses no room"),
        (OfficeRule(Effect.TURNOVER, minutes=5), None),
        (OfficeRule(Effect.USE, {"id": ("PHYS", "calc")}, NORTH), "This term spells “calc” as “CALC”."),
        (OfficeRule(Effect.USE, {"department": ()}, NORTH), "has an empty list"),
        (OfficeRule(Effect.USE, {"id": ("CALC",)}, NORTH, during=()), "has an empty list"),
        (OfficeRule(Effect.USE, cost=300), "asks for nothing"),
        (replace(HOME, classes={"department": ("Music",)}), None),
    ],
)
def test_the_checks_name_a_rule_that_chooses_nothing(term, rule, said):
    with changing(term):
        term.rule_set.create(definition=rule_to_json(rule))
    found = [one.message for one in findings_of(term) if one.kind == "idle_rule"]
    assert [said in message for message in found] == ([True] if said else [])


@pytest.mark.parametrize(("place", "count"), [("Hospital", 0), ("S1", 1), ("s1", 1)])
def test_the_checks_name_a_listed_room_that_is_given_as_elsewhere(term, place, count):
    with changing(term):
        models.Meeting.objects.filter(course_class__code="SAT").update(elsewhere=place)
    found = [one.message for one in findings_of(term) if one.kind == "unbooked_room"]
    assert [message.startswith("S1 is one") and "for SAT," in message for message in found] == [True] * count


def test_an_exception_covers_only_the_turnover_that_was_seen(term, user, allocation, add):
    with changing(term):
        catalog.replace_meetings(term.courseclass_set.get(code="ODD"), [catalog.MeetingDraft(WeeklyTime(5, 605, 700))])
    row = add(OfficeRule(Effect.TURNOVER, minutes=15))
    accept(allocation, user, "SAT", "N2")
    with changing(term):
        just_after = models.Meeting.objects.filter(course_class__code="ODD")
        just_after.update(pinned_room=sample.room(term, "N2"), exception="Agreed")
    rules.edit_rule(row, replace(row.rule, minutes=10), by=user)
    rules.switch_rule(row, False, by=user)
    rules.edit_rule(row, replace(row.rule, minutes=15, active=True), by=user)
    assert accepted(term) == {"SAT", "ODD"}
    rules.edit_rule(row, replace(row.rule, minutes=20), by=user)
    assert accepted(term) == set()


@pytest.mark.parametrize(
    ("rule", "warnings"),
    [
        (OfficeRule(Effect.USE, {"id": ("CALC",)}, NORTH), {}),
        (OfficeRule(Effect.USE, {"id": ("CALC", "PROG")}, NORTH), {"no_room_left": "1 class no room: PROG."}),
        (OfficeRule(Effect.USE, {"id": ("PROG",)}, NORTH, 30), {"cannot_be_met": "PROG"}),
        (OfficeRule(Effect.USE, {"id": ("CALC", "PHYS")}, {"id": ("N1",)}), {"too_few_rooms": "CALC, PHYS"}),
        (OfficeRule(Effect.FIRST, {"department": ("Law",)}), {"no_classes": "no class", "unknown_names": "“Law”"}),
        (OfficeRule(Effect.AVOID, rooms={**NORTH, "resource": ("lab",)}), {"no_rooms": "no room"}),
        (OfficeRule(Effect.FIRST, during=(WeeklyTime(6, 0, 60),)), {"no_meetings": "no meeting"}),
    ],
)
def test_a_preview_warns_of_what_would_go_wrong(term, rule, warnings):
    found = {warning.code: warning.message for warning in preview(extract(term), rule).warnings}
    assert found.keys() == warnings.keys()
    assert all(words in found[code] for code, words in warnings.items())


def test_a_preview_counts_other_hard_rules_but_not_the_one_being_edited(term, add):
    row = add(OfficeRule(Effect.USE, {"id": ("CALC",)}, NORTH))
    south = OfficeRule(Effect.USE, {"id": ("CALC",)}, SOUTH)
    assert [warning.code for warning in preview(extract(term), south).warnings] == ["no_room_left"]
    found = preview(extract(term), south, replacing=row.pk)
    assert (found.classes, found.meetings, found.rooms, found.warnings) == (
        ["CALC"],
        2,
        ["L1", "L1/L2", "L2", "S1"],
        [],
    )
