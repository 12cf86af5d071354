"""Rooms that are closed on some dates."""

from dataclasses import asdict
from typing import Any

from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.api.access import TermViews
from allocation.api.catalog import WholeNumberFilter
from allocation.api.conventions import Tagged
from allocation.api.fields import ClockField, InTerm, Strict, TimeSerializer
from allocation.api.holidays import date_fields
from allocation.domain.calendar import closures
from allocation.formats import limits
from allocation.models import Building, DatedClosure, Room


class PeriodSerializer(Strict):
    start = ClockField(required=False, help_text="On each day. Leave out both times for whole days.")
    end = ClockField(required=False)
    reason = serializers.CharField(required=False, allow_blank=True, max_length=limits.NAME_LENGTH)

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | date_fields()


class ClosureSerializer(PeriodSerializer):
    id = serializers.IntegerField(read_only=True)
    room = InTerm(queryset=Room.objects.all())


class NewClosuresSerializer(PeriodSerializer):
    rooms = InTerm(queryset=Room.objects.all(), many=True, required=False)
    building = InTerm(queryset=Building.objects.all(), required=False, help_text="For all of its rooms.")


class BriefTimeSerializer(TimeSerializer):
    room = serializers.IntegerField(source="room_id")


class ClosureFilter(filters.FilterSet):
    room = WholeNumberFilter("room_id", min_value=0, max_value=2**31, help_text="A room's id.")


class Closures(Tagged, mixins.ListModelMixin, TermViews):
    queryset, serializer_class = DatedClosure.objects.select_related("room"), ClosureSerializer
    filterset_class, search_fields = ClosureFilter, ("reason", "room__code")

    @extend_schema(
        request=NewClosuresSerializer,
        responses={201: {"type": "array", "items": {"$ref": "#/components/schemas/Closure"}}},
    )
    def create(self, request: Request, term_id: int) -> Response:
        """Answers with one closure for each room. What they displace is listed in `to-settle/`."""
        with self.writing():
            given = self.given(NewClosuresSerializer)
            rooms = [*given.pop("rooms", ()), *(given.pop("building").room_set.all() if "building" in given else ())]
            made = self._close(rooms, {"last": given["first"]} | given)
        return Response(ClosureSerializer(made, many=True).data, 201)

    def partial_update(self, request: Request, **route: Any) -> Response:
        with self.writing():
            self.refuse_if_stale()
            given = self.get_serializer(closure := self.get_object(), data=request.data, partial=True)
            given.is_valid(raise_exception=True)
            values = asdict(closures.Period.of(closure)) | given.validated_data
            made = self._close([values.pop("room", closure.room)], values, closure)
        return Response(ClosureSerializer(made[0]).data)

    def destroy(self, request: Request, **route: Any) -> Response:
        with self.writing():
            self.refuse_if_stale()
            closures.reopen(self.term, [self.get_object()], by=self.user)
        return Response(status=204)

    @extend_schema(responses=BriefTimeSerializer(many=True))
    @action(detail=False, url_path="brief-times", filter_backends=[])
    def brief_times(self, request: Request, term_id: int) -> Response:
        """The rooms' `unavailable` times that last only a few weeks, yet keep classes out for the whole term."""
        return self.page_of(closures.brief_times(self.term), BriefTimeSerializer)

    @extend_schema(request=None, responses=ClosureSerializer(many=True))
    @action(detail=False, methods=["post"], filter_backends=[], pagination_class=None)
    def convert(self, request: Request, term_id: int) -> Response:
        """Turn all of `brief-times/` into closures."""
        return Response(ClosureSerializer(closures.convert_brief_times(self.term, by=self.user), many=True).data)

    def _close(self, rooms: list[Room], period: dict[str, Any], *replacing: DatedClosure) -> list[DatedClosure]:
        if fault := limits.fault_in_dates(period["first"], period["last"]):
            raise serializers.ValidationError({"to": fault})
        keys = {room.pk for room in rooms}
        return closures.close_rooms(self.term, keys, closures.Period(**period), by=self.user, replacing=replacing)
