"""The list of bookings, a booking's page, and its form."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import F, Max, Min, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from allocation.domain.calendar import bookings, queue
from allocation.domain.calendar.agenda import Agenda, today_in
from allocation.domain.calendar.cautions import Office, cautions, holidays_skipped
from allocation.domain.calendar.wanted import held_by, usual_rooms, wanted_of
from allocation.domain.errors import Refused
from allocation.formats.calendar import Holiday
from allocation.models import Booking, Role
from allocation.web.forms.bookings import BookingFilterForm, BookingForm, DecisionForm
from allocation.web.guards import TermRequest, term_page
from allocation.web.listing import page_of, searched
from allocation.web.submitting import submit

_for_askers = term_page(Role.REQUESTER, Role.REQUESTER)
_LIVE = (Booking.State.REQUESTED, Booking.State.APPROVED)


@dataclass(frozen=True)
class Week:
    """One date of a repeat. It has no `rooms` when it is left out."""

    date: date
    rooms: list[str]
    has_own_rooms: bool
    holiday: Holiday | None


def find_booking(request: TermRequest, key: int) -> Booking:
    booking = get_object_or_404(bookings.visible_bookings(request.term, request.user, request.role), pk=key)
    booking.term = request.term
    return booking


def _to_change(request: TermRequest, key: int) -> Booking:
    if not bookings.may_change(booking := find_booking(request, key), request.user, request.role):
        raise PermissionDenied(_("Only a scheduler can change what someone else has asked for."))
    return booking


@term_page(Role.REQUESTER)
def booking_list(request: TermRequest) -> HttpResponse:
    """What is to come, the soonest first; then what has gone by, the latest first."""
    form, agenda, today = BookingFilterForm(request.GET), Agenda(request.term), today_in(request.term)
    asked = form.cleaned_data if form.is_valid() else {}
    rows = bookings.visible_bookings(request.term, request.user, request.role)
    rows = searched(request, rows, ["title", "contact", "asked_by__username", "booked__room_code"])
    if asked.get("state"):
        rows = rows.filter(state=asked["state"])
    within = Q(booked__date__range=(asked.get("first") or date.min, asked.get("last") or date.max))
    dated = rows.annotate(
        coming=Min("booked__date", filter=within & Q(booked__date__gte=today)),
        latest=Max("booked__date", filter=within),
    )
    in_order = dated.exclude(latest=None).order_by(F("coming").asc(nulls_last=True), "-latest", "start", "id")
    page, shown = page_of(request, in_order), []
    for booking in page:
        held, day = held_by(booking, agenda.rooms), booking.coming or booking.latest
        shown.append((booking, day, list(held.get(day, {}).values()), len(held)))
    context = {
        "form": form,
        "page": page,
        "rows": shown,
        "is_narrowed": any(asked.values()) or request.GET.get("q"),
        "sees_all": request.role >= Role.VIEWER,
    }
    return render(request, "calendar/booking_list.html", context)


@term_page(Role.REQUESTER)
def booking_page(request: TermRequest, key: int) -> HttpResponse:
    booking, agenda, today = find_booking(request, key), Agenda(request.term), today_in(request.term)
    held, decides = held_by(booking, agenda.rooms), request.role >= Role.SCHEDULER
    usual, wanted = usual_rooms(held, today), wanted_of(booking, held, today)
    coming = {day: rooms for day, rooms in held.items() if day >= today and booking.state in _LIVE}
    may_change = booking.state in _LIVE and bookings.may_change(booking, request.user, request.role)
    is_waiting = booking.state == Booking.State.REQUESTED
    in_the_way = bookings.obstacles(agenda, coming, booking.start, booking.end, booking.pk, role=request.role)
    holidays = {day: agenda.calendar.holiday_on(day) for day in wanted.days_off(agenda.calendar)}
    context: dict[str, Any] = {
        "booking": booking,
        "rooms": list(usual.values()),
        "weeks": [
            Week(day, list(held.get(day, {}).values()), held.get(day, usual) != usual, holidays.get(day))
            for day in (wanted.every_week if booking.until else ())
        ],
        "today": today,
        "may_cancel": may_change and (decides or is_waiting or bool(coming)),
        "may_edit": may_change and (decides or is_waiting),
        "is_under_way": not is_waiting and 0 < len(coming) < len(held),
        "obstacles": [reason for own in in_the_way.values() for reason in own],
        "cautions": cautions(agenda, booking, coming, Office(agenda) if request.role >= Role.VIEWER else None),
    }
    if decides and is_waiting:
        context["waiting"] = queue.review(agenda, [booking])[0]
    return render(request, "calendar/booking.html", context)


@_for_askers
def booking_form(request: TermRequest, key: int | None = None) -> HttpResponse:
    agenda, decides = Agenda(request.term), request.role >= Role.SCHEDULER
    initial: dict[str, Any] = {name: request.GET.get(name) for name in ("date", "start", "end", "until", "people")}
    initial["rooms"] = request.GET.getlist("room")
    if not decides:
        initial["contact"] = ", ".join(filter(None, (request.user.get_full_name(), request.user.email)))

    def make_form(data: Any) -> BookingForm:
        booking = _to_change(request, key) if key is not None else Booking(term=request.term)
        return BookingForm(data, agenda=agenda, booking=booking, decides=decides, initial=initial)

    submission = submit(request, make_form)
    booking = submission.form.booking
    if not submission.saved:
        context = {"submission": submission, "form": submission.form, "booking": booking, "is_new": key is None}
        return render(request, "calendar/booking_form.html", context)
    if key is not None:
        done = _("Saved %(name)s.")
    else:
        done = _("Booked %(name)s.") if decides else _("Your request for %(name)s has gone to the office.")
    skipped = holidays_skipped(agenda.calendar, submission.form.when, held_by(booking, agenda.rooms))
    messages.success(request, " ".join([done % {"name": booking}, *skipped]))
    return redirect("booking", request.term.pk, booking.pk)


@_for_askers
@require_POST
def cancel(request: TermRequest, key: int) -> HttpResponse:
    booking, given = _to_change(request, key), DecisionForm(request.POST).given()
    bookings.cancel(booking, by=request.user, day=given["date"], reason=given["reason"], seen_version=given["version"])
    if booking.state == Booking.State.CANCELLED:
        messages.success(request, _("Cancelled %(name)s.") % {"name": booking})
    elif given["date"]:
        messages.success(request, _("Left out %(date)s.") % {"date": date_format(given["date"])})
    else:
        messages.success(request, _("Cancelled the dates to come. Those gone by stay on record."))
    return redirect("booking", request.term.pk, key)


@_for_askers
@require_POST
def put_back(request: TermRequest, key: int) -> HttpResponse:
    booking, given = _to_change(request, key), DecisionForm(request.POST).given()
    wanted = wanted_of(booking, held_by(booking, Agenda(request.term).rooms), today_in(request.term))
    changes = {"skipped": wanted.skipped - {given["date"]}}
    try:
        bookings.edit(booking, changes, by=request.user, seen_version=given["version"])
    except ValidationError as error:
        raise Refused(*error.messages) from error
    messages.success(request, _("Saved %(name)s.") % {"name": booking})
    return redirect("booking", request.term.pk, key)
