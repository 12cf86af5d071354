"""Pins belong to the term, but a copy keeps its own changes of them, so that trying something harms nothing else."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from allocation.domain.data.extraction import remember_with_pins
from allocation.domain.data.snapshot import Snapshot
from allocation.domain.locking import changing
from allocation.domain.lru import Recent
from allocation.models import Allocation, Meeting, OwnPin

Pin = tuple[int | None, str]
"""A room key, or None for no pin, and an exception's note."""
Pins = Mapping[int, Pin]
"""By meeting key."""

_laid_over: Recent[Snapshot] = Recent(8, derived=True)


def pin_in(snapshot: Snapshot, meeting_key: int) -> Pin:
    problem = snapshot.problem
    meeting = problem.meetings[snapshot.meeting_at[meeting_key]]
    room = snapshot.room_keys[problem.room_index[meeting.pinned_room]] if meeting.pinned_room else None
    return room, meeting.exception


def own_pins_of(allocations: Iterable[Allocation]) -> dict[int, dict[int, Pin]]:
    """By allocation key."""
    found: dict[int, dict[int, Pin]] = defaultdict(dict)
    rows = OwnPin.objects.filter(allocation__in=[one.pk for one in allocations if one.has_own_pins])
    for allocation, meeting, room, exception in rows.values_list("allocation", "meeting", "room", "exception"):
        found[allocation][meeting] = room, exception
    return found


def differing(snapshot: Snapshot, pins: Pins) -> dict[int, Pin]:
    """Those that can hold and are not the snapshot's already. The others lie dormant."""
    return {key: pin for key, pin in pins.items() if _can_hold(snapshot, key, pin[0]) and pin != pin_in(snapshot, key)}


def _can_hold(snapshot: Snapshot, meeting_key: int, room_key: int | None) -> bool:
    if meeting_key not in snapshot.meeting_at:
        return False
    if room_key is None:
        return True
    meeting, room = snapshot.problem.meetings[snapshot.meeting_at[meeting_key]], snapshot.room_at.get(room_key)
    return room is not None and not meeting.elsewhere and snapshot.problem.rooms[room].id not in meeting.forbidden_rooms


def with_own_pins(snapshot: Snapshot, pins: Pins) -> Snapshot:
    if not (pins := differing(snapshot, pins)):
        return snapshot
    key = snapshot, frozenset(pins.items())
    return _laid_over.get(key) or _laid_over.put(key, snapshot.with_pins(pins))


def pin_of_booking(pins: Iterable[Pin]) -> Pin:
    """What meetings that become one are pinned to: the first room among their pins."""
    return next((pin for pin in pins if pin[0]), (None, ""))


def set_own_pins(allocation: Allocation, pins: Pins) -> None:
    """A pin that comes to agree with the term's follows the term's again."""
    rows = Meeting.objects.filter(pk__in=pins).values_list("id", "pinned_room", "exception")
    of_term = {key: (room, exception) for key, room, exception in rows}
    allocation.own_pins.filter(meeting__in=pins).delete()
    OwnPin.objects.bulk_create(
        OwnPin(allocation=allocation, meeting_id=key, room_id=pin[0], exception=pin[1])
        for key, pin in pins.items()
        if of_term.get(key, pin) != pin
    )


def set_term_pins(allocation: Allocation, before: Snapshot, pins: Pins) -> None:
    """From this allocation, where `before` is the term as it stands. Copies keep the pins that they had."""
    term = allocation.term
    with changing(term):
        for meeting, (room, exception) in pins.items():
            Meeting.objects.filter(pk=meeting).update(pinned_room=room, exception=exception)
        copies = list(term.allocation_set.filter(has_own_pins=True))
        own = own_pins_of(copies)
        for copy in copies:
            set_own_pins(copy, {key: own[copy.pk].get(key, pin_in(before, key)) for key in pins})
        remember_with_pins(term, before, pins)
