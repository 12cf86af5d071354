"""Searching, sorting and paging, with the state in the address."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest

PAGE_SIZE = 100
_MOST_WORDS = 8


def searched(request: HttpRequest, rows: QuerySet[Any], fields: Sequence[str]) -> QuerySet[Any]:
    """Rows in which every word typed is found in some field."""
    for word in request.GET.get("q", "")[:200].split()[:_MOST_WORDS]:
        anywhere = Q(*((f"{field}__icontains", word) for field in fields), _connector=Q.OR)
        rows = rows.filter(pk__in=rows.model._default_manager.filter(anywhere).values("pk"))
    return rows


def sort_asked(request: HttpRequest, columns: Iterable[str]) -> tuple[str, bool]:
    """The column, by default the first, and whether it runs downwards."""
    asked, known = request.GET.get("sort", ""), list(columns)
    return (asked.removeprefix("-"), asked.startswith("-")) if asked.removeprefix("-") in known else (known[0], False)


def page_of(request: HttpRequest, rows: Any, size: int = PAGE_SIZE) -> Page[Any]:
    return Paginator(rows, size).get_page(request.GET.get("page"))
