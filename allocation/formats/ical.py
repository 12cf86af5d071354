"""Meetings as an iCalendar feed: one weekly event each, in the term's time zone."""

import re
from collections.abc import Mapping
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import icalendar

from allocation.formats.records import TermRecord
from solvers.problem import NO_ROOM, Assignment
from solvers.times import WeeklyTime

_CONTROL = re.compile("[\0-\x1f\x7f]")


def dates_of(weekly: WeeklyTime, first: date, last: date) -> list[date]:
    """Week 1 is the Monday-to-Sunday week that holds `first`."""
    offset = weekly.day - first.weekday()
    return [
        first + timedelta(days=days)
        for week, days in enumerate(range(offset, (last - first).days + 1, 7), 1)
        if days >= 0 and (weekly.weeks is None or week in weekly.weeks)
    ]


def write_calendar(
    title: str, record: TermRecord, assignment: Assignment, uids: Mapping[int, str], *, sequence: int, stamp: datetime
) -> bytes:
    """`uids` names the meetings to include. The record must have both of the term's dates."""
    problem, first, last = record.problem, record.calendar.starts_on, record.calendar.ends_on
    if first is None or last is None:
        raise ValueError("A calendar needs the term's first and last day.")
    zone = ZoneInfo(record.calendar.time_zone or "UTC")
    feed = icalendar.Calendar()
    feed.add("prodid", "-//PAAS//Timetable//EN")
    feed.add("version", "2.0")
    for name in ("name", "x-wr-calname"):
        feed.add(name, icalendar.vText(_one_line(title)))
    for meeting, uid in uids.items():
        weekly, klass = problem.meetings[meeting].time, problem.owner(meeting)
        if not (dates := dates_of(weekly, first, last)):
            continue
        event = _recurring(weekly, dates, zone)
        event.add("uid", uid)
        event.add("dtstamp", stamp.astimezone(UTC))
        event.add("sequence", sequence)
        event.add("summary", _one_line(f"{klass.codes} {klass.name}"))
        if assignment[meeting] != NO_ROOM:
            event.add("location", _one_line(problem.rooms[assignment[meeting]].id))
        elif place := problem.meetings[meeting].elsewhere:
            event.add("location", _one_line(place))
        if klass.instructors:
            event.add("description", _one_line(", ".join(klass.instructors)))
        feed.add_component(event)
    feed.add_missing_timezones(
        first_date=date(max(first.year - 1, 1970), 1, 1), last_date=date(min(last.year + 1, 2200), 12, 31)
    )
    return bytes(feed.to_ical())


def _recurring(weekly: WeeklyTime, dates: list[date], zone: ZoneInfo) -> icalendar.Event:
    def at(day: date, minutes: int) -> datetime:
        return datetime.combine(day, time(), zone) + timedelta(minutes=minutes)

    event = icalendar.Event()
    event.add("dtstart", at(dates[0], weekly.start))
    event.add("dtend", at(dates[0], weekly.end))
    every_week = [dates[0] + timedelta(days=days) for days in range(0, (dates[-1] - dates[0]).days + 1, 7)]
    if len(every_week) > 1:
        event.add("rrule", {"freq": "weekly", "count": len(every_week)})
    if skipped := sorted(set(every_week).difference(dates)):
        event.add("exdate", [at(day, weekly.start) for day in skipped])
    return event


def _one_line(text: str) -> str:
    return _CONTROL.sub(" ", text).strip()
