"""The page of distances between buildings."""

from collections import Counter

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from allocation.domain.data.catalog import drop_packed_distances
from allocation.domain.data.distance_sources import Source, doubts
from allocation.domain.data.extraction import extract
from allocation.domain.restoring.points import Reason
from allocation.formats.campus.walking import LONGEST_WALK, METRES_A_MINUTE
from allocation.web.forms.base import TermChoices
from allocation.web.forms.distances import SOURCES, BuildingDistancesForm
from allocation.web.guards import TermRequest, number, term_page
from allocation.web.restoring import offer_undo
from allocation.web.submitting import submit
from solvers.cost import DEFAULT_WEIGHTS

_BUILDINGS_IN_ONE_TABLE = 14


@term_page()
def table(request: TermRequest) -> HttpResponse:
    if "drop_packed" in request.POST:
        drop_packed_distances(request.term, by=request.user)
        offer_undo(request, _("Removed the distances."), _("Undo this deletion"), Reason.BULK_CHANGE)
        return redirect(request.path)
    buildings = TermChoices(request.term).buildings
    only = None
    if len(buildings) > _BUILDINGS_IN_ONE_TABLE:
        asked = number(request.GET.get("building"))
        only = asked if asked in dict(buildings) else buildings[0][0]
    submission = submit(
        request, lambda data: BuildingDistancesForm(data, term=request.term, buildings=buildings, only=only)
    )
    if submission.saved:
        if "forget" in request.POST and submission.form.replaceable():
            offer_undo(request, _("Saved the distances."), _("Undo this change"), Reason.BULK_CHANGE)
        else:
            messages.success(request, _("Saved the distances."))
        return redirect(request.get_full_path())
    counts = Counter(walk.source for walk in submission.form.walks.values() if walk.first != walk.second)
    context = {
        "submission": submission,
        "form": submission.form,
        "overrides": request.term.roomdistance_set.count(),
        "sources": [(source, SOURCES[source], counts[source]) for source in Source if counts[source]],
        "doubts": doubts(request.term),
        "has_profiles": any(klass.profiles for klass in extract(request.term).problem.classes),
        "metres_a_minute": METRES_A_MINUTE,
        "longest_walk": LONGEST_WALK,
        "weights": DEFAULT_WEIGHTS,
    }
    return render(request, "catalog/distances.html", context)
