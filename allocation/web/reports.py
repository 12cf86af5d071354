"""The reports' pages and files, and the targets that they are measured against."""

from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.formats import number_format
from django.utils.translation import gettext as _

from allocation.domain.data.extraction import extract
from allocation.domain.reporting import chart_tables, collection, time_tables, use_tables
from allocation.domain.reporting.class_times import commonest_patterns
from allocation.domain.reporting.collection import REPORTS
from allocation.domain.reporting.study import Study
from allocation.domain.reporting.table import Column, Kind, Row, Table
from allocation.domain.reporting.targets import days_in_brief, targets_of
from allocation.domain.reporting.two_places import People, in_two_places
from allocation.domain.timetables import reports
from allocation.domain.timetables.timetable import timetable_of
from allocation.domain.timetables.wording import amount
from allocation.models import Role, Term
from allocation.web.errands import titles
from allocation.web.errands.deferring import in_worker
from allocation.web.forms.targets import TargetsForm
from allocation.web.guards import TermRequest, go_back, term_page
from allocation.web.listing import page_of, sort_asked
from allocation.web.submitting import submit
from allocation.web.workbench import Bench, find_allocation
from solvers.clock_face import time_shown

_MOST_LINES = 3
# By a table's first column: the view that shows what a row names, and that view's parameter.
_LINKS = {
    "room": ("by-room/", "room"),
    "building": ("", "building"),
    "department": ("table/", "department"),
    "class": ("table/", "q"),
    "instructor": ("by-instructor/", "instructor"),
    "profile": ("by-profile/", "profile"),
}


@term_page()
def overview(request: TermRequest, key: int) -> HttpResponse:
    bench = Bench(request, key, "reports")
    study, timetable = Study(bench.timetable, targets_of(request.term)), bench.timetable
    rooms, demand = use_tables.by_room(study), reports.peak_demand(study.problem)
    return bench.render(
        "reports",
        reports=_listed(),
        targets=study.targets,
        rooms=rooms,
        times=time_tables.by_department(study).total,
        instructors=_count_in_two_places(study, "instructors"),
        profiles=_count_in_two_places(study, "profiles"),
        room_use=reports.room_use(timetable),
        peak_demand=demand,
        longest_band=max((max(band.demand, band.supply) for band in demand), default=0),
        room_changers=reports.room_changers(timetable),
        profile_rooms=reports.profile_rooms(timetable),
        has_distances=chart_tables.has_distances(study),
    )


def _count_in_two_places(study: Study, people: People) -> int | None:
    if not any(getattr(klass, people) for klass in study.problem.classes):
        return None
    return len({clash.who for clash in in_two_places(study.timetable, people)})


def _listed() -> list[dict[str, Any]]:
    return [{"name": name, "label": one.label, "group": one.group} for name, one in REPORTS.items() if one.group]


def _table(request: TermRequest, study: Study, name: str) -> tuple[Table, str, bool]:
    """As sorted, with the column and whether it runs downwards. Each table has an order of its own to begin with."""
    if name not in REPORTS:
        raise Http404
    table = REPORTS[name].make(study)
    column, downwards = sort_asked(request, ["", *(column.key for column in table.columns)])
    return table.sorted_by(column, downwards=downwards), column, downwards


@term_page()
def report(request: TermRequest, key: int, table: str) -> HttpResponse:
    bench = Bench(request, key, "reports")
    study = Study(bench.timetable, targets_of(request.term))
    found, column, downwards = _table(request, study, table)
    page = page_of(request, found.rows)
    # A page need not show a column of text that is empty throughout.
    columns = [
        one
        for one in found.columns
        if one.is_number or one.blank or any(row[one.key] not in ("", []) for row in found.rows)
    ]
    return bench.render(
        "report_table",
        reports=_listed(),
        name=table,
        table=found,
        columns=columns,
        has_targets=any(one.target for one in columns),
        page=page,
        rows=[(_link(found.columns[0], row), [_shown(one, row) for one in columns]) for row in page],
        total=found.total and [_shown(one, found.total) for one in columns],
        sort=column,
        downwards=downwards,
    )


@dataclass(frozen=True)
class Shown:
    """A cell. `bar` is a length from 0 to 100."""

    lines: list[str]
    css: str
    is_short: bool
    bar: int | None


def _shown(column: Column, row: Row) -> Shown:
    value = row.get(column.key)
    bar = min(round(value), 100) if column.kind is Kind.PERCENT and value is not None else None
    css = "number" if column.is_number else "nowrap" if column.kind in (Kind.DAYS, Kind.CLOCK) else ""
    return Shown(_lines(column, value), css, column.falls_short(row), bar)


def _lines(column: Column, value: Any) -> list[str]:
    if value is None:
        return ["–"] if column.is_number else []
    match column.kind:
        case Kind.LIST:
            return list(value) if len(value) <= _MOST_LINES else [", ".join(value)]
        case Kind.DAYS:
            return [days_in_brief(value)]
        case Kind.CLOCK:
            return [time_shown(value)]
        case Kind.COUNT:
            return [amount(value)]
        case Kind.DECIMAL:
            return [number_format(value, 1, force_grouping=True)]
        case Kind.PERCENT:
            return [f"{number_format(value, 1 if isinstance(value, float) else 0)}%"]
    return [value or column.blank]


def _link(column: Column, row: Row) -> str:
    if column.key not in _LINKS or not row[column.key]:
        return ""
    view, parameter = _LINKS[column.key]
    return f"{view}?{urlencode({parameter: row[column.key]})}"


@term_page()
@in_worker(titles.export)
def download(request: TermRequest, key: int, extension: str, table: str = "") -> HttpResponse:
    """Without a table, a workbook of them all."""
    allocation = find_allocation(request, key)
    title, study = f"{request.term.name} {allocation.name}", Study(timetable_of(allocation), targets_of(request.term))
    tables = {table: _table(request, study, table)[0]} if table else collection.all_tables(study)
    if extension == "xlsx":
        return collection.workbook(title, tables).response()
    return collection.csv_file(title, tables[table], ";" if "semicolon" in request.GET else ",").response()


@term_page(Role.SCHEDULER)
def targets(request: TermRequest) -> HttpResponse:
    submission = submit(request, lambda data: TargetsForm(data, term=get_object_or_404(Term, pk=request.term.pk)))
    if submission.saved:
        messages.success(request, _("Saved the targets."))
        return go_back(request, request.path) if "back" in request.GET else redirect(request.path)
    commonest = commonest_patterns(extract(request.term).problem)
    context = {"submission": submission, "form": submission.form, "commonest": commonest}
    return render(request, "terms/targets.html", context)
