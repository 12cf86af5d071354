"""Random terms of any size, from the paper's five dimensions.

Each class is given a time at which some room that fits it is still free, so a term can be allocated in full,
without room changes, until its rooms are close to full. Classes beyond that get a time regardless.
"""

import math
import random
from collections.abc import Iterator, Sequence

import numpy as np

from solvers.fit import Fit
from solvers.problem import Class, Meeting, Problem, Profile, Room
from solvers.text import gettext as _
from solvers.times import MINUTES_PER_DAY, PAPER_SLOTS, WeeklyTime

WEEKDAYS = 5
MAX_SLOTS = WEEKDAYS * 48
MAX_CLASSES, MAX_ROOMS, MAX_RESOURCES, MAX_PROFILES = 100_000, 5_000, 100, 20_000
ROOMS_PER_BUILDING = 8
ROOM_SIZES = (20, 30, 30, 45, 45, 45, 60, 60, 60, 75, 75, 100, 125)
RESOURCE_NAMES = ("projector", "computers", "step-free access", "recording", "wet lab")
ATTEMPTS = 60

Period = tuple[int, range]
"""A day and some consecutive slots of it."""


def generate(slots: int, classes: int, rooms: int, resources: int, profiles: int, seed: int) -> Problem:
    """H slots a week over five days, T classes, S rooms, R resources and P profiles. A seed repeats its term."""
    for name, value, least, most in (
        (_("slots"), slots, 1, MAX_SLOTS),
        (_("classes"), classes, 0, MAX_CLASSES),
        (_("rooms"), rooms, 1, MAX_ROOMS),
        (_("resources"), resources, 0, MAX_RESOURCES),
        (_("profiles"), profiles, 0, MAX_PROFILES),
    ):
        if not least <= value <= most:
            facts = {"name": name, "least": least, "most": most, "value": value}
            raise ValueError(_("The number of %(name)s must be from %(least)s to %(most)s, not %(value)s.") % facts)
    rng = random.Random(seed)
    names = [*RESOURCE_NAMES, *(f"resource {number + 1}" for number in range(len(RESOURCE_NAMES), resources))]
    all_rooms = tuple(_room(rng, number, names[:resources]) for number in range(rooms))
    all_profiles = tuple(_profile(rng, number, all_rooms) for number in range(profiles))
    timetable = _Timetable(rng, slots, Problem(all_rooms, ()))
    return Problem(
        rooms=all_rooms,
        classes=tuple(timetable.add(number, _audience(rng, number, all_profiles)) for number in range(classes)),
        profiles=all_profiles,
        distances=_distances(rng, rooms),
        name=f"generated-{slots}-{classes}-{rooms}-{resources}-{profiles}-{seed}",
    )


def _room(rng: random.Random, number: int, resources: Sequence[str]) -> Room:
    building, place = divmod(number, ROOMS_PER_BUILDING)
    return Room(
        id=f"B{building + 1}-{place // 3 + 1}{place % 3 + 1:02}",
        capacity=rng.choice(ROOM_SIZES) + rng.randint(-3, 3),
        building=f"B{building + 1}",
        resources=frozenset(name for rank, name in enumerate(resources) if rng.random() < 0.75 / (rank + 1) ** 0.8),
        keep_empty=number % 12 == 7,
    )


def _distances(rng: random.Random, rooms: int) -> np.ndarray:
    """Buildings stand on a plane. Within one, the next room is 1 away and each floor adds 1."""
    building, place = np.divmod(np.arange(rooms), ROOMS_PER_BUILDING)
    side = 5 * math.sqrt(building[-1] + 1)
    sites = np.array([complex(rng.uniform(0, side), rng.uniform(0, side)) for _site in range(building[-1] + 1)])
    between = np.rint(np.abs(sites[:, None] - sites)) + 4
    np.fill_diagonal(between, 1)
    distances = between[building[:, None], building] + np.abs(place[:, None] // 3 - place // 3)
    np.fill_diagonal(distances, 0)
    return distances


def _profile(rng: random.Random, number: int, rooms: Sequence[Room]) -> Profile:
    disliked = rng.sample(rooms, min(len(rooms) // 4, 40))
    return Profile(f"P{number + 1}", {room.id: rng.randint(1, 3) for room in disliked})


def _audience(rng: random.Random, number: int, profiles: Sequence[Profile]) -> tuple[str, ...]:
    """A class's own profile, and now and then one or two from neighbouring programmes."""
    if not profiles:
        return ()
    others = rng.choices((0, 1, 2), (5, 3.5, 1.5))[0]
    places = (number, *(number + rng.randint(-12, 12) for _other in range(others)))
    return tuple(dict.fromkeys(profiles[place % len(profiles)].id for place in places))


def _day_slots(count: int) -> Sequence[tuple[int, int]]:
    if count <= len(PAPER_SLOTS):
        return PAPER_SLOTS[:count]
    first = PAPER_SLOTS[0][0] - 30
    length = (MINUTES_PER_DAY - 30 - first) // count // 5 * 5
    return [(first + slot * length, first + (slot + 1) * length) for slot in range(count)]


class _Timetable:
    """Gives classes their times, keeping a room for each and, where it can, each profile's week free of clashes."""

    def __init__(self, rng: random.Random, slots: int, campus: Problem) -> None:
        self.rng, self.rooms, self.fit = rng, campus.rooms, Fit(campus)
        self.lengths = [len(range(day, slots, WEEKDAYS)) for day in range(min(slots, WEEKDAYS))]
        self.clock = _day_slots(self.lengths[0])
        self.taken = [[0] * length for length in self.lengths]
        self.attending: set[tuple[str, int, int]] = set()

    def add(self, number: int, profiles: tuple[str, ...]) -> Class:
        rng = self.rng
        count = min(rng.choices((1, 2, 3), (32, 62, 6))[0], len(self.lengths))
        for attempt in range(ATTEMPTS):
            if attempt % 10 == 0:
                model = rng.choice(self.rooms)
                enrolled = max(5, round(model.capacity * rng.uniform(0.4, 1)))
                needs = frozenset(name for name in sorted(model.resources) if rng.random() < 0.25)
            periods = list(self._periods(count))
            cells = [(day, slot) for day, slots in periods for slot in slots]
            attended = [(profile, day, slot) for profile in profiles for day, slot in cells]
            if attempt < ATTEMPTS // 4 and not self.attending.isdisjoint(attended):
                continue
            free = self.fit.seating(enrolled) & self.fit.equipped(needs)
            for day, slot in cells:
                free &= ~self.taken[day][slot]
            if free:
                room = self.fit.smallest(free)
                for day, slot in cells:
                    self.taken[day][slot] |= 1 << room
                break
        self.attending.update(attended)
        times = (WeeklyTime(day, self.clock[slots[0]][0], self.clock[slots[-1]][1]) for day, slots in periods)
        meetings = tuple(Meeting(time, needs) for time in times)
        return Class(f"C{number + 1}", enrolled, meetings, f"Course {number + 1}", profiles)

    def _periods(self, count: int) -> Iterator[Period]:
        """Mostly double slots, often at the same hour on each day, and earlier in the day more often than late."""
        rng = self.rng
        hour = rng.random() ** 1.25
        for day in sorted(rng.sample(range(len(self.lengths)), count)):
            length = self.lengths[day]
            if rng.random() < 0.3:
                hour = rng.random() ** 1.25
            first = 2 * int(hour * max(length // 2, 1))
            yield day, range(first, min(first + (3 if rng.random() < 0.12 else 2), length))
