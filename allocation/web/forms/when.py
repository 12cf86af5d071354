"""The box in which a time is given its weeks or its dates."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _

from allocation.domain.data.date_wording import weeks_and_dates
from allocation.formats.calendar import Calendar
from allocation.formats.errors import Unreadable
from allocation.formats.json_times import checked_dates
from allocation.formats.sheets.times import dates
from allocation.formats.sheets.times.date_words import foreign_months
from allocation.models import Term
from allocation.web.fields import WeeksField
from solvers.times import MINUTES_PER_DAY, Span, WeeklyTime, date_ranges, dates_for

When = list[int] | str | None
"""Week numbers, dates as they were typed, or None for every week."""

_LONGEST = 6000


class WhenField(WeeksField):
    """Dates stay text here: reading them takes the term's calendar and the row's days."""

    def __init__(self) -> None:
        attributes = {"placeholder": gettext_lazy("All, 1-7, or 1 Mar - 23 Apr"), "autocomplete": "off"}
        widget = forms.TextInput(attributes | {"class": "when"})
        super().__init__(label=gettext_lazy("Weeks or dates"), required=False, widget=widget)

    def to_python(self, value: Any) -> Any:
        text = (value or "").strip()
        is_dates = re.search(r"[0-9]{4}|[0-9][/.][0-9]|[^\W\d]", text) and re.search("[0-9]", text)
        return text if is_dates and len(text) <= _LONGEST else super().to_python(value)


def as_typed(time: WeeklyTime) -> When:
    return date_ranges(time.dates) or (sorted(time.weeks) if time.weeks else None)


def times_on(days: Sequence[int], start: int, end: int, when: When, calendar: Calendar) -> list[WeeklyTime]:
    """One for each of the days, but for those on which none of the dates falls."""
    if not isinstance(when, str):
        return [WeeklyTime(day, start, end, frozenset(when) if when else None) for day in days]
    try:
        spans = _read(when, calendar)
        for span in spans:
            checked_dates(next((day for day in days if dates_for(day, [span])), days[0]), [span])
        found = {day: checked_dates(day, list(dates_for(day, spans))) for day in days}
    except Unreadable as error:
        raise ValidationError(str(error)[0].upper() + str(error)[1:]) from error
    return [calendar.placed(WeeklyTime(day, start, end, None, own)) for day, own in found.items() if own]


def _read(text: str, calendar: Calendar) -> tuple[Span, ...]:
    months = foreign_months([text])
    opening = calendar.starts_on and dates.opening_of_year(calendar.starts_on, calendar.ends_on)
    readings, year = set(), (opening or date.today()).year
    # Only in English can the month come first.
    for order in ("dmy", "mdy") if (get_language() or "en").startswith("en") else ("dmy",):
        try:
            readings.add(dates.read_spans(text, order, year, months, opening.month if opening else 1))
        except Unreadable:
            continue
    if not readings:
        message = _("Cannot read “%(text)s”. Write weeks as in 1-7, 9, or dates as in 1 Mar - 23 Apr, 2027-05-05.")
        raise Unreadable(message % {"text": text})
    if not opening and dates.needs_year(text, months):
        raise Unreadable(_("Add the year, since the term has no first day to tell it by."))
    if len(readings) > 1:
        raise Unreadable(
            _("“%(text)s” can be read with the day or the month first. Name the month, as in 3 Apr.") % {"text": text}
        )
    return readings.pop()


def meaning_of(typed: Any, days: Iterable[object], calendar: Calendar) -> str:
    """The dates of what is in the box, on the days that are chosen or else on all. Empty if it cannot be read."""
    chosen = [day for day in range(7) if str(day) in map(str, days)]
    try:
        field = WhenField()
        when = field.clean(field.prepare_value(typed))
        return weeks_and_dates(times_on(chosen or range(7), 0, MINUTES_PER_DAY, when, calendar), calendar)
    except ValidationError:
        return ""


def explain_when(form: forms.BaseForm, days: Iterable[object], term: Term) -> None:
    """For a form whose box is called `weeks`. The page keeps the words up to date."""
    box = form["weeks"]
    box.field.widget.attrs["data-when"] = reverse("when", args=[term.pk])
    box.help_text = meaning_of(box.value(), days, term.calendar)
