"""Looking a timetable up by room, profile or class."""

from dataclasses import dataclass
from functools import lru_cache

from allocation.domain.names import finder, natural
from allocation.domain.timetables.filters import rooms_in_order
from allocation.domain.timetables.timetable import Timetable

KINDS = ("room", "profile", "class")


@dataclass(frozen=True)
class Entry:
    name: str
    detail: str
    meetings: list[int]
    also_found_by: str = ""


@lru_cache(maxsize=24)
def entries(timetable: Timetable, kind: str) -> dict[str, Entry]:
    """By name, in display order. A joined class is found under each of its codes, and other places follow the rooms."""
    problem = timetable.problem
    if kind == "room":
        held: list[list[int]] = [[] for _ in problem.rooms]
        for meeting in timetable.placed:
            for room in problem.sharing[timetable.assignment[meeting]]:
                held[room].append(meeting)
        rooms = ((problem.rooms[room], held[room]) for room in rooms_in_order(problem))
        places = {room.id: Entry(room.id, room.building, meetings) for room, meetings in rooms}
        for meeting in sorted(problem.held_elsewhere, key=lambda one: natural(problem.meetings[one].elsewhere)):
            name = problem.meetings[meeting].elsewhere
            places.setdefault(name, Entry(name, "", [])).meetings.append(meeting)
        return places
    if kind == "profile":
        found = [
            Entry(
                profile.id,
                "",
                [one for klass in classes if problem.classes[klass].enrolled for one in problem.meetings_of[klass]],
            )
            for profile, classes in zip(problem.profiles, problem.classes_of_profile, strict=True)
        ]
    else:
        found = [
            Entry(member.id, member.name, list(meetings), " ".join(member.instructors))
            for klass, meetings in zip(problem.classes, problem.meetings_of, strict=True)
            if klass.enrolled
            for member in klass.members or [klass]
        ]
    return {entry.name: entry for entry in sorted(found, key=lambda entry: natural(entry.name)) if entry.meetings}


def matching(found: dict[str, Entry], query: str) -> list[Entry]:
    is_found = finder(query)
    return [entry for entry in found.values() if is_found(f"{entry.name} {entry.detail} {entry.also_found_by}")]
