"""A rule as a sentence with controls in it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from allocation import models
from allocation.domain.data import rules
from allocation.formats import limits
from allocation.web.fields import AmountField, ClockField, KeyField, PickField, day_choices
from allocation.web.forms.base import Stored
from allocation.web.forms.when import WhenField, as_typed, explain_when, times_on
from solvers.cost import tidy
from solvers.policy import phrases
from solvers.policy.rule import (
    ABOUT_ROOMS,
    ALWAYS_WISHES,
    FIRM,
    MILD,
    NEVER_WISHES,
    STRENGTHS,
    STRONG,
    WITH_MINUTES,
    Effect,
    OfficeRule,
    Selector,
    nearest_strength,
)
from solvers.policy.wording import strength_name
from solvers.times import MINUTES_PER_DAY, WeeklyTime

NEW_RULE = OfficeRule(Effect.USE, cost=FIRM)

KEY_LABELS = {
    "classes": {
        "department": _("Department"),
        "kind": _("Kind of class"),
        "course": _("Course"),
        "id": _("Class"),
        "instructor": _("Instructor"),
        "profile": _("Profile"),
    },
    "rooms": {"building": _("Building"), "kind": _("Kind of room"), "resource": _("Resource"), "id": _("Room")},
}
_FORCES = (
    ("", _("must")),
    (MILD, _("mildly prefer to")),
    (FIRM, _("firmly prefer to")),
    (STRONG, _("strongly prefer to")),
)
_VERBS = (
    (Effect.USE, _("use")),
    (Effect.AVOID, _("avoid")),
    (Effect.RESERVE, _("have to themselves")),
    (Effect.FILL, _("fill")),
    (Effect.BACK_TO_BACK, _("keep an instructor")),
    (Effect.SAME_ROOM, _("share one room")),
    (Effect.TURNOVER, _("leave the room empty for")),
    (Effect.FIRST, _("go first when rooms run short")),
)
_WISHING = frozenset(Effect) - NEVER_WISHES
_ONLY_FOR = {
    "strength": _WISHING,
    "cost": _WISHING,
    "at_least": {Effect.FILL},
    "at_most": {Effect.FILL},
    "minutes": WITH_MINUTES,
    "same": {Effect.BACK_TO_BACK},
}


class NamesField(forms.MultipleChoiceField):
    """Any name is taken, since one that the term lacks chooses nothing. "" stands for a list that is empty."""

    def valid_value(self, value: str) -> bool:
        return True


class Strength(Stored, forms.Form):
    """A named `strength` beside its `cost`. Without JavaScript the two can disagree."""

    cost = AmountField(label=_("Cost of each breach"), required=False, min_value=0, max_value=limits.AMOUNT)

    def start_with_cost(self, cost: float | None) -> None:
        if cost is not None:
            self.initial.update(strength=nearest_strength(cost), cost=tidy(cost))

    def chosen_cost(self) -> float | None:
        """The number, unless it is only the name that was changed."""
        named, number = self.cleaned_data.get("strength"), self.cleaned_data.get("cost")
        if named is None or number is None:
            return named
        return tidy(number) if "cost" in self.changed_data or nearest_strength(number) == named else named


class DuringRow(forms.Form):
    days = PickField(label=_("Days"), choices=day_choices)
    start = ClockField(label=_("Start"), required=False, suggestions="slot-starts")
    end = ClockField(label=_("End"), required=False, suggestions="slot-ends", is_end=True)
    weeks = WhenField()

    def __init__(self, *arguments: Any, term: models.Term, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.term = term
        explain_when(self, self["days"].value() or (), term)

    def clean(self) -> None:
        try:
            if not self.errors and any(time.end <= time.start for time in self.times()):
                self.add_error("end", _("The end must come after the start."))
        except ValidationError as error:
            self.add_error("weeks", error)

    def times(self) -> list[WeeklyTime]:
        """What is left blank is not limited, and a row that is all blank says nothing."""
        days, start, end, weeks = (self.cleaned_data.get(name) for name in ("days", "start", "end", "weeks"))
        if self.cleaned_data.get("DELETE") or not (days or weeks or start is not None or end is not None):
            return []
        return times_on(
            days or range(7), start or 0, MINUTES_PER_DAY if end is None else end, weeks, self.term.calendar
        )


def _rows_of(during: Sequence[WeeklyTime]) -> list[dict[str, Any]]:
    rows: dict[object, dict[str, Any]] = {}
    for time in during:
        new = {"days": [], "start": time.start, "end": time.end, "weeks": as_typed(time)}
        rows.setdefault(replace(time.as_given, day=0), new)["days"].append(time.day)
    return list(rows.values())


@dataclass(frozen=True)
class Phrases:
    """The words on the controls that open."""

    classes: str
    rooms: str
    times: str


class RuleForm(Strength):
    strength = KeyField(label=_("Strength"), required=False, choices=_FORCES)
    effect = forms.TypedChoiceField(label=_("Effect"), choices=_VERBS, coerce=Effect)
    at_least = AmountField(label=_("Least share of the seats"), required=False, min_value=0, max_value=100)
    at_most = AmountField(label=_("Greatest share of the seats"), required=False, min_value=0, max_value=100)
    minutes = forms.IntegerField(label=_("Minutes"), min_value=0, max_value=MINUTES_PER_DAY)
    same = forms.ChoiceField(label=_("Place"), choices=(("building", _("in one building")), ("room", _("in one room"))))
    note = forms.CharField(
        label=_("Note"),
        required=False,
        strip=False,
        max_length=limits.NAME_LENGTH,
        help_text=_("Why this rule is here, or who asked for it."),
    )
    active = forms.BooleanField(label=_("Switched on"), required=False)

    def __init__(self, data: Any = None, *, term: models.Term, row: models.Rule | None) -> None:
        super().__init__(data)
        self.term, self.row = term, row
        self.stored = stored = row.rule if row else NEW_RULE
        self.initial = {name: getattr(stored, name) for name in ("effect", "at_least", "at_most", "note", "active")}
        self.initial |= {"minutes": stored.minutes if stored.effect in WITH_MINUTES else 15}
        self.initial |= {"same": stored.same or "building"}
        self.start_with_cost(stored.cost)
        for name in ("effect", *_ONLY_FOR):
            self.fields[name].widget.attrs["aria-label"] = self.fields[name].label
        for side, labels in KEY_LABELS.items():
            for key, label in labels.items():
                self.fields[f"{side}_{key}"] = NamesField(label=label, required=False)
            self.initial |= {f"{side}_{key}": list(names) or [""] for key, names in getattr(stored, side).items()}
        times = _rows_of(stored.during or ())
        factory = forms.formset_factory(DuringRow, extra=0 if times else 1, can_delete=True, max_num=10_000)
        self.rows = factory(data, prefix="during", initial=times, form_kwargs={"term": term})

    def shown(self) -> object:
        return self.row and self.row.definition

    def clean(self) -> None:
        given = self.cleaned_data
        effect = given.get("effect")
        for name, effects in _ONLY_FOR.items():
            if effect not in effects or (name == "cost" and given.get("strength") is None):
                self.errors.pop(name, None)
                given.pop(name, None)
        if effect in ALWAYS_WISHES and given.get("strength") is None:
            self.add_error("strength", _("This can only be a wish. Choose one of the three strengths."))
        if given.get("at_most") is not None and (given.get("at_least") or 0) > given["at_most"]:
            self.add_error("at_least", _("This is more than the greatest share, so no room could meet both."))

    @cached_property
    def rule(self) -> OfficeRule:
        """Of a valid form."""
        given = self.cleaned_data
        return replace(
            self.stored,
            effect=given["effect"],
            classes=self._selector("classes"),
            rooms=self._selector("rooms") if given["effect"] in ABOUT_ROOMS else {},
            cost=self.chosen_cost(),
            during=self._during(),
            at_least=tidy(given.get("at_least") or 0),
            at_most=100 if given.get("at_most") is None else tidy(given["at_most"]),
            minutes=given.get("minutes", 0),
            same=given.get("same", ""),
            note=given["note"],
            active=given["active"],
        )

    def _selector(self, side: str) -> Selector:
        """Names that were there keep their order, so that saving without a change changes nothing."""
        selector = {}
        for key in KEY_LABELS[side]:
            if ticked := dict.fromkeys(self[f"{side}_{key}"].value() or ()):
                kept = [name for name in getattr(self.stored, side).get(key, ()) if name in ticked]
                selector[key] = tuple(filter(None, dict.fromkeys([*kept, *ticked])))
        return selector

    def _during(self) -> tuple[WeeklyTime, ...] | None:
        if not self.is_bound or not self.rows.is_valid():
            return self.stored.during
        times = dict.fromkeys(time for row in self.rows for time in row.times())
        return self.stored.during if set(times) == set(self.stored.during or ()) else tuple(times) or None

    def phrases(self) -> Phrases:
        classes = self._selector("classes")
        return Phrases(
            phrases.capitalised(phrases.classes_phrase(classes), classes),
            phrases.rooms_phrase(self._selector("rooms")),
            phrases.times_phrase(self._during()),
        )

    def faults(self) -> list[str]:
        """The sentence has no room for an error beside each control."""
        return [
            f"{form[name].label}: {text}" if name in form.fields else str(text)
            for form in (self, *(row for row in self.rows if not row["DELETE"].value()))
            for name, texts in form.errors.items()
            for text in texts
        ] + list(self.rows.non_form_errors())

    def store(self, by: User) -> None:
        if self.row:
            rules.edit_rule(self.row, self.rule, by=by)
        elif self.rule.asks_the_same(NEW_RULE):
            raise ValidationError(_("This rule asks for nothing yet. Choose its rooms, or another effect."))
        else:
            self.row = rules.add_rule(self.term, self.rule, by=by)


class HabitsForm(Strength):
    active = forms.BooleanField(label=_("Use these habits"), required=False)
    strength = KeyField(label=_("Strength"), choices=lambda: [(cost, strength_name(cost)) for cost in STRENGTHS])

    def __init__(self, data: Any = None, *, term: models.Term, group: rules.HabitGroup) -> None:
        super().__init__(data, auto_id=f"{group.group}_%s")
        self.term, self.group = term, group
        self.initial = {"active": group.active}
        self.start_with_cost(group.strength)
        self.fields["cost"].label = _("Highest cost")

    def store(self, by: User) -> None:
        active, strength = self.cleaned_data["active"], self.chosen_cost() or 0
        rules.set_habits(self.term, self.group.group, active=active, strength=strength, by=by)
