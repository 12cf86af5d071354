"""Which clock a page shows: the one that its reader has chosen, or else the term's."""

from django.http import HttpRequest

COOKIE = "paas_clock"
CHOICES = {"12": True, "24": False}


def wants_twelve_hours(request: HttpRequest, by_default: bool = False) -> bool:
    """A page's address ends with a slash. Any other is a file's, which is the same for everyone."""
    return request.path.endswith("/") and CHOICES.get(request.COOKIES.get(COOKIE, ""), by_default)
