"""What an import does to the pins that copies have of their own, which the merged record knows nothing of."""

from collections import defaultdict
from dataclasses import dataclass

from allocation.domain.data.snapshot import Snapshot
from allocation.domain.timetables import pins
from allocation.domain.timetables.pins import Pin
from allocation.formats.merging import Merged
from allocation.models import Allocation, Term


@dataclass(frozen=True)
class CopysPins:
    """`own` is by a meeting's position before the import. `joined` is by the position after, of each new booking."""

    copy: Allocation
    own: dict[int, Pin]
    joined: dict[int, Pin]


def pins_in_copies(term: Term, before: Snapshot, merged: Merged) -> list[CopysPins]:
    """A booking takes on a pin as when classes are joined by hand, but no exception given for fewer students."""
    copies = list(term.allocation_set.filter(own_pins__isnull=False).distinct())
    stored, parts, found = pins.own_pins_of(copies), _new_bookings(before, merged) if copies else {}, []
    for copy in copies:
        own = {before.meeting_at[key]: pin for key, pin in pins.differing(before, stored[copy.pk]).items()}
        joined = {}
        for booking, meetings in parts.items():
            if not own.keys().isdisjoint(meetings):
                held = (own.get(one) or pins.pin_in(before, before.meeting_keys[one]) for one in meetings)
                joined[booking] = pins.pin_of_booking(held)[0], ""
        found.append(CopysPins(copy, own, joined))
    return found


def hand_on(found: list[CopysPins], after: Snapshot) -> None:
    """Once the term is stored. The pins were read before, since they go with their meetings' rows."""
    for one in found:
        if one.joined:
            pins.set_own_pins(one.copy, {after.meeting_keys[at]: pin for at, pin in one.joined.items()})


def _new_bookings(before: Snapshot, merged: Merged) -> dict[int, list[int]]:
    """For each meeting that takes in others, the positions that they all had, its own first."""
    old, new = merged.held_before(before.record), merged.record.problem
    shared = {
        (member.id, meeting.time.undated): index
        for index, meeting in enumerate(new.meetings)
        for member in new.owner(index).members
    }
    found: dict[int, list[int]] = defaultdict(list)
    for index in sorted(set(range(len(old.meetings))) - set(merged.origins)):
        if (booking := shared.get((old.owner(index).id, old.meetings[index].time.undated))) is not None:
            found[booking].append(index)
    return {at: others if (own := merged.origins[at]) is None else [own, *others] for at, others in found.items()}
