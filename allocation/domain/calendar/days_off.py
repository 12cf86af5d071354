"""Holidays and dated closures in words."""

from datetime import date

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from allocation.domain.names import some_of
from allocation.formats.calendar import Calendar, Holiday
from allocation.formats.closures import RoomClosure, hours_closed
from allocation.models import DatedClosure
from solvers.times import day_name


def dates_in_words(first: date, last: date) -> str:
    return " – ".join(date_format(day) for day in dict.fromkeys((first, last)))


def is_outside(one: Holiday | RoomClosure, calendar: Calendar) -> bool:
    return one.last < (calendar.starts_on or date.min) or (calendar.ends_on or date.max) < one.first


def long_closure_warning(rooms: list[str]) -> str:
    message = _(
        "Closed for most of the term: %(rooms)s. Solving does not avoid a closure. To keep classes out of a room "
        "altogether, give it unavailable times under Rooms."
    )
    return message % {"rooms": some_of(list(dict.fromkeys(rooms)))}


def holiday_in_words(holiday: Holiday) -> str:
    dates = dates_in_words(holiday.first, holiday.last)
    if holiday.follows is not None:
        dates += ", " + _("classes as on a %(day)s") % {"day": day_name(holiday.follows)}
    return f"{holiday.name} ({dates})" if holiday.name else dates


def closure_in_words(closure: RoomClosure | DatedClosure) -> str:
    """Without its room."""
    parts = dates_in_words(closure.first, closure.last), hours_closed(closure.start, closure.end)
    when = ", ".join(filter(None, parts))
    return f"{when} ({closure.reason})" if closure.reason else when
