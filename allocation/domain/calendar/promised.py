"""What would be left without a room, if some rooms left the list."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

from allocation.domain.calendar.agenda import Agenda, today_in
from allocation.domain.calendar.days_off import dates_in_words
from allocation.domain.calendar.spans import Span, held_in
from allocation.models import BookedRoom, Booking, Term
from solvers.clock_face import span_shown


def promised_in(term: Term, rooms: Collection[int]) -> list[str]:
    """The coming bookings of the rooms with these keys, and the meetings moved into them, the soonest first."""
    if not rooms:
        return []
    agenda, today = Agenda(term), today_in(term)
    found: dict[tuple[int, str, str, str], list[date]] = defaultdict(list)
    booked = BookedRoom.objects.filter(booking__term=term, booking__state=Booking.State.APPROVED, date__gte=today)
    for key, title, start, end, day, stored, code in booked.values_list(
        "booking", "booking__title", "booking__start", "booking__end", "date", "room_key", "room_code"
    ):
        if (room := agenda.rooms.key_now(stored, code)) in rooms:
            found[key, title, span_shown(start, end), agenda.rooms.name(room, code)].append(day)
    for key in agenda.changes:
        for use in held_in(agenda, key, Span(today, None)):
            if use.is_moved and use.room in rooms:
                found[key, use.title, use.hours, use.place].append(use.date)
    return [
        f"{title} ({room}, {dates_in_words(days[0], days[-1])}, {hours})"
        for (_key, title, hours, room), days in sorted(found.items(), key=lambda pair: (pair[1][0], pair[0][2]))
    ]
