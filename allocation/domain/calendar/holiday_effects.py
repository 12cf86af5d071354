"""What holidays do that nobody may have meant: take an exam's date, or leave a weekly booking standing."""

from collections import defaultdict
from datetime import date
from functools import cache

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from allocation.domain.calendar.agenda import today_in
from allocation.domain.data.extraction import extract
from allocation.domain.names import some_of
from allocation.formats.calendar import Calendar
from allocation.models import BookedRoom, Booking, Term
from solvers.times import WeeklyTime


def meetings_lost(term: Term) -> list[str]:
    """A sentence for each meeting that holidays leave with no date, or that loses a date given on its own."""
    record = extract(term).record
    problem, calendar = record.problem, record.calendar
    if not calendar.holidays:
        return []

    @cache
    def loss_at(time: WeeklyTime) -> tuple[str, str] | None:
        return _loss(time, calendar)

    found = []
    for meeting in sorted((*problem.to_place, *problem.held_elsewhere)):
        if loss := loss_at(time := problem.meetings[meeting].time):
            message, dates = loss
            found.append(message % {"meeting": f"{problem.owner(meeting).codes} ({time})", "dates": dates})
    return found


def repeats_on_holidays(term: Term) -> dict[Booking, list[date]]:
    """A weekly booking leaves out only the holidays that were known when it was made. Dates gone by are not listed."""
    calendar = extract(term).record.calendar
    rows = BookedRoom.objects.filter(
        booking__term=term, booking__state=Booking.State.APPROVED, booking__until__isnull=False
    ).filter(date__gte=today_in(term))
    days = rows.order_by().values_list("date", flat=True).distinct() if calendar.holidays else ()
    found: dict[Booking, set[date]] = defaultdict(set)
    days_off = [day for day in days if calendar.weekday_taught(day) is None]
    for row in rows.filter(date__in=days_off).select_related("booking"):
        found[row.booking].add(row.date)
    return {booking: sorted(own) for booking, own in found.items()}


def _loss(time: WeeklyTime, calendar: Calendar) -> tuple[str, str] | None:
    days = calendar.days_of(time) or [day for day in time.days_given if calendar.is_in_term(day)]
    lost = [day for day in days if not calendar.meets_on(time, day)]
    if lost and lost == days and not calendar.dates_of(time):
        message = _("%(meeting)s never meets: holidays take %(dates)s. Give it another date, or change the holiday.")
    elif lost := [day for day in lost if (day, day) in time.dates]:
        message = _("%(meeting)s loses %(dates)s to a holiday. Give it another date, or change the holiday.")
    else:
        return None
    return message, some_of([_with_holiday(day, calendar) for day in lost])


def _with_holiday(day: date, calendar: Calendar) -> str:
    holiday = calendar.holiday_on(day)
    return f"{date_format(day)} ({holiday.name})" if holiday and holiday.name else date_format(day)
