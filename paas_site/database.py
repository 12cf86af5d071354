"""Bringing the database up to date at start-up."""

import fcntl
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.commands import migrate
from django.db import DatabaseError, connection, transaction
from django.db.migrations.executor import MigrationExecutor

from paas_site import side_database
from paas_site.tables import create_tables

# Not the key of release 0.1.0, whose lock a pooler may still be holding.
_MIGRATION_LOCK = 0x5041415332
_PATIENCE = 20


class DatabaseUnusable(Exception):
    pass


def upgrade(say: Callable[[str], None]) -> None:
    """Migrate, after a safety copy of a SQLite database. Processes that start together take turns."""
    _connect(say)
    with _alone(say):
        side_database.prepare()
        executor = MigrationExecutor(connection)
        loader = executor.loader
        if any(app == "allocation" for app, _ in loader.applied_migrations.keys() - loader.disk_migrations.keys()):
            raise DatabaseUnusable("This database comes from a newer release of PAAS. Upgrade PAAS to open it.")
        if not executor.migration_plan(loader.graph.leaf_nodes()):
            return
        if not loader.applied_migrations:
            create_tables(executor, loader.graph.leaf_nodes())
        elif connection.vendor == "sqlite":
            say(f"Upgrading the database. A copy of the old one is at {safety_copy('upgrade')}")
        call_command(_Migrate(), interactive=False, verbosity=0)


class _Migrate(migrate.Command):
    def migration_progress_callback(self, action: str, migration: Any = None, fake: bool = False) -> None:
        """PostgreSQL alters no table that has checks waiting, and here no commit comes between two migrations."""
        if action == "apply_success" and connection.vendor == "postgresql":
            connection.check_constraints()


def safety_copy(reason: str) -> Path:
    source = Path(connection.settings_dict["NAME"])
    target = source.with_name(f"{source.stem}-before-{reason}-{datetime.now(UTC):%Y%m%d-%H%M%S-%f}{source.suffix}")
    # SQLite's own backup, since a plain copy would miss what is still in the write-ahead log.
    try:
        with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as copy:
            old.backup(copy)
    except sqlite3.Error:
        target.unlink(missing_ok=True)  # Half a copy would pass for a whole one.
        raise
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
def _alone(say: Callable[[str], None]) -> Iterator[None]:
    if connection.vendor == "sqlite":
        with Path(f"{connection.settings_dict['NAME']}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield
        return
    # The lock is the transaction's own: behind a pooler, nothing longer is sure to stay on one connection.
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_xact_lock(%s)", [_MIGRATION_LOCK])
        if not cursor.fetchone()[0]:
            say("Waiting for another PAAS process, which is checking or upgrading the database…")
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_MIGRATION_LOCK])
        yield
