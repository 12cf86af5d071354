"""Making a copy's own pins the term's."""

from dataclasses import dataclass

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from allocation.domain.data.extraction import extract
from allocation.domain.data.snapshot import Snapshot
from allocation.domain.errors import Refused
from allocation.domain.locking import note
from allocation.domain.names import natural
from allocation.domain.restoring.points import Reason, keep_point
from allocation.domain.timetables import editing, pins
from allocation.domain.timetables.history import Seat
from allocation.models import Allocation, DataChange


@dataclass(frozen=True)
class PinDifference:
    """Rooms are by code, and empty for no pin."""

    meeting: int
    label: str
    term_room: str
    term_exception: str
    own_room: str
    own_exception: str


def pin_differences(allocation: Allocation) -> list[PinDifference]:
    if not (own := pins.own_pins_of([allocation])[allocation.pk]):
        return []
    snapshot = extract(allocation.term)
    found = [_difference(snapshot, key, pin) for key, pin in pins.differing(snapshot, own).items()]
    return sorted(found, key=lambda one: natural(one.label))


def _difference(snapshot: Snapshot, key: int, pin: pins.Pin) -> PinDifference:
    problem, meeting = snapshot.problem, snapshot.meeting_at[key]
    of_term, room = problem.meetings[meeting], problem.rooms[snapshot.room_at[pin[0]]].id if pin[0] else ""
    return PinDifference(key, problem.label(meeting), of_term.pinned_room or "", of_term.exception, room, pin[1])


def adopt_pins(allocation: Allocation, *, by: User, seen_version: int) -> list[PinDifference]:
    """They then hold in every allocation but the other copies. Returns what changed."""
    with editing.editing(allocation, seen_version) as timetable:
        if not (changed := pin_differences(allocation)):
            raise Refused(_("This allocation's pins are the same as the term's."))
        snapshot = timetable.snapshot
        new = {one.meeting: pins.pin_in(snapshot, one.meeting) for one in changed}
        editing.refuse_rival_pins(timetable, {key: Seat(pin[0], *pin) for key, pin in new.items() if pin[0]})
        keep_point(allocation.term, by, Reason.BULK_CHANGE, _("The term's pins"))
        pins.set_term_pins(allocation, extract(allocation.term), new)
        for one in changed:
            action = DataChange.Action.PINNED if one.own_room else DataChange.Action.UNPINNED
            subject = f"{one.label}, {one.own_room or one.term_room}"
            note(allocation.term, by, action, f"{subject}: {one.own_exception}" if one.own_exception else subject)
    allocation.refresh_from_db(fields=["version"])
    return changed
