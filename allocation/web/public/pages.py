"""The directory, a subject's week, and the list of room changes."""

from itertools import groupby

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from allocation.domain.calendar import notices
from allocation.domain.calendar.agenda import today_in
from allocation.domain.calendar.published import published_as_of
from allocation.domain.names import finder
from allocation.domain.timetables import directory
from allocation.domain.timetables.grid import Card
from allocation.domain.timetables.timetable import Timetable
from allocation.models import Publication
from allocation.web.listing import page_of
from allocation.web.public.feeds import subscription
from allocation.web.public.serving import asked_for, published_page, show

_MOST_FOUND = 50
_NOTICES_IN_SIGHT = 4


@published_page()
def index(request: HttpRequest, publication: Publication, timetable: Timetable) -> HttpResponse:
    query, kind = request.GET.get("q", "").strip()[:200], request.GET.get("kind", "")
    published = published_as_of(publication)
    context: dict[str, object] = {"query": query}
    if query:
        found = [(kind, directory.matching(published.entries(kind), query)) for kind in directory.KINDS]
        context["groups"] = [
            (kind, entries[:_MOST_FOUND], len(entries) > _MOST_FOUND) for kind, entries in found if entries
        ]
    else:
        kind = kind if kind in directory.KINDS else directory.KINDS[0]
        page = page_of(request, list(published.entries(kind).values()))
        context |= {"kind": kind, "page": page, "groups": [(kind, page, False)]}
        context["kinds"] = [one for one in directory.KINDS if one == kind or directory.entries(timetable, one)]
    return show(request, "index", publication, context)


@published_page()
def timetable_page(request: HttpRequest, publication: Publication, timetable: Timetable) -> HttpResponse:
    published = published_as_of(publication)
    subject = asked_for(request, published, directory.KINDS)
    cards = [Card(published.timetable, meeting) for meeting in subject.entry.meetings]
    cards.sort(key=lambda card: (card.time.day, card.time.start))
    dated = [(card, published.calendar.dates_of(card.time) if card.weeks else []) for card in cards]
    coming = notices.coming(published, subject, today_in(publication.term))
    context = {
        "subject": subject,
        "kind": subject.kind,
        "entry": subject.entry,
        "days": [(day, list(group)) for day, group in groupby(dated, lambda pair: pair[0].time.day)],
        "soon": coming[:_NOTICES_IN_SIGHT],
        "later": coming[_NOTICES_IN_SIGHT:],
        "changed": {notice.meeting_key for notice in coming},
        "feed": subscription(request, publication, subject) if published.has_dates and not subject.is_gone else None,
    }
    return show(request, "timetable", publication, context)


@published_page()
def room_changes(request: HttpRequest, publication: Publication, timetable: Timetable) -> HttpResponse:
    found = notices.recent_changes(published_as_of(publication), timezone.now(), today_in(publication.term))
    if narrowed := request.GET.get("about", "").strip()[:200]:
        found = [one for one in found if finder(narrowed)(f"{one.code} {one.title} {one.place} {one.former}")]
    context = {"page": page_of(request, found), "about": narrowed, "recent_days": notices.RECENT.days}
    return show(request, "room_changes", publication, context)
