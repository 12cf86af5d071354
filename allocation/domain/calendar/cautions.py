"""What does not stop a booking, but should be known."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from functools import cached_property

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.altered import altered_meetings
from allocation.domain.calendar.uses import Use
from allocation.domain.calendar.wanted import Held, When, list_dates
from allocation.domain.names import natural, some_of
from allocation.domain.timetables.allocations import working_allocation
from allocation.domain.timetables.reports import reservation_notes, reservations
from allocation.domain.timetables.timetable import Timetable, timetable_of
from allocation.formats.calendar import Calendar
from allocation.models import Booking
from solvers.policy.rule import OfficeRule
from solvers.times import WeeklyTime

Reserved = dict[str, list[OfficeRule]]


def reservations_on(agenda: Agenda, dates: Collection[date], start: int, end: int) -> Reserved:
    """By room's code, the office's rules that keep it for others on some of these dates, which share a weekday."""
    calendar = agenda.now.record.calendar
    weeks = frozenset(map(calendar.week_of, dates)) if calendar.starts_on else None
    return reservations(agenda.now.problem, WeeklyTime(min(dates).weekday(), start, end, weeks))


class Office:
    """What only the office may know: its rules, and its draft, which is by default the allocation last worked on."""

    def __init__(self, agenda: Agenda, draft: Timetable | None = None) -> None:
        self.agenda, self._given = agenda, draft
        self._days: dict[date, dict[int | None, list[Use]]] = {}

    @cached_property
    def _draft(self) -> Agenda | None:
        if self._given:
            return Agenda(self.agenda.term, self._given)
        allocation = working_allocation(self.agenda.term)
        return Agenda(self.agenda.term, timetable_of(allocation)) if allocation else None

    @cached_property
    def _altered(self) -> dict[WeeklyTime, list[int]]:
        """By time."""
        if (draft := self._draft) is None:
            return {}
        found, problem = defaultdict(list), draft.timetable.problem
        for meeting in filter(problem.needs_room, altered_meetings(self.agenda, draft)):
            found[problem.meetings[meeting].time].append(meeting)
        return found

    def _altered_on(self, day: date) -> dict[int | None, list[Use]]:
        """By room."""
        if day not in self._days:
            self._days[day] = defaultdict(list)
            for time, meetings in self._altered.items():
                if self._draft and self._draft.calendar.meets_on(time, day):
                    for use in (self._draft.meeting_on(meeting, day) for meeting in meetings):
                        self._days[day][use.room].append(use)
        return self._days[day]

    def only_in_draft(self, key: int, dates: Collection[date], start: int, end: int) -> list[Use]:
        """The classes that the draft has in the way, and the published version has not."""
        return [
            use
            for day in dates
            for room in sorted(self.agenda.rooms.sharing(key))
            for use in self._altered_on(day).get(room, ())
            if use.is_in_the_way(start, end, self.agenda.booking_held_until(day, start, end))
            if (use.kind, use.key) not in {(one.kind, one.key) for one in self.agenda.in_the_way(key, day, start, end)}
        ]

    def about_room(self, key: int, dates: Collection[date], start: int, end: int, reserved: Reserved) -> list[str]:
        """Short notes, to stand beside the room's name."""
        room, notes = self.agenda.rooms.current[key], []
        if uses := self.only_in_draft(key, dates, start, end):
            notes.append(_("The draft has %(classes)s here") % {"classes": _titles(uses)})
        if room.keep_empty:
            notes.append(_("Keep empty"))
        return notes + reservation_notes(reserved.get(room.id, ()))

    def about_booking(self, booking: Booking, held: Held) -> list[str]:
        dates_in: dict[int, list[date]] = defaultdict(list)
        for day, rooms in held.items():
            for key in rooms.keys() & self.agenda.rooms.current.keys():
                dates_in[key].append(day)
        found = []
        for key, dates in sorted(dates_in.items()):
            room = self.agenda.rooms.current[key]
            if uses := self.only_in_draft(key, dates, booking.start, booking.end):
                found.append(
                    _("The draft has %(classes)s in %(room)s on %(dates)s. That must be settled before publishing.")
                    % {
                        "classes": _titles(uses),
                        "room": room.id,
                        "dates": list_dates(sorted({use.date for use in uses})),
                    }
                )
            rules = reservations_on(self.agenda, dates, booking.start, booking.end).get(room.id, ())
            for note in reservation_notes(rules):
                found.append(_("%(room)s is under a rule: %(rule)s.") % {"room": room.id, "rule": note})
        return found


def _titles(uses: Iterable[Use]) -> str:
    return some_of(list(dict.fromkeys(use.title for use in uses)))


def cautions(agenda: Agenda, booking: Booking, held: Held, office: Office | None) -> list[str]:
    """Without `office`, only those that a requester may read."""
    if booking.state not in (Booking.State.REQUESTED, Booking.State.APPROVED):
        return []
    known, found = agenda.rooms.current, []
    for keys in dict.fromkeys(tuple(rooms) for rooms in held.values()):
        rooms = [known[key] for key in keys if key in known]
        if rooms and (seats := sum(room.capacity for room in rooms)) < booking.people:
            facts = {"rooms": some_of([room.id for room in rooms]), "seats": seats, "people": booking.people}
            found.append(_("Too few seats in %(rooms)s: %(seats)s, for %(people)s people.") % facts)
        for room in rooms:
            if names := ", ".join(sorted(room.reserved_for, key=natural)):
                found.append(_("%(room)s is reserved for %(names)s.") % {"room": room.id, "names": names})
    found += about_dates(agenda.calendar, list(held))
    return [*(office.about_booking(booking, held) if office else ()), *dict.fromkeys(found)]


def about_dates(calendar: Calendar, dates: list[date]) -> list[str]:
    found = [
        _("%(date)s is a holiday.") % {"date": _with_holiday(calendar, day)}
        for day in dates
        if calendar.weekday_taught(day) is None
    ]
    if outside := [day for day in dates if not calendar.is_in_term(day)]:
        message = _("Outside this term, and other terms' use of the rooms is not checked: %(dates)s.")
        found.append(message % {"dates": list_dates(outside)})
    return found


def holidays_skipped(calendar: Calendar, when: When, held: Collection[date] = ()) -> list[str]:
    """One sentence, or none."""
    days = "; ".join(_with_holiday(calendar, day) for day in when.days_off(calendar) if day not in held)
    return [_("Holidays are left out: %(dates)s.") % {"dates": days}] if days else []


def _with_holiday(calendar: Calendar, day: date) -> str:
    holiday = calendar.holiday_on(day)
    return f"{date_format(day)} ({holiday.name})" if holiday and holiday.name else date_format(day)
