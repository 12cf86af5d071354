"""Not waiting long for another writer. On SQLite a large import holds the whole database for many seconds."""

import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from typing import Any

from django.db import DEFAULT_DB_ALIAS, OperationalError, connection, connections
from django.utils.translation import gettext as _

_BEGIN = "BEGIN IMMEDIATE"
_WRITES = ("INSERT", "UPDATE", "DELETE", _BEGIN)
_ROW_LOCKS = (" FOR UPDATE", " FOR NO KEY UPDATE")
_LOCK_NOT_AVAILABLE = "55P03"


class Busy(Exception):
    """Another writer has the turn. Nothing has been written, so it is safe to try the same again."""


def is_busy(error: BaseException) -> bool:
    """Also for a write that gave up after the usual wait."""
    cause: Any = error.__cause__
    return (
        isinstance(error, Busy)
        or getattr(cause, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY
        or getattr(cause, "sqlstate", "") == _LOCK_NOT_AVAILABLE
    )


def busy_message() -> str:
    return _("PAAS is saving a large change, such as an import, so yours could not be saved. Try again in a moment.")


@contextmanager
def waiting_at_most(seconds: float) -> Iterator[None]:
    """Raises `Busy` if the first write does not get its turn in time. Later ones wait as usual, to finish the work."""
    has_written = False

    def watch(execute: Callable[..., Any], sql: str, *others: Any) -> Any:
        nonlocal has_written
        if has_written or not (sql.startswith(_WRITES) or _locks_rows(sql)):
            return execute(sql, *others)
        try:
            with _lock_timeout(round(1000 * seconds)):
                result = execute(sql, *others)
        except OperationalError as error:
            if is_busy(error):
                raise Busy from error
            raise
        has_written = True
        return result

    with connection.execute_wrapper(watch):
        yield


@contextmanager
def waiting_up_to(seconds: float, meanwhile: Callable[[], AbstractContextManager[None]]) -> Iterator[None]:
    """For work in the background, which can outwait a request. Each wait for a turn is inside `meanwhile`."""

    def watch(execute: Callable[..., Any], sql: str, *others: Any) -> Any:
        if sql != _BEGIN and not _locks_rows(sql):
            return execute(sql, *others)
        with meanwhile(), _lock_timeout(round(1000 * seconds)):
            return execute(sql, *others)

    with connection.execute_wrapper(watch):
        yield


@contextmanager
def unless_busy() -> Iterator[None]:
    """For housekeeping during a read, which can be left to another time."""
    with suppress(Busy), waiting_at_most(0.02):
        yield


def write_when_free(write: Callable[[], object]) -> None:
    """At once, or else from a thread that does the waiting. For a note that can be lost if the process ends."""

    def patiently() -> None:
        with closing(connections[DEFAULT_DB_ALIAS]), suppress(OperationalError):
            write()

    with unless_busy():
        write()
        return
    threading.Thread(target=patiently, daemon=True).start()


def _locks_rows(sql: str) -> bool:
    return any(lock in sql for lock in _ROW_LOCKS)


@contextmanager
def _lock_timeout(milliseconds: int) -> Iterator[None]:
    driver = connection.connection
    if connection.vendor == "sqlite":
        [usual] = driver.execute("PRAGMA busy_timeout").fetchone()
        driver.execute(f"PRAGMA busy_timeout = {milliseconds}")
        try:
            yield
        finally:
            driver.execute(f"PRAGMA busy_timeout = {usual}")
    elif connection.in_atomic_block:
        # Local to the transaction, or behind a pooler it would pass to another client.
        driver.execute(f"SET LOCAL lock_timeout = {milliseconds}")
        yield
        driver.execute("SET LOCAL lock_timeout = DEFAULT")
    else:
        yield
