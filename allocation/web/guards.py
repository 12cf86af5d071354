"""Who may open a page, and what happens when the domain says no."""

from collections.abc import Callable
from functools import wraps
from typing import Any, cast

from django.contrib import messages
from django.contrib.auth.models import User
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.cache import add_never_cache_headers
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from allocation.domain.access import role_in
from allocation.domain.errors import Refused
from allocation.models import Role, Term
from allocation.web import unsaved
from allocation.web.clock import wants_twelve_hours
from solvers.clock_face import showing

View = Callable[..., HttpResponse]


class UserRequest(HttpRequest):
    user: User
    unsaved: dict[str, Any] | None


class TermRequest(UserRequest):
    term: Term
    role: Role


def signed_in(view: View) -> View:
    @wraps(view)
    def guarded(request: HttpRequest, **arguments: Any) -> HttpResponse:
        if request.user.is_authenticated:
            with showing(twelve_hours=wants_twelve_hours(request)):
                return _with_unsaved_form(cast(UserRequest, request), view, arguments)
        if request.method != "POST":
            return redirect_to_login(request.get_full_path())
        # After signing in the browser can only GET, so it returns to the page that held the form.
        if page := unsaved.keep(request):
            return redirect_to_login(page)
        messages.warning(request, _("You had been signed out, so nothing was saved. Sign in and try again."))
        return redirect_to_login(go_back(request, "terms")["Location"])

    return guarded


def _with_unsaved_form(request: UserRequest, view: View, arguments: dict[str, Any]) -> HttpResponse:
    request.unsaved = unsaved.take(request) if request.method == "GET" else None
    response = view(request, **arguments)
    if request.unsaved:
        add_never_cache_headers(response)
    return response


def term_page(role: Role = Role.VIEWER, to_write: Role = Role.SCHEDULER) -> Callable[[View], View]:
    """For views under /terms/<term_id>/. Anything but reading takes at least `to_write`.

    A refusal that the view does not handle is shown on the page that the user came from.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: TermRequest, term_id: int, **arguments: Any) -> HttpResponse:
            term = get_object_or_404(Term, pk=term_id)
            if (held := role_in(term, request.user)) is None:
                raise Http404
            request.term, request.role = term, held
            needed = role if request.method in ("GET", "HEAD") else max(role, to_write)
            if held < needed:
                raise PermissionDenied(_("This needs the role “%(role)s” in this term.") % {"role": needed.label})
            try:
                with showing(twelve_hours=wants_twelve_hours(request, term.twelve_hour_clock)):
                    return view(request, **arguments)
            except Refused as refusal:
                show(request, refusal)
                if request.method != "POST":
                    return redirect("terms")
                return go_back(request, f"/terms/{term_id}/")

        return signed_in(guarded)

    return decorate


def site_administrator_page(view: View) -> View:
    @wraps(view)
    def guarded(request: UserRequest, **arguments: Any) -> HttpResponse:
        if not request.user.is_superuser:
            raise PermissionDenied(_("Only a site administrator can open this page."))
        return view(request, **arguments)

    return signed_in(guarded)


def show(request: HttpRequest, refusal: Refused) -> None:
    messages.error(request, "\n".join(refusal.reasons))


def go_back(request: HttpRequest, otherwise: str) -> HttpResponse:
    for address in (request.POST.get("back"), request.GET.get("back"), request.headers.get("Referer")):
        if url_has_allowed_host_and_scheme(address, {request.get_host()}) and cast(str, address).startswith(
            ("/", "http")
        ):
            return redirect(cast(str, address))
    return redirect(otherwise)


def number(text: str | None) -> int | None:
    """A whole number from an address, or None for anything else."""
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 10 else None
