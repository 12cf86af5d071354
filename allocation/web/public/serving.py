"""Who may read a published page, and for how long one that has been made stays true."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any
from zoneinfo import ZoneInfo

from django.contrib.auth.models import User
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import get_language
from django.views.decorators.http import require_safe

from allocation.domain.access import role_in
from allocation.domain.calendar.feed_addresses import working_addresses
from allocation.domain.calendar.published import Published, Subject
from allocation.domain.lru import Recent
from allocation.domain.timetables.timetable import Timetable
from allocation.domain.timetables.versions import published_timetable
from allocation.models import Publication, Role, Term
from allocation.web.clock import wants_twelve_hours
from allocation.web.guards import number
from solvers.clock_face import showing

PublicView = Callable[[HttpRequest, Publication, Timetable], HttpResponse]
_Pages = Recent[tuple[bytes, int, dict[str, str]]]

_OF_THE_TERM = ("is_public", "public_key", "time_zone", "twelve_hour_clock", "revision", "agenda_revision")
_STATE = ("id", "at", "term", *(f"term__{name}" for name in _OF_THE_TERM))
_daily: _Pages = Recent(2000)
_by_minute: _Pages = Recent(200)
_versions: Recent[Publication] = Recent(8)


def published_page(
    *, is_feed: bool = False, by_minute: bool = False
) -> Callable[[PublicView], Callable[..., HttpResponse]]:
    """A page is made once for each state of the term and each day, or minute. Access is checked on every request.

    A feed also opens with a user's secret in place of the public key. A private page is made for its reader alone.
    """
    pages, period = (_by_minute, "%Y-%m-%d %H:%M") if by_minute else (_daily, "%Y-%m-%d")

    def decorate(view: PublicView) -> Callable[..., HttpResponse]:
        @wraps(view)
        @require_safe
        def guarded(request: HttpRequest, public_key: str) -> HttpResponse:
            state = _readable(request, public_key, is_feed)
            zone = ZoneInfo(state.term__time_zone)
            twelve_hours = wants_twelve_hours(request, state.term__twelve_hour_clock)
            key = (
                state,
                timezone.localtime(timezone=zone).strftime(period),
                get_language(),
                twelve_hours,
                request.build_absolute_uri(),
            )
            if (page := pages.get(key)) is None:
                publication = _version(state)
                with timezone.override(zone), showing(twelve_hours=twelve_hours):
                    made = view(request, publication, published_timetable(publication))
                page = made.content, made.status_code, dict(made.headers)
                if state.term__is_public or is_feed:
                    pages.put(key, page)
            caching = "private, no-cache" if state.term__is_public else "private, no-store"
            return HttpResponse(
                page[0], status=page[1], headers={**page[2], "Cache-Control": caching, "X-Robots-Tag": "noindex"}
            )

        return guarded

    return decorate


def _readable(request: HttpRequest, key: str, is_feed: bool) -> Any:
    """All that a page depends on, in one query."""
    states = Publication.objects.filter(term__deleted_at=None).values_list(*_STATE, named=True)
    if state := states.filter(term__public_key=key).first():
        if state.term__is_public or role_of(request, Term(pk=state.term)) is not None:
            return state
    elif is_feed and (state := states.filter(term__in=working_addresses().filter(secret=key).values("term")).first()):
        return state
    raise Http404


def _version(state: Any) -> Publication:
    rows = Publication.objects.select_related("term").defer("snapshot", "assignment")
    return _versions.get(state) or _versions.put(state, get_object_or_404(rows, pk=state.id))


def role_of(request: HttpRequest, term: Term) -> Role | None:
    return role_in(term, request.user) if isinstance(request.user, User) else None


def asked_for(request: HttpRequest, published: Published, kinds: Iterable[str]) -> Subject:
    for kind in kinds:
        if kind in request.GET and (subject := published.find(kind, request.GET[kind], number(request.GET.get("v")))):
            return subject
    raise Http404


def show(
    request: HttpRequest, template: str, publication: Publication, context: dict[str, object], status: int = 200
) -> HttpResponse:
    term = publication.term
    around = {
        "publication": publication,
        "name": published_timetable(publication).problem.name,
        "sees_draft": not term.is_public and role_of(request, term) != Role.REQUESTER,
    }
    return render(request, f"public/{template}.html", around | context, status=status)
