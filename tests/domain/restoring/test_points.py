import json
import zlib
from pathlib import Path

import pytest
from django.contrib.auth.models import User
from django.core.management.color import no_style
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection

from allocation import models
from allocation.domain import access, learning
from allocation.domain.data import catalog, deletion, joining, rules, terms
from allocation.domain.data.extraction import extract
from allocation.domain.errors import Refused, Stale
from allocation.domain.importing.applying import apply_import
from allocation.domain.importing.keeping import kept_files, source_of
from allocation.domain.importing.planning import plan_import
from allocation.domain.jobs import lifecycle as jobs
from allocation.domain.jobs.job_result import outcome_of
from allocation.domain.restoring import points, stored
from allocation.domain.restoring.preview import preview_restore
from allocation.domain.restoring.tables import kept_fields
from allocation.domain.timetables import allocations, editing, publishing
from allocation.domain.timetables.timetable import timetable_of
from allocation.formats.reading import Source
from solvers.policy.rule import Effect, OfficeRule
from tests import sample
from tests.domain.restoring.doing import WRONG_FILE, everything, imported, keep, latest, move


def klass(term, code):
    return term.courseclass_set.get(code=code)


def test_an_import_is_undone_and_the_undoing_too(allocation, term, user):
    move(allocation, user, "CALC", "Hall", pin=True)
    before = everything(term)
    point = imported(term, user)
    after = everything(term)
    undo = points.restore(point, by=user)
    assert after != before == everything(term)
    assert not models.ImportMemory.objects.exists()
    points.restore(undo, by=user)
    assert everything(term) == after


def test_a_hand_move_can_still_be_undone_after_its_class_has_come_back(allocation, term, user):
    move(allocation, user, "SAT", "Hall")
    deletion.delete(klass(term, "SAT"), by=user)
    assert "1 meeting comes back with its room." in preview_restore(latest(term)).differences[0].details
    points.restore(latest(term), by=user)
    editing.undo(allocation, by=user, seen_version=sample.current(allocation))
    assert sample.rooms_of(allocation) == sample.ROOMS


def test_an_exception_comes_back_though_its_shortfall_is_greater_than_now(allocation, term, user):
    move(allocation, user, "PHYS", "N2", exception="They stand")
    point = imported(term, user, "Class,Students,Day,Start,End\nPHYS,21,Mon,09:00,11:00\n")
    points.restore(point, by=user)
    assert (klass(term, "PHYS").enrolled, sample.meeting(term, "PHYS").exception) == (30, "They stand")


def test_two_rooms_swap_their_names_back(term, user):
    before, point = everything(term), keep(term)
    for old, new in (("N1", "spare"), ("N2", "N1"), ("spare", "N2")):
        term.room_set.filter(code=old).update(code=new)
    points.restore(point, by=user)
    assert everything(term) == before


def test_what_the_public_and_the_members_have_is_untouched(allocation, term, user):
    point = keep(term)
    later = allocations.duplicate(allocation, by=user)
    version = publishing.publish(later, by=user, seen_version=later.version)
    publishing.set_public(term, True, by=user, new_address=True)
    access.set_role(term, User.objects.create_user("new"), models.Role.VIEWER, by=user)
    published, address = list(term.publication_set.values()), term.public_key
    undo = points.restore(point, by=user)
    term.refresh_from_db()
    assert (term.is_public, term.public_key, term.membership_set.count()) == (True, address, 2)
    assert list(term.publication_set.values()) == [{**published[0], "allocation_id": None}]
    points.restore(undo, by=user)
    assert list(term.publication_set.values()) == published
    assert publishing.published_timetable(version).snapshot.meeting_keys == extract(term).meeting_keys


def test_links_made_after_a_point_return_with_their_allocation(allocation, term, user):
    point = keep(term)
    publishing.publish(allocation, by=user, seen_version=allocation.version)
    jobs.start_job(term, jobs.JobRequest(based_on=allocation), by=user)
    key = allocation.pk
    deletion.delete(allocation, by=user)
    deletion.delete(klass(term, "SAT"), by=user)
    points.restore(point, by=user)
    assert (term.publication_set.get().allocation_id, term.job_set.get().based_on_id) == (key, key)


def test_an_allocation_that_comes_back_has_a_version_that_nobody_has_seen(allocation, term, user):
    point = keep(term)
    for room in ("Hall", "S1", "Hall"):
        move(allocation, user, "SAT", room)
    seen = sample.current(allocation)
    deletion.delete(allocation, by=user)
    points.restore(point, by=user)
    assert term.allocation_set.get().version > seen


@pytest.mark.django_db(transaction=True)
def test_no_remembered_snapshot_outlives_a_restore(term, user):
    point, revisions = imported(term, user), {term.revision}
    assert "LAW" in extract(term).problem.class_index
    points.restore(point, by=user)
    assert "LAW" not in extract(term).problem.class_index
    assert models.Term.objects.get().revision not in revisions


def test_a_job_that_ran_through_a_restore_places_what_is_left_and_says_what_changed(term, user):
    point = imported(term, user, "Class,Students,Day,Start,End\nLAW,12,Fri,10:00,11:00\n")
    start = sample.allocate(term, {**sample.ROOMS, "LAW": ["N1"]}, by=user)
    job = jobs.start_job(term, jobs.JobRequest(based_on=start, keep_close=True), by=user)
    best = timetable_of(start).assignment
    assert preview_restore(point).active_jobs == [job.name]
    points.restore(point, by=user)
    jobs.end_job(job, models.Job.State.DONE, only_if={}, best=best, cost=1, unplaced=0)
    job = models.Job.objects.get()
    assert (job.based_on, sample.rooms_of(job.allocation)) == (None, sample.ROOMS)
    assert "LAW" in " ".join(outcome_of(job).out_of_date)


@pytest.mark.parametrize("meanwhile", ["move", "rename", "allocate", "edit"])
def test_a_restore_is_refused_if_anything_changed_since_the_preview(allocation, term, user, meanwhile):
    point = imported(term, user)
    seen = preview_restore(point).fingerprint
    {
        "move": lambda: move(allocation, user, "SAT", "Hall"),
        "rename": lambda: allocations.rename(allocation, "Final", by=user),
        "allocate": lambda: allocations.duplicate(allocation, by=user),
        "edit": lambda: catalog.save_named(models.WeightSet(term=term, name="Ours"), by=user),
    }[meanwhile]()
    before = everything(term)
    with pytest.raises(Stale):
        points.restore(point, by=user, seen=seen)
    assert (everything(term), latest(term)) == (before, point)
    points.restore(point, by=user, seen=preview_restore(point).fingerprint)


def test_the_work_of_a_removed_user_comes_back_without_their_name(term, user):
    gone = User.objects.create_user("gone")
    allocation = sample.allocate(term, sample.ROOMS, by=gone)
    move(allocation, gone, "SAT", "Hall")
    deletion.delete(allocation, by=gone)
    gone.delete()
    points.restore(latest(term), by=user)
    allocation = term.allocation_set.get()
    assert (allocation.created_by, allocation.changes.get().by) == (None, None)


def test_each_way_to_lose_work_keeps_a_point_and_a_refusal_keeps_none(allocation, term, user):
    habit = OfficeRule(Effect.USE, {"course": ("C",)}, {"id": ("N1",)}, 30, learnt="course-room:C", evidence=(2, 2))
    rules.add_rule(term, habit, by=user)
    rule = rules.add_rule(term, OfficeRule(Effect.FIRST), by=user)
    twin = models.CourseClass(term=term, code="TWIN", enrolled=1)
    plain = {"by": user, "profiles": (), "instructors": ()}
    catalog.save_class(twin, meetings=[catalog.MeetingDraft(sample.MON_9)], **plain)
    north, south = term.building_set.values_list("pk", flat=True)
    with pytest.raises(Refused):
        deletion.delete(sample.room(term, "L1"), by=user)
    assert not points.points_of(term)
    for change, words in (
        (lambda: rules.set_habits(term, "course", active=False, strength=30, by=user), "changing Course habits"),
        (lambda: rules.delete_rule(rule, by=user), f"deleting rule {rule}"),
        (lambda: joining.join(klass(term, "PHYS"), twin, by=user), "joining or separating PHYS + TWIN"),
        (lambda: joining.separate(twin, by=user), "joining or separating class TWIN"),
        (lambda: catalog.save_class(twin, meetings=[], **plain), f"deleting meeting TWIN, {sample.MON_9}"),
        (lambda: deletion.delete(sample.room(term, "S1"), by=user), "deleting room S1"),
        (
            lambda: catalog.set_building_distances(term, {(north, south): 9}, by=user),
            "changing distance between buildings",
        ),
    ):
        before = everything(term)
        change()
        assert str(latest(term)) == f"Before {words}"
        undo = points.restore(latest(term), by=user)
        assert everything(term) == before
        points.restore(undo, by=user)


def test_learning_is_undone(term, user):
    before, lesson = everything(term), learning.prepare_lesson(term, [])
    learning.apply_lesson(lesson, by=user, seen=lesson.fingerprint)
    assert {one.kind for one in preview_restore(latest(term)).differences} == {"rule"}
    points.restore(latest(term), by=user)
    assert everything(term) == before


def test_no_run_of_small_changes_pushes_out_the_point_before_an_import(term, user, monkeypatch):
    monkeypatch.setattr(points, "KEPT_FOR_EACH_REASON", 2)
    before, point = everything(term), imported(term, user)
    deletion.delete(klass(term, "THESIS"), by=user)
    pushed_out = latest(term)
    for code in ("ODD", "EVEN", "SAT"):
        imported(term, user)
        deletion.delete(klass(term, code), by=user)
    assert sorted(one.reason for one in points.points_of(term)) == [*["deletion"] * 2, *["idle_import"] * 2, "import"]
    with pytest.raises(Stale):
        points.restore(pushed_out, by=user)
    points.restore(point, by=user)
    assert everything(term) == before


def forget_last_keys():
    """As loading a backup does, and on SQLite a migration that rebuilds a table."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence")
        for statement in connection.ops.sequence_reset_sql(no_style(), [models.CourseClass, models.Meeting]):
            cursor.execute(statement)


def test_a_key_that_a_point_holds_is_not_given_out_again_after_a_migration(term, user):
    deletion.delete(klass(term, "THESIS"), by=user)
    forget_last_keys()
    emit_post_migrate_signal(0, False, "default")
    other = sample.store(sample.PROBLEM, by=user)
    points.restore(latest(term), by=user)
    assert term.courseclass_set.count() == other.courseclass_set.count() == len(sample.PROBLEM.classes)


def test_a_key_that_went_to_another_term_all_the_same_is_never_taken_from_it(term, user):
    key = klass(term, "THESIS").pk
    deletion.delete(klass(term, "THESIS"), by=user)
    models.CourseClass.objects.create(pk=key, term=terms.create_term("Other", by=user), code="OURS", enrolled=1)
    before = everything(term)
    with pytest.raises(Refused, match="no longer fits"):
        points.restore(latest(term), by=user)
    assert everything(term) == before


def rewritten(point, change):
    document = json.loads(zlib.decompress(models.RestorePoint.objects.get(pk=point.pk).state))
    change(document)
    models.RestorePoint.objects.filter(pk=point.pk).update(state=zlib.compress(json.dumps(document).encode()))
    return point


def test_a_point_from_before_a_column_or_a_table_was_added_opens(term, user):
    def as_earlier(document):
        del document["tables"]["room"]["keep_empty"], document["tables"]["weightset"]

    point = rewritten(keep(term), as_earlier)
    catalog.save_named(models.WeightSet(term=term, name="Ours"), by=user)
    points.restore(point, by=user)
    assert (sample.room(term, "N2").keep_empty, term.room_set.count(), term.weightset_set.count()) == (False, 7, 0)


def test_a_renamed_column_needs_its_step_and_is_never_passed_over(term, user, monkeypatch):
    def rename(tables, old="seats", new="capacity"):
        tables["room"][new] = tables["room"].pop(old)

    before = everything(term)
    point = rewritten(keep(term), lambda document: rename(document["tables"], "capacity", "seats"))
    with pytest.raises(Refused, match=r"room\.seats"):
        points.restore(point, by=user)
    monkeypatch.setattr(stored, "UPGRADES", [*stored.UPGRADES, rename])
    points.restore(points.restore(point, by=user), by=user)
    assert everything(term) == before


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda document: document.update(format="paas-restore-point/999"), "Upgrade PAAS"),
        (lambda document: document["tables"]["room"]["code"].pop(), "damaged"),
        (lambda document: document.clear(), "damaged"),
    ],
)
def test_a_point_that_cannot_be_read_says_why(term, user, change, words):
    with pytest.raises(Refused, match=words):
        points.restore(rewritten(keep(term), change), by=user)


def test_a_point_as_it_was_first_stored_opens_with_a_value_in_every_column(db):
    """If this fails after a change to a model, give the column a default, or add a step to `stored.UPGRADES`."""
    state = stored.thaw(zlib.compress(Path(__file__).with_name("point-1.json").read_bytes()))
    lacking = {
        str(field)
        for model, rows in state.items()
        for row in rows
        for field, value in zip(kept_fields(model), row, strict=True)
        if value is None and not field.null
    }
    assert (lacking, len(state[models.Room])) == (set(), len(sample.PROBLEM.rooms))


def test_the_preview_says_what_would_change_and_what_would_be_lost(allocation, term, user):
    old = allocations.duplicate(allocation, by=user, name="Old")
    point = imported(term, user, "Class,Students,Day,Start,End\nPHYS,31,Mon,09:00,12:00\nLAW,12,Fri,10:00,11:00\n")
    deletion.delete(old, by=user)
    allocations.duplicate(allocation, by=user, name="New")
    move(allocation, user, "SAT", "Hall", pin=True)
    rule = rules.add_rule(term, OfficeRule(Effect.FIRST), by=user)
    term.room_set.filter(code="N2").update(code="N9", capacity=21)
    preview = preview_restore(point)
    saturday, phys = f"SAT, {sample.meeting(term, 'SAT')}", sample.meeting(term, "PHYS")
    found = {(one.kind, one.action, one.name): one.details for one in preview.differences}
    assert found.pop(("memory", "changed", "What the imports remember"))[0].startswith("The next import")
    assert found == {
        ("allocation", "removed", "New"): ("8 meetings have a room.",),
        ("allocation", "changed", "Draft"): (
            "1 hand move is lost.",
            "1 meeting changes room:",
            f"{saturday}: Hall → N1",
        ),
        ("allocation", "added", "Old"): ("8 meetings have a room.",),
        ("pin", "removed", saturday): ("Pinned room: Hall",),
        ("room", "changed", "N9"): ("N9 → N2", "Seats: 21 → 20"),
        ("class", "removed", "LAW"): ("Students: 12", str(sample.meeting(term, "LAW"))),
        ("class", "changed", "PHYS"): ("Students: 31 → 30", f"{phys} → {sample.MON_9}"),
        ("rule", "removed", str(rule)): (),
        ("file", "removed", "wrong.csv"): ("Rooms can no longer be handed back in it.",),
    }
    assert preview.losses == [
        "1 allocation goes: New.",
        "1 hand move is lost.",
        "1 pin is removed or changed.",
        "Rooms: 1 changes back (N9).",
        "Classes: 1 goes (LAW).",
        "Classes: 1 changes back (PHYS).",
        f"Rules: 1 goes ({rule}).",
        "Kept files: 1 goes (wrong.csv).",
        f"Meetings: 1 goes (“LAW, {sample.meeting(term, 'LAW')}”).",
    ]
    points.restore(point, by=user)
    assert preview_restore(point).differences == []


def test_the_file_of_an_import_that_is_undone_is_no_longer_offered_for_writing_back(term, user):
    text = b"Class,Students,Day,Start,End\nLAW,12,Fri,10:00,11:00\n"
    for name in ("right.csv", "wrong.csv"):
        apply_import(plan_import(term, [Source(name, text + name[0].encode() + b"1,5,Mon,10:00,11:00")]), by=user)
    points.restore(points.points_of(term).first(), by=user)
    assert [kept.name for kept in kept_files(term)] == ["right.csv"]


def test_the_file_that_an_import_replaced_comes_back_even_from_the_oldest_point(term, user, monkeypatch):
    monkeypatch.setattr(points, "KEPT_FOR_EACH_REASON", 1)
    newer = WRONG_FILE.replace("90", "91")
    imported(term, user)
    point = imported(term, user, newer)
    assert "Kept files: 1 changes back (wrong.csv)." in preview_restore(point).losses
    for text in (WRONG_FILE, newer, WRONG_FILE):
        point = points.restore(point, by=user)
        assert source_of(kept_files(term).get()).data.decode() == text


def test_a_files_content_is_stored_once_and_erased_with_the_last_point_that_has_it(term, user, monkeypatch):
    monkeypatch.setattr(points, "KEPT_FOR_EACH_REASON", 1)
    counts = []
    for students in ("90", "91", "92", "91"):
        imported(term, user, WRONG_FILE.replace("90", students))
        counts.append(term.filecontent_set.count())
    assert counts == [1, 2, 2, 2]
