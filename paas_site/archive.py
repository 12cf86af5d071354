"""The backup format, `paas-backup/1`: gzipped JSON lines that any supported database can load.

The first line names the format and the migrations that the data had. Each table follows as an object with its
name and columns, then one array per row. Rows are read and written through the models as those migrations define
them, which is what lets a later release open an earlier backup.
"""

import base64
import gzip
import json
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from itertools import islice
from pathlib import Path
from typing import IO, Any

from django.contrib.sessions.models import Session
from django.core.exceptions import FieldDoesNotExist, ValidationError
from django.core.management.color import no_style
from django.db import DEFAULT_DB_ALIAS, DatabaseError, connections, models, transaction
from django.db.migrations.executor import MigrationExecutor

from allocation.domain.locking import at_one_moment
from allocation.models import Errand
from allocation.models.keys import reserve_keys
from paas_site.tables import create_tables

FORMAT = "paas-backup/1"
_APPS = ("auth", "allocation")
# These describe running processes, not the users' work.
_LEFT_OUT = ("allocation.worker", "allocation.errand", "allocation.welcomelink")
_STAGING = "staging"
_BATCH = 500

Migrations = list[tuple[str, str]]


class BadBackup(Exception):
    pass


def write_backup(out: IO[bytes]) -> dict[str, int]:
    """All the data as it stood at one moment. Returns the number of rows in each table."""
    migrations, counts = _latest(), {}
    tables = _tables(migrations)
    with gzip.open(out, "wt", encoding="ascii", compresslevel=6) as text, at_one_moment():
        print(json.dumps({"format": FORMAT, "migrations": dict(migrations)}), file=text)
        for label, model in tables.items():
            print(json.dumps({"table": label, "columns": _columns(model)}), file=text)
            counts[label] = 0
            for row in _rows(model, DEFAULT_DB_ALIAS):
                print(json.dumps(row, default=_encode), file=text)
                counts[label] += 1
    return counts


def restore_backup(source: IO[bytes]) -> dict[str, int]:
    """Replace all the data. The backup is first loaded and migrated elsewhere, so a bad one changes nothing."""
    latest = _latest()
    with _staging_database():
        try:
            with gzip.open(source, "rt", encoding="ascii") as text:
                _stage(json.loads(line) for line in text)
        except (OSError, EOFError, zlib.error, ValueError, TypeError, LookupError, StopIteration) as error:
            raise BadBackup("It is not a PAAS backup, or it is damaged or cut short.") from error
        except (DatabaseError, FieldDoesNotExist, ValidationError) as error:
            raise BadBackup(f"Its data is inconsistent: {error}") from error
        MigrationExecutor(connections[_STAGING]).migrate(latest)
        return _replace_with_staged(_tables(latest))


def _latest() -> Migrations:
    graph = MigrationExecutor(connections[DEFAULT_DB_ALIAS]).loader.graph
    return [node for node in graph.leaf_nodes() if node[0] in _APPS]


def _tables(migrations: Migrations) -> dict[str, Any]:
    registry = MigrationExecutor(connections[DEFAULT_DB_ALIAS]).loader.project_state(migrations).apps
    found = [
        registry.get_model("auth", "User"),
        *registry.get_app_config("allocation").get_models(include_auto_created=True),
    ]
    for model in found:
        for field in model._meta.concrete_fields:
            # These models are private copies. Left on, this would stamp restored rows with today's date.
            if isinstance(field, models.DateField):
                field.auto_now = field.auto_now_add = False
    return {model._meta.label_lower: model for model in found if model._meta.label_lower not in _LEFT_OUT}


def _columns(model: Any) -> list[str]:
    return [field.attname for field in model._meta.concrete_fields]


def _rows(model: Any, database: str) -> Iterator[tuple[Any, ...]]:
    return model.objects.using(database).order_by("pk").values_list(*_columns(model)).iterator(_BATCH)


def _encode(value: object) -> str:
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return value.isoformat() if isinstance(value, date) else str(value)


@contextmanager
def _staging_database() -> Iterator[None]:
    with tempfile.TemporaryDirectory() as folder:
        database = {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": Path(folder, "staging.sqlite3"),
            "OPTIONS": {"init_command": "PRAGMA synchronous=OFF"},
        }
        connections.settings[_STAGING] = {**connections.settings[DEFAULT_DB_ALIAS], **database}
        try:
            yield
        finally:
            connections[_STAGING].close()
            del connections[_STAGING], connections.settings[_STAGING]


def _stage(lines: Iterator[Any]) -> None:
    header = next(lines)
    if not header["format"].startswith("paas-backup/"):
        raise ValueError(header["format"])
    executor, migrations = MigrationExecutor(connections[_STAGING]), [(app, header["migrations"][app]) for app in _APPS]
    if header["format"] != FORMAT or not all(node in executor.loader.graph.nodes for node in migrations):
        raise BadBackup("It comes from a newer release of PAAS. Upgrade PAAS to restore it.")
    create_tables(executor, migrations)
    tables, heading = _tables(migrations), next(lines)

    def rows_of_this_table(fields: list[Any]) -> Iterator[list[Any]]:
        nonlocal heading
        while isinstance(heading := next(lines, None), list):
            yield [field.to_python(value) for field, value in zip(fields, heading, strict=True)]

    with transaction.atomic(_STAGING):
        while heading is not None:
            model, columns = tables.pop(heading["table"]), heading["columns"]
            _insert(model, _STAGING, columns, rows_of_this_table([model._meta.get_field(name) for name in columns]))
    if tables:
        raise ValueError(f"missing tables: {list(tables)}")


def _insert(model: Any, database: str, columns: list[str], rows: Iterable[Iterable[Any]]) -> int:
    objects, count = (model(**dict(zip(columns, row, strict=True))) for row in rows), 0
    while batch := list(islice(objects, _BATCH)):
        count += len(model.objects.using(database).bulk_create(batch))
    return count


def _replace_with_staged(tables: dict[str, Any]) -> dict[str, int]:
    connection = connections[DEFAULT_DB_ALIAS]
    with transaction.atomic(), connection.cursor() as cursor:
        Session.objects.all().delete()
        Errand.objects.all().delete()
        for model in tables.values():
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")
        counts = {
            label: _insert(model, DEFAULT_DB_ALIAS, _columns(model), _rows(model, _STAGING))
            for label, model in tables.items()
        }
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)
        reserve_keys()
    return counts
