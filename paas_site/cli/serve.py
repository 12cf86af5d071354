"""`paas serve`: the web server in this process, and a Celery worker beside it."""

import argparse
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from ipaddress import ip_address
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from waitress.server import create_server

from paas_site.cli import site
from paas_site.request_queues import RequestQueues

_LARGEST_REQUEST = 256 * 2**20
_WORKER_GRACE = 10


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--demo", action="store_true", help="load the demo term if the database is new")
    parser.add_argument("--port", type=int, default=8000, metavar="N", help="default: 8000; 0 takes any free port")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: this machine only)")
    parser.add_argument("--no-worker", action="store_true", help="leave jobs to `paas worker` processes")
    site.add_data_dir(parser)


def run(arguments: argparse.Namespace) -> int:
    listener = _bind(arguments.host, arguments.port)
    site.set_up(arguments)
    # These need Django to be set up.
    from allocation.demo import load_demo
    from allocation.domain.accounts import welcome_link
    from allocation.domain.jobs.workers import living_workers
    from paas_site.wsgi import application

    call_command("clearsessions")
    if arguments.demo:
        load_demo()
    server = create_server(application, sockets=[listener], _dispatcher=RequestQueues(), **_server_options())
    address, link = _address(listener), welcome_link()
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    with nullcontext() if arguments.no_worker else _worker_beside():
        ready_by = time.monotonic() + _WORKER_GRACE
        while not (arguments.no_worker or living_workers()) and time.monotonic() < ready_by:
            time.sleep(0.1)
        connection.close()
        site.say(f"PAAS is running at {address}/ (Ctrl-C stops it)")
        if not os.environ.get("DATABASE_URL"):
            site.say(f"Its data is in {settings.DATA_DIR}")
        if not (os.environ.get("ALLOWED_HOSTS") or ip_address(listener.getsockname()[0]).is_loopback):
            site.say("Other machines will be refused until ALLOWED_HOSTS lists the names that they use for this one.")
        if link:
            site.say(f"Create the first account with this one-time link:\n\n    {address}{link}\n")
        server.run()
    return 0


def _bind(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        site.fail(
            f"Cannot listen on {host}, port {port}: {error}. Choose another port with --port, or `make run PORT=…`."
        )


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    public_name = settings.ALLOWED_HOSTS[0].lstrip(".*") or "localhost"
    if settings.SECURE_SSL_REDIRECT:
        return f"https://{public_name}"
    if host in ("0.0.0.0", "::"):
        host = public_name
    return f"http://[{host}]:{port}" if ":" in host.strip("[]") and host[0] != "[" else f"http://{host}:{port}"


def _server_options() -> dict[str, Any]:
    options: dict[str, Any] = {
        "ident": "PAAS",
        "connection_limit": 500,
        "max_request_body_size": _LARGEST_REQUEST,
    }
    if settings.BEHIND_PROXY:
        options |= {"trusted_proxy": "*", "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"}}
    return options


@contextmanager
def _worker_beside() -> Iterator[None]:
    """Keep a worker running. It stops when its input closes, which happens even if this process is killed."""

    def start() -> subprocess.Popen[bytes]:
        command = [sys.executable, "-P", "-m", "paas_site", "worker", "--until-input-closes"]
        return subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True)

    worker, stopping = start(), threading.Event()

    def restart_when_dead() -> None:
        nonlocal worker
        while not stopping.wait(2):
            if worker.poll() is not None:
                site.say(f"The worker ended with status {worker.returncode}. Starting another.")
                worker = start()

    minder = threading.Thread(target=restart_when_dead, daemon=True)
    minder.start()
    try:
        yield
    finally:
        stopping.set()
        minder.join()
        try:
            worker.communicate(timeout=_WORKER_GRACE)
        except subprocess.TimeoutExpired:
            worker.kill()
            worker.wait()
