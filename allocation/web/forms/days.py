"""A row of a form in which one time is given for several days."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from allocation.domain.data.series import dates_of
from allocation.web.fields import Picker, day_choices
from allocation.web.forms.base import TimeRow, time_shown
from allocation.web.forms.when import times_on
from solvers.times import WeeklyTime, date_ranges, day_name


class _WithoutBlanks(forms.Widget):
    """A row that is sent with one day and one key, as scripts do, has a blank where it has none."""

    def value_from_datadict(self, *arguments: Any) -> list[str]:
        given = super().value_from_datadict(*arguments) or []
        return [one for one in (given if isinstance(given, list) else [given]) if one != ""]


class _DayPicker(_WithoutBlanks, Picker):
    pass


class _HiddenKeys(_WithoutBlanks, forms.MultipleHiddenInput):
    pass


class KeysField(forms.TypedMultipleChoiceField):
    """The stored rows behind a series."""

    def __init__(self) -> None:
        super().__init__(coerce=int, required=False, widget=_HiddenKeys)

    def valid_value(self, value: str) -> bool:
        return True


class DaysRow(TimeRow):
    day = forms.TypedMultipleChoiceField(  # type: ignore[assignment]
        label=_("Days"),
        coerce=int,
        choices=day_choices,
        widget=_DayPicker,
        error_messages={"required": _("Tick at least one day.")},
    )

    def days_typed(self) -> list[Any]:
        return self["day"].value() or []

    @property
    def times(self) -> list[WeeklyTime]:
        days, start, end, when = (self.cleaned_data[name] for name in ("day", "start", "end", "weeks"))
        times = times_on(sorted(set(days)), start, end, when, self.choices.term.calendar)
        if idle := set(days) - {time.day for time in times}:
            message = _("None of these dates is a %(day)s. Untick that day, or add its dates.")
            raise ValidationError(message % {"day": day_name(min(idle))})
        return times


def series_shown(times: Sequence[WeeklyTime]) -> dict[str, object]:
    """The initial values of a `DaysRow`."""
    shown = time_shown(times[0])
    return shown | {"day": [time.day for time in times], "weeks": date_ranges(dates_of(times)) or shown["weeks"]}
