"""Weekly times as our JSON files spell them."""

import re
from typing import Any

from allocation.formats import limits
from allocation.formats.errors import Unreadable
from allocation.formats.json_values import Entry, as_count, as_list, shown
from solvers.text import gettext as _
from solvers.times import DAYS, MINUTES_PER_DAY, WeeklyTime, clock

TIME_KEYS = {"day", "start", "end", "weeks"}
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


def read_time(entry: Entry) -> WeeklyTime:
    return WeeklyTime(entry.get("day", read_day, 0, required=True), *read_span(entry), entry.get("weeks", _weeks, None))


def write_time(time: WeeklyTime) -> dict[str, Any]:
    weeks = {} if time.weeks is None else {"weeks": sorted(time.weeks)}
    return {"day": DAYS[time.day], "start": clock(time.start), "end": clock(time.end), **weeks}
