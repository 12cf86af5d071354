from rest_framework import serializers

from allocation.api.fields import ClockField, DayField
from allocation.api.timetable_serializers import PlacedMeetingSerializer


class DayUseSerializer(serializers.Serializer):
    day = DayField()
    hours = serializers.ListField(child=serializers.IntegerField())
    percents = serializers.ListField(child=serializers.IntegerField())


class RoomFillSerializer(serializers.Serializer):
    room = serializers.CharField()
    capacity = serializers.IntegerField()
    meetings = serializers.IntegerField()
    hours = serializers.FloatField(help_text="In its busiest week.")
    percent = serializers.IntegerField()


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
