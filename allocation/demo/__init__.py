"""An invented term to try PAAS on: `term.json`, and `allocation.csv` as `paas solve` made it."""

import csv
from dataclasses import replace
from importlib.resources import files
from zoneinfo import ZoneInfo

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from allocation.demo.diary import add_bookings, under_way
from allocation.domain.data.extraction import extract
from allocation.domain.data.saving import fill_term
from allocation.domain.data.terms import create_term
from allocation.domain.timetables.allocations import create_allocation
from allocation.formats.instance import read_instance
from allocation.models import Allocation, Term
from solvers.problem import NO_ROOM


@transaction.atomic
def load_demo() -> None:
    """Only into a new database, so that a demo that has been deleted stays deleted."""
    if Term.with_deleted.exists() or User.objects.exists():
        return
    record = read_instance((files(__name__) / "term.json").read_bytes())
    calendar = under_way(record.calendar, timezone.localdate(timezone=ZoneInfo(record.calendar.time_zone)))
    term = create_term(record.problem.name, by=None)
    fill_term(term, replace(record, calendar=calendar))
    snapshot = extract(term)
    problem = snapshot.problem
    rows = csv.DictReader((files(__name__) / "allocation.csv").read_text("utf-8-sig").splitlines())
    rooms = {(row["class"], int(row["meeting"])): problem.room_index.get(row["room"], NO_ROOM) for row in rows}
    assignment = [rooms[problem.owner(meeting).id, problem.number(meeting)] for meeting in range(len(problem.meetings))]
    create_allocation(
        term,
        "First draft",
        snapshot.by_key(assignment),
        by=None,
        origin=Allocation.Origin.SOLVED,
        wishes_digest=problem.policy.wishes_digest,
    )
    add_bookings(term, calendar)
