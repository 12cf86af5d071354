"""Holidays and dated closures in words."""

from datetime import date

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from allocation.formats.calendar import Holiday
from allocation.formats.closures import RoomClosure, hours_closed
from allocation.models import DatedClosure
from solvers.times import day_name


def dates_in_words(first: date, last: date) -> str:
    return " – ".join(date_format(day, "j M Y") for day in dict.fromkeys((first, last)))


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
