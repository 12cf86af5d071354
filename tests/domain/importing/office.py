"""A simple model of a registrar's files and of the term that they are imported into.

Here everything carries an identity of its own, so nothing has to be matched. It shares no code with the importer.
"""

from copy import deepcopy
from dataclasses import dataclass, field

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri")


@dataclass
class Listed:
    """A class in the registrar's system. `meetings` gives a day and an hour by each meeting's identity."""

    code: str
    students: int
    meetings: dict
    status: str = "Active"

    @property
    def in_rooms(self):
        return self.meetings if self.status == "Active" else {}


@dataclass
class Registrar:
    """`rooms` gives a code and seats by identity. A class's identity is its CRN."""

    rooms: dict
    classes: dict

    def files(self, typo=None):
        """`typo` is a meeting whose row cannot be read, and the cell that spoils it."""
        rooms = ["Room ID,Seats", *(f"{room['code']},{room['seats']}" for room in self.rooms.values())]
        rows = ["CRN,Subj,Crse,Sec,Title,Students,Schedule,Status"]
        for crn, one in self.classes.items():
            for identity, (day, hour) in one.meetings.items():
                cells = {
                    "code": f"{crn},{one.code.replace(' ', ',').replace('-', ',')}",
                    "title": f"Title {crn}",
                    "students": one.students,
                    "time": f"{DAYS[day]} {hour}:00-{hour + 1}:00",
                    "status": one.status,
                }
                if typo and typo[0] == identity:
                    cells[typo[1]] = {"code": ",,,", "students": "2O", "time": f"{DAYS[day]} {hour}:00-"}[typo[1]]
                rows.append(",".join(map(str, cells.values())))
        return {"rooms": "\n".join(rooms), "classes": "\n".join(rows)}


@dataclass
class Session:
    """A meeting in the term. `key` is None until its row has been seen, and `room` is that of the last solve."""

    day: int
    hour: int
    weeks: list | None = None
    pin: int | None = None
    key: int | None = None
    room: int | None = None

    @property
    def time(self):
        return self.day, self.hour, tuple(self.weeks or ())


@dataclass
class Held:
    """A class in the term. Joined classes all have the booking's times, but only its first has the pins and rooms."""

    code: str
    students: int
    meetings: dict = field(default_factory=dict)
    key: int | None = None

    @property
    def times(self):
        return sorted(meeting.time for meeting in self.meetings.values())


def settled(here, before, now, *, keep_conflicts):
    """The whole rule for one value."""
    if now == before or (keep_conflicts and here != before):
        return here
    return now


class ModelTerm:
    def __init__(self):
        self.rooms, self.classes, self.said = {}, {}, Registrar({}, {})
        self.bookings = []

    def booking_of(self, crn):
        return next((booking for booking in self.bookings if crn in booking), [crn])

    def remove(self, crn):
        booking = self.booking_of(crn)
        if booking[0] == crn and len(booking) > 1:
            rows = {meeting.time: meeting for meeting in self.classes[crn].meetings.values()}
            heir = self.classes[booking[1]]
            heir.meetings = {identity: rows[meeting.time] for identity, meeting in heir.meetings.items()}
        self.leave(crn)
        del self.classes[crn]

    def leave(self, crn):
        self.bookings = [left for booking in self.bookings if len(left := [one for one in booking if one != crn]) > 1]

    def take(self, registrar, *, keep_conflicts):
        def value(*three):
            return settled(*three, keep_conflicts=keep_conflicts)

        for identity, room in registrar.rooms.items():
            held, said = self.rooms.setdefault(identity, room | {"key": None}), self.said.rooms.get(identity, room)
            held |= {name: value(held[name], said[name], room[name]) for name in room}
        for crn, listed in registrar.classes.items():
            if listed.status == "Cancelled" and crn in self.classes:
                self.remove(crn)
        for crn, listed in registrar.classes.items():
            said = self.said.classes.get(crn)
            if listed.status != "Cancelled" and (said is None or said.status == "Cancelled"):
                sessions = {identity: Session(*time) for identity, time in listed.in_rooms.items()}
                self.classes[crn] = Held(listed.code, listed.students, sessions)
            elif held := self.classes.get(crn):
                held.code = value(held.code, said.code, listed.code)
                held.students = value(held.students, said.students, listed.students)
                _take_meetings(held.meetings, said.in_rooms, listed.in_rooms, value)
        self.bookings = [group for booking in self.bookings for group in self._by_times(booking) if len(group) > 1]
        self.said = deepcopy(registrar)

    def _by_times(self, booking):
        groups = {}
        for crn in booking:
            groups.setdefault(tuple(self.classes[crn].times), []).append(crn)
        return groups.values()


def _take_meetings(held, said, listed, value):
    for identity in said.keys() - listed.keys():
        held.pop(identity, None)
    for identity, (day, hour) in listed.items():
        if identity in held:
            meeting = held[identity]
            meeting.day = value(meeting.day, said[identity][0], day)
            meeting.hour = value(meeting.hour, said[identity][1], hour)
        elif identity not in said or said[identity][0] != day:
            held[identity] = Session(day, hour)
