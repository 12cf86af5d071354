from django.contrib.auth.models import User

from allocation import models
from allocation.domain.data import catalog
from allocation.models.allocations import WEIGHT_FIELDS
from allocation.web.forms.base import ItemForm
from solvers.cost import tidy


class NamedForm(ItemForm):
    def store(self, by: User) -> None:
        catalog.save_named(self.instance, by=by)


class BuildingForm(NamedForm):
    class Meta:
        model = models.Building
        fields = ("name",)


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
