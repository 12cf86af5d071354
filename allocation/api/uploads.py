"""Importing files. The same request previews or applies, so nothing is kept in between."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.api.access import TermViews
from allocation.domain.errors import Stale
from allocation.domain.importing.applying import apply_import, whole_mapping
from allocation.domain.importing.planning import Plan, plan_import
from allocation.domain.restoring.points import points_of
from allocation.formats import limits
from allocation.formats.errors import BadInput
from allocation.formats.reading import Mapping, Source
from allocation.formats.sheets.columns.mapping import read_mapping
from allocation.formats.showing import samples, week_load
from allocation.formats.teaching.survey import survey


class ImportSerializer(serializers.Serializer):
    files = serializers.ListField(child=serializers.FileField(), min_length=1, max_length=limits.FILES)
    mapping = serializers.FileField(required=False, help_text="A `paas-mapping/1` file of corrections and answers.")
    seen = serializers.CharField(required=False, help_text="A preview's fingerprint, to import only if it still holds.")


class IssueSerializer(serializers.Serializer):
    place = serializers.CharField()
    message = serializers.CharField()


class QuestionSerializer(serializers.Serializer):
    key = serializers.CharField(help_text="Its name under `answers` in a mapping.")
    text = serializers.CharField()
    choices = serializers.DictField(child=serializers.CharField(), help_text="Empty when the answer is typed.")
    answer = serializers.CharField(allow_null=True, help_text="Null while the import waits for it.")
    assumed = serializers.BooleanField()
    detail = serializers.CharField()


class LossSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text="`classes`, `meetings`, `pins`, `exceptions`, `rooms` or `edits`.")
    summary = serializers.CharField()
    items = serializers.ListField(child=serializers.CharField())


class ImportDifferenceSerializer(serializers.Serializer):
    kind = serializers.CharField()
    name = serializers.CharField()
    action = serializers.CharField()
    details = serializers.ListField(child=serializers.CharField())


class DuplicateSerializer(serializers.Serializer):
    kind = serializers.CharField()
    name = serializers.CharField()
    keep = serializers.CharField()


class DayLoadSerializer(serializers.Serializer):
    day = serializers.IntegerField(help_text="0 is Monday.")
    meetings = serializers.IntegerField()
    by_hour = serializers.ListField(child=serializers.IntegerField(), help_text="The meetings in each of `hours`.")


class WeekLoadSerializer(serializers.Serializer):
    hours = serializers.ListField(child=serializers.IntegerField())
    days = DayLoadSerializer(many=True)


class SampleMeetingSerializer(serializers.Serializer):
    day = serializers.IntegerField(source="time.day", help_text="0 is Monday.")
    start = serializers.IntegerField(source="time.start", help_text="Minutes from midnight.")
    end = serializers.IntegerField(source="time.end")
    weeks = serializers.CharField(help_text="As in `1-7, 9`. Empty for every week, and beside dates.")
    dates = serializers.CharField(help_text="As in `2027-03-01 – 2027-04-23, 2027-05-05`, if the row gives any.")
    room = serializers.CharField()


class SampleRowSerializer(serializers.Serializer):
    place = serializers.CharField()
    cells = serializers.ListField(
        child=serializers.ListField(child=serializers.CharField()), help_text="Pairs of a column's name and its text."
    )
    code = serializers.CharField()
    students = serializers.IntegerField(allow_null=True)
    meetings = SampleMeetingSerializer(many=True)


class ColumnValueSerializer(serializers.Serializer):
    text = serializers.CharField()
    rows = serializers.IntegerField()
    meaning = serializers.CharField(allow_null=True, help_text="As under `values` in a mapping. Null if unreadable.")


class GlossarySerializer(serializers.Serializer):
    file = serializers.CharField(source="table.grid.file")
    sheet = serializers.CharField(source="table.grid.sheet")
    column = serializers.CharField(source="column.label")
    topic = serializers.CharField(help_text="`days`, `periods`, `weeks`, `status`, `kind` or `flag`.")
    values = ColumnValueSerializer(many=True)


class PlanSerializer(serializers.Serializer):
    ready = serializers.BooleanField(source="reading.is_ready")
    fingerprint = serializers.CharField()
    problems = IssueSerializer(many=True, source="reading.errors")
    questions = QuestionSerializer(many=True, source="reading.questions")
    losses = LossSerializer(many=True, help_text="What the import would take away.")
    notes = IssueSerializer(many=True, source="reading.notes")
    left_out = IssueSerializer(many=True, source="reading.left_out")
    differences = ImportDifferenceSerializer(many=True)
    duplicates = DuplicateSerializer(many=True)
    mapping = serializers.SerializerMethodField(help_text="How the files were read. Correct it and send it back.")
    week = serializers.SerializerMethodField(help_text="The files' meetings by day and hour.")
    samples = serializers.SerializerMethodField(help_text="A few unlike rows, with the meetings made from them.")
    glossaries = serializers.SerializerMethodField(help_text="The columns of few values, and how each was read.")

    @extend_schema_field(WeekLoadSerializer)
    def get_week(self, plan: Plan) -> Any:
        return WeekLoadSerializer(week_load(plan.reading)).data

    @extend_schema_field(SampleRowSerializer(many=True))
    def get_samples(self, plan: Plan) -> Any:
        return SampleRowSerializer(samples(plan.reading), many=True).data

    @extend_schema_field(GlossarySerializer(many=True))
    def get_glossaries(self, plan: Plan) -> Any:
        return GlossarySerializer(survey(plan.reading.tables, plan.mapping, plan.before.record), many=True).data

    def get_mapping(self, plan: Plan) -> dict[str, Any]:
        return whole_mapping(plan).to_json()


class ImportedSerializer(serializers.Serializer):
    allocation = serializers.IntegerField(
        allow_null=True, help_text="The office's own allocation, if the files hold a new one."
    )
    restore_point = serializers.IntegerField(help_text="The term just before. Restore it to undo this import.")
    plan = PlanSerializer()


def mapping_in(given: dict[str, Any]) -> Mapping | None:
    try:
        file = given.get("mapping")
        return read_mapping(file.read(limits.FILE_BYTES), file.name) if file else None
    except BadInput as error:
        raise serializers.ValidationError({"mapping": [str(issue) for issue in error.issues]}) from error


class Imports(TermViews):
    parser_classes = [MultiPartParser]

    def _plan(self) -> Plan:
        given = self.given(ImportSerializer)
        sources = [Source(file.name, file.read(limits.INSTANCE_BYTES + 1)) for file in given["files"]]
        plan = plan_import(self.term, sources, mapping_in(given))
        if given.get("seen", plan.fingerprint) != plan.fingerprint:
            raise Stale(_("The term or the files have changed since this preview was made. Check it again."))
        return plan

    @extend_schema(request=ImportSerializer, responses=PlanSerializer)
    @action(detail=False, methods=["post"])
    def preview(self, request: Request, term_id: int) -> Response:
        """What importing these files would add, change and leave out. Nothing is saved."""
        return Response(PlanSerializer(self._plan()).data)

    @extend_schema(request=ImportSerializer, responses=ImportedSerializer)
    def create(self, request: Request, term_id: int) -> Response:
        """Import in one transaction. Errors and unanswered questions refuse it, and are all listed."""
        plan = self._plan()
        with self.writing():
            allocation = apply_import(plan, by=self.user)
            point = points_of(self.term)[0]
        answer = {"allocation": allocation.pk if allocation else None, "restore_point": point.pk, "plan": plan}
        return Response(ImportedSerializer(answer).data, 201)
