"""Finding a room for real dates, under Bookings and among an allocation's Free rooms."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from allocation.domain.calendar import bookings, finding
from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.cautions import Office, about_dates, holidays_skipped
from allocation.domain.timetables.timetable import Timetable
from allocation.models import Role
from allocation.web.forms.bookings import RoomSearchForm
from allocation.web.guards import TermRequest, term_page


@term_page(Role.REQUESTER)
def find(request: TermRequest) -> HttpResponse:
    return render(request, "calendar/booking_find.html", search(request))


def search(request: TermRequest, draft: Timetable | None = None) -> dict[str, Any]:
    """With a `draft`, only the rooms that it leaves free too."""
    agenda = Agenda(request.term)
    form = RoomSearchForm(request.GET if "start" in request.GET else None, agenda=agenda, initial=request.GET.dict())
    if form.is_valid() and request.role < Role.SCHEDULER:
        try:
            bookings.refuse_the_past(request.term, form.when)
        except ValidationError as error:
            form.add_error(None, error)
    context = {"form": form, "is_published": agenda.publication is not None}
    if not form.is_valid():
        return context
    when, people, spacing = form.when, form.cleaned_data["people"] or 0, form.cleaned_data["spacing"] or 1
    dates, office = when.dates(agenda.calendar), Office(agenda, draft) if request.role >= Role.VIEWER else None
    free = finding.free_rooms(agenda, when, resources=form.cleaned_data["resources"], spacing=spacing, office=office)
    if draft and office:
        free = [one for one in free if not office.only_in_draft(one.key, dates, when.start, when.end)]
    found = [one for one in free if one.seats >= people]
    is_too_large = people and all(one.is_reserved for one in found)
    offers = finding.exam_offers(agenda, free, people) if is_too_large else []
    return context | {
        "when": when,
        "found": found,
        "offers": [one for one in offers if len(one.rooms) > 1],
        "is_spaced": spacing > 1,
        "remarks": [*holidays_skipped(agenda.calendar, when), *about_dates(agenda.calendar, dates)],
        "book_link": f"{reverse('bookings-add', args=[request.term.pk])}?{form.search_query}",
    }
