"""The list of terms, and a term's home, settings, people and history."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count, Exists, OuterRef, Subquery
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from allocation.domain import access
from allocation.domain.calendar.unsettled import count_to_settle
from allocation.domain.data import terms
from allocation.domain.data.extraction import extract
from allocation.domain.overview import overview_of
from allocation.domain.restoring import deleted_terms, points
from allocation.domain.timetables import exports, reports, wishes
from allocation.formats.slot_fitting import share_on, slots_in_words, times_taught
from allocation.models import Allocation, CourseClass, Publication, Role, Room, Term
from allocation.web.errands import titles
from allocation.web.errands.deferring import in_worker
from allocation.web.forms.terms import MemberForm, NewTermForm, TermSettingsForm
from allocation.web.guards import TermRequest, UserRequest, signed_in, term_page
from allocation.web.listing import page_of, searched
from allocation.web.submitting import submit

_POINTS_IN_SIGHT = 5
_WORTH_NEW_SLOTS = 10  # In per cent of the meetings.


@signed_in
def term_list(request: UserRequest) -> HttpResponse:
    counts = {
        name: Subquery(
            model._default_manager.filter(term=OuterRef("pk"))
            .order_by()
            .values("term")
            .annotate(n=Count("id"))
            .values("n")
        )
        for name, model in (
            ("rooms", Room),
            ("classes", CourseClass),
            ("allocations", Allocation),
            ("versions", Publication),
        )
    }
    sees_draft = Exists(access.visible_terms(request.user).filter(pk=OuterRef("pk")))
    rows = searched(request, access.visible_terms(request.user, Role.REQUESTER), ["name"])
    page = page_of(request, rows.annotate(**counts, sees_draft=sees_draft))
    return render(request, "terms/list.html", {"page": page, "can_create": access.may_create_terms(request.user)})


@signed_in
def term_new(request: UserRequest) -> HttpResponse:
    if not access.may_create_terms(request.user):
        raise PermissionDenied(_("Ask a site administrator to let you create terms."))
    data = request.POST if request.method == "POST" else None
    form = NewTermForm(data, user=request.user, initial={"copy_of": request.GET.get("copy")})
    if form.is_valid():
        form.store(request.user)
        return redirect("term", form.instance.pk)
    return render(request, "terms/new.html", {"form": form})


@term_page(Role.REQUESTER)
def home(request: TermRequest) -> HttpResponse:
    if request.role == Role.REQUESTER:
        return redirect("bookings", request.term.pk)
    overview = overview_of(request.term)
    use = reports.room_use(overview.timetable) if overview.timetable else None
    context = {
        "overview": overview,
        "room_use": use,
        "can_create": access.may_create_terms(request.user),
        "to_settle": count_to_settle(request.term),
    }
    if overview.allocation and overview.timetable:
        context["wishes_changed"] = wishes.wishes_have_changed(overview.allocation, overview.timetable)
    return render(request, "terms/home.html", context)


@term_page()
@in_worker(titles.export)
def download(request: TermRequest, extension: str) -> HttpResponse:
    return exports.term_file(request.term, extension).response()


@term_page(Role.SCHEDULER)
def settings(request: TermRequest) -> HttpResponse:
    submission = submit(
        request, lambda data: TermSettingsForm(data, instance=get_object_or_404(Term, pk=request.term.pk))
    )
    if submission.saved:
        messages.success(request, _("Saved the term's settings."))
        return redirect("term", request.term.pk)
    context = {"submission": submission, "form": submission.form, "fitted": _slots_on_offer(request.term)}
    return render(request, "terms/settings.html", context)


def _slots_on_offer(term: Term) -> dict[str, object] | None:
    """Those that the classes use most, if clearly more meetings would keep to them than to the term's."""
    record, fitted = extract(term).record, terms.grid_from_classes(term)
    if fitted is None or record.grid is None:
        return None
    now, then = (round(100 * share_on(grid, times_taught(record.problem))) for grid in (record.grid, fitted))
    return {"slots": slots_in_words(fitted.slots), "now": now, "then": then} if then >= now + _WORTH_NEW_SLOTS else None


@term_page(Role.ADMINISTRATOR)
def delete(request: TermRequest) -> HttpResponse:
    wrong_name = request.method == "POST" and request.POST.get("name", "").split() != request.term.name.split()
    if request.method == "POST" and not wrong_name:
        terms.delete_term(request.term, by=request.user)
        messages.success(request, _("Deleted %(name)s.") % {"name": request.term})
        return redirect("terms")
    return render(request, "terms/delete.html", {"wrong_name": wrong_name, "days": deleted_terms.DAYS_KEPT})


@term_page(Role.ADMINISTRATOR)
def members(request: TermRequest) -> HttpResponse:
    form = MemberForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        user, role = form.cleaned_data["username"], form.cleaned_data["role"]
        access.set_role(request.term, user, None if role is None else Role(role), by=request.user)
        messages.success(request, _("Saved %(name)s.") % {"name": user})
        held = access.role_in(request.term, request.user)
        return redirect("members", request.term.pk) if held == Role.ADMINISTRATOR else redirect("terms")
    context = {"form": form, "members": request.term.membership_set.select_related("user"), "roles": Role.choices}
    return render(request, "terms/members.html", context)


@term_page()
def history(request: TermRequest) -> HttpResponse:
    changes = searched(request, request.term.datachange_set.select_related("by"), ["subject", "by__username"])
    kept = list(points.points_of(request.term))
    # The latest import is the one most often undone, so it stays in sight.
    last_import = next((point for point in kept if point.reason == points.Reason.IMPORT), None)
    in_sight = [point for place, point in enumerate(kept) if place < _POINTS_IN_SIGHT or point == last_import]
    context = {
        "page": page_of(request, changes),
        "points": in_sight,
        "older_points": [point for point in kept if point not in in_sight],
        "most_points": points.KEPT_FOR_EACH_REASON,
    }
    return render(request, "terms/history.html", context)
