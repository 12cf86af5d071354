"""SQLite has one writer at a time, so what must not wait for a long import is kept in a second file.

It holds sign-ins, failed attempts, and the imports and exports under way. None of that is the users' work: the file
is in no backup, and a table whose columns have changed is made anew. Until `prepare` has made the file, and always on
PostgreSQL, those tables are in the main database.
"""

from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, connection, connections

SIDE = "side"
_APPS = ("sessions", "axes")
_MODELS = ("allocation.errand",)


def beside(database: dict[str, Any]) -> dict[str, Any]:
    """The settings for it, from those of the main database."""
    main = Path(database["NAME"])
    return database | {"NAME": main.with_name(f"{main.stem}-side{main.suffix}")}


def _belongs(model: Any) -> bool:
    return model._meta.app_label in _APPS or model._meta.label_lower in _MODELS


class Router:
    def db_for_read(self, model: Any, **_hints: Any) -> str | None:
        return SIDE if _belongs(model) and settings.DATABASES[SIDE]["NAME"].exists() else None

    db_for_write = db_for_read

    def allow_migrate(self, database: str, _app: str, **_hints: Any) -> bool | None:
        return False if database == SIDE else None


def prepare() -> None:
    """For one process at a time."""
    if SIDE not in settings.DATABASES:
        return
    side = connections[SIDE]
    for model in filter(_belongs, apps.get_models()):
        with side.cursor() as cursor:
            cursor.execute("SELECT name FROM pragma_table_info(%s)", [model._meta.db_table])
            columns = {name for (name,) in cursor.fetchall()}
        if columns != {field.column for field in model._meta.concrete_fields}:
            with side.schema_editor() as editor:
                if columns:
                    editor.delete_model(model)
                editor.create_model(model)
    # Whoever was signed in stays so. Left behind, their sessions would come back if this file were lost.
    sessions = apps.get_model("sessions.Session").objects
    is_new = sessions.model._meta.db_table not in connection.introspection.table_names()
    if not is_new and (earlier := list(sessions.using(DEFAULT_DB_ALIAS))):
        sessions.using(SIDE).bulk_create(earlier, ignore_conflicts=True)
        sessions.using(DEFAULT_DB_ALIAS).delete()
