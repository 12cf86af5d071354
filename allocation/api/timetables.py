"""Allocations and published versions."""

from typing import Any

from django.http import Http404, HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.api import timetable_serializers as shapes
from allocation.api.catalog import Deletable
from allocation.api.fields import time_of
from allocation.api.report_serializers import ReportsSerializer
from allocation.api.reports import Reporting
from allocation.api.schema import file_of
from allocation.domain.calendar.firm_advice import FirmAdvice
from allocation.domain.data.redating import placed_meeting
from allocation.domain.timetables import (
    adopting,
    allocations,
    carrying,
    editing,
    exports,
    move_options,
    publishing,
    reports,
    wishes,
)
from allocation.domain.timetables.bearing import rules_bearing_on
from allocation.domain.timetables.filters import Filter
from allocation.domain.timetables.grid import Card
from allocation.domain.timetables.timetable import Timetable, timetable_of
from allocation.models import Allocation, Change, Publication


class Readable(Reporting):
    """What can be read of any timetable, draft or published."""

    def query(self, serializer: Any) -> dict[str, Any]:
        return self.given(serializer, self.request.query_params)

    @extend_schema(parameters=[shapes.FilterSerializer], responses=shapes.PlacedMeetingSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def meetings(self, request: Request, **route: Any) -> Response:
        """Each meeting with its room. Filters take names and codes."""
        timetable = self.timetable()
        page = self.paginate_queryset(Filter(**self.query(shapes.FilterSerializer)).meetings(timetable)) or []
        cards = [Card(timetable, meeting) for meeting in page]
        return self.get_paginated_response(shapes.PlacedMeetingSerializer(cards, many=True).data)

    @extend_schema(parameters=[shapes.CsvFilterSerializer], responses=file_of("csv"))
    @action(detail=True, filter_backends=[])
    def csv(self, request: Request, **route: Any) -> HttpResponse:
        asked = self.query(shapes.CsvFilterSerializer)
        separator = ";" if asked.pop("separator") == "semicolon" else ","
        return exports.timetable_csv(self.title(), self.timetable(), Filter(**asked), separator).response()

    @extend_schema(parameters=[shapes.FilterSerializer], responses=file_of("xlsx"))
    @action(detail=True, filter_backends=[])
    def xlsx(self, request: Request, **route: Any) -> HttpResponse:
        wanted = Filter(**self.query(shapes.FilterSerializer))
        return exports.timetable_workbook(self.title(), self.timetable(), wanted).response()


class Allocations(Readable, Deletable):
    queryset, search_fields = Allocation.objects.select_related("created_by", "term"), ("name",)

    def get_serializer_class(self) -> type[shapes.AllocationSerializer]:
        return shapes.AllocationSerializer if self.action == "list" else shapes.AllocationDetailSerializer

    def timetable(self) -> Timetable:
        return timetable_of(self.get_object())

    @extend_schema(request=shapes.NameSerializer)
    def partial_update(self, request: Request, **route: Any) -> Response:
        with self.writing():
            self.refuse_if_stale()
            allocation = self.get_object()
            allocations.rename(allocation, self.given(shapes.NameSerializer).get("name", allocation.name), by=self.user)
        return self.retrieve(request)

    @extend_schema(request=shapes.NameSerializer, responses={201: shapes.AllocationDetailSerializer})
    @action(detail=True, methods=["post"])
    def duplicate(self, request: Request, **route: Any) -> Response:
        copy = allocations.duplicate(self.get_object(), by=self.user, **self.given(shapes.NameSerializer))
        return Response(self.get_serializer(copy).data, 201)

    @extend_schema(request=shapes.MovesSerializer, responses=shapes.EditSerializer)
    @action(detail=True, methods=["post"])
    def moves(self, request: Request, **route: Any) -> Response:
        """Move, pin or unpin meetings, all at once or not at all."""
        allocation, given = self.get_object(), self.given(shapes.MovesSerializer)
        change = editing.move(
            allocation,
            {move["meeting"]: move["room"] for move in given["moves"]},
            by=self.user,
            seen_version=given["version"],
            pin=[move["meeting"] for move in given["moves"] if move.get("pin") is True],
            unpin=[move["meeting"] for move in given["moves"] if move.get("pin") is False],
            exception=given.get("exception", ""),
        )
        return _edited(change)

    @extend_schema(request=shapes.VersionSerializer, responses=shapes.EditSerializer)
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, **route: Any) -> Response:
        return _edited(
            editing.undo(self.get_object(), by=self.user, seen_version=self.given(shapes.VersionSerializer)["version"])
        )

    @extend_schema(request=shapes.VersionSerializer, responses=shapes.EditSerializer)
    @action(detail=True, methods=["post"])
    def redo(self, request: Request, **route: Any) -> Response:
        return _edited(
            editing.redo(self.get_object(), by=self.user, seen_version=self.given(shapes.VersionSerializer)["version"])
        )

    @extend_schema(request=shapes.CarrySerializer, responses=shapes.EditSerializer)
    @action(detail=True, methods=["post"])
    def carry(self, request: Request, **route: Any) -> Response:
        """Make here all that it `lacks` of `source` and that breaks no rule, as one change."""
        result, given = self.get_object(), self.given(shapes.CarrySerializer)
        return _edited(carrying.carry_over(result, given["source"], by=self.user, seen_version=given["version"]))

    @extend_schema(request=shapes.CarrySerializer)
    @action(detail=True, methods=["post"], url_path="leave-behind")
    def leave_behind(self, request: Request, **route: Any) -> Response:
        """Stop listing what it `lacks` of `source`. Here `version` is the source's."""
        result, given = self.get_object(), self.given(shapes.CarrySerializer)
        carrying.leave_behind(result, given["source"], seen_version=given["version"])
        return self.retrieve(request)

    @extend_schema(responses=shapes.PinDifferenceSerializer(many=True))
    @action(detail=True, url_path="own-pins", filter_backends=[])
    def own_pins(self, request: Request, **route: Any) -> Response:
        """Where a copy's pins and exceptions differ from the term's."""
        return self.page_of(adopting.pin_differences(self.get_object()), shapes.PinDifferenceSerializer)

    @extend_schema(request=shapes.VersionSerializer)
    @action(detail=True, methods=["post"], url_path="adopt-pins")
    def adopt_pins(self, request: Request, **route: Any) -> Response:
        """Make its `own-pins/` the term's. A restore point is kept first."""
        allocation, given = self.get_object(), self.given(shapes.VersionSerializer)
        adopting.adopt_pins(allocation, by=self.user, seen_version=given["version"])
        return self.retrieve(request)

    @extend_schema(responses=shapes.ChangeSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def changes(self, request: Request, **route: Any) -> Response:
        return self.page_of(self.get_object().changes.select_related("by"), shapes.ChangeSerializer)

    @extend_schema(responses=shapes.SuggestionsSerializer)
    @action(detail=True, url_path="meetings/<int:meeting_id>/suggestions")
    def suggestions(self, request: Request, meeting_id: int, **route: Any) -> Response:
        """The ways to move a meeting, cheapest first, how each room stands for it, and the rules that bear on it."""
        timetable = timetable_of(allocation := self.get_object())
        if (meeting := timetable.snapshot.meeting_at.get(meeting_id)) is None:
            raise Http404
        found = {
            "suggestions": FirmAdvice(self.term, timetable).marked(move_options.options(timetable, meeting)),
            "rooms": move_options.verdicts(timetable, meeting),
            "rules": rules_bearing_on(timetable, meeting),
        }
        return Response(shapes.SuggestionsSerializer({"version": allocation.version, **found}).data)

    @extend_schema(responses=shapes.UnplacedSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def unplaced(self, request: Request, **route: Any) -> Response:
        """Why each meeting without a room has none, and what would free one."""
        timetable = self.timetable()
        found = [
            {"meeting": timetable.snapshot.meeting_keys[one.meeting], "reason": one.reason, "remedy": one.remedy}
            for one in FirmAdvice(self.term, timetable).unplaced()
        ]
        return self.page_of(found, shapes.UnplacedSerializer)

    @extend_schema(responses=shapes.UnmetWishesSerializer)
    @action(detail=True, url_path="unmet-wishes")
    def unmet_wishes(self, request: Request, **route: Any) -> Response:
        """Costliest first. A wish that involves several departments counts for each."""
        timetable = self.timetable()
        found = {"by_rule": wishes.by_rule(timetable), "by_department": wishes.by_department(timetable)}
        return Response(shapes.UnmetWishesSerializer(found).data)

    @extend_schema(parameters=[shapes.CompareWithSerializer], responses=shapes.ComparisonSerializer)
    @action(detail=True)
    def compare(self, request: Request, **route: Any) -> Response:
        comparison = allocations.compare(self.query(shapes.CompareWithSerializer)["other"], self.get_object())
        return Response(shapes.ComparisonSerializer(comparison).data)

    @extend_schema(responses=ReportsSerializer)
    @action(detail=True)
    def reports(self, request: Request, **route: Any) -> Response:
        return Response(ReportsSerializer(reports.all_reports(self.timetable())).data)

    @extend_schema(parameters=[shapes.FreeRoomQuerySerializer], responses=shapes.FreeRoomSerializer(many=True))
    @action(detail=True, url_path="free-rooms", filter_backends=[], repeatable=("weeks", "resource"))
    def free_rooms(self, request: Request, **route: Any) -> Response:
        asked, timetable = self.query(shapes.FreeRoomQuerySerializer), self.timetable()
        time = placed_meeting(time_of(asked), self.term.calendar)
        found = reports.free_rooms(timetable, time, asked["seats"], asked.get("resource", ()))
        context = {"reservations": reports.reservations(timetable.problem, time)}
        page = shapes.FreeRoomSerializer(self.paginate_queryset(found), many=True, context=context)
        return self.get_paginated_response(page.data)


def _edited(change: Change) -> Response:
    return Response(shapes.EditSerializer({"version": change.allocation.version, "change": change}).data)


class Publications(Readable, mixins.ListModelMixin, mixins.RetrieveModelMixin):
    queryset = Publication.objects.select_related("by").defer("snapshot", "assignment")
    serializer_class, lookup_field = shapes.PublicationSerializer, "number"

    def timetable(self) -> Timetable:
        return publishing.published_timetable(self.get_object())

    @extend_schema(request=shapes.PublishSerializer)
    def create(self, request: Request, term_id: int) -> Response:
        """Freeze an allocation as the next version."""
        given = self.given(shapes.PublishSerializer)
        publication = publishing.publish(
            given["allocation"],
            by=self.user,
            seen_version=given["version"],
            note=given["note"],
            replacements=given["replacements"],
        )
        return Response(self.get_serializer(publication).data, 201)

    @extend_schema(responses=shapes.DifferenceSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def changes(self, request: Request, **route: Any) -> Response:
        """What changed since the version before."""
        return self.page_of(publishing.changes_in(self.get_object()) or [], shapes.DifferenceSerializer)
