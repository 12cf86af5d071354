"""For `in_worker`: what each kind of work is called while its user waits, if it takes long."""

from django.utils.translation import gettext as _

from allocation.domain.errands import sizes
from allocation.web.guards import TermRequest


def export(request: TermRequest, extension: str, **_route: object) -> str | None:
    return _("Preparing your file") if extension != "csv" and sizes.is_large(request.term) else None


def reading(request: TermRequest, key: int) -> str | None:
    return _("Reading your files") if sizes.is_long_import(request.term, request.user, key) else None


def confirming(request: TermRequest, key: int) -> str | None:
    title = reading(request, key)
    return _("Importing your files") if title and request.method == "POST" else title


def handing_back(request: TermRequest, **_route: object) -> str | None:
    is_long = request.method == "GET" and sizes.is_long_to_hand_back(request.term)
    return _("Writing the rooms into your file") if is_long else None
