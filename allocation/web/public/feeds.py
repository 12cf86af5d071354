"""Calendar feeds, and the addresses that lead to them."""

from dataclasses import dataclass
from typing import cast
from urllib.parse import quote, urlencode

from django.contrib.auth.models import User
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse

from allocation.domain.calendar.feed_addresses import address_of
from allocation.domain.calendar.feeds import feed_of
from allocation.domain.calendar.published import Subject, published_as_of
from allocation.domain.timetables import directory
from allocation.domain.timetables.timetable import Timetable
from allocation.models import Publication
from allocation.web.public.serving import asked_for, published_page


@dataclass(frozen=True)
class Subscription:
    """`address` is empty until the reader of a private timetable asks for one."""

    download: str
    address: str

    @property
    def webcal(self) -> str:
        return f"webcal:{self.address.partition(':')[2]}"


@published_page(is_feed=True)
def calendar(request: HttpRequest, publication: Publication, timetable: Timetable) -> HttpResponse:
    published = published_as_of(publication)
    if not published.has_dates:
        raise Http404
    return feed_of(published, asked_for(request, published, directory.KINDS)).response()


def subscription(request: HttpRequest, publication: Publication, subject: Subject) -> Subscription:
    # With the version, it stays with its subject even if something else takes the name.
    query = urlencode({subject.kind: subject.entry.name, "v": publication.number}, quote_via=quote)
    term = publication.term
    download = f"{reverse('public-calendar', args=[term.public_key])}?{query}"
    if term.is_public:
        return Subscription(download, request.build_absolute_uri(download))
    own = address_of(term, cast(User, request.user))
    return Subscription(download, f"{feed_address(request, own.secret)}?{query}" if own else "")


def feed_address(request: HttpRequest, secret: str) -> str:
    """The secret stands where the public key does, which the log masks."""
    return request.build_absolute_uri(reverse("public-calendar", args=[secret]))
