"""Whether a room suits a published meeting, and at what cost, whatever the date.

A published version holds no rules or distances, and its rooms and enrolments may be out of date. So its meetings are
judged by the term's present data, at the times and in the rooms that were published.
"""

from dataclasses import replace
from datetime import date

from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.rooms import known_rooms
from allocation.domain.data.snapshot import Snapshot
from allocation.domain.lru import derived_cache
from allocation.domain.timetables.allocations import working_allocation
from allocation.domain.timetables.timetable import Timetable, lay_over
from solvers.cost import DEFAULT_WEIGHTS, Weights
from solvers.problem import NO_ROOM, Class, Meeting
from solvers.rules import Rule, Violation


def judged(agenda: Agenda) -> Timetable:
    """It has every meeting of the agenda's timetable under the same key, but not at the same position."""
    if agenda.publication is None:
        return agenda.timetable
    allocation = agenda.publication.allocation or working_allocation(agenda.term)
    return _with_present_data(agenda.timetable, agenda.now, allocation.weights if allocation else DEFAULT_WEIGHTS)


def judged_between(agenda: Agenda, first: date, last: date) -> Timetable:
    """As the version of the last day has it, and with the meetings that only those of the days before have."""
    newest, *earlier = (version for version, _until in agenda.versions(first, last))
    timetable = judged(newest)
    if not earlier:
        return timetable
    snapshot = timetable.snapshot
    for version in (*reversed(earlier), newest):
        found = _with_present_data(version.timetable, snapshot, timetable.weights)
        snapshot = found.snapshot
    return found


def objections_to(timetable: Timetable, meeting: int, room: int) -> list[Violation]:
    """Whether a room is closed depends on the date, and is for the agenda to say."""
    rules = timetable.board.unfit(meeting, room)
    return [Violation(rule, meeting, room) for rule in rules if rule is not Rule.UNAVAILABLE]


@derived_cache(4)
def _with_present_data(published: Timetable, now: Snapshot, weights: Weights) -> Timetable:
    then, known = published.snapshot, known_rooms(now, published.snapshot)
    keys_now = {code: known.key_now(then.room_keys[room], code) for code, room in then.problem.room_index.items()}
    codes_now = {code: known.current[key].id for code, key in keys_now.items() if key in known.current}

    def as_published(meeting: int) -> Meeting:
        present = now.problem.meetings[meeting]
        if (old := then.meeting_at.get(now.meeting_keys[meeting])) is None:
            return present
        return replace(present, time=then.problem.meetings[old].time, elsewhere=then.problem.meetings[old].elsewhere)

    def left_behind(meeting: int) -> Class:
        klass, old = then.problem.owner(meeting), then.problem.meetings[meeting]
        forbidden = frozenset(codes_now[code] for code in old.forbidden_rooms if code in codes_now)
        profiles = tuple(name for name in klass.profiles if name in now.problem.profile_index)
        alone = replace(old, pinned_room=None, exception="", forbidden_rooms=forbidden)
        return replace(klass, profiles=profiles, meetings=(alone,))

    classes = [
        replace(klass, meetings=tuple(map(as_published, meetings)))
        for klass, meetings in zip(now.problem.classes, now.problem.meetings_of, strict=True)
    ]
    # Those that the draft has deleted or emptied come last, so that their keys lead there.
    alive = {key for meeting, key in enumerate(now.meeting_keys) if now.problem.owner(meeting).enrolled}
    gone = [one for one, key in enumerate(then.meeting_keys) if key not in alive and then.problem.owner(one).enrolled]
    snapshot = now
    if gone or tuple(classes) != now.problem.classes:
        snapshot = replace(
            now,
            record=replace(now.record, problem=replace(now.problem, classes=(*classes, *map(left_behind, gone)))),
            class_keys=(*now.class_keys, *(then.class_keys[then.problem.class_of[one]] for one in gone)),
            meeting_keys=(*now.meeting_keys, *(then.meeting_keys[one] for one in gone)),
        )
    placed = zip(then.meeting_keys, published.assignment, strict=True)
    rooms = {key: keys_now[then.problem.rooms[room].id] for key, room in placed if room != NO_ROOM}
    return lay_over(snapshot, rooms, weights)
