"""A thread of each worker, so that an export never waits behind a solve.

The errands run in a child process. Its memory goes back when it has been idle, and its death harms no job.
"""

import logging
import time
import uuid

from django.db import Error, connections

from allocation.domain.errands import queue
from allocation.domain.jobs.job_runner import shutting_down
from solvers.processes.parent import ChildProcess

logger = logging.getLogger(__name__)

_LOOK_EVERY = 0.5
_TIDY_EVERY = 600


def mind_errands(program: str) -> None:
    """Until the worker stops. `program` is the module of the child, whose task is its claim."""
    tidy_at, claim = 0.0, None
    while not shutting_down.wait(_LOOK_EVERY):
        try:
            if claim is None and queue.waiting().exists():
                claim = uuid.uuid4()
                _run_child(program, claim)
            if claim:
                queue.give_back(claim, is_lost=not shutting_down.is_set())
                claim = None
            if time.monotonic() > tidy_at:
                tidy_at = time.monotonic() + _TIDY_EVERY
                queue.erase_old()
        except (Error, OSError) as error:
            logger.warning("The worker could not look after imports and exports: %s", error)
            connections.close_all()
            shutting_down.wait(3)


def _run_child(program: str, claim: uuid.UUID) -> None:
    with ChildProcess[None](["-m", program], claim) as child:
        while not shutting_down.is_set():
            if child.receive(_LOOK_EVERY):
                if status := child.exit_code():
                    logger.warning("The process for imports and exports ended with status %s", status)
                return
