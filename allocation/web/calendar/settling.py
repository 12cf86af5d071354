"""What has lost its room on some dates."""

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from allocation.domain.calendar import settling
from allocation.web.guards import TermRequest, number, term_page
from allocation.web.listing import page_of

_FIELD = "replace-"


def choices_in(posted: QueryDict) -> settling.Choices:
    rooms = {name.removeprefix(_FIELD): number(posted.get(name)) for name in posted if name.startswith(_FIELD)}
    return {key: room for key, room in rooms.items() if room}


@term_page()
def to_settle(request: TermRequest) -> HttpResponse:
    if request.method == "POST":
        if count := len(settling.accept(request.term, choices_in(request.POST), by=request.user)):
            message = ngettext("Accepted %(count)s replacement.", "Accepted %(count)s replacements.", count)
            messages.success(request, message % {"count": count})
        else:
            messages.warning(request, _("No room was chosen, so nothing has changed."))
        return redirect("to-settle", request.term.pk)
    agenda = settling.agenda_to_settle(request.term)
    page = page_of(request, settling.to_settle(agenda), 200)
    context = {"page": page, "publication": agenda.publication, "can_accept": any(one.offered for one in page)}
    return render(request, "calendar/to_settle.html", context)
