"""One form for changing many classes or rooms: for each field, what to do and with which value."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from allocation import models
from allocation.domain.data.renaming import shared_fields
from allocation.domain.lists.edits import Edit, How, MeetingsMeant, changeable
from allocation.web.fields import KeyField, PickField, day_choices, offer
from allocation.web.forms.base import TermChoices
from solvers.times import MINUTES_PER_DAY

_CLEAR = "clear"
_ACTIONS = {
    "": _("Leave as it is"),
    How.ADD.value: _("Add"),
    How.REMOVE.value: _("Take away"),
    How.SET.value: _("Set to"),
    _CLEAR: _("Clear"),
}


@dataclass(frozen=True)
class Line:
    action: forms.BoundField
    value: forms.BoundField
    typed: forms.BoundField | None = None


class BulkForm(forms.Form):
    only_days = PickField(label=_("On these days"), choices=day_choices)
    only_minutes = forms.IntegerField(
        label=_("Lasting at least, in minutes"), required=False, min_value=1, max_value=MINUTES_PER_DAY
    )
    only_needing = KeyField(label=_("That already need"), required=False)
    typed_instructors = forms.CharField(
        label=_("Or type their names"),
        required=False,
        help_text=_("One on each line. A new name is added to the term."),
        widget=forms.Textarea({"rows": 2}),
    )

    def __init__(self, data: Any = None, *, term: models.Term, model: type) -> None:
        super().__init__(data)
        self.model, self.choices, self.changeable = model, TermChoices(term), changeable(model)
        offer(self, "only_needing", self.choices.resources, blank="")
        for name, field in self.changeable.items():
            label = capfirst(field.verbose_name)
            self.fields[f"{name}_how"] = forms.ChoiceField(label=label, required=False, choices=_actions_for(field))
            self.fields[name] = self._box_for(field)
            self.fields[name].label, self.fields[name].help_text = label, ""
            self.fields[name].widget.attrs["aria-label"] = _("New value: %(field)s") % {"field": label}
        for name in shared_fields(model):
            self.fields[name].widget.attrs |= {"list": f"known-{name}", "autocomplete": "off"}

    def _box_for(self, field: Any) -> forms.Field:
        if field.is_relation:
            options = self.choices.of(field.related_model)
            if field.many_to_many:
                return PickField(choices=options, empty=_("This term has none yet."))
            return KeyField(choices=[("", ""), *options], required=False)
        if field.get_internal_type() == "BooleanField":
            answers = [("", ""), ("yes", _("Yes")), ("no", _("No"))]
            return forms.TypedChoiceField(choices=answers, coerce="yes".__eq__, required=False)
        return field.formfield(required=False, initial=None)

    def _lines(self, model: type) -> list[Line]:
        names = [name for name, field in self.changeable.items() if field.model is model]
        typed = {"instructors": self["typed_instructors"]}
        return [Line(self[f"{name}_how"], self[name], typed.get(name)) for name in names]

    def _value(self, name: str) -> Any:
        if name != "instructors":
            return self.cleaned_data[name]
        lines = self.cleaned_data.get("typed_instructors", "").splitlines()
        return [*self.cleaned_data[name], *filter(str.strip, lines)]

    def own_lines(self) -> list[Line]:
        return self._lines(self.model)

    def meeting_lines(self) -> list[Line]:
        return self._lines(models.Meeting)

    def known_texts(self) -> dict[str, list[str]]:
        return self.choices.shared_texts(self.model)

    def clean(self) -> None:
        for name in self.changeable:
            action = self.cleaned_data.get(f"{name}_how")
            if not action or action == _CLEAR:
                # Its box is hidden, with whatever was typed in it before.
                self.errors.pop(name, None)
            elif name not in self.errors and self._value(name) in (None, "", []):
                self.add_error(name, _("Give a value, or choose “Leave as it is”."))

    def edits(self) -> list[Edit]:
        found = []
        for name, field in self.changeable.items():
            if (action := self.cleaned_data[f"{name}_how"]) == _CLEAR:
                found.append(Edit(name, How.SET, [] if field.many_to_many else None if field.null else ""))
            elif action:
                found.append(Edit(name, How(action), self._value(name)))
        return found

    def meetings_meant(self) -> MeetingsMeant:
        return MeetingsMeant(*(self.cleaned_data[name] for name in ("only_days", "only_minutes", "only_needing")))

    def typed(self) -> list[tuple[str, str]]:
        """As it was sent, for the preview to send again."""
        data: Any = self.data
        return [(name, value) for name in self.fields for value in data.getlist(name) if value]


def _actions_for(field: Any) -> list[tuple[str, Any]]:
    names = ["", *([How.ADD.value, How.REMOVE.value] if field.many_to_many else []), How.SET.value]
    if field.blank:
        names.append(_CLEAR)
    return [(name, _ACTIONS[name]) for name in names]
