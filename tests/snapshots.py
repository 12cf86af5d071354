"""Spares reading a term again when no table that the reading used has been written to.

PAAS remembers no snapshot inside a transaction, and a test with `db` is one long transaction. Reading the same term
for every request took nearly half of such tests' time.
"""

import re

import pytest
from django.db import connection

from allocation.domain.data import extraction

_TABLE = re.compile(r'"(allocation_\w+)"')
_WRITE = re.compile(r'(?:INSERT (?:OR IGNORE )?INTO|UPDATE|DELETE FROM) "(\w+)"')
ANY_TABLE = "*"


class Journal:
    """Follows a connection's statements. `writes` holds those that stand, each with its table and a mark of its own."""

    def __init__(self):
        self.writes, self.tables_read, self._savepoints = [], None, {}

    def __call__(self, execute, sql, *arguments):
        if sql.startswith("SELECT"):
            if self.tables_read is not None:
                self.tables_read.update(_TABLE.findall(sql))
        elif sql.startswith("SAVEPOINT"):
            self._savepoints[sql.split()[-1]] = len(self.writes)
        elif sql.startswith("ROLLBACK TO"):
            del self.writes[self._savepoints[sql.split()[-1]] :]
        elif not sql.startswith("RELEASE"):
            write = _WRITE.match(sql)
            self.writes.append((write[1] if write else ANY_TABLE, object()))
        return execute(sql, *arguments)

    def writes_to(self, tables):
        return [mark for table, mark in self.writes if table in tables]


@pytest.fixture
def terms_read_once(db, monkeypatch):
    """For tests that make many requests or moves. Not for those with `transaction=True`."""
    read, journal, known = extraction._read, Journal(), {}

    def read_unless_known(term):
        snapshot, tables, writes = known.get(term.pk, (None, (), None))
        if journal.writes_to(tables) != writes:
            tables = journal.tables_read = {ANY_TABLE, term._meta.db_table}
            snapshot, journal.tables_read = read(term), None
            known[term.pk] = snapshot, tables, journal.writes_to(tables)
        return snapshot

    monkeypatch.setattr(extraction, "_read", read_unless_known)
    with connection.execute_wrapper(journal):
        yield
