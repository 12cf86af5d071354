"""The list, form and delete pages of every kind of data."""

from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from allocation import models
from allocation.domain.data import deletion, joining
from allocation.domain.lists.class_lines import lines_of
from allocation.domain.lists.narrowing import Facet, classes_in_room, facets_of, narrowed
from allocation.domain.restoring.points import Reason, can_come_back
from allocation.domain.timetables.allocations import working_allocation
from allocation.web.guards import TermRequest, go_back, number, term_page
from allocation.web.kinds import Kind
from allocation.web.listing import searched, sort_asked, sorted_page
from allocation.web.restoring import offer_undo
from allocation.web.submitting import submit


def matching(request: TermRequest, kind: Kind) -> QuerySet[Any]:
    """The rows that pass the search and the filters in the address."""
    every, typed = kind.model.objects.filter(term=request.term), request.GET.get("q")
    rows = searched(request, every, kind.search)
    if typed and kind.model is models.CourseClass and (in_room := classes_in_room(request.term, typed)):
        rows = every.filter(in_room | Q(pk__in=rows.values("pk")))
    return narrowed(rows, request.term, request.GET)


def _filters(request: TermRequest, kind: Kind) -> Iterator[tuple[Facet, list[tuple[str, Any]], str]]:
    """Each with its options and its value. A value that the term no longer has still shows, since it still filters."""
    for facet in facets_of(kind.model):
        options, value = facet.options(request.term), request.GET.get(facet.name, "")
        if value and value not in dict(options):
            options.append((value, value))
        if options:
            yield facet, options, value


@term_page()
def item_list(request: TermRequest, kind: Kind) -> HttpResponse:
    column, downwards = sort_asked(request, kind.sorts)
    page = sorted_page(request, kind.with_details(matching(request, kind)), kind.sorts[column], downwards)
    filters = list(_filters(request, kind))
    names = ("q", *(facet.name for facet in facets_of(kind.model)))
    is_narrowed = any(request.GET.get(name) for name in names)
    context = {
        "kind": kind,
        "page": page,
        "sort": column,
        "downwards": downwards,
        "filters": filters,
        "is_narrowed": is_narrowed,
        "whole_count": kind.model.objects.filter(term=request.term).count() if is_narrowed else None,
        "list_state": [(name, request.GET[name]) for name in (*names, "sort", "page") if request.GET.get(name)],
        "allocation": (allocation := working_allocation(request.term) if filters else None),
    }
    if kind.model is models.CourseClass:
        lines = lines_of(request.term, list(page), allocation)
        context["classes"] = [(klass, lines[klass.pk]) for klass in page]
    return render(request, "catalog/list.html", context)


@term_page(models.Role.SCHEDULER)
def item_form(request: TermRequest, kind: Kind, key: int | None = None) -> HttpResponse:
    def stored() -> Any:
        return (
            get_object_or_404(kind.model, term=request.term, pk=key)
            if key is not None
            else kind.model(term=request.term)
        )

    submission = submit(request, lambda data: kind.form(data, instance=stored()))
    listing = reverse(kind.slug, args=[request.term.pk])
    if submission.saved:
        messages.success(request, _("Saved %(name)s.") % {"name": submission.form.instance})
        if submission.form.remark:
            messages.warning(request, submission.form.remark)
        if "another" in request.POST:
            return redirect(f"{kind.slug}-add", request.term.pk)
        return go_back(request, listing) if "back" in request.GET else redirect(listing)
    item = stored()
    context = {"kind": kind, "item": item, "submission": submission, "form": submission.form, "listing": listing}
    if isinstance(item, models.CourseClass) and item.pk:
        context["joinable"] = joining.candidates(item)
    return render(request, f"catalog/{kind.form_page}.html", context)


@term_page(models.Role.SCHEDULER)
def item_delete(request: TermRequest, model: Any, listing: str, key: int) -> HttpResponse:
    item = get_object_or_404(model, term=request.term, pk=key)
    address = reverse(listing, args=[request.term.pk])
    if request.method == "POST":
        deletion.delete(item, by=request.user)
        done = _("Deleted %(name)s.") % {"name": item}
        if can_come_back(item):
            offer_undo(request, done, _("Undo this deletion"), Reason.DELETION)
        else:
            messages.success(request, done)
        return redirect(address)
    uses = deletion.uses_of(item)
    context = {"item": item, "uses": uses, "blocked": any(use.blocks for use in uses), "listing": address}
    context["can_come_back"] = can_come_back(item)
    return render(request, "catalog/delete.html", context)


@term_page(models.Role.SCHEDULER)
@require_POST
def join(request: TermRequest, key: int) -> HttpResponse:
    lead, other = (
        get_object_or_404(models.CourseClass, term=request.term, pk=pk)
        for pk in (key, number(request.POST.get("other")))
    )
    joining.join(lead, other, by=request.user)
    messages.success(request, _("%(first)s and %(second)s now meet together.") % {"first": lead, "second": other})
    return go_back(request, reverse("classes", args=[request.term.pk]))


@term_page(models.Role.SCHEDULER)
@require_POST
def separate(request: TermRequest, key: int) -> HttpResponse:
    klass = get_object_or_404(models.CourseClass, term=request.term, pk=key)
    lead = klass.joined_to
    joining.separate(klass, by=request.user)
    messages.success(
        request,
        _("%(name)s now needs a room of its own. The pins and needs stay with %(lead)s: check them.")
        % {"name": klass, "lead": lead},
    )
    return go_back(request, reverse("classes", args=[request.term.pk]))
