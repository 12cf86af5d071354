from rest_framework import serializers

from allocation.api.fields import ClockField, DayField, SpanSerializer, Strict
from allocation.api.timetable_serializers import PlacedMeetingSerializer
from allocation.formats.limits import MOST_HOURS, MOST_PATTERNS


class PatternSerializer(SpanSerializer):
    days = serializers.ListField(child=DayField(), min_length=1)


class TargetsSerializer(Strict):
    hours = serializers.FloatField(min_value=1, max_value=MOST_HOURS, help_text="A week, for each room.")
    fill = serializers.IntegerField(min_value=1, max_value=100, help_text="Of the seats, in per cent.")
    prime_time = PatternSerializer()
    patterns = serializers.ListField(
        child=PatternSerializer(),
        max_length=MOST_PATTERNS,
        help_text="With none, the slots stand in, or the commonest times if classes do not keep to the slots.",
    )


class DayUseSerializer(serializers.Serializer):
    day = DayField()
    hours = serializers.ListField(child=serializers.IntegerField())
    percents = serializers.ListField(child=serializers.IntegerField())


class RoomFillSerializer(serializers.Serializer):
    room = serializers.CharField()
    capacity = serializers.IntegerField()
    meetings = serializers.IntegerField()
    hours = serializers.FloatField(help_text="In its busiest week.")
    percent = serializers.IntegerField(help_text="Over its own meetings, without those of a room that it is part of.")


class SizeBandSerializer(serializers.Serializer):
    seats = serializers.IntegerField()
    demand = serializers.IntegerField()
    supply = serializers.IntegerField()
    day = DayField()
    at = ClockField(source="minute")


class ProfileRoomsSerializer(serializers.Serializer):
    profile = serializers.CharField()
    rooms = serializers.ListField(child=serializers.CharField())
    distance = serializers.FloatField()
    penalty = serializers.FloatField()


class ReportsSerializer(serializers.Serializer):
    room_use = DayUseSerializer(many=True)
    seat_fill = RoomFillSerializer(many=True)
    peak_demand = SizeBandSerializer(many=True)
    room_changers = serializers.ListField(child=PlacedMeetingSerializer(many=True))
    profile_rooms = ProfileRoomsSerializer(many=True)
