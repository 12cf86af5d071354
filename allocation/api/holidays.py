"""Holidays, as a term lists them."""

from typing import Any

from rest_framework import serializers

from allocation.api.fields import DayField, Strict
from allocation.formats import limits
from allocation.formats.calendar import Holiday
from allocation.models.terms import validate_year


def date_fields() -> dict[str, Any]:
    """`from` is a keyword, so it cannot be declared in a class."""
    return {
        "from": serializers.DateField(source="first", validators=[validate_year]),
        "to": serializers.DateField(
            source="last", required=False, validators=[validate_year], help_text="Included. The same day, if left out."
        ),
    }


class HolidaySerializer(Strict):
    name = serializers.CharField(required=False, allow_blank=True, max_length=limits.NAME_LENGTH)
    follows = DayField(required=False, allow_null=True, help_text="The weekday whose classes meet, in place of none.")

    def get_fields(self) -> dict[str, Any]:
        return date_fields() | super().get_fields()

    def to_representation(self, instance: Any) -> Any:
        return Holiday.from_json(instance).as_json()

    def validate(self, attrs: dict[str, Any]) -> Holiday:
        holiday = Holiday(**{"last": attrs["first"]} | attrs)
        if fault := limits.fault_in_dates(holiday.first, holiday.last):
            raise serializers.ValidationError({"to": fault})
        return holiday
