"""The events of an .ics file, as holidays to choose from."""

from datetime import date, datetime, time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

import icalendar

from allocation.formats import limits
from allocation.formats.calendar import Calendar, Holiday
from allocation.formats.decoding import decode
from allocation.formats.errors import BadInput, Issue, quoted
from allocation.formats.holiday_lists import Candidate, HolidayList, term_days
from allocation.formats.sheets.columns.days_off import names_a_day_off
from allocation.formats.sheets.files.grid import Source
from solvers.text import gettext as _

_MOST_BYTES = 5 * limits.MEGABYTE
_DAY = timedelta(days=1)
_PARTS_BY_FREQUENCY = {
    **dict.fromkeys(("DAILY", "WEEKLY"), frozenset({"BYDAY", "BYMONTH"})),
    **dict.fromkeys(
        ("MONTHLY", "YEARLY"), frozenset({"BYDAY", "BYMONTH", "BYMONTHDAY", "BYYEARDAY", "BYWEEKNO", "BYSETPOS"})
    ),
}


def is_calendar_file(source: Source) -> bool:
    return source.name.lower().endswith((".ics", ".ical")) or b"BEGIN:VCALENDAR" in source.data[:100].upper()


def read_holiday_events(source: Source, calendar: Calendar) -> HolidayList:
    """Those that fall within the term, each time that they recur."""
    feed, found = _parsed(source), HolidayList()
    first, last = term_days(calendar)
    zone = ZoneInfo(calendar.time_zone or "UTC")
    all_are_off = names_a_day_off(f"{source.name} {feed.get('X-WR-CALNAME', '')}")
    series: dict[object, list[Any]] = {}
    for number, event in enumerate(feed.walk("VEVENT")):
        # Programs that repeat one UID for different events must not lose all but the last.
        repeats = any(key in event for key in ("RRULE", "RDATE", "RECURRENCE-ID"))
        series.setdefault(str(event["UID"]) if repeats and "UID" in event else number, []).append(event)
    for events in series.values():
        try:
            occurrences = _occurrences(events, first - _DAY, last + 2 * _DAY)
            found.candidates += [_candidate(event, zone, all_are_off) for event in occurrences]
        except (ValueError, KeyError, TypeError, AttributeError, OverflowError):
            message = _("the dates of the event %(name)s cannot be read.") % {"name": quoted(_name(events[0]))}
            found.unread.append(Issue(message, source.name))
    return found


def _parsed(source: Source) -> Any:
    if len(source.data) > _MOST_BYTES:
        raise BadInput(Issue(_("the file is larger than 5 MB. Export only the term's dates."), source.name))
    try:
        feed = icalendar.Calendar.from_ical(decode(source.data, source.name, []).encode())
    except (ValueError, KeyError, TypeError, AttributeError, OSError) as error:
        raise BadInput(Issue(_("this is not a calendar that can be read. Export it again."), source.name)) from error
    if not feed.walk("VEVENT"):
        raise BadInput(Issue(_("this calendar has no events."), source.name))
    return feed


def _occurrences(events: list[Any], first: date, last: date) -> list[Any]:
    import recurring_ical_events

    own = icalendar.Calendar()
    for event in events:
        rules = event.get("RRULE", [])
        if not all(map(_is_plain, rules if isinstance(rules, list) else [rules])):
            raise ValueError("No holiday recurs like this.")
        if event.errors and any(name in ("DTSTART", "DTEND", "DURATION", "RRULE") for name, _fault in event.errors):
            raise ValueError("It would be read without a part of its dates.")
        own.add_component(event)
    found = recurring_ical_events.of(own).between(first, last)
    return [event for event in found if str(event.get("STATUS", "")).upper() != "CANCELLED"]


def _is_plain(rule: Any) -> bool:
    """Any other could take very long to expand, or never end."""
    parts = _PARTS_BY_FREQUENCY.get(rule["FREQ"][0])
    return (
        parts is not None
        and {key for key in rule if key.startswith("BY")} <= parts
        and min(rule.get("INTERVAL", [1])) > 0
    )


def _candidate(event: Any, zone: ZoneInfo, all_are_off: bool) -> Candidate:
    """An event's end is the moment after it, so the end of an all-day event is the next day."""
    start, end = (_moment(event[key].dt) for key in ("DTSTART", "DTEND"))
    is_all_day = start.time() == time.min and (end.time() == time.min or end.time() >= time(23, 59))
    if not is_all_day and start.tzinfo:
        start, end = start.astimezone(zone), end.astimezone(zone)
    first, last = start.date(), max(start.date(), (end - timedelta(seconds=1)).date())
    if limits.fault_in_dates(first, last):
        raise ValueError("Its years are out of range.")
    holiday = Holiday(first, last, _name(event))
    if is_all_day:
        return Candidate(holiday, all_are_off or names_a_day_off(f"{holiday.name} {_categories(event)}"))
    return Candidate(holiday, False, _("Only %(hours)s in the file") % {"hours": f"{start:%H:%M}–{end:%H:%M}"})


def _moment(value: date) -> datetime:
    return value if isinstance(value, datetime) else datetime.combine(value, time.min)


def _name(event: Any) -> str:
    words = " ".join(str(event.get("SUMMARY", "")).split())
    return "".join(filter(str.isprintable, words))[: limits.NAME_LENGTH]


def _categories(event: Any) -> str:
    return " ".join(map(str, event.categories))
