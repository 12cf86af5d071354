"""Our own timetables and exports, imported again."""

import pytest

from allocation.domain.data import deletion, joining
from allocation.domain.data.extraction import extract
from allocation.domain.timetables.exports import term_file, timetable_csv, timetable_workbook
from allocation.domain.timetables.filters import Filter
from allocation.domain.timetables.timetable import timetable_of
from tests import sample
from tests.domain.importing import spring
from tests.domain.importing.spring import (
    ART,
    BIO,
    CLASSES,
    LAW,
    MW,
    PLACED,
    ROOMS,
    asked,
    bring,
    cancelling,
    change_meeting,
    classes_of,
    klass,
)
from tests.domain.importing.test_importing import answering, edit, plan, summary
from tests.formats.reading import contents

term, allocation, any_memory = spring.term, spring.allocation, spring.any_memory


@pytest.mark.parametrize("write", [timetable_csv, timetable_workbook])
def test_a_timetable_of_one_day_only_becomes_an_allocation(term, allocation, user, write):
    other = sample.allocate(term, {ART: ["N2", "N1"], LAW: ["L1", "L1"]}, by=user)
    monday = write("Monday", timetable_of(other), Filter(day=0)).content
    other.delete()
    before = contents(extract(term).record)
    planned = bring(term, answering(room_column="pins"), monday=monday)
    assert (planned.differences, contents(extract(term).record)) == ([], before)
    assert asked(planned) == {"other_meetings": "latest"}
    assert sample.rooms_of(planned.allocation) == PLACED | {ART: ["N2", "N1"], LAW: ["L1", "N2"]}
    alone = bring(term, answering(other_meetings="none"), monday=monday).allocation
    assert sample.rooms_of(alone) == {BIO: ["", ""], ART: ["N2", ""], LAW: ["L1", ""]}


def test_a_meeting_outside_a_timetable_does_not_keep_a_room_that_it_gives_away(term, allocation):
    planned = bring(term, one=f"class,meeting,day,start,end,room\n{ART},1,mon,08:00,10:00,N2")
    assert sample.rooms_of(planned.allocation) == PLACED | {ART: ["N2", "N1"], LAW: ["", "N2"]}
    assert "1 meeting is left without a room" in planned.remarks[0].message


def test_an_older_timetable_reverts_nothing_and_lists_what_no_longer_matches(term, allocation):
    old = timetable_csv("Old", timetable_of(allocation), Filter()).content
    newer = cancelling("LAW").replace("Tue 9-11", "Tue 11-13").replace(",10,", ",12,")
    bring(term, classes=newer)
    edit(term, term.courseclass_set.filter(code=BIO), name="By hand")
    edit(term, term.courseclass_set.filter(code=ART), code="ART")
    edit(term, term.room_set.filter(code="N1"), code="North 1")
    planned = bring(term, answering(other_meetings="none"), old=old)
    assert planned.differences == []
    assert sample.rooms_of(planned.allocation) == {BIO: ["", "L1"], "ART": ["North 1", "North 1"]}
    assert sorted((issue.row, issue.message) for issue in planned.reading.left_out) == [
        (2, '"BIO 1-A" no longer meets on Tuesday 09:00–11:00.'),
        (6, '"LAW 1-A" is not in the term.'),
        (7, '"LAW 1-A" is not in the term.'),
    ]
    assert "12 students now, and not 10" in planned.remarks[0].message
    assert bring(term, classes=newer, rooms=ROOMS).differences == []


@pytest.mark.parametrize("extension", ["json", "xlsx"])
def test_an_older_export_reverts_nothing_unless_told_to(term, extension):
    edit(term, term.courseclass_set.filter(code=BIO), enrolled=25)
    old = term_file(term, extension).content
    newer = cancelling("LAW").replace("Tue 9-11", "Tue 11-13").replace(",10,", ",12,")
    bring(term, classes=newer)
    planned = bring(term, old=old)
    assert (planned.differences, asked(planned), len(planned.remarks)) == ([], {"export": "keep"}, 3)
    assert bring(term, classes=newer).differences == []
    bring(term, answering(export="overwrite"), old=old)
    assert classes_of(term) == {BIO: (25, "tue 09:00-11:00", "thu 14:00-16:00"), ART: (10, *MW), LAW: (15, *MW)}


def test_an_export_that_was_edited_counts_as_an_edit_by_hand(term):
    edited = term_file(term, "json").content.replace(b'"enrolled": 20', b'"enrolled": 21')
    assert summary(bring(term, edited=edited)) == {BIO: ("changed", "Students: 20 → 21")}
    assert asked(bring(term, classes=CLASSES)) == {"edits": "keep"}
    assert classes_of(term)[BIO][0] == 21


def test_an_export_does_not_bring_back_a_class_that_was_renamed_and_deleted(term, user):
    edit(term, term.courseclass_set.filter(code=LAW), code="Torts")
    old = term_file(term, "json").content
    deletion.delete(klass(term, "Torts"), by=user)
    assert not bring(term, old=old).differences


@pytest.mark.parametrize("write", [timetable_csv, timetable_workbook])
def test_a_timetables_rooms_follow_the_class_numbers_when_codes_are_traded(term, allocation, write):
    old = write("Old", timetable_of(allocation), Filter()).content
    bring(term, classes=CLASSES.replace("12,ART", "12,LAW").replace("13,LAW", "13,ART"))
    assert sample.rooms_of(bring(term, old=old).allocation) == PLACED | {LAW: PLACED[ART], ART: PLACED[LAW]}


@pytest.mark.parametrize("extension", ["json", "xlsx"])
def test_an_export_undoes_neither_traded_codes_nor_a_later_join(term, user, extension):
    old = term_file(term, extension).content
    bring(term, classes=CLASSES.replace("12,ART", "12,LAW").replace("13,LAW", "13,ART"))
    assert not plan(term, old=old).differences
    joining.join(klass(term, ART), klass(term, LAW), by=user)
    assert not plan(term, old=old).differences


def test_imported_allocations_get_different_names(term):
    files = (f"class,meeting,day,start,end,room\n{ART},1,mon,08:00,10:00,{room}" for room in ("N1", "N2"))
    assert [bring(term, one=file).allocation.name for file in files] == [
        "Timetable (one.csv)",
        "Timetable (one.csv) (2)",
    ]


@pytest.mark.parametrize("extension", ["json", "xlsx"])
def test_an_export_knows_that_it_is_older_than_an_edit_by_hand(term, extension):
    old = term_file(term, extension).content
    change_meeting(term, BIO, 2, pinned_room=None)
    planned = bring(term, old=old)
    assert (planned.differences, asked(planned)) == ([], {"export": "keep"})


def test_one_export_can_be_edited_and_imported_again_and_again(term):
    export = term_file(term, "json").content
    for students in (21, 22):
        bring(term, edited=export.replace(b'"enrolled": 20', b'"enrolled": %d' % students))
        assert classes_of(term)[BIO][0] == students
