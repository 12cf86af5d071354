"""Where a draft differs from what is published. Only there can it be in the way of a booking or a change."""

from collections import defaultdict

from allocation.domain.calendar.agenda import Agenda
from solvers.times import WeeklyTime

Occupants = frozenset[tuple[int, WeeklyTime]]
"""The meetings on a room's floor on any date, by key, with the times for which they hold it."""


def altered_meetings(published: Agenda, draft: Agenda) -> list[int]:
    """The draft's meetings that are on some room's floor at a time when, as published, they are not."""
    then, now = _before_and_after(published, draft)
    keys = {key for room, own in now.items() for key, _time in own - then.get(room, Occupants())}
    return sorted(draft.timetable.snapshot.meeting_at[key] for key in keys)


def altered_rooms(published: Agenda, draft: Agenda) -> dict[int, Occupants]:
    """The rooms that hold such a meeting, and those that have been deleted, with all that the draft has there."""
    then, now = _before_and_after(published, draft)
    gone = dict.fromkeys(published.rooms.all.keys() - published.rooms.current.keys(), Occupants())
    return gone | {room: own for room, own in now.items() if not own <= then.get(room, Occupants())}


def _before_and_after(published: Agenda, draft: Agenda) -> tuple[dict[int, Occupants], dict[int, Occupants]]:
    """Under another calendar the same weeks are other dates, so nothing counts as published."""
    return _occupants(published) if published.calendar == draft.calendar else {}, _occupants(draft)


def _occupants(agenda: Agenda) -> dict[int, Occupants]:
    found = defaultdict(set)
    for key, usual, time in zip(agenda.timetable.snapshot.meeting_keys, agenda.usual_rooms, agenda.held, strict=True):
        moved = (
            agenda.rooms.key_now(one.room_key, one.room_code) for one in agenda.changes.get(key, ()) if one.room_key
        )
        for room in filter(None, (usual, *moved)):
            for shared in agenda.rooms.sharing(room):
                found[shared].add((key, time))
    return {room: frozenset(own) for room, own in found.items()}
