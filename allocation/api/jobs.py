"""Starting, watching and stopping solves."""

from dataclasses import replace
from typing import Any

from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.api.catalog import Deletable
from allocation.api.fields import InTerm, Strict, WeightsSerializer
from allocation.api.timetable_serializers import GapSerializer
from allocation.domain.jobs import lifecycle, recovery, workers
from allocation.domain.jobs.job_result import carried_into, moved_outside_part, out_of_date
from allocation.domain.timetables.carrying import lacking_in
from allocation.models import Allocation, Job, WeightSet
from allocation.models.limits import CODE_LENGTH
from solvers.cost import Weights
from solvers.interface import CgaOptions, SamplingOrder


class CgaSerializer(Strict):
    population = serializers.IntegerField(min_value=2, max_value=lifecycle.MAX_POPULATION, required=False)
    tournament = serializers.IntegerField(min_value=2, max_value=lifecycle.MAX_TOURNAMENT, required=False)
    order = serializers.ChoiceField([order.value for order in SamplingOrder], required=False)


def _names(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), required=False, help_text=help_text)


class JobStartSerializer(Strict):
    name = serializers.CharField(max_length=CODE_LENGTH, required=False)
    method = serializers.ChoiceField(Job.Method.values, required=False)
    time_limit = serializers.FloatField(
        min_value=1,
        max_value=lifecycle.MAX_TIME_LIMIT,
        default=lifecycle.DEFAULT_TIME_LIMIT,
        allow_null=True,
        help_text="In seconds. With `null`, the automatic method goes on until it stops improving.",
    )
    seed = serializers.IntegerField(min_value=0, max_value=lifecycle.MAX_SEED, required=False)
    weight_set = InTerm(queryset=WeightSet.objects.all(), required=False)
    weights = WeightsSerializer(
        required=False, help_text="Laid over `weight_set`, or those of `based_on`, or the default."
    )
    cga = CgaSerializer(required=False)
    based_on = InTerm(queryset=Allocation.objects.all(), required=False, help_text="An allocation to start from.")
    keep_close = serializers.BooleanField(required=False, help_text="Move as few of its meetings as possible.")
    classes = _names("Solve only the classes with these codes.")
    profiles = _names("Solve only the classes of the profiles with these names.")
    buildings = _names("Solve only what is now in the buildings with these names.")
    key = serializers.UUIDField(required=False, help_text="A request repeated with the same key makes one job.")


class JobSerializer(serializers.ModelSerializer):
    weights = WeightsSerializer(read_only=True)
    created_by = serializers.CharField(allow_null=True, read_only=True)
    failure = serializers.CharField(source="get_failure_display", read_only=True)

    class Meta:
        model = Job
        fields: tuple[str, ...] = (
            *("id", "name", "state", "status", "method", "time_limit", "seed", "weights", "based_on", "keep_close"),
            *("phase", "seconds", "cost", "bound", "unplaced", "moved", "allocation", "failure", "failure_detail"),
            *("until_settled", "stop_requested", "created_by", "created_at", "finished_at"),
        )


class DisplacedSerializer(serializers.Serializer):
    name = serializers.CharField(source="label")
    old_room = serializers.CharField()
    new_room = serializers.CharField(help_text="A room's code, or empty if it got none.")
    reason = serializers.CharField()


class JobDetailSerializer(JobSerializer):
    trace = serializers.ListField(
        child=serializers.ListField(child=serializers.FloatField(allow_null=True)), help_text="[seconds, cost, bound]"
    )
    waiting = serializers.SerializerMethodField(help_text="Why it has not started.")
    out_of_date = serializers.SerializerMethodField(
        help_text="Once it has ended: what has changed in the term since it began."
    )
    carried = serializers.SerializerMethodField(help_text="Changes by hand that the result took over from `based_on`.")
    lacks = serializers.SerializerMethodField(help_text="Those that it did not.")
    moved_outside_part = serializers.SerializerMethodField(
        help_text="Meetings outside the chosen part that broke a hard rule, and so could not stay."
    )

    class Meta(JobSerializer.Meta):
        fields = (
            *JobSerializer.Meta.fields,
            "waiting",
            "out_of_date",
            "carried",
            "lacks",
            "moved_outside_part",
            "trace",
        )

    @extend_schema_field(DisplacedSerializer(many=True))
    def get_moved_outside_part(self, job: Job) -> Any:
        return DisplacedSerializer(moved_outside_part(job), many=True).data

    def get_carried(self, job: Job) -> list[str]:
        return carried_into(job) if job.allocation_id else []

    @extend_schema_field(GapSerializer(many=True))
    def get_lacks(self, job: Job) -> Any:
        return GapSerializer(lacking_in(job.allocation) if job.allocation else [], many=True).data

    def get_waiting(self, job: Job) -> str:
        return workers.waiting_reason(job)

    def get_out_of_date(self, job: Job) -> list[str]:
        return [] if job.is_active else out_of_date(job)


class JobFilter(filters.FilterSet):
    state = filters.ChoiceFilter(choices=Job.State.choices)


class Jobs(Deletable):
    queryset = Job.objects.select_related("created_by").defer("snapshot", "best", "start", "movable")
    filterset_class, search_fields = JobFilter, ("name",)

    def get_serializer_class(self) -> type[JobSerializer]:
        return JobSerializer if self.action == "list" else JobDetailSerializer

    def get_object(self) -> Job:
        recovery.recover_silent_jobs()
        return super().get_object()

    @extend_schema(request=JobStartSerializer, responses={201: JobDetailSerializer})
    def create(self, request: Request, term_id: int) -> Response:
        """Queue a solve of the term as it is now."""
        given = self.given(JobStartSerializer)
        source = given.pop("weight_set", None) or given.get("based_on")
        given["weights"] = replace(source.weights if source else Weights(), **given.get("weights", {}))
        given["cga"] = CgaOptions(**given.get("cga", {}))
        return Response(
            JobDetailSerializer(lifecycle.start_job(self.term, lifecycle.JobRequest(**given), by=self.user)).data, 201
        )

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def stop(self, request: Request, **route: Any) -> Response:
        """End the job early, keeping its best result so far."""
        lifecycle.stop_job(self.get_object())
        return self.retrieve(request)
