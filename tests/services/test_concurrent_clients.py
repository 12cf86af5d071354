import random
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import date, timedelta
from itertools import combinations
from typing import NamedTuple

import pytest
import requests

from solvers.times import clock
from tests.services.api import Api
from tests.services.conftest import QUICK
from tests.services.servers import Database, Redis
from tests.site import Site, free_port, wait_for

CLIENTS, CONTESTED, CLASSES, TURNOVER = 20, 5, 5, 15
FLOORS = {"A": {"A"}, "B": {"B"}, "A/B": {"A", "B"}}
# Neighbours do not overlap, and clash only by the turnover. The classes meet in the middle one.
HOURS = [(530, 590), (600, 660), (670, 730)]
MONDAY = date.today() + timedelta(days=14 - date.today().weekday())
DAYS = [MONDAY + timedelta(weeks=week) for week in range(4)]

# Each class is published in a room of its own. The draft has the first in a room that the bookings want.
PREPARE = f"""
import datetime
from django.contrib.auth.models import User
from allocation.domain.accounts import create_token
from allocation.domain.timetables.publishing import publish
from solvers.policy.rule import Effect, OfficeRule
from tests import booking, sample
from tests.sample import Calendar, Class, Meeting, Problem, Room, WeeklyTime
homes = {{f"C{{n}}": [f"Home {{n}}"] for n in range({CLASSES})}}
rooms = (Room("A", 9), Room("B", 9), Room("A/B", 18, parts=("A", "B")), *(Room(own, 9) for [own] in homes.values()))
classes = tuple(Class(code, 5, (Meeting(WeeklyTime(0, *{HOURS[1]})),)) for code in homes)
problem = Problem(rooms, classes, rules=(OfficeRule(Effect.TURNOVER, minutes={TURNOVER}),))
office = User.objects.get()
term = sample.store(problem, by=office, calendar=Calendar({DAYS[0]!r}, {DAYS[-1]!r}, "UTC"))
publish(first := sample.allocate(term, homes, by=office), by=office, seen_version=sample.current(first))
draft = sample.allocate(term, homes | {{"C0": ["A"]}}, by=office)
print(term.pk, draft.pk, sample.current(draft), create_token(booking.member(term, "asker"), "tests")[1])
"""


@pytest.fixture(scope="module", params=["local", "university"])
def api(request, tmp_path_factory):
    """Two web processes, at `urls`, for both tests. Each works in a term of its own."""
    with ExitStack() as stack:
        folder, servers = tmp_path_factory.mktemp("site"), {}
        if request.param == "university":
            stack.callback((postgres := Database()).drop)
            stack.callback((redis := Redis(folder)).kill)
            redis.start()
            servers = {"DATABASE_URL": postgres.url, "REDIS_URL": redis.url}
        stack.callback((site := Site(folder, **servers, **QUICK)).close)
        api, second_port = Api(site), free_port()
        site.serve("--no-worker").start("serve", "--no-worker", "--port", str(second_port))
        wait_for(lambda: site.log.count("PAAS is running") == 2, lambda: site.log)
        api.urls = [site.url, f"http://127.0.0.1:{second_port}"]
        yield api


def test_twenty_clients_on_two_web_processes_neither_double_book_nor_lose_a_change(api):
    rooms = [api.call("POST", "rooms/", {"code": f"New {n}", "capacity": 50})["id"] for n in range(CONTESTED)]
    sunday = [{"day": "sun", "start": "10:00", "end": "11:00"}]
    meetings = [
        api.call("POST", "classes/", {"code": f"RIVAL{n}", "enrolled": 9, "meetings": sunday})["meetings"][0]["id"]
        for n in range(CLIENTS)
    ]
    seen = api.get("allocations/1/")["version"]
    together = threading.Barrier(CLIENTS)

    def take_a_room(client):
        """Try each room, looking again after every stale answer. Returns the room that was granted."""
        address = f"{api.urls[client % 2]}/api/v1/terms/1/allocations/1/moves/"
        version, untried = seen, rooms[client % CONTESTED :] + rooms[: client % CONTESTED]
        together.wait()
        while untried:
            move = {"meeting": meetings[client], "room": untried[0], "pin": client % 3 == 0}
            response = requests.post(
                address, json={"version": version, "moves": [move]}, headers=api.headers, timeout=90
            )
            if response.ok:
                return untried[0]
            assert response.status_code == 409, response.text
            if response.json()["code"] == "stale":
                version = api.all("allocations/")[0]["version"]
            else:
                assert "is taken by RIVAL" in response.json()["message"]
                untried.pop(0)
        return None

    with ThreadPoolExecutor(CLIENTS) as pool:
        granted = dict(zip(meetings, pool.map(take_a_room, range(CLIENTS)), strict=True))

    assert sorted(filter(None, granted.values())) == rooms
    assert {one["id"]: one["room"] for one in api.get("allocations/1/meetings/?day=sun")["results"]} == granted
    allocation = api.get("allocations/1/")
    assert (allocation["version"], allocation["standing"]["broken"]) == (seen + CONTESTED, 0)
    assert len(api.all("allocations/1/changes/")) == CONTESTED


class Claim(NamedTuple):
    days: frozenset
    room: str
    start: int
    end: int

    def clashes_with(self, other):
        at_once = self.start < other.end + TURNOVER and other.start < self.end + TURNOVER
        return bool(at_once and self.days & other.days and FLOORS[self.room] & FLOORS[other.room])


def test_twenty_clients_book_approve_move_and_publish_without_double_booking(api):
    term, draft, version, asker = api.site.python(PREPARE).split()
    rng = random.Random(1)

    def send(path, body=None, token=api.token, client=0):
        address, headers = f"{api.urls[client % 2]}/api/v1/terms/{term}/{path}", {"Authorization": f"Bearer {token}"}
        return requests.request("POST" if body else "GET", address, json=body, headers=headers, timeout=90)

    rooms = {room["code"]: room["id"] for room in send("rooms/").json()["results"]}
    meetings = [one["id"] for one in send("publications/1/meetings/").json()["results"]]

    def attempt(client, day):
        """What the client will post, and what it holds if that is granted."""
        room, (start, end) = rng.choice(list(FLOORS)), HOURS[1] if client < CLASSES else rng.choice(HOURS)
        claim = Claim(frozenset({day}), room, start, end)
        if client == 0 and day == DAYS[0]:
            body = {"allocation": int(draft), "version": int(version)}
            return "publications/", body, claim._replace(days=frozenset(DAYS), room="A")
        if 0 < client < CLASSES:
            return "dated-changes/", {"meeting": meetings[client], "first": str(day), "room": rooms[room]}, claim
        body = {"title": "Talk", "rooms": [rooms[room]], "date": str(day), "start": clock(start), "end": clock(end)}
        if client % 2:
            return "bookings/", body, claim
        return f"bookings/{send('bookings/', body, asker).json()['id']}/approve/", {"version": 1}, claim

    rounds, together = [[attempt(client, day) for client in range(CLIENTS)] for day in DAYS], threading.Barrier(CLIENTS)

    def post(one):
        response = send(*one[:2], client=together.wait())
        assert response.ok or (response.status_code, response.json()["code"]) == (409, "refused"), response.text
        return response.ok, one

    with ThreadPoolExecutor(CLIENTS) as pool:
        answers = [answer for own in rounds for answer in pool.map(post, own)]

    granted = [(path, claim) for ok, (path, _body, claim) in answers if ok]
    assert not [pair for pair in combinations(granted, 2) if pair[0][1].clashes_with(pair[1][1])]
    refused = [claim for ok, (_path, _body, claim) in answers if not ok]
    assert all(any(claim.clashes_with(other) for _path, other in granted) for claim in refused)
    for stored, earlier in (("bookings/?state=approved", 0), ("dated-changes/", 0), ("publications/", 1)):
        made = [path for path, _claim in granted if path.split("/")[0] == stored.split("/")[0]]
        assert send(stored).json()["count"] == earlier + len(made)
