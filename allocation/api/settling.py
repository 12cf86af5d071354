"""What has lost its room on some dates, or would lose it to a draft."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.api.access import TermViews
from allocation.api.fields import InTerm, Strict
from allocation.domain.calendar import settling
from allocation.domain.calendar.uses import Kind
from allocation.domain.timetables.timetable import timetable_of
from allocation.models import Allocation, Booking


class ToSettleSerializer(serializers.Serializer):
    id = serializers.CharField()
    kind = serializers.CharField(source="use.kind", help_text=f"`{Kind.CLASS}` or `{Kind.BOOKING}`.")
    key = serializers.IntegerField(source="use.key", help_text="The meeting's id, or the booking's.")
    title = serializers.CharField(source="use.title")
    room = serializers.CharField(source="use.place")
    dates = serializers.ListField(child=serializers.DateField())
    hours = serializers.CharField(source="use.hours")
    reason = serializers.CharField()
    offered = serializers.ListField(child=serializers.IntegerField(), help_text="Rooms' ids, best first.")
    smaller = serializers.ListField(
        child=serializers.IntegerField(), help_text="Those offered with fewer seats than a booking had. Never proposed."
    )
    proposed = serializers.IntegerField(allow_null=True)


def replacements_field(**options: Any) -> serializers.DictField:
    help_text = "One of the `offered` rooms by the `id` of each entry of `to-settle/`."
    return serializers.DictField(child=serializers.IntegerField(), help_text=help_text, **options)


class AcceptSerializer(Strict):
    replacements = replacements_field(required=False)


class DraftSerializer(serializers.Serializer):
    allocation = InTerm(queryset=Allocation.objects.all(), required=False)


class ToSettle(TermViews):
    queryset, serializer_class, filter_backends = Booking.objects.none(), ToSettleSerializer, []

    @extend_schema(parameters=[DraftSerializer])
    def list(self, request: Request, term_id: int) -> Response:
        """With `allocation`: what publishing that would displace. Send the rooms chosen with the publication."""
        if draft := self.given(DraftSerializer, request.query_params).get("allocation"):
            return self.page_of(settling.displaced_by(self.term, timetable_of(draft)), ToSettleSerializer)
        return self.page_of(settling.to_settle(settling.agenda_to_settle(self.term)), ToSettleSerializer)

    @extend_schema(request=AcceptSerializer, responses=ToSettleSerializer(many=True))
    @action(detail=False, methods=["post"], pagination_class=None)
    def accept(self, request: Request, term_id: int) -> Response:
        """All or nothing. Without `replacements`, each takes its `proposed` room."""
        settled = settling.accept(self.term, self.given(AcceptSerializer).get("replacements"), by=self.user)
        return Response(ToSettleSerializer(settled, many=True).data)
