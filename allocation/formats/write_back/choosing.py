"""Which room each time in the files is to be given."""

from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass, field

from allocation.formats.errors import Issue, quoted, some
from allocation.formats.identity.matching import Matching, stated_meetings
from allocation.formats.patch import hour_of
from allocation.formats.reading import Reading
from allocation.formats.sheets.languages.words import is_blank
from allocation.formats.sheets.rows.entries import Entry
from allocation.formats.sheets.rows.origins import Origin
from allocation.formats.write_back.belonging import Belonging
from solvers.problem import NO_ROOM, Assignment, Problem, Room
from solvers.text import gettext as _
from solvers.text import ngettext
from solvers.times import WeeklyTime, week_ranges


@dataclass(frozen=True, slots=True)
class Place:
    """A room, by its code in the files; or the name of somewhere else; or nowhere."""

    room: str = ""
    elsewhere: str = ""


NOWHERE = Place()


@dataclass
class Choices:
    """An entry without a place stays as it is. `meetings` are its positions in the term, or None for a deleted one.

    `rooms` are the term's, by their codes in the files. `held` is where the allocation has each of an entry's
    meetings, even if that cannot be written.
    """

    rooms: dict[str, Room]
    places: dict[Entry, Place] = field(default_factory=dict)
    meetings: dict[Entry, set[int | None]] = field(default_factory=lambda: defaultdict(set))
    held: dict[Entry, list[Place]] = field(default_factory=lambda: defaultdict(list))
    without_students: dict[Entry, str] = field(default_factory=dict)
    pinned: set[Entry] = field(default_factory=set)
    warnings: list[Issue] = field(default_factory=list)


def covers(whole: WeeklyTime, part: WeeklyTime) -> bool:
    in_its_weeks = whole.weeks is None or (part.weeks is not None and part.weeks <= whole.weeks)
    return hour_of(whole) == hour_of(part) and in_its_weeks


def moved_entries(reading: Reading, then: Choices, now: Choices) -> set[Entry]:
    """Those that have another room in the allocation, or that would be written with another."""

    def outcome(choices: Choices, entry: Entry) -> tuple[list[Place], Place]:
        room = reading.room_names.find(entry.room) if entry.room else None
        as_it_is = Place(room) if room else NOWHERE if is_blank(entry.room) else Place(elsewhere=entry.room)
        return choices.held[entry], choices.places.get(entry, as_it_is)

    return {one.entry for one in reading.origins if outcome(then, one.entry) != outcome(now, one.entry)}


def _with_weeks(time: WeeklyTime) -> str:
    if not time.weeks:
        return str(time)
    return f"{time}, " + ngettext("week %(weeks)s", "weeks %(weeks)s", len(time.weeks)) % {
        "weeks": week_ranges(time.weeks)
    }


class Chooser:
    def __init__(self, reading: Reading, problem: Problem, assignment: Assignment, belonging: Belonging) -> None:
        self.reading, self.problem, self.assignment = reading, problem, assignment
        self.matching, self.strangers = belonging.matching, belonging.strangers
        self.stated = stated_meetings(reading.patch)
        self.names = {room.id: room.id for room in problem.rooms}
        self.names |= {code: name for name, code in self.matching.rooms.items()}
        self.found = Choices({self.names[room.id]: room for room in problem.rooms})
        self.booked: dict[tuple[str, int], list[tuple[WeeklyTime, int | None]]] = defaultdict(list)
        for meeting, room in enumerate(assignment):
            if room != NO_ROOM:
                self._book(problem.rooms[room], problem.meetings[meeting].time, meeting)
        self._warned: set[str] = set()

    def run(self) -> Choices:
        found = self.found
        places: dict[Entry, dict[Place | None, Origin]] = defaultdict(dict)
        for origin in self.reading.origins:
            meeting = self._meeting(origin)
            place = self._without_meeting(origin) if meeting is None else self._place(origin, meeting)
            places[origin.entry][place] = origin
            found.held[origin.entry].append(NOWHERE if meeting is None else self._held(meeting))
            if place is not None:
                found.meetings[origin.entry].add(meeting)
        for entry, own in places.items():
            place, origin = next(iter(own.items()))
            if len(own) > 1:
                message = _("the dates of %(meeting)s have different rooms. Give each a row. This one is left empty.")
                self._warn(origin, message)
                place = NOWHERE
            if place is not None:
                found.places[entry] = place
        return found

    def _meeting(self, origin: Origin) -> int | None:
        positions = self.matching.meetings.get(origin.code, [])
        if origin.code in self.reading.patch.meetings:
            return positions[origin.position]
        shared = self.stated[origin.code].meetings if origin.code in self.stated else []
        return next(
            (at for one, at in zip(shared, positions, strict=True) if one.time.undated == origin.whole_time.undated),
            None,
        )

    def _held(self, position: int) -> Place:
        index = self.assignment[position]
        room = "" if index == NO_ROOM else self.names[self.problem.rooms[index].id]
        return Place(room, self.problem.meetings[position].elsewhere)

    def _place(self, origin: Origin, position: int) -> Place:
        meeting, index = self.problem.meetings[position], self.assignment[position]
        if meeting.elsewhere:
            return Place(elsewhere=meeting.elsewhere)
        if index == NO_ROOM:
            if self.problem.owner(position).enrolled:
                self._warn(origin, _("%(meeting)s has no room, so none is written."))
            elif not is_blank(origin.entry.room):
                self.found.without_students[origin.entry] = origin.code
            return NOWHERE
        room = self.problem.rooms[index]
        if not covers(meeting.time, origin.time):
            facts = {"now": _with_weeks(meeting.time), "room": quoted(room.id)}
            if self._is_taken(room, origin.time, position):
                message = _(
                    "%(meeting)s has other times or weeks here: %(now)s, in %(room)s. That room is taken at the "
                    "file's time, so none is written. Change the time in the student system."
                )
                self._warn(origin, message, **facts)
                return NOWHERE
            message = _(
                "%(meeting)s has other times or weeks here: %(now)s. It is given its room, %(room)s. "
                "Change the time in the student system."
            )
            self._warn(origin, message, **facts)
            self._book(room, origin.time, position)
        if meeting.pinned_room == room.id:
            self.found.pinned.add(origin.entry)
        return Place(self.names[room.id])

    def _without_meeting(self, origin: Origin) -> Place | None:
        """A class that the term never had may be another office's, so it keeps its room while that is free."""
        if origin.code in self.matching.classes or origin.code in self.matching.deleted.classes:
            self._warn(origin, _("%(meeting)s is no longer in the term, so no room is written."))
            return NOWHERE
        if other := self.strangers.get(origin.code):
            message = _("%(meeting)s seems to be another class than the term's %(other)s, and is not given its room.")
            self._warn(origin, message, other=quoted(other))
        room = self.found.rooms.get(self.reading.room_names.find(origin.entry.room) or "")
        if room and self._is_taken(room, origin.time, None):
            message = _("%(meeting)s is not in the term. Its room, %(room)s, has gone to another, and was taken out.")
            self._warn(origin, message, room=quoted(room.id))
            return NOWHERE
        if not other:
            self._warn(origin, _("%(meeting)s is not in the term, and was left as it is."))
        return None

    def _book(self, room: Room, time: WeeklyTime, meeting: int) -> None:
        for part in room.floor:
            self.booked[part, time.day].append((time, meeting))

    def _is_taken(self, room: Room, time: WeeklyTime, meeting: int | None) -> bool:
        bookings = (booking for part in room.floor for booking in self.booked[part, time.day])
        return any(other != meeting and held.overlaps(time) for held, other in bookings)

    def _warn(self, origin: Origin, message: str, **facts: object) -> None:
        """Once for a meeting, though it have a row for each date."""
        message %= facts | {"meeting": f"{quoted(origin.code)} ({_with_weeks(origin.whole_time)})"}
        if message not in self._warned:
            self._warned.add(message)
            cells = origin.entry.cells
            self.found.warnings.append(cells.table.issue(message, cells.number))


def rooms_taken_out(choices: Choices, only: Container[Entry] | None) -> list[Issue]:
    empty = {code: None for entry, code in choices.without_students.items() if only is None or entry in only}
    message = ngettext(
        "%(count)s class has no students and needs no room, so its room was taken out: %(classes)s.",
        "%(count)s classes have no students and need no room, so their rooms were taken out: %(classes)s.",
        len(empty),
    )
    return [Issue(message % {"count": len(empty), "classes": some(empty, 40)})] if empty else []


def meetings_lacking(problem: Problem, assignment: Assignment, choices: Choices, matching: Matching) -> list[Issue]:
    """Those that have a room and no row. Whole classes are only counted, as they may be in another file."""
    written = {meeting for meetings in choices.meetings.values() for meeting in meetings}
    in_files = set(matching.classes.values())
    issues = []
    absent: dict[str, None] = {}
    for position, room in enumerate(assignment):
        if room == NO_ROOM or position in written:
            continue
        klass, time = problem.owner(position), problem.meetings[position].time
        if in_files.isdisjoint(member.id for member in klass.members or (klass,)):
            absent[klass.id] = None
        else:
            message = _("No row has %(meeting)s, which is in %(room)s. Add it in the student system.")
            facts = {"meeting": f"{quoted(klass.id)} ({_with_weeks(time)})", "room": quoted(problem.rooms[room].id)}
            issues.append(Issue(message % facts))
    if absent:
        message = ngettext(
            "%(count)s class with a room has no row here: %(classes)s.",
            "%(count)s classes with rooms have no row here: %(classes)s.",
            len(absent),
        )
        issues.append(Issue(message % {"count": len(absent), "classes": some(absent, 40)}))
    return issues
