"""The published timetable, for students and staff. Until it is opened, only the term's people can see it."""

from collections.abc import Callable
from functools import wraps
from itertools import groupby

from django.contrib.auth.models import User
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import get_language
from django.views.decorators.http import require_safe

from allocation.domain.access import role_in
from allocation.domain.lru import Recent
from allocation.domain.timetables import directory, exports, publishing
from allocation.domain.timetables.grid import Card
from allocation.domain.timetables.timetable import Timetable
from allocation.models import Publication, Term
from allocation.web.listing import page_of

PublicView = Callable[[HttpRequest, Publication, Timetable], HttpResponse]
_MOST_FOUND = 50

# A version never changes, so a page of it is made once. Whether it may be seen is checked on every request.
_pages: Recent[tuple[bytes, dict[str, str]]] = Recent(2000)
_versions: Recent[Publication] = Recent(8)


def _published(view: PublicView) -> Callable[..., HttpResponse]:
    @wraps(view)
    @require_safe
    def guarded(request: HttpRequest, public_key: str) -> HttpResponse:
        versions = Publication.objects.filter(term__public_key=public_key, term__deleted_at=None)
        if (latest := versions.values_list("pk", "at", "term", "term__is_public").first()) is None:
            raise Http404
        version, _at, term, is_public = latest
        if not is_public and not (isinstance(request.user, User) and role_in(Term(pk=term), request.user) is not None):
            raise Http404
        key = latest, get_language(), request.build_absolute_uri()
        if (page := _pages.get(key)) is None:
            publication = _versions.get((latest, public_key)) or _versions.put(
                (latest, public_key), get_object_or_404(versions.select_related("term"), pk=version)
            )
            made = view(request, publication, publishing.published_timetable(publication))
            page = _pages.put(key, (made.content, dict(made.headers)))
        return HttpResponse(
            page[0], headers={**page[1], "Cache-Control": "private, no-cache", "X-Robots-Tag": "noindex"}
        )

    return guarded


@_published
def index(request: HttpRequest, publication: Publication, timetable: Timetable) -> HttpResponse:
    query, kind = request.GET.get("q", "").strip()[:200], request.GET.get("kind", "")
    context: dict[str, object] = {"publication": publication, "name": timetable.problem.name, "query": query}
    if query:
        found = [(kind, directory.matching(directory.entries(timetable, kind), query)) for kind in directory.KINDS]
        context["groups"] = [
            (kind, entries[:_MOST_FOUND], len(entries) > _MOST_FOUND) for kind, entries in found if entries
        ]
    else:
        kind = kind if kind in directory.KINDS else directory.KINDS[0]
        page = page_of(request, list(directory.entries(timetable, kind).values()))
        context |= {"kind": kind, "page": page, "groups": [(kind, page, False)]}
        context["has_places"] = bool(directory.entries(timetable, "place"))
    return render(request, "public/index.html", context)


@_published
def timetable_page(request: HttpRequest, publication: Publication, timetable: Timetable) -> HttpResponse:
    kind, entry = _asked_for(request, timetable)
    cards = sorted(
        (Card(timetable, meeting) for meeting in entry.meetings), key=lambda card: (card.time.day, card.time.start)
    )
    context = {
        "publication": publication,
        "name": timetable.problem.name,
        "kind": kind,
        "entry": entry,
        "days": [(day, list(group)) for day, group in groupby(cards, lambda card: card.time.day)],
        "calendar": timetable.snapshot.record.calendar,
    }
    return render(request, "public/timetable.html", context)


@_published
def calendar(request: HttpRequest, publication: Publication, timetable: Timetable) -> HttpResponse:
    dates, entry = timetable.snapshot.record.calendar, _asked_for(request, timetable)[1]
    if not (dates.starts_on and dates.ends_on):
        raise Http404
    return exports.calendar_feed(
        f"{entry.name} {timetable.problem.name}", publication, timetable, entry.meetings
    ).response()


def _asked_for(request: HttpRequest, timetable: Timetable) -> tuple[str, directory.Entry]:
    # `room` and `place` find each other's, so a subscription lasts when a place joins or leaves the list of rooms.
    for key, kind in (*((kind, kind) for kind in directory.KINDS), ("room", "place"), ("place", "room")):
        if key in request.GET and (entry := directory.entries(timetable, kind).get(request.GET[key])):
            return kind, entry
    raise Http404
