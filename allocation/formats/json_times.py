"""Weekly times as our JSON files spell them."""

import re
from datetime import date
from typing import Any

from allocation.formats import limits
from allocation.formats.errors import Unreadable
from allocation.formats.json_values import Entry, as_count, as_label, as_list, shown
from solvers.text import gettext as _
from solvers.times import DAYS, MINUTES_PER_DAY, Span, WeeklyTime, clock, date_ranges, dates_for, day_name

TIME_KEYS = {"day", "start", "end", "weeks", "dates"}
_CLOCK = re.compile(r"\s*([0-9]{1,2}):([0-5][0-9])(?::00)?\s*")


def read_day(value: Any) -> int:
    name = value.strip().lower() if isinstance(value, str) else None
    if name not in DAYS:
        message = _("%(value)s is not a day. Use one of %(days)s.")
        raise Unreadable(message % {"value": shown(value), "days": ", ".join(DAYS)})
    return DAYS.index(name)


def _minutes(value: Any) -> int:
    match = _CLOCK.fullmatch(value) if isinstance(value, str) else None
    if not match or (minutes := int(match[1]) * 60 + int(match[2])) > MINUTES_PER_DAY:
        raise Unreadable(_('%(value)s is not a time. Write it as in "08:10".') % {"value": shown(value)})
    return minutes


def read_span(entry: Entry) -> tuple[int, int]:
    start = entry.get("start", _minutes, -1, required=True)
    end = entry.get("end", _minutes, MINUTES_PER_DAY + 1, required=True)
    if end <= start:
        entry.fail("end", _("the end must be later than the start, on the same day."))
    return start, end


def _weeks(value: Any) -> frozenset[int]:
    if not as_list(value):
        raise Unreadable(_("the list is empty. Leave the key out to mean every week."))
    return frozenset(as_count(week, limits.LAST_WEEK) for week in value)


def _date(value: Any) -> date:
    try:
        day = date.fromisoformat(as_label(value))
    except ValueError:
        day = date.min
    if day.year not in limits.YEARS:
        raise Unreadable(_('%(value)s is not a date. Write it as in "2025-02-24".') % {"value": shown(value)})
    return day


def checked_dates(weekday: int, spans: list[Span]) -> tuple[Span, ...]:
    """For dates that were given to one weekday, which must fall in each of them."""
    for first, last in spans:
        if (weekday - first.weekday()) % 7 > (last - first).days:
            raise _without_the_day(weekday, first, last)
    dates = dates_for(weekday, spans)
    if dates and (dates[-1][1] - dates[0][0]).days > 7 * limits.LAST_WEEK:
        raise Unreadable(
            _("the dates are more than %(most)s weeks apart. Check the years.") % {"most": limits.LAST_WEEK}
        )
    return dates


def _without_the_day(weekday: int, first: date, last: date) -> Unreadable:
    facts = {"value": date_ranges([(first, last)]), "day": day_name(weekday), "true_day": day_name(first.weekday())}
    if last < first:
        return Unreadable(_("the dates %(value)s end before they start. Mend one of them.") % facts)
    if first == last:
        return Unreadable(_("%(value)s is a %(true_day)s, not a %(day)s. Mend the date or the day.") % facts)
    return Unreadable(_("%(value)s holds no %(day)s. Mend the dates or the day.") % facts)


def _dates(entry: Entry, weekday: int) -> tuple[Span, ...]:
    if "dates" not in entry.values:
        return ()
    errors, spans = len(entry.findings.errors), []
    for span in entry.entries("dates", _("dates %(name)s"), {"from", "to"}):
        first = span.get("from", _date, date.min, required=True)
        spans.append((first, span.get("to", _date, first)))
    if len(entry.findings.errors) > errors:
        return ()
    return entry.get("dates", lambda _listed: checked_dates(weekday, spans), ())


def read_time(entry: Entry) -> WeeklyTime:
    """Beside dates, the weeks are only what those came to when the file was written: see `Calendar.placed`."""
    day, hours = entry.get("day", read_day, 0, required=True), read_span(entry)
    dates = _dates(entry, day)
    is_never = dates and entry.values.get("weeks") == []
    return WeeklyTime(day, *hours, frozenset() if is_never else entry.get("weeks", _weeks, None), dates)


def write_dates(dates: tuple[Span, ...]) -> list[dict[str, str]]:
    return [{"from": first.isoformat(), "to": last.isoformat()} for first, last in dates]


def write_time(time: WeeklyTime) -> dict[str, Any]:
    weeks = {} if time.weeks is None else {"weeks": sorted(time.weeks)}
    dates = {"dates": write_dates(time.dates)} if time.dates else {}
    return {"day": DAYS[time.day], "start": clock(time.start), "end": clock(time.end), **weeks, **dates}
