import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from allocation.domain.names import natural
from allocation.domain.timetables.filters import STATES, Filter
from allocation.models.limits import MAX_SEATS, TEXT_LENGTH
from allocation.web.fields import PickField, offer
from allocation.web.forms.base import TermChoices, TimeRow
from allocation.web.guards import number
from solvers.policy.rule import HABITS
from solvers.problem import Problem
from solvers.times import DAYS


def filter_from(query: QueryDict) -> Filter:
    """Addresses get edited and outlive their data, so whatever makes no sense is ignored."""
    day, state = query.get("day", ""), query.get("state", "")
    return Filter(
        building=query.get("building", ""),
        min_seats=number(query.get("min_seats")),
        max_seats=number(query.get("max_seats")),
        resource=query.get("resource", ""),
        text=query.get("q", "").strip()[:200],
        state=state if state in STATES else "",
        room=query.get("room", ""),
        profile=query.get("profile", ""),
        instructor=query.get("instructor", ""),
        day=DAYS.index(day) if day in DAYS else None,
        department=query.get("department", ""),
        no_department=bool(query.get("no_department")),
        rule=number(query.get("rule")),
        habit=habit if (habit := query.get("habit", "")) in HABITS else "",
    )


def resource_names(problem: Problem) -> list[str]:
    return sorted({name for room in problem.rooms for name in room.resources}, key=natural)


def read_moves(text: str) -> dict[int, int | None]:
    pairs = [re.fullmatch(r"([0-9]{1,12}):([0-9]{0,12})", pair) for pair in text.split(",")]
    if not all(pairs):
        raise ValidationError(_("That move could not be read. Reload the page and try again."))
    return {int(pair[1]): int(pair[2]) if pair[2] else None for pair in pairs if pair}


class MoveForm(forms.Form):
    """`moves` is `meeting:room,…` by key, with nothing after the colon for no room."""

    version = forms.IntegerField()
    moves = forms.CharField()
    pin = forms.ChoiceField(choices=[("yes", "yes"), ("no", "no")], required=False)
    exception = forms.CharField(max_length=TEXT_LENGTH, required=False)

    def clean_moves(self) -> dict[int, int | None]:
        return read_moves(self.cleaned_data["moves"])


class FreeRoomForm(TimeRow):
    is_in_term = True
    seats = forms.IntegerField(label=_("At least this many seats"), min_value=0, max_value=MAX_SEATS, required=False)
    resources = PickField(label=_("With"), coerce=str, empty="–")

    def __init__(self, data: Any, *, problem: Problem, choices: TermChoices) -> None:
        super().__init__(data, choices=choices)
        offer(self, "resources", [(name, name) for name in resource_names(problem)])
