"""Listing, naming, duplicating and comparing allocations; their history and exports."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from allocation.domain.errors import Refused
from allocation.domain.timetables import allocations, exports, history, reports, wishes
from allocation.domain.timetables.publishing import latest_publication
from allocation.domain.timetables.timetable import timetable_of
from allocation.models import Role
from allocation.web.calendar import finding
from allocation.web.errands import titles
from allocation.web.errands.deferring import in_worker
from allocation.web.forms.base import TermChoices
from allocation.web.forms.workbench import FreeRoomForm, filter_from
from allocation.web.guards import TermRequest, go_back, number, term_page
from allocation.web.listing import page_of, searched
from allocation.web.workbench import Bench, find_allocation
from solvers.facts import CONSECUTIVE_MINUTES, NEARLY_FULL_PERCENT


@term_page()
def allocation_list(request: TermRequest) -> HttpResponse:
    page = page_of(request, searched(request, request.term.allocation_set.select_related("created_by"), ["name"]), 20)
    context = {
        "page": page,
        "rows": allocations.timetables_of(request.term, page),
        "published": latest_publication(request.term),
    }
    return render(request, "allocations/list.html", context)


@term_page(Role.SCHEDULER)
@require_POST
def rename(request: TermRequest, key: int) -> HttpResponse:
    try:
        allocations.rename(
            find_allocation(request, key), request.POST.get("name", "").replace("\0", "").strip(), by=request.user
        )
    except ValidationError as error:
        raise Refused(*error.messages) from error
    return go_back(request, f"/terms/{request.term.pk}/allocations/{key}/")


@term_page(Role.SCHEDULER)
@require_POST
def duplicate(request: TermRequest, key: int) -> HttpResponse:
    copy = allocations.duplicate(find_allocation(request, key), by=request.user)
    messages.success(request, _("You are now looking at the copy. What you move or pin here changes nothing else."))
    return redirect("allocation", request.term.pk, copy.pk)


@term_page()
def compare(request: TermRequest) -> HttpResponse:
    everything = list(request.term.allocation_set.all())
    if len(everything) < 2:
        return render(request, "allocations/compare.html")
    by_key = {allocation.pk: allocation for allocation in everything}
    second = by_key.get(number(request.GET.get("second")) or 0, everything[0])
    first = by_key.get(number(request.GET.get("first")) or 0) or next(one for one in everything if one != second)
    comparison = allocations.compare(first, second)
    context = {"everything": everything, "first": first, "second": second, "comparison": comparison}
    context |= {"nearly_full": NEARLY_FULL_PERCENT, "consecutive": CONSECUTIVE_MINUTES}
    return render(request, "allocations/compare.html", {**context, "page": page_of(request, comparison.differences)})


@term_page()
def unmet_wishes(request: TermRequest, key: int) -> HttpResponse:
    bench = Bench(request, key, "wishes")
    return bench.render(
        "wishes",
        page=page_of(request, wishes.by_rule(bench.timetable)),
        departments=wishes.by_department(bench.timetable),
        has_wishes=bool(bench.timetable.problem.policy.wishes_digest),
    )


@term_page()
def free_rooms(request: TermRequest, key: int) -> HttpResponse:
    bench = Bench(request, key, "free")
    if "day" not in request.GET:
        return bench.render("free_rooms", is_dated=True, **finding.search(request, bench.timetable))
    form = FreeRoomForm(
        request.GET if "start" in request.GET else None,
        problem=bench.timetable.problem,
        choices=TermChoices(request.term),
    )
    found = None
    if form.is_valid():
        rooms = reports.free_rooms(
            bench.timetable, form.time, form.cleaned_data["seats"] or 0, form.cleaned_data["resources"]
        )
        reserved = reports.reservations(bench.timetable.problem, form.time)
        found = [(room, reports.reservation_notes(reserved.get(room.id, ()))) for room in rooms]
    return bench.render("free_rooms", form=form, found=found)


@term_page()
def change_list(request: TermRequest, key: int) -> HttpResponse:
    bench = Bench(request, key, "history")
    page = page_of(request, bench.allocation.changes.select_related("by"))
    return bench.render("history", page=page, rows=[(change, history.steps_of(change)) for change in page])


@term_page()
@in_worker(titles.export)
def export(request: TermRequest, key: int, extension: str) -> HttpResponse:
    allocation, wanted = find_allocation(request, key), filter_from(request.GET)
    title, timetable = f"{request.term.name} {allocation.name}", timetable_of(allocation)
    if extension == "xlsx":
        return exports.timetable_workbook(title, timetable, wanted).response()
    return exports.timetable_csv(title, timetable, wanted, ";" if "semicolon" in request.GET else ",").response()
