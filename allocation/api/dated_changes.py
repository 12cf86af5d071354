"""Changes for some dates."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.api.access import TermViews
from allocation.api.fields import InTerm, Strict
from allocation.api.timetable_serializers import SuggestionSerializer, VerdictSerializer
from allocation.domain.calendar import change_list, changes
from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.change_list import Line, State
from allocation.domain.calendar.options import choices_for
from allocation.domain.calendar.spans import Span, class_keys, to_change
from allocation.domain.timetables.timetable import timetable_of
from allocation.models import Allocation, DatedChange
from allocation.models.limits import TEXT_LENGTH
from allocation.models.terms import validate_year

_LARGEST_KEY = 2**63 - 1


class DatedChangeSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="change.pk")
    step = serializers.UUIDField(source="change.step", help_text="Those of one step are undone together.")
    meeting = serializers.IntegerField(source="change.meeting_key")
    first = serializers.DateField(source="change.first")
    last = serializers.DateField(source="change.last", allow_null=True, help_text="Null to the end of the term.")
    room = serializers.IntegerField(source="room_key", allow_null=True)
    room_code = serializers.CharField(source="room")
    cancel = serializers.BooleanField(source="change.cancels")
    put_back = serializers.BooleanField(source="change.as_usual")
    note = serializers.CharField(source="change.note")
    exception = serializers.CharField(source="change.exception")
    dates = serializers.ListField(child=serializers.DateField(), help_text="Those on which it holds.")
    standing = serializers.CharField(source="state", help_text=f"One of {', '.join(State)}.")
    description = serializers.CharField(source="__str__")
    by = serializers.CharField(source="change.by", allow_null=True)
    at = serializers.DateTimeField(source="change.at")


class DatedStepSerializer(serializers.Serializer):
    changes = DatedChangeSerializer(many=True)
    left_to_settle = serializers.ListField(child=serializers.CharField(), help_text="Rooms that are closed or gone.")


class ChosenDatesSerializer(Strict):
    meeting = serializers.IntegerField(help_text="As in the published version.")
    first = serializers.DateField(validators=[validate_year])
    last = serializers.DateField(required=False, validators=[validate_year], help_text="Left out, it is one date.")
    onwards = serializers.BooleanField(default=False, help_text="To the end of the term, instead of `last`.")
    whole_class = serializers.BooleanField(default=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["onwards"] and "last" in attrs:
            raise serializers.ValidationError({"last": _("Give either this or `onwards`.")})
        if (last := attrs.get("last", attrs["first"])) < attrs["first"]:
            raise serializers.ValidationError({"last": _("The last day is before the first.")})
        return {**attrs, "span": Span(attrs["first"], None if attrs["onwards"] else last)}


class DatedMoveSerializer(Strict):
    meeting = serializers.IntegerField()
    room = serializers.IntegerField()


class NewDatedChangeSerializer(ChosenDatesSerializer):
    """Give one of `room`, `moves`, `cancel` and `put_back`."""

    room = serializers.IntegerField(required=False)
    moves = DatedMoveSerializer(many=True, required=False, min_length=1, max_length=100)  # type: ignore[call-arg]
    cancel = serializers.BooleanField(default=False)
    put_back = serializers.BooleanField(default=False)
    note = serializers.CharField(max_length=TEXT_LENGTH, default="", allow_blank=True, help_text="The public sees it.")
    exception = serializers.CharField(
        max_length=TEXT_LENGTH, default="", allow_blank=True, help_text="Accept a room that falls short, and say why."
    )
    seen = serializers.CharField(default="", help_text="From `suggestions`, to change only what you have seen.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if sum(["room" in attrs, "moves" in attrs, attrs["cancel"], attrs["put_back"]]) != 1:
            raise serializers.ValidationError(_("Give exactly one of `room`, `moves`, `cancel` and `put_back`."))
        moved = [move["meeting"] for move in attrs.get("moves", ())]
        if len(moved) != len(set(moved)):
            raise serializers.ValidationError({"moves": _("Name each meeting once.")})
        return super().validate(attrs)


class DatedSuggestionsSerializer(serializers.Serializer):
    seen = serializers.CharField()
    dates = serializers.ListField(child=serializers.DateField())
    suggestions = SuggestionSerializer(many=True)
    rooms = VerdictSerializer(many=True)


class OfMeetingSerializer(serializers.Serializer):
    meeting = serializers.IntegerField(required=False, min_value=1, max_value=_LARGEST_KEY)


class OfAllocationSerializer(serializers.Serializer):
    allocation = InTerm(queryset=Allocation.objects.all())


class LapsingSerializer(serializers.Serializer):
    change = DatedChangeSerializer()
    reason = serializers.CharField()


class DatedChanges(mixins.ListModelMixin, mixins.RetrieveModelMixin, TermViews):
    """A published meeting moved, cancelled or put back on some dates, at once. The latest comes first."""

    queryset: QuerySet[DatedChange] = (
        DatedChange.objects.filter(keeps_the_past=False).select_related("by").order_by("-id")
    )
    serializer_class, search_fields = DatedChangeSerializer, ("note", "room_code")

    @extend_schema(parameters=[OfMeetingSerializer])
    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        rows, agenda = self.filter_queryset(self.get_queryset()), Agenda(self.term)
        if meeting := self.given(OfMeetingSerializer, request.query_params).get("meeting"):
            rows = rows.filter(meeting_key=meeting)
        lines = [Line(agenda, row) for row in self.paginate_queryset(rows) or ()]
        return self.get_paginated_response(DatedChangeSerializer(lines, many=True).data)

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return Response(DatedChangeSerializer(Line(Agenda(self.term), self.get_object())).data)

    @extend_schema(request=NewDatedChangeSerializer, responses={201: DatedStepSerializer})
    def create(self, request: Request, **route: Any) -> Response:
        given = self.given(NewDatedChangeSerializer)
        agenda, span = Agenda(self.term), given["span"]
        keys, how = _meetings(agenda, given), {"by": self.user, "note": given["note"], "seen": given["seen"]}
        if given["cancel"] or given["put_back"]:
            rows = (changes.cancel if given["cancel"] else changes.put_back)(self.term, keys, span, **how)
        else:
            rooms = {move["meeting"]: move["room"] for move in given.get("moves", ())}
            if not rooms:
                moving = [use.key for use in choices_for(agenda, keys, span).uses]
                rooms = dict.fromkeys(moving or keys, given["room"])
            rows = changes.move(self.term, rooms, span, exception=given["exception"], **how)
        return self._step(rows[0], status=201)

    @extend_schema(parameters=[ChosenDatesSerializer], responses=DatedSuggestionsSerializer)
    @action(detail=False, filter_backends=[], pagination_class=None)
    def suggestions(self, request: Request, **route: Any) -> Response:
        """The ways to move it on these dates, cheapest first, and how each room stands."""
        given, agenda = self.given(ChosenDatesSerializer, request.query_params), Agenda(self.term)
        keys, span = _meetings(agenda, given), given["span"]
        choices = choices_for(agenda, keys, span)
        found = {
            "seen": change_list.fingerprint(agenda, keys[0]),
            "dates": sorted({use.date for use in to_change(agenda, keys, span)}),
            "suggestions": choices.options(span),
            "rooms": choices.verdicts(),
        }
        return Response(DatedSuggestionsSerializer(found).data)

    @extend_schema(parameters=[OfAllocationSerializer], responses=LapsingSerializer(many=True))
    @action(detail=False, filter_backends=[])
    def lapsing(self, request: Request, **route: Any) -> Response:
        """Those that publishing this allocation would end, or carry to another weekday."""
        draft = timetable_of(self.given(OfAllocationSerializer, request.query_params)["allocation"])
        found = [{"change": line, "reason": why} for line, why in change_list.lapsing(self.term, draft)]
        return self.page_of(found, LapsingSerializer)

    @extend_schema(request=None, responses=DatedStepSerializer)
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, **route: Any) -> Response:
        """Undo its whole step, from today on. Refused if a room has since been given away."""
        change = self.get_object()
        return self._step(change, *changes.undo(self.term, change.step, by=self.user))

    @extend_schema(request=None, responses=DatedStepSerializer)
    @action(detail=True, methods=["post"])
    def redo(self, request: Request, **route: Any) -> Response:
        changes.redo(self.term, (change := self.get_object()).step, by=self.user)
        return self._step(change)

    def _step(self, change: DatedChange, *left: str, status: int = 200) -> Response:
        (step,) = change_list.steps_of(Agenda(self.term), [change.step])
        return Response(DatedStepSerializer({"changes": step.lines, "left_to_settle": left}).data, status)


def _meetings(agenda: Agenda, given: dict[str, Any]) -> list[int]:
    return class_keys(agenda, given["meeting"]) if given["whole_class"] else [given["meeting"]]
