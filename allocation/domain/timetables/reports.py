"""How well the rooms are used."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from allocation.domain.names import natural, some_of
from allocation.domain.timetables.filters import rooms_in_order
from allocation.domain.timetables.grid import Card, frame_of
from allocation.domain.timetables.timetable import Timetable
from allocation.domain.timetables.wording import classes_changing_room
from solvers.cost import rooms_used, spread, tidy
from solvers.policy.rule import Effect, OfficeRule
from solvers.policy.unmet import is_own
from solvers.policy.wording import sentence
from solvers.problem import Problem, Room
from solvers.times import MINUTES_PER_DAY, WeeklyTime

_SIZE_BANDS = 8


@dataclass(frozen=True)
class DayUse:
    """For each of `hours`, the percentage of all rooms' time that is booked in some week."""

    day: int
    hours: list[int]
    percents: list[int]


@dataclass(frozen=True)
class RoomFill:
    room: str
    capacity: int
    meetings: int
    hours: float
    percent: int
    shares_booked_floor: bool


@dataclass(frozen=True)
class SizeBand:
    """The most meetings of at least `seats` students that run at once, when that is, and the rooms that large."""

    seats: int
    demand: int
    supply: int
    day: int
    minute: int


@dataclass(frozen=True)
class ProfileRooms:
    profile: str
    rooms: list[str]
    distance: float
    penalty: float


@dataclass(frozen=True)
class Reports:
    room_use: list[DayUse]
    seat_fill: list[RoomFill]
    peak_demand: list[SizeBand]
    room_changers: list[list[Card]]
    profile_rooms: list[ProfileRooms]


def all_reports(timetable: Timetable) -> Reports:
    demand = peak_demand(timetable.problem)
    return Reports(
        room_use(timetable), seat_fill(timetable), demand, room_changers(timetable), profile_rooms(timetable)
    )


def room_use(timetable: Timetable) -> list[DayUse]:
    problem, frame = timetable.problem, frame_of(timetable, timetable.placed)
    floors = {part: index for index, part in enumerate({part for room in problem.rooms for part in room.floor})}
    booked = np.zeros((7, len(floors), MINUTES_PER_DAY), dtype=bool)
    for meeting in timetable.placed:
        time = problem.meetings[meeting].time
        for part in problem.rooms[timetable.assignment[meeting]].floor:
            booked[time.day, floors[part], time.start : time.end] = True
    percents = 100 * booked.reshape(7, len(floors), 24, 60).sum(axis=(1, 3)) / (60 * max(len(floors), 1))
    hours = list(range(frame.first // 60, -(-frame.last // 60)))
    return [DayUse(day, hours, [round(percents[day, hour]) for hour in hours]) for day in frame.days]


def seat_fill(timetable: Timetable) -> list[RoomFill]:
    """Averaged over the time for which each room is in use. Its `hours` are those of its busiest week."""
    problem, calendar = timetable.problem, timetable.snapshot.record.calendar
    held: dict[int, list[tuple[WeeklyTime, int]]] = defaultdict(list)
    for meeting in timetable.placed:
        held[timetable.assignment[meeting]].append((problem.meetings[meeting].time, problem.owner(meeting).enrolled))
    if calendar.starts_on and calendar.ends_on:
        every_week = calendar.week_of(calendar.ends_on)
    else:
        every_week = len({week for meeting in problem.meetings for week in meeting.time.weeks or ()}) or 1
    found = []
    for index in rooms_in_order(problem):
        room = problem.rooms[index]
        uses = [
            ((time.end - time.start) * len(time.weeks or range(every_week)), students) for time, students in held[index]
        ]
        seated, minutes = sum(length * students for length, students in uses), sum(length for length, _ in uses)
        percent = round(100 * seated / max(minutes * room.capacity, 1))
        hours = round(_in_busiest_week([time for time, _ in held[index]]) / 60, 1)
        shared = any(held[other] for other in problem.sharing[index] if other != index)
        found.append(RoomFill(room.id, room.capacity, len(held[index]), hours, percent, shared))
    return found


def _in_busiest_week(times: list[WeeklyTime]) -> int:
    """Minutes."""
    by_week: Counter[int] = Counter()
    for time in times:
        by_week.update(dict.fromkeys(time.weeks or (), time.end - time.start))
    return sum(time.end - time.start for time in times if time.weeks is None) + max(by_week.values(), default=0)


def peak_demand(problem: Problem) -> list[SizeBand]:
    """Bands begin just above a room size, since that is where a class stops fitting."""
    floors = [1, *sorted({room.capacity + 1 for room in problem.rooms} - {1})]
    largest = max((problem.owner(meeting).enrolled for meeting in problem.to_place), default=0)
    floors = [seats for seats in floors if seats <= largest]
    if len(floors) > _SIZE_BANDS:
        floors = [floors[round(index * (len(floors) - 1) / (_SIZE_BANDS - 1))] for index in range(_SIZE_BANDS)]
    return [_band(problem, seats) for seats in floors]


def _band(problem: Problem, seats: int) -> SizeBand:
    counts = Counter(problem.meetings[one].time for one in problem.to_place if problem.owner(one).enrolled >= seats)
    weeks = sorted({week for time in counts for week in time.weeks or ()}) or [1]
    running = np.zeros((7, MINUTES_PER_DAY, len(weeks)), dtype=np.int32)
    for time, count in counts.items():
        running[time.day, time.start : time.end] += np.array(
            [count * (week in (time.weeks or weeks)) for week in weeks], np.int32
        )
    day, minute, _ = np.unravel_index(running.argmax(), running.shape)
    large = {room.id for room in problem.rooms if room.capacity >= seats}
    # A combined room adds to the supply only where its parts are too small by themselves.
    supply = sum(room.id in large and large.isdisjoint(room.parts) for room in problem.rooms)
    return SizeBand(seats, int(running.max()), supply, int(day), int(minute))


def room_changers(timetable: Timetable) -> list[list[Card]]:
    problem = timetable.problem
    classes = sorted(classes_changing_room(timetable), key=lambda klass: natural(problem.classes[klass].id))
    return [[Card(timetable, meeting) for meeting in problem.meetings_of[klass]] for klass in classes]


def profile_rooms(timetable: Timetable) -> list[ProfileRooms]:
    """Longest distance first."""
    problem, found = timetable.problem, []
    for profile, classes in zip(problem.profiles, problem.classes_of_profile, strict=True):
        if rooms := rooms_used(problem, timetable.assignment, classes):
            names = sorted((problem.rooms[room].id for room in rooms), key=natural)
            penalty = sum(profile.room_penalties.get(name, 0) for name in names)
            found.append(ProfileRooms(profile.id, names, tidy(spread(problem, rooms)), tidy(penalty)))
    return sorted(found, key=lambda row: (-row.distance, natural(row.profile)))


def reservations(problem: Problem, time: WeeklyTime) -> dict[str, list[OfficeRule]]:
    """By room: the rules that keep it for some classes at this time, or keep all classes out."""
    policy, found = problem.policy, defaultdict(list)
    for index in policy.with_effect(Effect.RESERVE, Effect.AVOID):
        rule = problem.rules[index]
        if bool(rule.classes) == (rule.effect is Effect.RESERVE) and rule.speaks_at(time):
            for room in policy.room_chooser.choose(rule.rooms):
                found[problem.rooms[room].id].append(rule)
    return dict(found)


def reservation_notes(rules: Iterable[OfficeRule]) -> list[str]:
    """For one room's `reservations`. The office's own rules are quoted, and the narrowest learnt wish summed up."""
    notes, learnt = [], []
    for rule in rules:
        if is_own(rule) or not rule.is_wish:
            notes.append(sentence(rule))
        else:
            learnt.append(rule)
    if learnt:
        notes.append(_habit(min(learnt, key=lambda rule: sum(map(len, rule.classes.values())))))
    return notes


def _habit(rule: OfficeRule) -> str:
    if rule.effect is Effect.AVOID:
        return _("Seldom used for classes")
    if departments := rule.classes.get("department"):
        return _("Mostly used by %(names)s") % {"names": some_of(departments, 4)}
    return _("Usually kept for others")


def free_rooms(timetable: Timetable, time: WeeklyTime, seats: int = 0, resources: Collection[str] = ()) -> list[Room]:
    """Smallest first; rooms that are reserved or should stay empty come last."""
    problem, taken, wanted = timetable.problem, timetable.board.occupants(time), set(resources)
    free = [
        room
        for index, room in enumerate(problem.rooms)
        if index not in taken and room.capacity >= seats and wanted <= room.resources
        if not any(time.overlaps(closed) for closed in problem.closed_times[index])
    ]

    reserved = reservations(problem, time)

    def is_last_resort(room: Room) -> bool:
        is_for_others = bool(room.reserved_for) and wanted.isdisjoint(room.reserved_for)
        return room.keep_empty or is_for_others or room.id in reserved

    return sorted(free, key=lambda room: (is_last_resort(room), room.capacity, natural(room.id)))
