import pytest
from django.core.exceptions import ValidationError

from allocation import models
from allocation.domain.data import joining, rules
from allocation.domain.data.extraction import extract
from allocation.domain.errors import Refused, Stale
from allocation.domain.lists.bulk_change import change, preview_change
from allocation.domain.lists.bulk_deletion import delete_all, preview_deletion
from allocation.domain.lists.edits import Edit, How, MeetingsMeant
from allocation.domain.lists.narrowing import narrowed
from allocation.domain.locking import changing
from allocation.domain.restoring.points import restore
from allocation.domain.restoring.state import read_state
from allocation.domain.searching import any_of
from allocation.domain.timetables import editing
from allocation.domain.timetables.allocations import duplicate
from allocation.formats.instance import write_instance
from solvers.policy.rule import Effect, OfficeRule
from tests import sample


def classes(term, codes):
    return term.courseclass_set.filter(code__in=codes.split())


def rooms(term, codes):
    return term.room_set.filter(code__in=codes.split())


def lab(term):
    return [term.resource_set.get(name="lab").pk]


def do(term, user, rows, *edits, **only):
    asked = term, rows, edits, MeetingsMeant(**only)
    preview = preview_change(*asked)
    change(*asked, by=user, seen=preview.fingerprint)
    return preview


def effects(outcome):
    return {effect.code: effect.lines for effect in outcome.effects}


def needs(term, code):
    problem = extract(term).problem
    return [set(meeting.needs) for meeting in problem.classes[problem.class_index[code]].meetings]


def pin(term, code, room, exception=""):
    with changing(term):
        meeting = models.Meeting.objects.filter(pk=sample.meeting(term, code).pk)
        meeting.update(pinned_room=sample.room(term, room), exception=exception)


@pytest.fixture
def joined(term, user):
    """TWIN, which has no students of its own, is joined to PHYS."""
    with changing(term):
        twin = term.courseclass_set.create(code="TWIN", enrolled=0)
        twin.meetings.create(day=0, start=540, end=660)
    joining.join(classes(term, "PHYS").get(), twin, by=user)


def test_a_preview_saves_nothing_and_the_change_is_one_step_that_can_be_undone(term, user, allocation):
    before, state, history = write_instance(extract(term).record), read_state(term), term.datachange_set.count()
    asked = term, classes(term, "CALC CHEM SAT"), [Edit("needs", How.ADD, lab(term)), Edit("kind", How.SET, "Lab")]
    preview = preview_change(*asked)
    assert [(one.field, one.old, one.new, one.names) for one in preview.differences] == [
        ("needs", "", "lab", ["CALC", "SAT"]),
        ("kind", "", "Lab", ["CALC", "CHEM", "SAT"]),
    ]
    assert effects(preview)["rooms_unsuited"] == ["CALC: N1 lacks lab.", "SAT: N1 lacks lab."]
    assert (read_state(term), write_instance(extract(term).record)) == (state, before)
    done = change(*asked, by=user, seen=preview.fingerprint)
    assert needs(term, "CALC") == [{"lab"}, {"lab"}]
    assert sample.rooms_of(allocation) == sample.ROOMS
    assert term.datachange_set.count() == history + 1
    assert str(term.datachange_set.first()) == "Edited CALC, CHEM, SAT — Needs + lab; Kind of class → Lab"
    restore(term.restorepoint_set.get(pk=done.restore_point), by=user)
    assert write_instance(extract(term).record) == before


def test_needs_that_differ_by_meeting_stay_apart(term, user):
    with changing(term):
        hood = [term.resource_set.create(name="hood").pk]
    calc = classes(term, "CALC")
    assert do(term, user, calc, Edit("needs", How.ADD, lab(term)), days=[2]).differences[0].names == [
        "CALC (Wed 08:10–09:50)"
    ]
    assert do(term, user, calc, Edit("needs", How.ADD, hood), min_minutes=101).changed == 0
    preview = do(term, user, calc, Edit("needs", How.ADD, hood), needing=lab(term)[0])
    assert effects(preview) == {"no_room_fits": ["CALC (Wed 08:10–09:50)"]}
    assert needs(term, "CALC") == [set(), {"lab", "hood"}]
    do(term, user, calc, Edit("needs", How.REMOVE, lab(term)))
    assert needs(term, "CALC") == [set(), {"hood"}]


def test_a_joined_class_changes_the_meetings_that_it_shares(term, user, joined):
    preview = do(term, user, classes(term, "TWIN"), Edit("needs", How.ADD, lab(term)), Edit("kind", How.SET, "Lab"))
    assert (preview.changed, effects(preview)["joined"]) == (1, ["PHYS"])
    assert needs(term, "PHYS") == [{"lab"}]
    assert [one.code for one in term.courseclass_set.filter(kind="Lab")] == ["TWIN"]


def test_the_preview_names_broken_pins_and_ended_exceptions_in_copies_too(term, user, allocation):
    pin(term, "PHYS", "S1")
    pin(term, "CALC", "N2", "They squeeze")
    copy, saturday = duplicate(allocation, by=user, name="Trial"), sample.meeting(term, "SAT").pk
    editing.move(copy, {saturday: sample.room(term, "S1").pk}, by=user, seen_version=copy.version, pin=[saturday])
    found = effects(do(term, user, rooms(term, "S1 N2"), Edit("capacity", How.SET, 10)))
    assert found["pins_broken"] == [
        "CALC (Mon 08:10–09:50): N2 seats 10 and the class has 38.",
        "PHYS: S1 seats 10 and the class has 30.",
        "SAT: S1 seats 10 and the class has 22. (Trial)",
    ]
    assert found["exceptions_ended"] == ["CALC (Monday 08:10–09:50): N2 “They squeeze”"]
    forbid = Edit("forbidden_rooms", How.ADD, [sample.room(term, "S1").pk])
    assert effects(do(term, user, classes(term, "SAT"), forbid))["own_pins_lost"] == [
        "SAT (Saturday 07:00–10:00): S1 (Trial)"
    ]


def test_pins_that_clash_and_too_few_rooms_are_foreseen(term):
    both = classes(term, "CALC PHYS")
    pinned = preview_change(term, both, [Edit("pinned_room", How.SET, sample.room(term, "Hall").pk)])
    assert "PHYS: Hall is taken by CALC (Monday 08:10–09:50)." in effects(pinned)["pins_broken"]
    assert list(effects(preview_change(term, both, [Edit("enrolled", How.SET, 90)]))) == ["too_few_rooms"]


def test_what_contradicts_itself_is_refused_whole(term, user):
    pin(term, "PHYS", "S1")
    state, both = read_state(term), classes(term, "PHYS SAT")
    with pytest.raises(Refused, match="pinned to a room that they forbid: PHYS"):
        do(term, user, both, Edit("forbidden_rooms", How.ADD, [sample.room(term, "S1").pk]))
    with pytest.raises(Refused, match="held elsewhere: PHYS"):
        do(term, user, both, Edit("elsewhere", How.SET, "Hospital"))
    foreign = lab(sample.store(sample.PROBLEM, by=user))
    for edit in (Edit("elsewhere", How.SET, "n1"), Edit("needs", How.ADD, foreign), Edit("code", How.SET, "X")):
        with pytest.raises(ValidationError):
            do(term, user, both, edit)
    assert read_state(term) == state
    do(term, user, both, Edit("elsewhere", How.SET, "Hospital"), Edit("pinned_room", How.SET, None))
    assert len(extract(term).problem.held_elsewhere) == 2


def test_rules_follow_a_whole_department_but_not_one_that_is_merged(term, user):
    do(term, user, classes(term, "CALC PHYS"), Edit("department", How.SET, "Math"))
    do(term, user, classes(term, "CHEM"), Edit("department", How.SET, "Science"))
    rule = rules.add_rule(
        term, OfficeRule(Effect.USE, {"department": ("Math",)}, {"building": ("North",)}, 30), by=user
    )
    assert "rules_renamed" in effects(do(term, user, classes(term, "CALC PHYS"), Edit("department", How.SET, "MA")))
    merged = do(term, user, classes(term, "CALC PHYS"), Edit("department", How.SET, "SCIENCE"))
    assert (merged.differences[0].new, list(effects(merged))) == ("Science", ["rules_idle"])
    rule.refresh_from_db()
    assert rule.rule.classes == {"department": ("MA",)}


def test_only_what_was_previewed_is_done(term, user):
    asked = term, classes(term, "PHYS SAT"), [Edit("enrolled", How.SET, 44)]
    seen = preview_change(*asked).fingerprint
    pin(term, "PHYS", "N1")
    with pytest.raises(Stale):
        change(*asked, by=user, seen=seen)
    assert (term.restorepoint_set.count(), classes(term, "SAT").get().enrolled) == (0, 22)
    seen = preview_change(*asked).fingerprint
    do(term, user, classes(term, "CALC"), Edit("kind", How.SET, "Unrelated"))
    assert change(*asked, by=user, seen=seen).changed == 2
    seen = preview_deletion(term, classes(term, "SAT")).fingerprint
    pin(term, "SAT", "Hall")
    with pytest.raises(Stale):
        delete_all(term, classes(term, "SAT"), by=user, seen=seen)


def test_rows_in_use_stay_unless_what_uses_them_goes_too(term, user, allocation, joined):
    assert preview_deletion(term, classes(term, "PHYS SAT")).kept == []
    labs = preview_deletion(term, rooms(term, "L1 L2 L1/L2"))
    assert (labs.kept, labs.losses[-1].users) == ([], ["CHEM", "PROG"])
    pin(term, "PROG", "L1/L2")
    deletion = preview_deletion(term, rooms(term, "L1 L1/L2 N2"))
    assert (deletion.deleted, deletion.kept) == (["N2"], ["L1", "L1/L2"])
    assert list(map(str, deletion.obstacles)) == ["Classes pinned to them: PROG."]
    before, going = write_instance(extract(term).record), classes(term, "PHYS TWIN PROG")
    deletion = preview_deletion(term, going)
    assert [use.what for use in deletion.losses] == ["Their pins", "Allocations that will lose them"]
    done = delete_all(term, going, by=user, seen=deletion.fingerprint)
    assert (going.count(), str(term.datachange_set.first())) == (0, "Deleted PHYS, PROG, TWIN")
    restore(term.restorepoint_set.get(pk=done.restore_point), by=user)
    assert (write_instance(extract(term).record), sample.rooms_of(allocation)) == (before, sample.ROOMS)


def test_filters_judge_a_joined_class_by_the_meetings_that_it_shares(term, user, joined):
    def found(rows=term.courseclass_set, **asked):
        return " ".join(narrowed(rows.all(), term, asked).values_list("code", flat=True))

    pin(term, "PHYS", "S1")
    assert found(building="South") == found(state="pinned") == found(state="joined") == "PHYS TWIN"
    assert found(state="unplaced") == "CALC CHEM EVEN ODD PROG SAT"
    sample.allocate(term, {**sample.ROOMS, "CALC": ["N1", ""], "PHYS": [""], "CHEM": [""]}, by=user)
    assert found(state="unplaced") == "CALC CHEM PHYS TWIN"
    assert found(building="South") == found(need="lab", profile="Year 1") == "PROG"
    assert (found(state="no_students"), found(state="no_time"), found(state="nonsense")) == ("THESIS", "", "")
    assert found(state="no_needs") == "CALC EVEN ODD PHYS SAT THESIS TWIN"
    assert found(term.room_set, state="unused") == "Hall N2 S1"


def test_more_keys_than_a_query_may_have_parameters(term):
    assert term.room_set.filter(pk__in=any_of(range(300_000))).count() == 7


def test_a_preview_names_the_classes_that_come_to_need_a_room(term, user):
    do(term, user, classes(term, "PHYS"), Edit("elsewhere", How.SET, "Hospital"))
    sample.allocate(term, {"CALC": ["N1", "N1"]}, by=user)
    edits = Edit("elsewhere", How.SET, ""), Edit("enrolled", How.SET, 10)
    assert effects(do(term, user, classes(term, "CALC PHYS SAT THESIS"), *edits))["rooms_needed"] == ["PHYS", "THESIS"]
