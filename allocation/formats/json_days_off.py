"""Holidays and dated closures as an instance file spells them."""

from collections.abc import Callable
from datetime import date
from typing import Any

from allocation.formats import limits
from allocation.formats.calendar import Holiday
from allocation.formats.closures import RoomClosure
from allocation.formats.errors import Unreadable
from allocation.formats.json_times import read_day, read_span
from allocation.formats.json_values import Entry, as_label, as_text, shown
from solvers.text import gettext as _
from solvers.times import MINUTES_PER_DAY, clock


def read_holidays(calendar: Entry) -> tuple[Holiday, ...]:
    found = tuple(
        Holiday(*_dates(entry), entry.get("name", as_text, ""), entry.get("follows", read_day, None))
        for entry in calendar.entries("holidays", _("holiday %(name)s"), {"from", "to", "name", "follows"})
    )
    if len(found) > limits.HOLIDAYS:
        calendar.fail("holidays", limits.too_many("holidays"))
    return tuple(dict.fromkeys(found))


def read_closures(term: Entry, known_room: Callable[[Any], str]) -> tuple[RoomClosure, ...]:
    found = []
    for entry in term.entries("closures", _("closure %(name)s"), {"room", "from", "to", "start", "end", "reason"}):
        room, dates = entry.get("room", known_room, "", required=True), _dates(entry)
        has_hours = entry.values.get("start") is not None or entry.values.get("end") is not None
        hours = read_span(entry) if has_hours else (0, MINUTES_PER_DAY)
        found.append(RoomClosure(room, *dates, *hours, entry.get("reason", as_text, "")))
    return tuple(dict.fromkeys(found))


def write_closure(closure: RoomClosure) -> dict[str, str]:
    hours = {"start": clock(closure.start), "end": clock(closure.end)} if closure.hours else {}
    reason = {"reason": closure.reason} if closure.reason else {}
    return {"room": closure.room, "from": closure.first.isoformat(), "to": closure.last.isoformat(), **hours, **reason}


def _dates(entry: Entry) -> tuple[date, date]:
    first = entry.get("from", _day, None, required=True)
    last = entry.get("to", _day, first)
    if first is None or last is None:
        return date.min, date.min
    if fault := limits.fault_in_dates(first, last):
        entry.fail("to", fault)
    return first, last


def _day(value: Any) -> date:
    try:
        if (day := date.fromisoformat(as_label(value))).year in limits.YEARS:
            return day
    except ValueError:
        pass
    raise Unreadable(_('%(value)s is not a date. Write it as in "2025-02-24".') % {"value": shown(value)})
