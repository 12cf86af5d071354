"""Going back to a restore point, and recovering deleted terms."""

from collections import Counter

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from allocation.domain.errors import Refused
from allocation.domain.restoring import deleted_terms, points
from allocation.domain.restoring.preview import KINDS, preview_restore
from allocation.domain.waiting import unless_busy
from allocation.web.guards import TermRequest, UserRequest, show, site_administrator_page, term_page
from allocation.web.listing import page_of


def offer_undo(request: TermRequest, text: str, button: str, reason: points.Reason) -> None:
    """Say what was done, beside a button that leads to the point which this user's change has just kept."""
    point = points.points_of(request.term).filter(by=request.user, reason=reason).first()
    offer = f"{reverse('restore-point', args=[request.term.pk, point.pk])} {button}" if point else ""
    messages.success(request, text, extra_tags=offer)


@term_page()
def restore_point(request: TermRequest, key: int) -> HttpResponse:
    point = get_object_or_404(points.points_of(request.term), pk=key)
    try:
        if request.method == "POST":
            points.restore(point, by=request.user, seen=request.POST.get("seen", ""))
            offer_undo(request, _("The term has been restored."), _("Undo this restore"), points.Reason.RESTORE)
            return redirect("term", request.term.pk)
        preview = preview_restore(point)
    except Refused as refusal:
        show(request, refusal)
        return redirect(request.path) if request.method == "POST" else redirect("history", request.term.pk)
    counts = {kind: Counter(one.action.value for one in preview.differences if one.kind == kind) for kind in KINDS}
    kind = request.GET.get("kind", "")
    context = {
        "point": point,
        "preview": preview,
        "kinds": [(name, KINDS[name], counted) for name, counted in counts.items() if counted and name != "memory"],
        "kind": kind if kind in KINDS else "",
        "page": page_of(
            request, [(KINDS[one.kind], one) for one in preview.differences if kind not in KINDS or one.kind == kind]
        ),
    }
    return render(request, "restoring/point.html", context)


@site_administrator_page
def deleted_list(request: UserRequest) -> HttpResponse:
    with unless_busy():
        deleted_terms.purge_expired()
    page = page_of(request, deleted_terms.recoverable_terms().select_related("deleted_by"))
    rows = [(term, deleted_terms.recoverable_until(term)) for term in page]
    context = {"page": page, "rows": rows, "days": deleted_terms.DAYS_KEPT}
    return render(request, "restoring/deleted_terms.html", context)


@site_administrator_page
@require_POST
def recover(request: UserRequest, key: int) -> HttpResponse:
    term = get_object_or_404(deleted_terms.recoverable_terms(), pk=key)
    try:
        deleted_terms.recover_term(term, by=request.user)
    except Refused as refusal:
        show(request, refusal)
        return redirect("deleted-terms")
    messages.success(request, _("Recovered %(name)s.") % {"name": term})
    return redirect("term", term.pk)


@site_administrator_page
def purge(request: UserRequest, key: int) -> HttpResponse:
    term = get_object_or_404(deleted_terms.recoverable_terms(), pk=key)
    if request.method != "POST":
        return render(request, "restoring/purge.html", {"deleted": term})
    try:
        deleted_terms.purge_term(term)
        messages.success(request, _("Erased %(name)s for good.") % {"name": term})
    except Refused as refusal:
        show(request, refusal)
    return redirect("deleted-terms")
