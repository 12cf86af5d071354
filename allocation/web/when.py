"""What the weeks or dates that someone is typing mean in this term."""

from django.http import HttpResponse, JsonResponse

from allocation.web.forms.when import meaning_of
from allocation.web.guards import TermRequest, term_page


@term_page()
def meaning(request: TermRequest) -> HttpResponse:
    return JsonResponse(
        {"text": meaning_of(request.GET.get("when"), request.GET.getlist("day"), request.term.calendar)}
    )
