"""The office's own files, with the rooms filled in. They may hold columns never imported, so viewers stay out."""

from typing import Any, ClassVar

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.api.access import TermViews
from allocation.api.uploads import IssueSerializer, QuestionSerializer, mapping_in
from allocation.domain import handing_back
from allocation.domain.errors import Refused
from allocation.domain.importing.keeping import kept_files, stop_keeping
from allocation.domain.timetables.timetable import Timetable
from allocation.formats import limits
from allocation.formats.reading import Source
from allocation.models import KeptFile, Role

_FILE = {(200, "application/octet-stream"): OpenApiTypes.BINARY}


class KeptFileSerializer(serializers.ModelSerializer):
    class Meta:
        model = KeptFile
        fields = ("id", "name", "at", "class_count", "is_partial")


class KeptFiles(TermViews, mixins.ListModelMixin, mixins.RetrieveModelMixin, mixins.DestroyModelMixin):
    """The files of classes that the rooms can be written back into. The first is the default."""

    queryset, serializer_class = KeptFile.objects.filter(has_classes=True), KeptFileSerializer
    filter_backends = ()
    roles: ClassVar[dict[str, Role]] = {"list": Role.SCHEDULER, "retrieve": Role.SCHEDULER}

    def perform_destroy(self, kept: KeptFile) -> None:
        stop_keeping(kept)


class SinceSerializer(serializers.Serializer):
    since = serializers.IntegerField(
        required=False,
        min_value=1,
        max_value=10**9,
        help_text="Only the classes with a row whose room changed since this version.",
    )


class WhichFileSerializer(SinceSerializer):
    file = serializers.IntegerField(
        required=False, min_value=1, max_value=10**9, help_text="A kept file's id. The first listed by default."
    )


class GivenFileSerializer(SinceSerializer):
    file = serializers.FileField(help_text="A file of classes. It is neither imported nor kept.")
    mapping = serializers.FileField(required=False, help_text="A `paas-mapping/1` file. The last import's by default.")


class WrittenSerializer(serializers.Serializer):
    rows = serializers.IntegerField(help_text="Rows of meetings in the result.")
    changed = serializers.IntegerField(help_text="How many of them were altered.")
    moved = serializers.IntegerField(help_text="With `since`, how many of them have another room than then.")
    notes = IssueSerializer(many=True, help_text="What was done.")
    warnings = IssueSerializer(many=True, help_text="What is left for someone to do.")
    misread = IssueSerializer(many=True, help_text="Rows that would import with another room.")


class HandedBackSerializer(serializers.Serializer):
    filename = serializers.CharField()
    written = WrittenSerializer(allow_null=True, help_text="Null while there are problems or questions.")
    problems = IssueSerializer(many=True)
    questions = QuestionSerializer(many=True)


class WritingBack(TermViews):
    """For any timetable. GET takes a kept file, and POST the one that it is given."""

    roles: ClassVar[dict[str, Role]] = {"write_back": Role.SCHEDULER, "write_back_preview": Role.SCHEDULER}

    def timetable(self) -> Timetable:
        raise NotImplementedError

    @extend_schema(methods=["GET"], parameters=[WhichFileSerializer], responses=_FILE)
    @extend_schema(methods=["POST"], request=GivenFileSerializer, responses=_FILE)
    @action(["get", "post"], True, "write-back", filter_backends=[], parser_classes=[MultiPartParser])
    def write_back(self, request: Request, **route: Any) -> HttpResponse:
        """Your own file, with the rooms filled in."""
        return self._handed_back().response()

    @extend_schema(methods=["GET"], parameters=[WhichFileSerializer], responses=HandedBackSerializer)
    @extend_schema(methods=["POST"], request=GivenFileSerializer, responses=HandedBackSerializer)
    @action(["get", "post"], True, "write-back/preview", filter_backends=[], parser_classes=[MultiPartParser])
    def write_back_preview(self, request: Request, **route: Any) -> Response:
        """What is done to the file, and what is left to do by hand."""
        return Response(HandedBackSerializer(self._handed_back()).data)

    def _handed_back(self) -> handing_back.HandedBack:
        timetable, is_given = self.timetable(), self.request.method == "POST"
        given = self.given(GivenFileSerializer) if is_given else self.given(WhichFileSerializer, self.request.GET)
        since = get_object_or_404(self.term.publication_set, number=given["since"]) if "since" in given else None
        if is_given:
            source = Source(given["file"].name, given["file"].read(limits.FILE_BYTES + 1))
            return handing_back.from_given(self.term, timetable, source, mapping_in(given), since)
        files = kept_files(self.term)
        if (kept := get_object_or_404(files, pk=given["file"]) if "file" in given else files.first()) is None:
            raise Refused(_("No file of classes is kept for this term. Send one with POST."))
        return handing_back.from_kept(kept, timetable, since)
