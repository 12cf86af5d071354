"""Advice on a draft that knows of firm bookings, as the solver does."""

from collections import defaultdict
from dataclasses import replace
from functools import cached_property

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.clashes import first_open_day
from allocation.domain.calendar.firm import firm_rooms, keeping_clear
from allocation.domain.names import some_of
from allocation.domain.timetables.move_options import Option
from allocation.domain.timetables.timetable import Timetable
from allocation.models import BookedRoom, Term
from solvers.diagnosis.unplaced import ROOMS_NAMED, Unplaced, explain_unplaced
from solvers.fit import Fit, rooms_in

_DATES_NAMED = 2


class FirmAdvice:
    """In a term without firm bookings it costs one query, and changes nothing."""

    def __init__(self, term: Term, draft: Timetable) -> None:
        self._term, self._draft, self._rows = term, draft, list(firm_rooms(term))

    def marked(self, options: list[Option]) -> list[Option]:
        """Each with the firm bookings that its moves would displace."""
        return [replace(one, displaces=self._displaced_by(one)) for one in options] if self._rows else options

    def unplaced(self) -> list[Unplaced]:
        draft = self._draft
        if not self._rows or not draft.score.unplaced:
            return explain_unplaced(draft.problem, draft.assignment)
        fit, kept_clear = Fit(draft.problem), keeping_clear(self._term, draft.snapshot).problem
        return [self._kept_out(one.meeting, fit) or one for one in explain_unplaced(kept_clear, draft.assignment)]

    def _kept_out(self, meeting: int, fit: Fit) -> Unplaced | None:
        """If firm bookings hold all the free rooms that fit it, or with none free all that fit."""
        draft, fitting = self._draft, list(rooms_in(fit.rooms_for(meeting)))
        rooms = [room for room in fitting if not draft.board.obstacles({meeting: room})] or fitting
        held = {room: self._in_the_way(meeting, draft.snapshot.room_keys[room]) for room in rooms}
        if not held or not all(held.values()):
            return None
        message = _("%(room)s fits, but is kept clear for a firm booking: %(bookings)s.")
        reasons = (
            message % {"room": draft.problem.rooms[room].id, "bookings": some_of(held[room])}
            for room in rooms[:ROOMS_NAMED]
        )
        remedy = _(
            "To release the room, edit the booking under Calendar, Bookings: give it another room or time, or "
            "make it no longer firm. Then solve again."
        )
        return Unplaced(meeting, " ".join(reasons), remedy)

    def _displaced_by(self, option: Option) -> tuple[str, ...]:
        message, meeting_at = _("Displaces a firm booking: %(booking)s"), self._draft.snapshot.meeting_at
        found = (one for key, room in option.rooms.items() for one in self._in_the_way(meeting_at[key], room))
        return tuple(message % {"booking": booking} for booking in dict.fromkeys(found))

    def _in_the_way(self, meeting: int, room_key: int) -> list[str]:
        """Each booking with its dates, in words."""
        agenda, time = self._agenda, self._draft.problem.meetings[meeting].time
        found = defaultdict(set)
        for row in (row for room in agenda.rooms.sharing(room_key) for row in self._by_room.get(room, ())):
            booking = row.booking
            if (
                booking.start < agenda.held[meeting].end
                and agenda.calendar.meets_on(time, row.date)
                and time.start < agenda.booking_held_until(row.date, booking.start, booking.end)
            ):
                found[booking].add(row.date)
        return [
            f"{booking.title} ({some_of([date_format(day) for day in sorted(days)], _DATES_NAMED)})"
            for booking, days in found.items()
        ]

    @cached_property
    def _agenda(self) -> Agenda:
        return Agenda(self._term, self._draft)

    @cached_property
    def _by_room(self) -> dict[int, list[BookedRoom]]:
        since, found = first_open_day(self._agenda), defaultdict(list)
        for row in self._rows:
            if row.date >= since:
                found[self._agenda.rooms.key_now(row.room_key, row.room_code)].append(row)
        return found
