import uuid
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from allocation.domain.jobs import lifecycle
from allocation.domain.timetables.wording import presets
from allocation.models import Allocation, Job, Term, WeightSet
from allocation.models.allocations import WEIGHT_FIELDS, weight_fields
from allocation.models.limits import CODE_LENGTH
from allocation.web.fields import AmountField, KeyField, PickField, offer
from solvers.cost import DEFAULT_WEIGHTS, Weights, tidy
from solvers.interface import CgaOptions, SamplingOrder

CUSTOM = "custom"
METHOD_HELP = {
    Job.Method.AUTO: _("Recommended. Finds good rooms quickly, at any size."),
    Job.Method.MIP: _("Exact. Can prove the best answer for a small term, and is slow on a large one."),
    Job.Method.CGA: _("An older method, here for comparison."),
}
ORDERS = {
    SamplingOrder.GIVEN: _("As entered"),
    SamplingOrder.RANDOM: _("Random"),
    SamplingOrder.FEWEST_ROOMS: _("Fewest fitting rooms first"),
    SamplingOrder.LARGEST: _("Largest class first"),
}


class JobForm(forms.Form):
    key = forms.UUIDField(widget=forms.HiddenInput, initial=uuid.uuid4)
    name = forms.CharField(label=_("Name"), max_length=CODE_LENGTH, required=False, help_text=_("Optional."))
    method = forms.ChoiceField(choices=Job.Method.choices, initial=Job.Method.AUTO)
    weights = forms.ChoiceField()
    time_limit = AmountField(
        label=_("Time limit in seconds"),
        min_value=1,
        max_value=lifecycle.MAX_TIME_LIMIT,
        required=False,
        help_text=_(
            "Leave it empty, and the automatic method goes on until it stops improving, for five minutes at most. "
            "You can always stop sooner and keep the best so far."
        ),
    )
    seed = forms.IntegerField(
        label=_("Seed"),
        min_value=0,
        max_value=lifecycle.MAX_SEED,
        initial=0,
        help_text=_("Another number gives another search."),
    )
    population = forms.IntegerField(
        label=_("Population"), min_value=2, max_value=lifecycle.MAX_POPULATION, initial=CgaOptions().population
    )
    tournament = forms.IntegerField(
        label=_("Tournament size"), min_value=2, max_value=lifecycle.MAX_TOURNAMENT, initial=CgaOptions().tournament
    )
    order = forms.ChoiceField(label=_("Sampling order"), choices=ORDERS.items(), initial=CgaOptions().order)
    based_on = KeyField(label=_("Start from"), required=False)
    keep_close = forms.BooleanField(
        label=_("Move as few meetings as possible"),
        required=False,
        help_text=_("Places what is new or no longer fits, and leaves the rest where it is, even against a wish."),
    )
    classes = PickField(label=_("Only these classes"), coerce=str, empty="–")
    profiles = PickField(label=_("Only these profiles"), coerce=str, empty="–")
    buildings = PickField(label=_("Only what is now in these buildings"), coerce=str, empty="–")

    def __init__(self, data: Any = None, *, term: Term, base: Allocation | None) -> None:
        super().__init__(data)
        self.term = term
        self.weight_options = {
            f"preset{index}": (one.name, one.description, one.weights) for index, one in enumerate(presets(), 1)
        }
        for saved in term.weightset_set.all():
            self.weight_options[f"set{saved.pk}"] = saved.name, str(_("A saved weight set.")), saved.weights
        offer(self, "weights", [(key, key) for key in (*self.weight_options, CUSTOM)])
        self.fields |= forms.fields_for_model(WeightSet, WEIGHT_FIELDS)
        weights = base.weights if base else DEFAULT_WEIGHTS
        self.initial = {name: tidy(value) for name, value in weight_fields(weights).items()}
        self.initial["weights"] = next(
            (key for key, option in self.weight_options.items() if option[2] == weights), CUSTOM
        )
        self.initial |= {"based_on": base.pk if base else None, "keep_close": base is not None}
        offer(self, "based_on", term.allocation_set.values_list("id", "name"), blank=str(_("Nothing: allocate afresh")))
        offer(self, "classes", term.courseclass_set.filter(joined_to=None).values_list("code", "code"))
        offer(self, "profiles", term.profile_set.values_list("name", "name"))
        offer(self, "buildings", term.building_set.values_list("name", "name"))

    def method_options(self) -> list[tuple[str, Any, Any]]:
        return [(method.value, method.label, text) for method, text in METHOD_HELP.items()]

    def shows_advanced(self) -> bool:
        names = ("method", "seed", "population", "tournament", "order")
        return self.is_bound and any(name in self.errors or name in self.changed_data for name in names)

    def own_weights(self) -> list[forms.BoundField]:
        return [self[name] for name in WEIGHT_FIELDS]

    def job_request(self) -> lifecycle.JobRequest:
        given = self.cleaned_data
        own = Weights(**{name: given[name] for name in WEIGHT_FIELDS})
        plain = ("name", "method", "time_limit", "seed")
        base = self.term.allocation_set.filter(pk=given["based_on"]).first()
        return lifecycle.JobRequest(
            # A double click repeats all of these. Going back and changing something does not.
            key=uuid.uuid5(given["key"], f"{given} {self.term.revision}"),
            weights=own if given["weights"] == CUSTOM else self.weight_options[given["weights"]][2],
            cga=CgaOptions(given["population"], given["tournament"], SamplingOrder(given["order"])),
            based_on=base,
            # The page hides these when there is nothing to start from.
            **{
                name: given[name]
                for name in (*plain, *(("keep_close", "classes", "profiles", "buildings") if base else ()))
            },
        )
