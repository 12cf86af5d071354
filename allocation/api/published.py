"""What the published pages show of real days, and the secret addresses of the feeds."""

from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from allocation.api.access import TermViews
from allocation.api.fields import ClockField, DayField
from allocation.domain.calendar import feed_addresses, lobby, notices
from allocation.domain.calendar.agenda import today_in
from allocation.domain.calendar.published import Published, published_as_of
from allocation.domain.timetables.versions import latest_publication
from allocation.models import FeedAddress, Publication, Role
from allocation.models.terms import validate_year


class FeedAddressSerializer(serializers.Serializer):
    id = serializers.IntegerField(read_only=True)
    username = serializers.CharField(source="user.username", read_only=True)
    created_at = serializers.DateTimeField(read_only=True)
    url = serializers.SerializerMethodField(
        help_text="Null unless it is yours. Add `?room=NAME`, or `class`, `profile`, `instructor` or `place`."
    )

    def get_url(self, address: FeedAddress) -> str | None:
        request = self.context["request"]
        return reverse("public-calendar", [address.secret], request=request) if address.user == request.user else None


class FeedAddresses(mixins.ListModelMixin, mixins.DestroyModelMixin, TermViews):
    """Your secret address for the term's calendar feeds. An administrator sees, and can revoke, everyone's."""

    queryset = feed_addresses.working_addresses().select_related("user")
    serializer_class, filter_backends = FeedAddressSerializer, []
    roles = dict.fromkeys(("list", "create", "destroy"), Role.REQUESTER)

    def get_queryset(self) -> QuerySet[FeedAddress]:
        rows = super().get_queryset()
        return rows.filter(user=self.user) if hasattr(self, "role") and self.role < Role.ADMINISTRATOR else rows

    @extend_schema(request=None, responses={200: FeedAddressSerializer, 201: FeedAddressSerializer})
    def create(self, request: Request, term_id: int) -> Response:
        """Make yours, or with 200 get the one that you have."""
        address, is_new = feed_addresses.give_address(self.term, self.user)
        return Response(self.get_serializer(address).data, 201 if is_new else 200)

    def perform_destroy(self, instance: Any) -> None:
        feed_addresses.revoke(instance, by=self.user)


class PublishedDayQuerySerializer(serializers.Serializer):
    room = serializers.CharField(required=False, help_text="Its name. Give this or `building`.")
    building = serializers.CharField(required=False)
    date = serializers.DateField(required=False, validators=[validate_year], help_text="Today, if left out.")


class PublishedLineSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text="`class`, `booking` or `closure`.")
    start = ClockField()
    end = ClockField()
    code = serializers.CharField()
    title = serializers.CharField()
    instructors = serializers.ListField(child=serializers.CharField())
    place = serializers.CharField()
    former = serializers.CharField(help_text="The room that a meeting has left, or is cancelled in.")
    note = serializers.CharField()
    is_cancelled = serializers.BooleanField()
    is_here = serializers.BooleanField(help_text="False if it is cancelled or has moved away.")
    is_shut = serializers.BooleanField(help_text="Its room is closed.")


class RoomChangeSerializer(serializers.Serializer):
    what = serializers.CharField(help_text="`moved` or `cancelled`.")
    made = serializers.DateTimeField()
    meeting = serializers.IntegerField(source="meeting_key", allow_null=True)
    booking = serializers.IntegerField(source="booking_key", allow_null=True)
    code = serializers.CharField()
    title = serializers.CharField()
    first = serializers.DateField(allow_null=True, help_text="Null for a change between two versions.")
    last = serializers.DateField(allow_null=True)
    day = DayField(source="weekday", allow_null=True, help_text="Null for a single date.")
    start = ClockField()
    end = ClockField()
    former = serializers.CharField()
    place = serializers.CharField()
    note = serializers.CharField()


class PublishedViews(TermViews):
    queryset, filter_backends = Publication.objects.none(), []
    roles = dict.fromkeys(("today", "room_changes"), Role.REQUESTER)

    def _published(self) -> Published:
        if (publication := latest_publication(self.term)) is None:
            raise exceptions.NotFound(_("Nothing has been published yet."))
        return published_as_of(publication)

    @extend_schema(parameters=[PublishedDayQuerySerializer], responses=PublishedLineSerializer(many=True))
    @action(detail=False)
    def today(self, request: Request, term_id: int) -> Response:
        """A day in a room or a building, as the published pages show it."""
        given = self.given(PublishedDayQuerySerializer, request.query_params)
        day, published = given.pop("date", today_in(self.term)), self._published()
        if len(given) != 1:
            raise exceptions.ValidationError({"room": _("Give either a room or a building.")})
        kind, name = given.popitem()
        if (subject := published.find(kind, name)) is None:
            raise exceptions.ValidationError({kind: _("The published timetable has nothing of this name.")})
        return self.page_of(lobby.lines_on(published, subject, day), PublishedLineSerializer)

    @extend_schema(responses=RoomChangeSerializer(many=True))
    @action(detail=False, url_path="room-changes")
    def room_changes(self, request: Request, term_id: int) -> Response:
        """Those of the last 30 days, and older ones for dates that are still to come. The newest is first."""
        found = notices.recent_changes(self._published(), timezone.now(), today_in(self.term))
        return self.page_of(found, RoomChangeSerializer)
