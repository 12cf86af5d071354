"""Firm bookings, as times at which the solver may not use their rooms."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from django.db.models import QuerySet

from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.clashes import first_open_day
from allocation.domain.data.snapshot import Snapshot
from allocation.domain.timetables.timetable import Timetable
from allocation.models import BookedRoom, Booking, Term
from solvers.problem import NO_ROOM
from solvers.times import WeeklyTime


def firm_titles(term: Term) -> list[str]:
    return list(dict.fromkeys(_firm(term).values_list("title", flat=True)))


def _firm(term: Term) -> QuerySet[Booking]:
    return Booking.objects.filter(term=term, state=Booking.State.APPROVED, firm=True)


def firm_rooms(term: Term) -> QuerySet[BookedRoom]:
    return BookedRoom.objects.filter(booking__in=_firm(term)).select_related("booking")


def keeping_clear(term: Term, snapshot: Snapshot) -> Snapshot:
    if not (rows := list(firm_rooms(term))):
        return snapshot
    problem = snapshot.problem
    agenda = Agenda(term, Timetable(snapshot, (NO_ROOM,) * len(problem.meetings)))
    calendar, since = agenda.calendar, first_open_day(agenda)
    times = {(problem.meetings[meeting].time, agenda.held[meeting].end) for meeting in problem.to_place}
    weeks: dict[int, dict[tuple[int, int, int], set[int]]] = defaultdict(lambda: defaultdict(set))
    for row in rows:
        start, end, room = row.booking.start, row.booking.end, agenda.rooms.key_now(row.room_key, row.room_code)
        held_until = agenda.booking_held_until(row.date, start, end)
        for time, time_held_until in times if row.date >= since else ():
            if start < time_held_until and time.start < held_until and calendar.meets_on(time, row.date):
                # Widened to touch a meeting that only its turnover brings too close.
                own = weeks[room][time.day, min(start, time.end - 1), max(end, time.start + 1)]
                own.update([calendar.week_of(row.date)] if calendar.starts_on else [])

    def closed(key: int) -> Iterator[WeeklyTime]:
        return (WeeklyTime(*span, frozenset(own) or None) for span, own in sorted(weeks[key].items()))

    rooms = tuple(
        replace(room, unavailable=(*room.unavailable, *closed(key)))
        for key, room in zip(snapshot.room_keys, problem.rooms, strict=True)
    )
    return replace(snapshot, record=replace(snapshot.record, problem=replace(problem, rooms=rooms)))
