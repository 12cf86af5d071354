"""The list, form and delete pages of every kind of data."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from allocation import models
from allocation.domain.data import deletion, joining
from allocation.domain.restoring.points import Reason, can_come_back
from allocation.web.guards import TermRequest, go_back, number, term_page
from allocation.web.kinds import Kind
from allocation.web.listing import searched, sort_asked, sorted_page
from allocation.web.restoring import offer_undo
from allocation.web.submitting import submit


@term_page()
def item_list(request: TermRequest, kind: Kind) -> HttpResponse:
    column, downwards = sort_asked(request, kind.sorts)
    rows = kind.with_details(searched(request, kind.model.objects.filter(term=request.term), kind.search))
    page = sorted_page(request, rows, kind.sorts[column], downwards)
    return render(request, "catalog/list.html", {"kind": kind, "page": page, "sort": column, "downwards": downwards})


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
    messages.success(request, _("%(first)s and %(second)s now share one booking.") % {"first": lead, "second": other})
    return go_back(request, reverse("classes", args=[request.term.pk]))


@term_page(models.Role.SCHEDULER)
@require_POST
def separate(request: TermRequest, key: int) -> HttpResponse:
    klass = get_object_or_404(models.CourseClass, term=request.term, pk=key)
    lead = klass.joined_to
    joining.separate(klass, by=request.user)
    messages.success(
        request,
        _("%(name)s now needs a room of its own. The booking's pins and needs stay with %(lead)s: check them.")
        % {"name": klass, "lead": lead},
    )
    return go_back(request, reverse("classes", args=[request.term.pk]))
