"""A join is a group, whichever of its rows comes first."""

from itertools import permutations

import pytest

from allocation.domain.data import deletion, joining
from allocation.domain.data.extraction import extract
from allocation.domain.data.terms import copy_term, create_term
from allocation.domain.lists.bulk_deletion import delete_all, preview_deletion
from tests import sample
from tests.domain.importing import spring
from tests.domain.importing.spring import ROOMS, asked, bring, change_meeting, klass, lost
from tests.domain.importing.test_importing import plan

ORDERS = list(permutations(("HIS1", "POL1", "SOC1")))


def file(order, cancelled=""):
    rows = (f"{code},9,Mon 9-10,X1,{'Cancelled' if code == cancelled else 'Open'}" for code in order)
    return "\n".join(["Class,Students,Schedule,XLST,Status", *rows])


def groups(term):
    return {one.id: sorted(member.id for member in one.members) for one in extract(term).problem.classes}


@pytest.fixture
def term(user):
    term = create_term("Spring", by=user)
    bring(term, rooms=ROOMS, classes=file(ORDERS[0]))
    term.solved = sample.allocate(term, {"HIS1": ["N1"]}, by=user)
    return term


def test_no_order_of_rows_changes_a_booking_or_undoes_a_separation(term, user):
    assert not any(plan(term, classes=file(order)).differences for order in ORDERS)
    joining.separate(klass(term, "SOC1"), by=user)
    for order in ORDERS:
        planned = bring(term, classes=file(order))
        assert (planned.differences, asked(planned)) == ([], {"edits": "keep"})


def test_a_separation_outlives_the_first_class(term, user):
    joining.separate(klass(term, "POL1"), by=user)
    bring(term, classes=file(ORDERS[0], cancelled="HIS1"))
    assert (groups(term), sample.rooms_of(term.solved)["SOC1"]) == ({"POL1": [], "SOC1": []}, ["N1"])


def test_a_group_holds_when_its_first_row_was_deleted_by_hand(term, user):
    deletion.delete(klass(term, "POL1"), by=user)
    assert not bring(term, classes=file(("POL1", "SOC1", "HIS1"))).differences


@pytest.mark.parametrize("gone", [["HIS1"], ["HIS1", "POL1"]])
def test_deleting_the_first_class_leaves_the_booking_to_the_others(term, user, gone):
    change_meeting(term, "HIS1", 1, pinned_room=sample.room(term, "N1"))
    key, left = sample.meeting(term, "HIS1").pk, sorted({*ORDERS[0]} - {*gone})
    if len(gone) == 1:
        deletion.delete(klass(term, "HIS1"), by=user)
    else:
        rows = term.courseclass_set.filter(code__in=gone)
        preview = preview_deletion(term, rows)
        assert [use.users for use in preview.losses] == [left]
        delete_all(term, rows, by=user, seen=preview.fingerprint)
    assert not any(plan(term, classes=file(order)).differences for order in ORDERS)
    for text in (file(ORDERS[0]), file(left), file(left).replace("Mon", "Tue")):
        bring(term, classes=text)
        snapshot = extract(term)
        [booking] = snapshot.problem.classes
        assert (booking.codes, booking.enrolled, snapshot.meeting_keys) == (" + ".join(left), 9 * len(left), (key,))
        assert (booking.meetings[0].pinned_room, sample.rooms_of(term.solved)) == ("N1", {left[0]: ["N1"]})


def test_a_class_joined_by_hand_follows_its_own_rows_once_the_first_is_deleted(user):
    term = create_term("Autumn", by=user)
    bring(term, rooms=ROOMS, classes=spring.CLASSES)
    solved, art, law = sample.allocate(term, spring.PLACED, by=user), spring.ART, spring.LAW
    joining.join(klass(term, art), klass(term, law), by=user)
    deletion.delete(klass(term, art), by=user)
    assert not plan(term, classes=spring.CLASSES).differences
    bring(term, classes=spring.CLASSES.replace("15,MW 8-10", "15,MW 11-12"))
    assert [str(one.time) for one in klass(term, law).meetings.all()] == ["Monday 11:00–12:00", "Wednesday 11:00–12:00"]
    assert sample.rooms_of(solved)[law] == ["N1", "N1"]


def test_the_room_that_a_parted_class_leaves_behind_is_listed(term):
    planned = plan(term, classes=file(ORDERS[0]).replace("POL1,9,Mon", "POL1,9,Tue"))
    assert lost(planned) == {"rooms": ["POL1, Monday 09:00–10:00: N1"]}


def test_a_class_number_used_again_takes_no_pin_from_last_terms_class(user):
    rows = "CRN,Title,Students,Schedule\n{},Optics,9,Mon 9-10\n{},Drawing,8,Tue 9-10"
    term = create_term("Autumn", by=user)
    bring(term, rooms=ROOMS, classes=rows.format(1001, 1002))
    change_meeting(term, "1001", 1, pinned_room=sample.room(term, "N1"))
    for classes, pinned in (
        (rows.format(1002, 1001), ["Optics"]),
        (rows.format(1001, 1002).replace("Optics,9,Mon", "Torts,7,Fri"), []),
    ):
        copy = copy_term(term, f"Spring {len(pinned)}", by=user, with_classes=True)
        bring(copy, classes=classes)
        assert [one.name for one in extract(copy).problem.classes if one.meetings[0].pinned_room] == pinned
