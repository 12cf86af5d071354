"""A term's data. In a PATCH, a list that is given replaces the whole list."""

from typing import Any

from django.contrib.auth.models import User
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from allocation import models
from allocation.api.fields import InTerm, Strict, StrictModel, TimeInTermSerializer, time_of
from allocation.domain.calendar.closures import close_for_weeks, meant_as_closures
from allocation.domain.data import catalog
from allocation.formats.attributes import CLASS_ATTRIBUTES, ROOM_ATTRIBUTES
from allocation.models.allocations import WEIGHT_FIELDS
from allocation.models.limits import CODE_LENGTH
from solvers.cost import MAX_WEIGHT


class ItemSerializer(StrictModel):
    """Saves through the domain. `store` gets the lists; plain fields are already on the item."""

    def save(self, **kwargs: Any) -> Any:
        model: Any = self.Meta.model
        item = self.instance or model(term=self.context["term"])
        lists = {name: value for name, value in self.validated_data.items() if isinstance(value, list)}
        for name in self.validated_data.keys() - lists.keys():
            setattr(item, name, self.validated_data[name])
        self.store(item, lists, self.context["request"].user)
        self.instance = self.context["view"].get_queryset().get(pk=item.pk)
        return self.instance

    def store(self, item: Any, lists: dict[str, list[Any]], by: User) -> None:
        catalog.save_named(item, by=by)


def _given_or_kept(item: Any, lists: dict[str, list[Any]], name: str) -> list[Any]:
    return lists[name] if name in lists else list(getattr(item, name).all()) if item.pk else []


def _keys(rows: list[Any]) -> list[int]:
    return [row.pk for row in rows]


class BuildingSerializer(ItemSerializer):
    latitude = serializers.FloatField(required=False, allow_null=True, help_text="In degrees north. Give both or none.")
    longitude = serializers.FloatField(required=False, allow_null=True, help_text="In degrees east.")

    class Meta:
        model = models.Building
        fields = ("id", "name", "latitude", "longitude")

    def store(self, item: Any, lists: dict[str, list[Any]], by: User) -> None:
        catalog.save_building(item, by=by)


class ResourceSerializer(ItemSerializer):
    class Meta:
        model = models.Resource
        fields = ("id", "name")


class InstructorSerializer(ItemSerializer):
    class Meta:
        model = models.Instructor
        fields = ("id", "name")


class WeightSetSerializer(ItemSerializer):
    class Meta:
        model = models.WeightSet
        fields = ("id", "name", *WEIGHT_FIELDS)


class PackedDistancesSerializer(serializers.Serializer):
    rooms = serializers.IntegerField(help_text="How many rooms have distances that are not listed.")


class RoomDistanceSerializer(ItemSerializer):
    class Meta:
        model: Any = models.RoomDistance
        fields = ("id", "first", "second", "distance")

    def store(self, item: Any, lists: dict[str, list[Any]], by: User) -> None:
        catalog.save_distance(item, by=by)


class BuildingDistanceSerializer(RoomDistanceSerializer):
    class Meta(RoomDistanceSerializer.Meta):
        model = models.BuildingDistance


class RoomSerializer(ItemSerializer):
    unavailable = TimeInTermSerializer(
        source="closures",
        many=True,
        required=False,
        help_text="A new one whose `dates` cover up to four weeks, and under half of the term, goes to `closures/`.",
    )

    class Meta:
        model = models.Room
        fields = ("id", "code", *(attribute.name for attribute in ROOM_ATTRIBUTES), "unavailable")

    def store(self, item: Any, lists: dict[str, list[Any]], by: User) -> None:
        closures = _given_or_kept(item, lists, "closures")
        times = [time_of(one) if isinstance(one, dict) else one.time for one in closures]
        brief = meant_as_closures(item, [time for time in times if time.dates])
        catalog.save_room(
            item,
            by=by,
            unavailable=[time for time in times if time not in brief],
            **{name: _keys(_given_or_kept(item, lists, name)) for name in ("resources", "reserved_for", "parts")},
        )
        if brief:
            close_for_weeks(item, brief, by=by)


class PreferenceSerializer(Strict):
    room = InTerm(queryset=models.Room.objects.all())
    penalty = serializers.FloatField(min_value=0, max_value=MAX_WEIGHT)


class ProfileSerializer(ItemSerializer):
    preferences = PreferenceSerializer(many=True, required=False)

    class Meta:
        model = models.Profile
        fields = ("id", "name", "preferences")

    def store(self, item: Any, lists: dict[str, list[Any]], by: User) -> None:
        if "preferences" in lists:
            catalog.save_profile(item, [(one["room"].pk, one["penalty"]) for one in lists["preferences"]], by=by)
        else:
            catalog.save_named(item, by=by)


class MeetingSerializer(TimeInTermSerializer):
    id = serializers.IntegerField(
        required=False, help_text="Give it to keep the meeting, and so its rooms in allocations."
    )
    needs = InTerm(queryset=models.Resource.objects.all(), many=True, required=False)
    pinned_room = InTerm(queryset=models.Room.objects.all(), required=False, allow_null=True)
    forbidden_rooms = InTerm(queryset=models.Room.objects.all(), many=True, required=False)
    exception = serializers.CharField(read_only=True)
    elsewhere = serializers.CharField(
        required=False,
        allow_blank=True,
        max_length=CODE_LENGTH,
        help_text="A place that this office does not allocate. Left out, it stays as it is unless a pin is given.",
    )


@extend_schema_field({"type": "array", "items": {"type": "string", "minLength": 1, "maxLength": CODE_LENGTH}})
class NamesField(serializers.ListField):
    child = serializers.CharField(max_length=CODE_LENGTH)

    def to_representation(self, data: Any) -> list[str]:
        return [row.name for row in data.all()]


class ClassSerializer(ItemSerializer):
    instructors = NamesField(required=False, help_text="By name. New names are added to the term.")
    meetings = MeetingSerializer(many=True, required=False)

    class Meta:
        model = models.CourseClass
        fields = ("id", "code", *(attribute.name for attribute in CLASS_ATTRIBUTES), "meetings", "joined_to")
        read_only_fields = ("joined_to",)

    def store(self, item: Any, lists: dict[str, list[Any]], by: User) -> None:
        drafts = [
            catalog.MeetingDraft(
                time_of(given),
                given.get("id"),
                _keys(given.get("needs", [])),
                given["pinned_room"].pk if given.get("pinned_room") else None,
                _keys(given.get("forbidden_rooms", [])),
                given.get("elsewhere"),
            )
            for given in lists.get("meetings", ())
        ]
        catalog.save_class(
            item,
            by=by,
            profiles=_keys(_given_or_kept(item, lists, "profiles")),
            instructors=[str(one) for one in _given_or_kept(item, lists, "instructors")],
            meetings=drafts if "meetings" in lists else None,
        )


class JoinSerializer(Strict):
    other = InTerm(queryset=models.CourseClass.objects.all())
