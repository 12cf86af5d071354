"""What an import would take away, for the user to see before confirming it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from django.utils.translation import ngettext

from allocation.domain.data.snapshot import Snapshot
from allocation.domain.importing.differences import edit_in_words
from allocation.domain.importing.pins_in_copies import CopysPins, pins_in_copies
from allocation.domain.timetables.pins import Pin
from allocation.formats.identity.meeting_matching import shown
from allocation.formats.merging import Merged
from allocation.formats.patch import single_classes
from allocation.models import Placement, Term
from solvers.problem import Problem
from solvers.times import WeeklyTime


@dataclass(frozen=True)
class Loss:
    """`kind` is "classes", "meetings", "pins", "exceptions", "rooms" or "edits". `summary` counts the `items`."""

    kind: str
    summary: str
    items: list[str]


def losses(term: Term, before: Snapshot, merged: Merged) -> list[Loss]:
    old, new = merged.held_before(before.record), merged.record.problem
    now = {origin: index for index, origin in enumerate(merged.origins) if origin is not None}
    staying = single_classes(new)
    gone = [index for index in range(len(old.meetings)) if index not in now]
    roomless = [index for index in old.to_place if index not in now or not new.needs_room(now[index])]
    # A class that joins another still meets, and its pin may pass to the booking.
    shared, every = _shared(new), range(len(old.meetings))
    found = {
        "classes": [code for code in single_classes(old) if code not in staying],
        "meetings": [_meeting(old, at) for at in gone if _key(old, at) not in shared],
        "pins": list(_pins(old, new, now, every)),
        "exceptions": list(_exceptions(old, new, now, every)),
        "rooms": _rooms(term, before, old, roomless) + _rooms_left_behind(term, before, old, new, now),
        "edits": list(dict.fromkeys(map(edit_in_words, merged.overruled))),
    }
    for own in pins_in_copies(term, before, merged):
        then, after = _in_copy(own, before, old, new, now)
        # A pin of the term's may pass to a booking, and give way there to one of the copy's.
        handed_on = [at for at in gone if shared.get(_key(old, at)) == old.meetings[at].pinned_room is not None]
        at_stake = sorted({*own.own, *handed_on})
        found["pins"] += [f"{item} ({own.copy})" for item in _pins(then, after, now, at_stake)]
        found["exceptions"] += [f"{item} ({own.copy})" for item in _exceptions(then, after, now, sorted(own.own))]
    return [Loss(kind, _summary(kind, len(items)), items) for kind, items in found.items() if items]


def _meeting(problem: Problem, index: int) -> str:
    return f"{problem.owner(index).codes}, {shown(problem.meetings[index].time)}"


def _key(problem: Problem, index: int) -> tuple[str, WeeklyTime]:
    return problem.owner(index).id, problem.meetings[index].time.undated


def _shared(problem: Problem) -> dict[tuple[str, WeeklyTime], str | None]:
    return {
        (member.id, meeting.time.undated): meeting.pinned_room
        for klass in problem.classes
        for member in klass.members
        for meeting in klass.meetings
    }


def _in_copy(
    own: CopysPins, before: Snapshot, old: Problem, new: Problem, now: dict[int, int]
) -> tuple[Problem, Problem]:
    """The term before and after, as a copy has it."""

    def by_code(pins: dict[int, Pin]) -> dict[int, tuple[str | None, str]]:
        return {at: (old.rooms[before.room_at[room]].id if room else None, note) for at, (room, note) in pins.items()}

    after = by_code({now[at]: pin for at, pin in own.own.items() if at in now} | own.joined)
    holding = {
        at: pin
        for at, pin in after.items()
        if not (new.meetings[at].elsewhere or pin[0] in new.meetings[at].forbidden_rooms)
    }
    return old.with_pins(by_code(own.own)), new.with_pins(holding)


def _pins(old: Problem, new: Problem, now: dict[int, int], meetings: Iterable[int]) -> Iterator[str]:
    shared = _shared(new)
    for index in meetings:
        after = new.meetings[now[index]].pinned_room if index in now else shared.get(_key(old, index))
        if (room := old.meetings[index].pinned_room) not in (None, after):
            yield f"{_meeting(old, index)}: {room}"


def _exceptions(old: Problem, new: Problem, now: dict[int, int], meetings: Iterable[int]) -> Iterator[str]:
    """An exception also lapses when the shortfall that it accepted grows."""
    for index in meetings:
        meeting = old.meetings[index]
        if meeting.exception and not (index in now and _still_covers(old, index, new, now[index])):
            yield f"{_meeting(old, index)}: {meeting.exception}"


def _still_covers(old: Problem, first: int, new: Problem, second: int) -> bool:
    before, after = old.meetings[first], new.meetings[second]
    if (before.exception, before.pinned_room) != (after.exception, after.pinned_room):
        return False
    (seats, lacking), (seats_now, lacking_now) = _shortfall(old, first), _shortfall(new, second)
    return seats_now <= seats and lacking_now <= lacking


def _shortfall(problem: Problem, index: int) -> tuple[int, frozenset[str]]:
    meeting = problem.meetings[index]
    room = problem.rooms[problem.room_index[meeting.pinned_room or ""]]
    return max(problem.owner(index).enrolled - room.capacity, 0), meeting.needs - room.resources


def _rooms(term: Term, before: Snapshot, old: Problem, meetings: list[int]) -> list[str]:
    if not meetings:
        return []
    rooms: dict[int, dict[str, None]] = defaultdict(dict)
    placements = Placement.objects.filter(allocation__term=term, room__isnull=False).order_by("-allocation")
    wanted = {before.meeting_keys[index] for index in meetings}
    if len(wanted) < 900:
        placements = placements.filter(meeting__in=wanted)
    for meeting, room in placements.values_list("meeting", "room__code"):
        rooms[meeting][room] = None
    held = ((index, rooms.get(before.meeting_keys[index])) for index in meetings)
    return [f"{_meeting(old, index)}: {', '.join(own)}" for index, own in held if own]


def _rooms_left_behind(term: Term, before: Snapshot, old: Problem, new: Problem, now: dict[int, int]) -> list[str]:
    """A class that parts from a booking has no room, while the booking keeps its own."""
    found, staying = [], single_classes(new)
    for klass, span in zip(old.classes, old.meetings_of, strict=True):
        if klass.members and (kept := [index for index in span if index in now]):
            together = {one.id for one in new.owner(now[kept[0]]).members or (new.owner(now[kept[0]]),)}
            if parted := [one.id for one in klass.members if one.id in staying and one.id not in together]:
                lines = _rooms(term, before, old, kept)
                found += [", ".join(parted) + line.removeprefix(klass.codes) for line in lines]
    return found


def _summary(kind: str, count: int) -> str:
    texts = {
        "classes": ngettext("%(count)s class is removed", "%(count)s classes are removed", count),
        "meetings": ngettext("%(count)s meeting is removed", "%(count)s meetings are removed", count),
        "pins": ngettext("%(count)s pin is lost", "%(count)s pins are lost", count),
        "exceptions": ngettext("%(count)s exception is lost", "%(count)s exceptions are lost", count),
        "rooms": ngettext(
            "%(count)s meeting gives up its room in the allocations",
            "%(count)s meetings give up their rooms in the allocations",
            count,
        ),
        "edits": ngettext("%(count)s edit made here is replaced", "%(count)s edits made here are replaced", count),
    }
    return texts[kind] % {"count": count}
