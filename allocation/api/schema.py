"""The OpenAPI schema, and its browsable form."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.types import OpenApiTypes

from allocation.api.errors import ErrorSerializer
from allocation.domain.downloads import CONTENT_TYPES

_ERRORS = {
    "400": "The request is malformed or invalid.",
    "401": "The token is missing or unknown.",
    "403": "Your role does not allow this.",
    "404": "There is no such thing, or you have no role in its term.",
    "409": "A rule forbids this (`refused`), or someone else changed it first (`stale`). Nothing was changed.",
    "415": "The body is not of the type that this route takes.",
    "429": "Too many requests. Retry-After says how long to wait.",
}


class Schema(AutoSchema):
    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        if operation := super().get_operation(*args, **kwargs):
            content = {"application/json": {"schema": self.resolve_serializer(ErrorSerializer, "response").ref}}
            operation["responses"] |= {
                code: {"description": text, "content": content} for code, text in _ERRORS.items()
            }
        return operation

    def get_tags(self) -> list[str]:
        return [getattr(self.view, "basename", "terms").removeprefix("api-")]


def file_of(extension: str) -> dict[Any, Any]:
    """The `responses` of a route that answers with a file."""
    return {
        (200, CONTENT_TYPES[extension].split(";")[0]): OpenApiTypes.OBJECT
        if extension == "json"
        else OpenApiTypes.BINARY
    }


def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "api_docs.html")
