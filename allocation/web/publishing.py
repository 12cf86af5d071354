"""Publishing, for those who work on the term."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from allocation.domain.calendar.change_list import lapsing
from allocation.domain.calendar.settling import displaced_by
from allocation.domain.timetables import adopting, carrying, exports, publishing
from allocation.domain.timetables.allocations import working_allocation
from allocation.domain.timetables.filters import Filter
from allocation.domain.timetables.timetable import timetable_of
from allocation.models import Publication, Role
from allocation.models.limits import TEXT_LENGTH
from allocation.web.calendar.settling import choices_in
from allocation.web.errands import titles
from allocation.web.errands.deferring import in_worker
from allocation.web.guards import TermRequest, number, term_page
from allocation.web.listing import page_of
from allocation.web.workbench import find_allocation


@term_page()
def publish(request: TermRequest) -> HttpResponse:
    term = request.term
    if request.method == "POST":
        publication = publishing.publish(
            find_allocation(request, number(request.POST.get("allocation"))),
            by=request.user,
            seen_version=number(request.POST.get("version")) or 0,
            note=request.POST.get("note", "").replace("\0", "").strip()[:TEXT_LENGTH],
            replacements=choices_in(request.POST),
        )
        messages.success(request, _("Published version %(number)s.") % {"number": publication.number})
        return redirect("version", term.pk, publication.number)
    chosen = term.allocation_set.filter(pk=number(request.GET.get("allocation")) or 0).first()
    allocation = chosen or working_allocation(term)
    timetable, latest = timetable_of(allocation) if allocation else None, publishing.latest_publication(term)
    context = {
        "allocation": allocation,
        "allocations": term.allocation_set.all(),
        "is_chosen": bool(chosen),
        "gaps": allocation and carrying.lacking_in(allocation, copies_too=True),
        "successors": allocation and carrying.successors(allocation),
        "own_pins": allocation and adopting.pin_differences(allocation),
        "timetable": timetable,
        "double_booked": timetable and publishing.double_booked(timetable),
        "displaced": timetable and displaced_by(term, timetable),
        "lapsing": timetable and lapsing(term, timetable),
        "latest": latest,
        "is_current": latest and timetable and publishing.is_published_as(latest, timetable),
        "page": page_of(request, publishing.unpublished_changes(latest, timetable) if latest and timetable else []),
        "versions": term.publication_set.select_related("by").defer("snapshot", "assignment"),
        "address": _public_address(request),
    }
    return render(request, "publishing/publish.html", context)


@term_page()
def version(request: TermRequest, number: int) -> HttpResponse:
    publication = get_object_or_404(Publication, term=request.term, number=number)
    changes = publishing.changes_in(publication)
    context = {
        "publication": publication,
        "address": _public_address(request),
        "timetable": publishing.published_timetable(publication),
        "page": None if changes is None else page_of(request, changes),
    }
    return render(request, "publishing/version.html", context)


@term_page()
@in_worker(titles.export)
def version_export(request: TermRequest, number: int, extension: str) -> HttpResponse:
    timetable = publishing.published_timetable(get_object_or_404(Publication, term=request.term, number=number))
    write = exports.timetable_workbook if extension == "xlsx" else exports.timetable_csv
    return write(f"{request.term.name} v{number}", timetable, Filter()).response()


@term_page(Role.ADMINISTRATOR)
@require_POST
def visibility(request: TermRequest) -> HttpResponse:
    is_public = request.POST.get("public") == "yes"
    publishing.set_public(request.term, is_public, by=request.user, new_address="new_address" in request.POST)
    return redirect("publish", request.term.pk)


def _public_address(request: TermRequest) -> str:
    return request.build_absolute_uri(reverse("public", args=[request.term.public_key]))
