"""Every write to a term goes through here, so writers take turns and readers notice."""

import uuid
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import Any

from django.contrib.auth.models import User
from django.db import connection, transaction
from django.db.models import F, Model
from django.utils.translation import gettext as _

from allocation.domain.errors import Stale
from allocation.domain.waivers import withdrawing_outgrown
from allocation.models import Allocation, DataChange, Term
from allocation.models.limits import TEXT_LENGTH


@contextmanager
def locked(term: Term) -> Iterator[None]:
    """A transaction in which nobody else writes to the term. SQLite takes its lock at BEGIN."""
    with transaction.atomic():
        if not Term.objects.select_for_update(no_key=True).filter(pk=term.pk).values_list("pk"):
            raise Stale(_("This term has been deleted."))
        yield


@contextmanager
def at_one_moment() -> Iterator[None]:
    """For reading only. Every query sees the database as the first one did, and no writer waits or is waited for."""
    if connection.in_atomic_block:
        yield
        return
    connection.ensure_connection()
    with ExitStack() as stack:
        if connection.vendor == "sqlite":
            sqlite: Any = connection
            stack.callback(setattr, sqlite, "transaction_mode", sqlite.transaction_mode)
            sqlite.transaction_mode = "DEFERRED"
        stack.enter_context(transaction.atomic())
        if connection.vendor == "postgresql":
            connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        yield


def reading(term: Term) -> AbstractContextManager[None]:
    """Never half of somebody's change. In a transaction that has already begun, only the lock can promise that."""
    return locked(term) if connection.in_atomic_block else at_one_moment()


@contextmanager
def changing(term: Term) -> Iterator[None]:
    """Like `locked`, for changes to rooms, classes or anything else that extraction reads."""
    with locked(term), withdrawing_outgrown(term):
        term.revision = uuid.uuid4()
        Term.objects.filter(pk=term.pk).update(revision=term.revision)
        # The data shows in every allocation, so whoever is looking at one now holds a stale page.
        Allocation.objects.filter(term=term).update(version=F("version") + 1)
        yield


@contextmanager
def scheduling(term: Term) -> Iterator[None]:
    """Like `locked`, for bookings and changes for some dates, which published pages show at once."""
    with locked(term):
        term.agenda_revision = uuid.uuid4()
        Term.objects.filter(pk=term.pk).update(agenda_revision=term.agenda_revision)
        yield


def note(term: Term, by: User | None, action: DataChange.Action, subject: Model | str, kind: str = "") -> None:
    """Add a line to the term's history. `kind` names the model, for a subject given as text."""
    kind = kind if isinstance(subject, str) else subject._meta.model_name or ""
    DataChange.objects.create(term=term, by=by, action=action, kind=kind, subject=str(subject)[:TEXT_LENGTH])
