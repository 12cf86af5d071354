"""For how long rooms are used and how full they are, in an average week of the term.

Floor is what counts: a meeting in a combined room uses each of its parts, and shares its students among them.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from allocation.domain.reporting.weeks import TeachingWeeks
from allocation.domain.timetables.grid import frame_of
from allocation.domain.timetables.timetable import Timetable
from allocation.formats.closures import as_times
from solvers.problem import Class, Problem
from solvers.times import WeeklyTime


@dataclass(frozen=True, slots=True)
class Use:
    """Where the seats are not known, there are `hours` and nothing else."""

    hours: float = 0
    student_hours: float = 0
    seat_hours: float = 0

    def __add__(self, other: "Use") -> "Use":
        return Use(
            self.hours + other.hours, self.student_hours + other.student_hours, self.seat_hours + other.seat_hours
        )

    def __mul__(self, share: float) -> "Use":
        return Use(self.hours * share, self.student_hours * share, self.seat_hours * share)

    @property
    def fill(self) -> float | None:
        return 100 * self.student_hours / self.seat_hours if self.seat_hours else None


@dataclass(frozen=True)
class RoomHours:
    """`closed` is the hours of the teaching week in which it cannot be had, and `open_share` what is left, of 1."""

    use: Use
    busiest: float
    closed: float
    open_share: float


@dataclass(frozen=True)
class Usage:
    """`rooms` follows the problem's. A combined room has only its own meetings, which its parts have too."""

    rooms: list[RoomHours]
    by_class: dict[int, Use]
    teaching_hours: float


def measure(timetable: Timetable, weeks: TeachingWeeks) -> Usage:
    problem, frame = timetable.problem, frame_of(timetable, ())
    week = [WeeklyTime(day, frame.first, frame.last) for day in frame.days]
    teaching_hours = sum(map(weeks.hours, week))
    by_class: dict[int, Use] = defaultdict(Use)
    rooms = []
    for room, held, closures in zip(problem.rooms, _held(timetable), _closures(timetable), strict=True):
        times = [problem.meetings[meeting].time for meeting, _share in held]
        hours, busiest = _hours_taken(times, weeks)
        total = Use()
        for (meeting, share), time, taken in zip(held, times, hours, strict=True):
            seats = problem.rooms[timetable.assignment[meeting]].capacity * share
            students = problem.owner(meeting).enrolled * share if seats else 0
            total += (use := Use(taken, students * weeks.hours(time), seats * taken))
            if not room.parts:
                by_class[problem.class_of[meeting]] += use
        closed = sum(_hours_taken(list(_within(closures, week)), weeks)[0])
        open_share = max(round(1 - closed / teaching_hours, 9), 0) if teaching_hours else 1
        rooms.append(RoomHours(total, busiest, closed, open_share))
    return Usage(rooms, dict(by_class), teaching_hours)


def department_shares(klass: Class) -> dict[str, float]:
    """They add up to 1. Joined classes share their booking by their students."""
    members = [member for member in klass.members if member.department]
    if not members:
        return {klass.department: 1}
    students = sum(member.enrolled for member in members)
    shares: dict[str, float] = defaultdict(float)
    for member in members:
        shares[member.department] += member.enrolled / students if students else 1 / len(members)
    return shares


def _held(timetable: Timetable) -> list[list[tuple[int, float]]]:
    """For each room, the meetings in it, each with the share of its seats that are there."""
    problem = timetable.problem
    held: list[list[tuple[int, float]]] = [[] for _ in problem.rooms]
    shares = [[(room, 1.0), *_parts(problem, room)] for room in range(len(problem.rooms))]
    for meeting in timetable.placed:
        for room, share in shares[timetable.assignment[meeting]]:
            held[room].append((meeting, share))
    return held


def _parts(problem: Problem, room: int) -> list[tuple[int, float]]:
    parts = [problem.room_index[part] for part in problem.rooms[room].parts]
    seats = sum(problem.rooms[part].capacity for part in parts)
    return [(part, problem.rooms[part].capacity / seats if seats else 1 / len(parts)) for part in parts]


def _closures(timetable: Timetable) -> list[list[WeeklyTime]]:
    problem, record = timetable.problem, timetable.snapshot.record
    found = [list(times) for times in problem.closed_times]
    # Without the term's first day, a few closed days would be taken for every week.
    for closure in record.closures if record.calendar.starts_on else ():
        for room in problem.sharing[problem.room_index[closure.room]]:
            found[room] += as_times(closure, record.calendar)
    return found


def _within(times: Iterable[WeeklyTime], week: Sequence[WeeklyTime]) -> Iterator[WeeklyTime]:
    for time in times:
        for day in week:
            if time.overlaps(day):
                yield replace(time, start=max(time.start, day.start), end=min(time.end, day.end))


def _hours_taken(times: Sequence[WeeklyTime], weeks: TeachingWeeks) -> tuple[list[float], float]:
    """Each time's hours in an average week, and those of all in the busiest. Times that clash share their hours."""
    hours = [0.0] * len(times)
    minutes_in: Counter[frozenset[int]] = Counter()
    for day in {time.day for time in times}:
        today = [(index, time, weeks.of(time)) for index, time in enumerate(times) if time.day == day]
        for start, end in pairwise(sorted({minute for _, time, _ in today for minute in (time.start, time.end)})):
            running = [(index, held) for index, time, held in today if time.start <= start < time.end and held]
            taken = frozenset().union(*(held for _, held in running))
            minutes_in[taken] += end - start
            claimed = sum(len(held) for _, held in running)
            for index, held in running:
                hours[index] += (end - start) / 60 * weeks.share(day, taken) * len(held) / claimed
    by_week: Counter[int] = Counter()
    for taken, minutes in minutes_in.items():
        by_week.update(dict.fromkeys(taken, minutes))
    return hours, max(by_week.values(), default=0) / 60
