"""Keeping a term's state before a change that could lose work, and going back to it."""

import hashlib
import uuid

from django.contrib.auth.models import User
from django.db import IntegrityError
from django.db.models import Max, Model, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from allocation.domain.calendar.clashes import refusing_double_bookings
from allocation.domain.errors import Refused, Stale
from allocation.domain.locking import locked, note
from allocation.domain.restoring.file_contents import digests_in_use, erase_unused
from allocation.domain.restoring.links import read_links, relink
from allocation.domain.restoring.state import State, read_state, without_lost_links, write_state
from allocation.domain.restoring.stored import freeze, thaw
from allocation.domain.restoring.tables import KEPT
from allocation.models import Allocation, DataChange, RestorePoint, Term
from allocation.models.keys import last_keys
from allocation.models.limits import TEXT_LENGTH

Reason = RestorePoint.Reason

KEPT_FOR_EACH_REASON = 20
"""Counted apart, so that no run of small changes can push out the point before an import."""


def points_of(term: Term) -> QuerySet[RestorePoint]:
    """The latest comes first."""
    return RestorePoint.objects.filter(term=term).select_related("by").defer("state", "links", "last_keys")


def can_come_back(item: Model) -> bool:
    return isinstance(item, KEPT)


def keep_point(term: Term, by: User | None, reason: Reason, subject: Model | str, kind: str = "") -> RestorePoint:
    """Call it under the lock of the change, before anything is written. `subject` and `kind` are as for `note`."""
    kind = kind if isinstance(subject, str) else subject._meta.model_name or ""
    with locked(term):
        point = _store(term, freeze(read_state(term)), by, reason, str(subject), kind)
        erase_unused(term)
    return point


def _store(term: Term, frozen: bytes, by: User | None, reason: Reason, subject: str, kind: str = "") -> RestorePoint:
    points = RestorePoint.objects.filter(term=term)
    links, version = points.values_list("links", "highest_version").first() or ({}, 0)
    point = points.create(
        term=term,
        by=by,
        reason=reason,
        kind=kind,
        subject=subject[:TEXT_LENGTH],
        state=frozen,
        files=digests_in_use(term),
        last_keys=last_keys(),
        links=read_links(term, links),
        highest_version=max(version, term.allocation_set.aggregate(top=Max("version", default=0))["top"]),
    )
    if too_old := list(points.filter(reason=reason).values_list("pk", flat=True)[KEPT_FOR_EACH_REASON:]):
        points.filter(pk__in=too_old).delete()
    return point


def state_at(point: RestorePoint) -> State:
    frozen = RestorePoint.objects.filter(pk=point.pk).values_list("state", flat=True).first()
    if frozen is None:
        raise Stale(_("This restore point is no longer kept."))
    return without_lost_links(thaw(frozen))


def fingerprint(frozen: bytes) -> str:
    return hashlib.sha256(frozen).hexdigest()[:20]


def restore(point: RestorePoint, *, by: User | None, seen: str | None = None) -> RestorePoint:
    """Returns the point that undoes this. `seen` is the fingerprint of the preview that the user was shown."""
    term = point.term
    # Not `changing`, which would withdraw the exceptions that were accepted then and look outgrown from here.
    with refusing_double_bookings(term):
        now, wanted = read_state(term), state_at(point)
        frozen = freeze(now)
        if seen is not None and seen != fingerprint(frozen):
            raise Stale(_("The term has changed since this preview was made. Check it again."))
        moment = timezone.localtime(point.at).strftime("%Y-%m-%d %H:%M")
        undo = _store(term, frozen, by, Reason.RESTORE, moment)
        try:
            write_state(term, now, wanted)
        except IntegrityError as error:
            raise Refused(
                _("This restore point no longer fits the database, so nothing was changed. Choose another.")
            ) from error
        relink(term, undo.links, wanted)
        # Only now: storing the undo may have pushed out the very point that held these files.
        erase_unused(term)
        Term.objects.filter(pk=term.pk).update(revision=uuid.uuid4())
        Allocation.objects.filter(term=term).update(version=undo.highest_version + 1)
        term.refresh_from_db()
        note(term, by, DataChange.Action.RESTORED, f"{moment} ({point})")
    return undo
