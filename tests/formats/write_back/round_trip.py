"""Writing an allocation back, and importing the result as anyone would."""

import random
from collections import defaultdict

from allocation.formats.reading import Mapping, read_files
from allocation.formats.write_back.writing import Earlier, Files, write_back
from solvers.problem import NO_ROOM
from tests.formats.reading import ready

CLASHES = {"shared_rooms": "apart", "shared_meetings": "apart"}
"""Rooms that are drawn at random have some."""


def written_back(sources, choose, since=None, **answers):
    """`choose` and `since` make assignments. Returns the record, that assignment, and what was written."""
    files = Files(sources, Mapping(answers=answers))
    reading = files.read()
    record = ready(reading)
    assignment = choose(record.problem)
    earlier = Earlier(record.problem, since(record.problem)) if since else None
    return record, assignment, write_back(files, reading, record, assignment, earlier)


def in_rooms(*codes):
    return lambda problem: tuple(problem.room_index[code] if code else NO_ROOM for code in codes)


def at_random(seed):
    """Most classes keep to one room, some do not, and a few meetings have none."""

    def choose(problem):
        rng, rooms, found = random.Random(seed), range(len(problem.rooms)), []
        for klass in problem.classes:
            home = rng.choice(rooms)
            for meeting in klass.meetings:
                room = rng.choices([home, rng.choice(rooms), NO_ROOM], [6, 3, 1])[0]
                found.append(NO_ROOM if meeting.elsewhere else room)
        return tuple(found)

    return choose


def bookings(problem, assignment):
    """The rooms or places of each class at each hour of each week."""
    found = defaultdict(set)
    for index, room in enumerate(assignment or [NO_ROOM] * len(problem.meetings)):
        meeting, klass = problem.meetings[index], problem.owner(index)
        time, place = meeting.time, meeting.elsewhere if room == NO_ROOM else problem.rooms[room].id
        for member in klass.members or (klass,):
            for week in time.weeks or [None]:
                found[member.id, time.day, time.start, time.end, week].add(place)
    return found


def imported(sources, written, **answers):
    names = {source.name.rpartition(".")[0] for source in written.files}
    others = [source for source in sources if source.name.rpartition(".")[0] not in names]
    record = ready(read_files([*others, *written.files], Mapping(answers=CLASHES | answers)))
    return bookings(record.problem, record.current)
