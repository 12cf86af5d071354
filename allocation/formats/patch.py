"""What some files say about a term. They may speak of only some rooms or classes, and of only some of their fields."""

from collections import defaultdict
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from allocation.formats.calendar import Holiday
from allocation.formats.campus.positions import Position
from allocation.formats.campus.walking import given_distances
from allocation.formats.closures import RoomClosure
from allocation.formats.errors import Issue
from allocation.formats.records import Calendar, Options, SlotGrid, TermRecord
from solvers.policy.rule import OfficeRule
from solvers.problem import NO_ROOM, Class, Meeting, Member, Problem, Room, join_classes
from solvers.times import WeeklyTime

Fields = dict[str, Any]
Hour = tuple[int, int, int]
"""A day, a start and an end."""

MEETING_FIELDS = tuple(each.name for each in fields(Meeting) if each.name != "time")
MEMBER_FIELDS = tuple(each.name for each in fields(Member) if each.name != "id")
ROOM_FIELDS = tuple(each.name for each in fields(Room) if each.name != "id")


@dataclass(slots=True)
class Meetings:
    """A class's meetings, which of MEETING_FIELDS the files speak of, and the office's room for each."""

    meetings: list[Meeting]
    stated: frozenset[str]
    current: list[str | None]


@dataclass(frozen=True, slots=True)
class Unread:
    """As much as can be told of a class's row that is faulty, or that belongs to another `term`.

    One that `is_half` has an empty cell for its day or for its time, and so only `hours` on any day, or `days`.
    """

    code: str = ""
    reference: str = ""
    hours: frozenset[Hour] = frozenset()
    term: str = ""
    is_half: bool = False
    days: frozenset[int] = frozenset()


@dataclass
class Patch:
    """Classes are listed one by one, before joining: the field `joined_to` names the class whose booking they share.

    `distances` is between `distance_rooms`, with NaN where the files are silent. `references` gives the class for each
    class number, such as a CRN, that is not its code. `rules` are all the term's, or None where the files
    are silent. `added_rules` come from rules files, which say nothing of the term's others.
    `derived` holds fields of classes that were only worked out from their codes, and so only fill what is empty.

    `cancelled` gives the references of the classes whose rows are all cancelled. `incomplete` holds "rooms",
    "unavailable" or "penalties" if a row of those was faulty. `term` is the one chosen among the files'. Files that we
    wrote (`is_ours`) have the term's own codes. If they are a timetable, `timetable` tells where each class's rows are.

    Files without `holidays` or `closures` are silent on them. An instance file or our workbook `lists_all_days_off`.
    `positions` are by building.
    """

    name: str = ""
    rooms: dict[str, Fields] = field(default_factory=dict)
    classes: dict[str, Fields] = field(default_factory=dict)
    meetings: dict[str, Meetings] = field(default_factory=dict)
    penalties: dict[str, dict[str, float]] = field(default_factory=dict)
    distance_rooms: list[str] = field(default_factory=list)
    distances: NDArray[np.float64] | None = None
    calendar: Calendar = field(default_factory=Calendar)
    grid: SlotGrid | None = None
    references: dict[str, str] = field(default_factory=dict)
    rules: tuple[OfficeRule, ...] | None = None
    derived: dict[str, Fields] = field(default_factory=dict)
    added_rules: tuple[OfficeRule, ...] = ()
    merged_names: dict[str, dict[str, str]] = field(default_factory=dict)
    cancelled: dict[str, set[str]] = field(default_factory=dict)
    unread: list[Unread] = field(default_factory=list)
    incomplete: set[str] = field(default_factory=set)
    term: str = ""
    is_ours: bool = False
    timetable: dict[str, dict[Hour, Issue]] = field(default_factory=dict)
    exported_from: str = ""
    holidays: tuple[Holiday, ...] = ()
    closures: tuple[RoomClosure, ...] = ()
    lists_all_days_off: bool = False
    positions: dict[str, Position] = field(default_factory=dict)
    default_distance: float | None = None
    options: Options = field(default_factory=dict)


def hour_of(time: WeeklyTime) -> Hour:
    return time.day, time.start, time.end


def room_fields(room: Room) -> Fields:
    return {name: getattr(room, name) for name in ROOM_FIELDS}


def single_classes(problem: Problem) -> dict[str, Fields]:
    """Every class by its id, with joined ones taken apart."""
    return {
        member.id: {name: getattr(member, name) for name in MEMBER_FIELDS} | {"joined_to": _lead(klass, member.id)}
        for klass in problem.classes
        for member in klass.members or (klass,)
    }


def _lead(klass: Class, member: str) -> str:
    return "" if member == klass.id else klass.id


def bookings(singles: dict[str, Fields]) -> dict[str, list[str]]:
    """The classes of each booking, its own first."""

    def lead_of(code: str) -> str:
        chain = [code]
        while (lead := singles[chain[-1]]["joined_to"]) in singles:
            if lead in chain:
                return min(chain[chain.index(lead) :])
            chain.append(lead)
        return chain[-1]

    leads = {code: lead_of(code) for code in singles}
    others = defaultdict(list)
    for code, lead in leads.items():
        if lead != code:
            others[lead].append(code)
    return {code: [code, *others[code]] for code, lead in leads.items() if lead == code}


def joined_class(singles: dict[str, Fields], meetings: list[Meeting]) -> Class:
    members = [Member(code, **{name: given[name] for name in MEMBER_FIELDS}) for code, given in singles.items()]
    return join_classes(members, meetings)


def whole_term(record: TermRecord) -> Patch:
    """A patch that states everything."""
    problem = record.problem
    current = [NO_ROOM] * len(problem.meetings) if record.current is None else record.current
    names = [None if room == NO_ROOM else problem.rooms[room].id for room in current]
    return Patch(
        problem.name,
        {room.id: room_fields(room) for room in problem.rooms},
        single_classes(problem),
        {
            klass.id: Meetings(list(klass.meetings), frozenset(MEETING_FIELDS), names[span.start : span.stop])
            for klass, span in zip(problem.classes, problem.meetings_of, strict=True)
        },
        {profile.id: dict(profile.room_penalties) for profile in problem.profiles},
        list(problem.room_index),
        given_distances(problem, record.campus),
        record.calendar,
        record.grid,
        rules=problem.rules or None,
        exported_from=record.exported_from,
        holidays=record.calendar.holidays,
        closures=record.closures,
        lists_all_days_off=True,
        positions=dict(record.campus.positions),
        default_distance=record.campus.default_distance,
        options=record.options,
    )
