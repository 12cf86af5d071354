"""The office's own file, from its import to its download, through what people do in between."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from allocation.domain.data import joining
from allocation.domain.data.extraction import extract
from allocation.domain.data.terms import create_term
from allocation.domain.handing_back import from_given, from_kept
from allocation.domain.importing.applying import apply_import
from allocation.domain.importing.keeping import MOST_KEPT, kept_files
from allocation.domain.importing.planning import plan_import
from allocation.domain.locking import changing
from allocation.domain.timetables import editing, publishing
from allocation.domain.timetables.timetable import Timetable, timetable_of
from allocation.formats.reading import Mapping, Source
from allocation.models import Meeting
from tests.api.conftest import TermClient
from tests.formats.write_back.round_trip import at_random, bookings
from tests.needs import shared_file
from tests.web.pages import text, url

ROOMS = Source("rooms.csv", b"Room,Capacity\nN-1,30\nN-2,30\nN-3,30\n")
CLASSES = "Class;Enrolled;Schedule;Room;Phone\nC1;9;Mon 8-9;{};é\nC2;9;Mon 9-10;{};2\nC3;9;Tue 8-9;{};3\n"


def classes(*rooms):
    return CLASSES.format(*rooms).encode("cp1252")


@pytest.fixture
def office(user):
    """The imported allocation."""
    sources = [ROOMS, Source("classes.csv", classes("N1", "N1", "N2"))]
    return apply_import(plan_import(create_term("Autumn", by=user), sources), by=user)


@pytest.fixture
def address(office):
    return url("write-back", office.term, office)


def meetings(office, code):
    return Meeting.objects.filter(course_class__term=office.term, course_class__code=code)


def move(office, code, room):
    office.refresh_from_db()
    moves = {meetings(office, code).get().pk: office.term.room_set.get(code=room).pk}
    editing.move(office, moves, by=office.created_by, seen_version=office.version)
    office.refresh_from_db()


def download(client, address, **query):
    return client.get(address, {"download": "", **query}).content


def test_renamed_rooms_and_classes_keep_the_files_names(signed_in, office, address):
    move(office, "C1", "N-3")
    with changing(office.term):
        office.term.room_set.filter(code="N-3").update(code="Great hall")
        office.term.courseclass_set.filter(code="C1").update(code="Algebra")
    assert "Rows changed: 1 of the 3" in text(signed_in.get(address))
    assert download(signed_in, address) == classes("N3", "N1", "N2")


def test_meetings_changed_by_hand_are_listed_and_book_no_room_twice(signed_in, office, address):
    with changing(office.term):
        meetings(office, "C1").update(day=3)
        meetings(office, "C2").update(start=8 * 60, end=9 * 60)
        meetings(office, "C3").delete()
    shown = text(signed_in.get(address))
    assert 'Thursday 08:00–09:00, in "N-1". That room is taken' in shown
    assert 'Monday 08:00–09:00. It is given its room, "N-1"' in shown
    assert '"C3" (Tuesday 08:00–09:00) is no longer in the term' in shown
    assert download(signed_in, address) == classes("", "N1", "")


def test_a_version_is_frozen_and_gives_the_rows_changed_since(signed_in, user, office, address):
    publishing.publish(office, by=user, seen_version=office.version)
    move(office, "C2", "N-3")
    assert download(signed_in, url("version-write-back", office.term, 1)) == classes("N1", "N1", "N2")
    assert download(signed_in, address, since=1) == b"Class;Enrolled;Schedule;Room;Phone\nC2;9;Mon 9-10;N3;2\n"


NUMBERED = "CRN,Subj,Crse,Title,Enrolled,Schedule,Room,Status\n"
ROWS = {
    "A": "101,ART,1,Drawing,9,Mon 8-9,N-1,Active\n",
    "B": "102,BIO,1,Cells,9,Mon 8-9,N-2,Active\n",
    "C": "103,CHE,1,Acids,9,Tue 8-9,N-1,Active\n",
    "C again": "103,CHE,1,Acids,9,Thu 8-9,N-1,Active\n",
}


def numbered(name="classes.csv", **changed):
    return Source(name, (NUMBERED + "".join((ROWS | changed).values())).encode())


@pytest.fixture
def listed(user):
    return apply_import(plan_import(create_term("Autumn", by=user), [ROOMS, numbered()]), by=user)


def published(allocation):
    allocation.refresh_from_db()
    return publishing.publish(allocation, by=allocation.created_by, seen_version=allocation.version)


def rows_since(version, allocation):
    allocation.refresh_from_db()
    written = from_kept(kept_files(allocation.term).first(), timetable_of(allocation), version).written
    return written.files[0].data.decode().removeprefix(NUMBERED)


def test_rows_change_room_by_a_join_and_by_a_separation(user, listed):
    art, bio = (listed.term.courseclass_set.get(code=code) for code in ("101", "102"))
    apart = published(listed)
    joining.join(art, bio, by=user)
    assert rows_since(apart, listed) == ROWS["B"].replace("N-2", "N-1")
    together = published(listed)
    assert rows_since(together, listed) == ""
    joining.separate(bio, by=user)
    assert rows_since(together, listed) == ROWS["B"].replace("N-2", "")
    move(listed, "102", "N-2")
    assert (rows_since(together, listed), rows_since(apart, listed)) == (ROWS["B"], "")


@pytest.mark.parametrize("name", ["classes.csv", "classes-since-v1.csv"])
def test_importing_the_changed_rows_takes_nothing_away(user, listed, name):
    version, whole = published(listed), kept_files(listed.term).get()
    moves = {meetings(listed, "103").first().pk: listed.term.room_set.get(code="N-3").pk}
    editing.move(listed, moves, by=user, seen_version=listed.version)
    plan = plan_import(listed.term, [Source(name, (NUMBERED + rows_since(version, listed)).encode())])
    assert (plan.differences, plan.losses) == ([], [])
    for _again in range(2):
        apply_import(plan_import(listed.term, plan.sources), by=user)
    assert [(one == whole, one.is_partial) for one in kept_files(listed.term)] == [(True, False), (False, True)]


def test_a_small_file_is_the_default_once_the_term_has_only_its_classes(user, listed):
    small = Source("small.csv", (NUMBERED + ROWS["A"]).encode())
    apply_import(plan_import(listed.term, [small], Mapping(answers={"absent_classes": "remove"})), by=user)
    assert kept_files(listed.term).first().name == "small.csv"


def test_a_class_that_was_cancelled_and_reinstated_has_lost_its_room(user, listed):
    version = published(listed)
    for source in (numbered(B=ROWS["B"].replace("Active", "Cancelled")), numbered()):
        apply_import(plan_import(listed.term, [source]), by=user)
    assert rows_since(version, listed) == ROWS["B"].replace("N-2", "")
    move(listed, "102", "N-2")
    assert rows_since(version, listed) == ""


@pytest.mark.parametrize("row", ["102,BIO,1,Torts,9,Fri 8-9,,Active\n", "102,LAW,1,,9,Fri 8-9,,Active\n"])
def test_another_class_under_the_same_number_is_not_given_the_room(listed, row):
    source = numbered(B=row)
    written = from_given(listed.term, timetable_of(listed), source, None).written
    assert written.files[0].data == source.data
    assert 'another class than the term\'s "102 Cells"' in written.warnings[0].message


def test_a_file_whose_classes_meet_at_other_times_is_asked_about(signed_in, listed):
    address, later = url("write-back", listed.term, listed), numbered().data.replace(b"8-9", b"10-11")
    page = signed_in.post(address, {"upload": SimpleUploadedFile("classes.csv", later)}, follow=True)
    assert "may be another term's. Classes that match this term: 0 of 3." in text(page)
    assert download(signed_in, address) == numbered().data
    signed_in.post(address, {"file": kept_files(listed.term).last().pk, "answer:other_term": "fill"})
    assert (download(signed_in, address), kept_files(listed.term).count()) == (later, 1)


def test_a_file_that_names_another_term_is_refused_until_that_is_answered(user):
    rows = "Term,Class,Enrolled,Schedule,Room\n{},C1,9,Mon 8-9,N-1\n"
    autumn, spring = (Source("classes.csv", rows.format(name).encode()) for name in ("2026-2", "2027-1"))
    office = apply_import(plan_import(create_term("Autumn", by=user), [ROOMS, autumn]), by=user)
    path, given = f"allocations/{office.pk}/write-back/", {"file": SimpleUploadedFile(spring.name, spring.data)}
    assert "2027-1" in TermClient(user, office.term).send("post", path, given, expect=409, format="multipart").text


def test_a_warning_of_other_weeks_names_them(signed_in, office, address):
    with changing(office.term):
        meetings(office, "C1").update(weeks=[1, 2, 3])
    assert "has other times or weeks here: Monday 08:00–09:00, weeks 1" in text(signed_in.get(address))


def test_a_file_can_be_given_and_is_asked_about(signed_in, office, address):
    office.term.keptfile_set.all().delete()
    assert "Give the file of classes" in text(signed_in.get(address))
    rows = "Term,Class,Enrolled,Schedule,Room\n2027-1,C1,9,Mon 8-9,{}\n2026-2,C1,9,Mon 8-9,\n2027-1,X9,9,Tue 8-9,{}\n"
    upload = SimpleUploadedFile("new.csv", rows.format("", "N-2").encode())
    assert "more than one term" in text(signed_in.post(address, {"upload": upload}, follow=True))
    page = signed_in.post(address, {"file": kept_files(office.term).get().pk, "answer:term": "2027-1"}, follow=True)
    assert "2 classes with rooms have no row here: C2, C3." in text(page)
    assert download(signed_in, address).decode() == rows.format("N-1", "")
    assert office.term.courseclass_set.count() == 3
    signed_in.post(address, {"file": kept_files(office.term).get().pk, "remove": ""})
    assert not kept_files(office.term)


def test_a_file_without_classes_is_refused_and_not_kept(signed_in, office, address):
    upload = SimpleUploadedFile("classes.csv", ROOMS.data)
    page = signed_in.post(address, {"upload": upload}, follow=True, headers={"Referer": address})
    assert "no classes with times" in page.text
    assert download(signed_in, address) == classes("N1", "N1", "N2")


def test_the_latest_of_each_name_is_kept_up_to_a_limit(user, office):
    for number in (*range(MOST_KEPT), 3):
        apply_import(plan_import(office.term, [Source(f"{number}.csv", classes("N1", "N1", "N2"))]), by=user)
    names = [kept.name for kept in kept_files(office.term)]
    assert (names[0], len(set(names)), len(names)) == ("3.csv", MOST_KEPT, MOST_KEPT)


def test_the_api(user, office):
    api, path = TermClient(user, office.term), f"allocations/{office.pk}/write-back/"
    move(office, "C3", "N-3")
    [kept] = api.get("kept-files/")["results"]
    assert api.send("get", path, {"file": kept["id"]}, expect=200).content == classes("N1", "N1", "N3")
    assert api.get(path + "preview/")["written"]["changed"] == 1
    given = {"file": SimpleUploadedFile("other.csv", classes("", "", ""))}
    assert api.send("post", path, given, expect=200, format="multipart").content == classes("N-1", "N-1", "N-3")
    api.send("get", path, {"since": 7}, expect=404)
    api.send("delete", f"kept-files/{kept['id']}/", expect=204)
    assert "No file of classes is kept" in api.client.get(api.root + path).text


@pytest.mark.parametrize(
    ("pattern", "answers"), [("amherst-*", {"term": "1112F"}), ("icmc-2025.*", {}), ("iscte-*", {}), ("ufpb-*", {})]
)
def test_importing_the_result_into_its_term_gives_the_same_allocation(user, pattern, answers):
    sources = [Source(path.name, path.read_bytes()) for path in shared_file("spreadsheets").glob(pattern)]
    term = create_term("Theirs", by=user)
    apply_import(plan_import(term, sources, Mapping(answers=answers)), by=user)
    snapshot = extract(term)
    assignment = at_random(0)(snapshot.problem)
    written = from_kept(kept_files(term).get(), Timetable(snapshot, assignment)).written
    assert written.misread == []
    record = plan_import(term, written.files).merged.record
    assert bookings(record.problem, record.current) == bookings(snapshot.problem, assignment)
