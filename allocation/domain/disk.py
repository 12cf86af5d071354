"""Knowing a full disk by the errors that it causes."""

import errno
import shutil
import sqlite3
from pathlib import Path

from django.db import connection
from django.utils.translation import gettext as _

_POSTGRESQL_DISK_FULL = "53100"
_NEXT_TO_NOTHING = 2**20


def is_disk_full(error: BaseException | None) -> bool:
    """Its causes count too: Django wraps a database's errors, and a failed rollback hides the first."""
    while error is not None:
        if _says_so(error):
            return True
        error = error.__cause__ or error.__context__
    return False


def _says_so(error: BaseException) -> bool:
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EDQUOT)
    if isinstance(error, sqlite3.Error):
        kind = getattr(error, "sqlite_errorname", "")
        # When it cannot make its log or that log's index, SQLite names no cause.
        return kind == "SQLITE_FULL" or (kind.startswith(("SQLITE_IOERR", "SQLITE_CANTOPEN")) and _has_no_space())
    return getattr(error, "sqlstate", None) == _POSTGRESQL_DISK_FULL


def _has_no_space() -> bool:
    folder = Path(connection.settings_dict["NAME"]).parent
    return folder.is_dir() and shutil.disk_usage(folder).free < _NEXT_TO_NOTHING


def disk_full_message() -> str:
    return _(
        "The server's disk is full, so this could not be done. What you had saved is safe. "
        "Ask whoever looks after PAAS to free some space, then try again."
    )
