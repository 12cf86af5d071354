import random
from datetime import UTC, date, datetime

import pytest
from django.utils import timezone

from allocation.domain.calendar import settling
from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.displacing import count_displaced_by
from allocation.domain.calendar.firm import keeping_clear
from allocation.domain.data import rules
from allocation.domain.data.extraction import extract
from allocation.domain.data.snapshot import Snapshot
from allocation.domain.errors import Refused, Stale
from allocation.domain.jobs import job_result, lifecycle
from allocation.domain.timetables.publishing import publish
from allocation.domain.timetables.timetable import timetable_of
from allocation.formats.calendar import Holiday
from solvers.fit import Fit, rooms_in
from solvers.policy.rule import Effect, OfficeRule
from tests import sample
from tests.domain.calendar.rows import book, change, places, set_holidays
from tests.web.pages import url

MONDAY, TUESDAY, WEDNESDAY, NEXT_MONDAY = (date(2027, 3, day) for day in (8, 9, 10, 15))


def close(term, code, first, last):
    term.datedclosure_set.create(room=sample.room(term, code), first=first, last=last, reason="Painting")


def summary(displaced):
    return [(one.use.title, one.dates, one.proposed and one.offered[one.proposed].id) for one in displaced]


def waiting(term):
    return settling.to_settle(settling.agenda_to_settle(term))


def draft(term, user, **rooms):
    return sample.allocate(term, sample.ROOMS | rooms, by=user)


def published_with(allocation, user, choices=None):
    return publish(allocation, by=user, seen_version=sample.current(allocation), replacements=choices)


def test_a_closure_moves_a_class_for_its_dates_and_no_others(published, user):
    close(published, "S1", MONDAY, NEXT_MONDAY)
    assert summary(waiting(published)) == [("PHYS", [MONDAY, NEXT_MONDAY], "Hall")]
    settling.accept(published, None, by=user)
    assert [dict(places(published, date(2027, 3, day)))["PHYS"] for day in (8, 15, 22)] == ["Hall", "Hall", "S1"]
    assert published.datedchange_set.get().note == "Painting"
    assert waiting(published) == []


def test_two_classes_are_never_offered_one_room(published):
    close(published, "S1", MONDAY, MONDAY)
    close(published, "N1", MONDAY, MONDAY)
    assert summary(waiting(published)) == [("CALC", [MONDAY], "Hall"), ("PHYS", [MONDAY], None)]


def test_dates_part_when_no_room_is_free_on_all(published):
    close(published, "S1", MONDAY, NEXT_MONDAY)
    book(published, "Hall", MONDAY, 600, 630)
    assert summary(waiting(published)) == [("PHYS", [MONDAY], None), ("PHYS", [NEXT_MONDAY], "Hall")]


def test_an_offer_that_has_gone_is_refused_and_nothing_is_stored(published, user):
    close(published, "S1", MONDAY, MONDAY)
    choices = {one.id: one.proposed for one in waiting(published)}
    book(published, "Hall", MONDAY, 600, 630)
    with pytest.raises(Stale):
        settling.accept(published, choices, by=user)
    assert not published.datedchange_set.exists()


def test_before_the_first_publication_the_draft_is_settled(allocation, user):
    close(allocation.term, "S1", MONDAY, MONDAY)
    settling.accept(allocation.term, None, by=user)
    published_with(allocation, user)
    assert ("PHYS", "Hall") in places(allocation.term, MONDAY)


def test_publishing_waits_for_a_displaced_booking_which_may_take_the_room_that_is_left(published, user):
    booking = book(published, "Hall", MONDAY, 600, 660, people=30)
    book(published, "N1", MONDAY, 600, 660)
    moved = draft(published, user, PHYS=["Hall"])
    assert count_displaced_by(published, timetable_of(moved)) == 1
    with pytest.raises(Refused, match=r"Defence: Hall is taken by PHYS .* S1 could replace it"):
        published_with(moved, user)
    assert published.publication_set.count() == 1
    (one,) = settling.displaced_by(published, timetable_of(moved))
    published_with(moved, user, {one.id: one.proposed})
    assert booking.booked.get().room_code == "S1"
    assert waiting(published) == []


def test_publishing_waits_for_a_displaced_change(published, user):
    change(published, "CALC", MONDAY, MONDAY, "Hall")
    moved = draft(published, user, PHYS=["Hall"])
    assert summary(settling.displaced_by(published, timetable_of(moved))) == [("CALC", [MONDAY], "N1")]
    with pytest.raises(Refused, match="CALC: Hall is taken by PHYS"):
        published_with(moved, user)


def test_the_quick_count_is_that_of_the_full_check(published, user):
    rng, codes, counts = random.Random(1), [room.id for room in sample.PROBLEM.rooms], set()
    change(published, "CALC", NEXT_MONDAY, NEXT_MONDAY, "Hall")
    for code, day, start in (("Hall", MONDAY, 600), ("L2", WEDNESDAY, 500), ("N2", TUESDAY, 900), ("S1", TUESDAY, 900)):
        book(published, code, day, start, start + 60)
    for _ in range(15):
        moved = {code: rng.choices(codes, k=len(sample.ROOMS[code])) for code in rng.sample(sorted(sample.ROOMS), 3)}
        timetable = timetable_of(draft(published, user, **moved))
        whole = {(one.use.kind, one.use.key) for one in settling.displaced_by(published, timetable)}
        assert count_displaced_by(published, timetable) == len(whole)
        counts.add(len(whole))
    assert len(counts) > 1


def test_a_firm_booking_is_not_moved_unasked(published, user):
    book(published, "Hall", MONDAY, 600, 660, firm=True, people=10)
    (one,) = settling.displaced_by(published, timetable_of(draft(published, user, PHYS=["Hall"])))
    assert one.offered
    assert one.proposed is None


def open_to(term, code):
    problem = keeping_clear(term, extract(term)).problem
    meeting = problem.meetings_of[problem.class_index[code]][0]
    return [problem.rooms[room].id for room in rooms_in(Fit(problem).rooms_for(meeting))]


def test_the_solver_keeps_clear_of_firm_bookings_on_days_that_classes_meet(term, user):
    book(term, "S1", MONDAY, 600, 630)
    book(term, "N1", TUESDAY, 600, 630, firm=True)
    book(term, "Hall", NEXT_MONDAY, 670, 700, firm=True)
    assert open_to(term, "PHYS") == ["Hall", "N1", "S1"]
    set_holidays(term, Holiday(TUESDAY, TUESDAY, follows=0))
    assert open_to(term, "PHYS") == ["Hall", "S1"]
    rules.add_rule(term, OfficeRule(Effect.TURNOVER, minutes=15), by=user)
    assert open_to(term, "PHYS") == ["S1"]
    set_holidays(term, Holiday(NEXT_MONDAY, NEXT_MONDAY))
    assert open_to(term, "PHYS") == ["Hall", "N1", "S1"]


def test_a_job_holds_the_firm_bookings_and_notices_a_later_one(term, user):
    book(term, "N1", MONDAY, 600, 630, firm=True)
    job = lifecycle.start_job(term, lifecycle.JobRequest(), by=user)
    assert Snapshot.thaw(job.snapshot).problem.rooms[1].unavailable[0].overlaps(sample.MON_9)
    assert job_result.out_of_date(job) == []
    book(term, "S1", MONDAY, 600, 630, firm=True)
    assert job_result.out_of_date(job) == ["Rooms changed: S1."]


def test_publishing_during_the_term_leaves_the_past_as_it_was(published, user, monkeypatch):
    book(published, "Hall", MONDAY, 600, 660)
    for day, rooms in ((10, {"PHYS": ["Hall"]}), (17, {"PHYS": ["N1"], "CALC": ["S1", "N1"]})):
        monkeypatch.setattr(timezone, "now", lambda day=day: datetime(2027, 3, day, 15, tzinfo=UTC))
        published_with(draft(published, user, **rooms), user)
    assert [dict(places(published, date(2027, 3, day)))["PHYS"] for day in (8, 15, 22)] == ["S1", "Hall", "N1"]
    assert settling.to_settle(Agenda(published)) == []


def test_the_pages_offer_and_accept_replacements(published, user, signed_in):
    close(published, "S1", MONDAY, MONDAY)
    (one,) = waiting(published)
    page = signed_in.get(url("to-settle", published)).text
    assert "S1 is closed on" in page
    assert "30 students" in page
    signed_in.post(url("to-settle", published), {f"replace-{one.id}": one.proposed})
    assert "Nothing to settle" in signed_in.get(url("to-settle", published)).text

    book(published, "S1", WEDNESDAY, 500, 560, people=30)
    moved = draft(published, user, CALC=["N1", "S1"])
    assert "would take its room from 1 booking" in signed_in.get(url("allocation", published, moved)).text
    api = f"/api/v1/terms/{published.pk}/"
    (entry,) = signed_in.get(f"{api}to-settle/?allocation={moved.pk}").json()["results"]
    assert f'name="replace-{entry["id"]}"' in signed_in.get(url("publish", published)).text
    body = {"allocation": moved.pk, "version": sample.current(moved)}
    assert signed_in.post(f"{api}publications/", body, "application/json").status_code == 409
    body["replacements"] = {entry["id"]: entry["proposed"]}
    assert signed_in.post(f"{api}publications/", body, "application/json").status_code == 201
    assert ("Defence", "N1") in places(published, WEDNESDAY)
