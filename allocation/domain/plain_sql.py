"""Many rows at once, several times faster than `bulk_create` since no model objects are made."""

from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import Any

from django.db import connection

VALUES_PER_QUERY = 900


def places(count: int) -> str:
    return f"({', '.join(['%s'] * count)})"


def insert_rows(model: Any, fields: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """The values go to the database as they are: numbers, texts and keys. No field takes its default."""
    quoted, remaining = connection.ops.quote_name, iter(rows)
    columns = ", ".join(quoted(model._meta.get_field(name).column) for name in fields)
    statement = f"INSERT INTO {quoted(model._meta.db_table)} ({columns}) VALUES "
    with connection.cursor() as cursor:
        while batch := list(islice(remaining, VALUES_PER_QUERY // len(fields))):
            cursor.execute(statement + ", ".join([places(len(fields))] * len(batch)), list(chain.from_iterable(batch)))
