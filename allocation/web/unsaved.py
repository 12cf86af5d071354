"""A form sent after its sign-in ended waits in the session, and is put back on its page for whoever typed it.

Each form carries a signed note of its user and its page. Another site cannot forge one, so it cannot plant a form.
"""

import secrets
import time
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.middleware import csrf
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from allocation.formats import limits

SIGNATURE_FIELD = "shown_to"
# static/js/importing.js sends pasted rows as a file of this type.
_PASTED = "text/x-pasted-rows"
_SESSION_KEY = "unsaved"
_FORM_SECONDS = 90 * 24 * 3600
_KEPT_SECONDS = 24 * 3600
_MOST_KEPT = 5
# Nobody types these, and the page gives them anew.
_NOT_KEPT = ("csrfmiddlewaretoken", SIGNATURE_FIELD, "back", "version", "key")


def signature(request: HttpRequest) -> str:
    """It differs each time, like the CSRF token, so that the size of a compressed page does not give it away."""
    return signing.dumps([secrets.token_urlsafe(6), request.user.pk, request.get_full_path()], salt=__name__)


def keep(request: HttpRequest) -> str | None:
    """Returns the page that held the form, or None if this site did not show it, or somebody else is signed in."""
    try:
        _nonce, user, page = signing.loads(request.POST.get(SIGNATURE_FIELD, ""), salt=__name__, max_age=_FORM_SECONDS)
    except signing.BadSignature:
        return None
    if request.user.is_authenticated and request.user.pk != user:
        return None
    # The workbench changes its address without loading a page.
    page = _ours(request.POST.get("back")) or _ours(page) or reverse("terms")
    fields = {name: values for name, values in request.POST.lists() if name not in _NOT_KEPT and "password" not in name}
    files = []
    for file in (file for _name, sent in request.FILES.lists() for file in sent):
        if file.content_type == _PASTED and (file.size or 0) <= limits.FILE_BYTES:
            fields["pasted"] = [file.read().decode(errors="replace")]
        else:
            files.append(file.name)
    form = {"user": user, "page": page, "at": time.time(), "action": request.path, "fields": fields, "files": files}
    others = [one for one in _waiting(request) if one["page"] != page]
    request.session[_SESSION_KEY] = [*others, form][-_MOST_KEPT:]
    return page


def take(request: HttpRequest) -> dict[str, Any] | None:
    """The signed-in user's form for this page, once. Anybody else's are dropped."""
    if _SESSION_KEY not in request.session:
        return None
    own = [one for one in _waiting(request) if one["user"] == request.user.pk]
    found = next((one for one in own if one["page"] == request.get_full_path()), None)
    if left := [one for one in own if one is not found]:
        request.session[_SESSION_KEY] = left
    else:
        del request.session[_SESSION_KEY]
    return found


def session_holding(form: dict[str, Any] | None) -> dict[str, Any]:
    """One from which `take` gives this form again."""
    return {_SESSION_KEY: [form]} if form else {}


def waiting_page(request: HttpRequest) -> str:
    """Where the latest form is waiting, if any is."""
    return next((one["page"] for one in reversed(_waiting(request))), "")


def _waiting(request: HttpRequest) -> list[dict[str, Any]]:
    return [one for one in request.session.get(_SESSION_KEY, ()) if one["at"] > time.time() - _KEPT_SECONDS]


def _ours(address: str | None) -> str | None:
    return address if address and address.startswith("/") and url_has_allowed_host_and_scheme(address, None) else None


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Signing in replaces the CSRF token, which leaves the forms in other tabs with an old one."""
    # Django comes to the cookie and the token only once it has found the request to be from this site.
    if reason in (csrf.REASON_NO_CSRF_COOKIE, "CSRF token from POST incorrect."):
        if page := keep(request):
            return redirect(page) if request.user.is_authenticated else redirect_to_login(page)
        if request.path == reverse("sign-in") and "next" in request.POST and request.user.is_authenticated:
            return redirect(_ours(request.POST.get("next")) or "terms")
    return render(request, "403_csrf.html", status=403)
