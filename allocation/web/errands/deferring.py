"""Which requests go to a worker, and handing over the pages that it has made."""

import hashlib
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.cache import add_never_cache_headers
from django.utils.translation import get_language

from allocation.domain.errands import queue
from allocation.domain.errands.sizes import state_of
from allocation.models import Errand
from allocation.web.errands.replaying import READY, Replayed, answer_in, query_of, recorded
from allocation.web.guards import TermRequest, View

# These differ between two presses of one button in two tabs.
_NOT_THE_FORM = ("csrfmiddlewaretoken", "shown_to")


def in_worker(title_if_long: Callable[..., str | None]) -> Callable[[View], View]:
    """Below `term_page`. `title_if_long` takes the view's arguments, and returns None for what is quick.

    The view must be safe to run twice, as a worker can die at any moment. With no worker, it runs in the request.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def deferred(request: TermRequest, **arguments: Any) -> HttpResponse:
            if request.method == "GET" and READY in request.GET:
                return _made_page(request)
            is_for_here = isinstance(request, Replayed) or request.FILES or request.method == "HEAD"
            if is_for_here or not (title := title_if_long(request, **arguments)) or not queue.has_worker():
                return view(request, **arguments)
            term, user = request.term, request.user
            errand = queue.add_errand(term.pk, user.pk, title, recorded(request).as_text(), _digest(request))
            return _redirect_once("errand", term.pk, errand.pk)

        return deferred

    return decorate


def _redirect_once(to: str, *arguments: object) -> HttpResponse:
    """Going back, a browser would reuse it, and go round between a page and the errand that once made it."""
    response = redirect(to, *arguments)
    add_never_cache_headers(response)
    return response


def _digest(request: TermRequest) -> str:
    """With the term's state, so that nobody is given a file from before their own last change."""
    form = sorted(field for field in request.POST.lists() if field[0] not in _NOT_THE_FORM)
    asked = request.user.pk, request.method, request.path, query_of(request), form, get_language()
    return hashlib.sha256(ascii((asked, state_of(request.term, request.user))).encode()).hexdigest()


def _made_page(request: TermRequest) -> HttpResponse:
    """Once. Reloading it makes it anew, as with any page."""
    made = Errand.objects.filter(term_key=request.term.pk, user_key=request.user.pk, state=Errand.State.DONE)
    try:
        errand = made.filter(pk=request.GET[READY]).first()
    except ValidationError:
        errand = None
    if errand is None:
        return _redirect_once(f"{request.path}?{query_of(request)}".removesuffix("?"))
    made.filter(pk=errand.pk).update(state=Errand.State.SHOWN, content=b"")
    return answer_in(errand).response(errand.content)
