"""Terms, their people and their history."""

from typing import Any

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.api.access import TermViews
from allocation.api.conventions import Tagged
from allocation.api.fields import DayField, SpanSerializer, Strict, StrictModel
from allocation.api.holidays import HolidaySerializer
from allocation.api.report_serializers import TargetsSerializer
from allocation.api.schema import file_of
from allocation.domain import access
from allocation.domain.calendar.holidays import check_holidays, set_holidays
from allocation.domain.data import terms
from allocation.domain.overview import findings_of
from allocation.domain.reporting.targets import Targets, set_targets, targets_of
from allocation.domain.timetables import exports, publishing
from allocation.formats.calendar import Holiday
from allocation.models import DataChange, Membership, Role, Term


class SlotSerializer(SpanSerializer):
    def to_representation(self, instance: Any) -> Any:
        return super().to_representation({"start": instance[0], "end": instance[1]})


class TermSerializer(StrictModel):
    days = serializers.ListField(child=DayField(), required=False, min_length=1)
    slots = SlotSerializer(many=True, required=False)
    holidays = HolidaySerializer(many=True, required=False)

    class Meta:
        model = Term
        fields: tuple[str, ...] = ("id", *terms.SETTINGS, "time_zone_chosen", "holidays", "is_public", "public_key")
        read_only_fields = ("is_public",)

    def validate_slots(self, slots: list[dict[str, int]]) -> list[list[int]]:
        return [[slot["start"], slot["end"]] for slot in slots]

    def validate_holidays(self, holidays: list[Holiday]) -> list[dict[str, str]]:
        check_holidays(holidays)
        return [holiday.as_json() for holiday in dict.fromkeys(holidays)]


class TermChangeSerializer(TermSerializer):
    keep_week_numbers = serializers.BooleanField(
        write_only=True,
        required=False,
        help_text="Let what was given as weeks move with the first day. Otherwise it keeps its dates.",
    )
    cut_dates = serializers.BooleanField(
        write_only=True, required=False, help_text="Let meetings lose the dates that would be outside the term."
    )

    fit_slots = serializers.BooleanField(
        write_only=True, required=False, help_text="Take `days` and `slots` from the commonest times of the meetings."
    )

    class Meta(TermSerializer.Meta):
        fields: tuple[str, ...] = (*TermSerializer.Meta.fields, "keep_week_numbers", "cut_dates", "fit_slots")


class TermCopySerializer(TermSerializer):
    with_classes = serializers.BooleanField(default=False)

    class Meta:
        model = Term
        fields = (*terms.SETTINGS, "holidays", "with_classes")


class VisibilitySerializer(Strict):
    is_public = serializers.BooleanField()
    new_address = serializers.BooleanField(default=False, help_text="End every link given out so far.")


class FindingSerializer(serializers.Serializer):
    kind = serializers.CharField()
    message = serializers.CharField()


class DataChangeSerializer(serializers.ModelSerializer):
    by = serializers.CharField(allow_null=True, read_only=True)

    class Meta:
        model = DataChange
        fields = ("id", "at", "by", "action", "kind", "subject")


class Terms(Tagged, mixins.ListModelMixin, TermViews):
    queryset, serializer_class, search_fields = Term.objects.all(), TermSerializer, ("name",)
    term_argument = "pk"
    roles = {"retrieve": Role.REQUESTER, "destroy": Role.ADMINISTRATOR, "visibility": Role.ADMINISTRATOR}

    def get_queryset(self) -> QuerySet[Term]:
        return access.visible_terms(self.user, Role.REQUESTER) if isinstance(self.user, User) else Term.objects.none()

    def _require_creator(self) -> None:
        if not access.may_create_terms(self.user):
            raise exceptions.PermissionDenied(_("Ask a site administrator to let you create terms."))

    def create(self, request: Request) -> Response:
        self._require_creator()
        return Response(TermSerializer(terms.create_term(by=self.user, **self.given(TermSerializer))).data, 201)

    @extend_schema(request=TermChangeSerializer)
    def partial_update(self, request: Request, pk: int) -> Response:
        with self.writing():
            self.refuse_if_stale()
            given = TermChangeSerializer(term := self.get_object(), data=request.data, partial=True)
            given.is_valid(raise_exception=True)
            choices = {name: given.validated_data.pop(name, False) for name in ("keep_week_numbers", "cut_dates")}
            term.time_zone_chosen |= "time_zone" in given.validated_data
            for name, value in given.validated_data.items():
                if name != "fit_slots":
                    setattr(term, name, value)
            if given.validated_data.get("fit_slots"):
                terms.fit_slots(term)
            holidays = [Holiday.from_json(one) for one in term.holidays]
            if given.validated_data.keys() != {"holidays"}:
                terms.save_settings(term, by=self.user, **choices)
            set_holidays(term, holidays, by=self.user)
        return Response(TermSerializer(term).data)

    def destroy(self, request: Request, pk: int) -> Response:
        """A site administrator can recover the term for 30 days, from /deleted-terms/."""
        terms.delete_term(self.term, by=self.user)
        return Response(status=204)

    @extend_schema(request=TermCopySerializer, responses={201: TermSerializer})
    @action(detail=True, methods=["post"])
    def copy(self, request: Request, pk: int) -> Response:
        """A new term with this one's rooms, distances, profiles and weight sets, but not its holidays or closures."""
        self._require_creator()
        return Response(
            TermSerializer(terms.copy_term(self.term, by=self.user, **self.given(TermCopySerializer))).data, 201
        )

    @extend_schema(request=VisibilitySerializer)
    @action(detail=True, methods=["post"])
    def visibility(self, request: Request, pk: int) -> Response:
        """Open the latest published version, at /public/{public_key}/, to people without an account; or close it."""
        publishing.set_public(self.term, by=self.user, **self.given(VisibilitySerializer))
        return self.retrieve(request)

    @extend_schema(request=TargetsSerializer, responses=TargetsSerializer)
    @action(detail=True, methods=["get", "patch"])
    def targets(self, request: Request, pk: int) -> Response:
        """What the reports measure the term against."""
        if request.method == "PATCH":
            given = TargetsSerializer(data=request.data, partial=True)
            given.is_valid(raise_exception=True)
            with self.writing():
                set_targets(
                    self.term, Targets.of(self.get_object().report_targets | given.validated_data), by=self.user
                )
        return Response(TargetsSerializer(targets_of(self.term)).data)

    @extend_schema(responses=FindingSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def checks(self, request: Request, pk: int) -> Response:
        """What is wrong with the data, before any solve."""
        return self.page_of(findings_of(self.term), FindingSerializer)

    @extend_schema(responses=DataChangeSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def history(self, request: Request, pk: int) -> Response:
        return self.page_of(self.term.datachange_set.select_related("by"), DataChangeSerializer)

    @extend_schema(responses=file_of("json"))
    @action(detail=True, url_path="instance")
    def instance_file(self, request: Request, pk: int) -> HttpResponse:
        """The term's data as `paas-instance/1`.

        It holds rooms, distances, classes, profiles, instructors, rules, the term's pins and exceptions, dates and
        slots. It lacks `allocations/` with their own pins, `publications/`, `weight-sets/`, `jobs/`, `history/`,
        `restore-points/`, `members/`, `kept-files/`, saved mappings and what imports remember.
        `paas backup` holds everything.
        """
        return exports.term_file(self.term, "json").response()

    @extend_schema(responses=file_of("xlsx"))
    @action(detail=True, url_path="xlsx")
    def workbook(self, request: Request, pk: int) -> HttpResponse:
        """The term's data as a workbook that imports back.

        It holds rooms, distances, classes, profiles, instructors, rules, the term's pins and exceptions, dates and
        slots. It lacks `allocations/` with their own pins, `publications/`, `weight-sets/`, `jobs/`, `history/`,
        `restore-points/`, `members/`, `kept-files/`, saved mappings and what imports remember.
        `paas backup` holds everything.
        """
        return exports.term_file(self.term, "xlsx").response()


class RoleField(serializers.ChoiceField):
    def to_representation(self, value: Any) -> str:
        return Role(value).name.lower()


class MemberSerializer(Strict):
    id = serializers.IntegerField(read_only=True)
    username = serializers.CharField(source="user.username")
    role = RoleField([role.name.lower() for role in Role])


class Members(mixins.ListModelMixin, TermViews):
    queryset, serializer_class = Membership.objects.select_related("user"), MemberSerializer
    roles = dict.fromkeys(("list", "create", "destroy"), Role.ADMINISTRATOR)

    def create(self, request: Request, term_id: int) -> Response:
        """Give a user a role, in place of any that they had."""
        given = self.given(MemberSerializer)
        user = access.user_named(given["user"]["username"])
        with self.writing():
            access.set_role(self.term, user, Role[given["role"].upper()], by=self.user)
            return Response(MemberSerializer(self.get_queryset().get(user=user)).data, 201)

    def destroy(self, request: Request, **route: Any) -> Response:
        access.set_role(self.term, self.get_object().user, None, by=self.user)
        return Response(status=204)
