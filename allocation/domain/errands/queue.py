"""As with jobs, the database is the truth: one conditional UPDATE decides who runs an errand, under a claim."""

import uuid
from datetime import timedelta

from django.db.models import F, QuerySet
from django.db.models.functions import Now
from django.utils import timezone

from allocation.domain.errands.recovery import silent_errands
from allocation.domain.jobs.recovery import silence_began
from allocation.domain.jobs.workers import living_workers
from allocation.models import Errand

State = Errand.State

MAX_RUNS = 2
LIFETIME = timedelta(days=1)
_ACTIVE = (State.QUEUED, State.RUNNING)


def errands() -> QuerySet[Errand]:
    return Errand.objects.defer("content")


def add_errand(term_key: int, user_key: int, title: str, request: str, digest: str) -> Errand:
    """While one with the same `digest` is under way, that one. So pressing twice does the work once."""
    facts = {"term_key": term_key, "user_key": user_key, "title": title, "request": request}
    return errands().get_or_create(digest=digest, state__in=_ACTIVE, defaults=facts | {"heard_at": Now()})[0]


def left_by(term_key: int, user_key: int) -> list[Errand]:
    """Those whose end their user has not seen. A later one of the same kind stands for the earlier."""
    own = Errand.objects.filter(term_key=term_key, user_key=user_key).only("title", "state", "is_seen")
    latest = {errand.title: errand for errand in own.order_by("created_at")}
    return [errand for errand in latest.values() if not errand.is_seen]


def note_seen(errand: Errand) -> None:
    if not errand.is_active and not errand.is_seen:
        Errand.objects.filter(pk=errand.pk).update(is_seen=True)


def has_worker() -> bool:
    """On SQLite a long import keeps its own worker from reporting in, but not from saying how far it has come."""
    return _running().exists() or bool(living_workers())


def _running() -> QuerySet[Errand]:
    return Errand.objects.filter(state=State.RUNNING, heard_at__gte=silence_began())


def waiting() -> QuerySet[Errand]:
    return errands().filter(state=State.QUEUED)


def _unattended(errand: Errand) -> QuerySet[Errand]:
    return (waiting() | silent_errands()).filter(pk=errand.pk)


def is_stranded(errand: Errand) -> bool:
    """Whether nobody has come for it, nor is likely to."""
    if not _unattended(errand).exists() or _running().exists():
        return False
    return waiting().filter(pk=errand.pk, heard_at__lt=silence_began()).exists() or not living_workers()


def ahead_of(errand: Errand) -> int:
    return Errand.objects.filter(state__in=_ACTIVE, created_at__lt=errand.created_at).count()


def take(claim: uuid.UUID, only: Errand | None = None) -> Errand | None:
    """The oldest that is waiting. One that has been lost too often fails instead, as it may be what kills workers.

    `only` is a stranded one, which is taken even from a silent worker, since no other is there to recover it.
    """
    wanted = _unattended(only) if only else waiting()
    for key, runs in wanted.order_by("created_at").values_list("pk", "runs"):
        own = wanted.filter(pk=key, runs=runs)
        if runs >= MAX_RUNS:
            own.update(state=State.FAILED, claim=None)
        elif own.update(state=State.RUNNING, claim=claim, runs=runs + 1, heard_at=Now(), stage="", share=None):
            return errands().filter(pk=key).first()
    return None


def held_under(claim: uuid.UUID | None) -> QuerySet[Errand]:
    return Errand.objects.filter(claim=claim, state=State.RUNNING)


def give_back(claim: uuid.UUID, *, is_lost: bool) -> None:
    """A run that its worker ended on purpose does not count."""
    held_under(claim).update(state=State.QUEUED, claim=None, heard_at=Now(), runs=F("runs") - int(not is_lost))


def try_again(errand: Errand) -> Errand:
    return add_errand(errand.term_key, errand.user_key, errand.title, errand.request, errand.digest)


def cancel(errand: Errand) -> bool:
    """Only one that has not begun."""
    return bool(Errand.objects.filter(pk=errand.pk, state=State.QUEUED, runs=0).only("pk").delete()[0])


def erase_old() -> None:
    Errand.objects.filter(created_at__lt=timezone.now() - LIFETIME).delete()
