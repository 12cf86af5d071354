from dataclasses import replace
from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from allocation import models
from allocation.domain.data import joining
from allocation.domain.data.extraction import extract
from allocation.domain.data.terms import create_term
from allocation.domain.errors import Refused, Stale
from allocation.domain.importing import applying, uploads
from allocation.domain.importing.applying import apply_import, confirm_upload
from allocation.domain.importing.planning import plan_import, plan_upload
from allocation.domain.locking import changing
from allocation.domain.timetables.allocations import working_allocation
from allocation.domain.timetables.editing import move
from allocation.domain.timetables.exports import term_file
from allocation.formats.instance import write_instance
from allocation.formats.reading import Mapping, Source
from allocation.formats.timetable import write_timetable
from solvers.problem import NO_ROOM
from solvers.times import clock
from tests import sample
from tests.formats.reading import contents, outline, source
from tests.formats.terms import FULL
from tests.needs import shared_file

ROOMS = "Room ID,Building,Seats\nN1,North,30\nN2,North,60\nS1,South,40"
CLASSES = """Class,Name,Students,Programme,Schedule,Pinned room
C1,One,20,Law,MW 8-10,
C2,Two,30,Art,Mon 9-11,N2
C3,Three,10,Art,Tue 9-11,
"""


def plan(term, mapping=None, **files):
    return plan_import(term, [source(f"{name}.csv", text) for name, text in files.items()], mapping)


def bring(term, mapping=None, **files):
    """Imports, and checks that the term becomes exactly what the preview said."""
    planned = plan(term, mapping, **files)
    apply_import(planned, by=None)
    assert in_any_order(extract(term).record) == in_any_order(planned.merged.record)
    return planned


def in_any_order(record):
    rooms, classes, *others, _current = contents(record)
    return rooms, set(classes), others


def answering(**answers):
    return Mapping(answers=answers)


def summary(planned):
    return {difference.name: (difference.action, *difference.details) for difference in planned.differences}


def edit(term, rows, **values):
    with changing(term):
        assert rows.update(**values)


@pytest.fixture
def empty(user):
    return create_term("Spring", by=user)


@pytest.fixture
def imported(empty):
    bring(empty, rooms=ROOMS, classes=CLASSES, distances="From,To,Distance\nNorth,South,5")
    return empty


def test_a_preview_saves_nothing(empty):
    planned = plan(empty, rooms=ROOMS, classes=CLASSES)
    assert summary(planned)["C3"] == ("added", "Students: 10", "Name: Three", "Profiles: Art", "Tuesday 09:00–11:00")
    assert not models.Room.objects.exists()


def test_a_bad_file_changes_nothing(empty):
    with pytest.raises(Refused, match='row 3, "Students"'):
        apply_import(plan(empty, rooms=ROOMS, classes=CLASSES.replace("30", "lots")), by=None)
    assert not models.Room.objects.exists()


def test_a_failure_part_way_leaves_nothing_behind(empty, monkeypatch):
    monkeypatch.setattr(applying, "note", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        bring(empty, rooms=ROOMS, classes=CLASSES)
    assert not models.Room.objects.exists()


def test_the_same_files_again_change_nothing(imported):
    revision, history = models.Term.objects.get().revision, models.DataChange.objects.count()
    assert not bring(imported, rooms=ROOMS, classes=CLASSES).changes_something
    assert (models.Term.objects.get().revision, models.DataChange.objects.count()) == (revision, history)


def test_an_updated_file_changes_only_what_differs_and_keeps_pins_edits_and_allocations(imported, user):
    allocation = sample.allocate(imported, {"C1": ["N1", "S1"], "C2": ["N2"], "C3": ["N1"]}, by=user)
    meetings = models.Meeting.objects
    edit(imported, meetings.filter(course_class__code="C1"), pinned_room=sample.room(imported, "N1"))
    edit(imported, meetings.filter(course_class__code="C3"), day=4)
    edit(imported, models.CourseClass.objects.filter(code="C2"), name="Renamed by hand")
    updated = CLASSES.replace("MW 8-10", "Mon 8-10; Wed 14-16").replace("30,Art", "35,Art") + "C4,Four,5,Law,TBA,"
    planned = bring(imported, classes=updated)
    assert summary(planned) == {
        "C1": ("changed", "Wednesday 08:00–10:00 → Wednesday 14:00–16:00"),
        "C2": ("changed", "Students: 30 → 35"),
        "C4": ("added", "Students: 5", "Name: Four", "Profiles: Law"),
    }
    record = extract(imported).record
    assert [meeting.pinned_room for meeting in record.problem.meetings] == ["N1", "N1", "N2", None]
    assert (outline(record)["C3"], record.problem.classes[1].name) == ((10, "fri 09:00-11:00"), "Renamed by hand")
    assert sample.rooms_of(allocation) == {"C1": ["N1", "S1"], "C2": ["N2"], "C3": ["N1"], "C4": []}
    assert planned.merged.edits_kept == ["C2", "C3"]

    bring(imported, answering(edits="overwrite"), classes=updated)
    record = extract(imported).record
    assert (outline(record)["C3"], record.problem.classes[1].name) == ((10, "tue 09:00-11:00"), "Two")


def test_a_pin_from_the_file_goes_when_the_file_drops_it(imported):
    assert summary(bring(imported, classes=CLASSES.replace(",N2", ",") + "C4,,1,,Fri 8-9,N1"))["C2"] == (
        "changed",
        "Monday 09:00–11:00, Pinned room: N2 → none",
    )


def test_a_timetable_that_leaves_a_pinned_meeting_unplaced_keeps_its_pin(imported):
    problem = extract(imported).problem
    assert plan(imported, timetable=write_timetable(problem, [NO_ROOM] * len(problem.meetings))).differences == []


def test_what_was_deleted_or_added_by_hand_stays_so(imported):
    with changing(imported):
        models.CourseClass.objects.filter(code="C3").delete()
        sample.room(imported, "S1").delete()
        models.Meeting.objects.create(
            course_class=models.CourseClass.objects.get(code="C2"), position=1, day=3, start=60, end=120
        )
    assert not bring(imported, rooms=ROOMS, classes=CLASSES).changes_something


def test_classes_missing_from_an_updated_file_go_only_when_the_user_says_so(imported):
    shorter = CLASSES.partition("C3")[0]
    kept = bring(imported, classes=shorter)
    assert not kept.differences and "C3" in kept.reading.questions[0].text
    assert summary(bring(imported, answering(absent_classes="remove"), classes=shorter)) == {"C3": ("removed",)}
    assert summary(bring(imported, classes=CLASSES))["C3"][0] == "added"


def test_a_file_of_codes_and_enrolments_updates_those_numbers(imported):
    planned = bring(imported, numbers="Turma;Inscritos\nc1;25\nC2;30\nC9;1")
    assert summary(planned) == {"C1": ("changed", "Students: 20 → 25")}
    assert ([issue.row for issue in planned.reading.left_out], planned.reading.questions) == ([4], [])


def test_a_later_file_may_name_classes_by_their_class_numbers_alone(empty):
    bring(empty, rooms=ROOMS, classes="CRN,Subj,Crse,Sec,Act,Schedule\n501,ART,1,A,9,M 8-9\n502,ART,1,B,8,T 8-9")
    planned = bring(empty, numbers="CRN,Enrolled\n502,21\n999,5")
    assert {klass.id: klass.enrolled for klass in extract(empty).problem.classes} == {"ART 1-A": 9, "ART 1-B": 21}
    assert [issue.row for issue in planned.reading.left_out] == [3]


def test_a_file_of_rooms_alone_keeps_the_distances_and_gives_a_new_room_its_buildings(imported):
    planned = bring(imported, rooms="Room ID,Building,Seats\nN1,North,33\nS2,South,10")
    assert summary(planned) == {"N1": ("changed", "Seats: 30 → 33"), "S2": ("added", "Seats: 10", "Building: South")}
    assert extract(imported).problem.distances[0].tolist() == [0, 0, 5, 5]


def test_joining_follows_the_file_and_a_separation_by_hand_is_kept(imported, user):
    joined = "Class,Students,Schedule,Cross-listed\nC1,20,MW 8-10,G1\nC2,30,Mon 9-11,\nC3,10,MW 8-10,G1"
    bring(imported, classes=joined)
    assert outline(extract(imported).record)["C1"][0] == 30
    bring(imported, classes=joined.replace(",G1", ","))
    assert outline(extract(imported).record)["C3"] == (10, "mon 08:00-10:00", "wed 08:00-10:00")
    bring(imported, classes=joined)
    joining.separate(models.CourseClass.objects.get(code="C3"), by=user)
    assert not bring(imported, classes=joined).differences
    assert models.Meeting.objects.count() == 5


def test_classes_joined_by_hand_stay_so_until_the_file_gives_one_another_time(imported, user):
    together = CLASSES.replace("Tue 9-11", "MW 8-10")
    bring(imported, classes=together)
    joining.join(*models.CourseClass.objects.filter(code__in=["C1", "C3"]), by=user)
    assert not bring(imported, classes=together).differences
    bring(imported, classes=CLASSES)
    assert outline(extract(imported).record)["C3"] == (10, "tue 09:00-11:00")


def test_the_offices_rooms_become_one_allocation_clashes_and_all(imported):
    classes = "Class,Students,Schedule,Room\nC1,20,MW 8-10,N2\nC2,30,Mon 9-11,N2\nC3,10,Tue 9-11,Unknown"
    allocation = apply_import(plan(imported, classes=classes), by=None)
    assert (allocation.origin, sample.rooms_of(allocation)) == (
        "imported",
        {"C1": ["N2", "N2"], "C2": ["N2"], "C3": [""]},
    )
    assert apply_import(plan(imported, classes=classes), by=None) is None
    assert apply_import(plan(imported, classes=classes.replace("Unknown", "S1")), by=None) not in (None, allocation)


HANDED_BACK = "Class,Students,Schedule,Room\nC1,20,MW 8-10,N1\nC2,30,Mon 9-11,N2\nC3,10,Tue 9-11,S1\n"
SOLVED = {"C1": ["N1", "N1"], "C2": ["N2"], "C3": ["S1"]}


@pytest.mark.parametrize(
    ("classes", "brings_rooms"),
    [
        (HANDED_BACK, False),
        (HANDED_BACK.replace("C1,20", "C1,50").replace("Tue", "Thu"), False),
        (HANDED_BACK + "C4,5,Fri 9-11,", False),
        (HANDED_BACK + "C4,5,Fri 9-11,N1", True),
        (HANDED_BACK.replace("S1", "N1"), True),
    ],
)
def test_the_offices_next_file_leaves_the_draft_in_its_place(imported, user, classes, brings_rooms):
    draft = sample.allocate(imported, SOLVED, by=user)
    assert bool(apply_import(plan(imported, classes=classes), by=None)) == brings_rooms
    assert working_allocation(imported) == draft


def test_imported_rooms_replace_an_imported_draft_until_it_is_edited(imported, user):
    apply_import(plan(imported, classes=HANDED_BACK), by=None)
    second = apply_import(plan(imported, classes=HANDED_BACK.replace("S1", "N1")), by=None)
    assert working_allocation(imported) == second
    move(
        second,
        {sample.meeting(imported, "C1").pk: sample.room(imported, "S1").pk},
        by=user,
        seen_version=second.version,
    )
    assert apply_import(plan(imported, classes=HANDED_BACK.replace("S1", "N2")), by=None)
    assert working_allocation(imported) == second


def test_a_merge_of_names_holds_for_later_imports(imported):
    classes = CLASSES.replace("Law", "Civil Engineering").replace("10,Art", "10,CE")
    (pair,) = bring(imported, classes=classes).duplicates
    apply_import(plan(imported, Mapping(merge={pair.kind: {pair.name: pair.keep}}), classes=classes), by=None)
    assert not models.Profile.objects.filter(name=pair.name).exists()
    assert not bring(imported, classes=classes).changes_something


@pytest.mark.parametrize("extension", ["json", "xlsx"])
def test_a_terms_export_imports_back_without_loss(empty, user, extension):
    bring(empty, export=write_instance(FULL))
    assert contents(extract(empty).record) == contents(replace(FULL, current=None))
    exported, other = term_file(empty, extension).content, create_term("Other", by=user)
    assert not bring(empty, export=exported).changes_something
    bring(other, export=exported)
    assert contents(extract(other).record) == contents(extract(empty).record)


def test_a_preview_of_an_earlier_state_cannot_be_confirmed(imported, user):
    upload = uploads.begin(imported, [source("n.csv", "Class,Students\nC1,1")], by=user)
    seen = plan_upload(upload)
    edit(imported, models.Room.objects.all(), capacity=1)
    for planned in (seen, plan_upload(upload)):
        with pytest.raises(Stale):
            confirm_upload(upload, planned, seen=seen.fingerprint)
    fresh = plan_upload(upload)
    confirm_upload(upload, fresh, seen=fresh.fingerprint, save_as="Numbers")
    with pytest.raises(Stale):
        confirm_upload(upload, fresh, seen=fresh.fingerprint)
    assert [one.name for one in uploads.saved_mappings(user)] == ["Numbers"]
    assert not uploads.saved_mappings(User.objects.create_user("stranger"))


def test_old_uploads_expire(empty, user):
    uploads.begin(empty, [source("old.csv", ROOMS)], by=user)
    models.Upload.objects.update(created_at=timezone.now() - timedelta(days=2))
    uploads.begin(empty, [source("new.csv", ROOMS)], by=user)
    assert [file.name for file in models.UploadedFile.objects.all()] == ["new.csv"]


def test_queries_do_not_grow_with_rows(user):
    def queries(count):
        term = create_term("Term", by=user)
        rows = "".join(
            f"\nC{number},9,P{number},Mon {clock(480 + 10 * number)}-{clock(540 + 10 * number)},N1"
            for number in range(count)
        )
        with CaptureQueriesContext(connection) as captured:
            for day in ("Mon", "Tue"):
                apply_import(
                    plan(
                        term, rooms=ROOMS, classes="Class,Students,Programme,Schedule,Room" + rows.replace("Mon", day)
                    ),
                    by=user,
                )
        return len(captured)

    assert queries(3) == queries(60)


@pytest.mark.parametrize(
    ("pattern", "answers"), [("ufpb-*", {}), ("icmc-2025.*", {}), ("amherst-*", {"term": "1112F"}), ("iscte-*", {})]
)
def test_real_files_again_change_nothing(empty, pattern, answers):
    sources = [Source(path.name, path.read_bytes()) for path in shared_file("spreadsheets").glob(pattern)]
    apply_import(plan_import(empty, sources, Mapping(answers=answers)), by=None)
    again = plan_import(empty, sources)
    assert again.reading.is_ready and not again.changes_something and not again.merged.edits_kept
    assert (again.decisions, again.remarks) == ([], [])
