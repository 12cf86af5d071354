"""Bookings, requests for a room, and the search for one that is free."""

from functools import cached_property
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.api import booking_serializers as shapes
from allocation.api.access import TermViews
from allocation.api.catalog import WholeNumberFilter
from allocation.api.conventions import Tagged
from allocation.domain.calendar import bookings, finding, queue
from allocation.domain.calendar.agenda import Agenda, today_in
from allocation.domain.calendar.cautions import Office, cautions, holidays_skipped
from allocation.domain.calendar.wanted import Wanted, When, held_by, wanted_of
from allocation.models import BookedRoom, Booking, Role


class BookingFilter(filters.FilterSet):
    """The dates and the room must all hold on one date of the booking."""

    state = filters.ChoiceFilter(choices=Booking.State.choices)
    asked_by = filters.CharFilter("asked_by__username")
    date = filters.DateFilter(method="together", help_text="Held on this day.")
    first = filters.DateFilter(method="together", help_text="Held on this day or later.")
    last = filters.DateFilter(method="together", help_text="Held on this day or earlier.")
    room = WholeNumberFilter(method="together")

    def together(self, rows: QuerySet[Booking], _name: str, _value: Any) -> QuerySet[Booking]:
        lookups = {"date": "date", "first": "date__gte", "last": "date__lte", "room": "room_key"}
        given = {lookups[name]: value for name in lookups if (value := self.form.cleaned_data[name]) is not None}
        return rows.filter(Exists(BookedRoom.objects.filter(booking=OuterRef("pk"), **given)))


class Bookings(Tagged, TermViews):
    """A scheduler's booking holds its rooms at once. Anyone else's waits for approval. A requester sees their own."""

    queryset, serializer_class = Booking.objects.all(), shapes.RoomBookingSerializer
    filterset_class, search_fields = BookingFilter, ("title", "contact")
    roles = {
        **dict.fromkeys(("list", "retrieve", "create", "partial_update", "destroy", "cancel"), Role.REQUESTER),
        **dict.fromkeys(("free_rooms", "exam_offers"), Role.REQUESTER),
        "requests": Role.SCHEDULER,
    }

    def get_queryset(self) -> QuerySet[Booking]:
        if not hasattr(self, "term"):
            return Booking.objects.none()
        return bookings.visible_bookings(self.term, self.user, self.role)

    def get_serializer(self, *args: Any, **kwargs: Any) -> Any:
        return super().get_serializer(*map(self._facts, args), **kwargs)

    @cached_property
    def agenda(self) -> Agenda:
        """For answers only: a write makes its own, under the lock."""
        return Agenda(self.term)

    @cached_property
    def office(self) -> Office | None:
        return Office(self.agenda) if self.role >= Role.VIEWER else None

    def list(self, request: Request, term_id: int) -> Response:
        page = self.paginate_queryset(self.filter_queryset(self.get_queryset())) or []
        return self.get_paginated_response(shapes.RoomBookingSerializer([*map(self._facts, page)], many=True).data)

    @extend_schema(request=shapes.WantedSerializer, responses={201: shapes.SavedBookingSerializer})
    def create(self, request: Request, term_id: int) -> Response:
        """Refused, with each date and cause, if a room is closed, booked, or used by the published timetable."""
        return self._saved(bookings.make(self.term, Wanted(**self.given(shapes.WantedSerializer)), by=self.user), 201)

    @extend_schema(request=shapes.BookingEditSerializer, responses=shapes.SavedBookingSerializer)
    def partial_update(self, request: Request, **route: Any) -> Response:
        """Other `rooms` apply to every date to come. Whoever asked may edit a request while it waits."""
        booking, given = self._to_change(lambda **options: shapes.BookingEditSerializer(partial=True, **options))
        seen_version = given.pop("seen_version")
        bookings.edit(booking, given, by=self.user, seen_version=seen_version)
        return self._saved(booking)

    @extend_schema(responses={204: None})
    def destroy(self, request: Request, **route: Any) -> Response:
        """The same as `cancel/`: it stays on record."""
        booking, given = self._to_change(shapes.SeenSerializer)
        bookings.cancel(booking, by=self.user, **given)
        return Response(status=204)

    @extend_schema(request=shapes.CancelSerializer, responses=shapes.SavedBookingSerializer)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, **route: Any) -> Response:
        """A repeat that is under way keeps the dates gone by."""
        booking, given = self._to_change(shapes.CancelSerializer)
        bookings.cancel(booking, by=self.user, day=given.pop("date", None), **given)
        return self._saved(booking)

    @extend_schema(request=shapes.ApproveSerializer, responses=shapes.SavedBookingSerializer)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, **route: Any) -> Response:
        booking, given = self._to_change(shapes.ApproveSerializer)
        bookings.approve(booking, by=self.user, **given)
        return self._saved(booking)

    @extend_schema(request=shapes.DeclineSerializer, responses=shapes.SavedBookingSerializer)
    @action(detail=True, methods=["post"])
    def decline(self, request: Request, **route: Any) -> Response:
        booking, given = self._to_change(shapes.DeclineSerializer)
        bookings.decline(booking, by=self.user, **given)
        return self._saved(booking)

    @extend_schema(responses=shapes.WaitingSerializer(many=True))
    @action(detail=False, filter_backends=[])
    def requests(self, request: Request, term_id: int) -> Response:
        """Those that wait, the oldest first."""
        page = self.paginate_queryset(queue.waiting_in(self.term)) or []
        rows = [
            self._facts(one.booking)
            | {"warnings": one.cautions, "obstacles": one.obstacles, "rivals": [rival.pk for rival in one.rivals]}
            for one in queue.review(self.agenda, page)
        ]
        return self.get_paginated_response(shapes.WaitingSerializer(rows, many=True).data)

    @extend_schema(parameters=[shapes.RoomSearchSerializer], responses=shapes.BookableRoomSerializer(many=True))
    @action(detail=False, url_path="free-rooms", filter_backends=[], repeatable=("resource",))
    def free_rooms(self, request: Request, term_id: int) -> Response:
        """The rooms that can be booked on every one of these dates, smallest first."""
        free, seats = self._search(shapes.RoomSearchSerializer)
        return self.page_of([one for one in free if one.seats >= seats], shapes.BookableRoomSerializer)

    @extend_schema(parameters=[shapes.ExamSearchSerializer], responses=shapes.OfferSerializer(many=True))
    @action(detail=False, url_path="exam-offers", filter_backends=[], repeatable=("resource",))
    def exam_offers(self, request: Request, term_id: int) -> Response:
        """The fewest nearby rooms that give these `seats`; then one or two more rooms, if those lie closer together."""
        free, seats = self._search(shapes.ExamSearchSerializer)
        return self.page_of(finding.exam_offers(self.agenda, free, seats), shapes.OfferSerializer)

    def _search(self, serializer: Any) -> tuple[Any, int]:
        asked = self.given(serializer, self.request.query_params)
        seats, spacing, resources = asked.pop("seats"), asked.pop("spacing"), asked.pop("resource", ())
        (when := When(**asked)).check()
        return finding.free_rooms(self.agenda, when, resources=resources, spacing=spacing, office=self.office), seats

    def _to_change(self, serializer: Any) -> tuple[Booking, dict[str, Any]]:
        booking = self.get_object()
        if not bookings.may_change(booking, self.user, self.role):
            raise exceptions.PermissionDenied(_("Only a scheduler can change what someone else has asked for."))
        given = self.given(serializer)
        # The tag is compared here, and the version that it stood for again under the lock.
        self.refuse_if_stale()
        tagged = booking.version if self.request.headers.get("If-Match", "*") != "*" else None
        given["seen_version"] = given.pop("version", tagged)
        return booking, given

    def _facts(self, booking: Booking) -> dict[str, Any]:
        held = held_by(booking, self.agenda.rooms)
        wanted = wanted_of(booking, held, today_in(self.term))
        names = ("id", "version", "state", "reason", "asked_by", "decided_by", "created_at")
        return {
            **vars(wanted),
            **{name: getattr(booking, name) for name in names},
            "skipped": sorted(wanted.skipped),
            "dates": [{"date": day, "rooms": [*rooms], "room_codes": [*rooms.values()]} for day, rooms in held.items()],
        }

    def _saved(self, booking: Booking, status: int = 200) -> Response:
        held = held_by(booking, self.agenda.rooms)
        warnings = holidays_skipped(self.agenda.calendar, wanted_of(booking, held, today_in(self.term)), held)
        warnings += cautions(self.agenda, booking, held, self.office)
        return Response(shapes.SavedBookingSerializer(self._facts(booking) | {"warnings": warnings}).data, status)
