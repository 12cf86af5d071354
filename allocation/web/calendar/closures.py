"""Closing rooms on some dates."""

from dataclasses import asdict

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from allocation.domain.calendar import closures
from allocation.domain.calendar.agenda import today_in
from allocation.domain.calendar.days_off import closure_in_words, is_outside, long_closure_warning
from allocation.domain.data.extraction import extract
from allocation.domain.locking import locked
from allocation.domain.names import some_of
from allocation.domain.restoring.points import Reason
from allocation.formats.closures import RoomClosure, as_closures, is_long
from allocation.models import DatedClosure, Role, Term
from allocation.web.forms.days_off import ClosureForm
from allocation.web.guards import TermRequest, term_page
from allocation.web.restoring import offer_undo
from allocation.web.submitting import submit
from solvers.problem import Problem

_ROOMS_NAMED = 12


@term_page()
def closure_list(request: TermRequest) -> HttpResponse:
    record, today = extract(request.term).record, today_in(request.term)
    rows = [
        {
            "key": rows[0].pk,
            "period": period,
            "rooms": _rooms_in_words([one.room.code for one in rows], record.problem),
            "is_over": period.last < today,
            "is_outside": is_outside(RoomClosure("", **asdict(period)), record.calendar),
        }
        for period, rows in closures.by_period(request.term).items()
    ]
    brief = [
        f"{one.room}: {closure_in_words(one)}"
        for row in closures.brief_times(request.term)
        for one in as_closures(row.room.code, [row.time], record.calendar)
    ]
    rows.sort(key=lambda row: bool(row["is_over"]))
    return render(request, "calendar/closures.html", {"rows": rows, "brief": brief})


@term_page(Role.SCHEDULER)
def closure_form(request: TermRequest, key: int | None = None) -> HttpResponse:
    def stored() -> list[DatedClosure]:
        return [] if key is None else _closed_with(request.term, key)

    submission = submit(request, lambda data: ClosureForm(data, term=request.term, stored=stored()))
    if not submission.saved:
        context = {"submission": submission, "form": submission.form, "key": key}
        return render(request, "calendar/closure_form.html", context)
    saved, calendar = submission.form.saved, extract(request.term).record.calendar
    messages.success(request, _("Closed %(closure)s.") % {"closure": closures.in_words(saved)})
    closure = RoomClosure("", **asdict(closures.Period.of(saved[0])))
    if is_long(closure, calendar):
        messages.warning(request, long_closure_warning([one.room.code for one in saved]))
    if is_outside(closure, calendar):
        text = _("These dates fall outside the term. Check them: %(names)s.")
        messages.warning(request, text % {"names": closure_in_words(closure)})
    return redirect("to-settle", request.term.pk)


@term_page(Role.SCHEDULER)
@require_POST
def reopen(request: TermRequest, key: int) -> HttpResponse:
    with locked(request.term):
        closures.reopen(request.term, stored := _closed_with(request.term, key), by=request.user)
    done = _("Deleted %(name)s.") % {"name": closures.in_words(stored)}
    moved = _("Any class that was moved out stays where it was moved: undo that under Changes.")
    offer_undo(request, f"{done} {moved}", _("Undo this deletion"), Reason.DELETION)
    return redirect("closures", request.term.pk)


@term_page(Role.SCHEDULER)
@require_POST
def convert(request: TermRequest) -> HttpResponse:
    if not closures.convert_brief_times(request.term, by=request.user):
        return redirect("closures", request.term.pk)
    text = _("Those times are now closures. Solve again to let classes have these rooms for the rest of the term.")
    offer_undo(request, text, _("Undo"), Reason.BULK_CHANGE)
    return redirect("to-settle", request.term.pk)


def _closed_with(term: Term, key: int) -> list[DatedClosure]:
    period = closures.Period.of(get_object_or_404(DatedClosure, term=term, pk=key))
    return closures.by_period(term).get(period, [])


def _rooms_in_words(codes: list[str], problem: Problem) -> str:
    """A building that is closed whole is named in place of its rooms."""
    closed, by_building = set(codes), dict[str, set[str]]()
    for room in problem.rooms:
        by_building.setdefault(room.building, set()).add(room.id)
    whole = {name: rooms for name, rooms in by_building.items() if name and len(rooms) > 1 and rooms <= closed}
    singles = closed.difference(*whole.values())
    buildings = [_("All of %(building)s") % {"building": name} for name in whole]
    return some_of(buildings + [code for code in codes if code in singles], _ROOMS_NAMED)


urlpatterns = [
    path("", closure_list, name="closures"),
    path("add/", closure_form, name="closures-add"),
    path("convert/", convert, name="closures-convert"),
    path("<int:key>/", closure_form, name="closures-edit"),
    path("<int:key>/delete/", reopen, name="closures-delete"),
]
