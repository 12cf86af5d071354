"""A PostgreSQL database, a pooler and a Redis server that belong to one test."""

import os
import shutil
import subprocess
import tempfile
import uuid
from urllib.parse import urlsplit

import psycopg
import redis

from tests.needs import missing
from tests.site import free_port, wait_for

POSTGRES = os.environ.get("TEST_POSTGRES_URL", "postgres:///postgres")


class Database:
    def __init__(self, copy_of=None):
        self.name = f"paas_test_{uuid.uuid4().hex}"
        server = urlsplit(POSTGRES)
        self.url = f"postgres://{server.netloc}/{self.name}"
        try:
            self._execute(f"CREATE DATABASE {self.name}" + (f" TEMPLATE {copy_of.name}" if copy_of else ""))
        except psycopg.Error as error:
            missing(f"PostgreSQL is not usable at TEST_POSTGRES_URL ({POSTGRES}): {error}")

    def _execute(self, statement):
        with psycopg.connect(POSTGRES, autocommit=True, connect_timeout=5) as connection:
            connection.execute(statement)

    def cut_off(self):
        self._execute(f"ALTER DATABASE {self.name} ALLOW_CONNECTIONS false")
        self._execute(f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{self.name}'")

    def let_in(self):
        self._execute(f"ALTER DATABASE {self.name} ALLOW_CONNECTIONS true")

    def drop(self):
        self._execute(f"DROP DATABASE {self.name} WITH (FORCE)")


class Pooler:
    """pgbouncer in transaction mode. Each transaction gets the next of its connections, as on a busy site."""

    def __init__(self, database):
        if not (program := shutil.which("pgbouncer", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")):
            missing("pgbouncer is not on PATH")
        with psycopg.connect(database.url) as direct:
            server = f"host={direct.info.host} port={direct.info.port} user={direct.info.user}"
            server += f" password='{direct.info.password}'" if direct.info.password else ""
        port, self._settings = free_port(), tempfile.NamedTemporaryFile("w", suffix=".ini")  # noqa: SIM115
        self._settings.write(
            f"[databases]\n{database.name} = {server}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            "auth_type = any\npool_mode = transaction\nserver_round_robin = 1\n"
        )
        self._settings.flush()
        self.url = f"postgres://paas@127.0.0.1:{port}/{database.name}"
        user = "nobody" if os.getuid() == 0 else None  # It refuses to run as root.
        if user:
            shutil.chown(self._settings.name, user)
        self._process = subprocess.Popen([program, "--quiet", self._settings.name], user=user)
        wait_for(self._opens_two_connections, "pgbouncer")

    def _opens_two_connections(self):
        try:
            with psycopg.connect(self.url) as one, psycopg.connect(self.url) as other:
                return one.execute("SELECT 1") and other.execute("SELECT 1")
        except psycopg.OperationalError:
            return False

    def kill(self):
        self._process.kill()
        self._process.wait()
        self._settings.close()


class Redis:
    def __init__(self, folder):
        if not shutil.which("redis-server"):
            missing("redis-server is not on PATH")
        self.folder, self.port, self._process = folder, free_port(), None
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self, command=None):
        command = command or ["redis-server", "--port", str(self.port), "--save", ""]
        self._process = subprocess.Popen([*command, "--bind", "127.0.0.1"], cwd=self.folder, stdout=subprocess.DEVNULL)
        wait_for(self._answers, "Redis")

    def _answers(self):
        try:
            return redis.from_url(self.url).ping()
        except redis.ConnectionError:
            return False

    def empty(self):
        redis.from_url(self.url).flushall()

    def kill(self):
        if self._process:
            self._process.kill()
            self._process.wait()
