"""Fields and serializers that mean what the schema says."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from allocation.formats.errors import Unreadable
from allocation.formats.json_times import checked_dates
from allocation.models.allocations import WEIGHT_FIELDS, Weighted, WeightSet
from allocation.models.limits import MAX_WEEK
from allocation.models.terms import validate_year
from allocation.models.times import Timed, weekly_time
from solvers.cost import MAX_WEIGHT
from solvers.times import DAYS, WeeklyTime, clock

_CLOCK = r"^(([01][0-9]|2[0-3]):[0-5][0-9]|24:00)$"
_JSON_TYPES: tuple[tuple[Any, tuple[type, ...]], ...] = (
    (serializers.BooleanField, (bool,)),
    ((serializers.IntegerField, serializers.FloatField, serializers.PrimaryKeyRelatedField), (int, float)),
    ((serializers.CharField, serializers.UUIDField, serializers.ChoiceField, serializers.DateField), (str,)),
    ((serializers.ListField, serializers.ManyRelatedField, serializers.ListSerializer), (list,)),
)


class Strict(serializers.Serializer):
    """Refuses what DRF would quietly convert or ignore: `true` for a number, or a misspelt field."""

    def to_internal_value(self, data: Any) -> Any:
        if type(data) is dict:
            faults = {
                name: [_("There is no such field.")] for name in map(_printable, data.keys() - self.fields.keys())
            }
            for name, field in self.fields.items():
                if not field.read_only and not _has_right_type(field, data.get(name)):
                    faults[name] = [_("This value is of the wrong type.")]
                # In a PATCH, DRF would let even a nested object leave out its required fields.
                if field.required and self.parent and name not in data:
                    faults[name] = [str(field.error_messages["required"])]
            if faults:
                raise serializers.ValidationError(faults)
        return super().to_internal_value(data)


def _printable(name: str) -> str:
    return name.encode(errors="replace").decode()[:100] or "''"


def _has_right_type(field: Any, value: Any) -> bool:
    if value is None:
        return True
    if any(isinstance(field, kind) and type(value) not in types for kind, types in _JSON_TYPES):
        return False
    if isinstance(field, serializers.ChoiceField) and not value.isprintable():
        return False
    child = getattr(field, "child", None) or getattr(field, "child_relation", None)
    return not isinstance(value, list) or child is None or all(_has_right_type(child, item) for item in value)


class InTerm(serializers.PrimaryKeyRelatedField):
    """The id of a row of this same term."""

    def __init__(self, **options: Any) -> None:
        super().__init__(pk_field=serializers.IntegerField(), **options)

    def get_queryset(self) -> QuerySet[Any]:
        rows: Any = super().get_queryset()
        return rows.filter(term=self.context["term"])


class StrictModel(Strict, serializers.ModelSerializer):
    """Rules that span rows are the domain's to check."""

    serializer_related_field = InTerm

    def get_validators(self) -> list[Any]:
        return []

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        kind, options = super().build_standard_field(field_name, model_field)
        if kind is serializers.FloatField:
            options |= {"min_value": 0, "max_value": MAX_WEIGHT, "validators": []}
        return kind, options


@extend_schema_field({"type": "string", "pattern": _CLOCK, "example": "08:10"})
class ClockField(serializers.Field):
    def to_representation(self, value: int) -> str:
        return clock(value)

    def to_internal_value(self, data: Any) -> int:
        if not isinstance(data, str) or not re.fullmatch(_CLOCK, data):
            raise serializers.ValidationError(_("Write a time as HH:MM."))
        return int(data[:2]) * 60 + int(data[3:])


class DayField(serializers.ChoiceField):
    def __init__(self, **options: Any) -> None:
        super().__init__(DAYS, **options)

    def to_representation(self, value: Any) -> str:
        return DAYS[value]

    def to_internal_value(self, data: Any) -> Any:
        return DAYS.index(super().to_internal_value(data))


class WeeksField(serializers.ListField):
    child = serializers.IntegerField(min_value=0, max_value=MAX_WEEK)

    def to_representation(self, data: Any) -> list[int]:
        return sorted(data)


class SpanSerializer(Strict):
    start = ClockField()
    end = ClockField()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["end"] <= attrs["start"]:
            raise serializers.ValidationError({"end": _("The end must come after the start.")})
        return attrs


class DatesSerializer(Strict):
    """Both days are included. Without `to`, it is a single date."""

    def get_fields(self) -> dict[str, Any]:
        return {
            "from": serializers.DateField(validators=[validate_year]),
            "to": serializers.DateField(validators=[validate_year], required=False),
        }

    def to_representation(self, instance: Any) -> dict[str, Any]:
        return {"from": str(instance[0]), "to": str(instance[1])}


class TimeSerializer(SpanSerializer):
    day = DayField()
    weeks = WeeksField(
        required=False, allow_null=True, help_text="Null for every week. Beside `dates`, it is worked out from them."
    )
    dates = DatesSerializer(many=True, required=False, allow_null=True, help_text="Instead of weeks.")

    def to_representation(self, instance: Any) -> dict[str, Any]:
        shown = super().to_representation(instance)
        return shown | {"dates": shown.get("dates") or None}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        attrs = super().validate(attrs)
        try:
            time = time_of(attrs)
        except Unreadable as error:
            raise serializers.ValidationError({"dates": str(error)}) from error
        if not time.dates and time.weeks == frozenset():
            raise serializers.ValidationError({"weeks": _("The list is empty. Give null to mean every week.")})
        if time.dates and time.weeks not in (None, self.context["term"].calendar.placed(time).weeks):
            raise serializers.ValidationError(
                {"weeks": _("These are not the weeks of the dates. Give only one of the two.")}
            )
        return attrs


class TimeInTermSerializer(TimeSerializer):
    falls_on = serializers.SerializerMethodField(
        help_text="The dates that its weeks or dates come to, holidays included. Null for every week."
    )

    def get_falls_on(self, row: Timed) -> list[date] | None:
        return None if row.weeks is None else self.context["term"].calendar.days_of(row.time)


def time_of(given: Mapping[str, Any]) -> WeeklyTime:
    spans = [(one["from"], one.get("to", one["from"])) for one in given.get("dates") or ()]
    time = weekly_time(given["day"], given["start"], given["end"], given.get("weeks"))
    return replace(time, dates=checked_dates(time.day, spans))


class WeightsSerializer(StrictModel):
    """Weights that are left out take their default."""

    class Meta:
        model: type[Weighted] = WeightSet
        fields = WEIGHT_FIELDS
