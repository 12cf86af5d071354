"""The reports' tables, of an allocation or a published version."""

from typing import Any

from django.http import Http404, HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.api.handing_back import WritingBack
from allocation.api.schema import file_of
from allocation.domain.reporting import collection
from allocation.domain.reporting.collection import REPORTS
from allocation.domain.reporting.study import Study
from allocation.domain.reporting.table import Column, Kind, Row, Table
from allocation.domain.reporting.targets import targets_of
from solvers.times import DAYS, clock

_NAME = OpenApiParameter("table", str, OpenApiParameter.PATH, enum=list(REPORTS))


class SortSerializer(serializers.Serializer):
    sort = serializers.CharField(default="", help_text="A column's `key`, after a minus sign to run downwards.")


class ReportCsvSerializer(SortSerializer):
    separator = serializers.ChoiceField(
        ("comma", "semicolon"), default="comma", help_text="With semicolons, numbers have a decimal comma."
    )


class ReportColumnSerializer(serializers.Serializer):
    key = serializers.CharField()
    title = serializers.CharField()
    kind = serializers.ChoiceField([kind.value for kind in Kind])
    definition = serializers.CharField()


class ReportTableSerializer(serializers.Serializer):
    title = serializers.CharField()
    columns = ReportColumnSerializer(many=True)
    rows = serializers.ListField(child=serializers.DictField(), help_text="By each column's `key`.")
    total = serializers.DictField(allow_null=True)
    notes = serializers.ListField(child=serializers.CharField())


def _value(column: Column, row: Row) -> Any:
    value: Any = row.get(column.key)
    if column.kind is Kind.DAYS:
        return [DAYS[day] for day in value]
    return clock(value) if column.kind is Kind.CLOCK else value


class Reporting(WritingBack):
    def title(self) -> str:
        return f"{self.term.name} {self.get_object()}"

    def _study(self) -> Study:
        return Study(self.timetable(), targets_of(self.term))

    def _table(self, name: str) -> Table:
        if name not in REPORTS:
            raise Http404
        table, sort = REPORTS[name].make(self._study()), self.given(SortSerializer, self.request.query_params)["sort"]
        keys = [column.key for column in table.columns]
        if sort and sort.removeprefix("-") not in keys:
            raise exceptions.ValidationError({"sort": _("Sort by one of: %(columns)s.") % {"columns": ", ".join(keys)}})
        return table.sorted_by(sort.removeprefix("-"), downwards=sort.startswith("-"))

    @extend_schema(parameters=[_NAME, SortSerializer], responses=ReportTableSerializer)
    @action(detail=True, url_path="report-tables/<slug:table>", filter_backends=[])
    def report_table(self, request: Request, table: str, **route: Any) -> Response:
        """One whole table, with each measure's definition. It is measured against the term's present targets."""
        found = self._table(table)

        def written(row: Row) -> dict[str, Any]:
            return {column.key: _value(column, row) for column in found.columns}

        values = {"rows": list(map(written, found.rows)), "total": found.total and written(found.total)}
        return Response(ReportTableSerializer({**vars(found), **values}).data)

    @extend_schema(parameters=[_NAME, ReportCsvSerializer], responses=file_of("csv"))
    @action(detail=True, url_path="report-tables/<slug:table>/csv", filter_backends=[])
    def report_csv(self, request: Request, table: str, **route: Any) -> HttpResponse:
        separator = ";" if self.given(ReportCsvSerializer, request.query_params)["separator"] == "semicolon" else ","
        return collection.csv_file(self.title(), self._table(table), separator).response()

    @extend_schema(responses=file_of("xlsx"))
    @action(detail=True, url_path="report-xlsx", filter_backends=[])
    def report_xlsx(self, request: Request, **route: Any) -> HttpResponse:
        """Every table, each on its sheet, and their definitions."""
        return collection.workbook(self.title(), collection.all_tables(self._study())).response()
