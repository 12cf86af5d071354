"""Markup or a formula in any name stays text, on every route that shows it."""

import csv
import io
import re
from dataclasses import replace

import icalendar
import openpyxl
import pytest
from django.contrib.auth.models import User

from allocation.domain.timetables import editing
from solvers.problem import Class, Meeting, Member, Problem, Profile, Room
from tests import sample
from tests.web.pages import soup
from tests.web.world import World, routes

NASTY = "=1+1\"'><mark onfocus=x>;@SUM(A1),+2 {{7*7}} %(s)s\\"


@pytest.fixture
def answers(client, terms_read_once):
    """What every route answers to a GET, for a term in which every name is nasty."""
    one, two, three, whole = (f"{NASTY}{n}" for n in range(4))
    user = User.objects.create_superuser(NASTY, first_name=NASTY)
    room = Room(one, 30, NASTY, frozenset({NASTY}))
    rooms = (
        room,
        replace(room, id=two, reserved_for=room.resources),
        Room(three, 2, two),
        Room(whole, 60, parts=(one, two)),
    )
    member = Member(one, 5, NASTY, (NASTY,), (NASTY,))
    meetings = (Meeting(sample.MON_8, room.resources), Meeting(sample.WED_8, pinned_room=one))
    classes = (
        Class(one, 10, meetings, NASTY, (NASTY,), (NASTY,), (member, replace(member, id=two))),
        Class(three, 99, meetings[:1], NASTY),
        Class(whole, 9, (Meeting(sample.MON_9),), NASTY, (NASTY,)),
    )
    distances = sample.PROBLEM.distances[:4, :4]
    term = sample.store(Problem(rooms, classes, (Profile(NASTY, {one: 1}),), distances, NASTY), by=user)
    allocation = sample.allocate(term, {one: [two, one]}, by=user, name=NASTY)
    exception = {sample.meeting(term, whole).pk: sample.room(term, three).pk}
    editing.move(allocation, exception, by=user, seen_version=1, exception=NASTY)
    world = World(allocation, user, NASTY)
    client.force_login(user)
    queries = (
        {},
        {"q": NASTY, "all": 1, "room": one, "meeting": world.meeting, "semicolon": "", "back": NASTY, "start": NASTY},
    )
    found = [client.get(world.address(route), query) for route in routes() for query in queries]
    return [answer for answer in found if answer.status_code == 200]


def of_type(answers, content_type):
    found = [answer for answer in answers if content_type in answer["Content-Type"]]
    assert found
    return found


def test_text_stays_text(answers):
    pages = [(page.request["PATH_INFO"], soup(page)) for page in of_type(answers, "text/html")]
    assert sum(NASTY in page.get_text() for _path, page in pages) > 100
    assert [path for path, page in pages if page.select("mark, [onfocus]")] == []

    for answer in of_type(answers, "text/csv"):
        for separator in ",;":
            cells = [
                cell
                for row in csv.reader(io.StringIO(answer.content.decode("utf-8-sig")), delimiter=separator)
                for cell in row
            ]
            assert not [cell for cell in cells if cell.lstrip().startswith(("=", "+", "@"))]

    for answer in of_type(answers, "spreadsheetml"):
        book = openpyxl.load_workbook(io.BytesIO(answer.content))
        assert not [cell.value for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]

    for answer in of_type(answers, "text/calendar"):
        assert [event["location"] for event in icalendar.Calendar.from_ical(answer.content).events] == [f"{NASTY}0"]

    names = [
        answer["Content-Disposition"] for answer in answers if "attachment" in answer.get("Content-Disposition", "")
    ]
    assert len(names) > 10
    assert all(re.fullmatch(r'attachment; filename="[\w-]+\.\w+"', name) for name in names)
