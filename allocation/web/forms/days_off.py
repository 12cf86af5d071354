"""The forms for holidays and closures."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from allocation.domain.calendar import closures, holidays
from allocation.domain.calendar.holiday_offers import language_now
from allocation.domain.errors import Refused
from allocation.domain.names import natural
from allocation.formats import limits, national_holidays
from allocation.formats.calendar import Holiday
from allocation.formats.errors import Unreadable
from allocation.models import DatedClosure, Room, Term
from allocation.models.terms import validate_year
from allocation.web.fields import ClockField, KeyField, PickField, day_choices, offer
from allocation.web.forms.base import Stored, TermChoices
from solvers.times import MINUTES_PER_DAY


class DaysForm(Stored, forms.Form):
    first = forms.DateField(
        label=_("First day"), validators=[validate_year], widget=forms.DateInput({"type": "date"}, "%Y-%m-%d")
    )
    last = forms.DateField(
        label=_("Last day"),
        required=False,
        validators=[validate_year],
        help_text=_("Leave it empty for one day."),
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
    )

    def clean(self) -> None:
        if (first := self.cleaned_data.get("first")) and "last" in self.cleaned_data:
            last = self.cleaned_data["last"] = self.cleaned_data["last"] or first
            if fault := limits.fault_in_dates(first, last):
                self.add_error("last", fault)


def _initial(values: dict[str, Any]) -> dict[str, Any]:
    """One day is shown as one, so that changing its first day moves it."""
    return values | {"last": None} if values["first"] == values["last"] else values


class HolidayForm(DaysForm):
    name = forms.CharField(label=_("Name"), required=False, max_length=limits.NAME_LENGTH)
    follows = KeyField(
        label=_("Classes"),
        required=False,
        help_text=_("A make-up day can follow another weekday's timetable, in place of its own."),
    )

    def __init__(self, data: Any = None, *, term: Term, holiday: Holiday | None) -> None:
        super().__init__(data, initial=_initial(asdict(holiday)) if holiday else {})
        self.term, self.holiday = term, holiday
        as_on = ((day, _("As on a %(day)s") % {"day": name}) for day, name in day_choices())
        offer(self, "follows", as_on, blank=str(_("No classes")))

    def store(self, by: User) -> None:
        self.saved = Holiday(**self.cleaned_data)
        try:
            if self.holiday:
                holidays.replace_holiday(self.term, self.holiday, self.saved, by=by)
            else:
                holidays.add_holidays(self.term, [self.saved], by=by)
        except Refused as refusal:
            raise ValidationError(list(refusal.reasons)) from refusal


def as_value(holiday: Holiday) -> str:
    """A holiday has no key, so a page names it by all that it is."""
    return json.dumps(holiday.as_json())


def from_values(values: Sequence[str]) -> list[Holiday]:
    try:
        found = [Holiday.from_json(json.loads(value)) for value in values]
        for holiday in found:
            limits.storable(holiday.name, limits.NAME_LENGTH)
        holidays.check_holidays(found)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError, Unreadable, ValidationError) as error:
        raise Refused(str(_("Nothing was saved. Load the page again."))) from error
    return found


class HolidayFileForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        help_text=_("A calendar (.ics), or a spreadsheet with a name and a date, or a first and a last date."),
    )


class CountryForm(forms.Form):
    """A region is named with its country, so that one left over from another country is no choice."""

    country = forms.ChoiceField(label=_("Country"))
    region = forms.ChoiceField(label=_("State or region"), required=False)

    def __init__(self, country: str, region: str) -> None:
        names = national_holidays.countries(language_now())
        self.chosen_country = country if country in names else ""
        regions = national_holidays.regions(country) if self.chosen_country else {}
        owner, _dash, code = region.partition("-")
        self.chosen_region = code if owner == country and code in regions else ""
        super().__init__(initial={"country": self.chosen_country, "region": region})
        offer(self, "country", sorted(names.items(), key=lambda one: natural(one[1])), blank="")
        if regions:
            choices = sorted(
                ((f"{country}-{key}", name) for key, name in regions.items()), key=lambda one: natural(one[1])
            )
            offer(self, "region", choices, blank=str(_("The whole country")))
        else:
            del self.fields["region"]


class ClosureForm(DaysForm):
    building = KeyField(label=_("A whole building"), required=False)
    rooms = PickField(label=_("Rooms"), empty=_("This term has no rooms yet."))
    start = ClockField(label=_("Closed from"), required=False, help_text=_("Leave both empty for whole days."))
    end = ClockField(
        label=_("Closed until"), is_end=True, required=False, help_text=_("The same hours hold on each day.")
    )
    reason = forms.CharField(label=_("Reason"), required=False, max_length=limits.NAME_LENGTH)

    def __init__(self, data: Any = None, *, term: Term, stored: Sequence[DatedClosure]) -> None:
        super().__init__(data)
        self.term, self.stored, choices = term, stored, TermChoices(term)
        if stored:
            period = closures.Period.of(stored[0])
            self.initial = _initial(asdict(period)) | {"rooms": [one.room_id for one in stored]}
            self.initial |= {} if period.hours else {"start": None, "end": None}
        offer(self, "rooms", choices.rooms)
        offer(self, "building", choices.buildings, blank="")

    def store(self, by: User) -> None:
        given = self.cleaned_data
        rooms = set(given["rooms"])
        if given["building"]:
            rooms |= set(Room.objects.filter(term=self.term, building=given["building"]).values_list("pk", flat=True))
        end = MINUTES_PER_DAY if given["end"] is None else given["end"]
        period = closures.Period(given["first"], given["last"], given["start"] or 0, end, given["reason"])
        self.saved = closures.close_rooms(self.term, rooms, period, by=by, replacing=self.stored)
