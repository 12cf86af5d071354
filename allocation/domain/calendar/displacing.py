"""How many bookings and changes a draft would displace. Every page of a draft asks, so little is worked out twice."""

from collections import defaultdict
from collections.abc import Hashable

from django.utils import timezone

from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.altered import Occupants, altered_rooms
from allocation.domain.calendar.clashes import clashes
from allocation.domain.calendar.uses import Kind
from allocation.domain.lru import Recent
from allocation.domain.timetables.timetable import Timetable
from allocation.models import Term

_lately_counted: Recent[int] = Recent(8, derived=True)
_by_state: Recent[dict[tuple[int, Occupants], set[tuple[Kind, int]]]] = Recent(4)


def count_displaced_by(term: Term, draft: Timetable) -> int:
    # The hour, since what is displaced on days gone by does not count.
    state = term.revision, term.agenda_revision, timezone.now().strftime("%F %H")
    if (count := _lately_counted.get((draft, state))) is None:
        count = _lately_counted.put((draft, state), _count(term, draft, state))
    return count


def _count(term: Term, draft: Timetable, state: Hashable) -> int:
    if not term.booking_set.exists() and not term.datedchange_set.exists():
        return 0
    rooms, known = altered_rooms(Agenda(term), Agenda(term, draft)), _by_state.get(state)
    known = _by_state.put(state, {}) if known is None else known
    if unknown := {room for room in rooms if (room, rooms[room]) not in known}:
        found = defaultdict(set)
        for clash in clashes(Agenda(term, draft, within=unknown)):
            if clash.stops_publishing:
                found[clash.use.room].add((clash.use.kind, clash.use.key))
        known.update({(room, rooms[room]): found[room] for room in unknown})
    return len(set().union(*(known[entry] for entry in rooms.items())))
