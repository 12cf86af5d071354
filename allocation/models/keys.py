"""A key that a restore point holds is never given to another row, so a restore can put each row back under its own.

Databases do not reuse keys, but they forget the last ones given when a backup is loaded, and SQLite also when a
migration rebuilds a table. Each point notes them, and `reserve_keys` runs after both.
"""

from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections

from allocation.models.restore_points import RestorePoint

_SEQUENCES = {
    "sqlite": "SELECT name, seq FROM sqlite_sequence",
    "postgresql": """
        SELECT owner.relname, coalesce(pg_sequence_last_value(counter.oid), 0)
        FROM pg_class counter
        JOIN pg_depend ON pg_depend.objid = counter.oid AND pg_depend.classid = 'pg_class'::regclass
        JOIN pg_class owner ON owner.oid = pg_depend.refobjid AND pg_depend.deptype IN ('a', 'i')
        WHERE counter.relkind = 'S' AND pg_table_is_visible(owner.oid) AND owner.relname ~ '^(allocation|auth)_'
    """,
}


def last_keys(database: str = DEFAULT_DB_ALIAS) -> dict[str, int]:
    """By the name of the table."""
    connection = connections[database]
    with connection.cursor() as cursor:
        cursor.execute(_SEQUENCES[connection.vendor])
        return {table: key for table, key in cursor.fetchall() if table.startswith(("allocation_", "auth_user"))}


def reserve_keys(using: str = DEFAULT_DB_ALIAS, **_signal: Any) -> None:
    connection = connections[using]
    tables = connection.introspection.table_names()
    if RestorePoint._meta.db_table not in tables:
        return
    now, behind = last_keys(using), dict[str, int]()
    for noted in RestorePoint.objects.using(using).values_list("last_keys", flat=True):
        for table, key in noted.items():
            if table in tables and key > behind.get(table, now.get(table, 0)):
                behind[table] = key
    with connection.cursor() as cursor:
        for table, key in behind.items():
            if connection.vendor == "sqlite":
                cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
                cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, key])
            else:
                cursor.execute("SELECT setval(pg_get_serial_sequence(%s, 'id'), %s)", [table, key])
