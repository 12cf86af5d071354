from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from allocation.domain.calendar.spans import Span
from allocation.models.limits import TEXT_LENGTH
from allocation.models.terms import validate_year
from allocation.web.forms.workbench import read_moves


def _date_field(label: Any, *, required: bool) -> forms.DateField:
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    return forms.DateField(label=label, required=required, widget=widget, validators=[validate_year])


class DatedChangeForm(forms.Form):
    """The button that was pressed gives `moves`, as in `MoveForm`, or an `action`. With neither, rooms are shown."""

    extent = forms.ChoiceField(
        label=_("Which dates"),
        choices=[("once", _("One date")), ("between", _("Between two dates")), ("onwards", _("From a date onwards"))],
        widget=forms.RadioSelect,
    )
    first = _date_field(_("Date"), required=True)
    last = _date_field(_("Until"), required=False)
    whole_class = forms.BooleanField(label=_("All of the class's meetings"), required=False)
    note = forms.CharField(
        label=_("A note that the public will see (optional)"), max_length=TEXT_LENGTH, required=False
    )
    action = forms.ChoiceField(choices=[(name, name) for name in ("cancel", "put_back", "accept")], required=False)
    moves = forms.CharField(required=False)
    falling_short = forms.CharField(required=False)
    exception = forms.CharField(label=_("Why it will do"), max_length=TEXT_LENGTH, required=False)
    seen = forms.CharField(required=False)
    offered = forms.CharField(required=False)

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if given.get("extent") == "between" and "last" not in self.errors and not given.get("last"):
            self.add_error("last", _("Give the last day."))
        if given.get("action") != "accept":
            given["exception"] = ""
        elif given.get("exception"):
            given["moves"] = given.get("falling_short") or "?"
        else:
            raise ValidationError(_("Say why a room that falls short will do."))
        given["rooms"] = read_moves(given["moves"]) if given.get("moves") else {}
        return given

    def chosen(self) -> str:
        """Comes back as `offered`, so that a button does no more than it said when the page was drawn."""
        return f"{span.first} {span.last} {self.cleaned_data['whole_class']}" if (span := self.span()) else ""

    def span(self) -> Span | None:
        if self.errors.keys() & {"extent", "first", "last"}:
            return None
        given = self.cleaned_data
        return Span(
            given["first"], {"once": given["first"], "between": given["last"], "onwards": None}[given["extent"]]
        )
