"""Changing or deleting the rows that are selected in a list.

The selection is in the address: the ticked keys as `id`, or `all` with the list's search and filters.
"""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from allocation import models
from allocation.domain.errors import Refused, Stale
from allocation.domain.lists import bulk_change, bulk_deletion
from allocation.domain.names import natural
from allocation.domain.restoring.points import Reason
from allocation.domain.searching import any_of
from allocation.web.catalog import matching
from allocation.web.forms.bulk import BulkForm
from allocation.web.guards import TermRequest, number, show, term_page
from allocation.web.kinds import Kind
from allocation.web.restoring import offer_undo


def _selected(request: TermRequest, kind: Kind) -> QuerySet[Any]:
    if "all" in request.GET:
        return matching(request, kind)
    keys = filter(None, map(number, request.GET.getlist("id")))
    return kind.model.objects.filter(term=request.term, pk__in=any_of(keys))


def _list_address(request: TermRequest, kind: Kind) -> str:
    """The list as it was left."""
    query = request.GET.copy()
    for name in ("id", "all"):
        query.pop(name, None)
    return reverse(kind.slug, args=[request.term.pk], query=query)


def _nothing_selected(request: TermRequest, listing: str) -> HttpResponse:
    messages.warning(request, _("Nothing is selected. Tick some rows first."))
    return redirect(listing)


@term_page(models.Role.SCHEDULER)
def change(request: TermRequest, kind: Kind) -> HttpResponse:
    rows, listing = _selected(request, kind), _list_address(request, kind)
    if not (codes := sorted(rows.values_list("code", flat=True), key=natural)):
        return _nothing_selected(request, listing)
    form = BulkForm(request.POST if request.method == "POST" else None, term=request.term, model=kind.model)
    context = {"kind": kind, "form": form, "codes": codes, "counted": kind.counted(len(codes)), "listing": listing}
    if form.is_valid() and "edit" not in request.POST:
        asked = request.term, rows, form.edits(), form.meetings_meant()
        try:
            if "confirm" in request.POST and _confirmed(request, kind, asked):
                return redirect(listing)
            outcome = bulk_change.preview_change(*asked)
            context |= {"outcome": outcome, "changed": kind.counted(outcome.changed)}
            return render(request, "catalog/bulk_preview.html", context)
        except ValidationError as error:
            form.add_error(None, error)
        except Refused as refusal:
            form.add_error(None, ValidationError(list(refusal.reasons)))
    return render(request, "catalog/bulk_form.html", context)


def _confirmed(request: TermRequest, kind: Kind, asked: Any) -> bool:
    try:
        outcome = bulk_change.change(*asked, by=request.user, seen=request.POST.get("seen", ""))
    except Stale as stale:
        show(request, stale)
        return False
    if outcome.restore_point:
        done = _("Changed %(things)s.") % {"things": kind.counted(outcome.changed)}
        offer_undo(request, done, _("Undo this change"), Reason.BULK_CHANGE)
    return True


@term_page(models.Role.SCHEDULER)
def delete(request: TermRequest, kind: Kind) -> HttpResponse:
    rows, listing = _selected(request, kind), _list_address(request, kind)
    if not rows.exists():
        return _nothing_selected(request, listing)
    if request.method == "POST":
        try:
            deletion = bulk_deletion.delete_all(request.term, rows, by=request.user, seen=request.POST.get("seen", ""))
        except Stale as stale:
            show(request, stale)
            return redirect(request.get_full_path())
        if deletion.restore_point:
            done = _("Deleted %(things)s.") % {"things": kind.counted(len(deletion.keys))}
            offer_undo(request, done, _("Undo this deletion"), Reason.DELETION)
        return redirect(listing)
    deletion = bulk_deletion.preview_deletion(request.term, rows)
    counts = {"deleted": kind.counted(len(deletion.keys)), "kept": kind.counted(len(deletion.kept))}
    return render(request, "catalog/bulk_delete.html", {"deletion": deletion, "listing": listing, **counts})
