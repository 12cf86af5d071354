"""Runs inside a site, and leaves there something of each kind that users store."""

from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from unittest import mock

from django.contrib.auth.models import User

from allocation import models
from allocation.domain import access, accounts
from allocation.domain.calendar import bookings, changes, closures, feed_addresses, holidays
from allocation.domain.calendar.spans import Span
from allocation.domain.calendar.wanted import Wanted
from allocation.domain.data import catalog, deletion, distance_sources, joining, packed_distances, rules, terms
from allocation.domain.importing import applying, planning, uploads
from allocation.domain.jobs import lifecycle as jobs
from allocation.domain.jobs.job_runner import run_job
from allocation.domain.reporting import targets
from allocation.domain.timetables import allocations, editing, exports, publishing
from allocation.formats.calendar import Holiday
from allocation.formats.campus.positions import Position
from allocation.formats.reading import Mapping, Source
from solvers.policy.rule import Effect, OfficeRule
from tests import sample
from tests.releases import contents

# Nothing can be booked in the past, so the term lies ahead of whoever makes a release.
MONDAY = date.today() + timedelta(21 - date.today().weekday())
CALENDAR = replace(sample.CALENDAR, starts_on=MONDAY, ends_on=MONDAY + timedelta(39))


def day(number):
    return MONDAY + timedelta(number)


def add_real_days(term, user, viewer):
    holidays.add_holidays(term, [Holiday(day(7), day(8), "Recesso"), Holiday(day(11), day(11), follows=0)], by=user)
    hall, small, south = (sample.room(term, code).pk for code in ("Hall", "N2", "S1"))
    closures.close_rooms(term, [small], closures.Period(day(14), day(16), 480, 720, "Painting"), by=user)
    evening = Wanted(date=day(2), start=1140, end=1260, title="Reading group", rooms=frozenset({south}))
    bookings.make(term, evening, by=viewer)
    choir = replace(evening, until=day(30), title="Choir", rooms=frozenset({hall}), people=30, firm=True)
    bookings.make(term, choir, by=user)
    calculus, physics = (sample.meeting(term, code).pk for code in ("CALC", "PHYS"))
    changes.move(term, {calculus: hall}, Span(day(14), day(21)), by=user, note="Guest lecture")
    changes.cancel(term, [physics], Span(day(28), day(28)), by=user, note="Field trip")
    feed_addresses.give_address(term, viewer)


def add_settings(term, user):
    term.refresh_from_db()
    term.twelve_hour_clock = True
    terms.save_settings(term, by=user)
    north = term.building_set.get(name="North").pk
    distance_sources.save_distances(term, {}, {north: Position(-22.007, -47.894)}, 7, by=user)
    targets.set_targets(term, targets.Targets(32, 55, patterns=(targets.Pattern((0, 2), 490, 590),)), by=user)


def add_a_copy_with_its_own_pin(term, allocation, user):
    copy = allocations.duplicate(allocation, by=user, name="What if")
    rooms = {sample.meeting(term, "EVEN").pk: sample.room(term, "Hall").pk}
    editing.move(copy, rooms, by=user, seen_version=copy.version, pin=list(rooms))


def term_with_packed_distances(user):
    uneven = sample.PROBLEM.distances.copy()
    uneven[0, 4] = uneven[4, 0] = 8.5
    with mock.patch.object(packed_distances, "MOST_LISTED", 0):
        return sample.store(replace(sample.PROBLEM, distances=uneven), by=user, calendar=CALENDAR)


def fill():
    user = User.objects.create_superuser("office", password=contents.PASSWORD)
    accounts.create_token(user, "Nightly export")
    viewer = accounts.user_from_provider("https://id.example.edu", "4711", username="reader", name="", email="")
    term = term_with_packed_distances(user)
    access.set_role(term, viewer, models.Role.REQUESTER, by=user)
    catalog.save_named(models.WeightSet(term=term, name="Roomy", crowding=250.5), by=user)
    pair = models.RoomDistance(term=term, first=sample.room(term, "Hall"), second=sample.room(term, "S1"), distance=2.5)
    catalog.save_distance(pair, by=user)
    rules.add_rule(term, OfficeRule(Effect.USE, {"profile": ("Year 1",)}, {"building": ("North",)}, 30), by=user)
    late = Source("late.csv", "Class,Name,Students,Time\nGRAD,Física avançada,4,Mon 09:00-11:00\n".encode())
    upload = uploads.begin(term, [late], by=user)
    plan = planning.plan_upload(upload)
    applying.confirm_upload(upload, plan, seen=plan.fingerprint)
    uploads.save_mapping(term, "Registry", Mapping(answers={"room_column": "pins"}))
    uploads.begin(term, [late], by=user)
    joining.join(*(term.courseclass_set.get(code=code) for code in ("PHYS", "GRAD")), by=user)
    allocation = sample.allocate(term, sample.ROOMS, by=user)
    publishing.publish(allocation, by=user, seen_version=1, note="First")
    publishing.set_public(term, True, by=user)
    for code, room, note in (("SAT", "N2", "Two attend online"), ("ODD", "S1", "")):
        rooms = {sample.meeting(term, code).pk: sample.room(term, room).pk}
        editing.move(allocation, rooms, by=user, seen_version=allocation.version, exception=note)
    editing.undo(allocation, by=user, seen_version=allocation.version)
    run_job(jobs.start_job(term, jobs.JobRequest(time_limit=1, based_on=allocation, keep_close=True), by=user).pk)
    add_a_copy_with_its_own_pin(term, allocation, user)
    add_real_days(term, user, viewer)
    add_settings(term, user)
    deletion.delete(term.courseclass_set.get(code="THESIS"), by=user)


def export(folder):
    for extension in ("json", "xlsx"):
        Path(folder, f"term.{extension}").write_bytes(exports.term_file(models.Term.objects.get(), extension).content)
