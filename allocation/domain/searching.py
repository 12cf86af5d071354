"""Finding rows by their text or their keys, alike in both databases."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from django.db import connection
from django.db.models import QuerySet
from django.db.models.expressions import RawSQL


def any_of(keys: Iterable[int]) -> RawSQL:
    """For an `__in` lookup. The keys go as one parameter, since a query may have only so many."""
    if connection.vendor == "sqlite":
        return RawSQL("SELECT value FROM json_each(%s)", [json.dumps(list(keys))])
    return RawSQL("SELECT unnest(%s::bigint[])", [list(keys)])


def with_text(rows: QuerySet[Any], fields: Sequence[str], test: Callable[[str], bool]) -> QuerySet[Any]:
    """Rows whose fields, a line each, pass the test. Not in SQL, where SQLite knows neither accents nor their case."""
    texts: dict[int, str] = defaultdict(str)
    for field in fields:
        for key, text in rows.values_list("pk", field):
            texts[key] += f"\n{text or ''}"
    return rows.filter(pk__in=any_of(key for key, text in texts.items() if test(text)))
