"""The page of distances: each building's coordinates, the default, and a box for each pair."""

from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.utils.formats import number_format
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from allocation import models
from allocation.domain.data.distance_sources import Source, Walk, buildings_of, save_distances, walks_in
from allocation.models.limits import validate_amount
from allocation.web.fields import AmountField, PositionField
from allocation.web.forms.base import Stored
from solvers.cost import tidy

SOURCES = {
    Source.TYPED: _("Typed or imported"),
    Source.COORDINATES: _("From coordinates"),
    Source.DEFAULT: _("The default"),
    Source.SAME_BUILDING: _("Within the building"),
    Source.UNKNOWN: _("Not known, so 0"),
}
_DEFAULT = "default_distance"


class BuildingDistancesForm(Stored, forms.Form):
    """One box per pair of buildings, or only the pairs of the building `only`. An empty box is worked out."""

    def __init__(
        self, data: Any = None, *, term: models.Term, buildings: list[tuple[int, str]], only: int | None
    ) -> None:
        super().__init__(data)
        term.refresh_from_db(fields=[_DEFAULT])
        self.term, self.buildings, self.only = term, buildings, only
        self.walks = {self.name_of(*walk.keys): walk for walk in walks_in(term)}
        self.pairs = {name: walk.keys for name, walk in self.walks.items() if only in (None, *walk.keys)}
        for name in self.pairs:
            self._add_pair(name, self.walks[name])
        self.places = {f"at{building.pk}": building for building in buildings_of(term)}
        for name, building in self.places.items():
            label = _("Coordinates of %(building)s") % {"building": building.name}
            self.fields[name], self.initial[name] = PositionField(label=label, required=False), building.position
            self.fields[name].widget.attrs["aria-label"] = label
        stored: Any = models.Term._meta.get_field(_DEFAULT)
        self.fields[_DEFAULT] = AmountField(
            label=capfirst(stored.verbose_name),
            help_text=stored.help_text,
            required=False,
            validators=[validate_amount],
            widget=forms.NumberInput({"min": 0}),
        )
        self.initial[_DEFAULT] = None if term.default_distance is None else tidy(term.default_distance)

    def _add_pair(self, name: str, walk: Walk) -> None:
        label = _("From %(first)s to %(second)s") % {"first": walk.first, "second": walk.second}
        shown = {
            "placeholder": number_format(walk.untyped),
            "class": walk.untyped_source,
            "title": SOURCES[walk.source],
        }
        box = forms.NumberInput({"aria-label": label, "min": 0, **shown})
        self.fields[name] = AmountField(label=label, required=False, validators=[validate_amount], widget=box)
        self.initial[name] = walk.typed

    @staticmethod
    def name_of(first: int, second: int) -> str:
        return f"d{min(first, second)}-{max(first, second)}"

    def columns(self) -> list[tuple[int, str]]:
        return [building for building in self.buildings if self.only in (None, building[0])]

    def table(self) -> list[tuple[str, list[Any]]]:
        """Without `only`, the lower triangle: a distance is the same both ways."""
        return [
            (name, [self[self.name_of(key, other)] for other, _name in self.columns()[: index + 1]])
            for index, (key, name) in enumerate(self.buildings)
        ]

    def from_one(self) -> list[tuple[str, Any, Walk, Any]]:
        """With `only`: each building, with its box, its walk and the source of that."""
        rows = ((name, box, self.walks[box.name]) for name, (box,) in self.table())
        return [(name, box, walk, SOURCES[walk.source]) for name, box, walk in rows]

    def coordinates(self) -> list[tuple[models.Building, Any]]:
        return [(building, self[name]) for name, building in self.places.items()]

    def replaceable(self) -> list[Walk]:
        """The typed distances for which coordinates could stand."""
        return [walk for walk in self.walks.values() if walk.typed is not None and walk.metres is not None]

    def store(self, by: User) -> None:
        changed = {name: self.cleaned_data[name] for name in self.changed_data if name in self.data}
        typed = {walk.keys: None for walk in self.replaceable() if "forget" in self.data}
        typed |= {pair: changed[name] for name, pair in self.pairs.items() if name in changed}
        positions = {building.pk: changed[name] for name, building in self.places.items() if name in changed}
        if changed or typed:
            save_distances(self.term, typed, positions, changed.get(_DEFAULT, self.term.default_distance), by=by)
