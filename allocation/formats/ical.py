"""Meetings and bookings as an iCalendar feed: one weekly event each, in the term's time zone."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

import icalendar

from allocation.formats.calendar import Calendar, days_between
from allocation.formats.records import TermRecord
from solvers.problem import NO_ROOM, Assignment, Class
from solvers.times import WeeklyTime

_CONTROL = re.compile("[\0-\x1f\x7f]")
_REFRESH = timedelta(hours=1)


@dataclass(frozen=True)
class Series:
    """Something held at one weekly `time`. `places` has each of its dates, with where it is then, or empty."""

    uid: str
    summary: str
    time: WeeklyTime
    places: Mapping[date, str]
    sequence: int
    stamp: datetime
    usual_place: str = ""
    description: str = ""
    notes: Mapping[date, str] = field(default_factory=dict)


def dates_of(weekly: WeeklyTime, first: date, last: date) -> list[date]:
    """In a term with these days and no holidays."""
    return Calendar(first, last).dates_of(weekly)


def class_series(
    klass: Class, uid: str, weekly: WeeklyTime, places: Mapping[date, str], usual: str, sequence: int, stamp: datetime
) -> Series:
    summary, instructors = f"{klass.codes} {klass.name}", ", ".join(klass.instructors)
    return Series(uid, summary, weekly, places, sequence, stamp, usual, instructors)


def write_calendar(
    title: str, record: TermRecord, assignment: Assignment, uids: Mapping[int, str], *, sequence: int, stamp: datetime
) -> bytes:
    """`uids` names the meetings to include. The record must have both of the term's dates."""
    problem, series = record.problem, []
    for meeting, uid in uids.items():
        wanted, room = problem.meetings[meeting], assignment[meeting]
        place = wanted.elsewhere if room == NO_ROOM else problem.rooms[room].id
        places = dict.fromkeys(record.calendar.dates_of(wanted.time), place)
        series.append(class_series(problem.owner(meeting), uid, wanted.time, places, place, sequence, stamp))
    return write_feed(title, record.calendar, series)


def write_feed(title: str, calendar: Calendar, series: Iterable[Series]) -> bytes:
    """The calendar must have both of the term's dates."""
    if calendar.starts_on is None or calendar.ends_on is None:
        raise ValueError("A calendar needs the term's first and last day.")
    zone, held = ZoneInfo(calendar.time_zone or "UTC"), [one for one in series if one.places]
    feed = icalendar.Calendar()
    feed.add("prodid", "-//PAAS//Timetable//EN")
    feed.add("version", "2.0")
    for name in ("name", "x-wr-calname"):
        feed.add(name, icalendar.vText(_one_line(title)))
    feed.add("refresh-interval", icalendar.vDuration(_REFRESH), {"value": "DURATION"})
    feed.add("x-published-ttl", icalendar.vDuration(_REFRESH))
    years = {calendar.starts_on.year, calendar.ends_on.year, *(day.year for one in held for day in one.places)}
    # Also when there is no event, since a calendar must have some component.
    feed.add_component(_time_zone(zone.key, min(years), max(years)))
    for one in held:
        for event in _events(one, zone):
            feed.add_component(event)
    return bytes(feed.to_ical())


@lru_cache(maxsize=16)
def _time_zone(name: str, first_year: int, last_year: int) -> icalendar.Timezone:
    first, last = date(max(first_year - 1, 1970), 1, 1), date(min(max(last_year + 1, 1970), 2200), 12, 31)
    return icalendar.Timezone.from_tzid(name, first_date=first, last_date=last)


def _events(series: Series, zone: ZoneInfo) -> Iterator[icalendar.Event]:
    """The weekly event, its dates with another place or a note, and then the dates that no weekly rule can give."""

    def at(day: date, minutes: int = series.time.start) -> datetime:
        return datetime.combine(day, time(), zone) + timedelta(minutes=minutes)

    def event_on(day: date, uid: str) -> icalendar.Event:
        return _event(series, uid, at(day), at(day, series.time.end), series.places[day], series.notes.get(day, ""))

    # A rule repeats the first date's exact length, which is another if the clocks change during the meeting.
    weekly = [
        day
        for day in sorted(series.places)
        if day.weekday() == series.time.day and at(day).utcoffset() == at(day, series.time.end).utcoffset()
    ]
    if len(weekly) == 1:
        yield event_on(weekly[0], series.uid)
    elif weekly:
        places, every_week = [series.places[day] for day in weekly], list(days_between(weekly[0], weekly[-1], 7))
        usual = series.usual_place if series.usual_place in places else places[-1]
        event = _event(series, series.uid, at(weekly[0]), at(weekly[0], series.time.end), usual)
        event.add("rrule", {"freq": "weekly", "count": len(every_week)})
        if skipped := sorted(set(every_week).difference(weekly)):
            event.add("exdate", [at(day) for day in skipped])
        yield event
        for day in (day for day in weekly if series.places[day] != usual or series.notes.get(day)):
            changed = event_on(day, series.uid)
            changed.add("recurrence-id", at(day))
            yield changed
    # Events of their own, as not every calendar program reads RDATE.
    for day in sorted(set(series.places).difference(weekly)):
        yield event_on(day, f"{day:%Y%m%d}-{series.uid}")


def _event(series: Series, uid: str, start: datetime, end: datetime, place: str, note: str = "") -> icalendar.Event:
    event = icalendar.Event()
    event.add("uid", uid)
    event.add("dtstart", start)
    event.add("dtend", end)
    event.add("dtstamp", series.stamp.astimezone(UTC))
    event.add("sequence", series.sequence)
    event.add("summary", _one_line(series.summary))
    if place:
        event.add("location", _one_line(place))
    if description := "\n".join(_one_line(line) for line in (note, series.description) if line):
        event.add("description", description)
    return event


def _one_line(text: str) -> str:
    return _CONTROL.sub(" ", text).strip()
