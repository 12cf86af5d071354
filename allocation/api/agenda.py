"""What happens on a day."""

from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.api.access import TermViews
from allocation.api.fields import ClockField, DayField, InTerm
from allocation.domain.calendar.agenda import Agenda, today_in
from allocation.domain.calendar.uses import Kind, Use
from allocation.domain.timetables.timetable import timetable_of
from allocation.models import Allocation, Room
from allocation.models.terms import validate_year


class DayAskedSerializer(serializers.Serializer):
    date = serializers.DateField(required=False, validators=[validate_year], help_text="Left out, it is today.")
    room = InTerm(queryset=Room.objects.all(), required=False, help_text="Only what takes this room's floor.")
    allocation = InTerm(
        queryset=Allocation.objects.all(), required=False, help_text="As it would be, were this one published."
    )


class UseSerializer(serializers.Serializer):
    type = serializers.CharField(source="kind", help_text=f"One of {', '.join(Kind)}.")
    id = serializers.SerializerMethodField(
        help_text="The meeting's, booking's or closure's; null for a weekly closure."
    )
    title = serializers.CharField()
    start = ClockField()
    end = ClockField()
    room = serializers.IntegerField(allow_null=True)
    place = serializers.CharField(help_text="The room's code, or where a class is held elsewhere.")
    usual_room = serializers.IntegerField(allow_null=True)
    moved = serializers.BooleanField(source="is_moved")
    cancelled = serializers.BooleanField(source="is_cancelled")
    note = serializers.CharField(source="change.note", default="")

    def get_id(self, use: Use) -> int | None:
        return use.key or None


@extend_schema_serializer(many=False)
class AgendaSerializer(serializers.Serializer):
    date = serializers.DateField()
    in_term = serializers.BooleanField()
    holiday = serializers.CharField(allow_null=True, help_text="Its name, which may be empty.")
    timetable_of = DayField(allow_null=True, help_text="The weekday whose classes meet; null on a day off.")
    version = serializers.IntegerField(allow_null=True, help_text="The published version that gives the classes.")
    uses = UseSerializer(many=True)


class Days(TermViews):
    serializer_class, pagination_class, filter_backends = AgendaSerializer, None, []

    @extend_schema(parameters=[DayAskedSerializer])
    def list(self, request: Request, **route: Any) -> Response:
        """Classes, approved bookings and closures, in the order of their starts."""
        given = self.given(DayAskedSerializer, request.query_params)
        agenda = Agenda(self.term, timetable_of(given["allocation"]) if "allocation" in given else None)
        day, calendar = given.get("date") or today_in(self.term), agenda.calendar
        uses = agenda.in_room(given["room"].pk, day) if "room" in given else agenda.on(day)
        found = {
            "date": day,
            "in_term": calendar.is_in_term(day),
            "holiday": holiday.name if (holiday := calendar.holiday_on(day)) else None,
            "timetable_of": calendar.weekday_taught(day),
            "version": version.number if (version := agenda.as_on(day).publication) else None,
            "uses": sorted(uses, key=lambda use: (use.start, use.end, use.place)),
        }
        return Response(AgendaSerializer(found).data)
