"""When in the term a time falls, in words."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import lru_cache

from django.utils.dates import WEEKDAYS_ABBR
from django.utils.formats import date_format
from django.utils.translation import get_language, ngettext
from django.utils.translation import gettext as _

from allocation.domain.timetables.wording import weeks_label
from allocation.formats.calendar import Calendar
from solvers.clock_face import span_shown
from solvers.times import Span, WeeklyTime

_MOST_IN_BRIEF = 2


def when_in_brief(time: WeeklyTime, calendar: Calendar) -> str:
    """For a card or a list. Empty for every week."""
    return series_in_brief((time,), calendar)


def series_in_brief(times: tuple[WeeklyTime, ...], calendar: Calendar) -> str:
    """For times that were given the same weeks or dates, on different days."""
    if all(time.weeks is None for time in times):
        return ""
    return _in_brief(times, calendar.starts_on, calendar.ends_on, get_language())


@lru_cache(maxsize=2**13)
def _in_brief(times: tuple[WeeklyTime, ...], starts_on: date | None, ends_on: date | None, _language: str) -> str:
    """A board has thousands of cards, and far fewer different times."""
    calendar = Calendar(starts_on, ends_on)
    days = sorted(day for time in times for day in calendar.days_of(time) or time.days_given)
    runs = _runs(days)
    if len(runs) <= _MOST_IN_BRIEF:
        dates = _listed(runs)
    else:
        message = ngettext("%(count)s date, %(span)s", "%(count)s dates, %(span)s", len(days))
        dates = message % {"count": len(days), "span": _listed([(days[0], days[-1])])}
    return dates if times[0].dates else _after_weeks(times[0], dates)


def days_and_hours(times: Sequence[WeeklyTime]) -> str:
    """`Mon, Wed, Fri 10:00–10:50`, for times that have the same hours."""
    days = ", ".join(str(WEEKDAYS_ABBR[time.day]) for time in times)
    return f"{days} {span_shown(times[0].start, times[0].end)}"


def when_in_full(time: WeeklyTime, calendar: Calendar) -> str:
    """With all its dates, holidays or not. Empty for every week of a term that has no dates."""
    dates = days_in_words(calendar.days_of(time) or time.days_given)
    return dates if time.dates or time.weeks is None else _after_weeks(time, dates)


def as_given(time: WeeklyTime) -> str:
    """The day and hours, with the weeks or dates as they were given."""
    when = _listed(time.dates, "DATE_FORMAT") or weeks_label(time.weeks)
    return f"{time} ({when})" if when else str(time)


def weeks_and_dates(times: Sequence[WeeklyTime], calendar: Calendar) -> str:
    """What a form says under its box of weeks or dates. The times are that box's, one for each day of the week."""
    if calendar.starts_on is None:
        return (
            ""
            if times[0] == WeeklyTime(times[0].day, times[0].start, times[0].end)
            else _("The term has no first day yet.")
        )
    if not (days := sorted(day for time in times for day in calendar.days_of(time))):
        return "" if times[0].weeks is None else _("On no day of this term.")
    dates = days_in_words(days)
    return f"{dates} ({weeks_label(set(map(calendar.week_of, days)))})" if times[0].dates else dates


def days_in_words(days: Sequence[date]) -> str:
    return _listed(_runs(days))


def _after_weeks(time: WeeklyTime, dates: str) -> str:
    return f"{weeks_label(time.weeks)}: {dates}" if dates else weeks_label(time.weeks)


def _runs(days: Sequence[date]) -> list[Span]:
    """Days that are at most a week apart make one run."""
    runs: list[Span] = []
    for day in days:
        if runs and (day - runs[-1][1]).days <= 7:
            runs[-1] = runs[-1][0], day
        else:
            runs.append((day, day))
    return runs


def _listed(spans: Iterable[Span], pattern: str = "MONTH_DAY_FORMAT") -> str:
    def written(day: date) -> str:
        return date_format(day, pattern)

    return ", ".join(
        written(first) if first == last else f"{written(first)} – {written(last)}" for first, last in spans
    )
