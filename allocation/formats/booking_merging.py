"""From each class's own meetings to bookings: who stays joined, and who keeps the rows with their pins and rooms."""

from collections.abc import Collection, Container
from dataclasses import replace

from allocation.formats.calendar import Calendar
from allocation.formats.meeting_merging import Laid, lawful
from allocation.formats.patch import Fields, Meetings, bookings
from solvers.problem import Meeting, Problem
from solvers.times import WeeklyTime


def times_of(laid: list[Laid], calendar: Calendar) -> frozenset[WeeklyTime]:
    return frozenset(_in_term(one, calendar) for one in laid)


def _in_term(laid: Laid, calendar: Calendar) -> WeeklyTime:
    return calendar.placed(laid.meeting.time).undated


def remove_classes(singles: dict[str, Fields], gone: Collection[str]) -> None:
    """The others of a booking stay together, under the first of them."""
    for codes in bookings(singles).values() if gone else ():
        left = [code for code in codes if code not in gone]
        if len(left) < len(codes):
            _join(singles, left)
    for code in gone:
        singles.pop(code, None)


def part_retimed(
    singles: dict[str, Fields], laid: dict[str, list[Laid]], following: Container[str], calendar: Calendar
) -> list[str]:
    """Joined classes part when their times no longer agree, but for those `following` their booking wherever it goes.

    Returns the classes that have left theirs.
    """
    parted = []
    for lead, codes in bookings(singles).items():
        if len(codes) > 1:
            groups: dict[frozenset[WeeklyTime], list[str]] = {}
            for code in codes:
                groups.setdefault(times_of(laid[lead if code in following else code], calendar), []).append(code)
            for group in list(groups.values())[1:]:
                _join(singles, group)
                parted += group
    return parted


def _join(singles: dict[str, Fields], codes: list[str]) -> None:
    for code in codes:
        singles[code]["joined_to"] = "" if code == codes[0] else codes[0]


def owners(before: Problem, after: dict[str, list[str]]) -> set[str]:
    """The classes that keep the meetings of their old booking: its own class, or the first that heads one now."""
    heads = ([one.id for one in klass.members or (klass,) if one.id in after] for klass in before.classes)
    return {codes[0] for codes in heads if codes}


def on_its_own(laid: Laid, stated: Meetings | None, rooms: Container[str]) -> Laid:
    """For a class that has left a booking, whose pins and rooms stay behind."""
    own = Meeting(laid.meeting.time, laid.meeting.needs, elsewhere=laid.meeting.elsewhere)
    if stated and laid.stated:
        own = lawful(replace(own, **{name: getattr(laid.stated, name) for name in stated.stated}), rooms)
    return replace(laid, meeting=own, origin=None)


def shared(lead: list[Laid], others: list[list[Laid]], before: Problem, calendar: Calendar) -> list[Laid]:
    """A booking has the needs, pins and forbidden rooms of all its classes."""
    by_time = [{_in_term(one, calendar): one for one in own} for own in others]
    found = []
    for laid in lead:
        time = _in_term(laid, calendar)
        twins = [own[time] for own in by_time if time in own]
        held = None if laid.origin is None else before.meetings[laid.origin]
        meeting = laid.meeting
        # What a class has only because it was in this booking already is no news.
        news = [twin for twin in twins if twin.origin != laid.origin or twin.meeting != held]
        for twin in news:
            same_row = held if twin.origin == laid.origin else None
            meeting = _with(meeting, twin.meeting, same_row)
        if held and meeting.needs != held.needs:
            meeting = replace(
                meeting, needs=meeting.needs.union(*(one.stated.needs for one in (laid, *twins) if one.stated))
            )
        room = next((one.room for one in (laid, *twins) if one.room), None)
        found.append(replace(laid, meeting=meeting, room=room))
    return found


def _with(meeting: Meeting, twin: Meeting, held: Meeting | None) -> Meeting:
    """`held` is the meeting that both were, if they were one."""
    for name in ("needs", "forbidden_rooms"):
        ours, theirs = getattr(meeting, name), getattr(twin, name)
        if held is None or theirs != getattr(held, name):
            meeting = replace(meeting, **{name: theirs if held and ours == getattr(held, name) else ours | theirs})
    if held is None:
        takes_pin = twin.pinned_room and not (meeting.pinned_room or meeting.elsewhere)
    else:
        takes_pin = twin.pinned_room != held.pinned_room == meeting.pinned_room
    if takes_pin:
        place = "" if twin.pinned_room else meeting.elsewhere
        meeting = replace(meeting, pinned_room=twin.pinned_room, exception=twin.exception, elsewhere=place)
    return meeting
