"""A throwaway site holding an allocated term, for the benchmarks of pages and load."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django
import psycopg

from allocation.formats.instance import read_instance
from allocation.formats.records import TermRecord
from benchmarks.arguments import existing_path
from paas_site import data_dir, database
from solvers.generator import generate
from solvers.interface import Options
from solvers.problem import Problem
from solvers.solve import solve

_SOLVE_SECONDS = 5


def add_instances(parser: argparse.ArgumentParser, count: str) -> None:
    parser.add_argument("instance", nargs=count, type=existing_path, help="default: a generated term of 1,000 classes")


def problem_from(path: Path | None) -> Problem:
    return read_instance(path.read_bytes(), path.name).problem if path else generate(75, 1000, 130, 4, 150, 1)


@contextmanager
def _throwaway_database(server: str) -> Iterator[str]:
    name = f"paas_benchmark_{uuid.uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            address = urlsplit(server)
            yield f"{address.scheme}://{address.netloc}/{name}?{address.query}"
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def throwaway_site(postgres: str | None = None) -> Iterator[None]:
    """On SQLite in a temporary folder, whatever the environment says, so that real data is never touched.

    With the URL of a `postgres` server, in a new database there.
    """
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        for name in ("DATABASE_URL", "REDIS_URL", "PAAS_MODE"):
            os.environ.pop(name, None)
        if postgres:
            os.environ["DATABASE_URL"] = stack.enter_context(_throwaway_database(postgres))
        os.environ.update(PAAS_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="paas_site.settings", ALLOWED_HOSTS="127.0.0.1")
        data_dir.prepare()
        django.setup()
        database.upgrade(print)
        import_module("paas_site.wsgi")  # The same start-up as a web process has.
        yield


def allocated_term(problem: Problem) -> tuple[Any, Any]:
    """The allocation, and the user who administers its term."""
    # These need Django to be set up.
    from django.contrib.auth.models import User

    from allocation.domain.data.saving import fill_term
    from allocation.domain.data.terms import create_term

    user = User.objects.get_or_create(username="benchmark")[0]
    term = create_term(problem.name or "Generated", by=user)
    fill_term(term, TermRecord(problem))
    return allocate(term, user), user


def allocate(term: Any, user: Any) -> Any:
    from allocation.domain.data.extraction import extract
    from allocation.domain.timetables.allocations import create_allocation
    from allocation.models import Allocation

    snapshot = extract(term)
    result = solve(snapshot.problem, options=Options(time_limit=_SOLVE_SECONDS))
    rooms = snapshot.by_key(result.assignment)
    return create_allocation(term, "Benchmark", rooms, by=user, origin=Allocation.Origin.SOLVED)


@contextmanager
def serving() -> Iterator[tuple[int, int]]:
    """`paas serve` for the throwaway site: its port and its process id."""
    command = [sys.executable, "-m", "paas_site", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            addresses = (re.search(r"127.0.0.1:(\d+)", line) for line in server.stdout or ())
            yield int(next(filter(None, addresses))[1]), server.pid
        finally:
            server.terminate()


def percentile(values: list[float], share: float) -> float:
    return sorted(values)[min(int(share * len(values)), len(values) - 1)]
