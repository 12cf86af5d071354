"""Instructors and profiles whose classes meet at once. PAAS chooses no times, so it can only tell."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from allocation.domain.timetables.timetable import Timetable
from solvers.moments import moments_of
from solvers.times import WeeklyTime

People = Literal["instructors", "profiles"]


@dataclass(frozen=True)
class TwoPlaces:
    """`times` are what all the `meetings` share, on each day that they do. The meetings are those of the first."""

    who: str
    times: list[WeeklyTime]
    meetings: list[int]


def in_two_places(timetable: Timetable, people: People) -> list[TwoPlaces]:
    """One for all the classes that run together, not one for each pair of them."""
    problem = timetable.problem
    diaries: dict[str, dict[WeeklyTime, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, meeting in enumerate(problem.meetings):
        # Registrars keep empty sections at the times of real ones.
        if (klass := problem.owner(index)).enrolled and meeting.time.weeks != frozenset():
            for who in set(getattr(klass, people)):
                diaries[who][meeting.time].append(index)
    found: dict[object, TwoPlaces] = {}
    for who, diary in diaries.items():
        for time, meetings in _at_once(diary):
            if _is_a_clash(timetable, meetings, people):
                held = frozenset((problem.class_of[meeting], place_of(timetable, meeting)) for meeting in meetings)
                key = who, held, replace(time, day=0)
                found.setdefault(key, TwoPlaces(who, [], meetings)).times.append(time)
    return list(found.values())


def place_of(timetable: Timetable, meeting: int) -> str:
    return room.id if (room := timetable.room_of(meeting)) else timetable.problem.meetings[meeting].elsewhere


def _at_once(diary: dict[WeeklyTime, list[int]]) -> Iterator[tuple[WeeklyTime, list[int]]]:
    for times in moments_of(diary):
        if len(meetings := sorted(meeting for time in times for meeting in diary[time])) > 1:
            some = [time.weeks for time in times if time.weeks is not None]
            start, end = max(time.start for time in times), min(time.end for time in times)
            yield WeeklyTime(times[0].day, start, end, frozenset.intersection(*some) if some else None), meetings


def _is_a_clash(timetable: Timetable, meetings: list[int], people: People) -> bool:
    places = {place_of(timetable, meeting) for meeting in meetings}
    if len(places) == 1 and "" not in places:
        return False
    classes = [timetable.problem.owner(meeting) for meeting in meetings]
    # A student takes only one of a course's sections of one kind.
    is_choice = people == "profiles"
    return len({(klass.course, klass.kind) if is_choice and klass.course else klass.id for klass in classes}) > 1
