"""What a database is made of, as plain values that another process can print."""

from django.db import connection


def describe():
    """By table: its columns, its constraints and indexes, and how many rows it has."""
    looking, tables = connection.introspection, {}
    with connection.cursor() as cursor:
        for table in looking.table_names(cursor, include_views=True):
            columns = sorted(map(repr, looking.get_table_description(cursor, table)))
            constraints = sorted(map(repr, looking.get_constraints(cursor, table).values()))
            cursor.execute(f"SELECT count(*) FROM {connection.ops.quote_name(table)}")
            tables[table] = [columns, constraints, cursor.fetchone()[0]]
    return tables
