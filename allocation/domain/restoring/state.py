"""A term's rows, read out and put back under the same keys.

Keys are what published calendars, jobs, `Change.steps` and the imports' memory know rows by, so none is ever changed.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db import connection
from django.db.models import BinaryField, CharField, FloatField, IntegerField, TextField

from allocation.domain.plain_sql import VALUES_PER_QUERY, insert_rows, places
from allocation.domain.restoring.tables import kept_fields, kept_tables, rows_of
from allocation.models import Term

Row = tuple[Any, ...]
State = dict[Any, list[Row]]
"""For each kept model, its rows in the order of their keys. A row holds the values of `kept_fields`."""


def read_state(term: Term) -> State:
    """The caller holds the term's lock."""
    state = {}
    for model in kept_tables():
        fields = kept_fields(model)
        rows = list(rows_of(model, term).order_by("pk").values_list(*(field.attname for field in fields)))
        if any(isinstance(field, BinaryField) for field in fields):
            rows = [tuple(bytes(value) if isinstance(value, memoryview) else value for value in row) for row in rows]
        state[model] = rows
    return state


def is_plain(field: Any) -> bool:
    """Whether its values are the same in Python, in JSON and in a query."""
    return field.is_relation or isinstance(field, IntegerField | FloatField | CharField | TextField)


def without_lost_links(state: State) -> State:
    """A row forgets whatever it pointed to outside the state, such as its author, if that has since been removed."""
    state = dict(state)
    for model in kept_tables():
        for at, field in enumerate(kept_fields(model)):
            if not field.is_relation or field.related_model in kept_tables():
                continue
            wanted = {row[at] for row in state[model]}
            found = set(field.related_model._base_manager.filter(pk__in=wanted).values_list("pk", flat=True))
            state[model] = [row if row[at] in found else (*row[:at], None, *row[at + 1 :]) for row in state[model]]
    return state


def write_state(term: Term, now: State, wanted: State) -> None:
    """Only rows that differ are written.

    Such a row is deleted and inserted again, which lets two rows swap names. That is done in plain SQL, which neither
    cascades nor stamps dates, and in any order, as foreign keys are checked when the transaction ends.
    """
    for model in kept_tables():
        if model is Term:
            settings = zip(kept_fields(Term)[1:], wanted[Term][0][1:], strict=True)
            Term.objects.filter(pk=term.pk).update(**{field.attname: value for field, value in settings})
        elif now[model] != wanted[model]:
            old, new = ({row[0]: row for row in state[model]} for state in (now, wanted))
            _delete(model, [key for key, row in old.items() if new.get(key) != row])
            _insert(model, [row for key, row in new.items() if old.get(key) != row])


def _batches(items: Sequence[Any], size: int) -> Iterator[Sequence[Any]]:
    return (items[start : start + size] for start in range(0, len(items), size))


def _delete(model: Any, keys: Sequence[int]) -> None:
    table, column = map(connection.ops.quote_name, (model._meta.db_table, model._meta.pk.column))
    with connection.cursor() as cursor:
        for batch in _batches(keys, VALUES_PER_QUERY):
            cursor.execute(f"DELETE FROM {table} WHERE {column} IN {places(len(batch))}", batch)


def _insert(model: Any, rows: Sequence[Row]) -> None:
    fields = kept_fields(model)
    plain = [is_plain(field) for field in fields]
    prepared = (
        [
            value if as_it_is else field.get_db_prep_save(value, connection)
            for field, as_it_is, value in zip(fields, plain, row, strict=True)
        ]
        for row in rows
    )
    insert_rows(model, [field.name for field in fields], prepared)
