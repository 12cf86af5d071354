"""Publishing freezes a timetable. Later edits stay in the draft until it is published again."""

from dataclasses import replace
from datetime import date

from django.contrib.auth.models import User
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from allocation.domain import locking
from allocation.domain.calendar.agenda import Agenda
from allocation.domain.calendar.settling import Choices, make_way_for
from allocation.domain.data.snapshot import Snapshot
from allocation.domain.errors import Refused, Stale
from allocation.domain.timetables.comparing import Difference, differences
from allocation.domain.timetables.timetable import Timetable, timetable_of
from allocation.domain.timetables.versions import latest_publication, published_timetable
from allocation.formats.campus.walking import Campus
from allocation.models import Allocation, DataChange, Publication, Term
from allocation.models.terms import new_public_key
from solvers.problem import Class
from solvers.rules import Rule


def publish(
    allocation: Allocation, *, by: User, seen_version: int, note: str = "", replacements: Choices | None = None
) -> Publication:
    """`replacements` gives other rooms to the bookings and dated changes that it displaces."""
    term = allocation.term
    with locking.locked(term):
        if not Allocation.objects.filter(pk=allocation.pk, version=seen_version).exists():
            raise Stale(
                _("This allocation or its data changed while you were looking. Check it again before you publish.")
            )
        timetable, latest = timetable_of(allocation), latest_publication(term)
        if clashing := double_booked(timetable):
            message = ngettext(
                "%(count)s meeting is double-booked. Mend that before you publish.",
                "%(count)s meetings are double-booked. Mend that before you publish.",
                clashing,
            )
            raise Refused(message % {"count": clashing})
        if latest and is_published_as(latest, timetable):
            raise Refused(_("Nothing has changed since version %(number)s.") % {"number": latest.number})
        make_way_for(term, timetable, replacements or {}, by=by)
        since = Agenda(term, timetable).since
        publication = Publication.objects.create(
            term=term,
            number=latest.number + 1 if latest else 1,
            allocation=allocation,
            name=allocation.name,
            note=note,
            by=by,
            holds_from=None if since == date.min else since,
            snapshot=_as_published(timetable.snapshot).freeze(),
            assignment=timetable.assignment,
        )
        locking.note(term, by, DataChange.Action.PUBLISHED, publication)
    return publication


def double_booked(timetable: Timetable) -> int:
    return sum(any(one.rule is Rule.DOUBLE_BOOKED for one in broken) for broken in timetable.broken.values())


def _as_published(snapshot: Snapshot) -> Snapshot:
    """Distances and rules are the office's own business, and a version has no use for them."""
    problem = replace(snapshot.problem, distances=None, rules=())
    record = replace(snapshot.record, problem=problem, closures=(), campus=Campus())
    return replace(snapshot, record=record, rule_keys=())


def _as_seen(klass: Class) -> Class:
    """Without what is there for the rules or the student system, which no reader of a timetable would notice."""
    members = tuple(replace(member, department="", course="", kind="", reference="") for member in klass.members)
    meetings = tuple(replace(one, exception="") if one.exception else one for one in klass.meetings)
    return replace(klass, department="", course="", kind="", reference="", members=members, meetings=meetings)


def is_published_as(publication: Publication, draft: Timetable) -> bool:
    first_facts, second_facts = (
        (
            one.assignment,
            one.problem.name,
            [replace(room, kind="") for room in one.problem.rooms],
            [_as_seen(klass) for klass in one.problem.classes],
            # Holidays take effect without publishing.
            replace(one.snapshot.record.calendar, holidays=()),
            one.snapshot.record.grid,
        )
        for one in (published_timetable(publication), draft)
    )
    return first_facts == second_facts


def unpublished_changes(publication: Publication, draft: Timetable) -> list[Difference]:
    return differences(published_timetable(publication), draft)


def changes_in(publication: Publication) -> list[Difference] | None:
    """What this version changed, or None for the first."""
    earlier = publication.term.publication_set.filter(number__lt=publication.number).first()
    return differences(published_timetable(earlier), published_timetable(publication)) if earlier else None


def set_public(term: Term, is_public: bool, *, by: User, new_address: bool = False) -> None:
    """Open the latest version to people without an account, or close it. A new address ends every old link."""
    term.is_public = is_public
    if new_address:
        term.public_key = new_public_key()
    with locking.locked(term):
        term.save(update_fields=["is_public", "public_key"] if new_address else ["is_public"])
        locking.note(term, by, DataChange.Action.OPENED if is_public else DataChange.Action.CLOSED, term)
