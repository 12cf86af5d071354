"""Searching, sorting and paging, with the state in the address."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest

from allocation.domain.names import finder, natural
from allocation.domain.searching import with_text

PAGE_SIZE = 100


def searched(request: HttpRequest, rows: QuerySet[Any], fields: Sequence[str]) -> QuerySet[Any]:
    """Rows whose fields hold every word typed."""
    query = request.GET.get("q", "")[:200].strip()
    return with_text(rows, fields, finder(query)) if query else rows


def sorted_page(request: HttpRequest, rows: QuerySet[Any], field: str, downwards: bool) -> Page[Any]:
    """Names are in natural order, which neither database offers."""
    pairs = [
        (natural(value or "") if isinstance(value, str | None) else value, key)
        for value, key in rows.values_list(field, "pk")
    ]
    page = page_of(request, [key for _value, key in sorted(pairs, reverse=downwards)])
    found = rows.in_bulk(page.object_list)
    page.object_list = [found[key] for key in page.object_list if key in found]
    return page


def sort_asked(request: HttpRequest, columns: Iterable[str]) -> tuple[str, bool]:
    """The column, by default the first, and whether it runs downwards."""
    asked, known = request.GET.get("sort", ""), list(columns)
    return (asked.removeprefix("-"), asked.startswith("-")) if asked.removeprefix("-") in known else (known[0], False)


def page_of(request: HttpRequest, rows: Any, size: int = PAGE_SIZE) -> Page[Any]:
    return Paginator(rows, size).get_page(request.GET.get("page"))
