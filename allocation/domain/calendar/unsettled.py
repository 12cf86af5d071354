"""How much is to settle. The Overview and every page of the calendar ask, so only days that changed are checked."""

from collections import defaultdict
from collections.abc import Hashable
from datetime import date

from django.db.models import Count, Max, Sum

from allocation.domain.calendar.agenda import Agenda, today_in
from allocation.domain.calendar.clashes import clashes, days_to_check
from allocation.domain.calendar.settling import agenda_to_settle
from allocation.domain.calendar.uses import Kind
from allocation.domain.lru import Recent
from allocation.models import BookedRoom, Booking, Term

_Affected = set[tuple[Kind, int, int | None]]
"""Meetings and bookings by key, each with the room that it cannot have."""

_lately_counted: Recent[int] = Recent(32, derived=True)
_by_day: Recent[dict[tuple[date, Hashable], _Affected]] = Recent(8, derived=True)


def count_to_settle(term: Term) -> int:
    agenda = agenda_to_settle(term)
    key = agenda.timetable, term.revision, term.agenda_revision, today_in(term)
    count = _lately_counted.get(key)
    return _lately_counted.put(key, _count(agenda)) if count is None else count


def _count(agenda: Agenda) -> int:
    if not (days := days_to_check(agenda)):
        return 0
    changes = tuple(
        (one.pk, one.first, one.last, one.room_key, one.as_usual) for own in agenda.changes.values() for one in own
    )
    state, booked = (agenda.timetable, agenda.term.revision, changes), _bookings_by_day(agenda.term)
    known, keys = _by_day.get(state) or {}, [(day, booked.get(day)) for day in days]
    found: dict[date, _Affected] = defaultdict(set)
    for clash in clashes(agenda, [day for day, mark in keys if (day, mark) not in known]):
        found[clash.use.date].add((clash.use.kind, clash.use.key, clash.use.room))
    known = _by_day.put(state, {(day, mark): known.get((day, mark), found[day]) for day, mark in keys})
    return len(set().union(*known.values()))


def _bookings_by_day(term: Term) -> dict[date, Hashable]:
    """A mark that differs as soon as one of the day's bookings does."""
    rows = BookedRoom.objects.filter(booking__term=term, booking__state=Booking.State.APPROVED).order_by()
    marks = rows.values_list("date").annotate(Count("id"), Sum("id"), Max("booking__updated_at"))
    return {row[0]: row[1:] for row in marks}
