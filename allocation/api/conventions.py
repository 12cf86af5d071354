"""How every route pages, searches, negotiates and guards against overwriting."""

import hashlib
import json
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import mixins
from rest_framework.filters import SearchFilter
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.domain.errors import Stale
from allocation.domain.names import plain
from allocation.domain.searching import with_text


class Pages(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


class Search(SearchFilter):
    """Every word or quoted phrase must be in some field, whatever its case and accents."""

    def filter_queryset(self, request: Request, queryset: Any, view: Any) -> Any:
        fields, words = self.get_search_fields(view, request), list(map(plain, self.get_search_terms(request)))
        if not (fields and words):
            return queryset
        return with_text(queryset, fields, lambda text: all(word in plain(text) for word in words))


class AnswerAnyway(DefaultContentNegotiation):
    """Each route has one type of answer, so the Accept header has nothing to choose."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


class Tagged(mixins.RetrieveModelMixin):
    """An object comes with an ETag. Sent back as If-Match, it refuses a write to what has changed since."""

    def retrieve(self: Any, request: Request, *args: Any, **kwargs: Any) -> Response:
        data = self.get_serializer(self.get_object()).data
        return Response(data, headers={"ETag": _tag(data)})

    def refuse_if_stale(self: Any) -> None:
        seen = self.request.headers.get("If-Match", "*").removeprefix("W/")
        if seen != "*" and seen != _tag(self.get_serializer(self.get_object()).data):
            raise Stale(_("Someone else changed this while you were editing, so nothing was saved."))


def _tag(data: Any) -> str:
    return f'"{hashlib.sha256(json.dumps(data, default=str).encode()).hexdigest()[:20]}"'
