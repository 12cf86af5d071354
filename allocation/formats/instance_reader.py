"""Reading and checking `paas-instance/1`."""

from collections.abc import Callable, Collection
from dataclasses import replace
from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from allocation.formats import limits
from allocation.formats.attributes import (
    CLASS_ATTRIBUTES,
    PLAIN_OF_CLASS,
    PLAIN_OF_ROOM,
    ROOM_ATTRIBUTES,
    Attribute,
    Type,
)
from allocation.formats.campus.json_campus import read_campus
from allocation.formats.campus.walking import completed
from allocation.formats.dating import Widening, too_long
from allocation.formats.decoding import decode
from allocation.formats.errors import BadInput, Issue, Unreadable, quoted
from allocation.formats.json_days_off import read_closures, read_holidays
from allocation.formats.json_times import TIME_KEYS, read_day, read_span, read_time
from allocation.formats.json_values import (
    Entry,
    Findings,
    as_amount,
    as_count,
    as_flag,
    as_id,
    as_label,
    as_list,
    as_object,
    as_text,
    parse_json,
    shown,
)
from allocation.formats.records import Calendar, SlotGrid, TermRecord
from allocation.formats.rules_file import rules_in
from solvers.problem import NO_ROOM, Class, Meeting, Member, Problem, Profile, Room, join_classes
from solvers.text import gettext as _

FORMAT = "paas-instance/1"

_TERM_KEYS = {
    "format",
    "name",
    "rooms",
    "distances",
    "campus",
    "profiles",
    "classes",
    "calendar",
    "closures",
    "grid",
    "rules",
    "exported_from",
}
_ROOM_KEYS = {"id", "unavailable", *(attribute.name for attribute in ROOM_ATTRIBUTES)}
_MEETING_KEYS = TIME_KEYS | {"needs", "pinned_room", "forbidden_rooms", "exception", "elsewhere", "current_room"}
_MEMBER_KEYS = {"id", *(attribute.name for attribute in CLASS_ATTRIBUTES)}
_CLASS_KEYS = _MEMBER_KEYS | {"meetings", "members"}
_READERS: dict[Type, Callable[[Any], Any]] = {
    Type.LABEL: as_label,
    Type.TEXT: as_text,
    Type.COUNT: as_count,
    Type.FLAG: as_flag,
}


def read_instance(data: bytes, filename: str = "", *, notes: list[Issue] | None = None) -> TermRecord:
    """The term, or `BadInput` with every fault. What was ignored or assumed is added to `notes`."""
    findings = Findings(filename, [] if notes is None else notes)
    document = parse_json(decode(data, filename, findings.notes), filename)
    term = Entry(document if isinstance(document, dict) else {}, "", _TERM_KEYS, findings)
    declared = term.values.get("format", FORMAT if "rooms" in term.values else None)
    if not isinstance(declared, str) or declared.strip().lower() != FORMAT:
        message = _('this is not an instance file that this version can read: "format" must be "%(format)s".')
        raise BadInput(Issue(message % {"format": FORMAT}, filename))
    for key, most in (("rooms", limits.ROOMS), ("classes", limits.CLASSES)):
        if isinstance(term.values.get(key), list) and len(term.values[key]) > most:
            raise BadInput(Issue(limits.too_many(key), filename))
    record = _TermReader(term).read()
    if findings.errors:
        raise BadInput(findings.errors)
    return _with_weeks_from_dates(record, term)


def _with_weeks_from_dates(record: TermRecord, term: Entry) -> TermRecord:
    given = {meeting.time for meeting in record.problem.meetings if meeting.time.dates}
    stated = record.calendar
    widening = Widening(stated, stated, ())
    widening.hold(record.problem, ())
    calendar = widening.calendar
    if message := too_long(record.problem, calendar):
        raise BadInput(Issue(message, term.findings.filename))
    if calendar != stated and stated.starts_on:
        message = _("some meetings have dates outside it, so the term runs from %(first)s to %(last)s.")
        term.note("calendar", message % {"first": calendar.starts_on, "last": calendar.ends_on})
    if any(time.weeks not in (None, stated.placed(time).weeks) for time in given):
        term.note("classes", _('some meetings have "weeks" that do not agree with their "dates". The dates count.'))
    return replace(record, problem=widening.applied(record.problem), calendar=calendar)


class _TermReader:
    def __init__(self, term: Entry) -> None:
        self.term = term
        self.rooms: dict[str, int] = {}
        self.profiles: dict[str, Profile] = {}
        self.class_ids: set[str] = set()
        self.current: list[int] = []

    def read(self) -> TermRecord:
        term = self.term
        rooms = self._rooms()
        distances, campus = _distances(term, rooms), read_campus(term)
        if distances is None:
            distances, campus = completed(None, rooms, campus)
        for entry in term.entries("profiles", _("profile %(name)s"), {"id", "room_penalties"}):
            name = _new_id(entry, self.profiles)
            self.profiles[name] = Profile(name, entry.get("room_penalties", self._penalties, {}))
        classes = tuple(map(self._class, term.entries("classes", _("class %(name)s"), _CLASS_KEYS, required=True)))
        if len(self.current) > limits.MEETINGS:
            term.fail("classes", limits.too_many("meetings"))
        name = term.get("name", as_text, "")
        problem = Problem(rooms, classes, tuple(self.profiles.values()), distances, name, rules_in(term))
        current = tuple(self.current) if any(room != NO_ROOM for room in self.current) else None
        exported_from, closures = term.get("exported_from", as_text, ""), read_closures(term, self._room)
        return TermRecord(problem, _calendar(term), _grid(term), current, exported_from, closures, campus)

    def _rooms(self) -> tuple[Room, ...]:
        entries = list(self.term.entries("rooms", _("room %(name)s"), _ROOM_KEYS, required=True))
        names = []
        for entry in entries:
            names.append(_new_id(entry, self.rooms))
            self.rooms[names[-1]] = len(names) - 1
        rooms = tuple(
            Room(
                name,
                **_plain(entry, PLAIN_OF_ROOM),
                building=entry.get("building", as_label, ""),
                resources=frozenset(entry.each("resources", as_id)),
                reserved_for=frozenset(entry.each("reserved_for", as_id)),
                parts=entry.each("parts", self._room),
                unavailable=tuple(
                    map(read_time, entry.entries("unavailable", _("unavailable time %(name)s"), TIME_KEYS))
                ),
            )
            for name, entry in zip(names, entries, strict=True)
        )
        for room, entry in zip(rooms, entries, strict=True):
            for part in room.parts:
                if rooms[self.rooms[part]].parts:
                    message = _("%(room)s is itself a combined room. List the single rooms instead.")
                    entry.fail("parts", message % {"room": quoted(part)})
        return rooms

    def _room(self, value: Any) -> str:
        name = as_id(value)
        if name not in self.rooms:
            raise Unreadable(
                _('there is no room %(room)s. Add it to "rooms" or mend its name.') % {"room": quoted(name)}
            )
        return name

    def _profile(self, value: Any) -> str:
        name = as_id(value)
        if name not in self.profiles:
            if self.term.values.get("profiles"):
                message = _('there is no profile %(profile)s. Add it to "profiles" or mend its name.')
                raise Unreadable(message % {"profile": quoted(name)})
            if not self.profiles:
                self.term.note("profiles", _("there is no list of profiles, so those that classes name were added."))
            self.profiles[name] = Profile(name)
        return name

    def _penalties(self, value: Any) -> dict[str, float]:
        return {self._room(room): as_amount(penalty) for room, penalty in as_object(value).items()}

    def _member(self, entry: Entry, name: str) -> Member:
        return Member(
            name,
            **_plain(entry, PLAIN_OF_CLASS),
            profiles=entry.each("profiles", self._profile),
            instructors=entry.each("instructors", as_id),
        )

    def _class(self, entry: Entry) -> Class:
        own = self._member(entry, _new_id(entry, self.class_ids))
        members = []
        for member in entry.entries("members", _("member %(name)s"), _MEMBER_KEYS):
            members.append(self._member(member, _new_id(member, self.class_ids)))
            self.class_ids.add(members[-1].id)
        self.class_ids.add(own.id)
        if members:
            _check_members(entry, own, members)
            members[0] = _with_what_the_class_says(entry, own, members)
        meetings = entry.entries("meetings", _("meeting %(name)s"), _MEETING_KEYS, required=True)
        times = tuple(map(self._meeting, meetings))
        if not members:
            return join_classes([own], times)
        return replace(join_classes(members, times), name=own.name, profiles=own.profiles, members=tuple(members))

    def _meeting(self, entry: Entry) -> Meeting:
        current = entry.get("current_room", self._room, None)
        self.current.append(NO_ROOM if current is None else self.rooms[current])
        return Meeting(
            read_time(entry),
            frozenset(entry.each("needs", as_id)),
            entry.get("pinned_room", self._room, None),
            frozenset(entry.each("forbidden_rooms", self._room)),
            entry.get("exception", as_text, ""),
            entry.get("elsewhere", as_label, ""),
        )


def _plain(entry: Entry, attributes: tuple[Attribute, ...]) -> dict[str, Any]:
    return {one.name: entry.get(one.name, _READERS[one.type], one.blank, required=one.required) for one in attributes}


def _new_id(entry: Entry, taken: Collection[str]) -> str:
    name = entry.get("id", as_id, "", required=True)
    if name and name in taken:
        entry.fail("id", _("this name is used twice. Give each its own."))
    return name


def _with_what_the_class_says(entry: Entry, joined: Member, members: list[Member]) -> Member:
    """The first member. A joined class is stored as its members, so what only the class says must go to one."""
    first = members[0]
    for attribute in PLAIN_OF_CLASS:
        said, own = getattr(joined, attribute.name), getattr(first, attribute.name)
        if attribute.type is Type.LABEL and said and not own:
            first = replace(first, **{attribute.name: said})
        elif attribute.type is Type.LABEL and said and said != own:
            entry.fail(attribute.name, _("this must be the same as the first member's, or be left out."))
    teaching = {name for member in members for name in member.instructors}
    return replace(first, instructors=(*first.instructors, *(one for one in joined.instructors if one not in teaching)))


def _check_members(entry: Entry, joined: Member, members: list[Member]) -> None:
    if members[0].id != joined.id:
        entry.fail("members", _("the first member must have the same id as the class."))
    if (total := sum(member.enrolled for member in members)) != joined.enrolled:
        entry.fail("enrolled", _("this must be %(total)s, the sum over the class's members.") % {"total": total})
    if {profile for member in members for profile in member.profiles} != set(joined.profiles):
        entry.fail("profiles", _("these must be the same as the profiles of the class's members."))


def _distances(term: Entry, rooms: tuple[Room, ...]) -> NDArray[np.float64] | None:
    rows, count = term.get("distances", as_list, None), len(rooms)
    if not rows or not rooms:
        return None
    if len(rows) != count or any(not isinstance(row, list) or len(row) != count for row in rows):
        message = _("this must be %(count)s rows of %(count)s numbers, in the order of the rooms.")
        term.fail("distances", message % {"count": count})
        return None
    matrix = np.zeros((count, count))
    for index, row in enumerate(rows):
        try:
            _fill(matrix[index], row)
        except Unreadable as error:
            message = _("in the row of %(room)s, %(fault)s")
            term.fail("distances", message % {"room": quoted(rooms[index].id), "fault": error})
            return None
    for first, second in np.argwhere(np.triu(matrix != matrix.T))[:20]:
        message = _("from %(first)s to %(second)s is %(there)g, but the way back is %(back)g. Make them equal.")
        names = {"first": quoted(rooms[first].id), "second": quoted(rooms[second].id)}
        term.fail("distances", message % (names | {"there": matrix[first, second], "back": matrix[second, first]}))
    if matrix.diagonal().any():
        term.note("distances", _("the distance from a room to itself was taken as 0."))
        np.fill_diagonal(matrix, 0)
    return matrix


def _fill(target: NDArray[np.float64], row: list[Any]) -> None:
    """Millions of distances are checked a row at a time; only a doubtful row is read value by value."""
    if set(map(type, row)) <= {int, float}:
        try:
            target[:] = row
            if target.min() >= 0 and target.max() <= limits.AMOUNT:
                return
        except OverflowError:
            pass
    target[:] = [as_amount(value) for value in row]


def _parsed(read: Callable[[str], Any], message: str) -> Callable[[Any], Any]:
    def parse(value: Any) -> Any:
        try:
            return read(as_label(value))
        except (ValueError, KeyError, OSError) as error:
            raise Unreadable(message % {"value": shown(value)}) from error

    return parse


def _iso_date(text: str) -> date:
    if (day := date.fromisoformat(text)).year not in limits.YEARS:
        raise ValueError(text)
    return day


def _calendar(term: Entry) -> Calendar:
    entry = term.entry("calendar", {"starts_on", "ends_on", "time_zone", "holidays"})
    day = _parsed(_iso_date, _('%(value)s is not a date. Write it as in "2025-02-24".'))
    zone = _parsed(
        lambda name: name and ZoneInfo(name).key, _('%(value)s is not a time zone, such as "Europe/Lisbon".')
    )
    starts_on, ends_on = entry.get("starts_on", day, None), entry.get("ends_on", day, None)
    if starts_on and ends_on and ends_on < starts_on:
        entry.fail("ends_on", _("the term cannot end before it starts."))
    return Calendar(starts_on, ends_on, entry.get("time_zone", zone, ""), read_holidays(entry))


def _grid(term: Entry) -> SlotGrid | None:
    if term.values.get("grid") is None:
        return None
    entry = term.entry("grid", {"days", "slots"})
    slots = tuple(map(read_span, entry.entries("slots", _("slot %(name)s"), {"start", "end"}, required=True)))
    return SlotGrid(entry.each("days", read_day), slots)
