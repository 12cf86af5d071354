"""The queue of requests for a room."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from allocation.domain.calendar import bookings, queue
from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.cautions import Office, cautions
from allocation.domain.calendar.wanted import held_by
from allocation.domain.errors import Refused
from allocation.models import Role
from allocation.web.calendar.bookings import find_booking
from allocation.web.forms.bookings import DecisionForm
from allocation.web.guards import TermRequest, go_back, term_page
from allocation.web.listing import page_of

_PER_PAGE = 10


@term_page(Role.SCHEDULER)
def request_list(request: TermRequest) -> HttpResponse:
    page = page_of(request, queue.waiting_in(request.term), _PER_PAGE)
    return render(request, "calendar/requests.html", {"page": page, "rows": queue.review(Agenda(request.term), page)})


@term_page(Role.SCHEDULER)
@require_POST
def decide(request: TermRequest, key: int, approving: bool) -> HttpResponse:
    booking, given = find_booking(request, key), DecisionForm(request.POST).given()
    options = {"by": request.user, "reason": given["reason"], "seen_version": given["version"]}
    try:
        if approving:
            bookings.approve(booking, rooms=[given["room"]] if given["room"] else [], **options)
        else:
            bookings.decline(booking, **options)
    except ValidationError as error:
        raise Refused(*error.messages) from error
    messages.success(request, (_("Approved %(name)s.") if approving else _("Declined %(name)s.")) % {"name": booking})
    # Those of the rooms that were asked for stood beside the button.
    if approving and given["room"]:
        agenda = Agenda(request.term)
        if told := cautions(agenda, booking, held_by(booking, agenda.rooms), Office(agenda)):
            messages.warning(request, "\n".join(told))
    return go_back(request, reverse("requests", args=[request.term.pk]))
