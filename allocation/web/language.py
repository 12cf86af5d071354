from django.conf import settings
from django.http import HttpRequest, HttpResponse

from allocation.web import clock
from allocation.web.guards import go_back


def choose(request: HttpRequest, code: str) -> HttpResponse:
    """A link rather than a form, so that public pages need no CSRF token and can be shared between readers."""
    response = go_back(request, "/")
    if code in dict(settings.LANGUAGES):
        response.set_cookie(settings.LANGUAGE_COOKIE_NAME, code, max_age=settings.LANGUAGE_COOKIE_AGE, samesite="Lax")
    return response


def choose_clock(request: HttpRequest, hours: str) -> HttpResponse:
    response = go_back(request, "/")
    if hours in clock.CHOICES:
        response.set_cookie(clock.COOKIE, hours, max_age=settings.LANGUAGE_COOKIE_AGE, samesite="Lax")
    return response
