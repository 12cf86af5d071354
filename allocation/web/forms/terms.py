from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from allocation.domain.access import user_named, visible_terms
from allocation.domain.data import terms
from allocation.models import Role, Term
from allocation.models.terms import time_zones
from allocation.web.fields import KeyField, PickField, SlotsField, day_choices, offer
from allocation.web.forms.base import Stored

DATE_INPUTS = {name: forms.DateInput({"type": "date"}, "%Y-%m-%d") for name in ("starts_on", "ends_on")}


def _zone_field(help_text: Any) -> forms.ChoiceField:
    def choices() -> list[tuple[str, Any]]:
        return [("", _("Not chosen yet")), *((name, name.replace("_", " ")) for name in time_zones())]

    return forms.ChoiceField(label=_("Time zone"), choices=choices, required=False, help_text=help_text)


class NewTermForm(Stored, forms.ModelForm):
    time_zone = _zone_field(_("Where the classes are held. Calendars need it to show the right hours."))
    copy_of = KeyField(
        label=_("Start from"),
        required=False,
        help_text=_("A copy takes the rooms, distances, profiles, rules, slot grid and weight sets."),
    )
    with_classes = forms.BooleanField(label=_("Copy its classes too"), required=False)

    class Meta:
        model = Term
        fields = ("name", "starts_on", "ends_on")
        widgets = DATE_INPUTS

    def __init__(self, data: Any = None, *, user: User, initial: dict[str, Any] | None = None) -> None:
        super().__init__(data, initial=initial)
        source = str(self.initial.get("copy_of") or "")
        zones = visible_terms(user).filter(time_zone_chosen=True).values_list("id", "time_zone") if source else ()
        self.initial["time_zone"] = next((zone for key, zone in zones if str(key) == source), "")
        self.fields["time_zone"].widget.attrs["data-browsers-zone"] = not self.is_bound
        if sources := list(visible_terms(user).values_list("id", "name")):
            offer(self, "copy_of", sources, blank=str(_("An empty term")))
        else:
            del self.fields["copy_of"], self.fields["with_classes"]

    def store(self, by: User) -> None:
        given = {name: self.cleaned_data[name] for name in self.Meta.fields}
        if zone := self.cleaned_data["time_zone"]:
            given["time_zone"] = zone
        if source := Term.objects.filter(pk=self.cleaned_data.get("copy_of") or 0).first():
            self.instance = terms.copy_term(source, by=by, with_classes=self.cleaned_data["with_classes"], **given)
        else:
            self.instance = terms.create_term(by=by, **given)


class TermSettingsForm(Stored, forms.ModelForm):
    time_zone = _zone_field(_("For the published calendars."))
    keep_week_numbers = forms.TypedChoiceField(
        label=_("If the first day changes, what was given as week numbers"),
        choices=(
            ("", _("Keeps its dates, and the weeks get new numbers")),
            ("yes", _("Keeps its numbers, and moves with the first day")),
        ),
        coerce=bool,
        required=False,
        initial="",
        widget=forms.RadioSelect,
        help_text=_("What was given as dates never moves. Publishing lists every meeting whose dates have changed."),
    )
    cut_dates = forms.BooleanField(label=_("Drop the dates that fall outside the term"), required=False)
    days = PickField(label=_("Days shown"), choices=day_choices, help_text=_("A day with a meeting is always shown."))
    slots = SlotsField(
        label=_("Slots"),
        help_text=_("One on each line. Slots only guide the eye and the typing: meetings keep their true times."),
    )

    class Meta:
        model = Term
        fields = tuple(name for name in terms.SETTINGS if name != "default_distance")
        widgets = DATE_INPUTS

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if not self.instance.time_zone_chosen:
            self.initial["time_zone"] = ""
        if self.instance.starts_on is None:
            del self.fields["keep_week_numbers"]

    def clean_time_zone(self) -> str:
        self.instance.time_zone_chosen |= bool(self.cleaned_data["time_zone"])
        return str(self.cleaned_data["time_zone"] or self.instance.time_zone)

    def clean_days(self) -> list[int]:
        if not self.cleaned_data["days"]:
            raise ValidationError(_("Choose at least one day."))
        return list(self.cleaned_data["days"])

    def store(self, by: User) -> None:
        choices = {name: bool(self.cleaned_data.get(name)) for name in ("keep_week_numbers", "cut_dates")}
        if "fit_slots" in self.data:
            terms.fit_slots(self.instance)
        terms.save_settings(self.instance, by=by, **choices)


class MemberForm(forms.Form):
    username = forms.CharField(label=_("Username"), max_length=150)
    role = KeyField(label=_("Role"), choices=Role.choices, required=False, initial=Role.SCHEDULER)

    def clean_username(self) -> User:
        return user_named(self.cleaned_data["username"])
