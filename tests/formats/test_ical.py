from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

import icalendar
from dateutil.rrule import rrulestr

from allocation.formats.ical import write_calendar
from allocation.formats.records import Calendar, TermRecord
from solvers.problem import Class, Meeting, Problem, Room
from solvers.times import WeeklyTime

# From a Wednesday, across the start of summer time on 28 March.
LISBON = Calendar(date(2027, 3, 10), date(2027, 4, 12), "Europe/Lisbon")


def feed(time, calendar=LISBON, name="Algebra"):
    record = TermRecord(Problem((Room("A; 1", 9),), (Class("M1", 5, (Meeting(time),), name),)), calendar)
    return icalendar.Calendar.from_ical(
        write_calendar("T", record, [0], {0: "uid"}, sequence=2, stamp=datetime.now(UTC))
    )


def occurrences(event):
    every = rrulestr(event["rrule"].to_ical().decode(), dtstart=event.start) if "rrule" in event else [event.start]
    skipped = [one.dt for one in event["exdate"].dts] if "exdate" in event else []
    return [f"{one.astimezone(UTC):%m-%d %H:%M}" for one in every if one not in skipped]


def test_a_meeting_keeps_its_local_hour_within_the_terms_dates():
    calendar = feed(WeeklyTime(0, 540, 600))
    assert occurrences(calendar.events[0]) == [
        "03-15 09:00",
        "03-22 09:00",
        "03-29 08:00",
        "04-05 08:00",
        "04-12 08:00",
    ]
    assert [zone["tzid"] for zone in calendar.timezones] == ["Europe/Lisbon"]


def test_weeks_count_from_the_week_of_the_first_day():
    assert occurrences(feed(WeeklyTime(3, 540, 600, frozenset({1, 3, 4, 9}))).events[0]) == [
        "03-11 09:00",
        "03-25 09:00",
        "04-01 08:00",
    ]
    assert not feed(WeeklyTime(0, 540, 600, frozenset({1}))).events


def test_a_meeting_may_end_at_midnight():
    event = feed(WeeklyTime(4, 1380, 1440), replace(LISBON, time_zone="UTC")).events[0]
    assert event.end - event.start == timedelta(hours=1)


def test_a_name_cannot_add_lines():
    (event,) = feed(WeeklyTime(0, 540, 600), name="x\r\nEND:VEVENT\r\nBEGIN:VEVENT,;").events
    assert (event["summary"], event["location"]) == ("M1 x  END:VEVENT  BEGIN:VEVENT,;", "A; 1")
