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


class NewTermForm(Stored, forms.ModelForm):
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
        if sources := list(visible_terms(user).values_list("id", "name")):
            offer(self, "copy_of", sources, blank=str(_("An empty term")))
        else:
            del self.fields["copy_of"], self.fields["with_classes"]

    def store(self, by: User) -> None:
        given = {name: self.cleaned_data[name] for name in self.Meta.fields}
        if source := Term.objects.filter(pk=self.cleaned_data.get("copy_of") or 0).first():
            self.instance = terms.copy_term(source, by=by, with_classes=self.cleaned_data["with_classes"], **given)
        else:
            self.instance = terms.create_term(by=by, **given)


class TermSettingsForm(Stored, forms.ModelForm):
    time_zone = forms.ChoiceField(
        label=_("Time zone"),
        choices=lambda: [(name, name.replace("_", " ")) for name in time_zones()],
        help_text=_("For the published calendars."),
    )
    days = PickField(label=_("Days shown"), choices=day_choices, help_text=_("A day with a meeting is always shown."))
    slots = SlotsField(
        label=_("Slots"),
        help_text=_("One on each line. Slots only guide the eye and the typing: meetings keep their true times."),
    )

    class Meta:
        model = Term
        fields = terms.SETTINGS
        widgets = DATE_INPUTS

    def clean_days(self) -> list[int]:
        if not self.cleaned_data["days"]:
            raise ValidationError(_("Choose at least one day."))
        return list(self.cleaned_data["days"])

    def store(self, by: User) -> None:
        terms.save_settings(self.instance, by=by)


class MemberForm(forms.Form):
    username = forms.CharField(label=_("Username"), max_length=150)
    role = KeyField(label=_("Role"), choices=Role.choices, required=False, initial=Role.SCHEDULER)

    def clean_username(self) -> User:
        return user_named(self.cleaned_data["username"])
