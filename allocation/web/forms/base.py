"""What the forms for a term's data share."""

import hashlib
import json
from functools import cached_property
from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils.translation import gettext_lazy as _

from allocation import models
from allocation.domain.data.redating import placed_meeting
from allocation.domain.data.renaming import shared_fields
from allocation.domain.names import natural
from allocation.web.fields import Choices, ClockField, KeyField, day_choices
from allocation.web.forms.when import WhenField, as_typed, explain_when, times_on
from solvers.times import WeeklyTime


class TermChoices:
    """The rows that a form offers, each list read once."""

    def __init__(self, term: models.Term) -> None:
        self.term = term

    def of(self, model: Any) -> Choices:
        label = "code" if model is models.Room else "name"
        return sorted(model.objects.filter(term=self.term).values_list("id", label), key=lambda row: natural(row[1]))

    def shared_texts(self, model: Any) -> dict[str, list[str]]:
        """By field, such as department: what the term's rows have there."""
        rows = model.objects.filter(term=self.term).order_by()
        return {
            name: sorted(filter(None, rows.values_list(name, flat=True).distinct()), key=natural)
            for name in shared_fields(model)
        }

    @cached_property
    def rooms(self) -> Choices:
        return self.of(models.Room)

    @cached_property
    def resources(self) -> Choices:
        return self.of(models.Resource)

    @cached_property
    def profiles(self) -> Choices:
        return self.of(models.Profile)

    @cached_property
    def buildings(self) -> Choices:
        return self.of(models.Building)


class Stored(forms.BaseForm):
    """A form that knows what it showed, so that it never saves over a change that its user has not seen."""

    rows: Any = None
    # For the user, about what was stored otherwise than it was typed.
    remark = ""

    def shown(self) -> object:
        """The stored values behind the form."""
        forms_shown = [self, *(self.rows.initial_forms if self.rows else ())]
        return [{name: form.initial.get(name) for name in form.fields} for form in forms_shown]

    def fingerprint(self) -> str:
        return hashlib.sha256(json.dumps(self.shown(), default=str).encode()).hexdigest()[:20]

    def is_valid(self) -> bool:
        return super().is_valid() & (self.rows is None or self.rows.is_valid())

    def store(self, by: User) -> None:
        raise NotImplementedError

    def add_domain_error(self, error: ValidationError) -> None:
        by_field = error.message_dict if hasattr(error, "error_dict") else {"": error.messages}
        for name, texts in by_field.items():
            self.add_error(name if name in self.fields else None, ValidationError(texts))


class ItemForm(Stored, forms.ModelForm):
    placed_by_hand: tuple[str, ...] = ()

    def __init__(self, data: Any = None, *, instance: Any) -> None:
        super().__init__(data, instance=instance)
        self.choices = TermChoices(instance.term)
        for name in shared_fields(type(instance)):
            self.fields[name].widget.attrs |= {"list": f"known-{name}", "autocomplete": "off"}
        self.prepare()

    def known_texts(self) -> dict[str, list[str]]:
        return self.choices.shared_texts(type(self.instance))

    def other_attributes(self) -> list[forms.BoundField]:
        """The model's fields that the template gives no place of their own."""
        return [self[name] for name in self._meta.fields or () if name not in self.placed_by_hand]

    def prepare(self) -> None:
        """Fill in choices, initial values and rows."""

    def start_with_keys(self, *relations: str) -> None:
        for name in relations if self.instance.pk else ():
            self.initial[name] = sorted(getattr(self.instance, name).values_list("pk", flat=True))

    def make_rows(self, form: type[forms.Form], prefix: str, initial: list[dict[str, Any]], extra: int = 0) -> None:
        factory = forms.formset_factory(form, extra=extra, can_delete=True, max_num=10_000)
        data = self.data if self.is_bound else None
        self.rows = factory(data, prefix=prefix, initial=initial, form_kwargs={"choices": self.choices})

    def kept_rows(self) -> list[Any]:
        return [form for form in self.rows if form.cleaned_data and not form.cleaned_data.get("DELETE")]


class RowForm(forms.Form):
    def __init__(self, *arguments: Any, choices: TermChoices, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.choices = choices
        self.prepare()

    def prepare(self) -> None:
        """Fill in choices."""


class TimeRow(RowForm):
    day = KeyField(label=_("Day"), choices=lambda: [("", ""), *day_choices()])
    start = ClockField(label=_("Start"), suggestions="slot-starts")
    end = ClockField(label=_("End"), suggestions="slot-ends", is_end=True)
    weeks = WhenField()

    is_in_term = False
    """Whether every date must be one of the term's."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        explain_when(self, self.days_typed(), self.choices.term)

    def days_typed(self) -> list[Any]:
        return [self["day"].value()]

    def clean(self) -> None:
        start, end = self.cleaned_data.get("start"), self.cleaned_data.get("end")
        if start is not None and end is not None and end <= start:
            self.add_error("end", _("The end must come after the start."))
        if not self.errors.keys() & {"day", "start", "end", "weeks"} and self.cleaned_data.get("day") is not None:
            try:
                for time in self.times:
                    if self.is_in_term:
                        placed_meeting(time, self.choices.term.calendar)
            except ValidationError as error:
                self.add_error("weeks", error)

    @property
    def time(self) -> WeeklyTime:
        return self.times[0]

    @property
    def times(self) -> list[WeeklyTime]:
        day, start, end, when = (self.cleaned_data[name] for name in ("day", "start", "end", "weeks"))
        return times_on([day], start, end, when, self.choices.term.calendar)


def time_shown(time: WeeklyTime) -> dict[str, object]:
    """The initial values of a `TimeRow`."""
    return {"day": time.day, "start": time.start, "end": time.end, "weeks": as_typed(time)}


def keys_of(rows: Any) -> list[int]:
    """From prefetched rows, without another query."""
    found: list[Model] = list(rows.all())
    return sorted(row.pk for row in found)
