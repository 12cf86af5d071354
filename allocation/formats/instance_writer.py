"""Writing `paas-instance/1`, one room or class to a line so that people can read and compare files."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from allocation.formats.attributes import CLASS_ATTRIBUTES, ROOM_ATTRIBUTES, Attribute
from allocation.formats.campus.json_campus import write_campus
from allocation.formats.instance_reader import FORMAT
from allocation.formats.json_days_off import write_closure
from allocation.formats.json_times import write_time
from allocation.formats.records import TermRecord
from allocation.formats.rules_file import rule_to_json
from solvers.problem import NO_ROOM, Class, Meeting, Member, Room
from solvers.times import DAYS, clock

_json = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


def write_instance(record: TermRecord) -> bytes:
    problem, calendar, grid = record.problem, record.calendar, record.grid
    parts = {"format": _json(FORMAT), "name": _json(problem.name)}
    if record.exported_from:
        parts["exported_from"] = _json(record.exported_from)
    dates = _given(
        starts_on=calendar.starts_on and calendar.starts_on.isoformat(),
        ends_on=calendar.ends_on and calendar.ends_on.isoformat(),
        time_zone=calendar.time_zone,
        holidays=[holiday.as_json() for holiday in calendar.holidays],
    )
    if dates:
        parts["calendar"] = _json(dates)
    if grid:
        slots = [{"start": clock(start), "end": clock(end)} for start, end in grid.slots]
        parts["grid"] = _json({"days": [DAYS[day] for day in grid.days], "slots": slots})
    parts["rooms"] = _lines(_json(_room(room)) for room in problem.rooms)
    if record.closures:
        parts["closures"] = _lines(_json(write_closure(closure)) for closure in record.closures)
    if campus := write_campus(record.campus):
        parts["campus"] = _json(campus)
    if problem.distances is not None:
        parts["distances"] = _lines(_distance_rows(problem.distances))
    penalties = {profile.id: dict(profile.room_penalties) for profile in problem.profiles}
    named = dict.fromkeys((*penalties, *(name for klass in problem.classes for name in klass.profiles)))
    parts["profiles"] = _lines(_json({"id": name} | _given(room_penalties=penalties.get(name))) for name in named)
    current = [NO_ROOM] * len(problem.meetings) if record.current is None else record.current
    rooms = ("" if room == NO_ROOM else problem.rooms[room].id for room in current)
    parts["classes"] = _lines(_json(_class(klass, rooms)) for klass in problem.classes)
    if problem.rules:
        parts["rules"] = _lines(_json(rule_to_json(rule)) for rule in problem.rules)
    return ("{\n" + ",\n".join(f'"{key}": {text}' for key, text in parts.items()) + "\n}\n").encode()


def _lines(items: Iterable[str]) -> str:
    text = ",\n ".join(items)
    return f"[\n {text}\n]" if text else "[]"


def _given(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value}


def _distance_rows(distances: NDArray[np.float64]) -> Iterator[str]:
    # A row holds few different values, and printing each once is several times faster.
    for row in distances:
        values, positions = np.unique(row, return_inverse=True)
        texts = np.array([repr(value).removesuffix(".0") for value in values.tolist()], dtype=object)
        yield f"[{','.join(texts[positions].tolist())}]"


def _attributes(thing: Room | Class | Member, attributes: tuple[Attribute, ...]) -> dict[str, Any]:
    found = {}
    for attribute in attributes:
        value = getattr(thing, attribute.name)
        if value or attribute.required:
            found[attribute.name] = sorted(value) if isinstance(value, frozenset) else value
    return found


def _room(room: Room) -> dict[str, Any]:
    closed = _given(unavailable=[write_time(time) for time in room.unavailable])
    return {"id": room.id, "capacity": room.capacity} | _attributes(room, ROOM_ATTRIBUTES) | closed


def _member(klass: Class | Member) -> dict[str, Any]:
    return {"id": klass.id} | _attributes(klass, CLASS_ATTRIBUTES)


def _class(klass: Class, current_rooms: Iterator[str]) -> dict[str, Any]:
    meetings = [_meeting(meeting, next(current_rooms)) for meeting in klass.meetings]
    return {**_member(klass), **_given(members=[_member(member) for member in klass.members]), "meetings": meetings}


def _meeting(meeting: Meeting, current_room: str) -> dict[str, Any]:
    return write_time(meeting.time) | _given(
        needs=sorted(meeting.needs),
        pinned_room=meeting.pinned_room,
        forbidden_rooms=sorted(meeting.forbidden_rooms),
        exception=meeting.exception,
        elsewhere=meeting.elsewhere,
        current_room=current_room,
    )
