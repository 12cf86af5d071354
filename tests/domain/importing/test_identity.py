"""Rooms, classes and meetings stay themselves through edits in the files and by hand."""

import pytest
from django.urls import reverse

from allocation import models
from allocation.api.uploads import PlanSerializer
from allocation.domain.data import catalog, deletion, joining
from allocation.domain.data.extraction import extract
from allocation.domain.data.terms import copy_term, create_term, save_settings
from allocation.domain.importing import uploads
from allocation.domain.importing.planning import plan_import
from allocation.domain.locking import changing
from allocation.domain.timetables.exports import calendar_feed
from allocation.domain.timetables.publishing import publish, published_timetable
from allocation.formats.reading import Mapping
from solvers.policy.rule import Effect, OfficeRule
from solvers.times import WeeklyTime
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
    lost,
    without,
)
from tests.domain.importing.test_importing import answering, edit, plan, summary
from tests.formats.reading import source

term, allocation, any_memory = spring.term, spring.allocation, spring.any_memory


def test_a_copied_terms_classes_are_asked_about_and_removed(term, user):
    edit(term, term.room_set.filter(code="N1"), code="North 1")
    edit(term, term.courseclass_set.filter(code=BIO), enrolled=99)
    copy = copy_term(term, "Autumn", by=user, with_classes=True)
    autumn = without(without(CLASSES, "ART"), "LAW") + "12,GEO,2,A,Maps,7,Fri 8-10,,Active\n"
    assert asked(plan(copy, classes=autumn)) == {"absent_classes": "keep"}
    planned = bring(copy, answering(absent_classes="remove"), classes=autumn, rooms=ROOMS)
    assert lost(planned)["classes"] == [ART, LAW]
    assert {code: own[0] for code, own in classes_of(copy).items()} == {BIO: 20, "GEO 2-A": 7}
    assert (copy.room_set.count(), len(classes_of(term))) == (3, 3)


@pytest.mark.parametrize(("answer", "left"), [("remove", [BIO, ART]), ("remove_imported", [BIO, ART, "TYPED"])])
def test_typed_classes_can_be_removed_or_spared(term, user, answer, left):
    typed = models.CourseClass(term=term, code="TYPED", enrolled=5)
    catalog.save_class(typed, by=user, profiles=[], instructors=[], meetings=[])
    bring(term, answering(absent_classes=answer), classes=without(CLASSES, "LAW"))
    assert list(classes_of(term)) == left


@pytest.mark.parametrize("with_needs", [True, False])
def test_the_lab_stays_with_thursday(term, allocation, any_memory, with_needs):
    moved = CLASSES.replace("Tue 9-11", "Mon 13-15").replace("Thu 14-16", "Thu 15-17")
    moved = moved if with_needs else moved.replace(",Needs,", ",").replace(",,", ",").replace(",lab,", ",")
    planned = bring(term, classes=moved)
    monday, thursday = extract(term).problem.classes[0].meetings
    assert (monday.time.day, monday.needs, monday.pinned_room) == (0, frozenset(), None)
    assert (thursday.time.day, thursday.needs, thursday.pinned_room) == (3, {"lab"}, "L1")
    assert (sample.rooms_of(allocation), asked(planned), planned.losses) == (PLACED, {}, [])


@pytest.mark.parametrize(("answer", "pins"), [("1", {1: "N1"}), ("2", {3: "N1"}), ("new", {})])
def test_meetings_that_could_be_paired_either_way_are_asked_about(term, answer, pins):
    change_meeting(term, ART, 1, pinned_room=sample.room(term, "N1"))
    moved = CLASSES.replace("MW 8-10", "TTh 8-10")
    assert asked(plan(term, classes=moved)) == {f"meetings:{ART}": "1"}
    bring(term, Mapping(answers={f"meetings:{ART}": answer}), classes=moved)
    meetings = extract(term).problem.classes[1].meetings
    assert {one.time.day: one.pinned_room for one in meetings if one.pinned_room} == pins
    assert "meetings" not in models.ImportMemory.objects.get().mapping


def test_weeks_edited_by_hand_go_with_a_meeting_that_the_file_moves(term, allocation, any_memory):
    change_meeting(term, BIO, 1, weeks=[1, 2, 3])
    bring(term, classes=CLASSES.replace("Tue 9-11", "Tue 14-16"))
    assert classes_of(term)[BIO] == (20, "tue 14:00-16:00 w1-3", "thu 14:00-16:00")
    assert sample.rooms_of(allocation) == PLACED


def test_what_changed_on_both_sides_is_the_users_choice(term):
    change_meeting(term, BIO, 1, start=600, end=720)
    edit(term, term.courseclass_set.filter(code=BIO), enrolled=25)
    changed = CLASSES.replace("Tue 9-11", "Tue 14-16").replace(",20,", ",22,")
    assert lost(plan(term, classes=changed)) == {
        "edits": [
            "BIO 1-A, Students: 25 here, 22 in the files",
            "BIO 1-A, Time: Tuesday 10:00–12:00 here, Tuesday 14:00–16:00 in the files",
        ]
    }
    assert bring(term, answering(conflicts="keep"), classes=changed).differences == []
    assert asked(bring(term, classes=changed)) == {"edits": "keep"}


@pytest.mark.parametrize("joined_by", ["hand", "file"])
def test_a_joined_class_has_the_files_meetings_however_often_it_is_retimed(term, user, any_memory, joined_by):
    def file(art, law):
        group = "G" if joined_by == "file" else ""
        return f"Class,Students,Schedule,Cross-listed\n{ART},10,{art},{group}\n{LAW},15,{law},{group}"

    if joined_by == "hand":
        joining.join(klass(term, ART), klass(term, LAW), by=user)
    for times in ("MW 8-10", "MW 10-12", "Mon 10-12; Fri 14-16"):
        bring(term, classes=file(times, times))
    assert classes_of(term)[ART] == (25, "mon 10:00-12:00", "fri 14:00-16:00")
    bring(term, classes=file("Mon 10-12; Fri 14-16", "Tue 16-18"))
    assert classes_of(term)[LAW] == (15, "tue 16:00-18:00")
    assert classes_of(term)[ART] == (10, "mon 10:00-12:00", "fri 14:00-16:00")


def test_a_bookings_meeting_deleted_and_another_added_by_hand_are_no_move_for_its_second_class(term, user):
    joining.join(klass(term, ART), klass(term, LAW), by=user)
    monday, saturday = sample.meeting(term, ART), WeeklyTime(5, 600, 660)
    drafts = [catalog.MeetingDraft(monday.time, monday.pk), catalog.MeetingDraft(saturday)]
    catalog.save_class(klass(term, ART), by=user, profiles=[], instructors=[], meetings=drafts)
    bring(term, classes=CLASSES.replace("MW 8-10", "Mon 8-10"))
    assert classes_of(term)[ART] == (25, "mon 08:00-10:00", "sat 10:00-11:00")


def test_a_room_renamed_by_hand_is_still_the_files_room(term, any_memory):
    edit(term, term.room_set.filter(code="N1"), code="North 1")
    classes = f"Class,Students,Schedule,Room\n{ART},10,MW 8-10,N1"
    assert sample.rooms_of(bring(term, classes=classes).allocation)[ART] == ["North 1", "North 1"]
    assert summary(bring(term, rooms=ROOMS.replace("30", "35"))) == {"North 1": ("changed", "Seats: 30 → 35")}


def test_a_room_renamed_in_the_file_is_asked_about_and_keeps_all_that_it_had(term, allocation):
    rule = models.Rule(term=term)
    rule.rule = OfficeRule(Effect.AVOID, {"id": (ART,)}, {"id": ("L1",)})
    rule.save()
    bring(term, distances="From,To,Distance\nN1,L1,7")
    keys, renamed = extract(term).room_keys, ROOMS.replace("L1", "Wet lab")
    assert summary(plan(term, Mapping(answers={"room:Wet lab": "new"}), rooms=renamed))["Wet lab"][0] == "added"
    planned = bring(term, rooms=renamed)
    assert asked(planned) == {"room:Wet lab": "as:L1"}
    assert (summary(planned), planned.losses) == ({"Wet lab": ("changed", "Code: L1 → Wet lab")}, [])
    after = extract(term)
    assert (after.room_keys, after.rule_keys, after.problem.distances[0, 2]) == (keys, (rule.pk,), 7)
    assert (after.problem.meetings[1].pinned_room, after.problem.rules[0].rooms) == ("Wet lab", {"id": ("Wet lab",)})
    assert sample.rooms_of(allocation)[BIO] == ["N1", "Wet lab"]
    assert not bring(term, rooms=renamed).decisions


def test_a_file_of_one_new_room_renames_none(term):
    assert summary(bring(term, rooms="Room ID,Building,Seats\nN3,North,30"))["N3"][0] == "added"


def test_classes_that_trade_codes_are_known_by_their_references(term, allocation):
    keys = extract(term).meeting_keys
    bring(term, classes=CLASSES.replace("12,ART", "12,LAW").replace("13,LAW", "13,ART"))
    assert extract(term).meeting_keys == keys
    assert (klass(term, LAW).name, sample.rooms_of(allocation)[LAW]) == ("Drawing", ["N1", "N1"])


def test_a_class_with_a_new_code_and_no_reference_is_asked_about(term, allocation):
    rows = f"Class,Title,Students,Schedule\n{BIO},Cells,20,Tue 9-11; Thu 14-16\n{ART},Drawing,10,MW 8-10\n"
    assert asked(bring(term, classes=rows + "LAW 9,Torts,16,MW 8-10")) == {"class:LAW 9": f"as:{LAW}"}
    assert sample.rooms_of(allocation)["LAW 9"] == ["N2", "N2"]


def test_a_code_taken_by_a_rename_by_hand_does_not_swallow_a_new_class(term):
    edit(term, term.courseclass_set.filter(code=ART), code="GEO 2-A")
    grown = CLASSES + "14,GEO,2,A,Maps,7,Fri 8-10,,Active\n"
    bring(term, classes=grown)
    assert (classes_of(term)["GEO 2-A"], classes_of(term)["GEO 2-A (2)"]) == ((10, *MW), (7, "fri 08:00-10:00"))
    assert not bring(term, classes=grown).differences


@pytest.mark.parametrize(("status", "left"), [("Cancelled", None), ("Online", [])])
def test_a_class_that_no_longer_needs_its_room_frees_it_and_can_come_back(term, allocation, any_memory, status, left):
    planned = bring(term, classes=cancelling("BIO", status))
    assert (sample.rooms_of(allocation).get(BIO), asked(planned)) == (left, {})
    assert lost(planned)["pins"] == ["BIO 1-A, Thursday 14:00–16:00: L1"]
    assert lost(planned)["rooms"] == ["BIO 1-A, Tuesday 09:00–11:00: N1", "BIO 1-A, Thursday 14:00–16:00: L1"]
    bring(term, classes=CLASSES)
    assert classes_of(term)[BIO] == (20, "tue 09:00-11:00", "thu 14:00-16:00")


def test_one_cancelled_meeting_goes_alone(term, allocation):
    bring(term, classes=cancelling("Tue 9-11"))
    assert sample.rooms_of(allocation)[BIO] == ["L1"]


def test_a_booking_keeps_its_rooms_when_its_first_class_is_cancelled(term, allocation, user):
    joining.join(klass(term, ART), klass(term, LAW), by=user)
    change_meeting(term, ART, 1, pinned_room=sample.room(term, "N1"))
    assert lost(bring(term, classes=cancelling("ART"))) == {"classes": [ART]}
    assert (classes_of(term)[LAW], sample.rooms_of(allocation)[LAW]) == ((15, *MW), ["N1", "N1"])
    assert models.Meeting.objects.count() == 4


@pytest.mark.parametrize(
    ("sound", "faulty"),
    [
        ("Thu 14-16", "Thu 14-"),
        ("20,Thu", "2O,Thu"),
        ("11,BIO,1,A,Cells,20,Thu", ",,,,Cells,20,Thu"),
        ("11,BIO,1,A,Cells,20,Thu 14-16", ",BOI,1,A,Cells,20,Thu 14-"),
        ("10,MW", "ten,MW"),
    ],
)
def test_a_skipped_row_leaves_what_it_stands_for_alone(term, allocation, sound, faulty):
    files = CLASSES.replace(sound, faulty).replace(",15,", ",16,")
    planned = bring(term, answering(bad_rows="skip", absent_classes="remove"), classes=files)
    assert summary(planned) == {LAW: ("changed", "Students: 15 → 16")}
    assert (sample.rooms_of(allocation), sample.meeting(term, BIO, 2).pinned_room.code) == (PLACED, "L1")
    assert summary(bring(term, classes=CLASSES)) == {LAW: ("changed", "Students: 16 → 15")}


def test_a_mistyped_term_takes_nothing_away_but_another_terms_rows_hold_nothing_back(user):
    term = create_term("Spring", by=user)
    rows = "Term,Class,Students,Schedule\nS27,A,9,Mon 8-9\nS27,A,9,Tue 8-9\nS27,A,9,Wed 8-9\nF26,A,9,Wed 8-9\n"
    bring(term, answering(term="S27"), rooms=ROOMS, classes=rows)
    for _time in range(2):
        assert not bring(term, classes=rows.replace("S27,A,9,Tue", "S72,A,9,Tue")).differences
    bring(term, classes=without(rows, "S27,A,9,Wed"))
    assert classes_of(term)["A"] == (9, "mon 08:00-09:00", "tue 08:00-09:00")


def test_a_class_deleted_by_hand_stays_away_when_its_enrolment_changes(term, user):
    deletion.delete(klass(term, LAW), by=user)
    changed = CLASSES.replace(",15,", ",16,")
    assert not bring(term, classes=changed).differences
    assert summary(bring(term, answering(edits="overwrite"), classes=changed))[LAW][0] == "added"


def test_an_exception_that_the_class_outgrows_is_listed_as_lost(term):
    change_meeting(term, BIO, 2, exception="Agreed")
    planned = bring(term, classes=CLASSES.replace(",20,", ",45,"))
    assert lost(planned) == {"exceptions": ["BIO 1-A, Thursday 14:00–16:00: Agreed"]}
    assert sample.meeting(term, BIO, 2).exception == ""


def test_the_matching_gives_the_terms_meeting_for_each_in_the_files(term, user):
    joining.join(klass(term, ART), klass(term, LAW), by=user)
    change_meeting(term, ART, 2, day=4)
    edit(term, term.courseclass_set.filter(code=BIO), code="Biology")
    sample.meeting(term, "Biology", 1).delete()
    edit(term, term.room_set.filter(code="N1"), code="North 1")
    matching = plan(term, classes=CLASSES).matching
    assert (matching.classes[BIO], matching.rooms["N1"]) == ("Biology", "North 1")
    assert matching.meetings == {BIO: [None, 0], ART: [1, 2], LAW: [1, 2]}


def test_rows_that_continue_a_cancelled_class_go_with_it(term):
    rows = f"Class,Students,Schedule,Status\n{BIO},20,Tue 9-11,Cancelled\n,,Thu 14-16,\n{ART},10,MW 8-10,Active"
    assert summary(bring(term, classes=rows)) == {BIO: ("removed",)}


def test_a_list_of_enrolments_can_cancel_a_class(term):
    planned = bring(term, numbers=f"Class,Students,Status\n{BIO},20,Cancelled\n{ART},10,Active")
    assert (summary(planned), asked(planned)) == ({BIO: ("removed",)}, {})


def test_a_room_that_the_files_drop_stays_with_a_note(term):
    planned = bring(term, rooms=without(ROOMS, "N2"))
    assert (planned.differences, planned.remarks[0].message.endswith("until deleted: N2.")) == ([], True)


def test_a_cancelled_class_leaves_the_calendars_and_a_renamed_one_keeps_its_events(term, allocation, user):
    def events():
        allocation.refresh_from_db()
        publication = publish(allocation, by=user, seen_version=allocation.version)
        timetable = published_timetable(publication)
        feed = calendar_feed("All", publication, timetable, list(range(len(timetable.problem.meetings))))
        return [line for line in feed.content.splitlines() if line.startswith(b"UID")]

    term.starts_on, term.ends_on = sample.CALENDAR.starts_on, sample.CALENDAR.ends_on
    save_settings(term, by=user)
    before = events()
    bring(term, classes=cancelling("BIO").replace("ART,1,A", "ART,2,B"))
    assert (len(before), events()) == (6, before[2:])


def test_the_api_and_the_page_tell_what_will_be_lost_before_it_is(term, allocation, user, signed_in):
    files = [source("classes.csv", cancelling("Thu 14-16"))]
    preview = PlanSerializer(plan_import(term, files)).data
    assert [loss["summary"] for loss in preview["losses"]] == [
        "1 meeting is removed",
        "1 pin is lost",
        "1 meeting gives up its room in the allocations",
    ]
    upload = uploads.begin(term, files, by=user)
    page = signed_in.get(reverse("import-preview", args=(term.pk, upload.pk))).text
    assert page.index("BIO 1-A, Thursday 14:00–16:00: L1") < page.index("Confirm the import")


def test_a_new_terms_classes_are_not_each_asked_about_for_a_chance_likeness(term):
    def file(subject):
        return "Class,Title,Students,Schedule" + "".join(f"\n{subject}{n},{subject},9,Fri 8-9" for n in range(25))

    bring(term, classes=file("OLD"))
    assert asked(plan(term, classes=file("NEW"))) == {"absent_classes": "keep"}


@pytest.mark.parametrize("code", ["N1", "N2", "L1"])
def test_a_room_both_renamed_and_edited_by_hand_is_still_the_files_room(term, any_memory, code):
    edit(term, term.room_set.filter(code=code), code="Mine", capacity=99)
    moved = bring(term, rooms=ROOMS.replace("North", "Upper").replace("South", "Upper"))
    assert (summary(moved)["Mine"][0], term.room_set.count(), sample.room(term, "Mine").capacity) == ("changed", 3, 99)


def test_a_room_typed_in_place_of_a_deleted_one_is_not_the_files_room(term, user, any_memory):
    deletion.delete(sample.room(term, "N2"), by=user)
    with changing(term):
        models.Room.objects.create(term=term, code="Mine", capacity=5)
    assert not bring(term, rooms=ROOMS.replace("60", "65")).differences
