"""A request as text, and its answer from the same view in another process, with the same user, language and clock."""

import json
from dataclasses import asdict, dataclass
from typing import Any, cast

from django.contrib import messages
from django.contrib.auth.models import User
from django.contrib.messages.storage.base import BaseStorage, Message
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.middleware.csrf import get_token
from django.urls import resolve
from django.utils import translation
from django.utils.translation import gettext as _

from allocation.domain.errors import Refused
from allocation.models import Errand
from allocation.web import clock, unsaved
from allocation.web.guards import UserRequest, go_back

READY = "ready"
"""In a page's address, the errand that has made it."""

Said = list[tuple[int, str, str]]
"""Messages, each with its level and its extra tags."""


@dataclass(frozen=True)
class Asked:
    method: str
    path: str
    query: str
    form: str
    language: str
    back: str
    meta: dict[str, str]
    session: dict[str, Any]
    said: Said
    clock: str = ""

    @property
    def address(self) -> str:
        return f"{self.path}?{self.query}" if self.query else self.path

    def as_text(self) -> str:
        return json.dumps(asdict(self))


@dataclass(frozen=True)
class Answer:
    status: int
    headers: dict[str, str]
    said: Said

    def response(self, content: bytes | memoryview) -> HttpResponse:
        return HttpResponse(content, status=self.status, headers=self.headers)


def asked_in(errand: Errand) -> Asked:
    return Asked(**json.loads(errand.request))


def answer_in(errand: Errand) -> Answer:
    return Answer(**json.loads(errand.answer))


def query_of(request: HttpRequest) -> str:
    query = request.GET.copy()
    query.pop(READY, None)
    return query.urlencode()


def recorded(request: UserRequest) -> Asked:
    """It takes the messages that are waiting, which the page that is asked for should show."""
    get_token(request)
    meta = {name: request.META[name] for name in ("CSRF_COOKIE", "HTTP_REFERER") if name in request.META}
    return Asked(
        method=str(request.method),
        path=request.path,
        query=query_of(request),
        form=request.POST.urlencode(),
        language=translation.get_language() or "en",
        back=go_back(request, "terms")["Location"],
        meta=meta | {"HTTP_HOST": request.get_host()},
        session=unsaved.session_holding(request.unsaved),
        said=_taken(request),
        clock=request.COOKIES.get(clock.COOKIE, ""),
    )


def say(request: HttpRequest, said: Said) -> None:
    for level, text, tags in said:
        messages.add_message(request, level, text, tags)


def _taken(request: HttpRequest) -> Said:
    return [(one.level, str(one.message), one.extra_tags or "") for one in messages.get_messages(request)]


class _NoStorage(BaseStorage):
    def _get(self, *args: Any, **kwargs: Any) -> tuple[list[Message], bool]:
        return [], True


class Replayed(HttpRequest):
    def __init__(self, asked: Asked, user: User) -> None:
        super().__init__()
        self.method, self.path, self.path_info, self.user = asked.method, asked.path, asked.path, user
        self.META = asked.meta | {"QUERY_STRING": asked.query}
        self.COOKIES = {clock.COOKIE: asked.clock}
        self.GET, self.POST = cast(Any, QueryDict(asked.query)), cast(Any, QueryDict(asked.form))
        self.session, self._messages = cast(Any, asked.session), _NoStorage(self)
        say(self, asked.said)


def replay(errand: Errand) -> tuple[str, bytes]:
    """The view checks access anew. The language stays active, for the words of a failure."""
    asked = asked_in(errand)
    translation.activate(asked.language)
    try:
        request = Replayed(asked, User.objects.get(pk=errand.user_key, is_active=True))
        request.resolver_match = match = resolve(asked.path)
        response = match.func(request, **match.kwargs)
    except (User.DoesNotExist, PermissionDenied, Http404) as error:
        raise Refused(_("What this was for has been finished, cancelled or deleted meanwhile.")) from error
    unshown = _taken(request) if not getattr(messages.get_messages(request), "used", False) else []
    return json.dumps(asdict(Answer(response.status_code, dict(response.headers), unshown))), response.content
