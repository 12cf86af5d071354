"""Where what lies over the weekly timetable is at odds with it, or with itself."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date

from django.utils.translation import gettext as _

from allocation.domain.calendar.agenda import Agenda, today_in
from allocation.domain.calendar.uses import Kind, Use, why_in_the_way
from allocation.domain.errors import Refused
from allocation.domain.locking import locked
from allocation.formats.calendar import days_between
from allocation.models import BookedRoom, Booking, Term

_MOST_REASONS = 10


@dataclass(frozen=True)
class Clash:
    """`use` has to give way to `other`. Without one, its room has been deleted."""

    use: Use
    other: Use | None

    @property
    def is_double_booking(self) -> bool:
        return self.other is not None and self.other.kind is not Kind.CLOSURE

    @property
    def stops_publishing(self) -> bool:
        """What a closure displaces has no room either way, and waits to be settled."""
        return self.other is None or self.is_double_booking

    def __str__(self) -> str:
        if self.other is None:
            return _("%(room)s is no longer in the list of rooms.") % {"room": self.use.place}
        return why_in_the_way(self.other, self.use.start, self.use.end)


def first_open_day(agenda: Agenda) -> date:
    """While a term runs, the days gone by are left as they were. One that is over is being corrected as a record."""
    today = today_in(agenda.term)
    return today if agenda.calendar.ends_on and agenda.calendar.is_in_term(today) else agenda.since


def days_to_check(agenda: Agenda) -> list[date]:
    since = first_open_day(agenda)
    return sorted(day for day in _unusual_days(agenda) | _days_made_unavailable(agenda) if day >= since)


def clashes(agenda: Agenda, days: Sequence[date] | None = None) -> list[Clash]:
    """In the order of their dates."""
    return _clashes_during(agenda, days_to_check(agenda) if days is None else days)


def clashes_in_publishing(draft: Agenda) -> list[Clash]:
    """A first version holds on the days gone by too, and must not double-book them."""
    until = first_open_day(draft)
    past = sorted(day for day in _unusual_days(draft) if draft.since <= day < until) if draft.since < until else []
    found = [clash for clash in _clashes_during(draft, past) if clash.is_double_booking]
    return found + [clash for clash in clashes(draft) if clash.stops_publishing]


def _clashes_during(agenda: Agenda, days: Sequence[date]) -> list[Clash]:
    agenda.read_ahead(days)
    return [clash for day in days for clash in _clashes_on(agenda, day)]


def _days_gone_by_that_differ(before: Agenda, after: Agenda) -> list[date]:
    """Only other holidays can bring classes back to those."""
    if before.calendar.holidays == after.calendar.holidays:
        return []
    until, then, now = first_open_day(after), before.calendar.weekday_taught, after.calendar.weekday_taught
    return sorted(day for day in _unusual_days(after) if day < until and then(day) != now(day))


@contextmanager
def refusing_double_bookings(term: Term) -> Iterator[None]:
    """Around a write that can bring classes back to a day or a room, such as removing a holiday."""
    with locked(term):
        earlier = Agenda(term)
        before = {_identity(clash) for clash in clashes(earlier)}
        yield
        agenda = Agenda(term)
        past = _days_gone_by_that_differ(earlier, agenda)
        before |= {_identity(clash) for clash in _clashes_during(earlier, past)}
        found = _clashes_during(agenda, past) + clashes(agenda)
        new = [one for one in found if one.is_double_booking and _identity(one) not in before]
        if new:
            reasons = (f"{one.use.title}: {one}" for one in new[:_MOST_REASONS])
            raise Refused(_("That would double-book a room. Move or cancel these first."), *reasons)


def _identity(clash: Clash) -> object:
    return clash.use.date, frozenset((use.kind, use.key) for use in (clash.use, clash.other) if use)


def _unusual_days(agenda: Agenda) -> set[date]:
    booked = BookedRoom.objects.filter(booking__term=agenda.term, booking__state=Booking.State.APPROVED)
    days = set(booked.order_by().values_list("date", flat=True).distinct())
    spans = {(one.first, one.last) for one in agenda.closures}
    spans |= {(one.first, one.last) for one in agenda.calendar.holidays if one.follows is not None}
    changes = (one for own in agenda.changes.values() for one in own if one.room_key and not one.keeps_the_past)
    spans |= {(one.first, one.last or agenda.calendar.ends_on or one.first) for one in changes}
    first, last = agenda.calendar.starts_on or date.min, agenda.calendar.ends_on or date.max
    return days.union(*(days_between(max(start, first), min(end, last)) for start, end in spans))


def _days_made_unavailable(agenda: Agenda) -> set[date]:
    """When a published meeting's room has become unavailable since."""
    if agenda.publication is None:
        return set()
    closed, meetings = agenda.now.problem.closed_times, agenda.timetable.problem.meetings
    pairs = {
        (meeting.time, time)
        for meeting, room in zip(meetings, agenda.usual_rooms, strict=True)
        if room in agenda.now.room_at
        for time in closed[agenda.now.room_at[room]]
        if time.day == meeting.time.day and time.start < meeting.time.end and meeting.time.start < time.end
    }
    falls_on = agenda.now.record.calendar.falls_on
    return {day for own, time in pairs for day in agenda.calendar.dates_of(own) if falls_on(time, day)}


def _shuts_a_class_out(agenda: Agenda, use: Use) -> bool:
    """What is wrong with the weekly timetable itself, as a draft's class at an unavailable time, is a broken rule."""
    return use.kind is Kind.CLOSURE and bool(use.key or agenda.publication)


def _clashes_on(agenda: Agenda, day: date) -> Iterable[Clash]:
    is_borrowed = agenda.calendar.weekday_taught(day) != day.weekday()
    closed = {room for use in agenda.on(day) if _shuts_a_class_out(agenda, use) for room in _floor(agenda, use)}
    for use in agenda.on(day):
        is_weekly = use.kind is Kind.CLASS and not use.is_moved and not is_borrowed
        if use.room is None or use.kind is Kind.CLOSURE or (is_weekly and use.room not in closed):
            continue
        if use.room not in agenda.rooms.current and not is_weekly:
            yield Clash(use, None)
            continue
        others = agenda.in_the_way(use.room, day, use.start, use.end, use.held_until, [(use.kind, use.key)])
        others = [one for one in others if _shuts_a_class_out(agenda, one)] if is_weekly else others
        if other := next((one for one in others if _rank(one) < _rank(use)), None):
            yield Clash(use, other)


def _floor(agenda: Agenda, use: Use) -> set[int]:
    return set() if use.room is None else agenda.rooms.sharing(use.room)


def _rank(use: Use) -> tuple[int, bool, int]:
    """The lower one stays: a closure, a class in its own room, a moved class, and then the older booking."""
    return [Kind.CLOSURE, Kind.CLASS, Kind.BOOKING].index(use.kind), use.is_moved, use.key
