"""Holidays, as a term lists them, and those that a file or a country offers."""

from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.api.access import TermViews
from allocation.api.fields import DayField, Strict
from allocation.api.uploads import IssueSerializer, QuestionSerializer
from allocation.domain.calendar import holiday_offers
from allocation.domain.errors import Refused
from allocation.formats import limits, national_holidays
from allocation.formats.calendar import Holiday
from allocation.formats.errors import BadInput
from allocation.formats.reading import Source
from allocation.models import Role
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


class HolidayOfferSerializer(serializers.Serializer):
    holiday = serializers.SerializerMethodField()
    likely = serializers.BooleanField(help_text="Whether it looks like a day off, and not a deadline or a ceremony.")
    is_held = serializers.BooleanField(help_text="Whether the term already has its days.")
    remark = serializers.CharField()

    @extend_schema_field(HolidaySerializer)
    def get_holiday(self, offer: holiday_offers.Offer) -> dict[str, str]:
        return offer.holiday.as_json()


class HolidayOffersSerializer(serializers.Serializer):
    offers = HolidayOfferSerializer(many=True)
    outside = serializers.SerializerMethodField(help_text="Those that miss the term.")
    unread = IssueSerializer(many=True)
    questions = QuestionSerializer(many=True, help_text="Answer these to be offered anything.")

    @extend_schema_field(HolidaySerializer(many=True))
    def get_outside(self, found: holiday_offers.Offers) -> list[dict[str, str]]:
        return [holiday.as_json() for holiday in found.outside]


class HolidayFileSerializer(serializers.Serializer):
    file = serializers.FileField(help_text="An .ics file or a spreadsheet.")
    date_order = serializers.ChoiceField(["dmy", "mdy"], required=False)
    encoding = serializers.CharField(required=False, max_length=40)
    year = serializers.CharField(required=False, max_length=4)


class CountrySerializer(serializers.Serializer):
    country = serializers.CharField(help_text="As in `BR`.")
    region = serializers.CharField(required=False, help_text="As in `SP`.")

    def validate(self, attrs: dict[str, str]) -> dict[str, str]:
        if attrs["country"] not in national_holidays.countries("en"):
            raise serializers.ValidationError({"country": _("Give a country's two letters, such as BR.")})
        known = national_holidays.regions(attrs["country"])
        if "region" in attrs and attrs["region"] not in known:
            message = _("This country's regions are: %(regions)s.") % {"regions": ", ".join(known) or _("none")}
            raise serializers.ValidationError({"region": message})
        return attrs


class HolidayOffers(TermViews):
    roles = {"country": Role.SCHEDULER}
    pagination_class, filter_backends = None, []

    @extend_schema(request=HolidayFileSerializer, responses=HolidayOffersSerializer)
    @action(detail=False, methods=["post"], parser_classes=[MultiPartParser])
    def file(self, request: Request, term_id: int) -> Response:
        """The dates in an .ics file or a spreadsheet. Nothing is saved: add those wanted to the term's `holidays`."""
        answers = self.given(HolidayFileSerializer)
        file = answers.pop("file")
        source = Source(file.name, file.read(limits.FILE_BYTES + 1))
        return self._answer(lambda: holiday_offers.offered_by_file(self.term, source, answers))

    @extend_schema(parameters=[CountrySerializer], responses=HolidayOffersSerializer)
    @action(detail=False)
    def country(self, request: Request, term_id: int) -> Response:
        """A country's or a region's holidays within the term."""
        given = self.given(CountrySerializer, request.query_params)
        return self._answer(lambda: holiday_offers.offered_by_country(self.term, **given))

    def _answer(self, find: Callable[[], holiday_offers.Offers]) -> Response:
        try:
            return Response(HolidayOffersSerializer(find()).data)
        except BadInput as error:
            raise Refused(*map(str, error.issues)) from error
