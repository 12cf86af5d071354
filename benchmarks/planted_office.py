"""An invented college whose office has known habits, or none. Tests and the benchmark learn from it."""

import random
from collections.abc import Callable
from dataclasses import dataclass

from solvers.problem import NO_ROOM, Class, Meeting, Problem, Room
from solvers.times import WeeklyTime

Liking = Callable[[Class, Room], float]

_SEATS = (16, 20, 24, 30, 36, 45, 60, 90)
_LAB_SEATS = 28
_DAYS = ((0, 2), (1, 3))
_STARTS = range(8 * 60, 18 * 60, 75)


@dataclass(frozen=True)
class College:
    """Department `D3` belongs in building `B3`, where it has the lab `B3-lab` to itself."""

    departments: int = 6
    courses: int = 14
    seed: int = 0

    def term(self) -> Problem:
        rng, rooms, classes = random.Random(self.seed), [], []
        for number in range(self.departments):
            building, department = f"B{number}", f"D{number}"
            rooms += [Room(f"{building}-{seats}", seats, building, kind="classroom") for seats in _SEATS]
            rooms.append(Room(f"{building}-lab", _LAB_SEATS, building, kind="lab"))
            slots = [(days, start) for days in _DAYS for start in _STARTS]
            free = {f"Teacher {number}.{one}": rng.sample(slots, len(slots)) for one in range(self.courses)}
            for course in range(self.courses):
                kind, code = "LAB" if course % 7 == 0 else "LEC", f"{department}-{100 + course}"
                for section in range(rng.choice((1, 2, 2, 3))):
                    teacher = rng.choice(list(free))
                    days, start = free[teacher].pop()
                    meetings = tuple(Meeting(WeeklyTime(day, start, start + 60)) for day in days)
                    enrolled = rng.randint(8, 24 if kind == "LAB" else 44)
                    about = {"department": department, "course": code, "kind": kind}
                    classes.append(Class(f"{code}-{section}", enrolled, meetings, "", (), (teacher,), (), **about))
        return Problem(tuple(rooms), tuple(classes))

    def allocated(self, liking: Callable[[random.Random], Liking]) -> tuple[Problem, list[int]]:
        """Each class in turn takes the free room that the office likes best for it."""
        problem, rng = self.term(), random.Random(self.seed)
        likes, assignment = liking(rng), [NO_ROOM] * len(problem.meetings)
        taken: set[tuple[int, WeeklyTime]] = set()
        for index in rng.sample(range(len(problem.classes)), len(problem.classes)):
            klass = problem.classes[index]
            time = klass.meetings[0].time
            free = [
                position
                for position, room in enumerate(problem.rooms)
                if room.capacity >= klass.enrolled and (position, time) not in taken
            ]
            if free:
                best = max((likes(klass, problem.rooms[position]), position) for position in free)[1]
                taken.add((best, time))
                for meeting in problem.meetings_of[index]:
                    assignment[meeting] = best
        return problem, assignment


def at_random(rng: random.Random) -> Liking:
    return lambda _klass, _room: rng.random()


def by_seats(rng: random.Random) -> Liking:
    return lambda _klass, room: rng.random() - room.capacity


def with_habits(rng: random.Random) -> Liking:
    """Homes, labs for labs alone, a tenth of the seats spare, and a favourite room for each course."""

    def likes(klass: Class, room: Room) -> float:
        at_home = room.building[1:] == klass.department[1:]
        of_its_kind = (room.kind == "lab") == (klass.kind == "LAB")
        crowded = klass.enrolled > 0.9 * room.capacity
        favourite = random.Random(f"{klass.course} {room.id}").random()
        return 8 * at_home + 4 * of_its_kind - 4 * crowded + favourite + 0.1 * rng.random()

    return likes
