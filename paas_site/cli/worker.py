"""`paas worker`: a Celery worker that runs one job at a time, on all the cores it is given."""

import argparse
import os
import signal
import subprocess
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from celery.exceptions import SecurityWarning
from django.db import connection

from paas_site.cli import site

_COMPILE = f"from {__name__} import compile_solver; compile_solver()"
_SHUTDOWN_GRACE = 8


def configure(parser: argparse.ArgumentParser) -> None:
    site.add_data_dir(parser)
    parser.add_argument("--check", action="store_true", help="only exit with 0 if a worker on this machine is alive")
    parser.add_argument("--until-input-closes", action="store_true", help="stop when standard input does")


def run(arguments: argparse.Namespace) -> int:
    if arguments.until_input_closes:
        threading.Thread(target=_stop_when_input_closes, daemon=True).start()
    site.set_up(arguments)
    # These need Django to be set up.
    from allocation.domain.jobs.workers import living_workers
    from paas_site.celery import app

    if arguments.check:
        return 0 if living_workers(on_this_machine=True) else 1
    connection.close()
    # That warning is about pickled messages, and this worker accepts only JSON.
    warnings.filterwarnings("ignore", category=SecurityWarning)
    # Celery would run Django's checks, which load every view: a second's work, for code that no job uses.
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    with _compiling_meanwhile():
        worker = app.Worker(
            pool_cls="solo",
            concurrency=1,
            quiet=True,
            redirect_stdouts=False,
            without_gossip=True,
            without_mingle=True,
            without_heartbeat=True,
        )
        worker.start()
    return int(worker.exitcode or 0)


def compile_solver() -> None:
    """Runs in a process of its own, so that the worker stays small and can take jobs meanwhile."""
    threading.Thread(target=_stop_when_input_closes, daemon=True).start()
    from solvers.solve import is_compiled, warm_up

    if not is_compiled():
        site.say("Compiling the solver in the background. This happens once, and takes up to a minute.")
        warm_up()
        site.say("The solver is compiled.")


@contextmanager
def _compiling_meanwhile() -> Iterator[None]:
    with subprocess.Popen(
        [sys.executable, "-P", "-c", _COMPILE], stdin=subprocess.PIPE, start_new_session=True
    ) as compiler:
        threading.Thread(target=compiler.wait, daemon=True).start()
        yield


def _stop_when_input_closes() -> None:
    while os.read(0, 1024):
        pass
    os.kill(os.getpid(), signal.SIGTERM)
    # Celery does not notice the signal while it is still trying to reach the broker.
    threading.Event().wait(_SHUTDOWN_GRACE)
    os._exit(1)
