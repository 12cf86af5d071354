"""The shapes of bookings, requests and searches for a room."""

from typing import Any

from rest_framework import serializers

from allocation.api.fields import ClockField, InTerm, Strict
from allocation.domain.calendar.finding import MOST_SPACING
from allocation.domain.calendar.wanted import MOST_ROOMS
from allocation.models import Booking, Room
from allocation.models.limits import MAX_SEATS, TEXT_LENGTH


def _texts(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


def _text(**options: Any) -> serializers.CharField:
    return serializers.CharField(max_length=TEXT_LENGTH, **options)


class RoomsField(serializers.ListField):
    def __init__(self, **options: Any) -> None:
        super().__init__(child=InTerm(queryset=Room.objects.all()), min_length=1, max_length=MOST_ROOMS, **options)

    def run_validation(self, data: Any = serializers.empty) -> frozenset[int]:
        return frozenset(room.pk for room in super().run_validation(data))

    def to_representation(self, data: Any) -> list[int]:
        return sorted(data)


class WhenSerializer(Strict):
    date = serializers.DateField()
    start = ClockField()
    end = ClockField()
    until = serializers.DateField(required=False, allow_null=True, help_text="Repeat weekly up to this day.")


class SeenSerializer(Strict):
    version = serializers.IntegerField(required=False, help_text="Refuse if the booking has changed since this one.")


class WantedSerializer(WhenSerializer):
    title = _text()
    rooms = RoomsField(help_text="Single dates may have others: see `dates`.")
    contact = _text(required=False, allow_blank=True)
    people = serializers.IntegerField(min_value=0, max_value=MAX_SEATS, required=False)
    firm = serializers.BooleanField(required=False, help_text="The solver keeps its rooms clear. For schedulers.")
    skipped = serializers.ListField(
        child=serializers.DateField(), required=False, help_text="The dates of a repeat that are left out."
    )

    def validate_skipped(self, dates: list[Any]) -> frozenset[Any]:
        return frozenset(dates)


class BookingEditSerializer(WantedSerializer, SeenSerializer):
    pass


class BookedDateSerializer(serializers.Serializer):
    date = serializers.DateField()
    rooms = serializers.ListField(child=serializers.IntegerField())
    room_codes = _texts()


class RoomBookingSerializer(WantedSerializer):
    id = serializers.IntegerField()
    version = serializers.IntegerField()
    state = serializers.ChoiceField(Booking.State.values)
    reason = serializers.CharField(allow_blank=True)
    asked_by = serializers.CharField(allow_null=True)
    decided_by = serializers.CharField(allow_null=True)
    created_at = serializers.DateTimeField()
    dates = BookedDateSerializer(many=True)


class SavedBookingSerializer(RoomBookingSerializer):
    warnings = _texts(help_text="What did not stop it, such as too few seats, or a class of the draft.")


class WaitingSerializer(SavedBookingSerializer):
    obstacles = _texts(help_text="Why it cannot be approved as it is. Empty while its rooms are free.")
    rivals = serializers.ListField(child=serializers.IntegerField(), help_text="The requests that compete with it.")


class DeclineSerializer(SeenSerializer):
    reason = _text(help_text="Whoever asked sees it.")


class ApproveSerializer(SeenSerializer):
    rooms = RoomsField(required=False, help_text="In place of those that were asked for.")
    reason = _text(required=False, allow_blank=True)


class CancelSerializer(SeenSerializer):
    date = serializers.DateField(required=False, help_text="Only this date of a repeat.")
    reason = _text(required=False, allow_blank=True)


class RoomSearchSerializer(WhenSerializer):
    seats = serializers.IntegerField(min_value=0, max_value=MAX_SEATS, default=0)
    spacing = serializers.IntegerField(
        min_value=1, max_value=MOST_SPACING, default=1, help_text="2 counts every second seat, and 3 every third."
    )
    resource = _texts(required=False)


class ExamSearchSerializer(RoomSearchSerializer):
    seats = serializers.IntegerField(min_value=1, max_value=MAX_SEATS)


class BookableRoomSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="key")
    code = serializers.CharField(source="room.id")
    building = serializers.CharField(source="room.building")
    capacity = serializers.IntegerField(source="room.capacity")
    seats = serializers.IntegerField(help_text="Those that the spacing leaves.")
    resources = serializers.SerializerMethodField()
    is_reserved = serializers.BooleanField()
    notes = _texts(help_text="The office's rules and draft. Empty for a requester.")

    def get_resources(self, found: Any) -> list[str]:
        return sorted(found.room.resources)


class OfferSerializer(serializers.Serializer):
    seats = serializers.IntegerField()
    rooms = BookableRoomSerializer(many=True)
