"""Looking a timetable up by room, profile, class, instructor, or place that the office does not allocate."""

from dataclasses import dataclass

from allocation.domain.lru import derived_cache
from allocation.domain.names import finder, natural
from allocation.domain.timetables.filters import rooms_in_order
from allocation.domain.timetables.timetable import Timetable
from solvers.problem import Problem

KINDS = ("room", "profile", "class", "instructor", "place")


@dataclass(frozen=True)
class Entry:
    name: str
    detail: str
    meetings: list[int]
    also_found_by: str = ""


@derived_cache(24)
def entries(timetable: Timetable, kind: str) -> dict[str, Entry]:
    """By name, in display order. A joined class is found under each of its codes."""
    problem = timetable.problem
    if kind == "room":
        held: list[list[int]] = [[] for _ in problem.rooms]
        for meeting in timetable.placed:
            for room in problem.sharing[timetable.assignment[meeting]]:
                held[room].append(meeting)
        rooms = ((problem.rooms[room], held[room]) for room in rooms_in_order(problem))
        elsewhere = _held_elsewhere(problem)
        return {
            room.id: Entry(room.id, room.building, meetings + elsewhere.get(room.id, [])) for room, meetings in rooms
        }
    if kind == "place":
        found = [
            Entry(name, "", own) for name, own in _held_elsewhere(problem).items() if name not in problem.room_index
        ]
    elif kind == "profile":
        found = [
            Entry(
                profile.id,
                "",
                [one for klass in classes if problem.classes[klass].enrolled for one in problem.meetings_of[klass]],
            )
            for profile, classes in zip(problem.profiles, problem.classes_of_profile, strict=True)
        ]
    elif kind == "instructor":
        found = [Entry(name, "", own) for name, own in _taught(problem).items()]
    else:
        found = [
            Entry(member.id, member.name, list(meetings), " ".join(member.instructors))
            for klass, meetings in zip(problem.classes, problem.meetings_of, strict=True)
            if klass.enrolled
            for member in klass.members or [klass]
        ]
    return {entry.name: entry for entry in sorted(found, key=lambda entry: natural(entry.name)) if entry.meetings}


def _held_elsewhere(problem: Problem) -> dict[str, list[int]]:
    places: dict[str, list[int]] = {}
    for meeting in problem.held_elsewhere:
        places.setdefault(problem.meetings[meeting].elsewhere, []).append(meeting)
    return places


def _taught(problem: Problem) -> dict[str, list[int]]:
    taught: dict[str, list[int]] = {}
    for klass, meetings in zip(problem.classes, problem.meetings_of, strict=True):
        for name in klass.instructors if klass.enrolled else ():
            taught.setdefault(name, []).extend(meetings)
    return taught


def matching(found: dict[str, Entry], query: str) -> list[Entry]:
    is_found = finder(query)
    return [entry for entry in found.values() if is_found(f"{entry.name} {entry.detail} {entry.also_found_by}")]
