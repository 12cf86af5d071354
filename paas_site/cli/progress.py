"""Showing how a solve is going, and letting Ctrl-C end it with the best so far."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bar

from paas_site.cli.outputs import say
from solvers.interface import OnProgress, Phase, Progress
from solvers.text import gettext as _


@contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """The first Ctrl-C asks the solver to stop. A second one ends the command at once."""
    asked = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield asked.is_set
        return

    def ask(number: int, _frame: object) -> None:
        asked.set()
        signal.signal(number, signal.SIG_DFL)

    earlier = {number: signal.signal(number, ask) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield asked.is_set
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)


@contextmanager
def showing_progress(seconds: float | None) -> Iterator[OnProgress]:
    """A bar on a terminal. Elsewhere only the wait for the compiler is mentioned, so that logs stay short."""
    columns = (BarColumn(bar_width=24), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    told = False
    with Bar(*columns, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as bar:
        task = bar.add_task(_("Starting"), total=seconds or None)

        def show(progress: Progress) -> None:
            nonlocal told
            if progress.phase == Phase.COMPILING and not told:
                told = True
                say(_("Compiling the solver. This happens once after installing, and can take up to a minute."))
            bar.update(task, completed=progress.seconds, description=_describe(progress))

        yield show


def _describe(progress: Progress) -> str:
    if progress.cost is None:
        return _("Compiling") if progress.phase == Phase.COMPILING else _("Preparing")
    facts = {"cost": f"{progress.cost:,.0f}", "unplaced": progress.unplaced}
    return _("Cost %(cost)s, unplaced %(unplaced)s. Ctrl-C keeps this.") % facts
