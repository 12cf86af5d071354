"""Running one errand: saying meanwhile how far it has come, and storing how it ended."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.db import Error, connections
from django.db.models.functions import Now
from django.utils.translation import gettext as _

from allocation.domain.disk import disk_full_message, is_disk_full
from allocation.domain.errands.queue import held_under
from allocation.domain.errors import Refused
from allocation.domain.waiting import busy_message, is_busy, waiting_up_to
from allocation.formats.progress import listening
from allocation.models import Errand

logger = logging.getLogger(__name__)

_SAVE_EVERY = 0.5
_PATIENCE = 600


def carry_out(errand: Errand, work: Callable[[Errand], tuple[str, bytes]]) -> None:
    """`work` returns the answer and its content. Nothing is stored once the errand has been given to another."""
    ours = held_under(errand.claim).filter(pk=errand.pk)
    with _reporting(errand):
        try:
            answer, content = work(errand)
            ours.update(state=Errand.State.DONE, answer=answer, content=content)
        except Exception as error:  # Whatever it is, the user must not be left waiting.
            if not isinstance(error, Refused):
                logger.exception("Errand %s failed", errand.pk)
            ours.update(state=Errand.State.FAILED, failure=_cause(error))


def _cause(error: Exception) -> str:
    if isinstance(error, Refused):
        return str(error)
    if is_disk_full(error):
        return disk_full_message()
    if is_busy(error):
        return busy_message()
    if isinstance(error, MemoryError):
        return _("The server ran out of memory. Tell whoever looks after PAAS.")
    return _("Something went wrong. If it happens again, tell whoever looks after PAAS.")


@contextmanager
def _reporting(errand: Errand) -> Iterator[None]:
    """From a thread, whose connection is outside the work's own transaction."""
    latest: dict[str, object] = {"stage": "", "share": None}
    ended = threading.Event()

    def keep_in_touch() -> None:
        while not ended.wait(_SAVE_EVERY):
            try:
                held_under(errand.claim).filter(pk=errand.pk).update(heard_at=Now(), **latest)
            except Error as error:
                logger.warning("Errand %s goes on without reporting: %s", errand.pk, error)
                connections.close_all()
        connections.close_all()

    @contextmanager
    def saying_it_waits() -> Iterator[None]:
        stage, latest["stage"] = latest["stage"], _("Waiting for another change to be saved…")
        yield
        latest["stage"] = stage

    threading.Thread(target=keep_in_touch, name="errand", daemon=True).start()
    try:
        with (
            listening(lambda stage, share: latest.update(stage=stage, share=share)),
            waiting_up_to(_PATIENCE, saying_it_waits),
        ):
            yield
    finally:
        ended.set()
