"""What was stored while a term that starts on a Sunday counted its weeks from Monday keeps its dates."""

import json
import zlib
from datetime import date
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection

from allocation import models
from allocation.domain.data import catalog, rules
from allocation.domain.data.extraction import extract
from allocation.domain.data.snapshot import Snapshot
from allocation.domain.locking import changing
from allocation.domain.restoring import points
from solvers.policy.rule import Effect, OfficeRule
from solvers.times import WeeklyTime
from tests.domain.data.dated import HEADER, bring, new_term, row
from tests.domain.importing.test_importing import plan

SUNDAY, MONDAY = date(2027, 2, 28), date(2027, 3, 1)
# Tuesday and Sunday of weeks 2 and 3, then a closure and a rule on Tuesday of week 3.
AS_THEY_WERE = {
    SUNDAY: ["03-02", "03-09", "03-07", "03-14", "03-09", "03-09"],
    MONDAY: ["03-09", "03-16", "03-14", "03-21", "03-16", "03-16"],
}


def stored(user, first_day):
    term = new_term(user, first_day, date(2027, 6, 25))
    bring(term, row("TUE", "Tue", weeks="2-3"), row("SUN", "Sun", weeks="2-3"))
    time = WeeklyTime(1, 0, 60, frozenset({3}))
    catalog.save_room(term.room_set.get(), by=user, resources=[], reserved_for=[], parts=[], unavailable=[time])
    rules.add_rule(term, OfficeRule(Effect.AVOID, during=(time,)), by=user)
    return term


def days_in(snapshot):
    problem = snapshot.problem
    times = [*(one.time for one in problem.meetings), *problem.rooms[0].unavailable, *problem.rules[0].during]
    return [f"{day:%m-%d}" for time in times for day in snapshot.record.calendar.dates_of(time)]


def finds_no_edit_by_hand(term, first_day):
    first, last = AS_THEY_WERE[first_day][:2]
    planned = plan(term, classes=HEADER + row("TUE", "Tue", f"2027-{first} - 2027-{last}"))
    return not (planned.merged.edits_kept or planned.merged.conflicts)


@pytest.mark.parametrize("first_day", [SUNDAY, MONDAY])
def test_the_migration(user, first_day):
    term = stored(user, first_day)
    frozen = extract(term).freeze()
    version = models.Publication.objects.create(term=term, number=1, snapshot=frozen, assignment=[0, 0])
    job = models.Job.objects.create(term=term, snapshot=frozen, time_limit=1)
    with changing(term):
        import_module("allocation.migrations.0011_dates").keep_dates(apps, SimpleNamespace(connection=connection))
    for holder in (version, job):
        holder.refresh_from_db()
        assert days_in(Snapshot.thaw(holder.snapshot)) == AS_THEY_WERE[first_day]
    assert days_in(extract(term)) == AS_THEY_WERE[first_day]
    assert finds_no_edit_by_hand(term, first_day)


@pytest.mark.parametrize("first_day", [SUNDAY, MONDAY])
def test_a_restore_point_from_before(user, first_day):
    term = stored(user, first_day)
    point = points.keep_point(term, user, points.Reason.BULK_CHANGE, "")
    document = json.loads(zlib.decompress(point.state)) | {"format": "paas-restore-point/1"}
    for table, column in (("meeting", "dates"), ("closure", "dates"), ("term", "time_zone_chosen")):
        del document["tables"][table][column]
    models.RestorePoint.objects.filter(pk=point.pk).update(state=zlib.compress(json.dumps(document).encode()))
    points.restore(point, by=user)
    assert days_in(extract(term)) == AS_THEY_WERE[first_day]
    assert finds_no_edit_by_hand(term, first_day)
