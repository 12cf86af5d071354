"""The process in which a worker runs long imports and exports. It ends when there have been none for a while."""

import os
import sys
import time
from importlib import import_module

from solvers.processes.child import ParentLink

# The next page of an import then finds the files already read.
_STAYS_FOR = 120
_LOOK_EVERY = 0.2


def main() -> None:
    claim = ParentLink(os.getppid(), printing_to=sys.stderr.fileno()).receive_task()
    # Pages come first on a machine that serves them too.
    os.nice(5)
    import_module("paas_site.wsgi")
    # These need Django to be set up.
    from django.db import close_old_connections

    from allocation.domain.errands import queue, running
    from allocation.domain.importing import planning
    from allocation.web.errands.replaying import replay

    planning.remember_large_readings()
    leave_at = time.monotonic() + _STAYS_FOR
    while time.monotonic() < leave_at:
        if errand := queue.take(claim):
            running.carry_out(errand, replay)
            close_old_connections()
            leave_at = time.monotonic() + _STAYS_FOR
        else:
            time.sleep(_LOOK_EVERY)
    # Otherwise Python would wait, as it ends, for the thread that reads from the parent.
    os._exit(0)


if __name__ == "__main__":
    main()
