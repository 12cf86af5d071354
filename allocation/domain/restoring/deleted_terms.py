"""A deleted term waits, hidden from everyone, until a site administrator recovers it or its time is up."""

import logging
from datetime import datetime, timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from allocation.domain.errors import Stale
from allocation.domain.locking import note
from allocation.models import DataChange, Term

logger = logging.getLogger(__name__)

DAYS_KEPT = 30


def recoverable_terms() -> QuerySet[Term]:
    return Term.with_deleted.filter(deleted_at__gt=_oldest_kept()).order_by("-deleted_at", "-id")


def recoverable_until(term: Term) -> datetime | None:
    return term.deleted_at + timedelta(days=DAYS_KEPT) if term.deleted_at else None


@transaction.atomic
def recover_term(term: Term, *, by: User) -> None:
    if not recoverable_terms().filter(pk=term.pk).update(deleted_at=None, deleted_by=None):
        raise Stale(_("This term has already been recovered, or erased for good."))
    term.refresh_from_db()
    note(term, by, DataChange.Action.RECOVERED, term)


def purge_term(term: Term) -> None:
    if not _purge(Term.with_deleted.filter(pk=term.pk, deleted_at__isnull=False)):
        raise Stale(_("This term has already been recovered, or erased for good."))


def purge_expired() -> None:
    """Idle workers call this, and so do deleting a term and listing the deleted ones."""
    expired = Term.with_deleted.filter(deleted_at__lte=_oldest_kept())
    for key in list(expired.values_list("pk", flat=True)):
        _purge(expired.filter(pk=key))


@transaction.atomic
def _purge(wanted: QuerySet[Term]) -> bool:
    if (term := wanted.select_for_update().first()) is None:
        return False
    logger.info("Term %s, deleted on %s, is erased for good", term.pk, term.deleted_at)
    term.delete()
    return True


def _oldest_kept() -> datetime:
    return timezone.now() - timedelta(days=DAYS_KEPT)
