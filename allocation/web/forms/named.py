from django.contrib.auth.models import User
from django.utils.translation import gettext_lazy as _

from allocation import models
from allocation.domain.data import catalog
from allocation.domain.data.distance_sources import doubts
from allocation.models.allocations import WEIGHT_FIELDS
from allocation.web.fields import PositionField
from allocation.web.forms.base import ItemForm
from solvers.cost import tidy


class NamedForm(ItemForm):
    def store(self, by: User) -> None:
        catalog.save_named(self.instance, by=by)


class BuildingForm(NamedForm):
    coordinates = PositionField(
        label=_("Coordinates"),
        required=False,
        help_text=_("Paste them from a map, as in 42.3709, -72.5170. The distances to other buildings then follow."),
    )

    class Meta:
        model = models.Building
        fields = ("name",)

    def prepare(self) -> None:
        self.initial["coordinates"] = self.instance.position

    def store(self, by: User) -> None:
        known = doubts(self.instance.term)
        if "coordinates" in self.data:
            self.instance.position = self.cleaned_data["coordinates"]
        catalog.save_building(self.instance, by=by)
        self.remark = "\n".join(doubt for doubt in doubts(self.instance.term) if doubt not in known)


class ResourceForm(NamedForm):
    class Meta:
        model = models.Resource
        fields = ("name",)


class InstructorForm(NamedForm):
    class Meta:
        model = models.Instructor
        fields = ("name",)


class WeightSetForm(NamedForm):
    class Meta:
        model = models.WeightSet
        fields = ("name", *WEIGHT_FIELDS)

    def prepare(self) -> None:
        self.initial.update({name: tidy(self.initial[name]) for name in WEIGHT_FIELDS})
