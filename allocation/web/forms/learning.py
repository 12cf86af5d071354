"""The switch and the strength of a group of proposed habits."""

from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from allocation.domain.data.rules import HabitGroup
from allocation.formats import limits
from allocation.web.fields import AmountField, KeyField
from allocation.web.forms.rules import Strength
from solvers.policy.rule import STRENGTHS
from solvers.policy.wording import strength_name


class ProposedHabitsForm(Strength):
    active = forms.BooleanField(label=_("Use these habits"), required=False)
    strength = KeyField(label=_("Strength"), choices=lambda: [(cost, strength_name(cost)) for cost in STRENGTHS])
    cost = AmountField(label=_("Highest cost"), required=False, min_value=1, max_value=limits.AMOUNT)

    def __init__(self, data: Any, group: HabitGroup) -> None:
        super().__init__(data, prefix=group.group, initial={"active": group.active})
        self.group = group
        self.start_with_cost(group.strength)

    def chosen(self) -> HabitGroup:
        return replace(self.group, active=self.cleaned_data["active"], strength=self.chosen_cost() or 0)
