"""A limit on its pages makes SQLite fail exactly as it does on a full disk."""

import errno

import psycopg
import pytest
from django.db import connection

from allocation.domain.disk import is_disk_full
from allocation.models import ApiToken
from tests.web.pages import hidden_fields, text, url


@pytest.fixture
def full_disk(transactional_db, user, signed_in):
    if connection.vendor != "sqlite":
        pytest.skip("only SQLite can be given such a limit")
    with connection.cursor() as cursor:
        # Space that is free inside the file would take a small row, so every new row asks for a great deal.
        cursor.execute("CREATE TABLE ballast (bytes)")
        for table in ("allocation_apitoken", "django_session"):
            for event in ("INSERT", "UPDATE"):
                fill = "INSERT INTO ballast VALUES (zeroblob(500000000))"
                cursor.execute(f"CREATE TEMP TRIGGER {table}_{event} AFTER {event} ON {table} BEGIN {fill}; END")
        cursor.execute("PRAGMA max_page_count = 1")
    signed_in.raise_request_exception = False
    yield signed_in
    connection.close()
    connection.cursor().execute("DROP TABLE ballast")


def test_pages_and_the_api_say_that_the_disk_is_full(full_disk):
    page = full_disk.post(url("account"), {"name": "nightly"}, headers={"Sec-Fetch-Mode": "navigate"})
    assert (page.status_code, "disk is full" in text(page), "sends what you typed" in text(page)) == (507, True, True)
    answer = full_disk.post("/api/v1/tokens/", {"name": "nightly"}, "application/json")
    assert (answer.status_code, answer.json()["code"]) == (507, "disk_full")
    assert (full_disk.get(url("account")).status_code, ApiToken.objects.count()) == (200, 0)


def test_a_session_that_cannot_be_saved_says_so_too(full_disk):
    typed = {**hidden_fields(full_disk.get(url("account"))), "name": "nightly"}
    # A form with an old token is kept in the session.
    full_disk.handler.enforce_csrf_checks = True
    del full_disk.cookies["paas_csrf"]
    assert "disk is full" in text(full_disk.post(url("account"), typed))


def test_other_faults_are_not_blamed_on_the_disk():
    errors = (
        psycopg.errors.DiskFull(),
        OSError(errno.ENOSPC, ""),
        OSError(errno.EACCES, ""),
        psycopg.OperationalError(),
    )
    assert [is_disk_full(error) for error in errors] == [True, True, False, False]
