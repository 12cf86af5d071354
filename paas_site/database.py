"""Bringing the database up to date at start-up."""

import fcntl
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path

from django.core.management import call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

_MIGRATION_LOCK = 0x50414153
_PATIENCE = 20


class DatabaseUnusable(Exception):
    pass


def upgrade(say: Callable[[str], None]) -> None:
    """Migrate, after a safety copy of a SQLite database. Processes that start together take turns."""
    _connect(say)
    with _alone():
        executor = MigrationExecutor(connection)
        loader = executor.loader
        if any(app == "allocation" for app, _ in loader.applied_migrations.keys() - loader.disk_migrations.keys()):
            raise DatabaseUnusable("This database comes from a newer release of PAAS. Upgrade PAAS to open it.")
        if not executor.migration_plan(loader.graph.leaf_nodes()):
            return
        if loader.applied_migrations and connection.vendor == "sqlite":
            say(f"Upgrading the database. A copy of the old one is at {safety_copy('upgrade')}")
        call_command("migrate", interactive=False, verbosity=0)


def safety_copy(reason: str) -> Path:
    source = Path(connection.settings_dict["NAME"])
    target = source.with_name(f"{source.stem}-before-{reason}-{datetime.now(UTC):%Y%m%d-%H%M%S-%f}{source.suffix}")
    # SQLite's own backup, since a plain copy would miss what is still in the write-ahead log.
    with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as copy:
        old.backup(copy)
    return target


def _connect(say: Callable[[str], None]) -> None:
    give_up_at = time.monotonic() + (0 if connection.vendor == "sqlite" else _PATIENCE)
    warned = False
    while True:
        try:
            connection.ensure_connection()
        except DatabaseError as error:
            if time.monotonic() >= give_up_at:
                raise DatabaseUnusable(
                    f"Cannot open the database {connection.settings_dict['NAME']}: {error}"
                ) from error
            if not warned:
                say("Waiting for the database…")
                warned = True
            time.sleep(1)
        else:
            return


@contextmanager
def _alone() -> Iterator[None]:
    if connection.vendor == "sqlite":
        with Path(f"{connection.settings_dict['NAME']}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
