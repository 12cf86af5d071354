import math

from django import forms
from django.contrib.auth.models import User
from django.utils.translation import gettext_lazy as _

from allocation import models
from allocation.domain.calendar.closures import close_for_weeks, meant_as_closures
from allocation.domain.calendar.days_off import closure_in_words
from allocation.domain.data import catalog
from allocation.domain.data.series import in_series
from allocation.formats.attributes import ROOM_COLUMNS
from allocation.models.limits import CODE_LENGTH
from allocation.web.fields import KeyField, PickField, offer
from allocation.web.forms.base import ItemForm
from allocation.web.forms.days import DaysRow, series_shown

NO_RESOURCES = _("This term has no resources yet. Add them under Rooms, Resources.")


class RoomForm(ItemForm):
    building_name = forms.CharField(
        label=_("Building"),
        required=False,
        max_length=CODE_LENGTH,
        help_text=_("Choose one, or type a new name."),
        widget=forms.TextInput({"list": "building-names", "autocomplete": "off"}),
    )
    resources = PickField(label=_("Resources"), empty=NO_RESOURCES)
    reserved_for = PickField(
        label=_("Reserved for"), help_text=_("Take only meetings that need one of these."), empty="–"
    )
    parts = PickField(
        label=_("Combines"),
        help_text=_("Only for a room made by opening others into one. Booking it books them all."),
        empty="–",
    )

    placed_by_hand = ("code", "capacity", "keep_empty")

    class Meta:
        model = models.Room
        fields = ("code", *ROOM_COLUMNS)

    def prepare(self) -> None:
        room = self.instance
        offer(self, "resources", self.choices.resources)
        offer(self, "reserved_for", self.choices.resources)
        offer(self, "parts", [choice for choice in self.choices.rooms if choice[0] != room.pk])
        self.start_with_keys("resources", "reserved_for", "parts")
        self.initial["building_name"] = room.building.name if room.building else ""
        closures = list(room.closures.all()) if room.pk else []
        self.stored_order = {closure.time: at for at, closure in enumerate(closures)}
        self.make_rows(DaysRow, "closures", [series_shown([one.time for one in row]) for row in in_series(closures)])

    def store(self, by: User) -> None:
        self.instance.building = self._building(by)
        related = {name: self.cleaned_data[name] for name in ("resources", "reserved_for", "parts")}
        times = [time for row in self.kept_rows() for time in row.times]
        times.sort(key=lambda time: self.stored_order.get(time, math.inf))
        brief = meant_as_closures(self.instance, times)
        catalog.save_room(self.instance, by=by, unavailable=[time for time in times if time not in brief], **related)
        if brief:
            dates = "; ".join(map(closure_in_words, close_for_weeks(self.instance, brief, by=by)))
            text = _(
                "A time of only a few weeks was stored as a closure, so that classes keep this room for the rest of "
                "the term: %(dates)s. It is under Calendar, Closures, and the meetings affected are under To settle."
            )
            self.remark = text % {"dates": dates}

    def _building(self, by: User) -> models.Building | None:
        if not (name := self.cleaned_data["building_name"]):
            return None
        known = models.Building.objects.filter(term=self.instance.term)
        building = catalog.named(known, name)
        if building is None:
            catalog.save_named(building := models.Building(term=self.instance.term, name=name), by=by)
        return building


class RoomDistanceForm(ItemForm):
    first = KeyField(label=_("From"))
    second = KeyField(label=_("To"))
    field_order = ("first", "second", "distance")

    class Meta:
        model = models.RoomDistance
        fields = ("distance",)

    def prepare(self) -> None:
        for name in ("first", "second"):
            offer(self, name, self.choices.rooms, blank="")
            self.initial[name] = getattr(self.instance, f"{name}_id")

    def store(self, by: User) -> None:
        self.instance.first_id, self.instance.second_id = self.cleaned_data["first"], self.cleaned_data["second"]
        catalog.save_distance(self.instance, by=by)
