from dataclasses import replace

import numpy as np
from django.db import connection, reset_queries
from django.test.utils import CaptureQueriesContext

from allocation.domain.timetables import editing
from solvers.problem import Profile
from tests import sample
from tests.web.world import World, routes


def repeated(times):
    """The sample term and its rooms, as many times over."""
    rooms, classes, profiles, placed = [], [], [], {}
    for copy in range(times):

        def named(names, copy=copy):
            return tuple(f"{name} {copy}" for name in names)

        for room in sample.PROBLEM.rooms:
            code, building = named([room.id, room.building])
            rooms.append(replace(room, id=code, building=building, parts=named(room.parts)))
        for klass in sample.PROBLEM.classes:
            meetings = tuple(
                replace(one, forbidden_rooms=frozenset(named(one.forbidden_rooms))) for one in klass.meetings
            )
            people = {"profiles": named(klass.profiles), "instructors": named(klass.instructors)}
            classes.append(replace(klass, id=named([klass.id])[0], meetings=meetings, **people))
        profiles += [Profile(name, dict.fromkeys(named(["S1"]), 2)) for name in named(["Year 1", "Year 2"])]
        placed |= {named([code])[0]: named(held) for code, held in sample.ROOMS.items()}
    distances = 1 - np.eye(len(rooms))
    return replace(
        sample.PROBLEM, rooms=tuple(rooms), classes=tuple(classes), profiles=tuple(profiles), distances=distances
    ), placed


def test_no_route_makes_more_queries_for_more_rows(signed_in, user):
    def queries_by_route(times):
        problem, placed = repeated(times)
        term = sample.store(problem, by=user)
        for _ in range(times):
            allocation = sample.allocate(term, placed, by=user)
        for copy in range(times):
            rooms = {sample.meeting(term, f"SAT {copy}").pk: sample.room(term, f"Hall {copy}").pk}
            editing.move(allocation, rooms, by=user, seen_version=allocation.version, pin=rooms)
        world, counts = World(allocation, user), {}
        for route in routes():
            reset_queries()  # The log holds only 9,000, and counts nothing once it is full.
            with CaptureQueriesContext(connection) as queries:
                signed_in.get(world.address(route), {"room": "N1 0"})
            counts[route.name] = len(queries)
            # A read that wrote would wait for other writers.
            assert not [one for one in queries if one["sql"].startswith(("INSERT", "UPDATE", "DELETE"))], route.name
        with CaptureQueriesContext(connection) as queries:
            editing.move(
                allocation, {world.meeting: sample.room(term, "Hall 0").pk}, by=user, seen_version=allocation.version
            )
        return counts | {"a move": len(queries)}

    user.is_superuser = True
    user.save()
    assert queries_by_route(2) == queries_by_route(5)
