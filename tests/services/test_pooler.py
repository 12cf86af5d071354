"""PostgreSQL behind pgbouncer in transaction mode, where nothing may outlast a transaction."""

import psycopg
import pytest

from tests.services.servers import Pooler

LOCKS = """
SELECT count(*) FROM pg_locks JOIN pg_database ON database = oid
WHERE locktype = 'advisory' AND datname = current_database()
"""


@pytest.fixture
def pooler(postgres):
    server = Pooler(postgres)
    yield server
    server.kill()


def test_processes_that_start_together_leave_no_lock_and_read_in_chunks(postgres, pooler, new_site):
    site = new_site(DATABASE_URL=pooler.url)
    checks = [site.start("worker", "--check") for _ in range(2)]
    assert [check.wait(180) for check in checks] == [1, 1]
    assert "Traceback" not in site.log
    assert "paas:" not in site.log
    with psycopg.connect(postgres.url) as direct:
        assert direct.execute(LOCKS).fetchone() == (0,)
    # As the choices of a form are read.
    rows = "from django.contrib.auth.models import Permission; rows = Permission.objects\n"
    assert site.python(f"{rows}print(len(list(rows.iterator(5))) == rows.count() > 5)") == "True"
