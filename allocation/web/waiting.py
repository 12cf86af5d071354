"""A form that cannot be saved just now says so, and is sent again as it was."""

import base64
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers
from django.utils.log import log_response

from allocation.domain.waiting import Busy, is_busy, waiting_at_most
from allocation.formats.limits import MEGABYTE
from allocation.web.guards import go_back
from allocation.web.middleware import Respond

PATIENCE = 3.0
_LARGEST_CARRIED = 20 * MEGABYTE


class SayWhenWaiting:
    """Middleware. The API's clients have nobody to tell, so their writes wait as long as the database lets them."""

    def __init__(self, respond: Respond) -> None:
        self._respond = respond

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.method != "POST" or request.path_info.startswith("/api/"):
            return self._respond(request)
        with waiting_at_most(PATIENCE):
            return self._respond(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not is_busy(error):
            return None
        response = render(request, "waiting.html", _form(request, is_untouched=isinstance(error, Busy)), status=503)
        response["Retry-After"] = "5"
        add_never_cache_headers(response)
        # Left to Django, each try of a waiting form would be logged as an error.
        log_response("Waiting for another writer: %s", request.path, response=response, request=request, level="info")
        return response


def _form(request: HttpRequest, *, is_untouched: bool) -> dict[str, Any]:
    back = go_back(request, "terms")["Location"]
    # A password is never put in a page.
    if request.method != "POST" or any("password" in name for name in request.POST):
        return {"back": back}
    fields = [(name, value) for name, values in request.POST.lists() for value in values]
    if "back" not in request.POST and "Referer" in request.headers:
        fields.append(("back", back))
    are_carried = sum(file.size or 0 for _name, sent in request.FILES.lists() for file in sent) <= _LARGEST_CARRIED
    files = {name: [_carried(file, are_carried) for file in sent] for name, sent in request.FILES.lists()}
    return {"back": back, "fields": fields, "files": list(files.items()), "by_itself": is_untouched and are_carried}


def _carried(file: Any, with_content: bool) -> dict[str, str]:
    file.seek(0)
    content = base64.b64encode(file.read()).decode() if with_content else ""
    return {"name": file.name, "type": file.content_type, "content": content}
