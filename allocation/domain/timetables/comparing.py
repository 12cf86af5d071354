"""The meetings in which two timetables differ."""

from dataclasses import dataclass

from allocation.domain.names import natural
from allocation.domain.timetables.timetable import Timetable
from solvers.times import WeeklyTime


@dataclass(frozen=True)
class Booking:
    """`room` is empty for a meeting without one, as for one that is held `elsewhere`."""

    class_code: str
    class_name: str
    time: WeeklyTime
    room: str
    elsewhere: str = ""

    @property
    def place(self) -> str:
        return self.room or self.elsewhere


@dataclass(frozen=True)
class Difference:
    """`before` is None for a meeting that only the second timetable has, and `after` for one only in the first."""

    meeting_key: int
    before: Booking | None
    after: Booking | None

    @property
    def latest(self) -> Booking:
        booking = self.after or self.before
        assert booking is not None
        return booking


def differences(first: Timetable, second: Timetable) -> list[Difference]:
    before, after = _bookings(first), _bookings(second)
    found = [
        Difference(key, before.get(key), after.get(key)) for key in before | after if before.get(key) != after.get(key)
    ]
    return sorted(found, key=lambda one: (natural(one.latest.class_code), one.latest.time.day, one.latest.time.start))


def _bookings(timetable: Timetable) -> dict[int, Booking]:
    problem, found = timetable.problem, {}
    for meeting in (*problem.to_place, *problem.held_elsewhere):
        klass, room, wanted = problem.owner(meeting), timetable.room_of(meeting), problem.meetings[meeting]
        booking = Booking(klass.codes, klass.name, wanted.time, room.id if room else "", wanted.elsewhere)
        found[timetable.snapshot.meeting_keys[meeting]] = booking
    return found
