"""One shape for every error."""

import logging
import sys
from collections.abc import Iterator
from typing import Any

from django.core import exceptions as django_errors
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views import defaults
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.views import exception_handler

from allocation.domain.disk import disk_full_message, is_disk_full
from allocation.domain.errors import Refused, Stale
from allocation.domain.waiting import busy_message, is_busy

logger = logging.getLogger(__name__)


class ErrorDetailSerializer(serializers.Serializer):
    field = serializers.CharField(
        allow_null=True, help_text="Where, as in `meetings.0.end`; null for the whole request."
    )
    message = serializers.CharField()


class ErrorSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="Such as `invalid`, `refused`, `stale`, `not_found` or `throttled`.")
    message = serializers.CharField()
    details = ErrorDetailSerializer(many=True)


def _body(code: str, message: str, details: list[tuple[str, str]]) -> dict[str, Any]:
    return {
        "code": code,
        "message": message,
        "details": [{"field": at or None, "message": text} for at, text in details],
    }


def handle(error: Exception, context: dict[str, Any]) -> Response:
    if isinstance(error, Refused):
        code = "stale" if isinstance(error, Stale) else "refused"
        return Response(_body(code, str(error), [("", reason) for reason in error.reasons]), 409)
    if is_busy(error):
        return Response(_body("busy", busy_message(), []), 503, headers={"Retry-After": "5"})
    error = _as_api_error(error)
    response = exception_handler(error, context)
    if response is None or not isinstance(error, exceptions.APIException):
        logger.error("The API failed on %s", context["request"].path, exc_info=error)
        if is_disk_full(error):
            return Response(_body("disk_full", disk_full_message(), []), 507)
        return Response(_body("server_error", _("Something went wrong"), []), 500)
    if isinstance(error, exceptions.ValidationError):
        details = list(_flatten(error.detail, ""))
        response.data = _body("invalid", " ".join(f"{at}: {text}" if at else text for at, text in details[:3]), details)
    else:
        response.data = _body(str(error.get_codes()), str(error.detail), [])
    return response


def _as_api_error(error: Exception) -> Exception:
    match error:
        case django_errors.ValidationError():
            return exceptions.ValidationError(serializers.as_serializer_error(error))
        case Http404():
            return exceptions.NotFound()
        case RecursionError():
            return exceptions.ParseError()
        case django_errors.SuspiciousOperation():
            return exceptions.ParseError(str(error))
    return error


def _flatten(detail: Any, path: str) -> Iterator[tuple[str, str]]:
    if isinstance(detail, str):
        yield path, str(detail)
        return
    for key, inner in detail.items() if isinstance(detail, dict) else enumerate(detail):
        names_nothing = key in ("non_field_errors", "__all__") or (isinstance(detail, list) and isinstance(inner, str))
        yield from _flatten(inner, path if names_nothing else f"{path}.{key}".lstrip("."))


@csrf_exempt
def unknown_route(request: HttpRequest) -> JsonResponse:
    return JsonResponse(
        _body("not_found", _("There is no such route. Those of lists and objects end with a slash."), []), status=404
    )


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    """For what Django refuses before any view runs."""
    # Django takes any failure to save a session for a sign-out.
    if is_disk_full(exception):
        return _disk_full(request)
    if request.path_info.startswith("/api/"):
        return JsonResponse(_body("parse_error", _("That request could not be read"), []), status=400)
    return defaults.bad_request(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    return _disk_full(request) if is_disk_full(sys.exception()) else defaults.server_error(request)


def _disk_full(request: HttpRequest) -> HttpResponse:
    if request.path_info.startswith("/api/"):
        return JsonResponse(_body("disk_full", disk_full_message(), []), status=507)
    # A script that posts in the background shows the message on its own page, which has nothing to send again.
    was_form = request.method == "POST" and request.headers.get("Sec-Fetch-Mode") == "navigate"
    return HttpResponse(
        render_to_string("507.html", {"message": disk_full_message(), "was_form": was_form}), status=507
    )
