"""The same roles as the pages."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar, cast

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework import exceptions, permissions, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.domain import access
from allocation.domain.locking import locked
from allocation.models import Role, Term


class IsSiteAdministrator(permissions.BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        return isinstance(request.user, User) and request.user.is_superuser


class Views(viewsets.GenericViewSet):
    lookup_value_converter = "int"
    http_method_names = ["get", "head", "post", "put", "patch", "delete"]
    repeatable: tuple[str, ...] = ()

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if request.method not in self.allowed_methods:
            raise exceptions.MethodNotAllowed(request.method or "")
        # DRF would take the last of several values and ignore an empty one, and so answer another question.
        for name, values in request.query_params.lists():
            if (len(values) > 1 and name not in self.repeatable) or ("" in values and name != "search"):
                raise exceptions.ValidationError({name: _("Give this parameter one value.")})
            if name in ("page", "page_size") and not re.fullmatch("[1-9][0-9]{0,8}", values[0]):
                raise exceptions.ValidationError({name: _("Give a whole number, from 1.")})

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def given(self, serializer: Any, data: Any = None) -> dict[str, Any]:
        """The request's body, or `data`, checked."""
        checked = serializer(data=self.request.data if data is None else data, context=self.get_serializer_context())
        checked.is_valid(raise_exception=True)
        return checked.validated_data

    def page_of(self, rows: Any, serializer: Any) -> Response:
        return self.get_paginated_response(serializer(self.paginate_queryset(rows), many=True).data)


class TermViews(Views):
    """Under /terms/{term_id}/. Reading takes a viewer and anything else a scheduler, unless `roles` says otherwise."""

    term: Term
    role: Role
    term_argument = "term_id"
    roles: ClassVar[dict[str, Role]] = {}

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if self.term_argument not in kwargs:
            return
        self.term = get_object_or_404(access.visible_terms(self.user, Role.REQUESTER), pk=kwargs[self.term_argument])
        usual = Role.VIEWER if request.method in permissions.SAFE_METHODS else Role.SCHEDULER
        needed = self.roles.get(self.action, usual)
        self.role = access.role_in(self.term, self.user) or Role.REQUESTER
        if self.role < needed:
            raise exceptions.PermissionDenied(
                _("This needs the role “%(role)s” in this term.") % {"role": needed.label}
            )

    def get_queryset(self) -> QuerySet[Any]:
        rows = super().get_queryset()
        # There is no term while the schema is being made.
        return rows.filter(term=self.term) if hasattr(self, "term") else rows.none()

    def get_serializer_context(self) -> dict[str, Any]:
        return {**super().get_serializer_context(), "term": getattr(self, "term", None)}

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Checks and writes under one lock, so that nothing which was checked can vanish in between."""
        self.request.data  # noqa: B018  (a slow client must not hold the lock)
        with locked(self.term):
            yield
